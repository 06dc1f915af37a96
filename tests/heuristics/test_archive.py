import random

import numpy as np
import pytest
from helpers.schedules import random_encoding
from helpers.shops import random_shop
from hypothesis import given
from hypothesis import strategies as st

from fjspt import SearchSettings
from fjspt.heuristics.archive import IMPROVED, NEW_CELL, REJECTED, make_room, new_archive, offer, ranking
from fjspt.heuristics.forward import Figures
from fjspt.heuristics.jit.rng import new_rng
from fjspt.heuristics.learner import choose, learn, new_learner
from fjspt.heuristics.problem import new_problem


@given(st.integers(0, 10**6), st.sampled_from([1, 5, 1000]))
def test_the_archive_behaves_as_a_dict_that_drops_its_worst(seed, limit):
    rng, p = random.Random(seed), new_problem(random_shop(1))
    archive, model = new_archive(p.size, limit), {}
    for step in range(120):
        # Cells 4096 apart share a hash bucket.
        cell, energy = (rng.randint(0, 2), rng.randint(0, 1) + 4096 * rng.randint(0, 3)), rng.uniform(1, 9)
        solution = random_encoding(p, step)
        make_room(archive, 1)
        outcome, _, reward = offer(p, archive, solution, Figures(energy, num_idle=cell[0], num_trans=cell[1]))
        old = model.get(cell, [np.inf])[0]
        model[cell] = min(model.get(cell, (np.inf,)), (energy, solution.os.tolist()))
        model = dict(sorted(model.items(), key=lambda item: item[1])[:limit])
        if cell not in model or old < energy:
            assert (outcome, reward) == (REJECTED, 0)
        else:
            assert (outcome, reward) == ((NEW_CELL, 1) if old == np.inf else (IMPROVED, (old - energy) / old))
    held = [(archive.cells[slot], archive.os[slot].tolist()) for slot in ranking(p, archive)]
    assert [((c["num_idle"], c["num_trans"]), (c["energy"], os)) for c, os in held] == list(model.items())


def test_the_learner_follows_equations_19_to_21():
    learner, draws, rng = new_learner(SearchSettings(), 4, 6), random.Random(0), new_rng(0)
    q, alpha, greedy = np.zeros((4, 6)), 0.4, []
    for step in range(1, 8001):
        state, following, reward = step % 4, (step + 1) % 4, draws.random()
        action = choose(learner, state, rng)
        greedy.append(action == q[state].argmax())
        learn(learner, state, action, reward, following, step / 10**6)
        q[state, action] += alpha * (reward + 0.8 * q[following].max() - q[state, action])
        alpha -= (alpha - 0.01) * step / 10**6
    assert learner.q == pytest.approx(q)
    assert learner.epsilon == pytest.approx(0.8 * 0.999**8000)
    # Five in six random choices differ from the greedy one.
    assert greedy.count(False) == pytest.approx(5 / 6 * 0.8 / (1 - 0.999), rel=0.1)


def test_without_learning_operators_are_drawn_evenly():
    learner, rng = new_learner(SearchSettings(learning=False), 1, 6), new_rng(0)
    assert np.bincount([choose(learner, 0, rng) for _ in range(12_000)]) == pytest.approx([2000] * 6, rel=0.1)
