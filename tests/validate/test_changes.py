"""What has changed between a plan and the answer of planning again, on paper."""

from dataclasses import replace

import pytest

from fjspt import Fleet, Instance, Job, Machine, Operation, Schedule, Tariff, Transport
from fjspt.validate.changes import changes_between

A, B = Machine("A", 2, 1), Machine("B", 3, 0)
STEP = Operation({"A": 2, "B": 2})
SHOP = Instance([A, B], [Job("P", [STEP], due=1), Job("Q", [STEP], due=4), Job("R", [STEP], due=5, weight=3)])
PLAN = Schedule([("P", 1, "A", 0, 2), ("Q", 1, "A", 2, 4), ("R", 1, "A", 4)])


def before(shop, plan=PLAN):
    changes = changes_between(shop, plan, replace(plan, now=1))
    return changes.energy_before, changes.cost_before, changes.makespan_before, changes.tardiness_before


def test_moves_and_orders_that_became_late_or_on_time():
    shop = replace(SHOP, jobs=[*SHOP.jobs, Job("New", [STEP], due=2)])
    rows = [("P", 1, "A", 0, 3), ("Q", 1, "A", 3, 5), ("R", 1, "B", 1, 3), ("New", 1, "B", 3, 5)]
    changes = changes_between(shop, PLAN, Schedule(rows, now=1))
    assert [(move.before, move.after) for move in changes.moved] == [
        (("R", 1, "A", 4, 6), rows[2]),
        (("Q", 1, "A", 2, 4), rows[1]),
    ]
    assert (changes.new_jobs, changes.now_late, changes.now_on_time) == (("New",), ("Q", "New"), ("R",))
    assert (changes.energy_before, changes.tardiness_before) == (12, 1 + 3)


def test_the_work_of_a_cancelled_job_counts_before():
    assert before(replace(SHOP, jobs=SHOP.jobs[::2])) == (12, None, 6, 4)


@pytest.mark.parametrize("closed", [(1, 9), (2.5, 3), (3, 5)])
def test_a_breakdown_does_not_delay_the_plan_that_was_in_force(closed):
    shop = replace(SHOP, deadline=30, base_power=1, tariff=Tariff([(0, 1), (6, 10)]))
    assert before(replace(shop, machines=[replace(A, breaks=[closed]), B]))[:2] == (18, 18)


def test_a_break_that_the_plan_pauses_for_is_kept():
    shop = Instance([replace(A, breaks=[(1, 2), (2.5, 9)])], [Job("P", [Operation({"A": 2})])])
    assert before(shop, Schedule([("P", 1, "A", 0, 3)])) == (4, None, 3, None)


def test_energy_that_cannot_be_told_is_none():
    assert before(replace(SHOP, jobs=[*SHOP.jobs[:2], Job("R", [Operation({"B": 2})])]))[0] is None
    carried = Instance([A, B], [Job("P", [STEP, STEP])], Transport([[0, 1], [1, 0]]), fleet=Fleet(1))
    assert before(carried, Schedule([("P", 1, "A", 0, 2), ("P", 2, "B", 3, 5)])) == (None, None, 5, None)
