"""Repeats the study of Qin et al. (2025), and sets its results beside theirs.

    python benchmarks/paper_study.py OUT [--workers N] [--page docs/replication.md]

Runs already in OUT are kept. The tables are printed; with --page they also replace those on that page, with its images.

paper-means.csv quotes the mean energies in Tables 1 and 3 of H. Qin, Y. Xiang, F. Liu, Y. Han and Y. Wang, Swarm and
Evolutionary Computation 93 (2025) 101849, doi:10.1016/j.swevo.2025.101849.
"""

import argparse
import csv
import json
import sys
import time
from collections import Counter
from pathlib import Path
from statistics import fmean

from PIL import Image

import fjspt
from fjspt import SearchSettings, study
from fjspt.study.analysis.markdown import markdown_table
from fjspt.study.analysis.page import Table
from fjspt.study.analysis.rank_tests import friedman

HERE = Path(__file__).parent
SUITE = HERE.parent / "tests" / "suites" / "paper"
SEEDS, TAGUCHI_SEEDS = 20, 10
FIVE = ["qqd", "qd", "v-qd", "v-q", "v-ls"]
QUOTED = ["igsa", "eda-vns", "lrvma", "dqce"]
TUNED_ON = ["20J5M", "30J6M", "40J7M", "50J8M"]
PARTS = {
    "v-ls": "LS1–LS6 help: QQD beats V-LS",
    "qd": "QQD beats plain MAP-Elites, QD",
    "v-q": "Q-learning helps: QQD beats V-Q",
    "v-qd": "The archive helps: QQD beats V-QD",
}

Means = dict[str, dict[str, float]]  # by method, then by instance


def published_means() -> Means:
    with open(HERE / "paper-means.csv", newline="") as file:
        rows = list(csv.DictReader(file))
    return {name: {row["instance"]: float(row[name.upper()]) for row in rows} for name in FIVE + QUOTED}


def run_stage(name: str, instances: list[str], methods: list[str], seeds: int, folder: Path, workers: int) -> None:
    """Keeps the wall time in wall-time.json, if this call made all of the stage's runs."""
    at_start = {}

    def progress(done: int, total: int, run: study.Run | None) -> None:
        if run is None:
            at_start.update(done=done, total=total)
        if run is None or done % 100 == 0:
            print(f"{name}: {done} of {total} runs", file=sys.stderr)

    files, started = [SUITE / f"{instance}.json" for instance in instances], time.perf_counter()
    result = study.run(files, methods, seeds=seeds, out=folder, workers=workers, progress=progress)
    if result.interrupted or result.failed:
        sys.exit(f"{name} is incomplete: {result}")
    if at_start["done"] == 0:
        times = wall_times(folder.parent) | {name: [at_start["total"], workers, round(time.perf_counter() - started)]}
        (folder.parent / "wall-time.json").write_text(json.dumps(times))


def wall_times(out: Path) -> dict[str, list[int]]:
    file = out / "wall-time.json"
    return json.loads(file.read_text()) if file.exists() else {}


def our_means(report: study.Report) -> Means:
    means: Means = {}
    for row in report.tables["instances"]:
        means.setdefault(row["method"], {})[row["instance"]] = row["mean"]
    return means


def above(means: dict[str, float], base: dict[str, float]) -> float:
    return fmean(means[instance] / base[instance] - 1 for instance in base)


def claims(ours: Means, theirs: Means, five: study.Report) -> Table:
    size = fmean(ours["qqd"].values()) / fmean(theirs["qqd"].values()) - 1
    energies = [f"{fmean(means['qqd'].values()):,.0f}" for means in (theirs, ours)]
    rows = [["QQD's mean energy, to within 5%", energies[0], f"{energies[1]} ({size:+.1%})", _held(abs(size) <= 0.05)]]
    tests = {row["against"]: row for row in five.tables["wilcoxon"] if row["method"] == "qqd"}
    for variant, claim in PARTS.items():
        sides = [
            f"on {sum(means['qqd'][i] < means[variant][i] for i in means['qqd'])} of {len(means['qqd'])}; "
            f"{variant.upper()} {above(means[variant], means['qqd']):+.1%}"
            for means in (theirs, ours)
        ]
        verdict = {"better": "held", "worse": "reversed"}.get(tests[variant]["verdict"], "not shown")
        rows.append([claim, *sides, f"{verdict} (p = {tests[variant]['p_holm']:.2g})"])
    counts = [row for row in five.tables["operators"] if row["method"] == "qqd"]
    own, other, new = (sum(row[kind] for row in counts) for kind in ("own_cell", "other_cell", "new_cell"))
    share = own / (own + other)
    found = f"{share:.1%} of improvements; {own / (own + other + new):.1%} with new cells"
    rows.append(["Share of updates from the same cell", "13–18%", found, _held(0.13 <= share <= 0.18)])
    rows.append(["QQD beats IGSA, EDA-VNS, LRVMA and DQCE", "see below", "not run", "not testable"])
    return Table(["claim", "published", "ours", "verdict"], rows, 4)


def _held(held: bool) -> str:
    return "held" if held else "did not hold"


def on_busiest_machine(folder: Path) -> dict[str, float]:
    """For each method, the mean share of a schedule's operations that its busiest machine runs."""
    shares: dict[str, list[float]] = {}
    for run in study.load(folder).runs:
        loads = Counter(row["machine"] for row in json.loads((folder / run.schedule).read_bytes())["operations"])
        shares.setdefault(run.method, []).append(max(loads.values()) / loads.total())
    return {method: fmean(values) for method, values in shares.items()}


