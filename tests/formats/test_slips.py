"""What a planner types in a hurry, or leaves in a file, is read as it is meant or else named."""

import json

import pytest
from helpers.files import advice, noticed, put, read, routes

import fjspt
from fjspt.instances.open_time import open_times

OPTIONS = {"start": "2027-03-01 00:00", "processing_power": 4, "idle_power": 1}
ROUTINGS = "Part,Step,Machine,Time per piece (min)\nHub,10,Saw,2\nHub,20,Mill 1,4\n"
ORDERS = "Order,Part,Quantity\nA-1,Hub,50\nA-2,Hub,10\n"
STEPS = "Job,Operation,Machine,Time (min)\nHub,1,Saw,60\nHub,2,Mill 1,30\n"
WEEK = 7 * 1440


def book(folder, **sheets):
    grids = {
        title: [[c or None for c in line.split(",")] for line in text.splitlines()] for title, text in sheets.items()
    }
    return put(folder, grids)


@pytest.mark.parametrize(
    ("title", "rows", "deadline"),
    [
        ("Forecast", "Part,Due\nHub,2027-03-05", None),
        ("Forecast", "Part,Quantity,Due\nHub,900,2027-03-05", None),
        ("Next year", "Part,Quantity,Due\nHub,900,2027-03-05", None),
        ("Parts", "Part,Due\nHub,2027-03-05", 5 * 1440),
    ],
)
def test_dates_by_part_reach_the_orders_only_with_a_doubt(tmp_path, title, rows, deadline):
    path = book(tmp_path, **{title: rows}, Routings=ROUTINGS, Orders=ORDERS)
    shop, notices = noticed(fjspt.read, path, **OPTIONS)
    assert [(job.quantity, job.deadline) for job in shop.jobs] == [(50, deadline), (10, deadline)]
    assert len(shop.doubts) == 1 and title in shop.doubts[0]
    assert read(path, **OPTIONS, **advice(notices)[0], strict=True) == shop
    assert read(path, **OPTIONS, layout=fjspt.read_layout(path, **OPTIONS), strict=True) == shop


def test_a_forecast_says_what_to_make_only_where_nothing_else_does(tmp_path):
    sheets = {"Forecast": "Part,Quantity\nHub,900", "Routings": ROUTINGS}
    assert read(book(tmp_path, **sheets), **OPTIONS).jobs[0].quantity == 900
    assert read(book(tmp_path, **sheets, Orders="Part,Quantity\nHub,7"), **OPTIONS).jobs[0].quantity == 7


def test_fences_are_no_rows(tmp_path):
    machines = "Machine,Idle power\nSaw,1\nMill 1,2\n"
    fenced = put(tmp_path, f"```csv\n{STEPS}```\n"), put(tmp_path, f"~~~\r\n{machines}~~~", "m.csv")
    shop = read(fenced[0], machines=fenced[1], processing_power=4, strict=True)
    assert [(each.name, each.idle_power) for each in shop.machines] == [("Saw", 1), ("Mill 1", 2)]
    fjspt.write(shop, tmp_path / "shop.json")
    document = json.loads((tmp_path / "shop.json").read_text())
    assert read(put(tmp_path, f"```json\n{json.dumps(document)}\n```\n", "copied.txt")) == shop
    assert list(routes(read(put(tmp_path, STEPS.replace("Hub", '"a\n```\nb"'))))) == ["a\n```\nb"]


def test_a_note_among_the_machines_is_named(tmp_path):
    machines = put(tmp_path, "Machine,Idle power\nSaw,1\nMill 1,2\nSpare,3\nAs of March\n", "m.csv")
    (doubt,) = read(put(tmp_path, STEPS), machines=machines, **OPTIONS).doubts
    assert "'As of March' was taken for a machine" in doubt


@pytest.mark.parametrize("name", ["-", "None", "null", "tbd"])
def test_a_word_for_no_machine_never_passes_in_silence(tmp_path, name):
    own = "job,operation,machine,time,processing power,idle power\nHub,1,Saw,6,1,1\nHub,2,{},3,1,1\nHub,3,Saw,1,1,1\n"
    for text in (f"{STEPS}Hub,3,{name},5\nHub,4,Saw,1\n", f'{STEPS}Hub,3,"Saw, {name}",5\n', own.format(name)):
        assert read(put(tmp_path, text), **OPTIONS).doubts
    shop = fjspt.Instance([fjspt.Machine(name)], [fjspt.Job("Hub", [fjspt.Operation({name: 2})])])
    for suffix in ("csv", "xlsx"):
        fjspt.write(shop, tmp_path / f"own.{suffix}")
        assert routes(read(tmp_path / f"own.{suffix}", strict=True)) == routes(shop)


