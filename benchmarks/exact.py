"""Time to a proof with the exact method, against the size of the shop.

    python benchmarks/exact.py [--shared FOLDER] [--formulations precedence,positional] [--time-limit 60]
    python benchmarks/exact.py --ablate
    python benchmarks/exact.py --changeover [--shared FOLDER] [--time-limit 10]

FOLDER holds data/fjspt, whose shops with a known optimum the precedence model then solves too. A suite's larger shops
are skipped after two time-outs. --ablate proves a few shops from their optimal schedule, with one part left out.
--changeover runs the model alone, without a heuristic start, on shops with vehicles or set-ups; FOLDER then also holds
data/setups.
"""

import argparse
import time
import warnings
from collections.abc import Iterable, Iterator
from contextlib import nullcontext
from pathlib import Path
from unittest.mock import patch

from common import SUITES, rows_of, suite_rows, table

import fjspt
from fjspt.clock import Clock
from fjspt.model.bounds.quick import quick_bound
from fjspt.model.proof.exact import solve_exact
from fjspt.settings import FORMULATIONS
from fjspt.solver import prepare
from fjspt.solver.prover import load_model

MOST_CHANGEOVER_OPERATIONS = 18
ABLATED = ("5J4M4O", "6J4M4O", "6J5M5O")
PARTS = {
    "the strict cut-off (a MIP start instead)": ("bounds.tally.Tally.below", lambda _, value: value),
    "probing": ("proof.exact.probe", lambda *_: True),
    "the first wait": ("bounds.cuts.startup.first_wait", lambda *_: iter(())),
    "early gaps": ("bounds.cuts.startup.early_gaps", lambda *_: iter(())),
}


def known_values(
    folder: Path, column: str, listing: str = "expected.csv", named: str = "", **options: int
) -> Iterator[tuple[fjspt.Instance, float]]:
    """The shops of a folder, so `named`, for which its listing has a value in this column, read with these options."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", fjspt.InputNotice)
        rows = [row for row in rows_of(folder / listing) if row[column] and named in row.get("file", "")]
        shops = [fjspt.read(folder / (row.get("file") or f"{row['instance']}.json"), **options) for row in rows]
    return zip(shops, (float(row[column]) for row in rows), strict=True)


def cpu_clock(seconds: float) -> Clock:
    cpu = time.process_time()
    return Clock(stop_when=lambda: time.process_time() - cpu > seconds)


def prove_all(folder: Path, column: str, formulation: str, limit: float) -> None:
    print(f"\n{folder.name}, {formulation}\n| shop | operations | status | gap | seconds | CPU seconds |")
    time_outs = 0
    for shop, optimum in sorted(known_values(folder, column), key=lambda pair: pair[0].num_operations):
        if time_outs == 2:
            return
        cpu = time.process_time()
        result = fjspt.solve(shop, method="exact", formulation=formulation, time_limit=limit, threads=1)
        figures = f"{result.gap:.2%} | {result.seconds:.1f} | {time.process_time() - cpu:.1f}"
        print(f"| {shop.name} | {shop.num_operations} | {result.status} | {figures} |", flush=True)
        if not result.lower_bound - 1e-6 <= optimum <= result.value + 1e-6:
            raise SystemExit(f"{shop.name}: the optimum is {optimum}, but the solve gave {result}")
        time_outs += result.status != "optimal"


def ablate(limit: float) -> None:
    shops = [fjspt.read(SUITES / "small" / f"{name}.json") for name in ABLATED]
    starts = [fjspt.solve(shop, method="exact", threads=1) for shop in shops]

    def seconds(shop: fjspt.Instance, start: fjspt.Result, given: bool) -> str:
        cpu = time.process_time()
        schedule = start.schedule if given else None
        outcome = solve_exact(shop, cpu_clock(limit), formulation="precedence", objective="energy", start=schedule)
        return f"{time.process_time() - cpu:.1f}" if outcome.bound >= start.value else f"over {limit:g}"

    print(f"| CPU seconds without | {' | '.join(ABLATED)} |")
    for part in ("(nothing left out)", *PARTS, "a heuristic schedule"):
        target, stand_in = PARTS.get(part, (None, None))
        with patch(f"fjspt.model.{target}", stand_in) if target else nullcontext():
            cells = [seconds(*pair, part != "a heuristic schedule") for pair in zip(shops, starts, strict=True)]
        print(f"| {part} | {' | '.join(cells)} |", flush=True)


def prove_alone(cases: Iterable[tuple[fjspt.Instance, float, str]], limit: float) -> Iterator[list[object]]:
    for shop, optimum, objective in cases:
        if shop.num_operations <= MOST_CHANGEOVER_OPERATIONS:
            cpu, known = time.process_time(), quick_bound(shop, objective)
            bound = solve_exact(
                shop, cpu_clock(limit), formulation="precedence", objective=objective, start=None, known_bound=known
            ).bound
            if bound > optimum + 1e-6:
                raise SystemExit(f"{shop.name}: the optimum is {optimum}, but the bound is {bound}")
            yield [shop.name, shop.num_operations, optimum, bound, time.process_time() - cpu]


def changeover(shared: Path | None, limit: float) -> None:
    rows = suite_rows("tiny", "changeover")
    cases = [(fjspt.read(SUITES / "tiny" / row["file"]), float(row["value"]), row["objective"]) for row in rows]
    if shared:
        carried = known_values(shared / "data" / "fjspt", "best_makespan", "two-vehicles.csv", vehicles=2)
        cases += [
            (*known, "makespan") for known in (*carried, *known_values(shared / "data" / "setups", "best_makespan"))
        ]
    table("shop, operations, optimum, bound, CPU seconds", prove_alone(cases, limit))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--shared", type=Path)
    parser.add_argument("--formulations", default=",".join(FORMULATIONS))
    parser.add_argument("--time-limit", type=float, default=60)
    parser.add_argument("--ablate", action="store_true")
    parser.add_argument("--changeover", action="store_true")
    options = parser.parse_args()
    if options.changeover:
        changeover(options.shared, options.time_limit)
        return
    prepare("exact", "makespan", [fjspt.generate(2, 2)])
    load_model()
    if options.ablate:
        ablate(options.time_limit)
        return
    for formulation in options.formulations.split(","):
        prove_all(SUITES / "small", "energy", formulation, options.time_limit)
        if options.shared and formulation == "precedence":
            prove_all(options.shared / "data" / "fjspt", "optimal_energy", formulation, options.time_limit)


if __name__ == "__main__":
    main()
