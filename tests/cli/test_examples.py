import re
import runpy
import shlex
import shutil

from helpers.suites import ROOT

from fjspt.cli import run


def test_build_a_shop(capsys):
    runpy.run_path(ROOT / "examples" / "build_a_shop.py")
    free, loose, tight, impossible = capsys.readouterr().out.splitlines()
    # All on the lathe; then the flange on the mill; then the shaft's end there too, after a trip of 2 and a wait of 6.
    assert f"optimal, energy {31 * 7.5:g}, makespan 31" in free
    assert f"optimal, energy {21 * 7.5 + 8 * 14:g}, makespan 21" in loose
    assert f"optimal, energy {12 * 7.5 + 13 * 14 + 2 * 1.5 + 6 * 3:g}, makespan 19" in tight
    assert "infeasible" in impossible and "Shaft" in impossible


def test_compare_plans(capsys):
    names = runpy.run_path(ROOT / "examples" / "compare_plans.py")
    assert {violation.rule for violation in names["before"].violations} == {"deadline"}
    assert names["result"].energy.total < names["before"].energy.total
    assert "Spindle, operation 4" in capsys.readouterr().out


def test_the_demo_plans_the_bundled_week(folder, capsys):
    """The Makefile's own commands, with a short search."""
    shutil.copytree(ROOT / "examples", folder / "examples")
    (folder / "out").mkdir()
    recipe = (ROOT / "Makefile").read_text().replace("\\\n", " ").replace("$(WEEK)", "examples/week")
    for command in map(shlex.split, re.findall(r"\$\(BIN\)/fjspt (.*)", recipe)):
        quick = {"solve": ["--evaluations", "3000"], "audit": ["--no-cross-check"]}.get(command[0], [])
        assert run([*command, "--strict", *quick]) == 0
    assert "jobs are late" in capsys.readouterr().out
    assert {"work-lists.xlsx", "report.html"} <= {path.name for path in (folder / "out").iterdir()}
