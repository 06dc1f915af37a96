"""The figures of docs/benchmarks.md, as Markdown tables. Run it with nothing else running.

python benchmarks/search.py --shared FOLDER [--seeds 3] [PART ...]
"""

import argparse
import resource
import subprocess
import sys
import time
import warnings
from pathlib import Path
from statistics import mean, median
from typing import Any, NamedTuple

from common import SUITES, rows_of, table, with_mean

import fjspt

THREADS = 2


class Case(NamedTuple):
    name: str
    shop: fjspt.Instance
    reference: float
    row: dict[str, str]

    def excess(self, value: float | None) -> float:
        """In percent of the reference; infinite without a schedule."""
        return float("inf") if value is None else 100 * (value / self.reference - 1)


def suite(folder: Path) -> list[Case]:
    return [
        Case(row["instance"], fjspt.read(folder / f"{row['instance']}.json"), float(value), row)
        for row in rows_of(folder / "expected.csv")
        if (value := row.get("best_known") or row.get("energy"))
    ]


class Bench:
    def __init__(self, shared: Path, seeds: int) -> None:
        self.shared, self.seeds = shared, range(1, seeds + 1)
        plant = suite(shared / "suites" / "plant")
        self.paper = suite(SUITES / "paper")
        self.plant = [case for case in plant if case.shop.deadline is None]
        self.due_shops = [case for case in plant if case.shop.deadline is not None]

    def runs(self, case: Case, **options: Any) -> list[fjspt.Result]:
        return [fjspt.solve(case.shop, seed=seed, threads=THREADS, **options) for seed in self.seeds]

    def excess(self, case: Case, **options: Any) -> float:
        return mean(case.excess(result.value) for result in self.runs(case, **options))

    def _quality(self, cases: list[Case], seconds: float) -> None:
        def row(case: Case) -> list[Any]:
            results = self.runs(case, time_limit=seconds)
            excesses = [case.excess(result.value) for result in results]
            gap, proven = mean(100 * (r.gap or 0.0) for r in results), mean(r.status == "optimal" for r in results)
            return [case.name, mean(excesses), max(excesses), gap, float(proven), mean(r.seconds for r in results)]

        table(
            "shop, above best known %, worst seed %, proven gap %, share proven optimal, seconds",
            with_mean(map(row, cases)),
        )

    def energy(self) -> None:
        self._quality(self.paper, 2)
        self._quality(self.plant, 10)

    def due(self) -> None:
        self._quality(self.due_shops, 10)

    def peer(self) -> None:
        from cpsat import Peer

        def row(case: Case) -> list[Any]:
            peer = Peer(case.shop)
            theirs = mean(case.excess(peer.energy(10, THREADS, seed)) for seed in self.seeds)
            return [case.name, self.excess(case, time_limit=1), theirs]

        for cases in (self.paper, self.plant):
            table("shop, fjspt 1 s %, CP-SAT 10 s %", with_mean(map(row, cases)))

    def large(self) -> None:
        def row(jobs: int, machines: int, seconds: int, seed: int) -> list[Any]:
            shop = fjspt.generate(jobs, machines, seed=seed)
            result, floor = fjspt.solve(shop, time_limit=seconds, seed=seed, threads=THREADS), fjspt.route_bound(shop)
            near = next(now.seconds for now in result.trace if now.best and now.best <= 1.01 * floor)
            memory = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024
            above = f"{100 * (result.value / floor - 1):.4f}"
            return [f"{jobs:,} x {machines}", seed, above, result.status, near, result.seconds, memory]

        rows = (row(*size, seed) for size in ((1000, 20, 10), (10_000, 50, 60)) for seed in self.seeds)
        table("shop, seed, above route bound %, status, within 1% after s, seconds, peak MB", rows)

    def makespan(self) -> None:
        folder = self.shared / "data" / "fjsp"
        known = rows_of(folder / "best-known.csv")

        def row(entry: dict[str, str]) -> list[Any]:
            case = Case(
                Path(entry["file"]).stem, fjspt.read(folder / entry["file"]), float(entry["best_makespan"]), entry
            )
            results = self.runs(case, objective="makespan", time_limit=10)
            assert all(r.lower_bound <= case.reference and r.value >= float(entry["lower_bound"]) for r in results)
            proven = float(mean(r.status == "optimal" for r in results))
            return [case.name, mean(case.excess(r.value) for r in results), mean(100 * r.gap for r in results), proven]

        for family in ("brandimarte", "dauzere", "barnes"):
            rows = (row(entry) for entry in known if entry["file"].startswith(family))
            table(f"{family}, above best known %, proven gap %, share proven optimal", with_mean(rows))

    def ablation(self) -> None:
        def row(name: str, **switch: bool) -> list[str]:
            options = {"method": "qqd-plus", "settings": fjspt.SearchSettings(**switch)}
            figures = [name]
            for cases, seconds in ((self.paper, 0.5), (self.plant, 2)):
                runs = [
                    [case.excess(r.value) for r in self.runs(case, time_limit=seconds, **options)] for case in cases
                ]
                by_seed = [mean(column) for column in zip(*runs, strict=True)]
                figures.append(f"{mean(by_seed):.3f} ({min(by_seed):.3f} to {max(by_seed):.3f})")
            return figures

        variants = {"qqd-plus": {}, "no archive": {"archive": False}, "no learner": {"learning": False}}
        table("variant, paper 0.5 s %, plant 2 s %", (row(name, **switch) for name, switch in variants.items()))

    def speed(self) -> None:
        def timed(action: Any) -> float:
            began = time.perf_counter()
            action()
            return time.perf_counter() - began

        def row(path: str, evaluations: int) -> list[Any]:
            options = {"method": "qqd", "critical_path": path, "evaluations": evaluations}
            seconds = median(result.seconds for result in self.runs(self.paper[-1], **options))
            return [path, f"{evaluations:,}", seconds, f"{evaluations / seconds:,.0f}"]

        table(
            f"critical path on {self.paper[-1].name}, evaluations, seconds, a second",
            [row("compiled", 80_000), row("networkx", 2000)],
        )
        command = [sys.executable, "-m", "fjspt", "--help"]
        seconds = median(timed(lambda: subprocess.run(command, capture_output=True, check=True)) for _ in range(9))
        table("command, seconds", [["fjspt --help", seconds]])


PARTS = ["speed", "energy", "due", "peer", "makespan", "ablation", "large"]

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(PARTS)}; all by default")
    parser.add_argument("--shared", type=Path, required=True, help="the folder with suites/plant and data/fjsp")
    parser.add_argument("--seeds", type=int, default=3)
    given = parser.parse_args()
    warnings.simplefilter("ignore", fjspt.InputNotice)
    bench = Bench(given.shared, given.seeds)
    for part in given.parts or PARTS:
        print(f"\n## {part}")
        getattr(bench, part)()
