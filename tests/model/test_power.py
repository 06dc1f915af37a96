"""The MILP under restarts, a base load and prices: its proofs, its export, and the audit's cross-check and retiming."""

import math
import random
from dataclasses import replace

import pyomo.environ as pyo
import pytest
from helpers.enumeration import any_schedule, known_optimum
from helpers.proofs import assert_proven, exact, read_back
from helpers.shops import name_of, retimed_shop, tiny_shops
from helpers.suites import SUITES

import fjspt
from fjspt import InputError, InputNotice, Instance, Job, Machine, Operation, Restart, Schedule, Tariff
from fjspt.clock import Clock
from fjspt.instances.objectives import bill_of
from fjspt.instances.rules import rules_of
from fjspt.model.bounds.relaxation import relaxation_bound
from fjspt.model.formulation import ticks
from fjspt.model.proof.exact import Cap
from fjspt.validate.cross_check import cross_check
from fjspt.validate.rule_audit import check_rules

SHOPS = tiny_shops(12, first_seed=500, power=True)
SMALLEST = [shop for shop in tiny_shops(30, first_seed=600, power=True) if shop.num_operations == 3]


def bill(shop, schedule):
    found = check_rules(shop, schedule)
    assert found.feasible
    return found.cost if shop.tariff else found.energy.total


def line(*operations, machine=None, **rules):
    """One job, on the machine M and on N, which draws nothing."""
    machines = [machine or Machine("M", 1, 1), Machine("N", 0, 0)]
    return Instance(machines=machines, jobs=[Job("J", list(operations))], **rules)


@pytest.mark.parametrize("shop", SHOPS, ids=name_of)
def test_the_least_bill_equals_enumeration_and_no_bound_passes_it(shop):
    objective = bill_of(shop)
    best = known_optimum(shop, objective)
    assert_proven(shop, exact(shop, objective=objective), best and best.value, objective)
    assert not best or relaxation_bound(shop, Clock(), objective=objective).bound <= best.value


@pytest.mark.parametrize("shop", SHOPS[:8], ids=name_of)
def test_the_bill_comes_second_after_the_makespan_or_the_tardiness(shop):
    first = "tardiness" if "due" in rules_of(shop) else "makespan"
    if best := known_optimum(shop, first):
        assert_proven(shop, found := exact(shop, objective=first), best.value, first)
        second = exact(shop, objective=bill_of(shop), start=found.schedule, cap=Cap(first, best.value, True))
        assert_proven(shop, second, best.bill, bill_of(shop))


@pytest.mark.parametrize("shop", SMALLEST, ids=name_of)
def test_off_any_grid_the_bill_scales_with_the_times(shop):
    objective, scaled = bill_of(shop), retimed_shop(shop, lambda time: time * math.pi)
    best = known_optimum(shop, objective)
    assert_proven(scaled, exact(scaled, objective=objective), best and best.value * math.pi, objective)


@pytest.mark.parametrize("is_coarse", [True, False], ids=["ticks", "real starts"])
def test_a_start_need_not_be_a_whole_number(monkeypatch, is_coarse):
    monkeypatch.setattr(ticks, "is_coarse", lambda *_: is_coarse)
    tariff = Tariff([(0, 9), (2.25, -1), (5.25, 9)])
    outcome = exact(
        shop := line(Operation({"M": 3}), deadline=9, idle_policy="first_to_last", tariff=tariff), objective="cost"
    )
    assert_proven(shop, outcome, -3, "cost")
    assert [row.start for row in outcome.schedule] == [2.25]


def test_the_horizon_leaves_time_to_wait_for_a_restart():
    steps = Operation({"M": 1}), Operation({"N": 3}), Operation({"M": 1})
    shop = line(*steps, machine=Machine("M", 1, 1, restart=Restart(500, 0.001)))
    outcome = exact(shop)
    assert_proven(shop, outcome, 2.5)
    assert [row.start for row in outcome.schedule] == [0, 1, 501]


def test_with_shifts_the_horizon_leaves_weeks_for_a_restart():
    slow = Machine("M", 1, 1, restart=Restart(20, 0.01), shifts=["Mon 08:00-16:00"])
    steps = Operation({"M": 1}), Operation({"N": 3}), Operation({"M": 9})
    shop = line(*steps, machine=slow, start="2027-01-04T08:00", time_unit="hours")
    outcome = exact(shop)
    assert_proven(shop, outcome, 10.2)
    assert [row.start for row in outcome.schedule] == [0, 1, 2 * 168 + 5]


def test_a_least_cost_that_no_schedule_attains_is_approached_and_not_called_optimal():
    """Ending just after the break earns the base load's negative price for all of it."""
    tariff = Tariff([(0, 0), (5, -1), (10, 1)])
    shop = line(Operation({"N": 2}), breaks=[(5, 10)], base_power=1, deadline=20, tariff=tariff)
    outcome = exact(shop, objective="cost")
    assert outcome.bound == -5 < bill(shop, outcome.schedule) < -5 + 1e-5
    assert_proven(shop, exact(replace(shop, deadline=10), objective="cost"), 0, "cost")


