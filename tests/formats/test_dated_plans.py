"""Other people's plans in dates and times of day, against shops with and without a calendar."""

import json
from dataclasses import replace
from datetime import datetime, time

import pytest
from helpers.files import followed, noticed, put

import fjspt
from fjspt import InputError, Instance, Job, Machine, Operation

MACHINES = [Machine("Saw"), Machine("Mill")]
PLAIN = Instance(
    MACHINES,
    [
        Job("Hub", [Operation({"Saw": 90}), Operation({"Mill": 60})]),
        Job("Pin", [Operation({"Saw": 45}), Operation({"Mill": 20})]),
    ],
)
NAMED = [
    replace(
        job,
        operations=[replace(step, name=name) for step, name in zip(job.operations, ("10 Cut", "40 Face"), strict=True)],
    )
    for job in PLAIN.jobs
]
NIGHT = replace(PLAIN, jobs=NAMED, time_unit="minutes", start="2027-03-15T22:00", timezone="Europe/Berlin")
ROWS = [("Hub", 1, "Saw", 0, 90), ("Hub", 2, "Mill", 90, 150), ("Pin", 1, "Saw", 90, 135), ("Pin", 2, "Mill", 160, 180)]
CLOCKS = [(15, 22, 0), (15, 23, 30), (15, 23, 30), (16, 0, 30), (15, 23, 30), (16, 0, 15), (16, 0, 40), (16, 1, 0)]
DATES = [datetime(2027, 3, *clock) for clock in CLOCKS]
# On a Friday evening, with an hour until the weekend.
WEEKEND = replace(NIGHT, jobs=NAMED[:1], start="2027-03-26T21:00", shifts=["Mon-Fri 06:00-22:00"])
MONDAY = 60 + 55 * 60  # the clocks go forward in between
PAUSED = [("Hub", 1, "Saw", 0, MONDAY + 30), ("Hub", 2, "Mill", MONDAY + 30, MONDAY + 90)]


def plan(headings, cells, steps=("1", "2")):
    lines = (
        f"{job},{steps[number - 1]},{machine},{cells(*DATES[2 * k : 2 * k + 2])}\n"
        for k, (job, number, machine, *_) in enumerate(ROWS)
    )
    return f"Order,Step,Machine,{headings}\n" + "".join(lines)


def both(form):
    return lambda start, end: f"{start:{form}},{end:{form}}"


def serial(when):
    return (when - datetime(1899, 12, 30)).total_seconds() / 86400


def read(folder, content, shop, **options):
    return noticed(fjspt.read_schedule, put(folder, content, "plan.csv"), shop, **options)[0]


ISO = plan("Start,End", both("%Y-%m-%d %H:%M"))
FORMS = [
    ISO,
    plan("Start,End", both("%Y-%m-%dT%H:%M:%S+01:00")),
    plan("Start,End", lambda *times: ",".join(f"{when - (DATES[7] - datetime(2027, 3, 16)):%FT%RZ}" for when in times)),
    plan("Start,End", both("%d.%m.%Y %H:%M")),
    plan("Start,End", both("%m/%d/%y %I:%M %p")),
    plan("Start,End", both("%a %d %b %Y %H:%M")),
    plan("Start,End", lambda *times: ",".join(f"{serial(when):.5f}" for when in times)),
    plan("Start date,Start time,End date,End time", both("%Y%m%d,%H%M")),
    plan("Startdatum,Startzeit,Enddatum,Endzeit", both("%d.%m.%Y,%H:%M:%S")),
    plan("Date,Start,End", lambda start, end: f"{start:%F,%R},{end:%R}"),
    plan("Datum,Von,Bis", lambda start, end: f"{start:%d.%m.%Y,%R},{end:%R}"),
    plan("Date,Start,End", lambda start, end: f"{int(serial(start))},{start:%R},{end:%R}"),
    plan("Date,Start,End", lambda start, end: f"{f'{start:%F}' * (start in DATES[::6])},{start:%R},{end:%R}"),
    plan("Start,End", lambda start, end: f"{start:%F %R},{end:%R}"),
    plan("Date,Start,Until", lambda start, end: f"{start:%F,%R},{end:%R}"),
    plan("Date,Time", lambda start, end: f"{start:%F,%R}-{end:%R}"),
    plan("Start,Date", lambda start, end: f"{start:%I:%M %p} to {end:%I:%M %p},{start:%F}"),
    {
        "Plan": [
            ["Order", "Step", "Machine", "Day", "Start", "End"],
            *(
                [*row[:3], a.date(), a.time(), b.time()]
                for row, a, b in zip(ROWS, DATES[::2], DATES[1::2], strict=True)
            ),
        ]
    },
]


