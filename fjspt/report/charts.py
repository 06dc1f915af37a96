"""The smaller plots: energy, convergence, the archive and the trade-off."""

from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import LinearSegmentedColormap, PowerNorm
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from fjspt.errors import InputError
from fjspt.instances.shop import Instance
from fjspt.report import figures, palette
from fjspt.report.gantt import audited
from fjspt.report.subjects import bounds_in_view, elite_values
from fjspt.report.time_axis import times_on
from fjspt.report.units import Units, kilowatt_hours
from fjspt.report.wording import count, number, percent, rough, shorten
from fjspt.schedules.result import Result, relative_gap
from fjspt.schedules.schedule import Schedule
from fjspt.schedules.tradeoff import Tradeoff
from fjspt.validate.rule_audit import with_found_trips
from fjspt.validate.timeline import SPLIT_NAMES, Timeline, timeline


def plot_energy(
    shop: Instance, schedule: Schedule, *, lower_bound: float | None = None, ax: Axes | None = None
) -> Axes:
    """The shop's energy in its three parts against the bound, and below that each machine's share.

    Without `lower_bound`, the one that takes no time to compute is drawn.
    """
    found = audited(shop, schedule)
    if found.energy is None:
        lack = "each operation one eligible machine" if found.makespan is None else "each trip one vehicle"
        raise InputError(f"the schedule has no energy to plot: it does not give {lack}")
    if lower_bound is None:
        from fjspt.model.bounds.quick import quick_bound

        lower_bound = quick_bound(shop, "energy")
    events = timeline(shop, with_found_trips(schedule, found))
    energy, lanes, units = found.energy, events.lanes, Units(shop.timebase)
    scale, shown = units.base.hours(1.0), kilowatt_hours if units.known else rough
    names = ["Whole shop (own scale)", *(shorten(lane.machine, 28) for lane in lanes), "All trips"]
    rows = [-2, *range(len(lanes) + 1)]
    machines = [(lane.processing_energy, lane.idle_energy, 0.0) for lane in lanes]
    parts = scale * np.array([energy[1:], *machines, (0, 0, energy.transport)])
    starts, sums = parts.cumsum(axis=1) - parts, parts.sum(axis=1)

    ax = figures.axes(ax, (8.5, min(60, 2.3 + 0.27 * len(names))), grid="x")
    ax.set(xlim=(0, 1.02 * sums[1:].max() or 1), ylim=(rows[-1] + 0.6, -2.7))
    # The whole shop would dwarf its machines, so its bar stands apart and spans the axes.
    across, whole = ax.get_yaxis_transform(), 1.02 * scale * max(energy.total, lower_bound) or 1
    ax.axhspan(-2.8, -0.7, color="white", zorder=0.6, clip_on=False)
    key: list[tuple[Artist, str]] = []
    for (part, colour), left, widths in zip(palette.PARTS.items(), starts.T, parts.T, strict=True):
        ax.barh(rows[1:], widths[1:], 0.66, left[1:], color=colour, gid=part)
        ax.barh(-2, widths[0] / whole, 0.8, left[0] / whole, color=colour, transform=across)
        key.append((Patch(color=colour), f"{part.capitalize()} {shown(widths[0])}"))
    for part, split in _split(events).items():  # each covers the end of the part that it belongs to
        widths = scale * split
        ends, colour = parts[:, 0] if part == "setup" else sums, palette.SPLIT[part]
        ax.barh(rows[1:], widths[1:], 0.66, (ends - widths)[1:], color=colour, gid=part)
        ax.barh(-2, widths[0] / whole, 0.8, (ends - widths)[0] / whole, color=colour, transform=across)
        entry = Patch(color=colour), f"of which {SPLIT_NAMES[part]} {shown(widths[0])}"
        key.insert(1 if part == "setup" else len(key), entry)
    for row, value in zip(rows, sums, strict=True):
        ax.annotate(shown(value), (1, row), (6, 0), across, "offset points", va="center", size=9, color=palette.INK)
    bound = Line2D([scale * lower_bound / whole] * 2, [-2.65, -1.35], color=palette.INK, transform=across, gid="bound")
    mark = Line2D([], [], ls="", marker="|", ms=10, mew=1.5, color=palette.INK)
    key.append((mark, f"Lower bound {units.bound('energy', lower_bound, value=energy.total)}"))
    ax.add_artist(bound)
    figures.names_on(ax.yaxis, rows, names)
    figures.numbers_on(ax.xaxis, units.heading("Energy of each machine and of the trips"))
    gap = percent(relative_gap(energy.total, lower_bound) or 0, up=True)
    detail = f"At most {gap} could be saved" if found.feasible else "This schedule is not feasible"
    if found.feasible and found.tardiness is not None:
        detail += ", if due dates did not matter"
    figures.title(ax, f"{shorten(shop.name, 40)}: where the energy goes{', in kWh' * units.known}", detail)
    figures.legend(ax, key, columns=(3 if found.energy_split else 4) if figures.width(ax) > 6 else 2)
    return ax


def _split(events: Timeline) -> dict[str, Any]:
    """The finer parts of the energy, each for the whole shop, every machine and the trips."""
    by_machine = [sum(each.energy for each in lane.setups) for lane in events.lanes]
    return {
        part: np.array([total, *by_machine, 0] if part == "setup" else [total, *[0] * len(by_machine), total])
        for part, total in events.energy_split.items()
    }


