"""Repeats the study of Qin et al. (2025) on two sets of shops, and sets the results beside theirs.

    python benchmarks/paper_study.py OUT --shared FOLDER [--workers N] [--page docs/replication.md]

Runs already in OUT are kept. The tables are printed; with --page they also replace those on that page, with its images.

paper-means.csv quotes the mean energies in Tables 1 and 3 of H. Qin, Y. Xiang, F. Liu, Y. Han and Y. Wang, Swarm and
Evolutionary Computation 93 (2025) 101849, doi:10.1016/j.swevo.2025.101849.
"""

import argparse
import csv
import json
import sys
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from statistics import fmean

from matplotlib.figure import Figure
from PIL import Image

import fjspt
from fjspt import SearchSettings, study
from fjspt.report.palette import INK, series
from fjspt.study.analysis.markdown import markdown_table
from fjspt.study.analysis.page import Table
from fjspt.study.analysis.rank_tests import LEVEL, friedman, holm

HERE = Path(__file__).parent
SUITE = HERE.parent / "tests" / "suites" / "paper"
SEEDS, TAGUCHI_SEEDS = 20, 10
FIVE = ["qqd", "qd", "v-qd", "v-q", "v-ls"]
OURS = [*FIVE, "qqd-plus"]
QUOTED = ["igsa", "eda-vns", "lrvma", "dqce"]
TUNED_ON = ["20J5M", "30J6M", "40J7M", "50J8M"]
PARTS = {"v-ls": "LS1–LS6", "v-q": "Q-learning", "qd": "LS1–LS6 and Q-learning", "v-qd": "the archive"}
"""What each variant lacks."""

Means = dict[str, dict[str, float]]  # by method, then by instance


class Outcome:
    """The study on one set of shops. `five` has the tables of the paper's methods alone, and `tables` those of all."""

    def __init__(self, name: str, files: list[Path], folder: Path, workers: int) -> None:
        self.name, self.folder = name, folder
        self.study = run_all(files, OURS, SEEDS, folder, workers)
        self.shops = {shop.name: shop for shop in map(fjspt.read, files)}
        self.five = study.report(self.study, methods=FIVE, out=folder / "five").tables
        self.tables = study.report(self.study, methods=OURS).tables
        self.means: Means = {method: {} for method in OURS}
        for row in self.tables["instances"]:
            self.means[row["method"]][row["instance"]] = row["mean"]
        self.tests = {row["against"]: row for row in self.five["wilcoxon"] if row["method"] == "qqd"}
        # The paper claims four differences. The report corrects for all ten pairs, which eight shops can never pass.
        self.p = dict(zip(PARTS, holm([self.tests[variant]["p"] for variant in PARTS]), strict=True))

    def on_busiest_machine(self, method: str) -> float:
        """The mean share of a schedule's operations that its busiest machine runs."""
        files = (self.folder / run.schedule for run in self.study.runs if run.method == method)
        loads = (Counter(row["machine"] for row in json.loads(file.read_bytes())["operations"]) for file in files)
        return fmean(max(load.values()) / load.total() for load in loads)

    def from_own_cell(self) -> float:
        counts = [row for row in self.five["operators"] if row["method"] == "qqd"]
        own, other = (sum(row[kind] for row in counts) for kind in ("own_cell", "other_cell"))
        return own / (own + other)


def published_means() -> Means:
    with open(HERE / "paper-means.csv", newline="") as file:
        rows = list(csv.DictReader(file))
    return {name: {row["instance"]: float(row[name.upper()]) for row in rows} for name in FIVE + QUOTED}


def run_all(files: list[Path], methods: list[str], seeds: int, folder: Path, workers: int) -> study.Study:
    def progress(done: int, total: int, run: study.Run | None) -> None:
        if run is None or done % 100 == 0:
            print(f"{folder.name}: {done} of {total} runs", file=sys.stderr)

    result = study.run(files, methods, seeds=seeds, out=folder, workers=workers, progress=progress)
    if result.interrupted or result.failed:
        sys.exit(f"incomplete: {result}")
    return result


