"""Planning again: one small case for each promise, worked out on paper. `Day.replan` checks the other promises."""

from dataclasses import replace

import pytest
from helpers.files import put, read
from helpers.news import Day, without_job

import fjspt
from fjspt import Depot, Fleet, Instance, Job, Machine, Operation, Restart, Schedule, Transport
from fjspt.schedules.records import with_records

A, B, C = (Machine(name, 2, 1) for name in "ABC")
WAYS = Transport([[0, 3, 3], [3, 0, 3], [3, 3, 0]], 1)
CHAIN = Job("J", [Operation({"A": 4}), Operation({"B": 3})])
CHAINED = [("J", 1, "A", 0, 4), ("J", 2, "B", 4, 7)]
FORK = Job("J", [Operation({"A": 4}), Operation({"B": 3, "C": 3})])
FORKED = [("J", 1, "A", 0, 4), ("J", 2, "B", 7, 10)]


@pytest.fixture(params=[{"method": "exact"}, {"method": "qqd-plus", "evaluations": 3000}], ids=["exact", "search"])
def replan(request):
    def run(shop, rows, now, *, trips=(), freeze=None, cancelled=None, objective="makespan"):
        day = Day(shop, with_records(shop, Schedule(rows, trips=trips)), now, freeze)
        return (without_job(day, cancelled) if cancelled else day).replan(objective=objective, **request.param)

    return run


def single(name, times, **rules):
    return Job(name, [Operation(times)], **rules)


def down(machine, *span):
    return replace(machine, breaks=[span])


def rows(result):
    return sorted(map(tuple, result.schedule))


def test_history_stays_and_the_rest_waits_for_now(replan):
    shop = Instance([A, B], [Job("J", [Operation({"A": 4, "B": 1}), Operation({"B": 3})])])
    result = replan(shop, [("J", 1, "A", 1, 3), ("J", 2, "B", 9, 12)], 6)
    assert (rows(result), result.schedule.now) == ([("J", 1, "A", 1, 3), ("J", 2, "B", 6, 9)], 6)
    assert (result.energy.processing, result.energy.idle) == (2 * 2 + 3 * 2, 1 + 6)


def test_what_is_to_start_just_at_now_is_not_history(replan):
    result = replan(Instance([A, down(B, 4, 6)], [CHAIN]), CHAINED, 4)
    assert rows(result)[1] == ("J", 2, "B", 6, 9)


@pytest.mark.parametrize("end", [3, 6])
def test_running_work_keeps_its_stated_end(replan, end):
    result = replan(Instance([A, B], [CHAIN]), [("J", 1, "A", 0, end), CHAINED[1]], 2)
    assert rows(result) == [("J", 1, "A", 0, end), ("J", 2, "B", end, end + 3)]


@pytest.mark.parametrize("pauses", [True, False])
def test_a_breakdown_delays_running_work_and_only_once(replan, pauses):
    shop = Instance([replace(down(A, 2, 7), pauses=pauses), B], [CHAIN])
    once = replan(shop, CHAINED, 2)
    assert rows(once) == rows(replan(shop, rows(once), 3)) == [("J", 1, "A", 0, 9), ("J", 2, "B", 9, 12)]


def test_a_breakdown_that_is_over_leaves_a_stated_end_alone(replan):
    assert rows(replan(Instance([down(A, 1, 2), B], [CHAIN]), CHAINED, 3)) == CHAINED


@pytest.mark.parametrize(("closed", "time"), [((1, 2), 3), ((0, 4), 4)], ids=["some is open", "none is open"])
def test_history_draws_power_for_its_open_time(replan, closed, time):
    assert replan(Instance([down(A, *closed), B], [CHAIN]), CHAINED, 4).energy.processing == 2 * time + 2 * 3


def test_actual_times_that_break_rules_are_facts(replan):
    jobs = [single("P", {"A": 4}, release=2, deadline=4), single("Q", {"A": 4}), single("R", {"A": 1})]
    plan = [("P", 1, "A", 0, 9), ("Q", 1, "A", 4, 6), ("R", 1, "A", 8, 9)]
    assert rows(replan(Instance([A], jobs), plan, 7)) == [*plan[:2], ("R", 1, "A", 9, 10)]


