"""What the model's tests share: tiny shops with their optima, and the verdict on an exact solve."""

from dataclasses import replace
from functools import cache
from itertools import count, islice

import pytest
from enumeration import optimum
from support import random_shop

from fjspt import Depot, Job, Operation, Transport
from fjspt.clock import Clock
from fjspt.model.outcome import meets
from fjspt.model.proof.exact import solve_exact
from fjspt.validate.rule_audit import check_rules


def tiny_shops(number, *, first_seed=0, **options):
    shops = (random_shop(seed, **options) for seed in count(first_seed))
    return list(islice((shop for shop in shops if 4 <= shop.num_operations <= 6), number))


known_optimum = cache(optimum)


def name_of(shop):
    return shop.name


def exact(shop, *, formulation="precedence", objective="energy", start=None, clock=None, **options):
    return solve_exact(shop, clock or Clock(), formulation=formulation, objective=objective, start=start, **options)


def assert_proven(shop, outcome, expected, objective="energy"):
    """The outcome holds an audited schedule of the expected value and its proof or, for None, proof of none."""
    assert outcome.infeasible == (expected is None)
    if expected is not None:
        found = check_rules(shop, outcome.schedule)
        value = found.energy.total if objective == "energy" else found.makespan
        assert found.feasible
        assert value == pytest.approx(expected, rel=1e-9)
        assert meets(value, outcome.bound)
        assert outcome.bound <= expected * (1 + 1e-9)


def retimed_shop(shop, change):
    """The shop with `change` applied to each of its times."""

    def optional(time):
        return None if time is None else change(time)

    def transport(old):
        return old and Transport(old.times and [list(map(change, row)) for row in old.times], old.power)

    def operation(old):
        return Operation({k: change(time) for k, time in old.times.items()}, old.powers, transport(old.transport))

    def job(old):
        operations = list(map(operation, old.operations))
        return Job(old.name, operations, change(old.release), optional(old.deadline), transport(old.transport))

    return replace(
        shop,
        jobs=list(map(job, shop.jobs)),
        transport=transport(shop.transport),
        depot=shop.depot and Depot(list(map(change, shop.depot.times)), shop.depot.power),
        deadline=optional(shop.deadline),
    )
