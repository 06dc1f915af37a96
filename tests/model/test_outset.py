"""Bounds, proofs and the cross-check for the work that is left, against enumeration of the whole schedule."""

from dataclasses import replace

import pytest
from helpers.files import noticed
from helpers.news import tiny_days
from helpers.proofs import exact
from helpers.suites import SUITES

import fjspt
from fjspt import Instance, Job, Machine, Operation, Restart, Schedule, ScheduledOperation
from fjspt.clock import Clock
from fjspt.model.bounds.obstacles import obstacles
from fjspt.model.bounds.quick import quick_bound
from fjspt.model.bounds.relaxation import relaxation_bound
from fjspt.model.proof.exact import solve_exact
from fjspt.validate.history import history_of
from fjspt.validate.remainder import remainder


def left_of(shop, plan, now):
    return remainder(shop, noticed(history_of, shop, plan, now)[0], plan)


def figure(audit, objective):
    return audit.energy.total if objective == "energy" else getattr(audit, objective)


@pytest.mark.parametrize("day", tiny_days(10, first_seed=100), ids=lambda day: day.shop.name)
def test_the_model_proves_the_optimum_and_no_bound_passes_it(day):
    left = left_of(*day[:3])
    for objective in day.objectives if left.shop else ():
        best, outcome = day._replace(freeze=None).optimum(objective), exact(left.shop, objective=objective)
        assert outcome.infeasible == (best is None)
        if best:
            rest = best.value - left.settled(objective)
            found = fjspt.audit(day.shop, left.whole(outcome.schedule))
            assert (figure(found, objective), outcome.bound) == pytest.approx((best.value, rest))
            assert found.feasible and found.model.feasible and not obstacles(left.shop)
            assert found.lower_bound <= found.energy.total + 1e-9
            assert quick_bound(left.shop, objective) <= rest + 1e-9
            assert relaxation_bound(left.shop, Clock(), objective=objective).bound <= rest + 1e-9


def two_steps(machine, **job):
    return Instance([machine], [Job("J", [Operation({"M": 2}), Operation({"M": 3})], **job)])


def rows(*starts, **fields):
    return Schedule([ScheduledOperation("J", n, "M", start) for n, start in enumerate(starts, 1)], **fields)


def test_a_machine_that_stayed_on_cannot_count_as_restarted_in_the_past():
    """The plan keeps it on for 3. From 6 to 9 a start would have switched it off at 2, and on again before now."""
    shop, plan = two_steps(Machine("M", 1, 1, restart=Restart(4, 0.25))), rows(0, 5)
    plan = replace(plan, operations=[row._replace(end=row.start + row.operation + 1) for row in plan])
    left = left_of(replace(shop, jobs=[Job("K", [Operation({"M": 1})], release=7)]), plan, 5)
    assert exact(left.shop, objective="makespan").bound == 10


def test_the_best_timing_moves_nothing_into_the_past():
    found = fjspt.audit(two_steps(Machine("M", 1, 1)), rows(0, 9, now=5))
    assert [row.start for row in found.model.retimed] == [0, 5]
    assert (found.model.energy, found.model.best_timing_energy, found.lower_bound) == (12, 8, 8)


def test_a_fault_after_now_is_named_by_its_number_in_the_whole_job():
    found = fjspt.audit(two_steps(Machine("M", 1, 1), deadline=10), rows(0, 9, now=5))
    assert [(each.equation, each.place) for each in found.model.broken] == [("deadline", "J, 2")]


def test_a_deadline_that_can_no_longer_be_kept_has_a_reason():
    left = left_of(two_steps(Machine("M", 1, 1), deadline=7), rows(0, 5), 5)
    assert obstacles(left.shop) == [
        "Even with the shop to itself, J cannot end before 8, counting what has happened so far; its deadline is 7."
    ]


def test_no_bound_comes_from_completing_the_start():
    """Given only the machines and the order, HiGHS seeks the best times, and that search has bounds of its own."""
    shop = fjspt.read(SUITES / "factory" / "factory24-tariff.json")
    plan = fjspt.read_schedule(SUITES / "factory" / "plan-for-factory24-tariff.json", shop)
    left = remainder(shop, history_of(shop, plan, 3500), plan)
    better = fjspt.replan(shop, plan, 3500, method="qqd-plus", evaluations=100_000, threads=1).cost
    bounds = []
    options = {"formulation": "precedence", "objective": "cost", "on_progress": lambda _, bound: bounds.append(bound)}
    solve_exact(left.shop, Clock(2), start=left.rest_of(plan), **options)
    assert max(bounds) + left.settled("cost") <= better + 1e-9
