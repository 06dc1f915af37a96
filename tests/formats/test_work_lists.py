"""The work lists of shops with dates, labels and due dates."""

import json
import random
from dataclasses import replace
from datetime import datetime, timedelta

import openpyxl
import pytest
from helpers.files import noticed, rows
from helpers.suites import SUITES

import fjspt
from fjspt import Fleet, Instance, Job, Machine, Operation, Schedule, Transport
from fjspt.formats.schedule_json import from_text

SHOP = Instance(
    [Machine("Saw", 6, 0), Machine("Mill", 12, 0)],
    [
        Job("A-1", [Operation({"Mill": 30})], due=9000),
        Job(
            "A-2",
            [Operation({"Saw": 90}, setup=20, name="10 Cut", wait=15), Operation({"Mill": 60}, name="=20")],
            due=60,
            weight=2,
            part="Hub",
            quantity=40,
        ),
    ],
    Transport([[0, 5], [5, 0]], 3),
    fleet=Fleet(1),
    time_unit="minutes",
    start="2027-01-04T20:40",
    timezone="Europe/Berlin",
    shifts=["Mon-Fri 06:00-22:00"],
)
PLAN = Schedule(
    [("A-1", 1, "Mill", 0, 30), ("A-2", 1, "Saw", 20, 590), ("A-2", 2, "Mill", 610, 670)],
    trips=[("A-2", 2, 1, 605, 610)],
)


def written(folder, shop=SHOP, plan=PLAN, suffix=".xlsx"):
    fjspt.write_schedule(plan, path := folder / f"plan{suffix}", shop)
    return path


def records(sheet):
    header, *body = sheet.values
    shown = [k for k, cell in enumerate(sheet[1]) if not sheet.column_dimensions[cell.column_letter].hidden]
    return [{header[k]: row[k] for k in shown if row[k] is not None} for row in body]


def edited(path, title, heading, line, change):
    book = openpyxl.load_workbook(path)
    cell = book[title].cell(line, [cell.value for cell in book[title][1]].index(heading) + 1)
    cell.value = change(cell.value)
    book.save(path)
    return path


def test_what_a_machine_is_told(tmp_path):
    sheet = openpyxl.load_workbook(written(tmp_path))["Work list"]
    assert records(sheet)[0] == {
        "Machine": "Saw",
        "Order": "A-2",
        "Part": "Hub",
        "Quantity": 40,
        "Operation": 1,
        "Step name": "10 Cut",
        "Set-up starts": datetime(2027, 1, 4, 20, 40),
        "Start": datetime(2027, 1, 4, 21),
        "End": datetime(2027, 1, 5, 6, 30),
        "Run time (h)": 1.5,
        "Pauses": "Mon 22:00 to Tue 06:00",
        "Wait after (h)": 0.25,
        "Due": datetime(2027, 1, 4, 21, 40),
        "Late by (h)": 10.17,
        "Goes to": "Mill",
    }
    assert (sheet["H2"].number_format, sheet["F4"].data_type) == ("ddd d mmm hh:mm", "s")
    assert (sheet.page_setup.orientation, sheet.print_title_rows) == ("landscape", "$1:$1")
    assert [each.id for each in sheet.row_breaks.brk] == [2]
    first = rows(written(tmp_path, suffix=".csv"))[0]
    assert (first["Day"], first["Start"], first["Part"]) == ("Mon", "2027-01-04 21:00:00", "Hub")


def test_late_orders_come_first_and_figures_are_in_hours_and_kwh(tmp_path):
    found = fjspt.audit(SHOP, PLAN, cross_check=False)
    figures = {key: getattr(found, key) for key in ("energy", "makespan", "tardiness")}
    result = fjspt.Result(
        instance="shop",
        status="feasible",
        objective="tardiness",
        lower_bound=600,
        method="auto",
        schedule=PLAN,
        rules={"due_dates": True},
        **figures,
    )
    book = openpyxl.load_workbook(written(tmp_path, plan=result))
    late, early = records(book.worksheets[0])
    assert (late["Order"], late["Late by (h)"], early["Order"]) == ("A-2", 10.17, "A-1")
    assert "8 h of closed time" in late["Held up by"] and "Held up by" not in early
    summary = dict(book["Summary"].values)
    assert summary["Energy, total (kWh)"] == 1.5 * 6 + 1.5 * 12 + 3 * 5 / 60
    assert (summary["Tardiness (h)"], summary["Lower bound (h)"], summary["Late orders"]) == (20.33, 10, 1)
    assert summary["Gap (%)"] == 50.9
    assert records(book["Vehicle lists"])[0]["Leaves"] == datetime(2027, 1, 5, 6, 45)


