"""The annealer's and the tabu search's running figures, held against a fresh decoding."""

from dataclasses import replace

import numpy as np
import pytest
from helpers.schedules import random_encoding
from helpers.shops import random_shop
from hypothesis import given
from hypothesis import strategies as st

from fjspt import SearchSettings
from fjspt.heuristics.archive import make_room, new_archive
from fjspt.heuristics.decoder import decode
from fjspt.heuristics.jit.rng import new_rng
from fjspt.heuristics.plus.annealing import anneal
from fjspt.heuristics.plus.annealing.moves import MOVES
from fjspt.heuristics.plus.tabu import steps as tabu
from fjspt.heuristics.problem import FIRST_TO_LAST, FROM_ZERO, Solution, new_problem

seeds = st.integers(0, 10**6)


def decoding_of(p, order, choice):
    """Also checks that each operation is there once, after its job's previous one, and on one of its machines."""
    d = decode(p, Solution(p.job_of[order].astype(np.uint32), choice.copy()))
    assert (d.order == order).all()
    assert ((p.first_choice[:-1] <= choice) & (choice < p.first_choice[1:])).all()
    return d


@pytest.mark.parametrize("move", range(len(MOVES)), ids=MOVES)
@given(seeds, st.sampled_from([0.3, 3.0, 300.0]))
def test_each_move_is_priced_as_the_decoder_would(move, seed, temperature):
    p = new_problem(random_shop(seed, jobs=25, machines=5, operations=6))
    a, archive = anneal.new_annealer(p, SearchSettings(epsilon=0, alpha=0), new_rng(seed)), new_archive(p, 4)
    make_room(archive, 4)
    a.learner.least_epsilon, a.learner.q[:, move] = 0, 1e9
    a.base_penalty = a.walk.penalty = 1
    anneal.begin(p, a, random_encoding(p, seed))
    for _ in range(4):
        anneal.anneal(p, p, archive, a, 1, 10**9, temperature, 0.0, 0.0)
        w = a.walk
        d, energy = decoding_of(p, w.order, w.choice), w.fixed + w.kept_marks[-1, -2] + w.closing
        assert w.fixed == d.figures.processing + d.figures.transport
        if p.policy != FIRST_TO_LAST:
            assert (energy, w.kept_marks[-1, -1]) == pytest.approx((d.figures.energy, d.figures.lateness))
            assert (w.kept_end == d.timing.end).all()
        elif w.kept_marks[-1, -1] == 0:  # the walk's own switching-on times are at best the best
            assert energy >= d.figures.energy - 1e-9
    assert a.learner.tally[move].sum() >= a.evaluations > 0


@given(seeds)
def test_tabu_steps_keep_the_graph_sound_and_its_times_true(seed):
    p = new_problem(random_shop(seed, jobs=12, machines=5, operations=6), "makespan")
    p_early = replace(p, policy=FROM_ZERO)
    t, parent = tabu.new_tabu(p, new_rng(seed)), random_encoding(p, seed)
    tabu.begin(p, t, parent, 1000.0)
    for _ in range(20):
        tabu.search(p, t, 7, 10**9)
        assert (t.graph.end == decoding_of(p_early, t.graph.order[:-1], t.graph.choice[:-1]).end).all()
    assert t.makespan == decode(p, t.best).figures.makespan
    assert p.deadlines.exist or t.makespan <= decode(p, parent).figures.makespan