@pytest.mark.parametrize("content", FORMS)
def test_ways_to_date_one_plan(tmp_path, content):
    found = read(tmp_path, content, NIGHT)
    assert (sorted(found), found.doubts) == (ROWS, ())
    guessed = read(tmp_path, content, PLAIN)
    assert sorted(guessed) == ROWS
    assert [("minutes" in doubt, "first start" in doubt) for doubt in guessed.doubts] == [(True, False), (False, True)]


@pytest.mark.parametrize(
    ("shop", "options"),
    [(NIGHT, {}), (PLAIN, {"start": time(22)}), (replace(PLAIN, time_unit="minutes"), {"start": "22:00"})],
)
def test_a_night_shift_in_times_of_day(tmp_path, shop, options):
    found = read(tmp_path, plan("Start,End", both("%H:%M")), shop, **options)
    assert sorted(found) == ROWS
    assert any("within 24 hours" in doubt for doubt in found.doubts)


@pytest.mark.parametrize(
    ("headings", "cells", "doubts"),
    [
        ("Start,End", lambda start, end: f"{start:%a %d %b %R},{end:%a %R}", 0),
        ("Start,End", both("%d.%m. %H:%M"), 0),
        ("Start,End", both("%a %H:%M"), 1),
        ("Day,Start,End", lambda start, end: f"{start:%A,%R},{end:%R}", 1),
    ],
)
def test_dates_without_their_year_or_with_only_the_weekday(tmp_path, headings, cells, doubts):
    found = read(tmp_path, plan(headings, cells), replace(NIGHT, start="2027-03-10T22:00"))
    assert [(*row[:3], row.start - 7200, row.end - 7200) for row in sorted(found)] == ROWS
    assert len(found.doubts) == doubts


@pytest.mark.parametrize(
    ("headings", "between"),
    [("Date,Time,End", ","), ("Datum,Uhrzeit,Ende", ","), ("Day,Time in,Time out", ","), ("Date,End", " ")],
)
def test_a_start_under_a_mere_date_or_time(tmp_path, headings, between):
    content = plan(headings, lambda start, end: f"{start:%F}{between}{start:%R},{end:%R}")
    found = read(tmp_path, content, NIGHT)
    assert sorted(found) == ROWS and ["taken for the start" in doubt for doubt in found.doubts] == [True]
    assert sorted(followed(fjspt.read_schedule, put(tmp_path, content), NIGHT, strict=True)) == ROWS


def test_a_plan_with_several_problems_does_not_refer_to_info(tmp_path):
    with pytest.raises(InputError, match=r"Start=start:clock.*plain time$"):
        read(tmp_path, plan("Date,Start,End", lambda start, end: f"{start:%F},0600,0730"), NIGHT)


def test_a_night_shift_under_the_evenings_date_is_doubted(tmp_path):
    found = read(tmp_path, plan("Date,Start,End", lambda start, end: f"2027-03-15,{start:%R},{end:%R}"), NIGHT)
    assert "line 5 was read as the early morning" in found.doubts[0]


def test_a_bare_midnight_is_the_days_start(tmp_path):
    rows = [
        ["Job", "Op", "Machine", "Start", "End"],
        ["Hub", 2, "Mill", datetime(2027, 3, 15, 23), datetime(2027, 3, 16)],
    ]
    assert list(read(tmp_path, {"Plan": rows}, NIGHT)) == [("Hub", 2, "Mill", 60, 120)]


@pytest.mark.parametrize("end", ["2027-03-16", "2027-03-17"])
def test_whole_days_may_name_the_last_or_the_next(tmp_path, end):
    shop = Instance(MACHINES, [Job("Hub", [Operation({"Saw": 2})])], time_unit="days", start="2027-03-15")
    assert list(read(tmp_path, f"Job,Op,Machine,Start,End\nHub,1,Saw,2027-03-15,{end}\n", shop)) == [
        ("Hub", 1, "Saw", 0, 2)
    ]


def test_work_before_the_start_is_left_for_the_audit(tmp_path):
    shop = replace(NIGHT, start="2027-03-15T22:30")
    (violation,) = fjspt.audit(shop, read(tmp_path, ISO, shop), cross_check=False).violations
    assert (violation.rule, violation.amount) == ("release", 30)


