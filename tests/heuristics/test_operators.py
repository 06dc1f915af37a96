from itertools import pairwise

import numpy as np
import pytest
from helpers.schedules import random_encoding
from helpers.shops import random_shop
from hypothesis import given
from hypothesis import strategies as st

from fjspt.heuristics.codec import PlainCodec
from fjspt.heuristics.critical_graph import critical_operations, longest_path
from fjspt.heuristics.decoder import decode
from fjspt.heuristics.jit.rng import new_rng
from fjspt.heuristics.problem import new_problem
from fjspt.heuristics.qqd import operators
from fjspt.instances.flat import flat_shop

seeds = st.integers(0, 10**6)


class Step:
    """One operator applied to a random solution of a random shop."""

    def __init__(self, seed, operator):
        self.shop = random_shop(seed, jobs=6, machines=4, operations=4)
        p = self.p = new_problem(self.shop)
        self.parent, self.child = random_encoding(p, seed), random_encoding(p, seed)
        d = self.d = decode(p, self.parent)
        self.path = longest_path(
            flat_shop(self.shop), d.timing.machine[:-1].tolist(), d.timing.time.tolist(), d.order.tolist()
        )
        path = np.array(self.path, np.uint32)
        operators.apply(p, operator, self.child, path, len(path), np.zeros(len(p.idling.power)), new_rng(seed))
        self.reassigned = np.flatnonzero(self.parent.ms != self.child.ms).tolist()
        self.reordered = np.flatnonzero(self.parent.os != self.child.os).tolist()

    def trip(self, op):
        """The time of the trip that brings the job to `op`; None if there is none."""
        if self.p.previous[op] == self.p.size:
            return self.shop.depot.times[self.d.timing.machine[op]] if self.shop.depot else None
        return self.d.timing.lag[op] if self.d.timing.machine[op] != self.d.timing.machine[op - 1] else None

    def longest_trip(self, ops):
        return max((op for op in ops if self.trip(op) is not None), key=self.trip, default=None)


@pytest.mark.parametrize("operator", range(8))
@given(seeds)
def test_every_operator_keeps_an_encoding_valid(operator, seed):
    step = Step(seed, operator)
    assert sorted(step.child.os) == step.p.job_of.tolist()
    assert (step.p.first_choice[:-1] <= step.child.ms).all()
    assert (step.child.ms < step.p.first_choice[1:]).all()


@given(seeds)
def test_ls1_moves_all_it_can_to_the_least_loaded_machine(seed):
    step = Step(seed, operators.LS1)
    least = np.bincount(step.d.timing.machine[:-1], step.d.timing.time[:-1], len(step.shop.machines)).argmin()
    able = [step.shop.machines[least].name in op.times for job in step.shop.jobs for op in job.operations]
    assert (step.p.machine[step.child.ms] == np.where(able, least, step.d.timing.machine[:-1])).all()


@given(seeds)
def test_ls2_reassigns_the_longest_trip_of_a_job(seed):
    step = Step(seed, operators.LS2)
    jobs = [np.flatnonzero(step.p.job_of == job) for job in range(len(step.shop.jobs))]
    assert step.reassigned in [[], *([step.longest_trip(ops)] for ops in jobs)]


@given(seeds)
def test_ls3_reassigns_the_longest_critical_trip(seed):
    step = Step(seed, operators.LS3)
    op = step.longest_trip(step.path)
    has_another = op is not None and np.diff(step.p.first_choice)[op] > 1
    assert step.reassigned == ([op] if has_another else [])


@given(seeds)
def test_ls4_swaps_two_critical_operations_of_different_jobs(seed):
    step = Step(seed, operators.LS4)
    assert len(step.reordered) == (2 if len(set(step.p.job_of[step.path])) > 1 else 0)
    assert set(step.d.order[step.reordered]) <= set(step.path)


@given(seeds)
def test_ls5_reassigns_one_critical_operation(seed):
    step = Step(seed, operators.LS5)
    assert step.reassigned in [[], *([op] for op in step.path)]
    assert step.reassigned or np.diff(step.p.first_choice)[step.path].min() == 1


@given(seeds)
def test_ls6_puts_the_later_of_two_operations_before_the_earlier(seed):
    step = Step(seed, operators.LS6)
    os, critical = step.parent.os.tolist(), np.flatnonzero(np.isin(step.d.order, step.path))
    pairs = [sorted((one, other)) for one in critical for other in range(len(os)) if one != other]
    assert step.child.os.tolist() in [[*os[:a], os[b], *os[a:b], *os[b + 1 :]] for a, b in pairs]


@given(seeds)
def test_the_critical_path_runs_without_slack_to_the_makespan(seed):
    shop = random_shop(seed, jobs=6, machines=4, rules=False)
    p = new_problem(shop)
    solution = random_encoding(p, seed)
    d, schedule = decode(p, solution), PlainCodec(shop, p).schedule(solution)
    number = {(row.job, row.operation): op for op, row in enumerate(schedule)}
    path = [number[step] for step in critical_operations(shop, schedule)]
    trips = sum(d.timing.lag[op] for before, op in pairwise(path) if p.previous[op] == before)
    assert d.timing.time[path].sum() + trips == d.figures.makespan
