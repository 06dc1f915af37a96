"""The search under restarts, a base load and prices. Run it with nothing else running.

python benchmarks/power.py --shared FOLDER [--seconds 10] [--seeds 4] [PART ...]
"""

import argparse
import resource
from dataclasses import replace
from statistics import mean
from typing import Any

from common import SUITES, rows_of, run_parts, suite_rows, table
from known import HITS, hits, tiny
from recipes import order_book, priced

import fjspt


def month(given: argparse.Namespace) -> None:
    """It comes first, since the memory is the process's peak so far."""

    def row(vehicles: int) -> list[Any]:
        shop = priced(order_book(500, 10, 50, 11, vehicles=vehicles, load=0.15), 11, days=31)
        result = fjspt.solve(shop, time_limit=given.seconds, seed=1)
        megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024
        return [vehicles or "none", result.seconds, _saving(result), 100 * result.gap, megabytes]

    table("vehicles, seconds, saving %, proven gap %, peak MB", map(row, (0, 12)))


def _saving(result: fjspt.Result) -> float:
    return 100 * (1 - result.value / result.baseline)


def optima(given: argparse.Namespace) -> None:
    tiny("power", given.seeds)


def shutdown(given: argparse.Namespace) -> None:
    def row(name: str) -> list[Any]:
        rows = [row for row in rows_of(folder / "expected.csv") if row["file"].startswith(name)]
        cases = [(fjspt.read(folder / row["file"]), "energy", float(row["best_energy"])) for row in rows]
        return hits(name, cases, given.seeds, time_limit=5)

    folder = given.shared / "data/shutdown"
    table(HITS, map(row, ("sfjs", "mfjs", "behnke")))


def factory(given: argparse.Namespace) -> None:
    def row(entry: dict[str, str]) -> list[Any]:
        shop = fjspt.read(SUITES / "factory" / entry["file"])
        results = [fjspt.solve(shop, time_limit=given.seconds, seed=seed) for seed in given.seeds]
        above = [100 * (result.value / float(entry["yardstick"]) - 1) for result in results]
        return [shop.name, mean(above), max(above), 100 * max(result.gap for result in results)]

    entries = suite_rows("factory", "restart") + suite_rows("factory", "tariff")
    table("shop, above yardstick %, worst seed %, its proven gap %", map(row, entries))


def fresh(given: argparse.Namespace) -> None:
    """No values are known for these, so they show how far the seeds lie apart."""

    def row(orders: int, vehicles: int, policy: str, days: int | None) -> list[Any]:
        book = order_book(orders, 5, 10, 20 + orders, vehicles=vehicles, load=0.5)
        shop = replace(priced(book, orders, days=days), idle_policy=policy)
        results = [fjspt.solve(shop, time_limit=given.seconds, seed=seed) for seed in given.seeds]
        worst, least = max(results, key=lambda result: result.value), min(result.value for result in results)
        name = f"{worst.objective} of {orders} orders, {vehicles or 'no'} vehicle{'s' * (vehicles != 1)}, `{policy}`"
        return [name, 100 * (worst.value / least - 1), _saving(worst), 100 * worst.gap]

    cases = (
        (16, 0, "first_to_last", None),
        (40, 2, "until_makespan", None),
        (16, 1, "from_zero", 9),
        (40, 0, "first_to_last", 19),
    )
    table("shop, worst seed above best %, its saving %, its proven gap %", (row(*case) for case in cases))


if __name__ == "__main__":
    run_parts(__doc__, (month, optima, shutdown, factory, fresh), 4, "--shared")
