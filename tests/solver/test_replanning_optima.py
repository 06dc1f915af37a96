"""Planning tiny shops again after random news, under every rule and objective, against enumeration."""

import pytest
from helpers.news import tiny_days

METHODS = [{"method": "exact", "time_limit": 120}, {"method": "qqd-plus", "evaluations": 20_000}]


@pytest.mark.parametrize("day", tiny_days(16), ids=lambda day: day.shop.name)
def test_each_method_finds_what_enumeration_does(day):
    for objective in day.objectives:
        for options in METHODS:
            assert_best(day, objective, day.replan(objective=objective, **options))


def assert_best(day, objective, result):
    if not result.schedule:
        assert day.optimum(objective, released=day.frozen) is None
        return
    released = {(each.job, each.operation) for each in result.changes.released} & day.frozen
    best = day.optimum(objective, released)
    assert result.lower_bound <= best.value + 1e-6
    assert result.value == pytest.approx(best.value)
    assert (result.cost if day.shop.tariff else result.energy.total) == pytest.approx(best.bill)
    assert all(bound is None or bound <= best.bill + 1e-6 for bound in (result.energy_bound, result.cost_bound))
    assert len(result.changes.moved) == best.moved
    assert not released or day.optimum(objective) is None
    assert result.status == "optimal" or result.method != "exact"
