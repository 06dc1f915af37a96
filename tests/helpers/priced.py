"""A day with prices, whose figures are worked out by hand, and the tiny suite's schedules under the rules of power."""

import json

import fjspt
from fjspt import Instance, Job, Machine, Operation, Restart, Schedule, Tariff
from fjspt.formats.schedule_json import from_text
from fjspt.solver.solving import recorded_rules
from fjspt.validate.rule_audit import check_rules
from helpers.results import result_of
from helpers.suites import SUITES, expected

# The oven is off until 09:00 and from 12:00 to 14:00. The restarts cost 4.5 and 3, the work 1.2 - 4 + 4, and the base
# load 3.6. Of the 114 kWh the restarts use 30 and the base load 20.
DAY = Instance(
    [Machine("Saw", 4, 1), Machine("Oven", 20, 10, restart=Restart(60, 15))],
    [Job("A", [Operation({"Saw": 60}), Operation({"Oven": 120})]), Job("B", [Operation({"Oven": 60})])],
    name="day",
    time_unit="minutes",
    start="2027-01-04T06:00",
    deadline=600,
    base_power=2,
    tariff=Tariff([(0, 0.3), (240, -0.1), (360, 0.2)]),
)
PLAN = Schedule((("A", 1, "Saw", 0, 60), ("A", 2, "Oven", 240, 360), ("B", 1, "Oven", 540, 600)))


def priced_result(shop=DAY, schedule=PLAN, **changes):
    fields = {"objective": "cost", "lower_bound": 10, "cost": check_rules(shop, schedule).cost}
    return result_of(shop, schedule, **fields | {"timebase": shop.timebase, "rules": recorded_rules(shop)} | changes)


def tiny_power():
    """Each shop, its best schedule, and its row of expected.csv."""
    folder = SUITES / "tiny"
    lines = {json.loads(line)["instance"]: line for line in (folder / "schedules.jsonl").read_text().splitlines()}
    for row in expected(folder):
        if row["file"].startswith("power"):
            shop = fjspt.read(folder / row["file"])
            yield shop, from_text(lines[shop.name])[0], row
