"""Plans as they come back for planning again: with a history, with times typed in, and for a shop that has changed."""

import json
from dataclasses import replace
from datetime import datetime, time

import openpyxl
import pytest
from helpers.files import noticed

import fjspt
from fjspt import Depot, Fleet, InputError, Instance, Job, Machine, Operation, Schedule, Transport
from fjspt.schedules.records import with_records
from fjspt.validate.history import history_of
from fjspt.validate.rule_audit import check_rules

JOBS = [
    Job("J1", [Operation({"Saw": 30}, {"Saw": 9}, family='a "b"', setup=5), Operation({"Mill": 60, "Saw": 80})]),
    Job("J2", [Operation({"Mill": 20})]),
]
UNDATED = Instance([Machine("Saw"), Machine("Mill")], JOBS, Transport([[0, 5], [5, 0]]), Depot([5, 5]), fleet=Fleet(2))
SHOP = replace(UNDATED, time_unit="minutes", start="2027-01-04T20:00", shifts=["Mon-Fri 06:00-22:00"])
PLAN = Schedule(
    [("J1", 1, "Saw", 10, 40), ("J1", 2, "Mill", 50, 110), ("J2", 1, "Mill", 10, 30)],
    trips=[("J1", 1, 1, 0, 5), ("J1", 2, 1, 40, 45), ("J2", 1, 2, 0, 5)],
)
WORK, TRIPS, TOURS = "Work list", "Trips", "Vehicle lists"


def typed(folder, *edits, shop=SHOP, now_shop=None):
    """An edit is a sheet, a line, a heading and a value. Without a heading the line is deleted."""
    fjspt.write_schedule(PLAN, path := folder / "plan.xlsx", shop)
    book = openpyxl.load_workbook(path)
    for title, line, heading, value in edits:
        if heading:
            book[title].cell(line, [cell.value for cell in book[title][1]].index(heading) + 1, value)
        else:
            book[title].delete_rows(line)
    book.save(path)
    return noticed(fjspt.read_schedule, path, now_shop or shop)


@pytest.mark.parametrize("suffix", [".json", ".csv", ".xlsx"])
@pytest.mark.parametrize("shop", [SHOP, UNDATED], ids=["dated", "undated"])
def test_a_history_comes_back_whole_after_its_job_has_gone(tmp_path, shop, suffix):
    plan = with_records(shop, replace(PLAN, trips=[PLAN.trips[0], ("J1", 2, 1, 40, 47.5), PLAN.trips[2]]))
    shop = replace(shop, jobs=[JOBS[1], replace(JOBS[1], name="J3")])
    past = history_of(shop, plan, 41.001)
    whole = replace(past, operations=(*past, ("J3", 1, "Mill", 70, 90)), trips=(*past.trips, ("J3", 1, 2, 60, 65)))
    fjspt.write_schedule(whole, path := tmp_path / f"plan{suffix}", shop)
    back, notices = noticed(fjspt.read_schedule, path, shop)
    assert (sorted(back), sorted(back.trips), back.now, notices) == (sorted(whole), sorted(whole.trips), 41.001, "")
    assert check_rules(shop, back).violations == ()
    assert check_rules(shop, back).energy == check_rules(shop, whole).energy
    assert check_rules(shop, back).energy.processing == 30 * 9 + 5 + 2 * 20 * 4


@pytest.mark.parametrize("suffix", [".json", ".csv", ".xlsx"])
def test_dates_hold_when_the_start_has_moved(tmp_path, suffix):
    fjspt.write_schedule(replace(PLAN, now=20), path := tmp_path / f"plan{suffix}", SHOP)
    back = noticed(fjspt.read_schedule, path, replace(SHOP, start="2027-01-04T20:15"))[0]
    assert (back.operations[0], back.trips[0], back.now) == (("J1", 1, "Saw", -5, 25), ("J1", 1, 1, -15, -10), 5)


