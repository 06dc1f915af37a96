"""Planning again after a breakdown and a rush order. Run it with nothing else running.

python benchmarks/replan.py [--seconds 10] [--seeds 3]
"""

import argparse
import time
import warnings
from dataclasses import replace
from typing import Any

from common import SUITES, run_parts, table
from recipes import family_shop, order_book, priced

import fjspt


def bad_day(shop: fjspt.Instance, plan: fjspt.Result) -> tuple[fjspt.Instance, float]:
    """After a fifth of the work the busiest machine stops for a tenth of the plan, and one job is ordered again."""
    rows = sorted(plan.schedule, key=lambda row: row.start)
    now = rows[len(rows) // 5].start
    work = {machine.name: 0.0 for machine in shop.machines}
    for row in rows[len(rows) // 5 :]:
        work[row.machine] += row.end - row.start
    busiest, down = max(work, key=work.get), (now, now + round(plan.makespan / 10))
    machines = [replace(each, breaks=[*each.breaks, down]) if each.name == busiest else each for each in shop.machines]
    model = shop.jobs[0]
    due = None if model.due is None else now + round(plan.makespan / 10)
    return replace(shop, machines=machines, jobs=[*shop.jobs, replace(model, name="rush", release=0, due=due)]), now


def news(given: argparse.Namespace) -> None:
    """The plan in force had `--seconds`. The yardstick plans again for as long."""
    warnings.simplefilter("ignore", fjspt.InputNotice)

    def row(name: str, shop: fjspt.Instance) -> list[Any]:
        plan = fjspt.solve(shop, time_limit=given.seconds)
        today, now = bad_day(shop, plan)
        long = fjspt.replan(today, plan.schedule, now, time_limit=given.seconds)
        values, seconds = [], []
        for seed in given.seeds:
            began = time.perf_counter()
            result = fjspt.replan(today, plan.schedule, now, seed=seed)
            seconds.append(time.perf_counter() - began)
            values.append(result.value)
        mended = result.start_value
        figures = (f"{each:,.0f}" if each is not None else "" for each in (plan.value, mended, max(values), long.value))
        return [name, shop.num_operations, plan.objective, *figures, 100 * (result.gap or 0), max(seconds)]

    shops = {name: fjspt.read(SUITES / "factory" / f"factory60-{name}.json") for name in ("calendar", "tariff")}
    shops = {f"factory, {name}": shop for name, shop in shops.items()} | {
        "30J7M": fjspt.read(SUITES / "paper" / "30J7M.json"),
        "families and vehicles": family_shop(600, 15, 4, 12, 7),
        "priced orders": priced(order_book(40, 5, 10, 7), 7, days=35),
        "500 orders": order_book(500, 10, 50, 7),
    }
    headings = "shop, operations, objective, before, mended, worst seed, longer search, proven gap %, seconds"
    table(headings, (row(*each) for each in shops.items()))


if __name__ == "__main__":
    run_parts(__doc__, [news], 3)
