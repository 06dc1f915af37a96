import pickle
import weakref
from dataclasses import FrozenInstanceError, replace
from itertools import product

import pytest
from helpers.shops import random_shop
from helpers.suites import SUITES, expected
from hypothesis import given
from hypothesis import strategies as st

import fjspt
from fjspt import Depot, InputError, Instance, Job, Machine, Operation, Schedule, Transport
from fjspt.instances.flat import flat_shop

LATHE = [Machine("Lathe")]
SHAFT = Job("Shaft", [Operation({"Lathe": 3})])


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: Machine(" "), "not blank"),
        (lambda: Machine("Lathe", -1), "not be negative"),
        (lambda: Machine("Lathe", idle_power=float("nan")), "finite"),
        (lambda: Machine("Lathe", True), "must be a number"),
        (lambda: Operation({}), "no machine"),
        (lambda: Operation({"Lathe": 0}), "positive"),
        (lambda: Operation({"Lathe": 10**400}), "at most"),
        (lambda: Operation({"Lathe": "3"}), "must be a number"),
        (lambda: Operation({"Lathe": 3}, {"lathe": 1}), "did you mean 'Lathe'"),
        (lambda: Transport([[0, 1], [1]]), "square"),
        (lambda: Job("Shaft", []), "not be empty"),
        (lambda: Instance(LATHE * 2, [SHAFT]), "2 machines are named"),
        (lambda: Instance([Machine("Lathes")], [SHAFT]), "job 'Shaft', operation 1: .* did you mean 'Lathes'"),
        (lambda: Instance(LATHE, [SHAFT], Transport([[0, 1], [1, 0]])), "2 x 2"),
        (lambda: Instance(LATHE, [SHAFT], depot=Depot([1, 2])), "2 times for 1"),
        (lambda: Instance(LATHE, [SHAFT], idle_policy="never"), "from_zero"),
        (lambda: fjspt.generate(10**6, 5), "too large"),
    ],
)
def test_bad_data_is_refused(build, message):
    with pytest.raises(InputError, match=message):
        build()


def test_a_shop_is_frozen_and_shares_nothing_with_its_maker():
    times = {"Lathe": 3}
    shop = Instance(LATHE, [Job("Shaft", [Operation(times)])])
    times["Lathe"] = 4
    with pytest.raises(TypeError):
        shop.jobs[0].operations[0].times["Lathe"] = 4
    with pytest.raises(FrozenInstanceError):
        shop.deadline = 1
    assert {pickle.loads(pickle.dumps(shop))} == {Instance(LATHE, [SHAFT])}


def test_the_flat_arrays_are_built_once_live_with_the_shop_and_are_not_pickled(monkeypatch):
    for method in ("__hash__", "__eq__"):
        monkeypatch.setattr(Instance, method, lambda *_: pytest.fail("that reads the whole shop"))
    shop = random_shop(1)
    pickled = pickle.dumps(shop)
    times = weakref.ref(flat_shop(shop).time)
    assert flat_shop(shop).time is times()
    assert pickle.dumps(shop) == pickled
    del shop
    assert times() is None


@pytest.mark.parametrize("kind", [Transport, Depot])
def test_pickles_find_the_rules_classes_beside_the_shops(kind):
    assert pickle.loads(f"cfjspt.instances.shop\n{kind.__name__}\n.".encode()) is kind


@given(st.integers(0, 10**6))
def test_the_route_bound_is_the_audits_least_energy_without_idling(seed):
    shop, total = random_shop(seed), 0
    for job in shop.jobs:
        plans = (
            Schedule([(job.name, n, machine, 100 * n) for n, machine in enumerate(route, 1)])
            for route in product(*(operation.times for operation in job.operations))
        )
        energies = [fjspt.audit(replace(shop, jobs=[job]), plan, cross_check=False).energy for plan in plans]
        total += min(energy.processing + energy.transport for energy in energies)
    assert fjspt.route_bound(shop) == pytest.approx(total)


@pytest.mark.parametrize("suite", ["odd", "small", "paper"])
def test_the_suites_route_bounds(suite):
    for row in expected(SUITES / suite):
        assert fjspt.route_bound(fjspt.read(SUITES / suite / f"{row['instance']}.json")) == float(row["route_bound"])


def test_the_generator_follows_the_recipe():
    shop = fjspt.generate(30, 12, seed=4)
    operations = [operation for job in shop.jobs for operation in job.operations]
    assert (len(operations), {len(operation.times) for operation in operations}) == (150, {12})
    assert {time for operation in operations for time in operation.times.values()} == set(range(5, 21))
    assert shop.transport.times == tuple(zip(*shop.transport.times, strict=True))
    assert {time for row in shop.transport.times for time in row} == {0, 2, 4, 6, 8, 10, 12}
    assert shop == fjspt.generate(30, 12, seed=4) != fjspt.generate(30, 12, seed=5)
