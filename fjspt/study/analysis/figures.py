"""The study's figures. Each function returns one Axes of a new figure, or None if the study has nothing to draw."""

import math
from collections import defaultdict
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from numpy.typing import ArrayLike, NDArray

from fjspt.report.figures import axes, legend, names_on, numbers_on, title
from fjspt.report.fonts import literal
from fjspt.report.palette import ACCENT, INK, MUTED, SERIES, ink_on, series
from fjspt.report.wording import shorten
from fjspt.study.analysis.comparison import Comparison
from fjspt.study.analysis.page import MOST_PANELS
from fjspt.study.records import Run

_WIDTH = 9.0
_DASHES = ("-", "--", "-.", ":")


def rpi(c: Comparison) -> Axes | None:
    if not c.common:
        return None
    ax = axes(size=(_WIDTH, 0.9 + 0.36 * len(c.ranked)), grid="x")
    samples = [[100 * value for instance in c.common for value in c.rpis(instance, m)] for m in c.ranked]
    drawn = ax.boxplot(
        samples,
        orientation="horizontal",
        widths=0.6,
        patch_artist=True,
        boxprops={"edgecolor": INK},
        medianprops={"color": INK, "linewidth": 1.6},
        flierprops={"markersize": 3, "markeredgecolor": MUTED},
    )
    for box, method in zip(drawn["boxes"], c.ranked, strict=True):
        box.set(facecolor=to_rgba(series(c.methods.index(method)), 0.7))
    _rows(ax, c.ranked, first=1)
    numbers_on(ax.xaxis, "RPI, %")
    return ax


