"""Shifts, holidays and maintenance as planners keep them. Each form is checked by when its machines are open."""

from datetime import date, datetime, time

import pytest
from helpers.calendar_sheets import MONDAY, POWERS, book
from helpers.files import noticed, put, read
from helpers.suites import shared

import fjspt
from fjspt.instances.open_time import open_spans

WEEK = "Mon 06-14, Tue 06-14, Wed 06-14, Thu 06-14, Fri 06-14"
ALWAYS = "Mon 00-00"


def hours(shop, machine="Saw", week=0):
    """The open time that begins in this week, as in `Mon 06-14:30, Tue 22-06`."""
    spans = open_spans(shop, next(each for each in shop.machines if each.name == machine), 21 * 1440)
    begin, end = week * 7 * 1440, (week + 1) * 7 * 1440
    dates = [(shop.to_date(a), shop.to_date(min(b, 21 * 1440))) for a, b in spans if begin <= a < end]
    return ", ".join(f"{a:%a %H:%M}-{b:%H:%M}".replace(":00", "") for a, b in dates)


@pytest.mark.parametrize(
    ("sheets", "saw", "mill"),
    [
        ({"Shifts": "Days|From|To\nMon-Fri|06:00|14:00"}, WEEK, WEEK),
        ({"Shifts": [["Days", "Start", "End"], ["Monday to Friday", time(6), time(14)]]}, WEEK, WEEK),
        ({"Shifts": [["Weekday", "From", "To"], ["Weekdays", 6, 14]]}, WEEK, WEEK),
        ({"Sheet2": "Our hours\nDays|Start time|End time\nMon-Fri|6 am|2 pm"}, WEEK, WEEK),
        ({"Working hours": "Hours\nMon-Fri 06:00-14:00"}, WEEK, WEEK),
        ({"Shifts": "Days|Start|Duration (h)\nMon-Fri|06:00|8"}, WEEK, WEEK),
        ({"Schichten": "Schicht|Tage|Von|Bis\nFrüh|Mo-Fr|6.00|14.00 Uhr"}, WEEK, WEEK),
        ({"Shifts": "Shift|Days|From|To\nEarly|Mon|06:00|14:00\nLate|Mon|14:00|22:00"}, "Mon 06-22", "Mon 06-22"),
        (
            {"Shifts": "Machine|Days|From|To\nall|Mon-Fri|06:00|14:00\nmill|Fri, Sat|13:00|06:00"},
            WEEK,
            "Fri 13-06, Sat 13-06",
        ),
        ({"Shifts": "Machine|Days|From|To\nSaw, Mill|Tue|00:00|23:59"}, "Tue 00-00", "Tue 00-00"),
        (
            {"Shifts": "Machine|Mon|Tue|Sat\nSaw|6-14|off|22:00-06:00\nMill||6-12, 13-17|-"},
            "Mon 06-14, Sat 22-06",
            "Tue 06-12, Tue 13-17",
        ),
        (
            {"Shifts": "Shift|From|To|Mo|Di|Mi\nFrüh|06:00|14:00|x||x\nSpät|14:00|22:00|x||"},
            "Mon 06-22, Wed 06-14",
            None,
        ),
        (
            {"Shifts": "Machine|Mon from|Mon to|Tue from|Tue to\nSaw|06:00|14:00|07:00|12:00"},
            "Mon 06-14, Tue 07-12",
            ALWAYS,
        ),
        (
            {"Shifts": "Day|Early|Late\nMonday|06:00-14:00|14:00-22:00\nTuesday|06:00-14:00|"},
            "Mon 06-22, Tue 06-14",
            None,
        ),
        ({"Shifts": "|Mon|Tue\nStart|06:00|07:00\nEnd|14:00|12:00"}, "Mon 06-14, Tue 07-12", None),
        ({"Shifts": "Day|Open|Close|Working day\nMon|06:00|14:00|yes\nSat|06:00|14:00|no"}, "Mon 06-14", None),
        ({"Shifts": "Day|Saw|Mill\nMonday|06:00-14:00|14:00-22:00"}, "Mon 06-14", "Mon 14-22"),
        ({"Shifts": "Days|From|To|Break\nMon|22:00|06:00|02:00-02:30"}, "Mon 22-02, Tue 02:30-06", None),
        ({"Shifts": "Days|From|To|Break from|Break (min)\nMon|06:00|14:00|10:00|30"}, "Mon 06-10, Mon 10:30-14", None),
        (
            {"Schichten": "Tage|Beginn|Ende|Pause von|Pause bis\nMo|06:00|14:00|10:00|10:30"},
            "Mon 06-10, Mon 10:30-14",
            None,
        ),
        (
            {"Shifts": "Name|Days|From|To\nDay|Mon|06:00|14:00\nLunch|Mon-Fri|12:00|12:30"},
            "Mon 06-12, Mon 12:30-14",
            None,
        ),
        (
            {"Shifts": "Days|From|To\nMon|06:00|14:00", "Pausen": "Maschine|Von|Bis\nSaw|12:00|12:30"},
            "Mon 06-12, Mon 12:30-14",
            "Mon 06-14",
        ),
        ({"Machines": "Machine|Shifts\nSaw|Mon-Fri 06:00-14:00\nMill|Mo 6-22; Sa 6-12"}, WEEK, "Mon 06-22, Sat 06-12"),
        (
            {"Machines": "Machine|Idle power|Working days|Shift start|Shift end\nSaw|1|Mon-Fri|06:00|14:00\nMill|1|||"},
            WEEK,
            ALWAYS,
        ),
        (
            {"Machines": "Machine|Idle power|Mon|Tue\nSaw|1|6-14|\nMill|1|6-22|6-22"},
            "Mon 06-14",
            "Mon 06-22, Tue 06-22",
        ),
        (
            {
                "Machines": "Machine|Shifts\nSaw|Early\nMill|Early + Night",
                "Shifts": "Shift|Days|From|To\nEarly|Mon|06:00|14:00\nNight|Mon|22:00|06:00",
            },
            "Mon 06-14",
            "Mon 06-14, Mon 22-06",
        ),
        (
            {
                "Shifts": "Shift|From|To\nEarly|06:00|14:00\nLate|14:00|22:00",
                "Shift plan": "Machine|Mon|Tue\nSaw|E|L\nMill|Early, Late|",
            },
            "Mon 06-14, Tue 14-22",
            "Mon 06-22",
        ),
        (
            {
                "Machines": "Machine|Group\nSaw|Cutting\nMill|Milling",
                "Shifts": "Group|Days|From|To\nMilling|Mon-Fri|06:00|14:00",
            },
            ALWAYS,
            WEEK,
        ),
        ({"Shifts": "Shift|From|To|Mon|Tue\nDay|06:00|14:00|Y|N\nNight|22:00|06:00|N|Y"}, "Mon 06-14, Tue 22-06", None),
        ({"Shifts": "Shift|From|To|M|T|W|T|F|S|S\nDay|06:00|14:00|x|||x|||"}, "Mon 06-14, Thu 06-14", None),
        ({"Shifts": "Days|From|To\nM-F|060000|140000"}, WEEK, None),
        ({"Shifts": "Days|From|To\nMon-Fri|0.25|0.583333"}, WEEK, None),
        ({"Shifts": "Days|From|To\nevery Monday|7h30|16h"}, "Mon 07:30-16", None),
        ({"Shifts": "Start day|Start time|End day|End time\nMon|22:00|Tue|06:00"}, "Mon 22-06", None),
        ({"Shifts": "From|To\nMon 06:00|Fri 22:00"}, "Mon 06-22", None),
        ({"Machines": "Machine|Hours|Days\nSaw|06:00-14:00|Mon-Fri\nMill|6-22|Tue"}, WEEK, "Tue 06-22"),
        (
            {"Shifts": "Days|Hours\nMon-Fri|6-14", "Machines": "Machine|Working days\nSaw|Mon-Sat\nMill|Tue"},
            WEEK,
            "Tue 06-14",
        ),
        (
            {"Shifts": "Shift|Days|Hours\nEarly|Mon|6-14", "Breaks": "Shift|From|To\nEarly|10:00|10:30"},
            "Mon 06-10, Mon 10:30-14",
            None,
        ),
    ],
)
def test_weekly_hours(tmp_path, sheets, saw, mill):
    shop = read(book(tmp_path, **sheets), **MONDAY, strict=True)
    assert (hours(shop), hours(shop, "Mill")) == (saw, mill or saw)


