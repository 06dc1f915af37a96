import math
import threading
from dataclasses import replace
from itertools import pairwise

import pytest
from helpers.enumeration import optimum
from helpers.shops import random_shop

import fjspt
from fjspt.solver.solving import solve_checked


@pytest.mark.parametrize("seed", range(12))
def test_the_points_lie_on_the_enumerated_frontier(seed):
    shop = random_shop(seed, jobs=3, operations=2, deadlines=False)
    found = fjspt.tradeoff(shop, points=4, time_limit=600)
    assert 1 <= len(found.points) <= 4
    assert found.points[0].makespan == found.makespan_bound == optimum(shop, "makespan").value
    assert found.points[-1].value == optimum(shop).value
    for point in found.points:
        assert fjspt.audit(shop, point.schedule, cross_check=False).feasible
        assert point.value == point.lower_bound == optimum(shop, makespan_cap=point.makespan).value
    for price, (sooner, later) in zip(found.prices, pairwise(found.points), strict=True):
        assert sooner.makespan < later.makespan
        assert sooner.value == pytest.approx(later.value + price * (later.makespan - sooner.makespan))
        assert price > 0


@pytest.mark.parametrize("seed", [1, 3])
def test_under_the_rules_of_power_each_point_has_the_least_bill_for_its_end(seed, monkeypatch):
    def until_proven(shop, options, *_):
        proven = threading.Event()
        return solve_checked(shop, options, lambda now: now.gap == 0 and proven.set(), proven)

    monkeypatch.setattr("fjspt.solver.frontier.solve_checked", until_proven)
    shop = random_shop(seed, jobs=2, operations=2, deadlines=False, power=True)
    found, bill = fjspt.tradeoff(shop, points=3, time_limit=600), "cost" if shop.tariff else "energy"
    assert found.points[-1].value == pytest.approx(optimum(shop, bill).value)
    for point in found.points:
        assert not fjspt.audit(shop, point.schedule, cross_check=False).violations
        assert point.objective == bill and (point.rules["deadline"] or 0) <= (shop.deadline or math.inf)
        assert point.value == point.lower_bound == pytest.approx(optimum(shop, bill, makespan_cap=point.makespan).value)
    assert all(price > 0 for price in found.prices)


def test_an_infeasible_shop_has_no_points_but_a_reason():
    found = fjspt.tradeoff(replace(fjspt.generate(2, 2), deadline=3), time_limit=5)
    assert (found.points, found.failure.status) == ((), "infeasible")


def test_an_interrupt_keeps_the_points_so_far():
    stop = threading.Event()
    found = fjspt.tradeoff(fjspt.generate(12, 7), time_limit=3600, stop=stop, progress=lambda now: stop.set())
    assert found.interrupted
    assert len(found.points) == 1