def convergence(c: Comparison) -> Axes | None:
    traced = [run for run in c.runs if run.trace]
    names = [name for name in c.instances if name in {run.instance for run in traced}]
    if not names:
        return None
    shown = [names[n] for n in np.unique(np.linspace(0, len(names) - 1, MOST_PANELS).round().astype(int))]
    by_evaluations = c.plan.conditions.time_limit is None and all(run.trace[-1][1] for run in traced)
    panels = _panels(shown)
    handles: dict[str, Line2D] = {}
    for ax, instance in zip(panels, shown, strict=True):
        for n, method in enumerate(c.methods):
            if runs := [run for run in c.cells[instance, method] if run.trace]:
                x, y = mean_curve(runs, by_evaluations)
                style = _DASHES[(n + n // len(SERIES)) % len(_DASHES)]
                (handles[method],) = ax.plot(x, y, color=series(n), linestyle=style, marker="o", markevery=[-1], ms=3)
        if instance in c.bound:
            ax.axhline(c.bound[instance], color=INK, linewidth=0.8)
        ax.set_xlim(left=0)
        numbers_on(ax.xaxis, "evaluations" if by_evaluations else "seconds", whole=by_evaluations)
        numbers_on(ax.yaxis, c.objective)
        ax.locator_params("x", nbins=4)
        ax.locator_params("y", nbins=6)
    entries = [(handles[method], method) for method in c.methods if method in handles]
    _legend_below(panels[0], [*entries, (Line2D([], [], color=INK, linewidth=0.8), "lower bound")])
    return panels[0]


def mean_curve(runs: Sequence[Run], by_evaluations: bool) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """The mean of the best values so far, from when every run has one. A run that has ended keeps its last."""
    traces = [np.array(run.trace)[:, [1 if by_evaluations else 0, 2]] for run in runs]
    x = np.linspace(max(trace[0, 0] for trace in traces), max(trace[-1, 0] for trace in traces), 200)
    return x, np.mean([trace[np.searchsorted(trace[:, 0], x, "right") - 1, 1] for trace in traces], axis=0)


def successes(c: Comparison) -> Axes | None:
    methods = _with_operators(c)
    if not methods:
        return None
    panels = _panels(methods, grid=None, height=0.8 + 0.24 * max(len(c.operators[method]) for method in methods))
    for ax, method in zip(panels, methods, strict=True):
        counts = c.operators[method]
        bars = ax.barh(range(len(counts)), _shares([each.successes for each in counts]), color=series(0), height=0.7)
        ax.bar_label(bars, fmt="%.1f%%", fontsize=8.5, color=INK, padding=3)
        ax.xaxis.set_visible(False)
        ax.spines["bottom"].set_visible(False)
        _rows(ax, [each.name for each in counts], least=max(len(c.operators[other]) for other in methods))
    widest = max(1.0, *(ax.dataLim.x1 for ax in panels))
    for ax in panels:
        ax.set_xlim(0, 1.25 * widest)
    return panels[0]


def choices(c: Comparison) -> Axes | None:
    methods = _with_operators(c)
    if not methods:
        return None
    panels = _panels(methods, height=3.1)
    for ax, method in zip(panels, methods, strict=True):
        counts = c.operators[method]
        shares = _shares([each.chosen_by_tenth for each in counts])
        bars = [
            ax.bar(range(5, 100, 10), share, 9, shares[:n].sum(axis=0), color=series(n))[0]
            for n, share in enumerate(shares)
        ]
        ax.set(xlim=(0, 100), ylim=(0, 100))
        numbers_on(ax.xaxis, "% of the run")
        numbers_on(ax.yaxis, "% of choices")
        names = [shorten(each.name, 18) for each in counts]
        legend(ax, list(zip(bars, names, strict=True)), columns=3 if max(map(len, names)) < 7 else 2)
    return panels[0]


def updates(c: Comparison) -> Axes | None:
    kinds = {
        "own_cell": "improved the parent's own cell",
        "other_cell": "improved another cell",
        "new_cell": "new cell",
    }
    methods = list(c.operators)
    if not methods:
        return None
    shares = _shares([[sum(getattr(each, kind) for each in c.operators[m]) for m in methods] for kind in kinds])
    ax = axes(size=(_WIDTH, 1.2 + 0.32 * len(methods)), grid=None)
    for n, share in enumerate(shares):
        bars = ax.barh(range(len(methods)), share, 0.7, shares[:n].sum(axis=0), color=series(n))
        labels = [f"{value:.0f}%" if value >= 4 else "" for value in share]
        ax.bar_label(bars, labels, label_type="center", fontsize=8.5, color=ink_on(series(n)))
    ax.set_xlim(0, 100)
    _rows(ax, methods)
    numbers_on(ax.xaxis, "% of archive updates")
    _legend_below(ax, [(Patch(color=series(n)), label) for n, label in enumerate(kinds.values())])
    return ax


def effects(c: Comparison) -> Axes | None:
    factors = defaultdict(list)
    for effect in c.effects:
        factors[f"{effect.solver}: {effect.factor}"].append(effect)
    if not factors:
        return None
    panels = _panels(list(factors), columns=4)
    for ax, levels in zip(panels, factors.values(), strict=True):
        ax.plot([100 * effect.rpi for effect in levels], color=ACCENT, marker="o")
        names_on(ax.xaxis, list(range(len(levels))), [str(effect.level).lower() for effect in levels])
        ax.margins(0.15)
        if ax is not panels[0]:
            ax.sharey(panels[0])
    numbers_on(panels[0].yaxis, "mean RPI, %")
    panels[0].autoscale(axis="y")
    return panels[0]


def _with_operators(c: Comparison) -> list[str]:
    return list(c.operators)[:MOST_PANELS]


def _shares(counts: ArrayLike) -> NDArray[np.float64]:
    """In per cent of each column."""
    return 100 * np.asarray(counts) / np.maximum(1, np.sum(counts, axis=0))


def _panels(names: Sequence[str], *, columns: int = 3, height: float = 2.6, grid: str | None = "y") -> list[Axes]:
    columns = min(columns, len(names))
    rows = math.ceil(len(names) / columns)
    figure = Figure(figsize=(min(_WIDTH, 2 + 3.5 * columns), rows * height), layout="constrained")
    panels = [axes(figure.add_subplot(rows, columns, n + 1), grid=grid) for n in range(len(names))]
    for ax, name in zip(panels, names, strict=True):
        title(ax, shorten(name, 24))
    return panels


def _rows(ax: Axes, names: Sequence[str], *, first: int = 0, least: int = 0) -> None:
    names_on(ax.yaxis, list(range(first, first + len(names))), [shorten(name, 32) for name in names])
    ax.set_ylim(first + max(least, len(names)) - 0.4, first - 0.6)


def _legend_below(ax: Axes, entries: Sequence[tuple[Line2D | Patch, str]]) -> None:
    """One legend for all panels, for which the figure grows."""
    figure = ax.figure.figure
    labels, style = literal(shorten(label, 32) for _, label in entries)
    columns = min(len(labels), int(13 * figure.get_figwidth()) // (max(map(len, labels)) + 5))
    figure.set_figheight(figure.get_figheight() + 0.2 * math.ceil(len(labels) / columns))
    handles = [handle for handle, _ in entries]
    box = figure.legend(
        handles, ["-"] * len(labels), loc="outside lower center", ncols=columns, frameon=False, fontsize=8.5
    )
    for text, label in zip(box.get_texts(), labels, strict=True):
        text.set(text=label, color=INK, **style)