def one_machine_energy(instance: str) -> float:
    """The energy of running the whole shop on the machine that is best at it, which needs no trips and no idling."""
    shop = fjspt.read(SUITE / f"{instance}.json")
    operations = [operation for job in shop.jobs for operation in job.operations]
    return min(m.processing_power * sum(operation.times[m.name] for operation in operations) for m in shop.machines)


def methods_table(ours: Means, theirs: Means, everything: study.Report, folder: Path) -> Table:
    def ranks(means: Means) -> dict[str, str]:
        found = friedman([[means[method][instance] for method in FIVE] for instance in means["qqd"]]).ranks
        return {method: f"{rank:.2f}" for method, rank in zip(FIVE, found, strict=True)}

    summary = {row["method"]: row for row in everything.tables["methods"]}
    columns = {
        "published mean": {method: f"{fmean(means.values()):,.0f}" for method, means in theirs.items()},
        "our mean": {method: f"{fmean(means.values()):,.0f}" for method, means in ours.items()},
        "published rank": ranks(theirs),
        "our rank": ranks(ours),
        "our RPI": {method: f"{row['rpi']:.2%}" for method, row in summary.items()},
        "gap to bound": {method: f"{row['gap']:.2%}" for method, row in summary.items()},
        "on the busiest machine": {method: f"{share:.0%}" for method, share in on_busiest_machine(folder).items()},
        "seconds a run": {method: f"{row['seconds']:.2f}" for method, row in summary.items()},
    }
    rows = [[_title(method), *(column.get(method, "–") for column in columns.values())] for method in [*ours, *QUOTED]]
    return Table(["method", *columns], rows)


def _title(method: str) -> str:
    return method if method == "qqd-plus" else method.upper() + " (quoted)" * (method in QUOTED)


def instances_table(ours: Means, theirs: Means, everything: study.Report) -> Table:
    def cell(method: str, instance: str) -> str:
        return f"{ours[method][instance]:,.0f}" + (f" ({theirs[method][instance]:,.0f})" if method in theirs else "")

    bounds = {row["instance"]: row["lower_bound"] for row in everything.tables["instances"]}
    rows = [
        [name, f"{one_machine_energy(name):,.0f}", *(cell(method, name) for method in ours), f"{bound:,.0f}"]
        for name, bound in bounds.items()
    ]
    return Table(["instance", "one machine", *map(_title, ours), "bound"], rows)


def taguchi_table(report: study.Report) -> Table:
    rows = []
    for factor in dict.fromkeys(row["factor"] for row in report.tables["effects"]):
        levels = {row["level"]: row["rpi"] for row in report.tables["effects"] if row["factor"] == factor}
        spread = 100 * (max(levels.values()) - min(levels.values()))
        rows.append([factor, str(getattr(SearchSettings(), factor)), str(min(levels, key=levels.get)), f"{spread:.2f}"])
    return Table(["factor", "published best", "our best", "range of mean RPI, points"], rows)


def update_page(page: Path, tables: dict[str, str], images: dict[str, Path]) -> None:
    text = page.read_text(encoding="utf-8")
    for name, table in tables.items():
        before, rest = text.split(f"<!-- {name} -->")
        text = f"{before}<!-- {name} -->\n\n{table}\n\n{rest[rest.index('<!-- end -->') :]}"
    page.write_text(text, encoding="utf-8")
    for name, file in images.items():
        small = Image.open(file).convert("RGB").quantize(128, Image.Quantize.FASTOCTREE)
        small.save(page.parent / "images" / f"study-{name}.png", optimize=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("out", type=Path)
    parser.add_argument("--workers", type=int, default=2)
    parser.add_argument("--page", type=Path)
    arguments = parser.parse_args()
    out, workers, theirs = arguments.out, arguments.workers, published_means()

    run_stage("QQD and its four variants", list(theirs["qqd"]), FIVE, SEEDS, out / "paper", workers)
    run_stage("the Taguchi design", TUNED_ON, ["taguchi"], TAGUCHI_SEEDS, out / "taguchi", workers)
    run_stage("qqd-plus", list(theirs["qqd"]), ["qqd-plus"], SEEDS, out / "paper", workers)
    five = study.report(out / "paper", methods=FIVE, out=out / "five")
    everything, taguchi = study.report(out / "paper"), study.report(out / "taguchi")

    ours = our_means(everything)
    times = [[name, *(f"{value:,}" for value in row)] for name, row in wall_times(out).items()]
    tables = {
        "claims": claims(ours, theirs, five),
        "methods": methods_table(ours, theirs, everything, out / "paper"),
        "instances": instances_table(ours, theirs, everything),
        "taguchi": taguchi_table(taguchi),
        "times": Table(["part", "runs", "workers", "wall time, s"], times),
    }
    texts = {name: markdown_table(table) for name, table in tables.items()}
    print("\n\n".join(texts.values()))
    if arguments.page:
        folders = {"rpi": "paper", "convergence": "paper", "effects": "taguchi"}
        update_page(arguments.page, texts, {name: out / at / f"report-{name}.png" for name, at in folders.items()})


if __name__ == "__main__":
    main()
