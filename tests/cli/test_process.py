"""What needs a process of its own: signals, pipes, encodings and imports."""

import json
import os
import subprocess
import sys

import pytest

import fjspt

FJSPT = [sys.executable, "-m", "fjspt"]
posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and pipes")


def with_prelude(prelude, line):
    """The command line in a new process, after some Python."""
    code = f"import os, signal, sys, time\nimport fjspt\n{prelude}\nfrom fjspt.cli import main\nmain()"
    return subprocess.run([sys.executable, "-c", code, *line.split()], capture_output=True, text=True, timeout=300)


def test_help_imports_nothing_heavy():
    outcome = with_prelude("import atexit; atexit.register(lambda: print(*sys.modules, file=sys.stderr))", "--help")
    assert outcome.returncode == 0 and "tradeoff" in outcome.stdout
    heavy = {"numpy", "numba", "pyomo", "highspy", "matplotlib", "networkx", "scipy", "openpyxl", "jinja2", "dask"}
    assert not heavy & set(outcome.stderr.split())


@posix
@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM"])
def test_a_signal_while_solving_saves_and_prints_the_best_so_far(folder, name):
    shop = fjspt.generate(30, 6)
    fjspt.write(shop, "big.json")
    prelude = f"""
solve = fjspt.solve
def twice(now):
    if now.best is not None:
        os.kill(os.getpid(), signal.{name})
        os.kill(os.getpid(), signal.{name})
fjspt.solve = lambda shop, **options: solve(shop, **options | {{"progress": twice}})
"""
    outcome = with_prelude(prelude, "solve big.json --method qqd --time-limit 1000 -o plan.json --json")
    assert outcome.returncode == 130 and "Traceback" not in outcome.stderr
    assert json.loads(outcome.stdout) == json.loads((folder / "plan.json").read_text())
    assert not fjspt.audit(shop, fjspt.read_schedule("plan.json", shop), cross_check=False).violations


def signal_while_drawing(seconds):
    return f"""
def draw(shop, subject, path, **options):
    os.kill(os.getpid(), signal.SIGTERM)
    time.sleep({seconds})
    path.write_text("drawn")
fjspt.report.write_report = fjspt.report.write_plot = draw
"""


@posix
def test_a_signal_gives_up_slow_pictures_but_not_the_schedule(folder):
    line = "solve shop.json --method qqd -o plan.json --report r.html --plot g.png"
    outcome = with_prelude(signal_while_drawing(1000), line)
    assert outcome.returncode == 130 and json.loads((folder / "plan.json").read_text())["operations"]
    assert "r.html was not written" in outcome.stderr and "g.png was not written" in outcome.stderr


@posix
def test_a_report_that_is_the_only_copy_is_finished(folder):
    prelude = "import fjspt.cli; fjspt.cli.interrupts.GRACE = 0" + signal_while_drawing(0.3)
    assert with_prelude(prelude, "solve shop.json --method qqd --report r.html").returncode == 130
    assert (folder / "r.html").read_text() == "drawn"


@posix
def test_no_signal_aborts_the_saving(folder):
    prelude = """
import fjspt.cli
fjspt.cli.interrupts.PATIENCE, write = 0, fjspt.write_schedule
def pressed(*arguments):
    for _ in range(2):
        os.kill(os.getpid(), signal.SIGINT)
        time.sleep(0.01)
    write(*arguments)
fjspt.write_schedule = pressed
"""
    assert with_prelude(prelude, "solve shop.json --method qqd -o plan.xlsx").returncode == 130
    assert len(fjspt.read_schedule("plan.xlsx", shop := fjspt.read("shop.json")).operations) == shop.num_operations


def test_an_abandoned_run_of_highs_does_not_hold_up_the_exit(folder):
    prelude = "import threading; threading.Thread(target=time.sleep, args=[1000], name='fjspt-highs').start()"
    outcome = with_prelude(prelude, "info shop.json --json")
    assert outcome.returncode == 0 and json.loads(outcome.stdout)["jobs"] == 4


@posix
@pytest.mark.parametrize("stage", ["fjspt.read", "fjspt.solver.prepare"])
def test_a_signal_before_solving_ends_quietly_and_keeps_an_earlier_plan(folder, stage):
    before = (folder / "a.json").read_bytes()
    stall = "lambda *args, **options: (os.kill(os.getpid(), signal.SIGTERM), time.sleep(1000))"
    outcome = with_prelude(f"import fjspt.solver; {stage} = {stall}", "solve shop.json -o a.json")
    assert (outcome.returncode, outcome.stdout, outcome.stderr) == (130, "", "Interrupted.\n")
    assert (folder / "a.json").read_bytes() == before


@posix
def test_a_closed_pipe_ends_the_printing_but_not_the_saving(folder):
    reader, writer = os.pipe()
    os.close(reader)
    line = ["audit", "shop.json", "a.json", "--save-retimed", "r.json"]
    outcome = subprocess.run([*FJSPT, *line], stdout=writer, stderr=subprocess.PIPE, text=True)
    os.close(writer)
    assert (outcome.returncode, outcome.stderr) == (0, "Saved the schedule with better start times: r.json\n")


def test_a_terminal_that_knows_only_ascii(edit):
    edit("shop.json", lambda shop: shop.update(name="车床"))
    environment = os.environ | {"PYTHONIOENCODING": "ascii"}
    outcome = subprocess.run([*FJSPT, "info", "shop.json"], capture_output=True, env=environment, check=True)
    assert outcome.stdout.startswith(rb"\u8f66\u5e8a: 4 jobs")


def test_a_plan_in_json_needs_no_reader_of_tables(folder):
    shop = fjspt.Instance(machines=[fjspt.Machine("M", 1, 0)], jobs=[fjspt.Job("J", [fjspt.Operation({"M": 1})])])
    fjspt.write(shop, "s.json")
    fjspt.write_schedule(fjspt.Schedule([("J", 1, "M", 0)]), "p.json", shop)
    listing = "import atexit; atexit.register(lambda: print(*sys.modules, file=sys.stderr))"
    outcome = with_prelude(listing, "audit s.json p.json --no-cross-check")
    assert outcome.returncode == 0 and "fjspt.formats.layout.survey" not in outcome.stderr.split()
