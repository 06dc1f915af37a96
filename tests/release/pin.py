"""Pins a release: writes its files and its public surface into a folder named for its version.

First add what the release brings to `cases.py`, to `LINES` in `commands.py` and to the suffixes below. Then:

    cd tests && PYTHONPATH=CHECKOUT_OF_THE_RELEASE python -m release.pin
"""

import hashlib
import json
import shutil
import sys
import tempfile
import warnings
from contextlib import chdir
from pathlib import Path

import fjspt
from release import HERE, cases, commands, surface

SHOP_SUFFIXES = (".json", ".xlsx", ".csv", ".tsv", ".fjs", ".txt", ".dat")
SCHEDULE_SUFFIXES = (".json", ".xlsx", ".csv", ".tsv")


def checksums(folder):
    files = sorted(path for path in folder.glob("*/**/*") if path.is_file())
    return {path.relative_to(folder).as_posix(): hashlib.sha256(path.read_bytes()).hexdigest() for path in files}


def write_shops(folder):
    for stem, shop in cases.SHOPS.items():
        for suffix in SHOP_SUFFIXES:
            fjspt.write(shop, folder / f"{stem}{suffix}")


def write_plans(plans, others):
    """`plans` gets the files that hold one schedule, and `others` those that hold none or several."""
    shop, schedule = cases.FULL, cases.BEST.schedule
    result = fjspt.solve(shop, method="qqd", evaluations=200, start_from=schedule)
    infeasible = fjspt.solve(cases.RUSHED, method="qqd", evaluations=200)
    for suffix in SCHEDULE_SUFFIXES:
        fjspt.write_schedule(schedule, plans / f"bare{suffix}", shop)
        fjspt.write_schedule(result, plans / f"result{suffix}", shop)
        fjspt.write_schedule(infeasible, others / f"infeasible{suffix}", cases.RUSHED)
    for name, shop in (("tradeoff", cases.SIMPLE), ("tradeoff-infeasible", cases.RUSHED)):
        fjspt.write_schedule(fjspt.tradeoff(shop, points=3, time_limit=600, threads=1), others / f"{name}.json", shop)

    fjspt.write(cases.SIMPLE, "simple.json")
    for line in (
        "tradeoff simple.json --points 3 --time-limit 600 --threads 1 --idle-power 1 --save-points saved",
        "solve simple.json --method qqd --evaluations 200 --alternatives 1 --save-alternatives saved",
        "solve simple.json --method qqd --evaluations 200 --deadline 1 --save-least-late saved/least-late.json",
    ):
        commands.call(line)
    shutil.copytree("saved", plans, dirs_exist_ok=True)


def write_studies(folder):
    for name, arguments in cases.STUDIES.items():
        fjspt.study.run(**arguments, out=folder / name, workers=1)
        (folder / name / ".lock").unlink(missing_ok=True)


def as_text(value, indent=""):
    """JSON with a line for each parameter."""
    if not isinstance(value, dict) or not value or "kind" in value:
        return json.dumps(value)
    lines = [f"{indent} {json.dumps(key)}: {as_text(item, indent + ' ')}" for key, item in value.items()]
    return "{\n" + ",\n".join(lines) + f"\n{indent}}}"


def main():
    folder = HERE / fjspt.__version__
    if (folder / "release.json").exists():
        sys.exit(f"{fjspt.__version__} is pinned already, and its files stand for those that users keep")
    print(f"Pinning {Path(fjspt.__file__).parent} as {fjspt.__version__}")
    warnings.simplefilter("ignore", fjspt.InputNotice)
    for name in ("shops", "plans", "others", "studies"):
        (folder / name).mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch, chdir(scratch):
        write_shops(folder / "shops")
        write_plans(folder / "plans", folder / "others")
        write_studies(folder / "studies")
        record = {
            "python": sys.implementation.cache_tag,
            "files": checksums(folder),
            "names": surface.names(folder / "studies" / "plain"),
            "flags": commands.flags(commands.root_command()),
            "lines": commands.outcomes(commands.LINES),
            "faults": commands.fault_codes(),
        }
    (folder / "release.json").write_text(as_text(record) + "\n", encoding="ascii")


if __name__ == "__main__":
    main()