def test_a_job_that_has_gone_leaves_its_history_its_power_and_its_family(replan):
    old = Job("Old", [Operation({"A": 4}, powers={"A": 10}, setup=1), Operation({"A": 5})], family="X")
    kin = Job("Kin", [Operation({"A": 2}, setup=1)], family="X")
    plan = [("Old", 1, "A", 1, 5), ("Old", 2, "A", 5, 10), ("Kin", 1, "A", 10, 12)]
    result = replan(Instance([A], [old, kin]), plan, 3, cancelled=old)
    assert (rows(result), result.changes.gone_jobs) == ([("Kin", 1, "A", 5, 7), plan[0]], ("Old",))
    assert (result.changes.energy_before, result.energy.total) == (1 + 40 + 10 + 4, 1 + 40 + 4)


def test_a_trip_that_has_left_fixes_the_machine_unless_it_is_taken_out(replan):
    shop = Instance([A, down(B, 5, 30), C], [FORK], WAYS, fleet=Fleet(1))
    assert rows(replan(shop, FORKED, 5, trips=[("J", 2, 1, 4, 7)]))[1] == ("J", 2, "B", 30, 33)
    assert rows(replan(shop, FORKED, 5))[1] == ("J", 2, "C", 8, 11)


def test_without_a_fleet_only_the_planned_machine_is_reached_as_planned(replan):
    late = [FORKED[0], ("J", 2, "B", 20, 23)]
    assert rows(replan(Instance([A, B, C], [FORK], WAYS), late, 6)) == FORKED
    assert rows(replan(Instance([A, down(B, 5, 30), C], [FORK], WAYS), late, 6))[1] == ("J", 2, "C", 9, 12)


def test_a_set_up_begins_at_now_unless_it_had_begun(replan):
    job = Job("J", [Operation({"A": 2}, setup=5)], family="X")
    rush = Job("Rush", [Operation({"A": 2}, setup=5)], family="Y", due=0)
    plan = [("J", 1, "A", 8, 10)]
    assert rows(replan(Instance([A], [job]), plan, 6)) == plan
    assert rows(replan(Instance([A], [job]), plan, 2)) == [("J", 1, "A", 7, 9)]
    assert rows(replan(Instance([A], [job, rush]), plan, 6, objective="tardiness"))[1] == ("Rush", 1, "A", 11, 13)


@pytest.mark.parametrize(("now", "start"), [(10, 15), (17, 20)], ids=["off", "warming up"])
def test_a_rush_order_waits_for_a_furnace_that_is_off(replan, now, start):
    jobs = [single("P", {"A": 2}), single("Q", {"A": 2}, release=20), single("Rush", {"A": 1}, due=0)]
    shop = Instance([replace(A, restart=Restart(5, 1))], jobs)
    result = replan(shop, [("P", 1, "A", 0, 2), ("Q", 1, "A", 20, 22)], now, objective="tardiness")
    assert rows(result)[2] == ("Rush", 1, "A", start, start + 1)


@pytest.mark.parametrize(("now", "departs"), [(6, 10), (12, 14)], ids=["waiting", "under way"])
def test_an_empty_run_begins_at_now_unless_it_had_begun(replan, now, departs):
    jobs = [single("P", {"A": 1}), single("Q", {"A": 1})]
    shop = Instance([A], jobs, depot=Depot([3], return_times=[4]), fleet=Fleet(1))
    trips = [("P", 1, 1, 0, 3), ("Q", 1, 1, 14, 17)]
    result = replan(shop, [("P", 1, "A", 3, 4), ("Q", 1, "A", 17, 18)], now, trips=trips)
    assert result.schedule.trips[-1] == ("Q", 1, 1, departs, departs + 3)


def test_of_equally_good_plans_the_one_that_moves_least_is_taken(replan):
    plan = [("J3", 1, "A", 0, 2), ("J1", 1, "A", 2, 4), ("J0", 1, "A", 4, 6), ("J2", 1, "A", 6, 8)]
    shop = Instance([A], [single(f"J{j}", {"A": 2}) for j in range(4)])
    assert replan(shop, plan, 1, objective="energy").changes.moved == ()
    (move,) = replan(replace(shop, breaks=[(2, 4)]), plan, 1, objective="energy").changes.moved
    assert (move.before, move.after) == (plan[1], ("J1", 1, "A", 8, 10))


def test_frozen_work_stays_and_what_cannot_is_named(replan):
    jobs = [single(name, {"A": 2, "B": 2}) for name in "PQR"]
    plan = [("P", 1, "A", 3, 5), ("Q", 1, "A", 6, 8), ("R", 1, "A", 9, 11)]
    result = replan(Instance([down(A, 3, 5), B], jobs), plan, 1, freeze=9)
    assert (rows(result)[1], result.makespan) == (plan[1], 8)
    assert [(each.job, each.operation) for each in result.changes.released] == [("P", 1)]


