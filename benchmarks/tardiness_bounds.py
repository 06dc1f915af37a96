"""The bounds on the tardiness of the factory shops, each round's with the CPU seconds until then.

    python benchmarks/tardiness_bounds.py

A bound above the suite's yardstick ends the run with an error.
"""

import time
from collections.abc import Iterator
from typing import Any

from common import SUITES, suite_rows, table

import fjspt
from fjspt.clock import Clock
from fjspt.instances.flat import flat_shop
from fjspt.model.bounds.chains import chains
from fjspt.model.bounds.prices import priced_tardiness
from fjspt.model.bounds.quick import quick_bound


def measured(file: str, yardstick: float) -> list[Any]:
    shop, found = fjspt.read(SUITES / "factory" / file), []
    began = time.process_time()

    def note(bound: float) -> None:
        assert bound <= yardstick, file
        found.append(f"{bound:,.0f} ({time.process_time() - began:.2f} s)")

    note(quick_bound(shop, "tardiness"))
    priced_tardiness(shop, Clock(), note)
    t = flat_shop(shop)
    alone = t.weight @ (chains(shop).job_end - t.due).clip(0)
    return [shop.name, shop.num_operations, f"{alone:,.0f}", found[0], found[1], found[-1], f"{yardstick:,.0f}"]


def rows() -> Iterator[list[Any]]:
    for row in suite_rows("factory", "calendar"):
        yield measured(row["file"], float(row["yardstick"]))


if __name__ == "__main__":
    table("shop, operations, each job alone, quick bound, first round of prices, last round, a plain annealer", rows())
