"""How the search does with its worst seed, on shops that it was not tuned on. Run it with nothing else running.

python benchmarks/steady.py --shared FOLDER [PART ...]

The parts `optima` and `yardstick` write the reference values anew. Those in the repository are from fjspt 0.1.0.
"""

import argparse
import csv
import threading
import warnings
from collections.abc import Iterable
from concurrent.futures import ProcessPoolExecutor
from itertools import count, islice
from pathlib import Path
from statistics import mean, median
from typing import Any

from common import SUITES, rows_of, table, with_mean
from recipes import draw_deadlines, plant_shop, trap_shop

import fjspt

TRAPS = Path(__file__).with_name("fresh-traps.csv")
PLANTS = Path(__file__).with_name("fresh-plants.csv")
FIRST_TRAP = 100_000  # lower seeds are for tuning
THREADS = 2


def seconds_to(shop: fjspt.Instance, objective: str, optimum: float, seed: int) -> float | None:
    """On one thread, within 1 s. The run is stopped once it has the optimum, which the search itself is not told."""
    found, enough = threading.Event(), optimum + 1e-6

    def watch(now: fjspt.Progress) -> None:
        if now.best is not None and now.best <= enough:
            found.set()

    options: dict[str, Any] = {"objective": objective, "seed": seed, "progress": watch, "stop": found}
    result = fjspt.solve(shop, method="qqd-plus", time_limit=1, threads=1, **options)
    assert result.value is None or result.value >= optimum - 1e-6, shop.name
    return result.seconds if result.value is not None and result.value <= enough else None


def small(shared: Path) -> None:
    def row(name: str, cases: Iterable[tuple[fjspt.Instance, str, float]], seeds: int) -> list[Any]:
        times = [(case[0].name, seconds_to(*case, seed)) for case in cases for seed in range(1, seeds + 1)]
        hits = [seconds for _, seconds in times if seconds is not None]
        missed = " ".join(shop for shop, seconds in times if seconds is None)
        return [name, seeds, f"{len(hits):,} of {len(times):,}", f"{median(hits):.3f}", max(hits), missed]

    def suite(name: str) -> Iterable[tuple[fjspt.Instance, str, float]]:
        for entry in rows_of(SUITES / name / "expected.csv"):
            if optimum := entry.get("optimum") or entry.get("energy"):
                shop = fjspt.read(SUITES / name / (entry.get("file") or f"{entry['instance']}.json"))
                yield shop, entry.get("objective", "energy"), float(optimum)

    fresh = ((*trap_shop(int(entry["seed"])), float(entry["optimum"])) for entry in rows_of(TRAPS))
    table(
        "shops, seeds, runs at the optimum, median s, slowest s, missed",
        (row(*case) for case in [*((name, suite(name), 5) for name in ("small", "odd", "traps")), ("fresh", fresh, 1)]),
    )


def _plant(shared: Path, entry: dict[str, str]) -> fjspt.Instance:
    routings = shared / "data" / "fjsp" / f"{entry['routings']}.txt"
    return plant_shop(routings, int(entry["seed"]), entry["idle_policy"], entry["deadlines"])


def _excesses(shop: fjspt.Instance, best_known: str, seconds: float, seeds: int) -> list[float]:
    results = (fjspt.solve(shop, time_limit=seconds, seed=seed, threads=THREADS) for seed in range(1, seeds + 1))
    return [100 * ((result.value or float("inf")) / float(best_known) - 1) for result in results]


def worst(shared: Path) -> None:
    def row(entry: dict[str, str]) -> list[Any]:
        excesses = _excesses(_plant(shared, entry), entry["best_known"], 5, 4)
        deadlines = "jobs'" if "=" in entry["deadlines"] else "the shop's" if entry["deadlines"] else "no"
        before = 100 * (float(entry["release_worst_seed"]) / float(entry["best_known"]) - 1)
        name = f"{Path(entry['routings']).name}, `{entry['idle_policy']}`, {deadlines} deadlines"
        return [name, mean(excesses), max(excesses), before]

    table("shop, mean of four seeds %, worst seed %, worst seed of 0.1.0 %", with_mean(map(row, rows_of(PLANTS))))


def unsteady(shared: Path) -> None:
    folder = shared / "suites" / "plant" / "unsteady"

    def row(entry: dict[str, str]) -> list[Any]:
        excesses = _excesses(fjspt.read(folder / entry["file"]), entry["best_known"], 5, 4)
        return [Path(entry["file"]).stem, mean(excesses), max(excesses), float(entry["worst_seed_percent"])]

    table("shop, mean of four seeds %, worst seed %, worst seed of 0.1.0 %", map(row, rows_of(folder / "expected.csv")))


def plant(shared: Path) -> None:
    def row(entry: dict[str, str]) -> list[Any]:
        excesses = _excesses(_plant(shared, entry), entry["best_known"], 10, 3)
        return [Path(entry["routings"]).name, mean(excesses), max(excesses)]

    plain = [entry for entry in rows_of(PLANTS) if entry["idle_policy"] == "from_zero" and not entry["deadlines"]]
    table("shop, mean of three seeds %, worst seed %", with_mean(map(row, plain)))


def _optimum(seed: int) -> dict[str, Any] | None:
    shop, objective = trap_shop(seed)
    result = fjspt.solve(shop, method="exact", objective=objective, time_limit=600, threads=1)
    assert result.status in ("optimal", "infeasible"), seed
    return None if result.value is None else {"seed": seed, "optimum": round(result.value, 6)}


def optima(shared: Path) -> None:
    """Of the first 1,000 fresh traps that have a schedule."""
    seeds, rows = count(FIRST_TRAP), []
    with ProcessPoolExecutor(THREADS) as pool:
        while len(rows) < 1000:
            rows += filter(None, pool.map(_optimum, islice(seeds, 1000 - len(rows))))
    _write(TRAPS, rows)


def yardstick(shared: Path) -> None:
    """The best of six runs, two of them 25 s long. Deadlines given as `shop` or `jobs` are drawn first."""
    rows = rows_of(PLANTS)
    for entry in rows:
        if entry["deadlines"] in ("shop", "jobs"):
            entry["deadlines"] = draw_deadlines(_plant(shared, entry | {"deadlines": ""}), entry["deadlines"] == "jobs")
        values = [
            fjspt.solve(_plant(shared, entry), method="qqd-plus", time_limit=seconds, seed=seed, threads=THREADS).value
            for seed, seconds in enumerate([5, 5, 5, 5, 25, 25], 1)
        ]
        entry |= {"best_known": f"{min(values):.1f}", "release_worst_seed": f"{max(values[:4]):.1f}"}
    _write(PLANTS, rows)


def _write(path: Path, rows: list[dict[str, Any]]) -> None:
    with open(path, "w", newline="") as file:
        writer = csv.DictWriter(file, rows[0], lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)


PARTS = {part.__name__: part for part in (small, worst, unsteady, plant, optima, yardstick)}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(PARTS)}; the first four by default")
    parser.add_argument("--shared", type=Path, required=True, help="the folder with suites/plant and data/fjsp")
    given = parser.parse_args()
    warnings.simplefilter("ignore", fjspt.InputNotice)
    for part in given.parts or list(PARTS)[:4]:
        print(f"\n## {part}")
        PARTS[part](given.shared)