@pytest.mark.parametrize("shop", SMALLEST[:4], ids=name_of)
def test_the_exported_model_has_the_least_bill(shop, tmp_path):
    if best := known_optimum(shop, objective := bill_of(shop)):
        fjspt.write_model(model := fjspt.build_model(shop, objective=objective), tmp_path / "shop.mps")
        assert read_back(tmp_path / "shop.mps").getObjectiveValue() == pytest.approx(best.value, rel=1e-3)
        pyo.SolverFactory("highs").solve(model, options={"mip_rel_gap": 0})
        assert bill(shop, fjspt.schedule_from_model(model)) == pytest.approx(best.value, abs=1e-4)


def test_the_objective_energy_sets_the_tariff_aside():
    with pytest.warns(InputNotice, match="set aside"):
        model = fjspt.build_model(line(Operation({"M": 1}), deadline=5, tariff=Tariff([(0, 2)])), objective="energy")
    assert not hasattr(model, "cost")


@pytest.mark.parametrize(
    "rule, shop",
    [
        ("restart", line(Operation({"M": 1}), machine=Machine("M", restart=Restart(1, 1)))),
        ("base_load", line(Operation({"M": 1}), base_power=1)),
        ("tariff", line(Operation({"M": 1}), deadline=5, tariff=Tariff([(0, 2)]))),
    ],
)
def test_the_positional_model_refuses_each_rule_by_name(rule, shop):
    with pytest.raises(InputError, match=f"the rule {rule}"):
        fjspt.build_model(shop, formulation="positional")


def test_a_month_of_quarter_hours_is_refused_for_the_cost_and_left_out_for_the_makespan():
    tariff = Tariff([(15 * n, n % 7) for n in range(2976)])
    shop = replace(fjspt.generate(jobs=3, machines=3, operations=2, seed=1), deadline=15 * 2976, tariff=tariff)
    for refused in (lambda: exact(shop, objective="cost"), lambda: fjspt.build_model(shop, objective="makespan")):
        with pytest.raises(InputError, match=r"2,976 prices before its deadline.*earlier deadline"):
            refused()
    first = exact(shop, objective="makespan")
    second = exact(shop, objective="cost", start=first.schedule, cap=Cap("makespan", first.bound, True))
    assert check_rules(shop, second.schedule).makespan == first.bound
    assert second.bound <= bill(shop, second.schedule)


@pytest.mark.parametrize("shop", SHOPS, ids=name_of)
def test_the_model_agrees_with_the_rules_on_any_schedule(shop):
    """The audit raises an error where they do not."""
    if drawn := any_schedule(shop, 1):
        rng, (schedule, _) = random.Random(shop.name), drawn
        for delays in ([0], [0, 0, rng.random()], [0, 1e-6, -1e-6], [0, -50, 1e9]):
            rows = tuple(row._replace(start=row.start + rng.choice(delays), end=None) for row in schedule)
            found = fjspt.audit(shop, replace(schedule, operations=rows))
            if found.feasible and 1e-6 not in delays:  # there, rounding decides whether a restart fits
                assert found.model.energy == pytest.approx(found.energy.total, abs=1e-4)
                assert found.model.cost == pytest.approx(found.cost, abs=1e-3)


@pytest.mark.parametrize("shop", [shop for shop in SHOPS if "due" not in rules_of(shop)], ids=name_of)
def test_retiming_the_best_order_from_its_earliest_starts_gives_the_optimum(shop):
    if best := known_optimum(shop, bill_of(shop)):
        rows = tuple(row._replace(start=row.start / 100, end=None) for row in best.schedule)
        check = cross_check(shop, replace(best.schedule, operations=rows))
        assert check.best_timing_proven
        assert bill(shop, check.retimed) == pytest.approx(best.value)


def test_a_cheaper_timing_refutes_a_claim_about_the_cost():
    own = fjspt.build_model(line(Operation({"M": 1})))
    pyo.SolverFactory("highs").solve(own)  # a program's own solve fixes this thread's number of workers
    tariff = Tariff([(0, 1), (2, 5)])
    shop = line(Operation({"M": 2}), deadline=9, idle_policy="first_to_last", tariff=tariff)
    found = fjspt.audit(shop, Schedule([("J", 1, "M", 4)], claims={"objective": "cost", "status": "optimal"}))
    assert ["a cost of 2" in violation.message for violation in found.violations] == [True]
    assert (
        found.to_document()["model"].items() >= {"cost": 10, "best_timing_cost": 2, "best_timing_proven": True}.items()
    )


def test_a_large_plan_is_retimed_without_a_claim_to_be_best():
    shop = fjspt.read(SUITES / "factory/factory24-tariff.json")
    found = fjspt.audit(shop, fjspt.read_schedule(SUITES / "factory/plan-for-factory24-tariff.json", shop))
    assert found.model.cost == pytest.approx(323.1303, abs=1e-4)
    assert bill(shop, found.model.retimed) <= found.cost
    assert not found.model.best_timing_proven