@pytest.mark.parametrize(
    ("sheets", "saw", "mill"),
    [
        (
            {"Holidays": [["Date", "Holiday"], [date(2027, 1, 6), "Epiphany"]]},
            "Mon 06-14, Tue 06-14, Thu 06-14, Fri 06-14",
            None,
        ),
        ({"Feiertage": "05.01.2027\n06.01.2027"}, "Mon 06-14, Thu 06-14, Fri 06-14", None),
        ({"Feiertage": "Feiertag|Datum\nDreikönig|06.01.\nRest|07.01.2027 - 08.01.2027"}, "Mon 06-14, Tue 06-14", None),
        ({"Holidays": "From|To\n1/5/2027|1/7/2027\n12/24/2027|"}, "Mon 06-14, Fri 06-14", None),
        (
            {"Maintenance": "Machine|From|To|Reason\nSaw|2027-01-05 08:00|2027-01-07|Blade"},
            "Mon 06-14, Tue 06-08, Fri 06-14",
            WEEK,
        ),
        (
            {"Maintenance": [["Machine", "From", "To"], ["Saw", datetime(2027, 1, 5, 8), datetime(2027, 1, 8)]]},
            "Mon 06-14, Tue 06-08, Fri 06-14",
            WEEK,  # the cell shows 00:00
        ),
        (
            {"Wartung": "Maschine|Startdatum|Startzeit|Enddatum|Endzeit\nSaw|04.01.2027|12:00|08.01.2027|07:30"},
            "Mon 06-12, Fri 07:30-14",
            WEEK,
        ),
        (
            {"Downtime": "Machine|Date|From|To\nSaw|20270104|13:00|07:00"},
            WEEK.replace("14, Tue 06", "13, Tue 07"),
            WEEK,
        ),
        ({"Downtime": "Machine|Start|Hours\nSaw|2027-01-04 13:00|18"}, WEEK.replace("14, Tue 06", "13, Tue 07"), WEEK),
        (
            {"Downtime": "Machine|From|Time|To|Time\nSaw|2027-01-04|13:00|2027-01-05|07:00"},
            WEEK.replace("14, Tue 06", "13, Tue 07"),
            WEEK,
        ),
        (
            {"Calendar": "Type|Date|From|To\nHoliday|2027-01-04||\nOvertime|2027-01-09|06:00|12:00"},
            WEEK[11:] + ", Sat 06-12",
            None,
        ),
        ({"Maintenance Saw": "From|To\n2027-01-04|2027-01-07"}, "Fri 06-14", WEEK),
        ({"Repairs": "Order|Machine|From|To\n|Saw|2027-01-04|2027-01-07"}, "Fri 06-14", WEEK),
        ({"Closed": "Name|From|To\nSaw|2027-01-04|2027-01-07"}, "Fri 06-14", WEEK),
        ({"Machines": "Machine|Idle power|Available until\nSaw|1|31.12.9999\nMill|1|"}, WEEK, WEEK),
        ({"Overtime": "Machine|Date|From|To\nSaw|2027-01-08|06:00|18:00"}, WEEK[:-2] + "18", WEEK),
        ({"Machines": "Machine|Idle power|Available from\nSaw|1|2027-01-08 10:00\nMill|1|"}, "Fri 10-14", WEEK),
        ({"Calendar": "Date|Holiday\n2027-01-04|N\n2027-01-08|Y"}, WEEK[:-11], None),
        ({"Calendar": "Date|Day type\n2027-01-04|Workday\n2027-01-08|Holiday"}, WEEK[:-11], None),
        ({"Plant closed": "From|Through\n2027-01-05|8-Jan-27"}, "Mon 06-14", None),
        ({"Holidays": "First day|Days\n5 Jan|3"}, "Mon 06-14, Fri 06-14", None),
        ({"PM": "Asset|Date|From|To\nMill|2027-01-08|all day|"}, WEEK, WEEK[:-11]),
        ({"Overtime": "Machine|Date|From|To\nMill|2027-01-08|13:00|16:00"}, WEEK, WEEK[:-2] + "16"),
    ],
)
def test_single_days_change_only_their_week(tmp_path, sheets, saw, mill):
    shop = read(book(tmp_path, Shifts="Days|From|To\nMon-Fri|06:00|14:00", **sheets), **MONDAY, strict=True)
    assert (hours(shop), hours(shop, "Mill")) == (saw, mill or saw)
    assert hours(shop, week=1) == hours(shop, "Mill", week=2) == WEEK


