"""Closing and opening whole machines, and the estimate of which are worth having on."""

from dataclasses import replace
from itertools import combinations
from types import SimpleNamespace

import numpy as np
import pytest
from helpers.enumeration import known_optimum
from helpers.schedules import random_encoding
from helpers.shops import random_shop
from hypothesis import given
from hypothesis import strategies as st

import fjspt
from fjspt import Instance, Job, Machine, Operation
from fjspt.heuristics.plus.annealing.estimates import Estimates
from fjspt.heuristics.plus.annealing.kicks import kicked, machines_of, optional_machines
from fjspt.heuristics.problem import new_problem

seeds = st.integers(0, 10**6)


def estimates_of(p):
    return Estimates(SimpleNamespace(is_over=lambda: False, team=SimpleNamespace(built=0)), p)


@given(seeds)
def test_a_kick_keeps_a_solution_valid_and_opens_at_most_one_machine(seed):
    p = new_problem(random_shop(seed, jobs=3, machines=7))
    parent = random_encoding(p, seed)
    child, before = kicked(p, parent, np.random.default_rng(seed)), machines_of(p, parent.ms)
    assert ((p.first_choice[:-1] <= child.ms) & (child.ms < p.first_choice[1:])).all()
    assert (parent.ms == random_encoding(p, seed).ms).all()
    assert len(machines_of(p, child.ms) - before) <= 1
    assert machines_of(p, child.ms) != before or not before & optional_machines(p) or _is_stuck(p, before)


def _is_stuck(p, used):
    """Whether each used machine has an operation that no other used one can run."""
    able = [used & machines_of(p, slice(*p.first_choice[op : op + 2])) for op in range(p.size)]
    return used == {machine for machines in able if len(machines) == 1 for machine in machines}


@given(seeds)
def test_no_schedule_is_below_the_least_estimate(seed):
    shop = replace(random_shop(seed, jobs=2, operations=2, deadlines=False), idle_policy="until_makespan")
    p = new_problem(shop)
    estimates, machines = estimates_of(p), sorted(machines_of(p))
    sets = [frozenset(some) for size in range(len(machines)) for some in combinations(machines, size + 1)]
    least = min(estimates._estimate(some, p.idling.power).energy for some in sets)
    assert least <= known_optimum(shop).energy + 1e-9


def two_stages():
    """Each stage has a frugal machine and a dear one. Only closing both dear ones saves anything."""
    machines = [Machine(f"{stage}{kind}", power, 4) for stage in "AB" for kind, power in enumerate((5, 7))]
    steps = [Operation({f"{stage}0": 10, f"{stage}1": 10}) for stage in "AB"]
    return Instance(machines, [Job(f"J{j}", steps) for j in range(60)], idle_policy="until_makespan")


def test_the_estimate_sees_a_set_that_no_single_closing_leads_to():
    # All four: 600 of work on each stage at a mean power of 6. The frugal two: at 5. Three: a stage half idle.
    p = new_problem(two_stages())
    estimates, everything = estimates_of(p), machines_of(p)
    assert estimates.promising(everything, 7200, np.random.default_rng(0))[0] == {0, 2}
    for machines, energy in (({0, 1, 2, 3}, 7200), ({0, 2}, 6000), ({0, 2, 3}, 6000 + 4 * 600)):
        assert estimates._estimate(frozenset(machines), p.idling.power).energy == pytest.approx(energy, rel=0.02)


def test_the_search_closes_both_dear_machines_of_a_start_that_uses_all():
    shop = two_stages()
    start = fjspt.solve(shop, method="qqd-plus", objective="makespan", evaluations=2000, threads=1).schedule
    result = fjspt.solve(shop, method="qqd-plus", evaluations=400_000, threads=1, start_from=start)
    assert result.value == 6000 + 2 * 4 * 10  # each machine waits once, for the other's first or last operation


def test_estimates_keep_to_the_budget_where_no_set_of_machines_is_in_time():
    machines = [Machine(f"M{k}", 4 + k / 10) for k in range(40)]
    jobs = [Job(f"J{j}", [Operation({m.name: 5 + (j * k) % 7 for k, m in enumerate(machines)})]) for j in range(100)]
    shop = Instance(machines, jobs, deadline=6, idle_policy="until_makespan")
    assert fjspt.solve(shop, method="qqd-plus", evaluations=230_000, threads=1).evaluations == 230_000
