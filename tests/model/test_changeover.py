"""Vehicles and set-ups in the exact solve, the bounds and the exported model, against enumeration and CP-SAT."""

import math
import random
from dataclasses import replace

import pyomo.environ as pyo
import pytest
from helpers.enumeration import known_optimum
from helpers.proofs import assert_proven, exact, read_back
from helpers.shops import name_of, retimed_shop, tiny_shops
from helpers.suites import SUITES, expected

import fjspt
from fjspt import Depot, Fleet, InputError, Instance, Job, Machine, Operation, Transport
from fjspt.clock import Clock
from fjspt.model import build_model, schedule_from_model
from fjspt.model.bounds.obstacles import obstacles
from fjspt.model.bounds.quick import quick_bound
from fjspt.model.bounds.relaxation import relaxation_bound
from fjspt.model.formulation.size import check_size, model_size
from fjspt.model.proof.exact import Cap
from fjspt.validate.rule_audit import check_rules

OBJECTIVES = ("energy", "makespan")
SHOPS = tiny_shops(22, changeover=True)
SOLVABLE = [shop for shop in SHOPS if known_optimum(shop)]


def deliveries(jobs, **rules):
    """Each job is a trip of 3 from the depot and 1 of work. The way back takes 4."""
    orders = [Job(f"J{j}", [Operation({"M": 1})]) for j in range(jobs)]
    return Instance([Machine("M", idle_power=0)], orders, depot=Depot([3], return_times=[4]), **rules)


def batches(families, **machine):
    """One operation of time 1 for each letter, which is its family."""
    jobs = [Job(f"J{j}", [Operation({"M": 1}, setup=5)], family=family) for j, family in enumerate(families)]
    return Instance([Machine("M", **machine)], jobs)


@pytest.mark.parametrize("row", expected(SUITES / "tiny"), ids=lambda row: row["file"])
def test_the_tiny_suite_is_enumerated_proven_and_bounded(row):
    shop, objective = fjspt.read(SUITES / "tiny" / row["file"]), row["objective"]
    if row["status"] == "infeasible":
        assert exact(shop, objective=objective).infeasible
        return
    value = float(row["value"])
    assert known_optimum(shop, objective).value == pytest.approx(value)
    assert_proven(shop, exact(shop, objective=objective), value, objective)
    assert quick_bound(shop, objective) <= value
    assert relaxation_bound(shop, Clock(), objective=objective, cutoff=value + 1).bound <= value


@pytest.mark.parametrize("shop", SHOPS, ids=name_of)
def test_it_equals_enumeration_with_and_without_a_start(shop):
    best = {objective: known_optimum(shop, objective) for objective in OBJECTIVES}
    for objective, other in (OBJECTIVES, OBJECTIVES[::-1]):
        for start in {None, best[other] and best[other].schedule}:
            outcome = exact(shop, objective=objective, start=start)
            assert_proven(shop, outcome, best[objective] and best[objective].value, objective)


@pytest.mark.parametrize("shop", SOLVABLE[:8], ids=name_of)
def test_a_makespan_cap_binds(shop):
    fastest = known_optimum(shop, "makespan")
    assert_proven(shop, exact(shop, start=fastest.schedule, cap=Cap("makespan", fastest.makespan)), fastest.energy)


@pytest.mark.parametrize("shop", SOLVABLE[8:14], ids=name_of)
def test_times_without_a_grid_give_right_answers(shop):
    rng = random.Random(1)
    shop = retimed_shop(shop, lambda time: time * math.pi * rng.uniform(0.9, 1.1))
    for objective, other in (OBJECTIVES, OBJECTIVES[::-1]):
        best, start = known_optimum(shop, objective), known_optimum(shop, other)
        outcome = exact(shop, objective=objective, start=start and start.schedule)
        assert_proven(shop, outcome, best and best.value, objective)


@pytest.mark.parametrize("brief", [0, 1e-9])
def test_trips_of_no_time_form_no_cycle_without_a_vehicle(brief):
    """R takes the vehicle far from A and B. The two trips between those could each follow the other."""
    jobs = [
        Job("P", [Operation({"A": 1}), Operation({"B": 1})]),
        Job("Q", [Operation({"B": 1}), Operation({"A": 1})]),
        Job("R", [Operation({"C": 1})], release=0.5, deadline=1.5),
    ]
    times, depot = [[0, brief, 9], [brief, 0, 9], [9, 9, 0]], Depot([0, 0, 0], return_times=[0, 0, 9])
    shop = Instance(list(map(Machine, "ABC")), jobs, Transport(times), depot, fleet=Fleet(1))
    model = build_model(shop, objective="makespan")
    pyo.SolverFactory("highs").solve(model)
    assert pyo.value(model.objective) == pytest.approx(known_optimum(shop, "makespan").value)
    assert check_rules(shop, schedule_from_model(model)).feasible


