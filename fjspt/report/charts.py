"""The plots of a search: its progress, its archive and a trade-off."""

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import LinearSegmentedColormap, PowerNorm
from matplotlib.lines import Line2D

from fjspt.errors import InputError
from fjspt.report import figures, palette
from fjspt.report.subjects import bounds_in_view, elite_values
from fjspt.report.time_axis import times_on
from fjspt.report.units import Units, bill_in
from fjspt.report.wording import count, flow, frugal, number, rough, shorten
from fjspt.schedules.result import Result
from fjspt.schedules.tradeoff import Tradeoff


def plot_convergence(result: Result, *, ax: Axes | None = None) -> Axes:
    """The best value found and the lower bound, over the time of the solve."""
    _require(result, Result)
    if not result.trace:
        raise InputError("this result holds no record of its progress to plot")
    seconds = [moment.seconds for moment in result.trace]
    units, objective = Units(result.timebase), result.objective
    best = [np.nan if moment.best is None else units.on_axis(objective, moment.best) for moment in result.trace]
    bound = [units.on_axis(objective, moment.bound) for moment in result.trace]
    ax = figures.axes(ax)
    ax.fill_between(seconds, bound, best, step="post", color=palette.ACCENT, alpha=0.08, lw=0)
    (upper,) = ax.step(seconds, best, "-o", where="post", color=palette.ACCENT, markevery=[-1], ms=5)
    (lower,) = ax.step(seconds, bound, "--_", where="post", color=palette.INK, markevery=[-1], lw=1)
    if 0 < 20 * np.median(seconds) < seconds[-1]:  # most of the progress would hide against the left edge
        ax.set_xscale("log")
        ax.set_xlabel("Seconds (logarithmic)", fontsize=9.5, color=palette.INK)
        ax.xaxis.set_major_formatter(lambda value, _: number(value))
    else:
        ax.set_xlim(0, 1.03 * seconds[-1] or 1)
        figures.numbers_on(ax.xaxis, "Seconds")
    figures.numbers_on(ax.yaxis, units.heading(objective.capitalize()))
    if objective == "tardiness" and not any(np.nan_to_num(best)):
        ax.set_ylim(-0.05, 1)
    key: list[tuple[Artist, str]] = [
        (lower, f"Lower bound {units.bound(objective, result.lower_bound, value=result.value)}")
    ]
    detail = "No feasible schedule was found"
    if result.value is not None:
        key.insert(0, (upper, f"Best found {units.value(objective, result.value)}"))
        gap = units.gap(objective, result.value, result.lower_bound)
        detail = (
            "Proven best" if result.status == "optimal" else f"The best found is at most {gap} from the best possible"
        )
    figures.title(ax, f"{shorten(result.instance, 40)}: progress of the search ({result.method})", detail)
    figures.legend(ax, key)
    return ax