def test_a_list_of_dated_shifts(tmp_path):
    dated = "Date|From|To\n2027-01-05|22:00|06:00\n2027-01-06|06:00|10:00\n2027-01-11|06:00|14:00"
    shop = read(book(tmp_path, Shifts=dated), **MONDAY)
    assert hours(shop) == "Tue 22-10"
    assert hours(shop, week=1).startswith("Mon 06-14")
    assert "its shifts end on 2027-01-11" in "".join(shop.doubts)


def test_further_files(tmp_path):
    routing = put(tmp_path, "Job,Operation,Machine,Time (min)\nHub,1,Saw,60\nHub,2,Mill,30\n")
    shifts = put(tmp_path, "Tage;Von;Bis\nMo-Mi;06:00;14:00\n", "a.csv")
    breaks = [
        put(tmp_path, "2027-01-04\n", "b.csv"),
        put(tmp_path, "Machine,From,To\nSaw,2027-01-05 08:00,2027-01-05\n", "c.csv"),
    ]
    shop = read(routing, shifts=shifts, breaks=breaks, **MONDAY, strict=True)
    assert (hours(shop), hours(shop, "Mill")) == ("Tue 06-08, Wed 06-14", "Tue 06-14, Wed 06-14")

    fjspt.write(shop, tmp_path / "shop.json")
    changed, notices = noticed(fjspt.read, tmp_path / "shop.json", shifts=put(tmp_path, "Days,Hours\nMon-Tue,7-9\n"))
    assert hours(changed) == "Tue 07-08" and "--shifts replaces" in notices


