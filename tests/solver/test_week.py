"""Solves with calendars, pins, waits and due dates, against enumeration and sums on paper."""

from dataclasses import replace

import pytest
from helpers.enumeration import optimum
from helpers.searching import searched_until
from helpers.shops import name_of, tiny_shops
from helpers.suites import SUITES

import fjspt
from fjspt import Instance, Job, Machine, Operation

METHODS = [{"method": "auto"}, {"method": "exact"}, {"method": "qqd-plus", "evaluations": 10_000}]
A, B = Machine("A", 2, 1), Machine("B", 2, 1)


def chain(*machines, first=None, second=None, **rules):
    """One job, which takes 4 on A and then 3 on B."""
    operations = [Operation({"A": 4}, **first or {}), Operation({"B": 3}, **second or {})]
    return Instance(machines or [A, B], [Job("J", operations)], **rules)


@pytest.mark.parametrize("options", METHODS, ids=lambda options: options["method"])
@pytest.mark.parametrize(
    ("shop", "starts", "idle"),
    [
        (chain(breaks=[(2, 7)]), [0, 9], 4),
        (chain(replace(A, pauses=False), B, breaks=[(2, 7)]), [7, 11], 2 + 6),
        (chain(first={"wait": 5}), [0, 9], 9),
        (chain(second={"start": 6}), [0, 6], 6),
    ],
    ids=["a break", "no pausing", "a wait", "a pin"],
)
def test_each_rule_changes_the_answer(options, shop, starts, idle):
    result = fjspt.solve(shop, **options)
    assert ([row.start for row in result.schedule], result.energy.idle) == (starts, idle)


@pytest.mark.parametrize("options", METHODS[::2], ids=lambda options: options["method"])
@pytest.mark.parametrize(
    ("start", "ends"), [("2027-03-27T22:00", "Sun 28 Mar 23:00"), ("2027-10-30T22:00", "Sun 31 Oct 05:00")]
)
def test_a_night_shift_is_an_hour_shorter_in_spring_and_longer_in_autumn(options, start, ends):
    nights = {"time_unit": "hours", "start": start, "timezone": "Europe/Berlin", "shifts": ["Sat-Sun 22:00-06:00"]}
    shop = Instance([A], [Job("J", [Operation({"A": 8})])], **nights)
    assert shop.timebase.moment(fjspt.solve(shop, objective="makespan", **options).makespan) == ends


def test_due_dates_set_the_objective_and_the_energy_comes_second_with_a_bound():
    either = Operation({"A": 4, "B": 2}, powers={"B": 10})
    jobs = [Job("Urgent", [either], due=1, weight=3), Job("Easy", [either], due=50)]
    result = fjspt.solve(Instance([A, B], jobs))
    assert (result.objective, result.status, result.value, result.tardiness) == ("tardiness", "optimal", 3, 3)
    assert result.energy.total == result.energy_bound == 20 + 8
    frugal = fjspt.solve(Instance([A, B], jobs), objective="energy")
    assert (frugal.value, frugal.energy_bound) == (16, None)
    assert frugal.tardiness in (3 * 3, 3 * 7)


def test_soft_deadlines_turn_an_infeasible_shop_into_a_late_one():
    shop = Instance([A], [Job("J", [Operation({"A": 4})], deadline=3)])
    assert fjspt.solve(shop).status == "infeasible"
    with pytest.raises(fjspt.InputError, match="--soft-deadlines"):
        fjspt.solve(shop, objective="tardiness")
    result = fjspt.solve(replace(shop, soft_deadlines=True))
    assert (result.tardiness, result.rules["soft_deadlines"]) == (1, True)


def test_a_machine_whose_shifts_are_too_short_is_avoided_or_else_there_is_no_plan():
    week = {"time_unit": "hours", "start": "2027-01-04T06:00", "shifts": ["Mon-Fri 06:00-14:00"]}
    machines = [Machine("A", 1, 1, pauses=False), B]
    result = fjspt.solve(Instance(machines, [Job("J", [Operation({"A": 9, "B": 9})])], **week))
    assert result.schedule.operations == (("J", 1, "B", 0, 25),)
    result = fjspt.solve(Instance(machines, [Job("J", [Operation({"A": 9})])], **week))
    assert (result.status, result.least_late) == ("infeasible", None)


def test_of_equally_frugal_plans_the_one_that_ends_first_is_taken():
    shop = chain(breaks=[(30, 40), (70, 80)], idle_policy="first_to_last")
    jobs = [*shop.jobs, replace(shop.jobs[0], name="K")]
    result = fjspt.solve(replace(shop, jobs=jobs), method="qqd-plus", evaluations=20_000)
    assert (result.energy.idle, result.makespan) == (0, 11)


SHOPS = [
    *tiny_shops(8, first_seed=7000, calendar=True),
    *tiny_shops(8, first_seed=7100, calendar=True, changeover=True),
]


@pytest.mark.parametrize("shop", SHOPS, ids=name_of)
def test_the_search_finds_what_enumeration_does(shop):
    for objective in ["energy", "makespan", *["tardiness"] * any(job.due is not None for job in shop.jobs)]:
        best = optimum(shop, objective)
        found = searched_until(best and best.value, shop, objective=objective, evaluations=60_000, threads=2)
        assert found == (best and pytest.approx(best.value))


def test_a_search_for_the_tardiness_repeats_and_beats_the_yardstick():
    shop = fjspt.read(SUITES / "factory" / "factory60-calendar.json")
    one, other = (fjspt.solve(shop, method="qqd-plus", evaluations=600_000, threads=2, seed=3) for _ in range(2))
    assert one.schedule == other.schedule
    assert (one.evaluations <= 600_000, one.tardiness <= 6283) == (True, True)
    for elite in one.archive[:3]:
        assert fjspt.audit(shop, elite.schedule, cross_check=False).tardiness == pytest.approx(elite.tardiness)


@pytest.mark.parametrize("options", [{"method": "qqd"}, {"formulation": "positional"}], ids=["qqd", "positional"])
def test_what_is_the_papers_refuses_the_rules_by_name(options):
    dated = replace(chain(), jobs=[replace(chain().jobs[0], due=5)])
    for shop, rule in (
        (chain(breaks=[(2, 7)]), "the rule calendar"),
        (chain(second={"start": 6}), "the rule pin"),
        (chain(first={"wait": 5}), "the rule wait"),
        (dated, "the objective tardiness"),
    ):
        with pytest.raises(fjspt.InputError, match=rule):
            fjspt.solve(shop, **options)
    assert fjspt.solve(dated, objective="energy", **options).tardiness == 2


def test_each_point_of_a_tradeoff_keeps_the_rules():
    shop = fjspt.read(SUITES / "tiny" / "calendar14.json")
    points = fjspt.tradeoff(shop, points=3, time_limit=2).points
    assert points
    assert all(fjspt.audit(shop, point.schedule).feasible for point in points)
