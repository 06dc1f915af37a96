"""Solves with restarts, a base load and prices, against enumeration, published values and sums on paper."""

from dataclasses import replace

import pytest
from helpers.enumeration import optimum
from helpers.searching import searched_until
from helpers.shops import name_of, tiny_shops
from helpers.suites import SUITES, expected, shared

import fjspt
from fjspt import Instance, Job, Machine, Operation, Restart, Tariff

METHODS = [{"method": "auto"}, {"method": "exact"}, {"method": "qqd-plus", "evaluations": 10_000}]
A, B = Machine("A", 2, 1), Machine("B", 2, 1)
JOB = Job("J", [Operation({"A": 4}), Operation({"B": 3})])
each_method = pytest.mark.parametrize("options", METHODS, ids=lambda options: options["method"])


@each_method
@pytest.mark.parametrize(
    ("shop", "starts", "value", "baseline"),
    [
        (Instance([A, replace(B, restart=Restart(2, 0.5))], [JOB]), [0, 4], 14 + 1, 14 + 4),
        (Instance([A, replace(B, restart=Restart(5, 0.5))], [JOB]), [0, 5], 14 + 2.5, 14 + 4),
        (Instance([A, replace(B, restart=Restart(2, 3))], [JOB]), [0, 4], 14 + 4, 14 + 4),
        (Instance([A, B], [JOB], base_power=10), [0, 4], 14 + 4 + 70, None),
        (
            Instance([A, B], [JOB], deadline=20, idle_policy="first_to_last", tariff=Tariff([(0, 3), (10.5, -1)])),
            [10.5, 14.5],
            -14,
            42,
        ),
    ],
    ids=["a restart", "waiting for it", "a dear one", "a base load", "a negative price"],
)
def test_each_rule_changes_the_answer(options, shop, starts, value, baseline):
    result = fjspt.solve(shop, **options)
    assert (result.value, result.baseline) == (pytest.approx(value), baseline)
    if options["method"] != "exact":  # of equally good schedules, HiGHS may return any
        assert [row.start for row in result.schedule] == starts


@pytest.mark.parametrize("shop", tiny_shops(30, first_seed=7000, power=True), ids=name_of)
def test_the_search_finds_what_enumeration_does(shop):
    """The oracle tries whole starts, which others can beat only where ending later pays."""
    for objective in ("cost" if shop.tariff else "energy", "makespan"):
        best = optimum(shop, objective)
        result = fjspt.solve(shop, method="qqd-plus", objective=objective, evaluations=60_000, threads=1)
        assert result.value == (best and pytest.approx(best.value))
        assert not best or (result.cost if shop.tariff else result.energy.total) == pytest.approx(best.bill)


@each_method
def test_the_cost_comes_second_and_gets_a_bound(options):
    early = Job("Early", [Operation({"A": 2})], due=2)
    rules = {"deadline": 20, "idle_policy": "first_to_last", "tariff": Tariff([(0, 5), (8, 1)], period=12)}
    result = fjspt.solve(Instance([A, B], [early, Job("Any time", [Operation({"B": 3})])], **rules), **options)
    assert (result.objective, result.status, result.value, result.cost) == ("tardiness", "optimal", 0, 20 + 6)
    assert result.energy_bound is None and result.cost_bound <= 26
    assert result.makespan == 11 or options["method"] == "exact"


def test_the_objective_energy_sets_the_tariff_aside():
    tariff = Tariff([(0, 1), (2, 100)])
    shop = Instance([A, replace(B, restart=Restart(2, 1.5))], [JOB], deadline=7, tariff=tariff)
    assert fjspt.solve(shop).energy.idle == 4
    with pytest.warns(fjspt.InputNotice, match="tariff is set aside"):
        frugal = fjspt.solve(shop, objective="energy")
    assert (frugal.energy.idle, frugal.cost) == (3, None)
    with pytest.raises(fjspt.InputError, match="needs a tariff"):
        fjspt.solve(replace(shop, tariff=None), objective="cost")


def test_what_is_the_papers_refuses_the_rules_by_name():
    shop = Instance([A, replace(B, restart=Restart(2, 1))], [JOB], deadline=9, base_power=1, tariff=Tariff([(0, 1)]))
    for options in ({"method": "qqd"}, {"formulation": "positional"}):
        with pytest.raises(fjspt.InputError, match=r"no switching off .* no base load .* no prices"):
            fjspt.solve(shop, **options)


def test_a_search_repeats_and_improves_its_start():
    shop = fjspt.read(SUITES / "factory" / "factory24-tariff.json")
    plan = fjspt.read_schedule(SUITES / "factory" / "plan-for-factory24-tariff.json", shop)
    one, other = (fjspt.solve(shop, method="qqd-plus", evaluations=20_000, threads=2) for _ in range(2))
    assert one.schedule == other.schedule and one.cost < one.baseline
    improved = fjspt.solve(shop, method="qqd-plus", evaluations=20_000, threads=2, start_from=plan)
    assert improved.cost < improved.start_value == pytest.approx(323.13035)
    assert [elite.cost for elite in one.archive] == sorted(elite.cost for elite in one.archive)
    assert fjspt.audit(shop, one.archive[-1].schedule, cross_check=False).cost == pytest.approx(one.archive[-1].cost)


@pytest.mark.parametrize("name", ["sfjs06", "sfjs10", "mfjs02"])
def test_published_optima_with_restarts(name):
    folder = shared("data/shutdown")
    (published,) = (float(row["best_energy"]) for row in expected(folder) if row["file"] == f"{name}.json")
    found = searched_until(published, fjspt.read(folder / f"{name}.json"), evaluations=150_000, threads=2)
    assert found == pytest.approx(published)


def test_a_base_load_makes_it_worth_ending_before_the_weekend():
    """On the frugal machine alone the 80 operations last until Tuesday. The quick one gets them done on Friday."""
    machines, step = [Machine("Frugal", 1, 0), Machine("Quick", 3, 0)], Operation({"Frugal": 0.625, "Quick": 0.625})
    week = {"time_unit": "hours", "start": "2027-01-04T08:00", "shifts": ["Mon-Fri 08:00-16:00"], "base_power": 0.5}
    shop = Instance(machines, [Job(f"J{n}", [step]) for n in range(80)], **week)
    result = fjspt.solve(shop, method="qqd-plus", evaluations=30_000, threads=1)
    assert result.value <= 40 + 3 * 10 + 0.5 * (4 * 24 + 8) < 50 + 0.5 * (8 * 24 + 2)
