"""Studies in a process of their own: a script without a main guard, and the signals that end it."""

import signal
import subprocess
import sys

import pytest
from helpers.files import rows
from helpers.processes import gone, until
from helpers.suites import ROOT

from fjspt import study

SCRIPT = """
import os, pathlib, subprocess, sys, time
sys.path.insert(0, {tests!r})
from fjspt import study
from helpers.studies import SHOPS, blind

def stall():
    child = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(120)"])
    pathlib.Path("pids").write_text(f"{{os.getpid()}} {{child.pid}}")
    time.sleep(120)

method = lambda shop, seed: stall() if seed == 2 and not os.path.exists("pids") else blind(shop, seed)
result = study.run(SHOPS[0], {{"mine": method}}, seeds=4, out="out", workers=1)
print(len(result.runs), result.interrupted)
"""


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGKILL"])
def test_a_signal_keeps_finished_runs_and_leaves_no_process(tmp_path, name):
    script, pids = tmp_path / "script.py", tmp_path / "pids"
    handler = "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)"  # a shell's & ignores it
    script.write_text(handler + SCRIPT.format(tests=str(ROOT / "tests")))
    command = [sys.executable, script]
    with subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        try:
            started = until(lambda: pids.exists() and pids.read_text().split())
            until(lambda: len(rows(tmp_path / "out" / "runs.csv")) == 2)
            process.send_signal(getattr(signal, name))
            assert process.communicate(timeout=60) == ("2 True\n" if name == "SIGINT" else "", "")
        finally:
            process.kill()
    until(lambda: all(gone(int(pid)) for pid in started), seconds=60)
    kept = study.load(tmp_path / "out").runs
    assert [run.seed for run in kept] == [0, 1]
    if name == "SIGKILL":
        assert subprocess.check_output(command, cwd=tmp_path, text=True) == "4 False\n"
        assert study.load(tmp_path / "out").runs[:2] == kept
