"""What the report says, as sections of sentences, tables and figures. The Markdown and the HTML both show these."""

import math
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple

from fjspt.formats.messages import some
from fjspt.report.wording import count, number
from fjspt.study.analysis.comparison import Comparison
from fjspt.study.analysis.p_values import LEAST_SAMPLED
from fjspt.study.analysis.rank_tests import LEVEL
from fjspt.study.analysis.report_rows import Row
from fjspt.study.planning import described

MOST_PANELS = 6  # in a figure
_MOST_LISTED = 20
_MOST_FOR_ALL_PAIRS = 7
_MARKS = {"better": " +", "worse": " −", "not significant": " ≈"}
_NONE = "–"


class Strong(str):
    """A cell to set in bold."""


class Table(NamedTuple):
    headings: list[str]
    rows: list[list[str]]
    text_columns: int = 1  # the rest hold numbers


class Section(NamedTuple):
    heading: str
    notes: list[str]
    table: Table | None = None
    figure: str | None = None


def sections(c: Comparison, tables: Mapping[str, list[Row]], figures: Mapping[str, bytes]) -> list[Section]:
    return [
        Section("Methods", list(_overview(c)), method_table(tables["methods"])),
        *_wilcoxon(c, tables["wilcoxon"]),
        *_by_instance(c, tables),
        *(Section(heading, [note], figure=name) for name, heading, note in _captions(c) if name in figures),
        *_failures(c),
        _definitions(c),
        _instances(c),
    ]


def _shown(value: float | None, form: Callable[[Any], str]) -> str:
    return _NONE if value is None else form(value)


def _percent(fraction: float) -> str:
    return f"{100 * fraction:.2f}%"


def _p(value: float) -> str:
    return f"{value:.3f}" if value >= 0.001 else f"{value:.1e}"


def _amount(value: float) -> str:
    return f"{value:,.2f}" if abs(value) >= 10 else f"{value:.4g}"


def method_table(rows: list[Row]) -> Table:
    columns: dict[str, tuple[str, Callable[[Any], str]]] = {
        "rpi": ("mean RPI", _percent),
        "gap": ("gap to bound", _percent),
        "rank": ("Friedman rank", "{:.2f}".format),
        "seconds": ("seconds a run", "{:.3f}".format),
        "schedules": ("schedules", number),
    }
    for key in ("optimal", "no_schedule", "failed", "missing"):
        if any(row[key] for row in rows):
            columns[key] = (key.replace("_", " "), number)
    ordered = sorted(rows, key=lambda row: (row["rpi"] is None, row["rpi"] or 0))
    cells = [[row["method"], *(_shown(row[key], form) for key, (_, form) in columns.items())] for row in ordered]
    return Table(["method", *(heading for heading, _ in columns.values())], cells)


def caveats(c: Comparison) -> Iterator[str]:
    """What a reader must know before trusting the comparison."""
    planned = len(c.instances) * len(c.methods) * len(c.plan.seeds)
    if lacking := planned - sum(run.energy is not None for run in c.runs):
        yield f"{lacking:,} of {planned:,} runs are missing, failed or found no schedule. The means leave them out."
    if unranked := [method for method in c.methods if method not in c.ranked]:
        yield f"These methods have no results, and so no rank: {some(unranked, _MOST_LISTED)}."
    if c.ranked and (left_out := [instance for instance in c.instances if instance not in c.common]):
        names = some(left_out, _MOST_LISTED)
        yield f"The overall means, ranks and tests leave out the instances on which a method has no RPI: {names}."


def _overview(c: Comparison) -> Iterator[str]:
    yield from caveats(c)
    yield (
        f"RPI, the relative percentage increase, says how far a run's {c.objective} lies above the best of any run in "
        f"this report on the same instance, as a share of that best. The gap is the share of a run's {c.objective} "
        "that lies above the lower bound, a value that no schedule can beat. The rank is a method's mean place over "
        "the instances, where 1 is first. For all three, lower is better."
    )
    if at_zero := some((name for name in c.instances if c.by_worst(name)), _MOST_LISTED):
        yield f"Where the best {c.objective} is 0, RPI is a run's share of the worst instead: {at_zero}."
    if any(best <= 0 for best in c.best.values()) and c.objective == "cost":
        yield "Shares of a negative cost ignore its sign. A cost of 0 above its bound has no gap, so mean gaps omit it."
    if c.friedman and c.friedman.p is not None:
        relation = "≤" if c.friedman.p == LEAST_SAMPLED else "="
        verdict = "differ" if c.friedman.p < LEVEL else "do not differ"
        yield (
            f"By Friedman's test over {len(c.common)} instances, the ranks of the {len(c.ranked)} methods {verdict} "
            f"significantly: χ² = {c.friedman.statistic:.2f}, p {relation} {_p(c.friedman.p)}."
        )
    else:
        yield "Friedman's test needs three methods and two instances, so it was not made."


def _wilcoxon(c: Comparison, rows: list[Row]) -> Iterator[Section]:
    if not rows:
        return
    notes = [
        f"Each pair is compared on the mean RPIs of {len(c.common)} instances. Won, tied and lost count the instances. "
        "p is the chance of so clear a difference between methods that are equally good, by Wilcoxon's two-sided "
        f"signed-rank test. Holm's method corrects it for testing {count(len(rows), 'pair')}, and a difference is "
        f"significant if the corrected p is below {LEVEL}."
    ]
    if 2.0 ** (1 - len(c.common)) * len(rows) >= LEVEL:
        notes.append("With so few instances, not even winning on all of them is significant.")
    if len(c.ranked) > _MOST_FOR_ALL_PAIRS:
        rows = [row for row in rows if row["method"] == rows[0]["method"]]
        notes.append("The other pairs are in report-wilcoxon.csv.")
    cells = [
        [r["method"], r["against"], r["verdict"], *(str(r[key]) for key in ("wins", "ties", "losses")), *_p_values(r)]
        for r in rows
    ]
    headings = ["method", "against", "verdict", "won", "tied", "lost", "p", "p, corrected"]
    yield Section("Pairs of methods", notes, Table(headings, cells, 3))