def test_records_alone_make_no_file_version_2(tmp_path):
    shop = Instance([Machine("Saw")], [Job("J", [Operation({"Saw": 3}, {"Saw": 9})])])
    fjspt.write_schedule(Schedule([("J", 1, "Saw", 0)]), path := tmp_path / "plan.json", shop)
    assert json.loads(path.read_text()).keys() == {"format", "version", "instance", "operations"}


@pytest.mark.parametrize(
    ("edits", "row"),
    [
        ({"Actual start": datetime(2027, 1, 4, 21, 10)}, ("Mill", 70, 610)),
        ({"Actual start": time(21, 10), "Actual end": "6:30"}, ("Mill", 70, 630)),
        ({"Actual start": "Tue 06:00", "Machine": "Saw"}, ("Saw", 600, 680)),
        ({"Actual end": "05/01/2027 07:00"}, ("Mill", 50, 660)),
        ({"Start": "20:55", "End": time(21, 58)}, ("Mill", 55, 118)),
        ({"Actual start": "20:55", "End": "21:59"}, ("Mill", 55, 119)),
    ],
)
def test_times_typed_on_the_work_list(tmp_path, edits, row):
    assert typed(tmp_path, *((WORK, 4, *edit) for edit in edits.items()))[0].operations[1][2:] == row


def test_an_actual_start_moves_the_end_of_a_job_that_has_gone(tmp_path):
    back = typed(tmp_path, (WORK, 2, "Actual start", 12), shop=UNDATED, now_shop=replace(UNDATED, jobs=JOBS[1:]))[0]
    assert back.actual == (("J1", 1, "Saw", 12, 42),)


def test_a_trip_is_timed_on_either_sheet_or_taken_out(tmp_path):
    edits = (TOURS, 3, "Actual start", "20:42"), (TRIPS, 2, "Actual end", "20:07"), (TRIPS, 4, None, None)
    assert typed(tmp_path, *edits)[0].trips == (("J1", 1, 1, 0, 7), ("J1", 2, 1, 42, 47))


@pytest.mark.parametrize(
    ("edits", "message"),
    [
        ([(TOURS, 3, "Actual start", "20:42"), (TRIPS, 3, "Actual start", "20:43")], "for the same trip"),
        ([(TOURS, 3, "Actual start", "20:42"), (TRIPS, 3, None, None)], "taken off the sheet"),
        ([(WORK, 2, "Actual start", "soon")], r"cell \w2: 'soon' is no time"),
        ([(WORK, 2, "Actual end", datetime(2027, 1, 4, 20, 5))], "before the start"),
    ],
)
def test_typed_times_that_cannot_hold(tmp_path, edits, message):
    with pytest.raises(InputError, match=message):
        typed(tmp_path, *edits)


def test_no_typed_time_goes_unnoticed(tmp_path):
    back, notices = typed(tmp_path, (TOURS, 3, "Leaves", "20:42"), (WORK, 4, "Actual start", "21:00"))
    assert "changed cells were not read, since they follow from others: E3" in notices
    assert "planned anew: operation 2 of J1" in noticed(history_of, SHOP, back, 55)[1]


def test_a_list_says_what_is_done_and_which_tariff_it_is_for(tmp_path):
    shop = replace(SHOP, deadline=9000, tariff=fjspt.Tariff([(0, 1), (60, 2)]))
    fjspt.write_schedule(replace(PLAN, now=35), path := tmp_path / "plan.xlsx", shop)
    header, *rows = openpyxl.load_workbook(path)[WORK].values
    assert [row[header.index("Status")] for row in rows] == ["running", "done", None]
    assert noticed(fjspt.read_schedule, path, shop)[1] == ""
    assert "another tariff" in noticed(fjspt.read_schedule, path, replace(shop, tariff=fjspt.Tariff([(0, 1)])))[1]


def test_another_table_may_have_actual_times_too(tmp_path):
    (path := tmp_path / "plan.csv").write_text("job,operation,machine,Planned start,actual_start\nJ2,1,Mill,10,12\n")
    back, notices = noticed(fjspt.read_schedule, path, UNDATED)
    assert back.operations == (("J2", 1, "Mill", 12, 32),) and "in place of the planned ones: line 2" in notices
