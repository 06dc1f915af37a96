"""What a file states about its schedule, and the agreement of the rule audit with the model."""

import math
from dataclasses import replace

import pytest
from helpers.schedules import random_plan
from helpers.shops import random_shop
from helpers.suites import SUITES
from hypothesis import given, settings
from hypothesis import strategies as st

import fjspt
from fjspt import Instance, Job, Machine, Operation, Schedule
from fjspt.validate import auditor
from fjspt.validate.rule_audit import check_rules

TRUE = {
    "status": "feasible",
    "objective": "energy",
    "lower_bound": 170,
    "gap": 9 / 179,
    "energy": {"total": 179, "processing": 165, "idle": 5, "transport": 9},
    "makespan": 17,
    "num_idle": 3,
    "num_trans": 7,
}


@pytest.fixture(scope="module")
def figure1():
    shop = fjspt.read(SUITES / "figure1" / "figure1.json")
    return shop, fjspt.read_schedule(SUITES / "figure1" / "schedule-a.json", shop).operations


@pytest.mark.parametrize(
    "claims",
    [TRUE, dict.fromkeys(TRUE), {"energy": 179}, {"objective": "makespan", "status": "optimal", "lower_bound": 17}],
)
def test_true_and_empty_claims_pass(figure1, claims):
    shop, rows = figure1
    assert check_rules(shop, Schedule(rows, claims)).violations == ()


@pytest.mark.parametrize(
    ("change", "words", "amount"),
    [
        ({"energy": {"total": 179.001}}, "total energy", 0.001),
        ({"energy": {"processing": 160}}, "processing energy", 5),
        ({"energy": {"idle": 0}}, "idle energy", 5),
        ({"energy": {"transport": 10}}, "transport energy", 1),
        ({"energy": "low"}, "no finite number", None),
        ({"makespan": math.nan}, "no finite number", None),
        ({"makespan": 16}, "makespan", 1),
        ({"num_idle": 4}, "num_idle", 1),
        ({"num_trans": 5}, "num_trans", 2),
        ({"gap": 0}, "gap", 9 / 179),
        ({"lower_bound": 180}, "lower bound", 1),
        ({"status": "optimal"}, "does not meet", 9),
        ({"status": "infeasible"}, "is feasible", None),
        ({"status": ["great"]}, "not one of", None),
        ({"objective": "speed"}, "objective", None),
    ],
)
def test_a_wrong_claim_is_a_violation_but_leaves_the_schedule_feasible(figure1, change, words, amount):
    shop, rows = figure1
    found = check_rules(shop, Schedule(rows, TRUE | change))
    (violation,) = found.violations
    assert (violation.rule, violation.amount) == ("claim", pytest.approx(amount))
    assert words in violation.message
    assert found.feasible


def test_an_infeasible_schedule_may_not_call_itself_feasible(figure1):
    shop, rows = figure1
    assert [v.rule for v in check_rules(shop, Schedule(rows[1:], TRUE)).violations] == ["missing", "claim"]


def test_a_large_sum_may_be_rounded_but_not_be_off_by_one():
    times = [1e4 + n / 7 for n in range(3000)]
    shop = Instance([Machine("M", 3.3, 1.1)], [Job("J", [Operation({"M": time}) for time in times])])
    rows, now = [], 0.0
    for number, time in enumerate(times, 1):
        rows.append(("J", number, "M", now + 0.1))
        now += 0.1 + time
    plain = sum(3.3 * time for time in times) + 1.1 * (now - sum(times))
    assert check_rules(shop, Schedule(rows, {"energy": plain})).violations == ()
    assert len(check_rules(shop, Schedule(rows, {"energy": plain + 1})).violations) == 1


@pytest.mark.parametrize("claims", [{"status": "optimal"}, {"lower_bound": 13}])
def test_retiming_refutes_a_claim_of_optimality(claims):
    shop = Instance([Machine("M", 4, 1)], [Job("J", [Operation({"M": 2})])])
    found = fjspt.audit(shop, Schedule([("J", 1, "M", 5)], claims))
    assert (found.energy.total, found.model.best_timing_energy) == (13, pytest.approx(8))
    assert [(v.rule, v.amount) for v in found.violations] == [("claim", pytest.approx(5))]


@settings(max_examples=40)
@given(st.integers(0, 10**6), st.sampled_from([0, 0, -0.5, -2, 1.5, -9e-7, math.nan]))
def test_rules_and_model_agree(seed, shift):
    shop = random_shop(seed)
    rows = [row._replace(end=None) for row in random_plan(shop, seed)[0]]
    rows[seed % len(rows)] = rows[seed % len(rows)]._replace(start=rows[seed % len(rows)].start + shift)
    found = fjspt.audit(shop, Schedule(rows))
    assert found.model.feasible == found.feasible
    if found.feasible:
        assert found.lower_bound - 1e-5 <= found.model.best_timing_energy <= found.energy.total + 1e-5


@pytest.mark.parametrize(
    ("shift", "fault"),
    [
        (0, lambda found: replace(found, energy=found.energy._replace(total=179.01))),
        (0, lambda found: replace(found, violations=(fjspt.validate.Violation("overlap", "invented", (), 1),))),
        (-1, lambda found: replace(found, violations=())),
    ],
)
def test_a_disagreement_is_loud(figure1, monkeypatch, shift, fault):
    shop, rows = figure1
    monkeypatch.setattr(auditor, "check_plan", lambda *args: fault(check_rules(*args)))
    with pytest.raises(fjspt.InternalError):
        fjspt.audit(shop, Schedule([rows[0]._replace(start=shift, end=None), *rows[1:]]))


def test_what_is_no_schedule_is_refused(figure1):
    with pytest.raises(fjspt.InputError, match="NoneType"):
        fjspt.audit(figure1[0], None)
