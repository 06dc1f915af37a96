"""Backups, locked files and closed pipes, as the command line tells of them."""

import errno
import io
import json
import signal
import sys

import openpyxl
import pytest
from helpers.windows import hold_open

import fjspt
from fjspt.cli import interrupts

pytestmark = pytest.mark.usefixtures("empty_record")

SOLVE = "solve shop.json --method qqd --evaluations 500"


def names(folder, pattern):
    return sorted(path.name for path in folder.glob(pattern))


def test_a_filled_in_workbook_survives_a_solve_and_reruns_add_no_backups(cli, folder):
    cli("convert workshop.json -o shop.xlsx")
    book = openpyxl.load_workbook("shop.xlsx")
    book.create_sheet("Mine")["A1"] = "a day's work"
    book.save("shop.xlsx")
    outcome = cli(f"{SOLVE} -o shop.xlsx")
    assert outcome.code == 0 and "Note: shop.xlsx: the earlier file is kept as shop.backup-1.xlsx" in outcome.err
    assert openpyxl.load_workbook("shop.backup-1.xlsx")["Mine"]["A1"].value == "a day's work"
    assert cli(f"{SOLVE} -o shop.xlsx --seed 1").err == "Saved the schedule: shop.xlsx\n"
    assert names(folder, "*.xlsx") == ["shop.backup-1.xlsx", "shop.xlsx"]


def test_in_a_series_only_the_edited_file_is_backed_up_and_the_backup_can_be_an_input(cli, folder, edit):
    cli(f"{SOLVE} --alternatives 3 --save-alternatives all")
    edit("all/alternative-2.json", lambda plan: plan.update(instance="mine"))
    assert cli(f"{SOLVE} --alternatives 3 --save-alternatives all --seed 1").err.count("Note:") == 1
    assert json.loads((folder / "all/alternative-2.backup-1.json").read_text())["instance"] == "mine"
    assert cli(f"{SOLVE} --alternatives 3 --save-alternatives all --start-from all/alternative-2.backup-1.json")[0] == 0
    assert len(names(folder, "all/*")) == 4


@pytest.mark.parametrize("opened", ["before the solve", "during the solve"])
def test_a_workbook_that_is_open_in_excel_does_not_cost_the_solve(cli, folder, monkeypatch, capsys, opened):
    cli("convert shop.json --schedule a.json -o plan.xlsx")
    before, solve, early = (folder / "plan.xlsx").read_bytes(), fjspt.solve, []

    def watched(*arguments, **options):
        early.append(capsys.readouterr().err)
        if opened == "during the solve":
            hold_open(monkeypatch, "plan.xlsx")
        return solve(*arguments, **options)

    monkeypatch.setattr(fjspt, "solve", watched)
    if opened == "before the solve":
        hold_open(monkeypatch, "plan.xlsx")
    outcome = cli(f"{SOLVE} -o plan.xlsx --json")
    assert ("Note: plan.xlsx is open in another program" in early[0]) == (opened == "before the solve")
    assert outcome.code == 2 and "Saved the schedule: plan.new-1.xlsx" in outcome.err
    assert (folder / "plan.xlsx").read_bytes() == before and names(folder, "plan*") == ["plan.new-1.xlsx", "plan.xlsx"]
    found = cli("audit shop.json plan.new-1.xlsx --no-cross-check --json").document
    assert found["energy"] == outcome.document["energy"]


def test_one_locked_file_does_not_end_a_series(cli, folder, monkeypatch):
    cli(f"{SOLVE} --alternatives 1 --save-alternatives all")
    hold_open(monkeypatch, "all/alternative-1.json")
    assert "alternative-1.new-1.json" in cli(f"{SOLVE} --alternatives 3 --save-alternatives all").err
    assert names(folder, "all/*") == [f"alternative-{name}.json" for name in ("1", "1.new-1", "2", "3")]


@pytest.mark.parametrize(("number", "code"), [(errno.EINVAL, 0), (errno.ENOSPC, 2)])
def test_a_pipe_closed_on_windows_is_no_error_but_a_full_disk_is(cli, folder, monkeypatch, number, code):
    class Failing(io.StringIO):
        def write(self, text):
            raise OSError(number, "failed")

    with monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", Failing())
        assert cli(f"{SOLVE} -o plan.json").code == code
    assert json.loads((folder / "plan.json").read_text())["operations"]


def test_windows_has_ctrl_break_in_place_of_sighup(monkeypatch):
    handled = []
    monkeypatch.delattr(signal, "SIGHUP", raising=False)
    monkeypatch.setattr(signal, "SIGBREAK", 21, raising=False)
    monkeypatch.setattr(signal, "getsignal", lambda number: signal.SIG_DFL)
    monkeypatch.setattr(signal, "signal", lambda number, handler: handled.append(number))
    monkeypatch.setattr(sys, "unraisablehook", sys.unraisablehook)
    interrupts.install()
    assert handled == [signal.SIGINT, signal.SIGTERM, 21]
