"""The search under vehicles and set-ups. Run it with nothing else running.

python benchmarks/changeover.py --shared FOLDER [--seconds 10] [--seeds 3] [--only Mk4,Mk6] [PART ...]

`records` saves in benchmarks/records each schedule that beats both the published record and the one saved there.
"""

import argparse
import resource
import warnings
from dataclasses import replace
from pathlib import Path
from statistics import mean
from typing import Any

from check_solution import checked_makespan
from common import SUITES, rows_of, run_parts, suite_rows, table, with_mean
from known import HITS, hits, tiny
from recipes import family_shop

import fjspt

RECORDS = Path(__file__).with_name("records")


def optima(given: argparse.Namespace) -> None:
    def published(path: Path, **options: Any) -> list[tuple[fjspt.Instance, str, float]]:
        rows = (row for row in rows_of(path) if row.get("lower_bound", row["best_makespan"]) == row["best_makespan"])
        return [
            (fjspt.read(path.with_name(row["file"]), **options), "makespan", float(row["best_makespan"]))
            for row in rows
        ]

    carried = published(given.shared / "data/fjspt/two-vehicles.csv", vehicles=2)
    rows = (
        hits("two vehicles", carried, given.seeds, time_limit=10),
        hits("set-ups", published(given.shared / "data/setups/expected.csv"), given.seeds, time_limit=10),
    )
    tiny("changeover", given.seeds)
    table(HITS, rows)


def as_published(result: fjspt.Result) -> str:
    """The lines that `check_solution.py` reads."""
    machine = {(row.job, row.operation): row.machine[1:] for row in result.schedule}
    lines = [f"op {r.job[1:]} {r.operation} {r.machine[1:]} {r.start:g} {r.end:g}" for r in result.schedule]
    for job, operation, vehicle, depart, arrive in result.schedule.trips:
        places = machine.get((job, operation - 1), 0), machine[job, operation]
        lines.append(f"tr {job[1:]} {operation} {vehicle} {places[0]} {places[1]} {depart:g} {arrive:g}")
    return "\n".join(lines) + "\n"


def records(given: argparse.Namespace) -> None:
    folder = given.shared / "data/fjspt"

    def row(entry: dict[str, str]) -> list[Any]:
        path, record = folder / entry["file"], float(entry["best_makespan"])
        saved = RECORDS / f"{path.stem}-two-vehicles.sol"
        shop, options = fjspt.read(path, vehicles=2), {"objective": "makespan", "time_limit": given.seconds}
        results = [fjspt.solve(shop, seed=seed, **options) for seed in given.seeds]
        for result in results:
            assert checked_makespan(path, as_published(result), 2) == result.value
            if result.value < (checked_makespan(path, saved.read_text(), 2) if saved.exists() else record):
                RECORDS.mkdir(exist_ok=True)
                saved.write_text(as_published(result))
        values = [result.value for result in results]
        above = [100 * (value / record - 1) for value in (mean(values), max(values))]
        return [path.stem, min(values), mean(values), *above, min(result.lower_bound for result in results)]

    entries = [entry for entry in rows_of(folder / "two-vehicles.csv") if entry["file"].startswith("Mk")]
    entries = [entry for entry in entries if not given.only or entry["file"][:-4] in given.only.split(",")]
    table("shop, best, mean, mean above record %, worst above record %, bound", with_mean(map(row, entries)))


def factory(given: argparse.Namespace) -> None:
    def row(entry: dict[str, str]) -> list[Any]:
        shop = fjspt.read(SUITES / "factory" / entry["file"])
        results = [fjspt.solve(shop, time_limit=given.seconds, seed=seed) for seed in given.seeds]
        above = [100 * (result.value / float(entry["yardstick"]) - 1) for result in results]
        return [shop.name, mean(above), max(above), 100 * mean(result.gap for result in results)]

    rows = map(row, suite_rows("factory", "changeover"))
    table("shop, above yardstick %, worst seed %, proven gap %", with_mean(rows))


def fresh(given: argparse.Namespace) -> None:
    """No values are known for these, so they show how far the seeds lie apart."""

    def row(vehicles: int, policy: str, objective: str) -> list[Any]:
        shop = replace(family_shop(150, 10, vehicles, 8, 1000 + vehicles), idle_policy=policy)
        results = [fjspt.solve(shop, objective=objective, time_limit=given.seconds, seed=seed) for seed in given.seeds]
        values = [result.value for result in results]
        spread, gap = 100 * (max(values) / min(values) - 1), 100 * max(result.gap for result in results)
        return [f"{objective} with {vehicles} under `{policy}`", spread, gap]

    cases = [(1, "from_zero", "energy"), (2, "first_to_last", "energy"), (3, "until_makespan", "energy")]
    cases += [(1, "from_zero", "makespan"), (3, "from_zero", "makespan")]
    table("objective and vehicles, worst seed above best %, its proven gap %", (row(*case) for case in cases))


def large(given: argparse.Namespace) -> None:
    shop = family_shop(10_000, 50, 20, 50, 1000)

    def row(objective: str) -> list[Any]:
        result = fjspt.solve(shop, objective=objective, time_limit=given.seconds, seed=1)
        first = next(now.seconds for now in result.trace if now.best is not None)
        megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024
        return [objective, first, result.seconds, 100 * result.gap, megabytes]

    table("objective, first plan after s, seconds, proven gap %, peak MB", map(row, ("energy", "makespan")))


if __name__ == "__main__":
    warnings.simplefilter("ignore", fjspt.InputNotice)
    run_parts(__doc__, (large, optima, records, factory, fresh), 3, "--shared", "--only")