def test_a_pin_that_has_passed_is_released_and_one_to_come_is_kept(replan):
    jobs = [Job(name, [Operation({"A": 2}, start=pin)]) for name, pin in (("P", 1), ("Q", 8))]
    result = replan(Instance([A], jobs), [("P", 1, "A", 4, 6), ("Q", 1, "A", 8, 10)], 3)
    assert rows(result)[1] == ("Q", 1, "A", 8, 10)
    assert [each.job for each in result.changes.released] == ["P"]


def test_a_deadline_stays_hard_and_soft_ones_are_offered(replan):
    shop = Instance([A, down(B, 4, 9)], [replace(CHAIN, deadline=8)])
    result = replan(shop, CHAINED, 2)
    assert result.schedule is None and result.status in ("infeasible", "unknown")
    softened = replan(replace(shop, soft_deadlines=True), CHAINED, 2, objective="tardiness")
    assert (softened.tardiness, softened.changes.now_late) == (4, ("J",))


def test_prices_need_only_begin_by_now_and_the_time_before_is_free(replan, tmp_path):
    fjspt.write(Instance([A, B], [CHAIN], deadline=20), tmp_path / "shop.json")
    files = {"path": tmp_path / "shop.json", "tariff": put(tmp_path, "[[2, 10]]", "prices.json")}
    assert replan(read(**files, now=3), CHAINED, 3, objective="cost").cost == 10 * (2 * 2 + 2 * 1 + 3 * 2)
    with pytest.raises(fjspt.InputError, match="a price must hold from now"):
        read(**files, now=1)


def test_when_all_has_started_the_answer_is_the_plan(replan):
    result = replan(Instance([A, B], [CHAIN]), CHAINED, 5)
    assert (rows(result), result.status, result.value) == (CHAINED, "optimal", 7)


@pytest.mark.parametrize("policy", ["from_zero", "first_to_last", "until_makespan"])
def test_idling_counts_from_the_shops_start_after_work_that_ended_before_it(policy):
    shop = Instance([Machine("M", 2, 1)], [Job("A", [Operation({"M": 3})] * 2)], idle_policy=policy)
    result = fjspt.replan(shop, Schedule([("A", 1, "M", -5, -2), ("A", 2, "M", 6, 9)]), 4, threads=1)
    assert (result.status, result.energy.total) == ("optimal", 2 * 6 + 4)


def test_work_that_fits_no_shift_gets_no_plan():
    oven = Machine("Oven", shifts=["Mon-Fri 06:00-14:00"], pauses=False)
    jobs = [Job("A", [Operation({"Oven": 2})]), Job("Rush", [Operation({"Oven": 9})])]
    shop = Instance([oven], jobs, time_unit="hours", start="2027-01-04T06:00")
    result = fjspt.replan(shop, Schedule([("A", 1, "Oven", 0, 2)]), 1, threads=1)
    assert (result.status, result.schedule) == ("infeasible", None)


def test_a_freeze_releases_only_what_the_breakdown_hits():
    """Each job is cut and then packed, and the one saw that cuts J0 is down. No search is needed to keep the others."""
    jobs = [Job(f"J{j}", [Operation({"Saw" if j else "Old saw": 1}), Operation({"Bench": 1})]) for j in range(60)]
    rows = [(f"J{j}", n + 1, next(iter(jobs[j].operations[n].times)), 1 + j + n) for j in range(60) for n in range(2)]
    shop = Instance([Machine("Old saw", breaks=[(0, 9)]), Machine("Saw"), Machine("Bench")], jobs)
    result = fjspt.replan(shop, Schedule(rows), 0, freeze=99, evaluations=1, threads=1)
    assert [(each.job, each.operation) for each in result.changes.released] == [("J0", 1), ("J0", 2)]


def test_work_that_runs_past_the_deadline_pays_the_prices_there():
    jobs = [Job("Slow", [Operation({"A": 2})]), Job("Next", [Operation({"B": 1})])]
    tariff = fjspt.Tariff([(0, 1), (5, 10)], period=8)
    shop = Instance([Machine("A", 1, 0), Machine("B", 1, 0)], jobs, deadline=4, base_power=1, tariff=tariff)
    result = fjspt.replan(shop, Schedule([("Slow", 1, "A", 0, 7), ("Next", 1, "B", 2)]), 1, threads=1)
    assert result.cost == pytest.approx(2 * (5 + 20) + 1)