def changes(means: Means, variant: str) -> list[float]:
    """On each instance, the variant's mean energy against QQD's."""
    return [means[variant][instance] / base - 1 for instance, base in means["qqd"].items()]


def _signed(fraction: float) -> str:
    return f"{fraction:+z.1%}".replace("-", "−")


def _title(method: str) -> str:
    return method if method == "qqd-plus" else method.upper() + " (quoted)" * (method in QUOTED)


def parts_table(theirs: Means, outcomes: list[Outcome]) -> Table:
    def cell(outcome: Outcome, variant: str) -> str:
        verdict = "significant" if outcome.p[variant] < LEVEL else "not significant"
        return f"{_signed(fmean(changes(outcome.means, variant)))}, {verdict}"

    rows = [
        [part, _title(variant), _signed(fmean(changes(theirs, variant))), *(cell(each, variant) for each in outcomes)]
        for variant, part in PARTS.items()
    ]
    return Table(["without", "variant", "published", *(f"{each.name} shops" for each in outcomes)], rows, 5)


def tests_table(outcomes: list[Outcome]) -> Table:
    rows = []
    for outcome in outcomes:
        for variant in PARTS:
            test = outcome.tests[variant]
            verdicts = Counter(r["verdict"] for r in outcome.five["wilcoxon-by-instance"] if r["against"] == variant)
            counts = f"{test['wins']} ({verdicts['better']})", f"{test['losses']} ({verdicts['worse']})"
            rows.append([outcome.name, _title(variant), *counts, f"{test['p']:.2g}", f"{outcome.p[variant]:.2g}"])
    return Table(["shops", "QQD against", "better on", "worse on", "p", "p, corrected"], rows, 2)


def methods_table(outcomes: list[Outcome]) -> Table:
    rpis = [{row["method"]: row["rpi"] for row in each.tables["methods"]} for each in outcomes]
    rows = [
        [_title(m), *(f"{rpi[m]:.1%}" for rpi in rpis), *(f"{each.on_busiest_machine(m):.0%}" for each in outcomes)]
        for m in OURS
    ]
    headings = (f"{figure}, {each.name}" for figure in ("RPI", "busiest machine") for each in outcomes)
    return Table(["method", *headings], rows)


def published_table(theirs: Means, outcomes: list[Outcome]) -> Table:
    def overall(means: Means) -> dict[str, str]:
        return {method: f"{fmean(values.values()):,.0f}" for method, values in means.items()}

    def ranks(means: Means) -> dict[str, str]:
        found = friedman([[means[method][instance] for method in FIVE] for instance in means["qqd"]]).ranks
        return {method: f"{rank:.2f}" for method, rank in zip(FIVE, found, strict=True)}

    columns = {
        "energy, published": overall(theirs),
        f"energy, {outcomes[0].name}": overall(outcomes[0].means),
        "rank, published": ranks(theirs),
        **{f"rank, {each.name}": ranks(each.means) for each in outcomes},
    }
    rows = [[_title(method), *(column.get(method, "–") for column in columns.values())] for method in FIVE + QUOTED]
    return Table(["method", *columns], rows)


def updates_table(outcomes: list[Outcome]) -> Table:
    shares = ["13–18%", *(f"{each.from_own_cell():.1%}" for each in outcomes)]
    return Table(["published", *(f"{each.name} shops" for each in outcomes)], [shares], 3)


def one_machine_energy(shop: fjspt.Instance) -> float:
    """The energy of running the whole shop on the machine that is best at it, which needs no trips and no idling."""
    operations = [operation for job in shop.jobs for operation in job.operations]
    return min(m.processing_power * sum(operation.times[m.name] for operation in operations) for m in shop.machines)


def machines_to_choose(shop: fjspt.Instance) -> str:
    choice = fmean(len(operation.times) for job in shop.jobs for operation in job.operations)
    return f"{choice:.1f} of {len(shop.machines)}"


