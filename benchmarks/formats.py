"""CPU seconds and peak memory of writing and reading each format, at 5,000 and 50,000 operations.

    python benchmarks/formats.py [--machines 10] [--formats json,xlsx]

Each figure comes from a process of its own. Memory is how far the step raises that process's peak.
"""

import argparse
import json
import resource
import subprocess
import sys
import tempfile
import time
import warnings
from pathlib import Path

import fjspt
import fjspt.formats.cells.workbook
import fjspt.validate.timeline
from fjspt.schedules.schedule import from_starts

SIZES = (5_000, 50_000)
SUFFIXES = {"shop": ("json", "fjs", "csv", "xlsx"), "schedule": ("json", "csv", "xlsx")}


def peak_megabytes() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def measure(kind: str, action: str, path: str, operations: int, machines: int) -> tuple[float, float]:
    warnings.simplefilter("ignore", fjspt.InputNotice)
    if (kind, action) != ("shop", "read"):
        shop = fjspt.generate(operations // 5, machines)
    if (kind, action) == ("schedule", "write"):
        schedule = from_starts(shop, (k % machines for k in range(operations)), range(0, 40 * operations, 40))
    step = {
        ("shop", "write"): lambda: fjspt.write(shop, path),
        ("shop", "read"): lambda: fjspt.read(path),
        ("schedule", "write"): lambda: fjspt.write_schedule(schedule, path, shop),
        ("schedule", "read"): lambda: fjspt.read_schedule(path, shop),
    }[kind, action]
    seconds, megabytes = time.process_time(), peak_megabytes()
    step()
    return time.process_time() - seconds, peak_megabytes() - megabytes


def in_own_process(*job: object) -> str:
    command = [sys.executable, __file__, "--one", json.dumps(job)]
    seconds, megabytes = json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)
    return f"{seconds:.2f} s, {megabytes:.0f} MB"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--machines", type=int, default=10)
    parser.add_argument("--formats", default="json,fjs,csv,xlsx")
    parser.add_argument("--one", help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.one:
        print(json.dumps(measure(*json.loads(options.one))))
        return
    steps = [(size, action) for size in SIZES for action in ("write", "read")]
    print("| file |", " | ".join(f"{action} {size:,}" for size, action in steps), "|\n|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        for kind, suffixes in SUFFIXES.items():
            for suffix in (each for each in suffixes if each in options.formats.split(",")):
                path = str(Path(folder) / f"{kind}.{suffix}")
                cells = [in_own_process(kind, action, path, size, options.machines) for size, action in steps]
                print(f"| {kind}, `.{suffix}` |", " | ".join(cells), "|", flush=True)


if __name__ == "__main__":
    main()
