"""Planning job by job: its bookings against the decoder, and its annealer against trying every order."""

from itertools import permutations

import numpy as np
import pytest
from helpers.shops import random_shop
from hypothesis import given, settings
from hypothesis import strategies as st

import fjspt
from fjspt.heuristics.jit.rng import new_rng
from fjspt.heuristics.plus.lineup.anneal import Style
from fjspt.heuristics.plus.lineup.orders import by_apparent_cost, by_dates
from fjspt.heuristics.plus.lineup.sweep import Booker, Sweep
from fjspt.heuristics.problem import new_problem
from fjspt.heuristics.tasks.codec import TaskCodec
from fjspt.instances.objectives import objective_for
from fjspt.schedules.schedule import Ride, from_starts
from fjspt.validate.rule_audit import check_rules

seeds = st.integers(0, 10**6)


def booker_of(shop):
    codec = TaskCodec(shop, new_problem(shop, objective_for(shop, None)))
    return codec, Booker(codec, new_rng(1))


@given(seeds)
def test_after_any_pass_the_booked_times_keep_the_rules(seed):
    shop = random_shop(seed, jobs=12, machines=4, operations=4, changeover=seed % 2, calendar=True)
    (codec, booker), rng = booker_of(shop), np.random.default_rng(seed)
    task = Sweep(rng.permutation(len(shop.jobs)).astype(np.uint32), Style(1.0, 0.1, hope=9.0, focus=0.5), 4, 5.0, 1.0)
    booked, g = booker.sweep(task, lambda jobs: jobs / 2000), booker.line.graph
    assert sorted(booked.order) == list(range(len(shop.jobs)))
    tasks = np.flatnonzero(g.active[: codec.width])
    rides = [Ride(t // 2, g.resource[t] - len(shop.machines), g.start[t], None) for t in tours(codec, g)]
    operations = tasks[tasks % 2 == 1]
    found = check_rules(shop, from_starts(shop, g.resource[operations], g.start[operations], rides))
    assert {violation.rule for violation in found.violations} <= {"deadline", "pinned"}
    assert (booked.cost == 0) == (not found.violations and not found.tardiness)


def tours(codec, g):
    for home in range(codec.width + codec.problem.machines, codec.plant.none):
        task = home
        while (task := int(g.after[task])) != home:
            yield task


@settings(max_examples=25)
@given(seeds)
def test_a_pass_over_few_jobs_finds_their_best_order(seed):
    shop = random_shop(seed, jobs=4, changeover=True, calendar=True)
    (_, booker), style = booker_of(shop), Style(1.0, hope=np.inf)
    orders = [np.array(order, np.uint32) for order in permutations(range(len(shop.jobs)))]
    least = min(booker.book(order, style).cost for order in orders)
    found = booker.sweep(Sweep(orders[0], style, len(shop.jobs), 1e4, 1.0), lambda jobs: jobs / 3000)
    assert found.cost == pytest.approx(least)


def test_where_all_are_overdue_the_apparent_cost_gives_smiths_order():
    times, weights = [5, 1, 4, 2, 3], [1, 1, 8, 1, 9]
    jobs = [
        fjspt.Job(f"J{j}", [fjspt.Operation({"M": time})], due=-j, weight=weight)
        for j, (time, weight) in enumerate(zip(times, weights, strict=True))
    ]
    codec, booker = booker_of(fjspt.Instance([fjspt.Machine("M")], jobs))
    p, k = codec.problem, codec.plant
    booker.book(dated := by_dates(p, k), Style(1.0))
    assert dated.tolist() == [4, 3, 2, 1, 0]
    assert next(by_apparent_cost(p, k, booker.line.graph, dated)).tolist() == [4, 2, 1, 3, 0]
