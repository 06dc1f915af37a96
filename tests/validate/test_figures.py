"""The audit's figures, against the published example and against a count of half-unit slots."""

from dataclasses import replace
from itertools import groupby, pairwise

import pytest
from helpers.schedules import random_plan
from helpers.shops import random_shop
from helpers.suites import SUITES
from hypothesis import given
from hypothesis import strategies as st

import fjspt
from fjspt import Depot, Instance, Job, Machine, Operation, Schedule, Transport
from fjspt.instances.shop import IDLE_POLICIES
from fjspt.validate.rule_audit import check_rules
from fjspt.validate.timeline import timeline


@pytest.mark.parametrize(
    ("name", "energy", "features"), [("a", (179, 165, 5, 9), (3, 7)), ("b", (175.5, 165, 3.5, 7), (4, 6))]
)
def test_the_papers_example(name, energy, features):
    shop = fjspt.read(SUITES / "figure1" / "figure1.json")
    found = fjspt.audit(shop, fjspt.read_schedule(SUITES / "figure1" / f"schedule-{name}.json", shop))
    assert found.feasible and not found.violations
    assert found.energy == energy
    assert (found.num_idle, found.num_trans, found.makespan) == (*features, 17)
    assert found.model.feasible and found.model.energy == pytest.approx(energy[0])
    assert fjspt.route_bound(shop) <= found.lower_bound <= 175.5


def idle_by_slots(shop, schedule):
    """Idle energy and stretches, from looking at every half unit of every machine."""
    energy = stretches = 0
    for machine in shop.machines:
        rows = [row for row in schedule if row.machine == machine.name]
        busy = {slot for row in rows for slot in range(int(2 * row.start), int(2 * row.end))}
        if busy:
            on = {
                "from_zero": range(max(busy) + 1),
                "first_to_last": range(min(busy), max(busy) + 1),
                "until_makespan": range(int(2 * max(row.end for row in schedule))),
            }[shop.idle_policy]
            energy += machine.idle_power * sum(slot not in busy for slot in on) / 2
            stretches += sum(not working for working, _ in groupby(on, busy.__contains__))
    return energy, stretches


@pytest.mark.parametrize("policy", IDLE_POLICIES)
@given(seed=st.integers(0, 10**6))
def test_every_figure_by_a_second_derivation(policy, seed):
    shop = replace(random_shop(seed, jobs=4, machines=4, deadlines=False), idle_policy=policy)
    schedule, processing, transport = random_plan(shop, seed)
    idle, stretches = idle_by_slots(shop, schedule)
    found = check_rules(shop, Schedule(schedule.operations[::-1]))
    assert found.violations == ()
    assert found.energy == (processing + idle + transport, processing, idle, transport)
    assert found.makespan == max(row.end for row in schedule)
    assert found.num_idle == stretches
    assert found.num_trans == sum(a.job == b.job and a.machine != b.machine for a, b in pairwise(schedule))


def test_the_timeline_of_a_worked_case():
    shop = Instance(
        [Machine("A", 2, 1), Machine("B", 3, 5), Machine("Unused", 1, 100)],
        [Job("J", [Operation({"A": 2}), Operation({"B": 1}, {"B": 10})], release=1)],
        Transport([[9, 4, 0], [7, 9, 0], [0, 0, 9]], 0.5),
        Depot([2, 0, 0], 3),
        idle_policy="until_makespan",
    )
    events = timeline(shop, Schedule([("J", 1, "A", 3), ("J", 2, "B", 10)]))
    assert [(*trip[:5], trip.end, trip.energy) for trip in events.trips.values()] == [
        ("J", 1, None, "A", 1, 3, 6),
        ("J", 2, "A", "B", 5, 9, 2),
    ]
    assert [tuple(each[:5] for each in lane.idle) for lane in events.lanes] == [
        (("A", 0, 3, 3, 3), ("A", 5, 11, 6, 6)),
        (("B", 0, 10, 50, 10),),
        (),
    ]
    assert events.energy == (81, 14, 59, 8)
    assert (events.num_idle, events.num_trans, events.makespan) == (3, 1, 11)


def test_rounding_noise_is_no_idle_stretch():
    shop = Instance([Machine("A")], [Job("J", [Operation({"A": 0.1})] * 100)])
    found = check_rules(shop, Schedule([("J", n + 1, "A", n / 10, (n + 1) / 10) for n in range(100)]))
    assert (found.violations, found.num_idle, found.energy.idle) == ((), 0, 0)


def test_a_violation_gives_the_names_of_its_steps():
    jobs = [Job("J1", [Operation({"A": 2}, name="20 Turn")]), Job("J10", [Operation({"A": 2})])]
    found = check_rules(Instance([Machine("A")], jobs), Schedule([("J1", 1, "A", 0), ("J10", 1, "A", 1)]))
    assert found.violations[0].message.startswith("operation 1 (20 Turn) of J1 and operation 1 of J10 overlap")
