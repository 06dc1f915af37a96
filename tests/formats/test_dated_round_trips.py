"""A shop with any rule goes through JSON and workbooks, and comes back equal."""

import json
import random
import re
from dataclasses import replace
from datetime import datetime

import openpyxl
import pytest
from helpers.files import noticed, read
from helpers.shops import random_shop

import fjspt
from fjspt import Instance, Job, Machine, Operation, Restart, Tariff

LABELS = [None, "20 Turn", "10", "=A1", "n/a", " lead", "a\nb", "J1", "Total", "2027-01-04", "Outside", "车"]
SHIFTS = [
    "Mon-Fri 06:00-22:00",
    "Sat 22:00-06:00",
    "Mon-Sun 00:00-24:00",
    "sunday, tue  1:30–23:59",
    "Fri-Mon 02:30-02:30",
]
STARTS = [  # of which the first hours hold a change of the clocks
    ("2027-10-30T23:00", "Europe/Berlin"),
    ("2027-10-31T02:30+01:00", "Europe/Berlin"),
    ("2027-03-27T22:00", "Europe/Berlin"),
    ("2027-09-04T21:00", "America/Santiago"),  # at midnight
    ("2027-01-04T00:00", None),
    ("2027-01-04T06:00:30+05:30", None),
]


def dated_shop(seed):
    rng = random.Random(seed)
    shop = random_shop(seed, changeover=seed % 3 == 0, calendar=True)
    start, zone = STARTS[seed % len(STARTS)]
    unit = "hours" if seed % 5 else rng.choice(["seconds", "minutes", "days"])

    def shifts():
        return rng.sample(SHIFTS, rng.choice([0, 0, 1, 2]))

    def labelled(job):
        steps = [replace(each, name=rng.choice(LABELS)) for each in job.operations]
        due = rng.choice([job.due, job.due, job.due, -3.0, 1 / 7 if seed % 4 == 0 else 1.0])
        return replace(job, operations=steps, due=due, part=rng.choice(LABELS), quantity=rng.choice([None, 0, 1, 2.5]))

    machines = [replace(each, shifts=shifts()) for each in shop.machines]
    jobs = list(map(labelled, shop.jobs))
    return replace(shop, time_unit=unit, start=start, timezone=zone, shifts=shifts(), machines=machines, jobs=jobs)


def with_power_rules(shop, seed):
    rng = random.Random(seed)
    moments = [rng.choice([0, 0, -2, -1 / 7]), *sorted(rng.sample([1, 2, 3, 3.5, 4, 24, 25, 26], seed % 7))]
    prices = [(moment, rng.choice([0, -0.015, 1 / 3, 24, 46_000])) for moment in moments]
    tariff = Tariff(prices, rng.choice([None, None, 48, 100.5]), rng.choice([None, 0, 0.3]))
    machines = [replace(each, restart=rng.choice([None, Restart(1 / 3, 0), Restart(2, 7.5)])) for each in shop.machines]
    return replace(shop, machines=machines, base_power=seed % 3, tariff=tariff, deadline=shop.deadline or 500)


@pytest.mark.parametrize("suffix", [".json", ".xlsx"])
def test_every_rule_comes_back(tmp_path, suffix):
    shops = [*(random_shop(seed, changeover=seed % 2, calendar=True) for seed in range(8)), *map(dated_shop, range(18))]
    for shop in [*shops[::2], *(with_power_rules(shop, seed) for seed, shop in enumerate(shops))]:
        fjspt.write(shop, tmp_path / f"shop{suffix}")
        back = read(tmp_path / f"shop{suffix}")
        assert back == shop, shop.name
        assert not [doubt for doubt in back.doubts if not re.search("default powers|[Tt]ravel time", doubt)]


def test_moments_are_date_cells_where_that_is_exact(tmp_path):
    step = Operation({"all": 1})
    jobs = [Job("A", [step], release=4.5, deadline=26, due=1 / 7), Job("B", [step], release=2, due=1)]
    machines = [Machine("all", shifts=["Sat 22:00-06:00"], breaks=[(1, 26)])]
    shop = Instance(machines, jobs, time_unit="hours", start="2027-10-30T23:00", timezone="Europe/Berlin")
    fjspt.write(shop, tmp_path / "shop.xlsx")
    book = openpyxl.load_workbook(tmp_path / "shop.xlsx")
    assert [row[:4] for row in book["Jobs"].values][1:] == [
        ("A", "2027-10-31T02:30+01:00", datetime(2027, 10, 31), 1 / 7),  # the deadline is the end of that day
        ("B", datetime(2027, 10, 31, 1), None, 1),
    ]
    assert read(tmp_path / "shop.xlsx") == shop


def test_json_takes_dates_and_writes_numbers(tmp_path):
    job = {"name": "A", "release": "2027-03-27", "due": "2027-03-28", "operations": [{"times": {"M": 1}}]}
    clock = {"time_unit": "hours", "start": "2027-03-27T06:00", "timezone": "Europe/Berlin"}
    breaks = [["2027-03-28T02:30", "2027-03-28T03:00Z"]]
    (tmp_path / "a.json").write_text(
        json.dumps({**clock, "breaks": breaks, "machines": [{"name": "M"}], "jobs": [job]})
    )
    fjspt.write(read(tmp_path / "a.json"), tmp_path / "b.json")
    written = json.loads((tmp_path / "b.json").read_text())
    assert (written["version"], written["breaks"], written["jobs"][0]["due"]) == (2, [[20, 22]], 18 + 23)
    assert {key: written[key] for key in clock} == clock and "release" not in written["jobs"][0]


@pytest.mark.parametrize("suffix", [".csv", ".fjs"])
def test_simple_formats_name_what_they_lose(tmp_path, suffix):
    steps = [Operation({"M1": 3}, start=1, wait=2, name="Turn"), Operation({"M1": 4})]
    jobs = [Job("J1", steps, due=5, part="Hub")]
    shop = Instance([Machine("M1", pauses=False)], jobs, time_unit="hours", start="2027-01-04", breaks=[(8, 9)])
    machines = [replace(shop.machines[0], restart=Restart(1, 2))]
    shop = replace(shop, machines=machines, base_power=1, tariff=Tariff([(0, 1)]), deadline=99)
    notices = noticed(fjspt.write, shop, tmp_path / f"shop{suffix}")[1]
    assert "the restarts, the base power" in notices and "the prices" in notices
    for part in ("unit of time", "start date", "breaks", "pause", "due dates", "parts", "pinned", "waits", "names of"):
        assert part in notices
