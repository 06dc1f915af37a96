"""The rules `vehicle` and `setup`, against schedules that CP-SAT proved and a separate scorer recomputed.

The figures of the faults are worked out by hand.
"""

import json
from dataclasses import replace

import pytest
from helpers.suites import SUITES, expected

import fjspt
from fjspt import Depot, Instance, Job, Machine, Operation, Schedule, Transport
from fjspt.formats.schedule_json import from_text
from fjspt.instances.shop import Fleet
from fjspt.validate.rule_audit import check_plan, check_rules

TINY = SUITES / "tiny"
LISTED = {
    json.loads(line)["instance"]: from_text(line)[0] for line in (TINY / "schedules.jsonl").read_text().splitlines()
}
FEASIBLE = [row for row in expected(TINY) if row["status"] == "optimal"]


@pytest.mark.parametrize("row", FEASIBLE, ids=lambda row: row["file"])
def test_each_listed_schedule_has_the_listed_figures(row):
    shop = fjspt.read(TINY / row["file"])
    found = check_rules(shop, LISTED[shop.name])
    assert found.violations == ()
    figures = (*found.energy[1:], found.makespan, found.num_idle)
    assert figures == tuple(float(row[key]) for key in ("processing", "idle", "transport", "makespan", "num_idle"))
    assert found.tardiness == (float(row["tardiness"]) if row["tardiness"] else None)
    assert found.cost == (pytest.approx(float(row["cost"]), abs=1e-9) if row["cost"] else None)


@pytest.mark.parametrize("row", FEASIBLE, ids=lambda row: row["file"])
def test_trips_are_found_for_each_listed_schedule_and_cost_no_more(row):
    shop = fjspt.read(TINY / row["file"])
    listed = LISTED[shop.name]
    found = check_plan(shop, replace(listed, trips=()))
    assert found.violations == ()
    assert found.trips == (shop.fleet and ("found" if listed.trips else "listed"))
    assert found.energy.transport <= float(row["transport"])


CARRIED = Instance(
    [Machine("A"), Machine("B")],
    [Job("P", [Operation({"A": 4}), Operation({"B": 2}), Operation({"B": 1})]), Job("Q", [Operation({"A": 3})], 1)],
    Transport([[0, 3], [5, 0]], 2),
    Depot([2, 9], 1, return_times=[1, 7]),
    fleet=Fleet(2, 10),
)
ROWS = [("P", 1, "A", 2), ("P", 2, "B", 10), ("P", 3, "B", 12), ("Q", 1, "A", 6)]
P1, Q1, P2 = ("P", 1, 1, 0), ("Q", 1, 1, 3), ("P", 2, 1, 6)


def faults(shop, rows, trips=()):
    return [
        (each.rule, each.amount, each.message) for each in check_rules(shop, Schedule(rows, trips=trips)).violations
    ]


def test_a_vehicle_pays_for_its_way_back_and_its_day_adds_up():
    found = check_rules(CARRIED, Schedule(ROWS, trips=[P2, P1, Q1]))
    assert (found.violations, found.trips) == ((), "listed")
    assert (found.energy.transport, found.energy_split) == (2 + 2 + 6 + 10, {"empty_runs": 10})
    assert found.vehicle_use == ((1, 3, 7, 1, 5, 8 / 13),)


@pytest.mark.parametrize(
    ("trips", "rule", "amount", "words"),
    [
        ([P1, Q1, ("P", 2, 1, 5.5)], "vehicle", 0.5, "before operation 1 ends at 6"),
        ([P1, ("Q", 1, 2, 0.25), P2], "vehicle", 0.75, "before the job is released at 1"),
        ([P1, Q1, ("P", 2, 1, 8.5)], "vehicle", 1.5, "before vehicle 1 brings it to B at 11.5"),
        ([P1, Q1, (*P2, 8)], "vehicle", 1, "takes 3, but is given 2"),
        ([P1, ("Q", 1, 1, 2.5), P2], "vehicle", 0.5, "delivers P to A at 2 and needs 1 to come"),
        ([P1, ("Q", 1, 1, 1), P2], "vehicle", 2, "before it can be there"),
        ([P1, P2], "vehicle", None, "is missing"),
        ([P1, Q1, P2, ("P", 3, 2, 12)], "vehicle", None, "the job stays on B"),
        ([P1, Q1, P2, P2, P2], "vehicle", 2, "is listed 3 times"),
        ([P1, Q1, ("P", 2, 3, 6)], "vehicle", None, "the vehicles 1 to 2"),
        ([P1, Q1, ("P", 2, 0, 6)], "vehicle", None, "the vehicles 1 to 2"),
        ([P1, Q1, ("P", 2, 1, float("nan"))], "vehicle", None, "no usable time"),
        ([P1, Q1, P2, ("R", 1, 1, 0)], "unknown", None, "the shop does not have"),
    ],
)
def test_each_fault_of_a_trip_is_one_violation(trips, rule, amount, words):
    [found] = faults(CARRIED, ROWS, trips)
    assert found[:2] == (rule, amount)
    assert words in found[2]


