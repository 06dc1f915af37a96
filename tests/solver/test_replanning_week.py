"""A week under every rule, with random news, planned again at the start of each shift through written files."""

import random
from dataclasses import replace

import pytest
from helpers.files import noticed
from helpers.news import NEWS, Day, without_job

import fjspt
from fjspt import Depot, Fleet, Instance, Job, Machine, Operation, Restart, Tariff, Transport

SHIFT_STARTS = [24 * day + hour for day in range(5) for hour in (0, 8)][1:]
SEARCH = {"method": "qqd-plus", "evaluations": 4000}


def plant(rng, **rules):
    """Its times are hours from Monday 06:00, and its work lasts about a week."""
    machines = [
        Machine("Saw", 4, 1, setups={"steel": {"brass": 2}, "brass": {"steel": 1}}, family="steel"),
        Machine("Lathe", 6, 2, setup_power=3, breaks=[(28, 31)]),
        Machine("Mill", 8, 2, pauses=False),
        Machine("Furnace", 20, 9, restart=Restart(3, 12)),
    ]

    def job(number):
        steps = [
            Operation({"Saw": rng.randint(2, 5)}),
            Operation({"Lathe": rng.randint(4, 8), "Mill": rng.randint(3, 7)}, setup=1, wait=rng.choice([0, 3])),
            Operation({"Furnace": rng.randint(2, 4)}, powers={"Furnace": rng.choice([18, 25])}),
        ]
        family = ("steel", "brass")[number % 2]
        return Job(f"Order {number}", steps, release=6 * number, family=family, due=6 * number + rng.randint(20, 45))

    service = Job("Service", [Operation({"Mill": 2}, start=74)], family="brass")
    return Instance(
        machines,
        [*map(job, range(14)), service],
        Transport([[1] * 4] * 4, 2),
        Depot([1, 1, 1, 2]),
        deadline=24 * 14,
        time_unit="hours",
        start="2027-01-04T06:00",
        shifts=["Mon-Sat 06:00-22:00"],
        base_power=3,
        tariff=Tariff([(0, 0.3), (5, 0.1), (10, 0.4), (16, -0.05)], period=24),
        **rules,
    )


def reread(shop, result, path):
    noticed(fjspt.write_schedule, result, path, shop)
    return noticed(fjspt.read_schedule, path, shop)[0]


def without_finished_jobs(day):
    for job in day.shop.jobs[:-3]:
        if max(row.end for row in day.plan if row.job == job.name) < day.now - 8:
            day = without_job(day, job)
    return day


def rank(result):
    return round(result.value, 6), round(result.cost, 6)


@pytest.mark.parametrize(
    ("objective", "suffix", "rules"),
    [
        ("tardiness", "json", {"idle_policy": "until_makespan"}),
        ("cost", "xlsx", {"fleet": Fleet(2, 1), "idle_policy": "first_to_last"}),
    ],
    ids=["tardiness", "cost"],
)
def test_a_week(tmp_path, objective, suffix, rules):
    rng, options = random.Random(objective), {"objective": objective, **SEARCH}
    shop = plant(rng, **rules)
    result, gone, moves = fjspt.solve(shop, threads=1, **options), (), 0
    for now in SHIFT_STARTS:
        day = Day(shop, reread(shop, result, tmp_path / f"{now}.{suffix}"), now, gone=gone)
        if now in SHIFT_STARTS[::3]:
            quiet = day.replan(**options)
            assert rank(quiet) < rank(result) or (rank(quiet), quiet.changes.moved) == (rank(result), ())
        day = without_finished_jobs(day._replace(freeze=rng.choice([None, now + 6])))
        for event in rng.sample(NEWS, 3):
            day = event(day, rng)
        result = day.replan(**options)
        if not result.schedule:  # the news has made the pin impossible
            jobs = [
                replace(job, operations=[replace(each, start=None) for each in job.operations]) for job in day.shop.jobs
            ]
            day = day._replace(shop=replace(day.shop, jobs=jobs))
            result = day.replan(**options)
        shop, gone, moves = day.shop, day.gone, moves + len(result.changes.moved)
    assert moves and gone
    assert fjspt.audit(shop, reread(shop, result, tmp_path / f"last.{suffix}"), cross_check=False).violations == ()