def test_advice_on_dates_works(tmp_path):
    turned = put(tmp_path, plan("Start,End", both("%d/%m/%Y %H:%M")).replace("15/", "01/").replace("16/", "02/"))
    assert sorted(followed(fjspt.read_schedule, turned, replace(NIGHT, start="2027-03-01T22:00"))) == ROWS
    unnamed = put(tmp_path, plan("Start,End,When", lambda start, end: f"{start:%R},{end:%R},{start:%F}"))
    assert sorted(followed(fjspt.read_schedule, unnamed, NIGHT)) == ROWS
    with pytest.raises(InputError, match=r"line 2.*within 500 years"):
        read(tmp_path, ISO.replace("2027-03-15 22:00", "9999-12-31 23:59"), NIGHT)
    with pytest.raises(InputError, match="--timezone"):
        read(tmp_path, FORMS[1], replace(NIGHT, timezone=None))
    with pytest.raises(InputError, match="not the shop's own"):
        read(tmp_path, ISO, NIGHT, start="2027-03-14 22:00")


@pytest.mark.parametrize("steps", [("10 Cut", "40 Face"), ("cut", "FACE"), ("10", "40"), ("0010", "Op 40"), ("1", "2")])
def test_steps_by_their_names(tmp_path, steps):
    found = read(tmp_path, plan("Start,End", both("%F %R"), steps), NIGHT)
    assert (sorted(found), found.doubts) == (ROWS, ())


def test_names_under_other_headings_and_where_the_shop_has_none(tmp_path):
    content = plan("Start,End", both("%F %R"), ("Cut", "Face"))
    assert sorted(read(tmp_path, content.replace("Step", "Description"), NIGHT)) == ROWS
    unnamed = read(tmp_path, content, replace(NIGHT, jobs=PLAIN.jobs))
    assert sorted(unnamed) == ROWS and "order of their starts" in unnamed.doubts[0]
    with pytest.raises(InputError, match=r"line 3.*no operation 'Fase'; it has '10 Cut', '40 Face'"):
        read(tmp_path, content.replace("Face", "Fase", 1), NIGHT)


def test_a_name_that_a_job_has_twice(tmp_path):
    shop = Instance(MACHINES, [Job("Hub", [Operation({"Saw": 1}, name=name) for name in ("Check", "Cut", "Check")])])
    found = read(tmp_path, "Job,Step,Machine,Start\nHub,Check,Saw,9\nHub,Cut,Saw,1\nHub,Check,Saw,0\n", shop)
    assert [row.operation for row in found] == [3, 2, 1]


PIECES = "Hub,1,Saw,2027-03-26,21:00,22:00\nHub,1,Saw,2027-03-29,06:00,06:30\nHub,2,Mill,2027-03-29,06:30,07:30\n"
HEADINGS = "Job,Op,Machine,Date,Start,End\n"


@pytest.mark.parametrize(
    "content",
    [
        HEADINGS + PIECES,
        (HEADINGS + PIECES).replace("Op,", "").replace(",1,", ",").replace(",2,", ","),
        HEADINGS + "Hub,1,Saw,2027-03-26,21:00,06:30\nHub,2,Mill,2027-03-29,06:30,07:30\n",
        "Job,Op,Machine,Start,Duration (h)\nHub,1,Saw,2027-03-26 21:00,1.5\nHub,2,Mill,2027-03-29 06:30,1\n",
    ],
)
def test_an_operation_that_pauses_over_the_weekend(tmp_path, content):
    assert list(read(tmp_path, content, WEEKEND)) == PAUSED


@pytest.mark.parametrize(
    ("old", "new", "rule"),
    [
        ("21:00,22:00", "21:00,21:50", "duplicate"),
        ("22:00", "23:00", "duplicate"),
        ("06:00,06:30", "06:00,06:20", "duration"),
    ],
)
def test_pieces_hide_no_fault(tmp_path, old, new, rule):
    found = read(tmp_path, HEADINGS + PIECES.replace(old, new), WEEKEND)
    assert rule in {each.rule for each in fjspt.audit(WEEKEND, found, cross_check=False).violations}


def test_dates_in_json(tmp_path):
    rows = [
        {"job": "Hub", "operation": 1, "machine": "Saw", "start": "2027-03-26T21:00"},
        {"job": "Hub", "operation": 2, "machine": "Mill", "start": "2027-03-29T04:30Z", "end": "2027-03-29 07:30"},
    ]
    trips = [{"job": "Hub", "operation": 2, "vehicle": 1, "depart": "2027-03-29T06:30", "arrive": MONDAY + 30}]
    path = put(tmp_path, json.dumps({"operations": rows, "trips": trips}), "plan.json")
    shop = replace(WEEKEND, fleet=fjspt.Fleet(1))
    found = fjspt.read_schedule(path, shop)
    assert not fjspt.audit(shop, found, cross_check=False).violations
    fjspt.write_schedule(found, tmp_path / "full.json", shop)
    assert list(fjspt.read_schedule(tmp_path / "full.json", shop)) == PAUSED
    with pytest.raises(InputError, match=r"entry 1 of operations.*needs a start"):
        fjspt.read_schedule(path, PLAIN)