def test_a_vehicle_must_first_come_from_the_depot():
    shop = replace(
        CARRIED, depot=Depot([7, 9]), jobs=[replace(CARRIED.jobs[0], operations=CARRIED.jobs[0].operations[:2])]
    )
    rows = [("P", 1, "A", 7), ("P", 2, "B", 14)]
    found = check_rules(shop, Schedule(rows, trips=[P1, ("P", 2, 2, 11)]))
    assert (found.violations, found.energy_split) == ((), {"empty_runs": 70})
    assert (7 - 5, True) in [
        (each[1], "starts at the depot" in each[2]) for each in faults(shop, rows, [P1, ("P", 2, 2, 5)])
    ]


def test_trips_that_depart_together_run_in_the_order_of_the_file():
    jobs = [Job("P", [Operation({"A": 1}), Operation({"B": 1})]), Job("Q", [Operation({"B": 1}), Operation({"A": 1})])]
    shop = Instance([Machine("A"), Machine("B")], jobs, Transport([[0, 0], [4, 0]]), fleet=Fleet(1))
    rows = [("P", 1, "A", 0), ("P", 2, "B", 1), ("Q", 1, "B", 0), ("Q", 2, "A", 5)]
    trips = [("P", 2, 1, 1), ("Q", 2, 1, 1)]
    assert faults(shop, rows, trips) == []
    assert [each[:2] for each in faults(shop, rows, trips[::-1])] == [("vehicle", 4)]
    assert [trip[:4] for trip in check_plan(shop, Schedule(rows)).found_trips] == trips


def one_machine(families, starts, *, first=None, policy="from_zero", own=2):
    """Operations of length 1, with a set-up of their own. The way from a to c is shorter by b."""
    table = {"a": {"b": 1, "c": 9}, "b": {"b": 0.5, "c": 1, "a": 0}}
    machine = Machine("M", 4, 1, setups=table, family=first, setup_power=3)
    others = [Machine(name, family=name) for name in "abc"]
    jobs = [
        Job(f"J{n}", [Operation({"M": 1}, family=f, setup=own)], family=f and "other") for n, f in enumerate(families)
    ]
    rows = [(job.name, 1, "M", start) for job, start in zip(jobs, starts, strict=True)]
    return check_rules(Instance([machine, *others], jobs, idle_policy=policy), Schedule(rows))


@pytest.mark.parametrize(
    ("before", "after", "time"),
    [
        ("a", "c", 9),
        ("b", "b", 0.5),
        ("b", "a", 0),
        ("a", "a", 0),
        ("c", "a", 2),
        ("a", None, 2),
        (None, "a", 2),
        (None, None, 2),
    ],
)
def test_the_first_case_of_the_rule_that_applies_gives_the_time(before, after, time):
    assert one_machine([after], [20], first=before).energy_split == {"setup": 3 * time}
    assert one_machine([before, after], [20, 21 + time]).violations == ()
    if time:
        [fault] = one_machine([before, after], [20, 20.75 + time]).violations
        assert (fault.rule, fault.amount, fault.operations) == ("setup", 0.25, (("J0", 1), ("J1", 1)))


def test_an_own_set_up_may_differ_by_machine_or_be_absent():
    assert one_machine(["c"], [5], own={"M": 4}).energy_split == {"setup": 12}
    assert one_machine(["c"], [0], own=None).violations == ()


def test_only_the_last_operation_counts_for_a_set_up():
    assert one_machine("abc", [0, 2, 4], first="a").violations == ()
    assert [fault.amount for fault in one_machine("ac", [0, 4], first="a").violations] == [6]
    assert one_machine(["a", None, "a"], [0, 3, 6], first="a").setup_use == (("M", 2, 4, 12),)


def test_the_first_set_up_cannot_start_before_time_0():
    assert [(fault.rule, fault.amount) for fault in one_machine("c", [0.5]).violations] == [("setup", 1.5)]


@pytest.mark.parametrize(("policy", "idle", "stretches"), [("from_zero", 3 + 3, 2), ("first_to_last", 3, 1)])
def test_a_machine_is_on_but_not_idle_during_a_set_up(policy, idle, stretches):
    found = one_machine("ab", [5, 10], policy=policy)
    assert (found.energy.processing, found.energy.idle, found.num_idle) == (8 + 9, idle, stretches)
