import math
import random
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest
from helpers.enumeration import known_optimum
from helpers.proofs import assert_proven, exact
from helpers.shops import name_of, retimed_shop, tiny_shops
from helpers.suites import SUITES, expected
from pyomo.core import Constraint

import fjspt
from fjspt import InputError, Instance, Job, Machine, Operation
from fjspt.clock import Clock
from fjspt.model import build_model
from fjspt.model.formulation.size import model_size
from fjspt.model.highs.programme import Answer, Programme
from fjspt.model.proof.exact import Cap
from fjspt.settings import FORMULATIONS
from fjspt.validate.rule_audit import check_rules

OBJECTIVES = ("energy", "makespan")
both_formulations = pytest.mark.parametrize("formulation", FORMULATIONS)


def small(name):
    return fjspt.read(SUITES / "small" / f"{name}.json")


@both_formulations
@pytest.mark.parametrize("shop", tiny_shops(20), ids=name_of)
def test_it_equals_enumeration_with_and_without_a_start(shop, formulation):
    best = {objective: known_optimum(shop, objective) for objective in OBJECTIVES}
    for objective, other in (OBJECTIVES, OBJECTIVES[::-1]):
        for start in {None, best[other] and best[other].schedule}:
            outcome = exact(shop, formulation=formulation, objective=objective, start=start)
            assert_proven(shop, outcome, best[objective] and best[objective].value, objective)


@both_formulations
@pytest.mark.parametrize("row", expected(SUITES / "odd"), ids=lambda row: row["instance"])
def test_it_proves_the_odd_suite(row, formulation):
    shop = fjspt.read(SUITES / "odd" / f"{row['instance']}.json")
    for objective, column in (("energy", "energy"), ("makespan", "shortest_makespan")):
        outcome = exact(shop, formulation=formulation, objective=objective)
        assert_proven(shop, outcome, float(row[column]) if row[column] else None, objective)


@pytest.mark.parametrize("shop", tiny_shops(8, first_seed=100, deadlines=False), ids=name_of)
def test_a_makespan_cap_binds_and_a_start_that_breaks_it_is_ignored(shop):
    fastest, frugal = known_optimum(shop, "makespan"), known_optimum(shop)
    assert_proven(shop, exact(shop, start=frugal.schedule, cap=Cap("makespan", fastest.makespan)), fastest.energy)
    assert exact(shop, start=frugal.schedule, cap=Cap("makespan", fastest.makespan - 0.25)).infeasible


@both_formulations
@pytest.mark.parametrize("kind", ["decimals", "no grid", "seconds", "tiny", "mixed"])
@pytest.mark.parametrize("shop", tiny_shops(3, first_seed=200), ids=name_of)
def test_awkward_times_give_right_answers(shop, kind, formulation):
    rng = random.Random(1)
    change = {
        "decimals": lambda time: round(time * rng.uniform(0.9, 1.1), 3),
        "no grid": lambda time: time * math.pi * rng.uniform(0.9, 1.1),
        "seconds": lambda time: round(time * rng.uniform(1.4e5, 1.6e5)),
        "tiny": lambda time: time * 1e-3,
        "mixed": lambda time: time * (1e5 if time > 3 else 2),
    }[kind]
    shop = retimed_shop(shop, change)
    for objective in OBJECTIVES:
        best = known_optimum(shop, objective)
        assert_proven(shop, exact(shop, formulation=formulation, objective=objective), best and best.value, objective)


def test_times_too_far_apart_for_the_solver_prove_nothing():
    jobs = [Job(name, [Operation({"M": 1e-4})], release=9e8, deadline=9e8 + 1) for name in "AB"]
    outcome = exact(Instance([Machine("M")], jobs))
    assert not outcome.infeasible
    assert outcome.bound == 0


@both_formulations
def test_only_sequencing_can_refute_these_deadlines(formulation):
    jobs = [Job("Long", [Operation({"M": 4})], deadline=6), Job("Short", [Operation({"M": 1})], 2, 3)]
    shop = Instance([Machine("M")], jobs)
    assert exact(shop, formulation=formulation).infeasible
    assert not exact(replace(shop, jobs=[replace(jobs[0], deadline=7), jobs[1]]), formulation=formulation).infeasible


def test_a_clock_that_runs_out_keeps_the_start_and_the_bound():
    shop = tiny_shops(1, deadlines=False)[0]
    start = known_optimum(shop, "makespan").schedule
    outcome = exact(shop, start=start, known_bound=1.0, clock=Clock(0))
    assert (outcome.schedule, outcome.bound, outcome.infeasible) == (start, 1.0, False)
    assert not exact(shop, clock=Clock(0)).infeasible


def test_a_stop_in_mid_solve_keeps_the_incumbent():
    shop, clock, seen = small("8J5M5O"), Clock(), []

    def on_progress(best, bound):
        seen.append((best, bound))
        if best is not None:
            clock.stop()

    outcome = exact(shop, clock=clock, on_progress=on_progress)
    found = check_rules(shop, outcome.schedule)
    assert found.feasible
    assert outcome.bound <= 1248 <= found.energy.total
    assert seen[-1] == (found.energy.total, outcome.bound)


@pytest.mark.parametrize("lie", [Answer("infeasible", math.inf, None), Answer("solved", 1e6, None)])
def test_an_answer_that_the_start_contradicts_is_not_believed(monkeypatch, lie):
    shop = retimed_shop(small("4J3M3O"), lambda time: time * math.pi)  # without a grid the start is in the model
    start = exact(shop).schedule
    monkeypatch.setattr(Programme, "solve", lambda *args, **options: lie)
    outcome = exact(shop, start=start, known_bound=442)
    assert (outcome.bound, outcome.infeasible) == (442, False)


@pytest.mark.parametrize("with_start", [False, True])
def test_a_refutation_by_presolving_alone_is_not_believed(monkeypatch, with_start):
    shop, solve = small("4J3M3O"), Programme.solve
    start = exact(shop, objective="makespan").schedule if with_start else None

    def faulty(*args, **options):
        return solve(*args, **options) if options.get("presolve") == "off" else Answer("infeasible", math.inf, None)

    monkeypatch.setattr(Programme, "solve", faulty)
    assert_proven(shop, exact(shop, start=start), 456)


def test_threads_solve_side_by_side_in_silence(capfd):
    rows = expected(SUITES / "small")[:3]
    with ThreadPoolExecutor(3) as pool:
        outcomes = list(pool.map(lambda i: exact(small(rows[i]["instance"])), range(3)))
    for row, outcome in zip(rows, outcomes, strict=True):
        assert_proven(small(row["instance"]), outcome, float(row["energy"]))
    assert capfd.readouterr() == ("", "")


@both_formulations
def test_the_size_is_estimated_and_a_large_model_refused(formulation):
    shop = small("5J4M4O")
    rows = sum(1 for _ in build_model(shop, formulation=formulation).component_data_objects(Constraint))
    assert 0.7 < model_size(shop, formulation) / rows < 1.4
    with pytest.raises(InputError, match=r"500 operations.*constraints.*auto"):
        exact(fjspt.generate(100, 8), formulation=formulation)
