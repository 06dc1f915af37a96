import subprocess
import sys
from dataclasses import replace

import pytest
from helpers.enumeration import known_optimum
from helpers.shops import name_of, retimed_shop, tiny_shops
from helpers.suites import SUITES, expected, shared

import fjspt
from fjspt import Instance, Job, Machine, Operation, Transport
from fjspt.clock import Clock
from fjspt.model.bounds.cuts import startup
from fjspt.model.bounds.grid import round_up, value_step
from fjspt.model.bounds.obstacles import obstacles
from fjspt.model.bounds.quick import quick_bound
from fjspt.model.bounds.relaxation import relaxation_bound
from fjspt.model.bounds.tally import Tally
from fjspt.model.outcome import meets


def relaxed(shop, objective="energy", **options):
    return relaxation_bound(shop, Clock(), objective=objective, **options)


def line(*routes, travel=0, **rules):
    """Jobs given as (machine, time) pairs, on machines that are all the same trip apart."""
    names = sorted({name for route in routes for name, _ in route})
    jobs = [Job(f"J{j}", [Operation(dict([step])) for step in route]) for j, route in enumerate(routes, 1)]
    return Instance(list(map(Machine, names)), jobs, Transport([[travel] * len(names)] * len(names), 0), **rules)


SHOPS = tiny_shops(25, first_seed=300, jobs=4) + tiny_shops(15, first_seed=400, machines=4, rules=False)


@pytest.mark.parametrize("objective", ["energy", "makespan", "tardiness"])
@pytest.mark.parametrize("shop", SHOPS, ids=name_of)
def test_no_bound_exceeds_the_optimum(shop, objective):
    best = known_optimum(shop, objective)
    if best is None:
        return
    assert not obstacles(shop)
    assert quick_bound(shop, objective) <= best.value + 1e-9
    for cutoff in (None, best.value + 0.1):  # a slack schedule's value need not lie on the grid
        outcome = relaxed(shop, objective, cutoff=cutoff)
        assert not outcome.infeasible
        assert quick_bound(shop, "energy") * (objective == "energy") <= outcome.bound <= best.value + 1e-9


@pytest.mark.parametrize("most_trips", [-1, 1000])
@pytest.mark.parametrize("shop", [shop for shop in SHOPS[::4] if known_optimum(shop)], ids=name_of)
def test_the_lean_relaxations_of_large_shops_are_valid_too(monkeypatch, shop, most_trips):
    monkeypatch.setattr(startup, "_MOST_TRIPS", most_trips)
    monkeypatch.setattr("fjspt.model.bounds.relaxation._LARGE", 0)
    assert fjspt.route_bound(shop) <= relaxed(shop).bound <= known_optimum(shop).value + 1e-9


def test_obstacles_are_named_only_where_there_is_no_schedule():
    named = 0
    for shop in tiny_shops(60, first_seed=500, jobs=4, machines=2, deadlines=False):
        shortest = known_optimum(shop, "makespan").value
        assert not obstacles(replace(shop, deadline=shortest))
        assert not obstacles(replace(shop, deadline=shortest - 5e-7))
        named += bool(obstacles(replace(shop, deadline=shortest - 0.5)))
    assert named > 30


def test_obstacles_give_the_figures():
    shaft = Job("Shaft", [Operation({"A": 70}), Operation({"A": 9, "B": 4})], release=10, deadline=60)
    assert obstacles(Instance([Machine("A"), Machine("B")], [shaft])) == [
        "Shaft needs at least 74 after its release at 10; its deadline is 60."
    ]
    assert obstacles(line([("A", 1), ("B", 5)], [("A", 1), ("B", 5)], deadline=9)) == [
        "B has at least 10 of work in 2 operations that no other machine can run. To meet the deadlines it must do it "
        "between 1 and 9, which leaves time for only 8."
    ]
    either = [Job(name, [Operation({"A": 4, "B": 5})]) for name in "XYZ"]
    assert "The 2 machines have at least 12" in obstacles(Instance([Machine("A"), Machine("B")], either, deadline=5))[0]


