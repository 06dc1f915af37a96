"""What network drives and Windows do to a study, played by mocks."""

import builtins
import errno
import os
import pickle
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import MagicMock

import pytest
from helpers.files import rows
from helpers.studies import SHOPS, blind, made_up

import fjspt
from fjspt import InputError, InputNotice, study
from fjspt.cli import run
from fjspt.study.execution import processes
from fjspt.study.execution.trial import Trial
from fjspt.study.patterns import expanded


def failing(code):
    def fail(*_, **__):
        raise OSError(code, os.strerror(code))

    return fail


def refuse(monkeypatch, owner, function, names, argument=0):
    """Makes a function raise PermissionError for the files whose names are in the set `names`."""
    real = getattr(owner, function)

    def guarded(*arguments, **keywords):
        chosen = failing(errno.EACCES) if os.path.basename(str(arguments[argument])) in names else real
        return chosen(*arguments, **keywords)

    monkeypatch.setattr(owner, function, guarded)


@pytest.fixture
def in_excel(monkeypatch):
    """The names of the files that can be neither opened, replaced nor removed."""
    names = set()
    refuse(monkeypatch, builtins, "open", names)
    refuse(monkeypatch, os, "replace", names, argument=1)
    refuse(monkeypatch, os, "replace", names)
    refuse(monkeypatch, os, "unlink", names)
    return names


@pytest.mark.skipif(sys.platform == "win32", reason="needs flock")
@pytest.mark.parametrize("cause", ["ENOLCK", "ENOSYS", "EOPNOTSUPP", "another user's"])
def test_a_study_goes_on_without_its_lock(tmp_path, monkeypatch, cause):
    (tmp_path / ".lock").touch()
    if hasattr(errno, cause):
        monkeypatch.setattr("fcntl.flock", failing(getattr(errno, cause)))
    else:
        refuse(monkeypatch, os, "open", {".lock"})
    with pytest.warns(InputNotice, match="cannot be locked") as notices:
        result = study.run(SHOPS[0], [blind], seeds=1, out=tmp_path)
    assert (len(notices), len(result.runs), result.failed) == (1, 1, ())


def test_a_folder_that_cannot_be_made_is_an_error(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match="cannot keep a study here"):
        study.run(SHOPS[0], [blind], seeds=1, out=tmp_path / "file" / "out")


def test_the_table_catches_up_when_excel_lets_go(tmp_path, monkeypatch, in_excel):
    monkeypatch.setattr("fjspt.study.run_table._SECONDS_BETWEEN_TRIES", 0)
    lengths = []

    def progress(done, total, finished):
        in_excel.clear()
        lengths.append(len(rows(tmp_path / "runs.csv")))
        in_excel.update(["runs.csv"] * (done < 4))

    with pytest.warns(InputNotice, match=r"runs\.csv: .*No run is lost") as notices:
        study.run(SHOPS[0], [blind], seeds=12, out=tmp_path, workers=1, progress=progress)
    assert (len(notices), lengths[:5], lengths[-1]) == (1, [0] * 5, 12)


def test_a_table_that_stays_locked_is_named_and_mended_by_the_same_command(tmp_path, monkeypatch, capsys, in_excel):
    monkeypatch.chdir(tmp_path)
    for name, shop in zip(("b.json", "a.json"), SHOPS, strict=True):
        fjspt.write(shop, name)
    command = ["study", "run", "*.json", "--methods", "qqd", "--seeds", "1", "--out", "out", "--workers", "1"]
    in_excel.add("runs.csv")
    assert run(command) == 0
    assert "runs.csv is out of date" in capsys.readouterr().out
    in_excel.clear()
    assert run(command) == 0
    assert "No new runs" in capsys.readouterr().out
    assert [row["instance"] for row in rows("out/runs.csv")] == ["4J3M", "3J2M"]


def test_a_locked_file_costs_no_other_of_the_report(tmp_path, in_excel):
    made_up(tmp_path, {"s": {"a": [1], "b": [2]}})
    locked = [tmp_path / "report-methods.csv", tmp_path / "report-friedman.csv"]  # to replace, and to remove
    for file in locked:
        file.write_text("earlier")
        in_excel.add(file.name)
    with pytest.warns(InputNotice, match="report again") as notices:
        written = study.report(tmp_path)
    assert [str(notice.message).split(": ")[0] for notice in notices] == list(map(str, locked))
    assert set(written.files) == set(tmp_path.glob("report*")) - {*locked, tmp_path / "report-methods.new-1.csv"}
    assert len(rows(tmp_path / "report-instances.csv")) == 2
    in_excel.clear()
    in_excel.add("report.html")
    with pytest.raises(InputError, match=r"report\.html"):
        study.report(tmp_path)
    assert (len(rows(locked[0])), locked[1].exists()) == (2, False)


def test_on_windows_a_worker_has_its_own_group_and_its_closed_pipe_fails_one_run(monkeypatch):
    popen = MagicMock()
    child = popen.return_value
    child.stdin.write = child.__exit__ = failing(errno.EINVAL)
    child.wait.return_value = 1
    monkeypatch.setattr(processes, "sys", SimpleNamespace(**vars(sys) | {"platform": "win32"}))
    monkeypatch.setattr(subprocess, "Popen", popen)
    monkeypatch.setattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0x200, raising=False)
    finished = processes.Processes().execute(Trial(("s", "a", 0), pickle.dumps(SHOPS[0]), None, None, {}, ""))
    assert finished.run.error == "the worker process died (exit code 1)"
    assert popen.call_args.kwargs["creationflags"] == 0x200


def test_a_run_counts_though_nobody_reads_what_it_printed(tmp_path):
    def unheard(shop):
        def flush():
            raise OSError(errno.EINVAL, "Invalid argument")

        sys.stdout = SimpleNamespace(flush=flush)
        return blind(shop, 0)

    assert not study.run(SHOPS[0], [unheard], seeds=1, out=tmp_path).failed


@pytest.mark.parametrize(
    ("given", "found"),
    [
        ("*.xlsx", ["a.xlsx", "a1.xlsx", "a[1].xlsx", "b.xlsx"]),
        ("?.xlsx", ["a.xlsx", "b.xlsx"]),
        ("[bc].xlsx", ["b.xlsx"]),
        ("a[1].xlsx", ["a[1].xlsx"]),
        ("old [2]/*", ["old [2]/c.xlsx"]),
        ("**/c.*", ["old [2]/c.xlsx"]),
        ("missing.xlsx", ["missing.xlsx"]),
    ],
)
def test_patterns(tmp_path, monkeypatch, given, found):
    monkeypatch.chdir(tmp_path)
    for folder in ("old [2]", "folder.xlsx"):
        Path(folder).mkdir()
    for name in ("b.xlsx", "a.xlsx", "a[1].xlsx", "a1.xlsx", "~$a.xlsx", "._a.xlsx", "old [2]/c.xlsx"):
        Path(name).touch()
    assert expanded([Path(given)]) == list(map(Path, found))
    assert expanded([tmp_path / given]) == [tmp_path / name for name in found]


def test_a_pattern_that_matches_nothing_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"\*\.json: no file has this name or matches it"):
        study.run(str(tmp_path / "*.json"), [blind], seeds=1, out=tmp_path)
