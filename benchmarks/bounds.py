"""How near the bounds come to the best known values, and how the cross-check grows with the shop.

    python benchmarks/bounds.py [--shared FOLDER]
    python benchmarks/bounds.py --changeover [--shared FOLDER]
    python benchmarks/bounds.py --cross-check 500,5000,50000

FOLDER holds suites/plant, data/fjspt and data/fjsp. The relaxation's limit is in CPU seconds, and its cut-off lies 1%
above the best known value, as it may early in a search. Any bound above a best known value ends the run with an error.
--changeover takes the shops with vehicles or set-ups in place of the others.
"""

import argparse
import csv
import resource
import sys
import time
import warnings
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from statistics import fmean

from common import SUITES, rows_of, table
from exact import cpu_clock, known_values

import fjspt
from fjspt.model.bounds.quick import quick_bound
from fjspt.model.bounds.relaxation import relaxation_bound
from fjspt.validate.cross_check import cross_check


def gap(name: str, best: float, bound: float) -> float:
    if bound > best + 1e-6:
        raise SystemExit(f"{name}: the bound {bound} is above the best known value {best}")
    return max(0.0, 1 - bound / best)


def relaxed(shop: fjspt.Instance, cutoff: float, seconds: float, objective: str = "energy") -> float:
    return relaxation_bound(shop, cpu_clock(seconds), objective=objective, cutoff=cutoff).bound


def energy_gaps(folder: Path, column: str, seconds: float, named: str = "") -> None:
    print(f"\n{folder.name}\n| shop | best known | relaxation | gap to route bound | to quick bound | to relaxation |")
    rows = []
    for shop, best in known_values(folder, column, named=named):
        route, quick = fjspt.route_bound(shop), quick_bound(shop, "energy")
        bound = max(quick, relaxed(shop, 1.01 * best, seconds)) if quick < best else quick
        rows.append([gap(shop.name, best, value) for value in (route, quick, bound)])
        print(f"| {shop.name} | {best:g} | {bound:.1f} | {' | '.join(f'{g:.2%}' for g in rows[-1])} |", flush=True)
    print(f"| mean | | | {' | '.join(f'{fmean(column):.2%}' for column in zip(*rows, strict=True))} |")


def makespan_gaps(folder: Path) -> None:
    by_set = defaultdict(list)
    with open(folder / "best-known.csv", newline="") as file, warnings.catch_warnings():
        warnings.simplefilter("ignore", fjspt.InputNotice)
        for row in csv.DictReader(file):
            bound = quick_bound(fjspt.read(folder / row["file"]), "makespan")
            by_set[row["file"].split("/")[0]].append(gap(row["file"], float(row["best_makespan"]), bound))
    print("\n| set | shops | mean gap of the best makespan to the quick bound | shops without a gap |")
    for name, gaps in by_set.items():
        print(f"| {name} | {len(gaps)} | {fmean(gaps):.1%} | {gaps.count(0)} |")


def two_vehicle_bounds(folder: Path) -> Iterator[list[object]]:
    published = [float(row["lower_bound"]) for row in rows_of(folder / "two-vehicles.csv")]
    shops = known_values(folder, "best_makespan", "two-vehicles.csv", vehicles=2)
    for (shop, best), theirs in zip(shops, published, strict=True):
        if shop.name.startswith("Mk"):
            quick, cpu = quick_bound(shop, "makespan"), time.process_time()
            bound = max(quick, relaxed(shop, 1.01 * best, 4, "makespan"))
            yield [shop.name, best, theirs, quick, bound, 100 * gap(shop.name, best, bound), time.process_time() - cpu]


def cross_check_growth(sizes: list[int]) -> None:
    print("| operations | seconds | CPU seconds | peak MB |")
    for size in sizes:
        shop = fjspt.generate(size // 5, 8)
        schedule = fjspt.solve(shop, method="qqd", evaluations=100).schedule
        wall, cpu = time.perf_counter(), time.process_time()
        check = cross_check(shop, schedule)
        if not check.feasible or check.best_timing_energy != check.energy:
            raise SystemExit(f"the model disagrees with the decoder: {check}")
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
        print(
            f"| {size:,} | {time.perf_counter() - wall:.1f} | {time.process_time() - cpu:.1f} | {peak:.0f} |",
            flush=True,
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--shared", type=Path)
    parser.add_argument("--cross-check", metavar="SIZES")
    parser.add_argument("--changeover", action="store_true")
    options = parser.parse_args()
    if options.changeover:
        energy_gaps(SUITES / "factory", "yardstick", 3, "changeover")
        if options.shared:
            headings = "shop, best makespan, published bound, quick bound, relaxation, gap in %, CPU seconds"
            table(headings, two_vehicle_bounds(options.shared / "data" / "fjspt"))
        return
    if options.cross_check:
        cross_check_growth([int(size) for size in options.cross_check.split(",")])
        return
    for suite, column in (("odd", "energy"), ("small", "energy"), ("paper", "best_known")):
        energy_gaps(SUITES / suite, column, 1)
    if options.shared:
        energy_gaps(options.shared / "data" / "fjspt", "optimal_energy", 1)
        energy_gaps(options.shared / "suites" / "plant", "best_known", 4)
        makespan_gaps(options.shared / "data" / "fjsp")


if __name__ == "__main__":
    main()
