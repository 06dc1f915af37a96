"""Solves with a fleet and set-ups, against proven optima, enumeration and sums on paper."""

import pickle
from dataclasses import replace

import pytest
from helpers.enumeration import optimum
from helpers.searching import searched_until
from helpers.shops import name_of, random_shop, tiny_shops
from helpers.suites import SUITES, expected, shared

import fjspt
from fjspt import Depot, Fleet, Instance, Job, Machine, Operation, Transport

# Both jobs are 3 from the depot, each on its own machine for 2.
TWO = Instance(
    [Machine("A", 1, 1), Machine("B", 1, 1)],
    [Job("J1", [Operation({"A": 2})]), Job("J2", [Operation({"B": 2})])],
    Transport([[0, 1], [1, 0]], 1),
    Depot([3, 3], 1, return_times=[1, 5]),
)
ONE = Instance(
    [Machine("A", 1, 1, setup_power=2)],
    [Job(f"J{j}", [Operation({"A": 1}, setup=4)], family="XY"[j % 2]) for j in range(4)],
)
ONE_OF_EACH_KIND = {(row["file"][:5], row["objective"], row["status"]): row for row in expected(SUITES / "tiny")}
METHODS = [{"method": "auto"}, {"method": "exact"}, {"method": "qqd-plus", "evaluations": 20_000}]


@pytest.mark.parametrize("options", METHODS, ids=lambda options: options["method"])
@pytest.mark.parametrize(
    ("shop", "energy", "split", "makespan"),
    [
        (replace(TWO, fleet=Fleet(2)), 4 + 6 + 6, {"empty_runs": 0}, 5),
        (replace(TWO, fleet=Fleet(1, 0.5)), 4 + 6 + 0.5 + 3 + 7, {"empty_runs": 0.5}, 9),
        (ONE, 4 + 2 * 4 * 2, {"setup": 16}, 12),
        (replace(ONE, machines=[replace(ONE.machines[0], family="Y")]), 4 + 4 * 2, {"setup": 8}, 8),
    ],
    ids=["two vehicles", "one vehicle", "two families", "set up at the start"],
)
def test_each_rule_changes_the_answer(options, shop, energy, split, makespan):
    result = fjspt.solve(shop, **options)
    assert (result.energy.total, result.energy_split, result.makespan) == (energy, split, makespan)


@pytest.mark.parametrize("row", expected(SUITES / "tiny"), ids=lambda row: row["file"])
def test_the_search_finds_each_tiny_optimum(row):
    shop = fjspt.read(SUITES / "tiny" / row["file"])
    value = float(row["value"]) if row["value"] else None
    assert searched_until(value, shop, objective=row["objective"], evaluations=60_000, threads=2) == value


@pytest.mark.parametrize("row", ONE_OF_EACH_KIND.values(), ids=lambda row: row["file"])
def test_an_exact_solve_proves_each_kind_of_tiny_shop(row):
    """The tests of the model prove all of them."""
    shop = fjspt.read(SUITES / "tiny" / row["file"])
    proven = fjspt.solve(shop, method="exact", objective=row["objective"], time_limit=120)
    assert (proven.value, proven.status) == (float(row["value"]) if row["value"] else None, row["status"])


@pytest.mark.parametrize("shop", tiny_shops(25, first_seed=4000, changeover=True), ids=name_of)
@pytest.mark.parametrize("objective", ["energy", "makespan"])
def test_the_search_finds_what_enumeration_does(shop, objective):
    best = optimum(shop, objective)
    value = best and best.value
    found = searched_until(value, shop, objective=objective, evaluations=150_000, threads=2)
    assert found == (best and pytest.approx(value))


@pytest.mark.parametrize("options", [{"method": "qqd"}, {"formulation": "positional"}], ids=["qqd", "positional"])
def test_what_is_the_papers_refuses_the_rules_by_name(options):
    for shop, words in ((replace(TWO, fleet=Fleet(1)), "no vehicles"), (ONE, "no set-ups")):
        with pytest.raises(fjspt.InputError, match=words):
            fjspt.solve(shop, **options)
        with pytest.raises(fjspt.InputError, match=words):
            fjspt.check_encoding(shop, [1], [1])


def busy_shop(vehicles=2):
    return replace(
        random_shop(11, jobs=30, machines=5, operations=5, deadlines=False, changeover=True), fleet=Fleet(vehicles, 1)
    )


@pytest.mark.parametrize("vehicles", [1, 12], ids=["scarce", "ample"])
def test_a_search_on_evaluations_repeats_and_its_elites_pass_the_audit(vehicles):
    shop = busy_shop(vehicles)
    one, other = (fjspt.solve(shop, method="qqd-plus", evaluations=200_000, threads=2, seed=3) for _ in range(2))
    assert one.schedule == other.schedule
    assert one.evaluations <= 200_000
    for elite in pickle.loads(pickle.dumps(one)).archive[:5]:
        assert fjspt.audit(shop, elite.schedule, cross_check=False).energy.total == pytest.approx(elite.energy)


@pytest.mark.parametrize("change", [list, lambda trips: [], lambda trips: [trip[:4] for trip in trips]])
def test_the_result_is_no_worse_than_a_start_with_or_without_its_trips(change):
    shop = busy_shop()
    start = fjspt.solve(shop, method="qqd-plus", objective="makespan", evaluations=100_000).schedule
    given = replace(start, trips=change(start.trips))
    result = fjspt.solve(shop, method="qqd-plus", objective="makespan", evaluations=1, start_from=given)
    assert result.makespan <= result.start_value == max(row.end for row in start)
    assert all(trip.arrive is not None for trip in result.schedule.trips)


def test_each_point_of_a_tradeoff_keeps_both_rules():
    shop = fjspt.read(SUITES / "tiny" / "changeover20.json")
    points = fjspt.tradeoff(shop, points=3, time_limit=3).points
    assert points
    assert all(fjspt.audit(shop, point.schedule).feasible for point in points)


@pytest.mark.filterwarnings("ignore::fjspt.InputNotice")
@pytest.mark.parametrize(("name", "makespan"), [("EX11", 70), ("FJSPT1", 134), ("MFJS6", 652)])
def test_published_optima_with_two_vehicles(name, makespan):
    shop = fjspt.read(shared(f"data/fjspt/{name}.dat"), vehicles=2)
    assert searched_until(makespan, shop, objective="makespan", evaluations=1_500_000, threads=2) == makespan