def plot_convergence(result: Result, *, ax: Axes | None = None) -> Axes:
    """The best value found and the lower bound, over the time of the solve."""
    _require(result, Result)
    if not result.trace:
        raise InputError("this result holds no record of its progress to plot")
    seconds = [moment.seconds for moment in result.trace]
    units, objective = Units(result.timebase), result.objective
    best = [np.nan if moment.best is None else units.base.hours(moment.best) for moment in result.trace]
    bound = [units.base.hours(moment.bound) for moment in result.trace]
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
        detail = "Proven best" if result.status == "optimal" else f"Gap {percent(result.gap or 0, up=True)} at the end"
    figures.title(ax, f"{shorten(result.instance, 40)}: progress of {result.method}", detail)
    figures.legend(ax, key)
    return ax


def plot_archive(result: Result, *, ax: Axes | None = None) -> Axes:
    """The best value found for each number of idle stretches and of moves, with the best cell marked."""
    _require(result, Result)
    elites = elite_values(result)
    if not elites:
        raise InputError("this result has no archive to plot: only a search that finds feasible schedules fills one")
    idle, moves = np.array([(elite.num_idle, elite.num_trans) for elite, _ in elites]).T
    squares = [
        [(x - 0.5, y - 0.5), (x + 0.5, y - 0.5), (x + 0.5, y + 0.5), (x - 0.5, y + 0.5)]
        for x, y in zip(idle, moves, strict=True)
    ]
    units = Units(result.timebase)
    values = [units.base.hours(value) for _, value in elites]
    side = max(np.ptp(idle), np.ptp(moves))
    cells = PolyCollection(squares, array=values, cmap=LinearSegmentedColormap.from_list("heat", palette.HEAT))
    # In a wide archive a cell is smaller than a pixel, and only its outline shows.
    cells.set(edgecolor="white" if side <= 80 else "face", linewidth=0.5 if side <= 200 else 2, gid="cells")
    # The square root spends most shades on the cells near the best, which are the ones worth telling apart.
    cells.set_norm(PowerNorm(0.5, values[0], values[-1] if values[-1] > values[0] else values[0] * 1.01 + 1))

    ax = figures.axes(ax, (7.5, 5.2), grid=None)
    ax.add_collection(cells)
    star = Line2D(idle[:1], moves[:1], ls="", marker="*", ms=14, mfc=palette.BEST, mec=palette.INK, mew=0.7)
    ax.add_line(star)
    for set_limits, counts in ((ax.set_xlim, idle), (ax.set_ylim, moves)):
        margin = max(0.8, np.ptp(counts) / 30)
        set_limits(counts.min() - margin, counts.max() + margin)
    figures.numbers_on(ax.xaxis, "Idle stretches (num_idle)", whole=True)
    figures.numbers_on(ax.yaxis, "Moves between machines (num_trans)", whole=True)
    scale = ax.figure.colorbar(cells, ax=ax, aspect=30)
    scale.ax.set_frame_on(False)
    scale.ax.spines["outline"].set_visible(False)
    scale.ax.tick_params(labelsize=9)
    figures.numbers_on(scale.ax.yaxis, units.heading(result.objective.capitalize()))
    scale.ax.locator_params(nbins=6)
    detail = f"{count(len(elites), 'schedule')}, each the best found for its cell"
    figures.title(ax, f"{shorten(result.instance, 40)}: the archive", detail)
    where = f"{count(idle[0], 'idle stretch', 'idle stretches')}, {count(moves[0], 'move')}"
    best = units.value(result.objective, elites[0][1], rough)
    figures.legend(ax, [(star, f"Best: {result.objective} {best}, {where}")])
    return ax


def plot_tradeoff(tradeoff: Tradeoff, *, ax: Axes | None = None) -> Axes:
    """Energy against makespan, from the fastest schedule to the most frugal, with the lower bounds if near."""
    _require(tradeoff, Tradeoff)
    points = [(p.makespan, p.energy.total, p.lower_bound) for p in tradeoff.points if p.energy]
    if not points:
        raise InputError("the trade-off has no points to plot")
    units = Units(tradeoff.points[0].timebase)
    makespans, energies, bounds = (np.array(points) * [1, *[units.base.hours(1.0)] * 2]).T
    ax = figures.axes(ax)
    # Steps, because no schedule is known between two points.
    (found,) = ax.step(makespans, energies, "-o", where="post", color=palette.ACCENT, lw=1, ms=6)
    key: list[tuple[Artist, str]] = [(found, "Schedule")]
    if bounds_in_view(tradeoff):
        key.append((ax.plot(makespans, bounds, "_", color=palette.INK, ms=11)[0], "Lower bound for ending by then"))
        ax.vlines(makespans, bounds, energies, palette.MUTED, ":", lw=0.8)
    labelled = -np.inf
    for n, (makespan, energy) in enumerate(zip(makespans, energies, strict=True), 1):
        if makespan - labelled >= np.ptp(makespans) / 30:
            ax.annotate(str(n), (makespan, energy), (5, 5), textcoords="offset points", size=9, color=palette.INK)
            labelled = makespan
    ax.margins(0.06, 0.1)
    times_on(ax.xaxis, units.base, "Makespan")
    figures.numbers_on(ax.yaxis, units.heading("Energy"))
    detail = "The fastest schedule found is also the most frugal"
    if len(points) > 1:
        sooner, more = units.length(np.ptp(makespans), rough), units.energy(points[0][1] - points[-1][1], rough)
        detail = f"Ending {sooner} sooner takes {more} more energy"
    figures.title(ax, f"{shorten(tradeoff.points[0].instance, 40)}: the price of finishing sooner", detail)
    figures.legend(ax, key)
    return ax


def _require(given: object, kind: type) -> None:
    if not isinstance(given, kind):
        raise InputError(f"this plot needs a {kind.__name__}, not {type(given).__name__}")
