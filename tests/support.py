"""What tests of every layer share: the suites, other people's data, and random shops."""

import csv
import os
import random
from pathlib import Path

import numpy as np
import pytest

from fjspt import Depot, Instance, Job, Machine, Operation, Transport

ROOT = Path(__file__).parent.parent
SUITES = ROOT / "tests" / "suites"


def expected(folder):
    """The rows of a folder's expected.csv."""
    with open(Path(folder) / "expected.csv", newline="") as file:
        return list(csv.DictReader(file))


def shared(relative):
    """A path under FJSPT_SHARED, the folder of other people's data. Skips the test without it."""
    folder = os.environ.get("FJSPT_SHARED")
    if not folder:
        pytest.skip("FJSPT_SHARED is not set")
    return Path(folder) / relative


def random_shop(seed, *, jobs=3, machines=3, operations=3, rules=True, deadlines=True):
    """A shop of at most this size, with half units, one-way layouts and, with `rules`, any mix of shop rules."""
    rng = random.Random(seed)
    names = [f"M{k + 1}" for k in range(rng.randint(min(2, machines), machines))]

    def half(low, high):
        return rng.randint(2 * low, 2 * high) / 2

    def square():
        return [[half(0, 4) for _ in names] for _ in names]

    def sometimes(make, chance, otherwise=None):
        return make() if rng.random() < chance else otherwise

    def override():
        return Transport(sometimes(square, 0.6), rng.choice([None, half(0, 3), square()]))

    def operation():
        eligible = rng.sample(names, rng.randint(1, len(names)))
        powers = {name: half(0, 8) for name in eligible if rng.random() < 0.15}
        return Operation({name: half(1, 6) for name in eligible}, powers, sometimes(override, 0.1))

    count = rng.randint(min(2, jobs), jobs)
    horizon = 5 * operations + 3 * count * operations // len(names)
    late = rules and deadlines
    return Instance(
        name=f"random{seed}",
        machines=[Machine(name, half(1, 6), half(0, 4)) for name in names],
        jobs=[
            Job(
                f"J{j + 1}",
                [operation() for _ in range(rng.randint(1, operations))],
                release=sometimes(lambda: half(0, 8), 0.3 * rules, 0),
                deadline=sometimes(lambda: half(horizon // 3, horizon), 0.2 * late),
                transport=sometimes(override, 0.15),
            )
            for j in range(count)
        ],
        transport=sometimes(lambda: Transport(square(), half(0, 3)), 0.9),
        depot=sometimes(lambda: Depot([half(0, 4) for _ in names], half(0, 3)), 0.3 * rules),
        deadline=sometimes(lambda: half(horizon // 2, horizon), 0.25 * late),
        idle_policy=rng.choice(["from_zero", "first_to_last", "until_makespan"]) if rules else "from_zero",
    )


def random_encoding(p, seed):
    """A uniformly drawn OS/MS solution of a compiled problem."""
    from fjspt.heuristics.problem import Solution

    rng = np.random.default_rng(seed)
    ms = rng.integers(p.first_choice[:-1], p.first_choice[1:])
    return Solution(rng.permutation(p.job_of).astype(np.uint32), ms.astype(np.uint32))