def plot_archive(result: Result, *, ax: Axes | None = None) -> Axes:
    """The best value found for each number of idle stretches and of moves, with the best cell marked."""
    _require(result, Result)
    elites = elite_values(result)
    if not elites:
        raise InputError(
            "this result has no archive of alternatives to plot: only a search that finds schedules fills one"
        )
    idle, moves = np.array([(elite.num_idle, elite.num_trans) for elite, _ in elites]).T
    squares = [
        [(x - 0.5, y - 0.5), (x + 0.5, y - 0.5), (x + 0.5, y + 0.5), (x - 0.5, y + 0.5)]
        for x, y in zip(idle, moves, strict=True)
    ]
    units = Units(result.timebase)
    values = [units.on_axis(result.objective, value) for _, value in elites]
    side = max(np.ptp(idle), np.ptp(moves))
    cells = PolyCollection(squares, array=values, cmap=LinearSegmentedColormap.from_list("heat", palette.HEAT))
    # In a wide archive a cell is smaller than a pixel, and only its outline shows.
    cells.set(edgecolor="white" if side <= 80 else "face", linewidth=0.5 if side <= 200 else 2, gid="cells")
    # The square root spends most shades on the cells near the best, which are the ones worth telling apart.
    cells.set_norm(
        PowerNorm(0.5, values[0], values[-1] if values[-1] > values[0] else values[0] + abs(values[0]) / 100 + 1)
    )

    ax = figures.axes(ax, (7.5, 5.2), grid=None)
    ax.add_collection(cells)
    star = Line2D(idle[:1], moves[:1], ls="", marker="*", ms=14, mfc=palette.BEST, mec=palette.INK, mew=0.7)
    ax.add_line(star)
    for set_limits, counts in ((ax.set_xlim, idle), (ax.set_ylim, moves)):
        margin = max(0.8, np.ptp(counts) / 30)
        set_limits(counts.min() - margin, counts.max() + margin)
    figures.numbers_on(ax.xaxis, "Times that a machine stands idle", whole=True)
    figures.numbers_on(ax.yaxis, "Times that a job changes machine", whole=True)
    scale = ax.figure.colorbar(cells, ax=ax, aspect=30)
    scale.ax.set_frame_on(False)
    scale.ax.spines["outline"].set_visible(False)
    scale.ax.tick_params(labelsize=9)
    figures.numbers_on(scale.ax.yaxis, units.heading(result.objective.capitalize()))
    scale.ax.locator_params(nbins=6)
    detail = f"{count(len(elites), 'schedule')}, each the best found with that much idling and moving"
    figures.title(ax, f"{shorten(result.instance, 40)}: the alternatives found", detail)
    best = units.value(result.objective, elites[0][1], rough)
    figures.legend(ax, [(star, f"Best: {result.objective} {best}; {flow(idle[0], moves[0])}")])
    return ax


def plot_tradeoff(tradeoff: Tradeoff, *, ax: Axes | None = None) -> Axes:
    """Cost or energy against makespan, from the fastest schedule to the most frugal, with the lower bounds if near."""
    _require(tradeoff, Tradeoff)
    points = [(p.makespan, bill_in(p)[1], p.lower_bound) for p in tradeoff.points if p.energy]
    if not points:
        raise InputError("the trade-off has no points to plot")
    units, (bill, _) = Units(tradeoff.points[0].timebase), bill_in(tradeoff.points[0])
    makespans, values, bounds = (np.array(points) * [1, *[units.on_axis(bill, 1.0)] * 2]).T
    ax = figures.axes(ax)
    # Steps, because no schedule is known between two points.
    (found,) = ax.step(makespans, values, "-o", where="post", color=palette.ACCENT, lw=1, ms=6)
    key: list[tuple[Artist, str]] = [(found, "Schedule")]
    if bounds_in_view(tradeoff):
        key.append((ax.plot(makespans, bounds, "_", color=palette.INK, ms=11)[0], "Lower bound for ending by then"))
        ax.vlines(makespans, bounds, values, palette.MUTED, ":", lw=0.8)
    labelled = -np.inf
    for n, (makespan, value) in enumerate(zip(makespans, values, strict=True), 1):
        if makespan - labelled >= np.ptp(makespans) / 30:
            ax.annotate(str(n), (makespan, value), (5, 5), textcoords="offset points", size=9, color=palette.INK)
            labelled = makespan
    ax.margins(0.06, 0.1)
    times_on(ax.xaxis, units.base, "Makespan")
    figures.numbers_on(ax.yaxis, units.heading(bill.capitalize()))
    detail = f"The fastest schedule found is also the {frugal(bill)}"
    if len(points) > 1:
        sooner, more = units.length(np.ptp(makespans), rough), units.value(bill, points[0][1] - points[-1][1], rough)
        detail = f"Ending {sooner} sooner " + (f"costs {more} more" if bill == "cost" else f"takes {more} more energy")
    figures.title(ax, f"{shorten(tradeoff.points[0].instance, 40)}: the price of finishing sooner", detail)
    figures.legend(ax, key)
    return ax


def _require(given: object, kind: type) -> None:
    if not isinstance(given, kind):
        raise InputError(f"this plot needs a {kind.__name__}, not {type(given).__name__}")
