import pytest
from helpers.enumeration import optimum
from helpers.searching import searched_until
from helpers.shops import random_shop
from helpers.suites import SUITES, expected

import fjspt

ODD = expected(SUITES / "odd")
FEASIBLE = [row for row in ODD if row["status"] == "optimal"]
each_odd = pytest.mark.parametrize("row", ODD, ids=lambda row: row["instance"])
each_feasible = pytest.mark.parametrize("row", FEASIBLE, ids=lambda row: row["instance"])


def read(suite, row):
    return fjspt.read(SUITES / suite / f"{row['instance']}.json")


# The tests of the model prove each of these shops with both formulations.
SOLVES = [
    *((row, {"method": "auto"}) for row in ODD),
    *((row, {"method": "exact"}) for row in ODD[::4]),
    *((row, {"method": "exact", "formulation": "positional"}) for row in ODD[2::4]),
]


@pytest.mark.parametrize(("row", "options"), SOLVES, ids=lambda each: each.get("instance") or "-".join(each.values()))
def test_status_energy_and_shortest_makespan_of_the_odd_shops(row, options):
    shop = read("odd", row)
    for objective, column in (("energy", "energy"), ("makespan", "shortest_makespan")):
        result = fjspt.solve(shop, objective=objective, time_limit=120, **options)
        assert result.status == row["status"]
        assert result.value == (pytest.approx(float(row[column])) if row[column] else None)


@each_feasible
def test_the_search_alone_finds_the_odd_optima(row):
    for objective, column in (("energy", "energy"), ("makespan", "shortest_makespan")):
        best = float(row[column])
        found = searched_until(best, read("odd", row), objective=objective, evaluations=100_000, threads=2)
        assert found == pytest.approx(best)


@pytest.mark.parametrize("row", expected(SUITES / "small"), ids=lambda row: row["instance"])
def test_the_search_alone_finds_the_small_optima(row):
    assert searched_until(float(row["energy"]), read("small", row), threads=2) == float(row["energy"])


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("row", expected(SUITES / "traps"), ids=lambda row: row["file"])
def test_the_search_alone_finds_the_optima_of_shops_with_widely_differing_times_and_powers(row, seed):
    shop, best = fjspt.read(SUITES / "traps" / row["file"]), float(row["optimum"])
    assert searched_until(best, shop, objective=row["objective"], seed=seed, threads=1) == pytest.approx(best)


@each_odd
def test_qqd_honours_every_rule(row):
    shop = read("odd", row)
    result = fjspt.solve(shop, method="qqd", evaluations=5000)
    if row["status"] == "infeasible":
        assert result.schedule is None
    else:
        assert fjspt.audit(shop, result.schedule, cross_check=False).feasible
        assert result.lower_bound <= float(row["energy"]) <= result.value


@pytest.mark.parametrize("seed", range(40))
@pytest.mark.parametrize("method", ["qqd-plus", "exact"])
def test_tiny_shops_against_enumeration(seed, method):
    shop = random_shop(seed, jobs=3, operations=2)
    budget = {"evaluations": 200_000, "threads": 1} if method == "qqd-plus" else {}
    frugal, fastest = (fjspt.solve(shop, method=method, objective=goal, **budget) for goal in ("energy", "makespan"))
    if (best := optimum(shop)) is None:
        assert frugal.schedule is fastest.schedule is None
    else:
        assert frugal.value == pytest.approx(best.value)
        assert fastest.makespan == pytest.approx(optimum(shop, "makespan").value)
        assert fastest.energy.total == pytest.approx(optimum(shop, makespan_cap=fastest.makespan).value)


@pytest.mark.parametrize("objective", ["energy", "makespan"])
def test_a_lone_job_whose_times_do_not_cancel_in_floating_point(objective):
    steps = [fjspt.Operation(times) for times in ({"A": 0.7}, {"B": 1}, {"A": 0.1})]
    shop = fjspt.Instance([fjspt.Machine("A"), fjspt.Machine("B")], [fjspt.Job("J", steps)])
    result = fjspt.solve(shop, method="qqd-plus", objective=objective, evaluations=100)
    assert (result.makespan, result.energy.total) == pytest.approx((1.8, 4 * 1.8 + 0.7 + 1))
