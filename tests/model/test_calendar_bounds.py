"""The bounds and obstacles that need no solver, under shifts, breaks, pins, waits and due dates."""

import random
from dataclasses import replace

import pytest
from helpers.calendars import without_shifts
from helpers.enumeration import known_optimum
from helpers.shops import name_of, retimed_shop, tiny_shops
from helpers.suites import SUITES, expected

import fjspt
from fjspt import Instance, Job, Machine, Operation
from fjspt.clock import Clock
from fjspt.instances.flat import flat_shop
from fjspt.model.bounds import prices
from fjspt.model.bounds.chains import chains
from fjspt.model.bounds.obstacles import obstacles
from fjspt.model.bounds.quick import quick_bound

OBJECTIVES = ("energy", "makespan", "tardiness")
SHOPS = [
    *tiny_shops(16, first_seed=100, calendar=True, jobs=5, machines=2, operations=2),
    *tiny_shops(8, first_seed=200, calendar=True, changeover=True),
]
WEEK = {"time_unit": "hours", "start": "2027-03-22T06:00", "timezone": "Europe/Berlin"}


@pytest.fixture
def priced(monkeypatch):
    """Any prices give a bound, so a few steps will do."""
    monkeypatch.setattr(prices, "_STEPS", 25)
    monkeypatch.setattr(prices, "_LEAST_GAIN", 10)
    return lambda shop: prices.priced_tardiness(shop, Clock())


def alone(shop):
    t = flat_shop(shop)
    return t.weight @ (chains(shop).job_end - t.due).clip(0)


def week(*jobs, pauses=True, shifts=("Mon-Fri 06:00-14:00",), **rules):
    names = sorted({name for job in jobs for each in job.operations for name in each.times})
    return Instance([Machine(name, pauses=pauses) for name in names], jobs, shifts=shifts, **WEEK | rules)


@pytest.mark.parametrize("shop", SHOPS, ids=name_of)
def test_no_bound_passes_the_optimum_and_no_obstacle_stands_in_a_feasible_shop(priced, shop):
    if not known_optimum(shop, "makespan"):
        return
    best = {objective: known_optimum(shop, objective).value for objective in OBJECTIVES}
    rounded = retimed_shop(shop, lambda time: time / 7)
    for scale, same in ((1, shop), (7, rounded)):
        assert not obstacles(replace(same, deadline=best["makespan"] / scale))
        assert all(scale * quick_bound(same, objective) <= value + 1e-9 for objective, value in best.items())
    assert 7 * priced(rounded) <= best["tardiness"] + 1e-9


@pytest.mark.parametrize("seed", range(6))
def test_nor_does_one_in_a_queue_of_families_over_a_change_of_the_clocks(priced, seed):
    rng = random.Random(seed)
    steps = [Operation({"A": rng.randint(6, 30) / 6}, setup=rng.randint(0, 4) / 2) for _ in range(5)]
    jobs = [
        Job(
            f"J{j}", [step], rng.randint(0, 3), family=rng.choice("XY"), due=rng.randint(0, 9), weight=rng.randint(1, 4)
        )
        for j, step in enumerate(steps)
    ]
    start = ["2027-03-27T20:00", "2027-10-30T20:00"][seed % 2]
    shop = week(*jobs, pauses=seed < 3, shifts=["Mon-Sun 20:00-05:00"], start=start)
    best = {objective: known_optimum(without_shifts(shop, 7), objective).value for objective in OBJECTIVES[1:]}
    assert quick_bound(shop, "makespan") <= best["makespan"] + 1e-9
    for bound in (quick_bound(shop, "tardiness"), priced(shop)):
        assert alone(shop) < bound <= best["tardiness"] + 1e-9


def test_most_infeasible_shops_get_a_reason():
    named = [bool(obstacles(shop)) for shop in SHOPS if not known_optimum(shop, "makespan")]
    assert sum(named) > len(named) / 2


def test_the_bounds_count_the_bottlenecks_open_time():
    """Of three shifts of work that are due as the first ends, one ends a day late and one two days."""
    shop = week(*(Job(name, [Operation({"A": 8})], due=8) for name in "XYZ"))
    assert quick_bound(shop, "makespan") == 56
    assert alone(shop) == 0
    assert 64 <= quick_bound(shop, "tardiness") <= 72
    assert 64 <= prices.priced_tardiness(shop, Clock()) <= 72