def test_a_detour_through_a_third_family_is_found():
    setups = {"A": {"B": 1, "C": 9}, "B": {"A": 9, "C": 1}, "C": {"A": 9, "B": 9}}
    shop = batches("CAB", setups=setups, family="A")
    assert_proven(shop, exact(shop, objective="makespan"), 5, "makespan")


@pytest.mark.parametrize("shop", SOLVABLE, ids=name_of)
def test_the_relaxation_keeps_below_the_optimum(shop):
    for objective, margin in (("energy", None), ("energy", 0.1), ("makespan", 0.1)):
        best = known_optimum(shop, objective).value
        outcome = relaxation_bound(shop, Clock(), objective=objective, cutoff=margin and best + margin)
        assert not outcome.infeasible
        assert outcome.bound <= best + 1e-9


def test_the_quick_bounds_keep_below_the_optimum():
    for shop in tiny_shops(100, first_seed=100, jobs=4, machines=2, deadlines=False, changeover=True):
        for objective in OBJECTIVES:
            assert quick_bound(shop, objective) <= known_optimum(shop, objective).value + 1e-9
        assert not obstacles(replace(shop, deadline=known_optimum(shop, "makespan").value))


@pytest.mark.parametrize(
    ("shop", "energy", "makespan"),
    [
        pytest.param(deliveries(3, fleet=Fleet(1, 2)), 3 * 7 + 2 * 4 * 2, 18, id="one vehicle goes back twice"),
        pytest.param(batches("ABAB", setup_power=2), 16 + 2 * 5 * 2, 14, id="one set-up for each family"),
        pytest.param(batches("ABAB", family="B"), 16 + 5, 9, id="none for the family at hand"),
        pytest.param(batches([None] * 3, setup_power=0), 12, 18, id="one for each operation without a family"),
    ],
)
def test_both_bounds_see_each_cause(shop, energy, makespan):
    for objective, value in zip(OBJECTIVES, (energy, makespan), strict=True):
        assert known_optimum(shop, objective).value == value
        assert quick_bound(shop, objective) == relaxation_bound(shop, Clock(), objective=objective).bound == value


def test_obstacles_name_the_fleet_and_the_set_ups():
    assert obstacles(deliveries(3, fleet=Fleet(1), deadline=17)) == [
        "With 1 vehicle, the trips, the empty runs and the work that follows them take until at least 18; "
        "the last deadline is 17."
    ]
    assert obstacles(replace(batches("ABAB"), deadline=13)) == [
        "M has at least 14 of work and set-ups in 4 operations. To meet the deadlines "
        "it must do it between 0 and 13, which leaves time for only 13."
    ]


@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize("shop", SOLVABLE[-6:], ids=name_of)
def test_the_exported_model_has_the_optimum_and_its_schedule(tmp_path, shop, objective):
    model, best = build_model(shop, objective=objective), known_optimum(shop, objective).value
    fjspt.write_model(model, tmp_path / "model.lp")
    assert read_back(tmp_path / "model.lp").getInfo().objective_function_value == pytest.approx(best, abs=1e-4)
    pyo.SolverFactory("highs").solve(model, options={"mip_rel_gap": 0})
    found = check_rules(shop, schedule_from_model(model))
    assert found.feasible
    assert (found.energy.total if objective == "energy" else found.makespan) == pytest.approx(best, abs=1e-4)


@pytest.mark.parametrize(("shop", "rule"), [(deliveries(2, fleet=Fleet(1)), "fleet"), (batches("AB"), "setup")])
def test_the_positional_model_refuses_each_rule_by_name(shop, rule):
    assert model_size(shop, "positional") > 0
    for call in (check_size, lambda shop, formulation: build_model(shop, formulation=formulation)):
        with pytest.raises(InputError, match=f"positional.*the rule {rule}.*precedence"):
            call(shop, "positional")


def test_a_bound_that_highs_gives_a_hair_too_high_is_not_rounded_up_by_a_step():
    """Under this cutoff HiGHS proves 19.34000009."""
    first = [
        ({"B": 7.7, "A": 8.17}, {"A": 6.94}),
        ({"A": 1.91, "B": 7.25}, {"A": 3.15}),
        ({"B": 3.73, "A": 6.77}, None),
    ]
    jobs = [
        Job("J1", [Operation(times, setup=setup) for times, setup in first]),
        Job("J2", [Operation({"B": 6.28}, setup={"B": 5.36})]),
    ]
    shop = Instance([Machine("A"), Machine("B")], jobs, fleet=Fleet(1))
    bound = relaxation_bound(shop, Clock(), objective="makespan", cutoff=26.939999999999998).bound
    assert bound == pytest.approx(known_optimum(shop, "makespan").value) == 19.34