def _p_values(row: Row) -> list[str]:
    return [_p(row["p"]), _p(row["p_holm"])]


def _by_instance(c: Comparison, tables: Mapping[str, list[Row]]) -> Iterator[Section]:
    if not c.best:
        return
    cells = {(row["instance"], row["method"]): row for row in tables["instances"]}
    marks = {(f.instance, f.other): _MARKS[f.verdict] for f in c.on_each_instance}

    def table(key: str, form: Callable[[float], str], marked: bool = False) -> Table:
        rows = []
        for instance in c.instances:
            values = {method: cells[instance, method][key] for method in c.methods}
            lowest = min((value for value in values.values() if value is not None), default=None)
            row = [instance]
            for method, value in values.items():
                text = _shown(value, form) + marks.get((instance, method), "") * marked
                row.append(Strong(text) if value is not None and form(value) == form(lowest or 0) else text)
            rows.append(row)
        return Table(["instance", *c.methods], rows)

    notes = ["The lowest value of each row is bold."]
    if marks:
        notes.append(
            f"A sign says that {c.reference} is better (+), worse (−) or not significantly different (≈) there, by "
            f"Wilcoxon's two-sided rank-sum test at level {LEVEL}, with Holm's correction for "
            f"{count(len(marks), 'test')}."
        )
        seeds = min(len(c.plan.seeds), 100)
        if len(marks) * 2 / math.comb(2 * seeds, seeds) >= LEVEL and set(marks.values()) == {_MARKS["not significant"]}:
            notes.append("With so few seeds, not even winning with all of them is significant.")
    yield Section(f"Mean {c.objective}", notes, table("mean", _amount, marked=True))
    yield Section(f"Best {c.objective}", [], table("best", number))
    yield Section("Mean RPI", [], table("rpi", _percent))
    yield Section("Mean gap to the bound", [], table("gap", _percent))


def _captions(c: Comparison) -> list[tuple[str, str, str]]:
    first = f" The first {MOST_PANELS} methods are shown." if len(c.operators) > MOST_PANELS else ""
    which = f", on {MOST_PANELS} instances from the first to the last" if len(c.instances) > MOST_PANELS else ""
    return [
        ("effects", "Main effects", "Each point is the mean RPI of the methods that give an option this value."),
        (
            "rpi",
            "Spread of RPI",
            "A box holds the middle half of a method's runs, and its line is the median. The whiskers reach up to 1.5 "
            "times the length of the box, and circles are the runs beyond them.",
        ),
        (
            "convergence",
            "Convergence",
            f"A curve shows the best {c.objective} so far, as a mean over the seeds{which}.",
        ),
        (
            "successes",
            "Operators' successes",
            "An operator is a way to change a schedule. The search keeps an archive of cells, each with the best "
            "schedule for one number of idle spells and of trips. A change succeeds if it fills or improves a cell. "
            f"The bars show each operator's share of the successes in all runs.{first}",
        ),
        (
            "choices",
            "Operator choice over time",
            f"The bars show how often each operator was chosen, in each tenth of a run.{first}",
        ),
        (
            "updates",
            "Archive updates",
            "The bars show where all successful changes landed. The parent is the schedule that was changed.",
        ),
    ]


def _failures(c: Comparison) -> Iterator[Section]:
    failed = [run for run in c.runs if run.status == "failed"]
    causes = Counter((run.method, run.error or "") for run in failed).most_common(_MOST_LISTED)
    if causes:
        rows = [[method, error, number(times)] for (method, error), times in causes]
        note = "These are the commonest causes. runs.csv lists every failed run. Run the study again to retry them."
        yield Section("Failed runs", [note], Table(["method", "cause", "runs"], rows, 2))


def protocol(c: Comparison) -> str:
    conditions = c.plan.conditions
    limits = [count(conditions.evaluations, "evaluation")] if conditions.evaluations else []
    limits += [f"{number(conditions.time_limit)} s"] if conditions.time_limit else []
    budget = " or ".join(limits) or "20 × operations × machines evaluations"
    return (
        f"{count(len(c.instances), 'instance')} × {count(len(c.methods), 'method')} × "
        f"{count(len(c.plan.seeds), 'seed')}, minimising {c.objective}. A run has {budget} and "
        f"{count(conditions.threads, 'thread')}. An instance is a shop, and an evaluation is one schedule tried. "
        "Every schedule was audited."
    )


def _definitions(c: Comparison) -> Section:
    rows = [[entry.name, described(entry), entry.release] for entry in c.plan.methods if entry.name in c.methods]
    return Section("What each method is", [], Table(["method", "solver and options", "fjspt"], rows, 3))


def _instances(c: Comparison) -> Section:
    entries = {entry.name: entry for entry in c.plan.instances}
    rows = []
    for entry in (entries[name] for name in c.instances):
        figures = (entry.jobs, entry.machines, entry.operations, c.best.get(entry.name), c.bound.get(entry.name))
        rows.append([entry.name, entry.source or _NONE, *(_shown(figure, number) for figure in figures)])
    headings = ["instance", "file", "jobs", "machines", "operations", f"best {c.objective}", "lower bound"]
    return Section("Instances", [], Table(headings, rows, 2))
