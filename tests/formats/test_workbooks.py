"""Workbooks as other programs write them."""

import datetime
import zipfile

import openpyxl
import pytest
from helpers.files import put, read, routes
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from fjspt import InputError

ROWS = [["Job", "Op", "Machine", "Time", "Due"], ["A", 1, "Saw", 0.0625, 46448]]
SHEET = "xl/worksheets/sheet1.xml"


def edited(path, **changes):
    """The workbook with texts replaced, by the end of their part's name."""
    with zipfile.ZipFile(path) as old:
        parts = {name: old.read(name).decode() for name in old.namelist()}
    for ending, (before, after) in changes.items():
        (name,) = [name for name in parts if name.endswith(f"/{ending}.xml")]
        assert before in parts[name]
        parts[name] = parts[name].replace(before, after)
    with zipfile.ZipFile(path, "w") as new:
        for name, text in parts.items():
            new.writestr(name, text)
    return path


def formatted(folder, rows=ROWS, epoch=None, **formats):
    book = openpyxl.Workbook()
    book.epoch = epoch or book.epoch
    for row in rows:
        book.active.append(row)
    for cell, code in formats.items():
        book.active[cell].number_format = code
    book.save(folder / "shop.xlsx")
    return folder / "shop.xlsx"


@pytest.mark.parametrize(("time", "date"), [(32, 31), (33, 27), (34, 57), (55, 52), (56, 36), (20, 58), (46, 14)])
def test_built_in_formats_of_dates_and_times(tmp_path, time, date):
    path = formatted(tmp_path, D2="h:mm", E2="mm-dd-yy")
    edited(path, styles=('xf numFmtId="14"', f'xf  numFmtId="{date}"'))
    edited(path, styles=('xf numFmtId="20"', f'xf numFmtId="{time}"'))
    (job,) = read(path, time_unit="hours", start="2027-03-01").jobs
    assert (job.operations[0].times, job.deadline) == ({"Saw": 1.5}, 48)


@pytest.mark.parametrize("code", ['0.00 "h"', r"0.0\ \m\i\n", "[Red]0.00", "0.00E+00", "[$-409]General", "#,##0 [$kr]"])
def test_formats_that_are_only_numbers(tmp_path, code):
    assert routes(read(formatted(tmp_path, [row[:4] for row in ROWS], D2=code))) == {"A": [{"Saw": 0.0625}]}


def test_dates_from_1904(tmp_path):
    rows = [ROWS[0], ["A", 1, "Saw", 3, datetime.date(2027, 3, 2)]]
    path = formatted(tmp_path, rows, epoch=CALENDAR_MAC_1904)
    assert read(path, time_unit="hours", start="2027-03-01").jobs[0].deadline == 48


@pytest.mark.parametrize(("typed", "code"), [(datetime.time(1, 30), "h:mm"), (datetime.time(0, 1, 30), "mm:ss")])
def test_minutes_and_seconds_are_read_as_they_are_shown(tmp_path, typed, code):
    path = formatted(tmp_path, [["Job", "Op", "Machine", "Time (mm:ss)"], ["A", 1, "Saw", typed]], D2=code)
    assert routes(read(path)) == {"A": [{"Saw": 1.5}]}


def test_text_in_several_fonts(tmp_path):
    name = CellRichText("Big ", TextBlock(InlineFont(b=True), "saw"))
    assert routes(read(formatted(tmp_path, [ROWS[0][:4], ["A", 1, name, 3]]))) == {"A": [{"Big saw": 3}]}


def with_formulas(folder, results, *, awaits):
    path = put(folder, {"A": [["Job", "Op", "Saw", "Mill"], ["A", 1, 9, "=1"], ["A", 2, 9, "=2"]]})
    for n, result in enumerate(results, 1):
        edited(path, sheet1=(f"<f>{n}</f><v />", f"<f>{n}</f><v>{result}</v>"))
    return path if awaits else edited(path, workbook=(' fullCalcOnLoad="1"', ""))


def test_a_formulas_zero_counts_only_if_it_was_computed(tmp_path):
    with pytest.raises(InputError, match=r"cell D3.*never computed"):
        read(with_formulas(tmp_path, (1, 0), awaits=True))
    assert routes(read(with_formulas(tmp_path, (1, 2), awaits=True)))["A"][1] == {"Saw": 9, "Mill": 2}
    assert routes(read(with_formulas(tmp_path, (1, 0), awaits=False)))["A"][1] == {"Saw": 9}
    assert "every formula gives 0" in read(with_formulas(tmp_path, (0, 0), awaits=False)).doubts[0]


def test_entities_are_refused(tmp_path):
    path = edited(put(tmp_path, {"A": ROWS}), sheet1=("<worksheet", '<!DOCTYPE w [<!ENTITY a "b">]><worksheet'))
    with pytest.raises(InputError, match="damaged"):
        read(path)


def test_hidden_sheets_and_rows_are_doubted(tmp_path):
    book = openpyxl.load_workbook(put(tmp_path, {"A": [row[:4] for row in ROWS], "Old": ROWS}))
    book["Old"].sheet_state = "hidden"
    book["A"].row_dimensions[2].hidden = True
    book.save(tmp_path / "shop.xlsx")
    doubts = "\n".join(read(tmp_path / "shop.xlsx").doubts)
    assert "hidden rows are read like any other: 2" in doubts and "'Old' was not used, since it is hidden" in doubts