@pytest.mark.parametrize("suffix", [".xlsx", ".csv"])
@pytest.mark.parametrize(
    ("start", "zone", "unit"),
    [
        ("2027-03-28T00:00", "Europe/Berlin", "minutes"),
        ("2027-10-31T00:00", "Europe/Berlin", "minutes"),
        ("2027-11-06T23:00", "America/New_York", "seconds"),
        ("2027-10-31T02:00+01:00", "Europe/Berlin", "hours"),
        ("2027-01-04T06:00-03:00", None, "days"),
        (None, None, "minutes"),
    ],
)
def test_any_times_come_back_equal(tmp_path, start, zone, unit, suffix):
    draw, hour = random.Random(1), {"seconds": 3600, "minutes": 60, "hours": 1, "days": 1 / 24}[unit]
    times = [hour * k / 2 for k in range(12)] + [draw.uniform(0, 6 * hour) for _ in range(24)]
    jobs = [Job(f"J{k}", [Operation({"Saw": hour / 3}), Operation({"Mill": hour / 7})]) for k in range(len(times))]
    shop = replace(SHOP, jobs=jobs, shifts=(), time_unit=unit, start=start, timezone=zone)
    steps = ((1, "Saw", 0), (2, "Mill", hour))
    plan = Schedule(
        [(f"J{k}", n, name, t + lag, t + lag + hour / 3) for k, t in enumerate(times) for n, name, lag in steps],
        trips=[(f"J{k}", 2, 1, t, t + 5) for k, t in sorted(enumerate(times), key=lambda pair: pair[1])],
    )
    assert noticed(fjspt.read_schedule, written(tmp_path, shop, plan, suffix), shop) == (plan, "")


def test_an_order_that_misses_a_deadline_comes_first(tmp_path):
    shop = replace(SHOP, jobs=[replace(job, due=None) for job in SHOP.jobs], deadline=70)
    late = records(openpyxl.load_workbook(written(tmp_path, shop))["Orders"])[0]
    assert (late["Order"], late["Deadline"], late["Late by (h)"]) == ("A-2", datetime(2027, 1, 4, 21, 50), 10)
    assert "closed time" in late["Held up by"]


def test_a_wide_list_wraps_its_texts_and_prints_what_a_machine_needs(tmp_path):
    jobs = [replace(job, part="Hub for the rear axle, left", deadline=9000) for job in SHOP.jobs]
    sheet = openpyxl.load_workbook(written(tmp_path, replace(SHOP, jobs=jobs)))["Work list"]
    last = openpyxl.utils.range_boundaries(sheet.print_area.partition("!")[2])[2]
    widths = {cell.value: sheet.column_dimensions[cell.column_letter].width for cell in sheet[1][:last]}
    assert sum(widths.values()) <= 175 and widths["Part"] == widths["Pauses"] == 14
    assert "Goes to" in widths and "Deadline" not in widths


def test_the_repeated_hour_is_told_apart(tmp_path):
    shop = replace(SHOP, shifts=(), start="2027-10-31T02:10")
    plan = Schedule([("A-1", 1, "Mill", 0, 30), ("A-2", 2, "Mill", 60, 120)])
    first, second = records(openpyxl.load_workbook(written(tmp_path, shop, plan))["Work list"])
    assert (first["Start"], second["Start"]) == ("Sun 31 Oct 2027 02:10 (UTC+0200)", "Sun 31 Oct 2027 02:10 (UTC+0100)")
    assert second["End"] == datetime(2027, 10, 31, 3, 10)


@pytest.mark.parametrize(("seconds", "start"), [(0, 0.3456), (-21, 0), (1, 22 / 60), (3600, 60.35)])
def test_an_edited_date_wins_over_the_exact_time(tmp_path, seconds, start):
    path = written(tmp_path, plan=Schedule([("A-1", 1, "Mill", 0.3456, 30.3456)]))
    edited(path, "Work list", "Start", 2, lambda when: when + timedelta(seconds=seconds))
    assert list(fjspt.read_schedule(path, SHOP)) == [("A-1", 1, "Mill", start, 30.3456)]


def test_an_edited_trip_is_read(tmp_path):
    path = edited(written(tmp_path), "Trips", "Leaves", 2, lambda when: when - timedelta(minutes=10))
    assert fjspt.read_schedule(path, SHOP).trips == (("A-2", 2, 1, 595, 610),)


def test_a_list_made_under_other_rules_says_so(tmp_path):
    hard = replace(SHOP, jobs=[replace(job, due=None, deadline=job.due) for job in SHOP.jobs])
    path = written(tmp_path, replace(hard, soft_deadlines=True))
    notices = noticed(fjspt.read_schedule, path, replace(hard, timezone=None))[1]
    assert "--soft-deadlines" in notices and "--timezone Europe/Berlin" in notices
    earlier, notices = noticed(fjspt.read_schedule, path, replace(SHOP, start="2027-01-04T20:00"))
    assert earlier.operations[0].start == 40 and "--start 2027-01-04T20:40" in notices
    undated = replace(SHOP, shifts=(), start=None, timezone=None, time_unit=None)
    assert noticed(fjspt.read_schedule, path, undated)[0] == PLAN


def test_the_proven_schedules_come_back(tmp_path):
    lines = (SUITES / "tiny" / "schedules.jsonl").read_text().splitlines()
    for k, line in enumerate(line for line in lines if '"calendar' in line):
        shop, plan = fjspt.read(SUITES / "tiny" / f"{json.loads(line)['instance']}.json"), from_text(line)[0]
        shop = replace(shop, time_unit="hours", start="2027-10-30T22:00", timezone="Europe/Berlin") if k % 2 else shop
        back = fjspt.read_schedule(written(tmp_path, shop, plan, ".csv" if k % 3 else ".xlsx"), shop)
        assert (back.operations, sorted(back.trips), back.doubts) == (plan.operations, sorted(plan.trips), ())
        assert not fjspt.audit(shop, back, cross_check=False).violations
