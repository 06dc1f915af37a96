import csv
from dataclasses import replace
from statistics import mean

import pytest
from helpers.shops import random_shop
from helpers.suites import ROOT, SUITES

import fjspt
from fjspt import Operation, SearchSettings


def run_of(result):
    trace = [(point.evaluations, point.best) for point in result.trace]
    return result.schedule, result.archive, result.operators, trace


def in_tenths(shop):
    """Times that floats cannot hold, so that the order of additions decides ties."""

    def scaled(job):
        return replace(job, operations=[Operation({k: t / 10 for k, t in op.times.items()}) for op in job.operations])

    return replace(shop, jobs=[scaled(job) for job in shop.jobs])


@pytest.mark.parametrize("seed", range(6))
def test_networkx_and_compiled_paths_give_identical_runs(seed):
    shop = random_shop(seed, jobs=8, machines=4, operations=5, deadlines=False) if seed else fjspt.generate(10, 4)
    shop = in_tenths(shop) if seed % 2 else shop
    compiled, defined = (
        fjspt.solve(shop, method="qqd", evaluations=1500, seed=seed, critical_path=path)
        for path in ("compiled", "networkx")
    )
    assert run_of(compiled) == run_of(defined)


def test_the_seed_decides_the_run():
    shop = fjspt.generate(10, 4)
    first, again, other = (run_of(fjspt.solve(shop, method="qqd", seed=seed)) for seed in (1, 1, 2))
    assert first == again != other


def test_the_result_accounts_for_the_papers_budget():
    shop = fjspt.generate(8, 4)
    result = fjspt.solve(shop, method="qqd")
    assert result.evaluations == 20 * 40 * 4
    assert sum(counts.chosen for counts in result.operators) == result.evaluations - 100
    assert 0 <= len(result.archive) - sum(counts.new_cell for counts in result.operators) <= 100
    assert len({(elite.num_idle, elite.num_trans) for elite in result.archive}) == len(result.archive)
    assert result.archive[0].energy == result.energy.total == result.trace[-1].best
    for elite in result.archive[::25]:
        found = fjspt.audit(shop, elite.schedule, cross_check=False)
        assert (found.energy.total, found.num_idle, found.num_trans) == (elite.energy, elite.num_idle, elite.num_trans)


@pytest.mark.parametrize("switch", ["archive", "learning", "local_search"])
def test_each_ablation_changes_the_run(switch):
    shop = fjspt.generate(8, 4)
    ablated = fjspt.solve(shop, method="qqd", settings=SearchSettings(**{switch: False}))
    assert ablated.archive != fjspt.solve(shop, method="qqd").archive


def test_the_mean_energy_is_near_the_published_one():
    with open(ROOT / "benchmarks/paper-means.csv", newline="") as file:
        published = {row["instance"]: float(row["QQD"]) for row in csv.DictReader(file)}
    ours = [fjspt.solve(fjspt.read(SUITES / f"paper/{name}.json"), method="qqd").value for name in published]
    assert mean(ours) == pytest.approx(mean(published.values()), rel=0.05)
