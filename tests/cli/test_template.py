"""The workbook to fill in."""

from datetime import datetime

import openpyxl
import pytest
from helpers.files import read


@pytest.fixture
def book(cli):
    assert cli("template -o shop.xlsx").code == 0
    return openpyxl.load_workbook("shop.xlsx")


def test_every_sheet_has_help_and_is_read_without_a_doubt(cli, book):
    assert all(sheet["A1"].value.startswith("Help: ") for sheet in book)
    document = cli("info shop.xlsx --strict --json").document
    assert all(sheet["holds"] for sheet in document["layout"]) and len(document["layout"]) == len(book.sheetnames)
    assert (document["start"], document["due_dates"], document["vehicles"]) == ("2027-03-01T06:00", 4, 1)
    assert "Lathe 1: Tue 2 Mar 06:00 to Tue 2 Mar 12:00" in cli("info shop.xlsx").out
    assert cli("solve shop.xlsx --strict --evaluations 2000 --method qqd-plus").code == 0


def test_it_reads_as_its_help_says(book):
    book["Orders"].append(["A-105", "Shaft", 10, None, datetime(2027, 3, 5)])
    book["Holidays and maintenance"].append(["Turning", datetime(2027, 3, 8), datetime(2027, 3, 9)])
    for title in ("Travel times", "Vehicles", "Changeovers"):
        del book[title]
    book.save("shop.xlsx")
    shop = read("shop.xlsx", strict=True)
    turning = shop.jobs[-1].operations[1]
    assert (turning.times, turning.setup, turning.wait) == ({"Lathe 1": 60, "Lathe 2": 60}, 30, 720)
    assert shop.jobs[-1].due == shop.to_time("2027-03-06")
    assert shop.machines[2].breaks == ((shop.to_time("2027-03-08"), shop.to_time("2027-03-10")),)


def test_it_replaces_no_shop_without_a_backup(cli, folder):
    cli("convert shop.json -o mine.xlsx")
    assert "mine.backup-1.xlsx" in cli("template -o mine.xlsx").err
    assert read("mine.backup-1.xlsx") == read("shop.json")
    assert cli("template -o mine.csv").refused(".xlsx")
