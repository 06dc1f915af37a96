"""An exact solve, and the verdict on its proof."""

import highspy
import pytest

from fjspt.clock import Clock
from fjspt.model.outcome import meets
from fjspt.model.proof.exact import solve_exact
from fjspt.validate.rule_audit import check_rules


def exact(shop, *, formulation="precedence", objective="energy", start=None, clock=None, **options):
    return solve_exact(shop, clock or Clock(), formulation=formulation, objective=objective, start=start, **options)


def read_back(path):
    """HiGHS, once it has solved a model's file."""
    highs = highspy.Highs()
    highs.silent()
    assert highs.readModel(str(path)) == highspy.HighsStatus.kOk
    highs.run()
    return highs


def assert_proven(shop, outcome, expected, objective="energy"):
    """The outcome holds an audited schedule of the expected value and its proof or, for None, proof of none."""
    assert outcome.infeasible == (expected is None)
    if expected is not None:
        found = check_rules(shop, outcome.schedule)
        value = found.energy.total if objective == "energy" else getattr(found, objective)
        assert found.feasible
        assert value == pytest.approx(expected, rel=1e-9)
        assert meets(value, outcome.bound)
        assert outcome.bound <= expected + 1e-9 * abs(expected)