@pytest.mark.parametrize(
    ("shop", "idle"),
    [
        pytest.param(line([("A", 3), ("B", 1)], travel=2), 5, id="a machine waits for its first job"),
        pytest.param(line([("A", 3), ("B", 1)], [("A", 3), ("C", 1)]), 3 + 6, id="only one job goes first"),
        pytest.param(line([("A", 9), ("B", 1)], [("B", 2)]), 7, id="too little work until an arrival"),
        pytest.param(line(*[[("A", 5), ("B", 1)]] * 4), 21 - 4, id="a machine outlasts its feeder"),
        pytest.param(line([("A", 9)], [("B", 2)], idle_policy="until_makespan"), 7, id="on until the makespan"),
    ],
)
def test_the_relaxation_sees_each_cause_of_idling(shop, idle):
    assert relaxed(shop).bound == fjspt.route_bound(shop) + idle == known_optimum(shop).value


def test_the_relaxation_reports_rising_bounds():
    shop, seen = fjspt.read(SUITES / "paper" / "20J5M.json"), []
    outcome = relaxed(shop, cutoff=3300, on_progress=lambda _, bound: seen.append(bound))
    assert seen == sorted(set(seen))
    assert seen[-1] == outcome.bound == 3284 > fjspt.route_bound(shop)


def test_the_relaxation_refutes_deadlines():
    shop = line([("A", 3)], [("A", 3)])
    assert relaxed(replace(shop, deadline=5)).infeasible
    assert not relaxed(replace(shop, deadline=6)).infeasible


def test_without_time_the_relaxation_claims_nothing():
    outcome = relaxation_bound(fjspt.generate(20, 5), Clock(0), objective="energy")
    assert (outcome.bound, outcome.infeasible) == (0, False)


@pytest.mark.parametrize("suite", ["small", "paper"])
def test_bounds_keep_below_the_suites_values(suite):
    for row in expected(SUITES / suite)[:5]:
        shop, best = (
            fjspt.read(SUITES / suite / f"{row['instance']}.json"),
            float(row.get("energy") or row["best_known"]),
        )
        assert float(row["route_bound"]) <= quick_bound(shop, "energy") <= best
        assert relaxation_bound(shop, Clock(0.5), objective="energy", cutoff=best + 10).bound <= best


def test_the_quick_bound_keeps_below_other_peoples_values():
    for row in expected(shared("suites/plant")):
        shop = fjspt.read(shared("suites/plant") / f"{row['instance']}.json")
        assert float(row["route_bound"]) - 1e-6 <= quick_bound(shop, "energy") <= float(row["best_known"])
        assert not obstacles(shop)


def test_bounds_are_rounded_only_on_a_grid_that_the_data_prove():
    shop = line([("A", 4), ("B", 6)], travel=2)
    assert (value_step(shop, "makespan"), value_step(shop, "energy")) == (2, 2)
    assert value_step(retimed_shop(shop, lambda time: time / 20), "energy") == 0.1
    assert value_step(retimed_shop(shop, lambda time: time * 2**0.5), "energy") == 0
    assert value_step(replace(shop, deadline=20.5), "energy") == 2
    assert value_step(replace(shop, deadline=20.5, idle_policy="first_to_last"), "energy") == 0.5
    assert (round_up(362.2, 1), round_up(363.000001, 1, 1e-5), round_up(0.1 + 0.2, 0.1)) == (363, 363, 0.3)
    assert round_up(362.2, 0) == 362.2


@pytest.mark.parametrize("step", [1, 0.01, 1e-5, 1e-6])
def test_many_times_the_solvers_error_rules_out_no_value_and_a_closed_gap_still_proves_the_next(step):
    error, tally = 4e-8, Tally(step, 20 + step, 0.0, None)
    assert not tally.offer_bound(20 + 10 * error, error)
    assert tally.bound == 20
    assert tally.offer_bound(20 + step - tally.gap_to_close(error) - error, error)


def test_optimal_allows_no_gap():
    assert meets(0.1 + 0.2, 0.3)
    assert meets(0, 0)
    assert not meets(1e9 + 1, 1e9)
    assert not meets(2e-7, 1e-7)


def test_the_quick_bounds_import_neither_pyomo_nor_highs():
    light = ("bounds.quick", "bounds.obstacles", "formulation.size", "outcome")
    imports = "".join(f"import fjspt.model.{name}; " for name in light)
    code = (
        imports + "import sys; sys.exit('pyomo' in sys.modules or 'highspy' in sys.modules or 'scipy' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
