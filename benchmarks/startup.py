"""The wall time of `fjspt solve`, side by side with another checkout. Run it with nothing else running.

python benchmarks/startup.py OTHER_CHECKOUT
"""

import compileall
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

from common import SUITES, table

HERE = Path(__file__).resolve().parent.parent
PAPER = SUITES.resolve() / "paper" / "100J5M.json"
COLD_RUNS, WARM_RUNS = 2, 15


def seconds(checkout: Path, cache: Path, *arguments: str) -> float:
    environment = os.environ | {"FJSPT_CACHE_DIR": str(cache)}
    command = [sys.executable, "-m", "fjspt", "solve", str(PAPER), *arguments]
    began = time.perf_counter()
    subprocess.run(command, cwd=checkout, env=environment, capture_output=True, check=True)
    return time.perf_counter() - began


def row(name: str, pairs: list[list[float]]) -> list[object]:
    ours, theirs = map(median, zip(*pairs, strict=True))
    return [name, ours, theirs, ours / theirs]


if __name__ == "__main__":
    checkouts = HERE, Path(sys.argv[1])
    for checkout in checkouts:
        compileall.compile_dir(checkout / "fjspt", quiet=1)
    with tempfile.TemporaryDirectory() as scratch:
        caches = [Path(scratch) / str(run) for run in range(COLD_RUNS)]
        cold = [[seconds(checkout, cache) for checkout in checkouts] for cache in caches]
        warm = [[seconds(checkout, caches[0]) for checkout in checkouts] for _ in range(WARM_RUNS)]
    table("solve, this checkout s, the other s, ratio", [row("the first", cold), row("a later one", warm)])
