"""Calendars, pins, waits and due dates in the exact solve and the exported model, against enumeration and by hand."""

import math
from dataclasses import replace

import pyomo.environ as pyo
import pytest
from helpers.enumeration import known_optimum
from helpers.proofs import assert_proven, exact, read_back
from helpers.shops import name_of, retimed_shop, tiny_shops
from pyomo.core import Constraint

import fjspt
from fjspt import InputError, Instance, Job, Machine, Operation
from fjspt.clock import Clock
from fjspt.instances.rules import rules_of
from fjspt.model import build_model, schedule_from_model
from fjspt.model.bounds.relaxation import relaxation_bound
from fjspt.model.formulation.size import model_size
from fjspt.model.proof.exact import Cap
from fjspt.validate.rule_audit import check_rules

SHOPS = [*tiny_shops(4, calendar=True), *tiny_shops(3, first_seed=20, operations=2, calendar=True, changeover=True)]
BERLIN = {"time_unit": "hours", "timezone": "Europe/Berlin"}


def one_machine(*operations, pauses=True, **rules):
    """Each operation is a job."""
    jobs = [Job(f"J{j}", [each if isinstance(each, Operation) else step(each)]) for j, each in enumerate(operations)]
    return Instance([Machine("M", 1, 1, pauses=pauses)], jobs, **rules)


def step(time, **rules):
    return Operation({"M": time}, **rules)


def cooling(wait, **rules):
    """The machine idles while the job cools, unless it is closed then."""
    job = Job("P", [step(1, wait=wait), step(1)])
    return Instance([Machine("M", 1, 1)], [job], idle_policy="first_to_last", **rules)


@pytest.mark.parametrize("shop", SHOPS, ids=name_of)
def test_it_equals_enumeration_and_then_saves_energy(shop):
    frugal = known_optimum(shop)
    assert_proven(shop, exact(shop), frugal and frugal.value)
    if frugal:
        assert relaxation_bound(shop, Clock(), objective="energy").bound <= frugal.value + 1e-9
        objective = "tardiness" if "due" in rules_of(shop) else "makespan"
        best = known_optimum(shop, objective)
        assert_proven(shop, first := exact(shop, objective=objective, start=frugal.schedule), best.value, objective)
        assert_proven(shop, exact(shop, start=first.schedule, cap=Cap(objective, best.value, True)), best.energy)


@pytest.mark.parametrize(
    ("shop", "makespan"),
    [
        pytest.param(one_machine(4, breaks=[(4, 9)]), 4, id="done at closing ends then"),
        pytest.param(one_machine(4.5, breaks=[(4, 9)]), 9.5, id="pauses"),
        pytest.param(one_machine(4.5, breaks=[(4, 9)], pauses=False), 13.5, id="must fit"),
        pytest.param(one_machine(step(1, setup=5), breaks=[(4, 9)], pauses=False), 11, id="a set-up pauses anywhere"),
        pytest.param(one_machine(step(1, start=4), breaks=[(4, 9)]), None, id="pinned at closing"),
        pytest.param(one_machine(step(1, start=9), breaks=[(4, 9)]), 10, id="pinned at opening"),
        pytest.param(one_machine(step(2, start=3), step(2, start=4)), None, id="pins collide"),
        pytest.param(one_machine(step(2, start=-1)), None, id="pinned before 0"),
        pytest.param(one_machine(*[1.3333334] * 3, breaks=[(4, 9)]), 4.0000002, id="overruns by the tolerance"),
        pytest.param(one_machine(9, shifts=["Sat 22:00-06:00"], start="2027-03-27T22:00", **BERLIN), 169, id="spring"),
        pytest.param(one_machine(9, shifts=["Sat 22:00-06:00"], start="2027-10-30T22:00", **BERLIN), 9, id="autumn"),
        pytest.param(
            one_machine(9, pauses=False, shifts=["Mon 06:00-14:00"], start="2027-01-04", time_unit="hours"),
            None,
            id="fits no shift",
        ),
    ],
)
def test_the_edges_of_open_time(shop, makespan):
    assert_proven(shop, exact(shop, objective="makespan"), makespan, "makespan")


@pytest.mark.parametrize(
    ("shop", "idle", "makespan"),
    [
        pytest.param(cooling(5, breaks=[(100, 103)]), 2, 104, id="a far break"),
        pytest.param(cooling(40, shifts=["Mon-Fri 06:00-22:00"], start="2027-03-22", **BERLIN), 0, 174, id="weekend"),
        pytest.param(retimed_shop(cooling(5, breaks=[(9, 12)]), lambda time: time * math.pi), 2, 13, id="off the grid"),
    ],
)
def test_a_late_switching_on_moves_the_wait_into_closed_time(shop, idle, makespan):
    unit = shop.jobs[0].operations[0].times["M"]
    assert_proven(shop, outcome := exact(shop), (2 + idle) * unit)
    assert check_rules(shop, outcome.schedule).makespan == pytest.approx(makespan * unit)


def test_nothing_is_claimed_where_a_change_of_the_clocks_could_save_energy():
    """The wait fits into the closed time of one night a year."""
    shop = cooling(9, shifts=["Mon-Sun 06:00-22:00"], start="2027-01-04", **BERLIN)
    assert exact(shop).bound <= 2
    for other, energy in ((replace(shop, timezone=None), 3), (replace(shop, start="2027-10-28", deadline=100), 2)):
        assert_proven(other, exact(other), energy)


@pytest.mark.parametrize("shop", [shop for shop in SHOPS if "due" in rules_of(shop) and known_optimum(shop)][-2:])
def test_the_exported_model_has_the_optimum_and_its_schedule(tmp_path, shop):
    for objective in ("energy", "tardiness"):
        model, best = build_model(shop, objective=objective), known_optimum(shop, objective).value
        fjspt.write_model(model, tmp_path / "model.lp")
        assert read_back(tmp_path / "model.lp").getInfo().objective_function_value == pytest.approx(best, abs=1e-4)
        pyo.SolverFactory("highs").solve(model, options={"mip_rel_gap": 0})
        found = check_rules(shop, schedule_from_model(model))
        assert found.feasible
        assert (found.energy.total if objective == "energy" else found.tardiness) == pytest.approx(best, abs=1e-4)


def test_the_size_counts_the_slots():
    shop = one_machine(*[30] * 6, shifts=["Mon-Fri 06:00-14:00"], start="2027-01-04", time_unit="hours")
    model = build_model(shop, objective="makespan")
    size = len(model.N) + sum(map(len, model.component_objects(Constraint)))
    assert size / 2 < model_size(shop, "precedence") < 2 * size


@pytest.mark.parametrize(
    ("shop", "options", "cause"),
    [
        (one_machine(1, breaks=[(1, 2)]), {"formulation": "positional"}, "positional.*the rule calendar.*precedence"),
        (one_machine(step(1, start=1)), {"formulation": "positional"}, "the rule pin"),
        (cooling(1), {"formulation": "positional"}, "the rule wait"),
        (
            Instance([Machine("M")], [Job("P", [step(1)], due=0)]),
            {"formulation": "positional", "objective": "tardiness"},
            "the objective tardiness",
        ),
        (one_machine(1), {"objective": "tardiness"}, "needs a job with a due date"),
        (one_machine(step(1, start=1.5), breaks=[(1, 2)]), {}, "has no schedule"),
    ],
)
def test_what_the_model_cannot_state_is_refused(shop, options, cause):
    with pytest.raises(InputError, match=cause):
        build_model(shop, **options)
