import os
import signal
import subprocess
import sys

import psutil
import pytest
from helpers.files import rows
from helpers.processes import gone, until
from helpers.studies import SHOPS

import fjspt
from fjspt import study
from fjspt.cli import run

RUN = ["study", "run", "a.json", "b.json", "--methods", "qqd,v-qd", "--out", "out", "--workers", "1", "--seeds"]


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    fjspt.write(SHOPS[0], "a.json")
    fjspt.write(SHOPS[1], "b.json")


def test_run_resume_and_report(capsys):
    assert run([*RUN, "2", "--idle-power", "3"]) == 0
    assert "Made 8 runs" in capsys.readouterr().out
    direct = fjspt.solve(fjspt.read("b.json", idle_power=3), method="qqd", seed=1)
    assert float(rows("out/runs.csv")[5]["energy"]) == direct.energy.total

    assert run([*RUN, "2", "--idle-power", "3"]) == 0
    assert "No new runs" in capsys.readouterr().out
    assert run([*RUN, "2"]) == 2
    assert capsys.readouterr().err.startswith("Error: out: instance '3J2M': a.json differs")

    assert run(["study", "report", "out", "--reference", "v-qd"]) == 0
    assert "mean RPI" in capsys.readouterr().out
    assert [(row["method"], row["against"]) for row in rows("out/report-wilcoxon.csv")] == [("v-qd", "qqd")]


def test_a_report_needs_a_study(capsys):
    assert run(["study", "report", "."]) == 2
    assert capsys.readouterr().err == "Error: .: this is not a study's folder: it has no study.json\n"


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
def test_sigterm_ends_with_130_and_no_process_left():
    command = [sys.executable, "-m", "fjspt", *RUN, "5000"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            until(lambda: os.path.exists("out/runs.csv") and rows("out/runs.csv"), seconds=600)
            workers = psutil.Process(process.pid).children(recursive=True)
            process.send_signal(signal.SIGTERM)
            assert "resumes" in process.communicate(timeout=60)[0]
        finally:
            process.kill()
    assert process.returncode == 130
    assert [gone(worker.pid) for worker in workers] == [True]
    assert 0 < len(rows("out/runs.csv")) == len(study.load("out").runs) < 20_000
