"""The search under calendars and due dates, and a planner's whole run. Run it with nothing else running.

python benchmarks/week.py [--seconds 10] [--seeds 4] [PART ...]
"""

import argparse
import csv
import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable
from pathlib import Path
from statistics import mean
from typing import Any

from common import SUITES, run_parts, suite_rows, table
from known import tiny
from recipes import order_book

import fjspt


def optima(given: argparse.Namespace) -> None:
    tiny("calendar", given.seeds)


def _seeds(shop: fjspt.Instance, given: argparse.Namespace) -> tuple[list[float], float]:
    results = [fjspt.solve(shop, time_limit=given.seconds, seed=seed) for seed in given.seeds]
    return [result.value for result in results], min(result.lower_bound for result in results)


def factory(given: argparse.Namespace) -> None:
    def row(entry: dict[str, str]) -> list[Any]:
        shop, yardstick = fjspt.read(SUITES / "factory" / entry["file"]), float(entry["yardstick"])
        values, bound = _seeds(shop, given)
        figures = yardstick, min(values), mean(values), max(values), bound
        return [shop.name, *(f"{each:,.0f}" for each in figures), 100 * (1 - max(values) / yardstick)]

    headings = "shop, yardstick, best seed, mean, worst seed, bound, worst seed below yardstick %"
    table(headings, map(row, suite_rows("factory", "calendar")))


def fresh(given: argparse.Namespace) -> None:
    """No values are known for these, so they show how far the seeds lie apart, and the gain on the first plan."""

    def row(orders: int, steps: int, machines: int, vehicles: int, load: float) -> list[Any]:
        shop = order_book(orders, steps, machines, 10 + orders, vehicles=vehicles, load=load)
        first = fjspt.solve(shop, method="qqd-plus", evaluations=1).value
        values, bound = _seeds(shop, given)
        figures = first, min(values), max(values), bound
        return [f"{orders} × {steps} on {machines}", vehicles or "", f"{load:.0%}", *(f"{x:,.0f}" for x in figures)]

    cases = (
        (20, 5, 10, 0, 1.0),
        (40, 6, 10, 2, 0.85),
        (100, 8, 20, 0, 0.85),
        (500, 10, 50, 0, 0.85),
        (500, 10, 50, 8, 1.1),
    )
    table("shop, vehicles, load, first plan, best seed, worst seed, bound", (row(*case) for case in cases))


def export(shop: fjspt.Instance, folder: Path) -> list[str]:
    """Writes an order book as the tables of an ERP system, and gives the arguments that read them."""

    def sheet(name: str, headings: str, rows: Iterable[Iterable[Any]]) -> list[str]:
        with open(folder / f"{name}.csv", "w", newline="") as file:
            csv.writer(file).writerows([headings.split(","), *rows])
        return [f"--{name}", file.name]

    def date(moment: float) -> str:
        return f"{shop.to_date(moment):%d.%m.%Y %H:%M}"

    orders = ([j.name, j.family, j.quantity, date(j.release), date(j.due), j.weight] for j in shop.jobs)
    steps = (
        [part, 10 * number, machine, step.setup, round(minutes / job.quantity, 3)]
        for part, job in {job.family: job for job in shop.jobs}.items()
        for number, step in enumerate(job.operations, 1)
        for machine, minutes in step.times.items()
    )
    machines = ([m.name, m.processing_power, m.idle_power, "yes" if m.pauses else "no"] for m in shop.machines)
    breaks = ([machine.name, *map(date, span)] for machine in shop.machines for span in machine.breaks)
    names = [machine.name for machine in shop.machines]
    travel = ([name, *times] for name, times in zip(names, shop.transport.times, strict=True))
    return [
        sheet("orders", "Order,Part,Quantity,Release,Due date,Weight", orders)[1],
        *sheet("routings", "Part,Step,Machine,Set-up time (min),Time per piece (min)", steps),
        *sheet("machines", "Machine,Processing power (kW),Idle power (kW),Can pause", machines),
        *sheet("shifts", "Days,From,To", [["Mon-Fri", "06:00", "22:00"]]),
        *sheet("breaks", "Machine,From,To", breaks),
        *sheet("transport", ",".join(["From \\ to (min)", *names]), travel),
        *("--start", f"{shop.start:%Y-%m-%d %H:%M}", "--timezone", shop.timezone, "--soft-deadlines"),
    ]


def whole(_: argparse.Namespace) -> None:
    """`fjspt solve` as a planner runs it: from CSV files to a workbook of work lists, with the default time limit."""

    def row(orders: int, machines: int) -> list[Any]:
        with tempfile.TemporaryDirectory() as scratch, open(Path(scratch) / "answer.json", "w+") as answer:
            files = export(order_book(orders, 10, machines, 11), Path(scratch))
            command = [sys.executable, "-m", "fjspt", "solve", *files, "-o", f"{scratch}/lists.xlsx", "--json"]
            began = time.perf_counter()
            _, failed, usage = os.wait4(subprocess.Popen(command, stdout=answer, stderr=subprocess.DEVNULL).pid, 0)
            seconds = time.perf_counter() - began
            assert not failed, command
            answer.seek(0)
            return [f"{orders:,} on {machines}", json.load(answer)["seconds"], seconds, usage.ru_maxrss // 1024]

    fjspt.solve(order_book(10, 3, 5, 0), time_limit=0.1)  # compiles
    table("orders and machines, solve s, whole run s, peak MB", (row(500, 50), row(5000, 50), row(5000, 500)))


if __name__ == "__main__":
    run_parts(__doc__, (optima, factory, fresh, whole), 4)