def test_the_settings_give_the_unit_the_start_and_the_zone(tmp_path):
    settings = [["Zeiteinheit", "Stunden"], ["Start", datetime(2027, 3, 27, 6)], ["Time zone", "Europe/Berlin"]]
    path = book(tmp_path, Settings=settings, Holidays="Date\n2027-03-28")
    shop = read(path, **POWERS, strict=True)
    assert (shop.time_unit, shop.timezone, shop.breaks) == ("hours", "Europe/Berlin", ((18, 18 + 23),))
    assert shop.jobs[0].operations[1].times == {"Mill": 0.5}
    assert read(path, start="2027-03-28 00:00").breaks == ((0, 23),)


def test_a_saved_layout_reads_the_same_calendar(tmp_path):
    path = book(tmp_path, Zeiten="Wann|Auf|Zu\nMo-Fr|06:00|14:00", Holidays="Date|Name\n2027-01-06|Epiphany")
    answers = {"[Zeiten]": "shifts", "Auf": "start", "Zu": "shift-end"}
    layout = fjspt.read_layout(path, map=answers, **MONDAY)
    assert hours(read(path, layout=layout, **MONDAY, strict=True)) == WEEK.replace("Wed 06-14, ", "")


def test_hours_in_plain_numbers():
    shop = read(shared("files/shifts.xlsx"), strict=True)
    assert shop.deadline == 480
    assert [open_spans(shop, each, 480)[:-1] for each in shop.machines] == [[(0, 5), (35, 480)], [(120, 480)]]


@pytest.mark.parametrize(
    "upkeep",
    [
        "Machine|Last service|Next service\nSaw|2026-07-01|2027-01-05",
        "Machine|Down from|Back up\nSaw|2027-01-05 00:00|2027-01-06 00:00",
        "Machine|Date|Start|Hours|Task\nSaw|2027-01-05|00:00|24|Oil",
    ],
)
def test_a_list_of_upkeep_closes_only_what_it_plans(tmp_path, upkeep):
    assert read(book(tmp_path, Maintenance=upkeep), **MONDAY).machines[0].breaks == ((1440, 2880),)


@pytest.mark.parametrize("day", ["2027-03-28", "2027-10-31"])
def test_a_repair_lasts_its_hours_when_the_clocks_change(tmp_path, day):
    path = book(tmp_path, Maintenance=f"Machine|Date|Start|Hours\nSaw|{day}|01:00|4")
    assert read(path, start=f"{day} 00:00", timezone="Europe/Berlin", **POWERS).machines[0].breaks == ((60, 300),)