def test_separate_bottlenecks_add_up():
    def queues(machines):
        return week(*(Job(f"{k}{n}", [Operation({k: 8})], due=8, weight=n) for k in machines for n in (1, 2, 3)))

    assert quick_bound(queues("AB"), "tardiness") >= 1.7 * quick_bound(queues("A"), "tardiness")


def test_prices_raise_the_bound_of_a_factory_week(monkeypatch):
    monkeypatch.setattr(prices, "_LEAST_GAIN", 10)
    row = next(row for row in expected(SUITES / "factory") if row["file"] == "factory24-calendar.json")
    shop, seen = fjspt.read(SUITES / "factory" / row["file"]), []
    clock = Clock(stop_when=lambda: bool(seen))
    bound = prices.priced_tardiness(shop, clock, seen.append)
    assert 4 * alone(shop) < 2 * quick_bound(shop, "tardiness") < bound == seen[-1] < float(row["yardstick"])
    assert prices.priced_tardiness(shop, Clock(0)) == 0


def pinned(name, start, *before, **times):
    return Job(name, [*before, Operation(times, start=start, name="Turn")])


@pytest.mark.parametrize(
    ("shop", "reason"),
    [
        (
            week(pinned("P", 8, A=1)),
            "Operation 1 (Turn) of P is pinned to Mon 22 Mar 14:00, but A is closed until Tue 23",
        ),
        (week(pinned("P", -1, A=1)), "but nothing starts before Mon 22 Mar 06:00."),
        (week(pinned("P", 3, Operation({"A": 2}, wait=1.5), B=1)), "its job cannot be at B before Mon 22 Mar 09:30."),
        (week(pinned("P", 6, A=3), pauses=False), "3 h on A, which cannot pause and closes at Mon 22 Mar 14:00."),
        (week(Job("P", [Operation({"A": 1}, setup=2, start=1)])), "A cannot be set up for it before Mon 22 Mar 08:00."),
        (
            week(pinned("P", 7, A=2), pinned("Q", 24.5, A=1)),
            "of Q is pinned to Tue 23 Mar 06:30 and needs A, where operation 1 (Turn) of P is pinned to "
            "Mon 22 Mar 13:00 and runs until Tue 23 Mar 07:00.",
        ),
        (week(pinned("P", 0, A=3, B=3), pinned("Q", 1, A=3, B=3), pinned("R", 2, A=1)), "and needs A or B, where"),
        (
            week(Job("P", [Operation({"A": 9})]), pauses=False, shifts=["Mon 06:00-14:00"], timezone=None),
            "fits in no shift: it takes 9 h on A, which cannot pause and is never open for more than 8 h at a time.",
        ),
        (
            week(Job("P", [Operation({"A": 9})], deadline=20)),
            "Even with the shop to itself, P cannot end before Tue 23 Mar 07:00, counting the time in which its "
            "machines are closed; its deadline is Tue 23 Mar 02:00.",
        ),
        (
            week(*(Job(name, [Operation({"A": 5})]) for name in "PQ"), deadline=25),
            "between Mon 22 Mar 06:00 and Tue 23 Mar 07:00, which leaves open time for only 9 h.",
        ),
        (
            week(*(pinned(name, 5, Operation({"A": 3}), **{name: 1}) for name in "PQ")),
            "To meet the pinned starts it must do it between Mon 22 Mar 06:00 and Mon 22 Mar 11:00",
        ),
    ],
)
def test_obstacles_speak_in_dates(shop, reason):
    [found] = obstacles(shop)
    assert reason in found


@pytest.mark.parametrize(
    ("shifts", "hours", "day"),
    [(["Sat 22:00-06:00"], 9, "2027-10-30"), (["Sat 22:00-02:00", "Sun 03:00-06:00"], 7, "2027-03-27")],
    ids=["lengthens a shift", "joins two shifts"],
)
def test_work_may_fit_only_where_a_change_of_the_clocks(shifts, hours, day):
    shop = week(Job("P", [Operation({"A": hours})]), pauses=False, shifts=shifts)
    assert not obstacles(shop)
    assert quick_bound(shop, "makespan") == shop.to_time(f"{day}T22:00") + hours
    assert obstacles(replace(shop, timezone=None))
