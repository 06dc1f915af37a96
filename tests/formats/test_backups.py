"""Only a file of the same kind, which fjspt wrote and nobody changed, is replaced without a backup and a word."""

import errno
import os
import shutil
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import permutations

import pytest
from helpers.files import noticed
from helpers.results import front, result_of, searched
from helpers.suites import figure1
from helpers.windows import hold_open

import fjspt
from fjspt import InputError, InputNotice
from fjspt.files import cache_folders, record, save, write_atomically

pytestmark = pytest.mark.usefixtures("empty_record")

WRITERS = {
    "shop": lambda shop, path: fjspt.write(shop, path),
    "schedule": lambda shop, path: fjspt.write_schedule(searched(shop, 1), path, shop),
    "trade-off": lambda shop, path: fjspt.write_schedule(front(shop, 1), path, shop),
    "report": lambda shop, path: fjspt.report.write_report(shop, searched(shop, 1), path),
    "plot": lambda shop, path: fjspt.report.write_plot(shop, searched(shop, 1), path),
    "model": lambda shop, path: fjspt.write_model(shop, path),
}


def write(kind, path, seed=0):
    """Writes that kind of file for a small shop, and returns what was said about a backup."""
    said = noticed(WRITERS[kind], fjspt.generate(2, 2, 2, seed), path)[1]
    return "\n".join(line for line in said.splitlines() if "backup" in line.removeprefix(str(path)))


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.parametrize(
    ("kind", "suffix"),
    [
        *(("shop", suffix) for suffix in ("json", "xlsx", "csv", "fjs")),
        *(("schedule", suffix) for suffix in ("json", "xlsx", "csv")),
        ("trade-off", "json"),
        ("report", "html"),
        ("plot", "svg"),
        ("model", "lp"),
    ],
)
def test_our_own_file_is_replaced_silently_until_one_bit_of_it_is_changed(tmp_path, kind, suffix):
    path = tmp_path / f"a.{suffix}"
    assert write(kind, path) == write(kind, path, seed=1) == ""
    assert os.listdir(tmp_path) == [path.name]
    edited, before = bytearray(path.read_bytes()), path.stat()
    edited[len(edited) // 2] ^= 1
    path.write_bytes(edited)
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert f"a.backup-1.{suffix}" in write(kind, path)
    assert contents(tmp_path).keys() == {path.name, f"a.backup-1.{suffix}"}
    assert contents(tmp_path)[f"a.backup-1.{suffix}"] == edited != path.read_bytes()


@pytest.mark.parametrize(("old", "new"), list(permutations(["shop", "schedule", "trade-off"], 2)))
def test_another_kind_is_kept(tmp_path, old, new):
    write(old, tmp_path / "a.json")
    before = (tmp_path / "a.json").read_bytes()
    assert "a.backup-1.json" in write(new, tmp_path / "a.json")
    assert (tmp_path / "a.backup-1.json").read_bytes() == before


def test_a_result_without_a_schedule_gives_way_to_a_plan_but_does_not_destroy_one(tmp_path):
    shop, schedule = figure1()
    plan, path = result_of(shop, schedule), tmp_path / "a.json"
    nothing = replace(plan, schedule=None, status="unknown")
    for result in (nothing, replace(nothing, seed=9), plan):
        assert noticed(fjspt.write_schedule, result, path, shop)[1] == ""
    with pytest.warns(InputNotice, match="holds no schedule") as caught:
        fjspt.write_schedule(nothing, path, shop)
    assert caught[0].filename == __file__
    assert fjspt.read_schedule(tmp_path / "a.backup-1.json", shop).operations == schedule.operations


@pytest.mark.parametrize("old", [b"", b"new"])
def test_an_empty_or_identical_file_needs_no_backup(tmp_path, old):
    (tmp_path / "a.csv").write_bytes(old)
    assert noticed(save, tmp_path / "a.csv", "new", "shop")[1] == ""
    assert contents(tmp_path) == {"a.csv": b"new"}


@pytest.mark.parametrize("stem", ["a", "é" * 125])
def test_backups_never_overwrite_anything(tmp_path, stem):
    path = tmp_path / f"{stem}.csv"
    (tmp_path / "a.backup-2.csv").write_text("0")
    for old in "123":
        path.write_text(old)
        noticed(save, path, "new", "shop")
    assert sorted(file.read_text() for file in tmp_path.glob("*.csv")) == ["0", "1", "2", "3", "new"]


def test_a_backup_lies_beside_the_real_file_with_its_date_and_permissions(tmp_path):
    real = tmp_path / "real.csv"
    real.write_text("old")
    real.chmod(0o640)
    os.utime(real, (1e9, 1e9))
    (tmp_path / "link.csv").symlink_to(real)
    assert "real.backup-1.csv" in noticed(save, tmp_path / "link.csv", "new", "shop")[1]
    backup = (tmp_path / "real.backup-1.csv").stat()
    assert (backup.st_mtime, backup.st_mode, real.read_text()) == (1e9, real.stat().st_mode, "new")


def test_without_a_backup_the_old_file_stays_and_the_new_one_is_not_lost(tmp_path, monkeypatch):
    def full(source, copy):
        copy.write(b"o")
        raise OSError(errno.ENOSPC, "No space left on device")

    (tmp_path / "a.csv").write_text("old")
    monkeypatch.setattr(shutil, "copyfileobj", full)
    with pytest.raises(InputError, match=r"no backup .* No space left.* saved as .*a\.new-1\.csv"):
        save(tmp_path / "a.csv", "new", "shop")
    assert contents(tmp_path) == {"a.csv": b"old", "a.new-1.csv": b"new"}


@pytest.mark.parametrize("winerror", [5, 32])
def test_a_file_that_excel_holds_stays_and_the_new_one_goes_beside_it(tmp_path, monkeypatch, winerror):
    (tmp_path / "a.csv").write_text("old")
    hold_open(monkeypatch, tmp_path / "a.csv", winerror)
    with pytest.raises(InputError, match=r"open in another program.* saved as .*a\.new-1\.csv"):
        save(tmp_path / "a.csv", "new", "shop")
    with pytest.raises(InputError, match="open in another program"):
        write_atomically(tmp_path / "a.csv", "new")
    assert contents(tmp_path) == {"a.csv": b"old", "a.new-1.csv": b"new"}


def test_a_virus_scanner_is_waited_for(tmp_path, monkeypatch):
    save(tmp_path / "a.csv", "old", "shop")
    hold_open(monkeypatch, tmp_path / "a.csv", times=1)
    save(tmp_path / "a.csv", "new", "shop")
    assert contents(tmp_path) == {"a.csv": b"new"}


@pytest.mark.skipif(os.name != "posix", reason="only there is a second folder tried")
def test_an_unusable_cache_folder_makes_no_pile_of_backups_and_none_at_all_loses_nothing(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    (work := tmp_path / "work").mkdir()
    monkeypatch.setattr(record, "cache_folders", cache_folders.cache_folders)
    monkeypatch.setenv("FJSPT_CACHE_DIR", str(tmp_path / "file"))
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    assert [noticed(save, work / "a.csv", text, "shop")[1] for text in "123"] == ["", "", ""]
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "file"))
    assert "FJSPT_CACHE_DIR" in noticed(save, work / "a.csv", "4", "shop")[1]
    assert contents(work) == {"a.csv": b"4", "a.backup-1.csv": b"3"}


def test_the_record_forgets_only_its_own_oldest_entries(tmp_path, empty_record, monkeypatch):
    monkeypatch.setattr(record, "MOST_ENTRIES", 8)
    empty_record.mkdir()
    (empty_record / "notes.txt").touch()
    for number in range(30):
        for entry in empty_record.iterdir():  # a second passes
            os.utime(entry, (0, entry.stat().st_mtime - 1))
        save(tmp_path / f"{number}.csv", str(number), "shop")
        assert len(os.listdir(empty_record)) <= 8
    backed_up = [bool(noticed(save, tmp_path / f"{number}.csv", "new", "shop")[1]) for number in (0, 28, 29)]
    assert backed_up == [True, False, False] and (empty_record / "notes.txt").exists()


@pytest.mark.filterwarnings("ignore::fjspt.InputNotice")
def test_writers_at_the_same_time_know_each_others_files_and_keep_the_users(tmp_path):
    (tmp_path / "a.csv").write_text("mine")
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda number: save(tmp_path / "a.csv", str(number), "shop"), range(40)))
    backups = [path.read_text() for path in tmp_path.glob("a.backup-*")]
    assert "mine" in backups and len(backups) <= 4
