from dataclasses import replace

import numpy as np
import pytest
from helpers.schedules import random_encoding
from helpers.shops import random_shop
from helpers.suites import SUITES
from hypothesis import given
from hypothesis import strategies as st

import fjspt
from fjspt.heuristics.codec import PlainCodec
from fjspt.heuristics.decoder import decode
from fjspt.heuristics.problem import encode, new_problem
from fjspt.schedules.schedule import to_starts

FIGURE_OS = [1, 3, 2, 4, 3, 1, 4, 3, 2, 4, 2, 1]
seeds = st.integers(0, 10**6)


@pytest.mark.parametrize(
    ("name", "second", "energy", "features"),
    [("a", 3, (179, 165, 5, 9), (3, 7)), ("b", 2, (175.5, 165, 3.5, 7), (4, 6))],
)
def test_the_papers_worked_example(name, second, energy, features):
    shop = fjspt.read(SUITES / "figure1/figure1.json")
    check = fjspt.check_encoding(shop, FIGURE_OS, [1, second, 2, 3, 2, 1, 2, 3, 1, 1, 2, 2])
    assert check.energy == check.audit.energy == energy
    assert (check.audit.num_idle, check.audit.num_trans) == features
    assert check.audit.model.best_timing_energy == pytest.approx(energy[0])
    assert check.schedule == fjspt.read_schedule(SUITES / f"figure1/schedule-{name}.json", shop)


@given(seeds)
def test_any_encoding_decodes_to_what_the_audit_finds(seed):
    shop = random_shop(seed, jobs=7, machines=5, operations=5)
    p = new_problem(shop)
    solution = random_encoding(p, seed)
    figures = decode(p, solution).figures
    found = fjspt.audit(shop, PlainCodec(shop, p).schedule(solution), cross_check=False)
    assert {violation.rule for violation in found.violations} <= {"deadline"}
    assert found.feasible == (figures.lateness == 0)
    assert (figures.energy, figures.processing, figures.idle, figures.transport) == pytest.approx(found.energy)
    assert (figures.makespan, figures.num_idle, figures.num_trans) == (found.makespan, found.num_idle, found.num_trans)


@given(seeds, st.sampled_from([None, 0, 2]))
def test_delays_under_first_to_last_are_as_good_as_the_linear_programmes(seed, slack):
    shop = replace(random_shop(seed, jobs=6, machines=5, operations=4, deadlines=False), idle_policy="first_to_last")
    p = new_problem(shop)
    solution = random_encoding(p, seed)
    if slack is not None:
        soonest = decode(new_problem(shop, "makespan"), solution).figures.makespan
        shop = replace(shop, deadline=soonest + slack)
    check = fjspt.check_encoding(shop, (solution.os + 1).tolist(), (p.machine[solution.ms] + 1).tolist())
    assert check.audit.feasible
    assert check.energy.total == pytest.approx(check.audit.model.best_timing_energy)


@given(seeds)
def test_a_schedule_encodes_to_itself(seed):
    shop = random_shop(seed, jobs=6, machines=4)
    p = new_problem(shop)
    schedule = PlainCodec(shop, p).schedule(random_encoding(p, seed))
    again = PlainCodec(shop, p).schedule(encode(p, *to_starts(shop, schedule)))
    assert np.allclose(to_starts(shop, again), to_starts(shop, schedule))


@pytest.mark.parametrize(
    ("os", "ms", "message"),
    [
        ([0, *FIGURE_OS[1:]], [1] * 12, "from 1 to 4"),
        ([2, *FIGURE_OS[1:]], [1] * 12, "job 1 2 times"),
        (FIGURE_OS, [1] * 11, "11 entries"),
        (FIGURE_OS, [1] * 12, "entry 2 of ms is machine 1"),
    ],
)
def test_a_faulty_encoding_is_refused(os, ms, message):
    with pytest.raises(fjspt.InputError, match=message):
        fjspt.check_encoding(fjspt.read(SUITES / "figure1/figure1.json"), os, ms)