def test_a_step_that_is_not_outside_needs_its_machine(tmp_path):
    with pytest.raises(fjspt.InputError, match="line 3, column 3: the machine is missing"):
        read(put(tmp_path, "Job,Operation,Machine,Time,Outside\nA,1,Saw,3,no\nA,2,-,4,no\nA,3,Saw,5,no\n"))
    with pytest.raises(fjspt.InputError, match="line 2, column 3: the machine is missing"):
        read(put(tmp_path, "Job,Operation,Machine,Time\nA,1,,3\nA,1,,4\n"))


@pytest.mark.parametrize(
    ("steps", "options"),
    [
        (STEPS.replace("60", str(70 * 2400)), {}),
        ("Job,Operation,Machine,Time (min),Release\nHub,1,Saw,60,2028-06-26\n", {}),
        (STEPS, {"deadline": "2028-08-01"}),
    ],
)
def test_single_dates_hold_for_as_long_as_a_plan_can_last(tmp_path, steps, options):
    path = book(
        tmp_path,
        Operations=steps,
        Shifts="Days,From,To\nMon-Fri,06:00,14:00",
        Overtime="Date,From,To\n2027-03-06,06:00,12:00",
        Breaks="Days,Valid from,From,To\nMon-Fri,2027-03-08,13:00,14:00",
    )
    saw = open_times(read(path, **OPTIONS, **options))["Saw"]
    assert [saw.between(week * WEEK, (week + 1) * WEEK) / 60 for week in range(72)] == [46] + [35] * 71


def with_breakdown(folder, row):
    breaks = put(folder, f"Machine,From,To,Reason\nall,05.03.2027,05.03.2027,Holiday\n{row}\n", "breaks.csv")
    return read(put(folder, STEPS), breaks=breaks, **OPTIONS)


@pytest.mark.parametrize(
    "span",
    [
        "02.03.2027 10:00,02.03.2027 16:00",
        "2027-03-02 10:00,16:00",
        "2.3. 10:00,2.3. 16:00",
        "Tue 2 Mar 10:00,Tue 2 Mar 16:00",
    ],
)
def test_a_breakdown_is_one_more_row(tmp_path, span):
    shop = with_breakdown(tmp_path, f"mill 1,{span},Breakdown")
    assert [each.breaks for each in shop.machines] == [(), ((34 * 60, 40 * 60),)] and not shop.doubts


def test_a_breakdown_is_neither_lost_nor_repeated_in_silence(tmp_path):
    for span in ("10:00,16:00", "Tue 10:00,Tue 16:00"):
        assert "recur in every week: line 3" in with_breakdown(tmp_path, f"Mill 1,{span},").doubts[0]
    for row, cause in (
        ("Mill1,02.03.2027 10:00,16:00,", "did you mean 'Mill 1'"),
        ("Mill 1,02.03.2027 10:00,,", "has no end"),
        ("Mill 1,Sat 2 Mar 10:00,16:00,", "no date that can be read"),
    ):
        with pytest.raises(fjspt.InputError, match=cause):
            with_breakdown(tmp_path, row)


def test_changeovers_from_a_finished_family_are_kept_for_planning_again(tmp_path):
    path = book(tmp_path, Routings=ROUTINGS, Orders=ORDERS, Changeovers="From,To,Set-up time (min)\nPin,Hub,25")
    shop = read(path, **OPTIONS, now=60, strict=True)
    assert all(machine.setups == {"Pin": {"Hub": 25}} for machine in shop.machines)
    for name in ("shop.xlsx", "shop.json"):
        noticed(fjspt.write, shop, tmp_path / name)
        assert read(tmp_path / name, now=60, strict=True).machines == shop.machines
    with pytest.raises(fjspt.InputError, match="machine 'Saw': setups names the family 'Pin'"):
        read(tmp_path / "shop.json")
