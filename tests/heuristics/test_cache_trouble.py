"""Whatever is wrong with the compile cache, a kernel runs, and the user is told once."""

import errno
import os
import tempfile
import threading
from pathlib import Path

import pytest
from helpers.files import noticed

from fjspt.heuristics.jit import kernels

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs POSIX users and locks")


@kernels.kernel
def double(number: int) -> int:
    return 2 * number


@kernels.kernel
def triple(number: int) -> int:
    return 3 * number


def failing(number):
    def fail(*arguments, **options):
        raise OSError(number, os.strerror(number))

    return fail


@pytest.fixture
def start(tmp_path, monkeypatch):
    """Loads and runs two kernels as a new process would. Returns whether any was compiled, and the notices."""
    monkeypatch.setenv("FJSPT_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    monkeypatch.chdir(tmp_path)

    def run():
        monkeypatch.setattr(kernels, "_warned", threading.Event())
        both, compiles = [double, triple], []
        double.entry = triple.entry = None
        said = noticed(lambda: [kernels.load([one], lambda: compiles.append(True)) for one in both])[1]
        assert [one(7) for one in both] == [14, 21]
        assert not said or (said.count("FJSPT_CACHE_DIR"), said.count("\n")) == (1, 0)
        return bool(compiles), said

    return run


def test_no_lock_is_taken_or_heeded(start, tmp_path, monkeypatch):
    import fcntl

    flock = fcntl.flock
    for name in ("flock", "lockf"):
        monkeypatch.setattr(fcntl, name, failing(errno.ENOLCK))
    assert start() == (True, "")
    entry, _ = tmp_path.glob("cache/*/*")
    with entry.open("rb") as held:
        flock(held, fcntl.LOCK_EX)
        assert start() == (False, "")


def test_a_full_disk(start, tmp_path, monkeypatch):
    monkeypatch.setattr(os, "fsync", failing(errno.ENOSPC))
    assert "(No space left on device), so the next run compiles it again" in start()[1]
    assert not [path for path in tmp_path.rglob("*") if path.is_file()]


@pytest.mark.parametrize("number", [errno.EROFS, errno.EACCES])
def test_a_folder_that_is_read_only_or_another_users(start, monkeypatch, number):
    monkeypatch.setattr(os, "mkdir", failing(number))
    assert os.strerror(number) in start()[1]


@pytest.mark.parametrize("fault", ["a file", "no home"])
def test_without_the_usual_folder_a_private_one_is_named_and_used(start, tmp_path, monkeypatch, fault):
    (tmp_path / "cache").touch()
    if fault == "no home":
        for name in ("FJSPT_CACHE_DIR", "HOME", "XDG_CACHE_HOME"):
            monkeypatch.delenv(name, raising=False)
        monkeypatch.setattr("pwd.getpwuid", {}.__getitem__)
    said = start()[1]
    assert ("no home folder" if fault == "no home" else str(tmp_path / "cache")) in said
    assert f"kept in {tmp_path}/fjspt-{os.getuid()}" in said
    assert start() == (False, "")
    assert sorted(os.listdir(tmp_path)) == ["cache", f"fjspt-{os.getuid()}"]


def test_a_folder_that_others_can_write_to_is_never_read(start, tmp_path):
    (tmp_path / "cache").touch()
    assert start()[0] and not start()[0]
    (tmp_path / f"fjspt-{os.getuid()}").chmod(0o777)
    assert start()[0]


def test_windows_has_no_private_folder_to_fall_back_on(start, tmp_path, monkeypatch):
    (tmp_path / "cache").touch()
    monkeypatch.delattr(os, "getuid")
    assert "the next run compiles it again" in start()[1]


@pytest.mark.parametrize("fault", ["empty", "truncated", "one bit", "unreadable", "a folder"])
def test_an_entry_that_cannot_be_used(start, tmp_path, monkeypatch, fault):
    start()
    entry, _ = tmp_path.glob("cache/*/*")
    code = entry.read_bytes()
    damaged = {"empty": b"", "truncated": code[:100], "one bit": code[:-1] + bytes([code[-1] ^ 1])}
    if fault in damaged:
        entry.write_bytes(damaged[fault])
    elif fault == "a folder":
        entry.unlink()
        entry.mkdir()
    else:  # root could read it all the same
        entry.chmod(0)
        read, refuse = Path.read_bytes, failing(errno.EACCES)
        monkeypatch.setattr(Path, "read_bytes", lambda path: read(path) if path.stat().st_mode & 0o400 else refuse())
    compiled, said = start()
    assert compiled and str(tmp_path / "cache") in said
    assert start() == (False, "")
