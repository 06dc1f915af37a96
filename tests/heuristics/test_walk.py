"""The annealer's and the tabu search's running figures, held against a fresh decoding."""

from dataclasses import replace

import numpy as np
import pytest
from helpers.schedules import random_encoding
from helpers.shops import random_shop
from hypothesis import given, settings
from hypothesis import strategies as st

from fjspt import SearchSettings
from fjspt.heuristics.archive import make_room, new_archive
from fjspt.heuristics.decoder import decode
from fjspt.heuristics.jit.rng import new_rng
from fjspt.heuristics.plus.annealing import anneal
from fjspt.heuristics.plus.annealing.moves import MOVES, in_window
from fjspt.heuristics.plus.annealing.walk import energy, total_lateness
from fjspt.heuristics.plus.tabu import steps as tabu
from fjspt.heuristics.problem import Solution, new_problem
from fjspt.heuristics.rules.idle_policy import new_idling
from fjspt.instances.shop import IDLE_POLICIES

seeds = st.integers(0, 10**6)


def decoding_of(p, order, choice):
    """Also checks that each operation is there once, after its job's previous one, and on one of its machines."""
    d = decode(p, Solution(p.job_of[order].astype(np.uint32), choice.copy()))
    assert (d.order == order).all()
    assert ((p.first_choice[:-1] <= choice) & (choice < p.first_choice[1:])).all()
    return d


def annealer_of(p, move, seed, temperature):
    """One that makes only this move."""
    a, archive = anneal.new_annealer(p, SearchSettings(epsilon=0, alpha=0), new_rng(seed)), new_archive(p.size, 4)
    make_room(archive, 4)
    a.learner.least_epsilon, a.learner.q[:, move] = 0, 1e9
    anneal.begin(p, a, random_encoding(p, seed), anneal.Course(temperature, temperature), 10**9)
    return a, archive


def assert_priced_as_decoded(p, a):
    w = a.walk
    d = decoding_of(p, w.order, w.timing.choice[:-1])
    assert w.fixed == d.figures.processing + d.figures.transport
    if not p.idling.starts_late or a.exact:
        assert energy(w) == pytest.approx(d.figures.energy)
        assert (w.kept_end[w.order[: w.high]] == d.timing.end[w.order[: w.high]]).all()
        # Beyond a window, only the latest of the jobs that share a lane counts.
        least = d.figures.lateness if w.high == p.size else (d.timing.end[:-1] - p.deadlines.due).max()
        assert least - 1e-6 <= total_lateness(w) <= d.figures.lateness + 1e-6
    elif total_lateness(w) == 0:  # the walk's own switching-on times are at best the best
        assert d.figures.lateness == 0
        assert energy(w) >= d.figures.energy - 1e-9


@pytest.mark.parametrize("move", range(len(MOVES)), ids=MOVES)
@given(seeds, st.sampled_from([0.3, 3.0, 300.0]))
def test_each_move_is_priced_as_the_decoder_would(move, seed, temperature):
    p = new_problem(random_shop(seed, jobs=25, machines=5, operations=6))
    a, archive = annealer_of(p, move, seed, temperature)
    for _ in range(4):
        anneal.anneal(p, p, archive, a, 1, 0.0, 0.0)
        assert_priced_as_decoded(p, a)
    assert a.learner.tally[list({move, in_window(p, move)})].sum() >= a.evaluations > 0


@pytest.mark.parametrize("move", range(len(MOVES)), ids=MOVES)
@pytest.mark.parametrize("policy", IDLE_POLICIES)
@settings(max_examples=8)
@given(seeds, st.sampled_from([0.3, 3.0, 300.0]), st.booleans())
def test_each_move_in_a_window_is_priced_as_the_decoder_would(move, policy, seed, temperature, deadlines):
    shop = replace(random_shop(seed, jobs=20, machines=9, operations=8, deadlines=deadlines), idle_policy=policy)
    copies = range(100 // shop.num_operations + 1)
    p = new_problem(replace(shop, jobs=[replace(job, name=f"{job.name}.{n}") for job in shop.jobs for n in copies]))
    (a, archive), windows = annealer_of(p, move, seed, temperature), set()
    for _ in range(p.size // 6):
        anneal.anneal(p, p, archive, a, 1, 0.0, 0.0)
        assert_priced_as_decoded(p, a)
        windows.add((a.walk.low, a.walk.high))
    assert len(windows) > p.size // a.walk.block


@given(seeds)
def test_tabu_steps_keep_the_graph_sound_and_its_times_true(seed):
    p = new_problem(random_shop(seed, jobs=12, machines=5, operations=6), "makespan")
    p_early = replace(p, idling=new_idling(p.idling.power, "from_zero"))
    t, parent = tabu.new_tabu(p, new_rng(seed)), random_encoding(p, seed)
    tabu.begin(p, t, parent, 1000.0)
    for _ in range(20):
        tabu.search(p, t, 7, 10**9)
        assert (
            t.graph.timing.end == decoding_of(p_early, t.graph.order[:-1], t.graph.timing.choice[:-1]).timing.end
        ).all()
    assert t.makespan == decode(p, t.best).figures.makespan
    assert p.deadlines.exist or t.makespan <= decode(p, parent).figures.makespan
