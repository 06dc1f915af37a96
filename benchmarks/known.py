"""How soon the methods reach values that are known."""

import threading
from collections.abc import Iterable
from statistics import median
from typing import Any

from common import SUITES, suite_rows, table

import fjspt

HITS = "shops, limit s, runs at the value, median s, slowest s, missed"


def seconds_to(shop: fjspt.Instance, value: float, **options: Any) -> float | None:
    """The run is stopped once it has this value, which the search itself is not told."""
    found = threading.Event()

    def watch(now: fjspt.Progress) -> None:
        if now.best is not None and now.best <= value + 1e-6:
            found.set()

    result = fjspt.solve(shop, progress=watch, stop=found, **options)
    return result.seconds if result.value is not None and result.value <= value + 1e-6 else None


def hits(name: str, cases: list[tuple[fjspt.Instance, str, float]], seeds: Iterable[int], **options: Any) -> list[Any]:
    times = [
        (shop.name, seconds_to(shop, value, objective=objective, seed=seed, **options))
        for shop, objective, value in cases
        for seed in seeds
    ]
    found = [seconds for _, seconds in times if seconds is not None]
    missed = " ".join(shop for shop, seconds in times if seconds is None)
    return [name, options["time_limit"], f"{len(found)} of {len(times)}", f"{median(found):.3f}", max(found), missed]


def tiny(rules: str, seeds: Iterable[int]) -> None:
    """`qqd-plus` and `exact` on the tiny shops with these rules."""
    rows = [(fjspt.read(SUITES / "tiny" / row["file"]), row) for row in suite_rows("tiny", rules)]
    cases = [(shop, row["objective"], float(row["value"])) for shop, row in rows if row["value"]]
    table(HITS, [hits("tiny", cases, seeds, method="qqd-plus", time_limit=1)])
    proven, slowest = 0, 0.0
    for shop, row in rows:
        result = fjspt.solve(shop, method="exact", objective=row["objective"], time_limit=10)
        is_right = not row["value"] or abs((result.value or 0) - float(row["value"])) < 1e-6
        proven, slowest = proven + (result.status == row["status"] and is_right), max(slowest, result.seconds)
    print(f"\nexact proves {proven} of {len(rows)} tiny shops, the slowest in {slowest:.1f} s")
