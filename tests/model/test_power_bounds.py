"""The bounds and obstacles that need no solver, under restarts, a base load and prices."""

import random
from dataclasses import replace

import pytest
from helpers.enumeration import known_optimum
from helpers.shops import name_of, retimed_shop, tiny_shops
from helpers.suites import SUITES, expected

import fjspt
from fjspt import Instance, Job, Machine, Operation, Restart, Tariff
from fjspt.clock import Clock
from fjspt.instances.objectives import bill_of
from fjspt.model.bounds import pouring, prices, rents
from fjspt.model.bounds.obstacles import obstacles
from fjspt.model.bounds.quick import quick_bound

SHOPS = [*tiny_shops(20, power=True), *tiny_shops(8, first_seed=300, power=True, jobs=5, machines=2, operations=1)]
TINY = [row for row in expected(SUITES / "tiny") if row["file"].startswith("power")]
FACTORY = [row for row in expected(SUITES / "factory") if row["file"].endswith(("-restart.json", "-tariff.json"))]


@pytest.fixture
def rented(monkeypatch):
    """Any rents give a bound, so a few steps will do."""
    monkeypatch.setattr(rents, "_STEPS", 8)
    monkeypatch.setattr(rents, "_MOST_ROUNDS", 1)
    monkeypatch.setattr(rents, "_NARROW", 0.3)
    return lambda shop: rents.rented_bill(shop, Clock())


def one_machine(*lengths, prices, deadline, idle_power=0, **rules):
    jobs = [Job(f"J{n}", [Operation({"M": length})]) for n, length in enumerate(lengths)]
    return Instance([Machine("M", 2, idle_power)], jobs, deadline=deadline, tariff=Tariff(prices), **rules)


@pytest.mark.parametrize("shop", SHOPS, ids=name_of)
def test_no_bound_passes_the_optimum_and_no_obstacle_stands_in_a_feasible_shop(monkeypatch, rented, shop):
    if not (shortest := known_optimum(shop, "makespan")):
        return
    monkeypatch.setattr(prices, "_STEPS", 5)
    has_dues, rounded = any(job.due is not None for job in shop.jobs), retimed_shop(shop, lambda time: time / 7)
    for objective in {"energy", "makespan", bill_of(shop), "tardiness" if has_dues else "makespan"}:
        best = known_optimum(shop, objective).value + 1e-9
        assert quick_bound(shop, objective) <= best and 7 * quick_bound(rounded, objective) <= best
        if objective == "tardiness":
            assert prices.priced_tardiness(shop, Clock()) <= best
    assert not obstacles(replace(shop, deadline=shortest.value))
    if shop.tariff or shop.base_power:
        assert 7 * rented(rounded) <= known_optimum(shop, bill_of(shop)).value


@pytest.mark.parametrize("row", TINY, ids=lambda row: row["file"])
def test_no_bound_passes_a_listed_optimum(rented, row):
    shop = fjspt.read(SUITES / "tiny" / row["file"])
    assert quick_bound(shop, row["objective"]) <= float(row["value"])
    assert not (shop.tariff or shop.base_power) or rented(shop) <= float(row["value"])


def test_the_enumeration_finds_the_listed_optima():
    for row in TINY:
        if (shop := fjspt.read(SUITES / "tiny" / row["file"])).num_operations <= 5:
            assert known_optimum(shop, row["objective"]).value == pytest.approx(float(row["value"]))


@pytest.mark.parametrize("row", FACTORY, ids=lambda row: row["file"])
def test_the_bounds_come_near_the_factorys_yardsticks(row):
    shop, yardstick = fjspt.read(SUITES / "factory" / row["file"]), float(row["yardstick"])
    share, bound = 0.75 if shop.tariff else 0.9, quick_bound(shop, row["objective"])
    if bound < share * yardstick:
        bound = rents.rented_bill(shop, Clock())
    assert share * yardstick <= bound < yardstick


@pytest.mark.parametrize("seed", range(4))
def test_work_in_pieces_of_one_unit_is_poured_exactly_with_the_most_power_at_the_lowest_price(seed):
    rng = random.Random(seed)
    rates, powers = [rng.randint(-9, 30) for _ in range(12)], [rng.randint(1, 9) for _ in range(7)]
    jobs = [Job(f"J{n}", [Operation({"M": 1}, {"M": power})]) for n, power in enumerate(powers)]
    shop = replace(one_machine(1, prices=list(enumerate(rates)), deadline=12), jobs=jobs)
    least = sum(power * rate for power, rate in zip(sorted(powers, reverse=True), sorted(rates), strict=False))
    assert quick_bound(shop, "cost") == pytest.approx(least, abs=0.5)


def test_many_prices_are_rounded_down(monkeypatch):
    shop = one_machine(30, prices=[(n, n - 10) for n in range(100)], deadline=100)
    monkeypatch.setattr(pouring, "_MOST_RATES", 20)
    assert 2 * sum(range(-16, 14)) <= quick_bound(shop, "cost") < 2 * sum(range(-10, 20))


def test_the_base_load_is_weighed_against_late_cheap_hours():
    for base_power, least in ((0.1, 4 + 9.2), (2, 36 + 36)):
        shop = one_machine(2, prices=[(0, 9), (10, 1)], deadline=20, base_power=base_power)
        assert known_optimum(shop, "cost").value == pytest.approx(least)
        assert 0.98 * least <= quick_bound(shop, "cost") <= least


def test_idling_at_a_negative_price_counts():
    shop = one_machine(1, prices=[(0, -1), (5, 3)], deadline=9, idle_power=1)
    assert quick_bound(shop, "cost") == pytest.approx(known_optimum(shop, "cost").value) == -6


def test_a_machine_that_must_wait_pays_for_idling_or_a_restart():
    for restart, least in ((Restart(2, 1), 2), (Restart(2, 9), 10)):
        shop = Instance([Machine("M", 0, 1, restart=restart)], [Job("J", [Operation({"M": 1})], release=10)])
        assert quick_bound(shop, "energy") == known_optimum(shop).value == least


def test_rents_see_that_jobs_cannot_reach_the_cheap_hours():
    shop = one_machine(4, 4, 4, prices=[(0, 1), (12, 5), (16, 9)], deadline=30)
    shop = replace(shop, jobs=[replace(job, release=8) for job in shop.jobs])
    seen = []
    assert quick_bound(shop, "cost") <= 24 and known_optimum(shop, "cost").value == 120
    assert 100 < rents.rented_bill(shop, Clock(), seen.append) == seen[-1] <= 120


def test_rents_stop_with_the_clock():
    (clock := Clock()).stop()
    assert rents.rented_bill(fjspt.read(SUITES / "factory/factory24-tariff.json"), clock) == -float("inf")