def instances_table(outcome: Outcome, theirs: Means, heading: str, about: Callable[[fjspt.Instance], str]) -> Table:
    def cell(method: str, name: str) -> str:
        return f"{outcome.means[method][name]:,.0f}" + (f" ({theirs[method][name]:,.0f})" if method in theirs else "")

    bounds = {row["instance"]: row["lower_bound"] for row in outcome.tables["instances"]}
    rows = [
        [name, about(outcome.shops[name]), *(cell(method, name) for method in OURS), f"{bound:,.0f}"]
        for name, bound in bounds.items()
    ]
    return Table(["shop", heading, *map(_title, OURS), "bound"], rows)


def taguchi_table(report: study.Report) -> Table:
    rows = []
    for factor in dict.fromkeys(row["factor"] for row in report.tables["effects"]):
        levels = {row["level"]: row["rpi"] for row in report.tables["effects"] if row["factor"] == factor}
        spread = 100 * (max(levels.values()) - min(levels.values()))
        rows.append([factor, str(getattr(SearchSettings(), factor)), str(min(levels, key=levels.get)), f"{spread:.2f}"])
    return Table(["setting", "published best", "our best", "range of mean RPI, points"], rows)


def draw_parts(theirs: Means, outcomes: list[Outcome], file: Path) -> Path:
    """A dot for each shop."""
    sets = {"published": theirs, **{f"{each.name} shops": each.means for each in outcomes}}
    figure = Figure(figsize=(9, 4.2), layout="constrained")
    panels = figure.subplots(len(PARTS), sharex=True)
    for ax, (variant, part) in zip(panels, PARTS.items(), strict=True):
        for n, means in enumerate(sets.values()):
            points = [100 * change for change in changes(means, variant)]
            ax.plot(points, [n] * len(points), "o", color=series(n), alpha=0.6, markersize=5)
        ax.axvline(0, color=INK, linewidth=0.8)
        ax.set_yticks(range(len(sets)), list(sets), fontsize=9)
        ax.set_ylim(len(sets) - 0.4, -0.6)
        ax.set_title(f"Without {part}", loc="left", fontsize=10)
        ax.spines[["top", "right"]].set_visible(False)
    panels[-1].set_xlabel("change in energy against QQD, % (right of 0, the part helps)")
    figure.savefig(file, dpi=130)
    return file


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
    parser.add_argument("--shared", type=Path, required=True, help="the folder with suites/plant")
    parser.add_argument("--workers", type=int, default=2)
    parser.add_argument("--page", type=Path)
    arguments = parser.parse_args()
    out, workers, theirs = arguments.out, arguments.workers, published_means()
    plain = [file for file in sorted(arguments.shared.glob("suites/plant/*.json")) if not file.stem.endswith("-due")]
    if not plain:
        parser.error(f"there are no shops in {arguments.shared / 'suites' / 'plant'}")

    paper = Outcome("reconstructed", [SUITE / f"{name}.json" for name in theirs["qqd"]], out / "paper", workers)
    plant = Outcome("plant", plain, out / "plant", workers)
    tuning = [SUITE / f"{name}.json" for name in TUNED_ON]
    taguchi = study.report(run_all(tuning, ["taguchi"], TAGUCHI_SEEDS, out / "taguchi", workers))

    both = [paper, plant]
    tables = {
        "parts": parts_table(theirs, both),
        "tests": tests_table(both),
        "methods": methods_table(both),
        "published": published_table(theirs, both),
        "updates": updates_table(both),
        "taguchi": taguchi_table(taguchi),
        "paper": instances_table(paper, theirs, "one machine", lambda shop: f"{one_machine_energy(shop):,.0f}"),
        "plant": instances_table(plant, {}, "choice of machines", machines_to_choose),
    }
    texts = {name: markdown_table(table) for name, table in tables.items()}
    print("\n\n".join(texts.values()))
    print(f"\nFriedman's test of the Taguchi sets: p = {taguchi.tables['friedman'][0]['p']:.2g}")
    if arguments.page:
        images = {
            "parts": draw_parts(theirs, both, out / "parts.png"),
            "convergence": paper.folder / "report-convergence.png",
            "convergence-plant": plant.folder / "report-convergence.png",
            "effects": out / "taguchi" / "report-effects.png",
        }
        update_page(arguments.page, texts, images)


if __name__ == "__main__":
    main()
