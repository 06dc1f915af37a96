"""The bounds on the bill of the factory shops, and with `--shared` the mean gaps on the published switch-off shops.

    python benchmarks/bill_bounds.py [--shared FOLDER]

No clock limits them, so they are the same on every run. A bound above a known value ends the run with an error.
"""

import argparse
import csv
from collections.abc import Iterator
from pathlib import Path
from statistics import fmean
from typing import Any

from common import SUITES, suite_rows, table

import fjspt
from fjspt.clock import Clock
from fjspt.instances.objectives import bill_of
from fjspt.model.bounds.quick import quick_bound
from fjspt.model.bounds.rents import rented_bill


def bounds(path: Path, known: float) -> tuple[float, float]:
    shop = fjspt.read(path)
    quick = quick_bound(shop, bill_of(shop))
    best = max(quick, rented_bill(shop, Clock()))
    assert best <= known + 1e-6, path.name
    return quick, best


def factory() -> Iterator[list[Any]]:
    for row in (*suite_rows("factory", "restart"), *suite_rows("factory", "tariff")):
        known = float(row["yardstick"])
        quick, best = bounds(SUITES / "factory" / row["file"], known)
        figures = (f"{each:,.1f}" for each in (quick, best, known))
        yield [row["file"].removesuffix(".json"), row["objective"], *figures, f"{1 - best / known:.1%}"]


def published(folder: Path) -> Iterator[list[Any]]:
    with (folder / "expected.csv").open(encoding="utf-8") as file:
        known = {row["file"]: float(row["best_energy"]) for row in csv.DictReader(file)}
    for family in ("sfjs", "mfjs", "behnke"):
        names = [name for name in known if name.startswith(family)]
        gaps = [[1 - each / known[name] for each in bounds(folder / name, known[name])] for name in names]
        yield [family, len(names), *(f"{fmean(column):.1%}" for column in zip(*gaps, strict=True))]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--shared", type=Path)
    shared = parser.parse_args().shared
    table("shop, objective, quick bound, with rents, a plain annealer, gap", factory())
    if shared:
        table("shops, count, quick bound, with rents", published(shared / "data" / "shutdown"))
