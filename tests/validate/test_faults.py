"""Plant one fault in a feasible schedule, and find it under its rule with its operations and amount."""

import json
import math
from dataclasses import replace
from itertools import combinations, pairwise

import pytest
from helpers.schedules import random_plan
from helpers.shops import random_shop
from hypothesis import assume, given
from hypothesis import strategies as st

from fjspt import Depot, Instance, Job, Machine, Operation, Schedule, Transport
from fjspt.validate.rule_audit import PAIRS_LISTED, check_rules
from fjspt.validate.timeline import timeline

seeds = st.integers(0, 10**6)
amounts = st.sampled_from([1e-5, 0.25, 0.5])


def case(seed):
    shop = random_shop(seed, jobs=4, deadlines=False)
    rows = list(random_plan(shop, seed)[0])
    return shop, rows, rows[seed % len(rows)]


def swapped(rows, old, new):
    return [new if row is old else row for row in rows]


def moved(rows, row, start):
    return swapped(rows, row, row._replace(start=start, end=start + row.end - row.start))


def found(shop, rows):
    violations = check_rules(shop, Schedule(rows)).violations
    return [(v.rule, v.operations, v.amount if v.amount is None else round(v.amount, 9)) for v in violations]


@given(seeds)
def test_missing(seed):
    shop, rows, row = case(seed)
    rows.remove(row)
    assert found(shop, rows) == [("missing", (row[:2],), None)]
    assert check_rules(shop, Schedule(rows)).energy is None


@given(seeds)
def test_duplicate(seed):
    shop, rows, row = case(seed)
    assert found(shop, [*rows, row, row]) == [("duplicate", (row[:2],), 2)]


@given(seeds, st.sampled_from([{"job": "Nobody"}, {"operation": 0}, {"operation": 9}]))
def test_unknown_operation(seed, change):
    shop, rows, row = case(seed)
    stranger = row._replace(**change)
    assert found(shop, [*rows, stranger]) == [("unknown", (stranger[:2],), None)]


@given(seeds)
def test_unknown_machine(seed):
    shop, rows, row = case(seed)
    assert found(shop, swapped(rows, row, row._replace(machine="Nowhere"))) == [("unknown", (row[:2],), None)]


@given(seeds)
def test_ineligible(seed):
    shop, rows, row = case(seed)
    times = next(job for job in shop.jobs if job.name == row.job).operations[row.operation - 1].times
    others = [machine.name for machine in shop.machines if machine.name not in times]
    assume(others)
    assert found(shop, swapped(rows, row, row._replace(machine=others[0])))[0] == ("ineligible", (row[:2],), None)


@given(seeds, amounts, st.sampled_from([-1, 1]))
def test_duration(seed, amount, sign):
    shop, rows, row = case(seed)
    rows = swapped(rows, row, row._replace(end=row.end + sign * amount))
    assert found(shop, rows) == [("duration", (row[:2],), amount)]


@given(seeds, amounts)
def test_precedence(seed, amount):
    shop, rows, _ = case(seed)
    pairs = [(a, b) for a, b in pairwise(rows) if a.job == b.job]
    assume(pairs)
    before, row = pairs[seed % len(pairs)]
    assert ("precedence", (before[:2], row[:2]), amount) in found(shop, moved(rows, row, before.end - amount))


@given(seeds, amounts)
def test_transport(seed, amount):
    shop, rows, _ = case(seed)
    trips = [trip for trip in timeline(shop, Schedule(rows)).trips.values() if trip.end > trip.start]
    assume(trips)
    trip = trips[seed % len(trips)]
    row = next(row for row in rows if row[:2] == trip[:2])
    steps = ((row.job, row.operation - 1), row[:2]) if trip.origin else (row[:2],)
    others = [fault for fault in found(shop, moved(rows, row, trip.end - amount)) if fault[0] != "overlap"]
    assert others == [("transport", steps, amount)]


@given(seeds, amounts)
def test_release(seed, amount):
    shop, rows, _ = case(seed)
    shop = replace(shop, jobs=[replace(shop.jobs[0], release=rows[0].start + amount), *shop.jobs[1:]])
    assert found(shop, rows) == [("release", (rows[0][:2],), amount)]


@given(seeds, amounts, st.booleans())
def test_deadline(seed, amount, of_shop):
    shop, rows, _ = case(seed)
    last = max(rows, key=lambda row: row.end)

    def due(time):
        jobs = [replace(job, deadline=time) if job.name == last.job else job for job in shop.jobs]
        return replace(shop, deadline=time) if of_shop else replace(shop, jobs=jobs, deadline=time + 100)

    assert ("deadline", (last[:2],), amount) in found(due(last.end - amount), rows)
    assert found(due(last.end - 1e-6), rows) == []


def one_machine(times):
    return Instance([Machine("M")], [Job(f"J{j}", [Operation({"M": time})]) for j, time in enumerate(times)])


@given(st.lists(st.tuples(st.integers(0, 12), st.integers(1, 6)), min_size=2, max_size=9))
def test_overlaps_against_all_pairs(spans):
    rows = Schedule([(f"J{j}", 1, "M", start, start + time) for j, (start, time) in enumerate(spans)])
    lengths = {frozenset((a[:2], b[:2])): min(a.end, b.end) - max(a.start, b.start) for a, b in combinations(rows, 2)}
    true = {pair: length for pair, length in lengths.items() if length > 0}
    listed = {frozenset(steps): amount for _, steps, amount in found(one_machine([t for _, t in spans]), rows)}
    assert listed.items() <= true.items()
    assert set().union(*listed) == set().union(*true)
    if all(sum(row.start <= time < row.end for row in rows) <= PAIRS_LISTED + 1 for time in range(20)):
        assert listed == true


def test_a_pile_of_operations_gives_a_linear_list():
    faults = found(one_machine([1] * 2000), [(f"J{j}", 1, "M", 0) for j in range(2000)])
    assert 1999 <= len(faults) < 2010


def test_times_within_the_tolerance_are_equal():
    shop = one_machine([1, 1])
    assert found(shop, [("J0", 1, "M", -1e-6), ("J1", 1, "M", 1 - 2e-6, 2 - 1e-6)]) == []
    assert [fault[0] for fault in found(shop, [("J0", 1, "M", -2e-6), ("J1", 1, "M", 1 - 4e-6)])] == [
        "overlap",
        "release",
    ]


def test_the_diagonal_is_ignored_and_the_depot_is_not():
    shop = Instance([Machine("M")], [Job("J", [Operation({"M": 1})] * 2)], Transport([[50]]), Depot([3]))
    assert found(shop, [("J", 1, "M", 2), ("J", 2, "M", 3)]) == [("transport", (("J", 1),), 1)]


@pytest.mark.parametrize("field", ["start", "end"])
@pytest.mark.parametrize("time", [math.nan, math.inf, -math.inf, 1e300, 10**400, "3", True])
def test_what_is_no_time_never_passes(field, time):
    shop, rows, row = case(7)
    result = check_rules(shop, Schedule(swapped(rows, row, row._replace(**{"end": None, field: time}))))
    assert not result.feasible
    assert [(v.rule, v.operations) for v in result.violations] == [("duration", (row[:2],))]
    json.dumps(result.to_document(), allow_nan=False)
