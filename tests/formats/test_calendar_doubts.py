"""A calendar that is unclear stops or is named as a doubt, and what only looks like one is left alone."""

import pytest
from helpers.calendar_sheets import MONDAY, POWERS, book, table
from helpers.files import followed, put, read

import fjspt


@pytest.mark.parametrize(
    ("sheets", "message"),
    [
        ({"Shifts": "Days|From|To\nMon-Fry|06:00|14:00"}, "cell A2: 'Mon-Fry' names no days"),
        ({"Shifts": "Days|From|To\n1-5|06:00|14:00"}, "'1-5' names no days"),
        ({"Shifts": "Days|From|To\nMon-Fri|06:00|"}, "has no end"),
        ({"Shifts": [["Days", "From", "To"], ["Mon", 6.5, 14]]}, "'6.5' is no time of day"),
        ({"Shifts": "Days|From|To|Break\nMon|06:00|14:00|30"}, "does not say when the break is"),
        ({"Shifts": "Machine|Mon|Tue\nSaw|8|8"}, "'8' does not say when the work is"),
        ({"Shifts": "Machine|Mon|Tue\nSaw|off|off"}, "no time to work"),
        ({"Shifts": "Team|Leader\nA|Kim"}, "found no table of shifts"),
        ({"Machines": "Machine|Idle power|Shifts\nSaw|1|2\nMill|1|2"}, "'2' does not say when the work is"),
        ({"Machines": "Machine|Idle power|Hours per day\nSaw|1|16\nMill|1|8"}, "'16' does not say when the work is"),
        ({"Machines": "Machine|Idle power|Available\nSaw|1|yes\nMill|1|no"}, "no time to work"),
        ({"Machines": "Machine|Idle power|Can pause\nSaw|1|maybe\nMill|1|no"}, "neither yes nor no"),
        ({"Maintenance": "Machine|From|To\nSaw|2027-01-06|2027-01-04"}, "ends before it begins"),
        ({"Maintenance": "Machine|From|To\nSaw|2027-01-06 08:00|"}, "has no end"),
        ({"Holidays": "Date\n2027-02-30"}, "no date that can be read"),
        ({"Holidays": "Date\n01/06/2027"}, "--date-order day-first"),
        ({"Calendar": "Machine|From|To\nSaw|2027-01-06 08:00|2027-01-06 10:00"}, "open or closed"),
    ],
)
def test_what_is_unclear_stops_with_a_way_forward(tmp_path, sheets, message):
    path = book(tmp_path, **sheets)
    with pytest.raises(fjspt.InputError, match=message):
        read(path, **MONDAY)
    assert followed(fjspt.read, path, choice=-1, **MONDAY)


def test_a_calendar_asks_for_the_start(tmp_path):
    path = book(tmp_path, Shifts="Days|From|To\nMon-Fri|06:00|14:00")
    assert followed(fjspt.read, path).shifts == ("Mon-Fri 06:00-14:00",)


@pytest.mark.parametrize(
    ("sheets", "doubt"),
    [
        ({"Shifts": "Shift|From|To\nEarly|06:00|14:00"}, "on all seven"),
        ({"Shifts": "Machine|Days|From|To\n|Mon-Fri|06:00|14:00\nSaw|Sat|06:00|12:00"}, "replace the shop's"),
        ({"Maintenance": "Machine|Date\nOven|2027-01-06"}, "no machine 'Oven'"),
        ({"Vacations": "Name|From|To\nKim|2027-01-04|2027-01-08"}, "close every machine"),
        ({"Holidays": [["Date"], [46393]]}, "spreadsheet's dates"),
        (
            {"Machines": "Machine|Shifts\nSaw|1\nMill|2", "Shifts": "Shift|Days|Hours\nA|Mon|6-14\nB|Mon|14-22"},
            "the first shifts",
        ),
    ],
)
def test_a_guess_is_a_doubt(tmp_path, sheets, doubt):
    (found,) = read(book(tmp_path, **sheets), **MONDAY).doubts
    assert doubt in found


@pytest.mark.parametrize(("a", "b"), [("SA", "FR"), ("All", "Mill"), ("Start", "End")])
def test_machines_that_are_named_like_a_calendars_headings_make_none(tmp_path, a, b):
    steps = table(f"Job|Operation|Machine|Time\nHub|1|{a}|6\nHub|2|{b}|3")
    matrix = table(f"|{a}|{b}\n{a}|0|4\n{b}|5|0")
    shop = read(put(tmp_path, {"Operations": steps, "Sheet2": matrix}))
    assert (shop.transport.times, shop.shifts) == (((0, 4), (5, 0)), ())


@pytest.mark.parametrize(
    "sheets",
    [
        {"Machines": "Machine|Idle power|Days|Repairs|From\nSaw|3|5|2|Bosch\nMill|2|5|1|Deckel"},
        {"Notes": "From|To|Note\n2027-01-01|2027-02-01|trial"},
        {"Closed orders": "Ref|Note\nZ|done"},
        {"Stock": "Part|Qty\nPin|4"},
        {"Jobs": "Job|Delivery|Units|Release\nHub|truck|min|0"},
    ],
)
def test_words_of_a_plan_above_other_things_change_nothing(tmp_path, sheets):
    shop = read(book(tmp_path, **sheets), **POWERS)
    assert not (shop.shifts or shop.breaks or any(each.shifts or each.breaks for each in shop.machines))
