"""The paper's method stays as published: for the same seed it gives the schedules that fjspt 0.1.0 gave."""

import hashlib

import pytest
from helpers.suites import SUITES

import fjspt


@pytest.mark.parametrize(
    ("name", "objective", "value", "digest"),
    [
        ("paper/20J5M", "energy", 4764.0, "2d598dbc1620"),
        ("paper/30J8M", "makespan", 302.0, "e1d661df9c79"),
        ("traps/trap5", "energy", 2866.8, "761bf61f0b99"),
        ("traps/trap149", "energy", 18.1, "636e481fd59a"),
        ("traps/trap1033", "energy", 1405.3, "1538bb837345"),
        ("traps/trap156", "makespan", 163.0, "17091f39af7f"),
    ],
)
def test_the_same_seed_gives_the_same_schedule(name, objective, value, digest):
    result = fjspt.solve(
        fjspt.read(SUITES / f"{name}.json"), method="qqd", objective=objective, seed=7, evaluations=4000
    )
    assert result.value == pytest.approx(value)
    assert hashlib.sha256(repr([tuple(row) for row in result.schedule]).encode()).hexdigest()[:12] == digest
