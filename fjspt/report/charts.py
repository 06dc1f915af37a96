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
from fjspt.report.units import Units, bill_in, kilowatt_hours
from fjspt.report.wording import count, flow, frugal, incomplete, number, percent, rough, shorten
from fjspt.schedules.result import Result, relative_gap
from fjspt.schedules.schedule import Schedule
from fjspt.schedules.tradeoff import Tradeoff
from fjspt.validate.rule_audit import with_found_trips
from fjspt.validate.timeline import SPLIT_NAMES, SPLIT_PARTS, Timeline, timeline


def plot_energy(
    shop: Instance, schedule: Schedule, *, lower_bound: float | None = None, ax: Axes | None = None
) -> Axes:
    """The shop's energy in its three parts against the bound, and below that each machine's share.

    Without `lower_bound`, the one that takes no time to compute is drawn.
    """
    found = audited(shop, schedule)
    if found.energy is None:
        lack = incomplete(found.makespan is not None)
        raise InputError(f"the schedule has no energy to plot: it does not give {lack}")
    if lower_bound is None:
        from fjspt.model.bounds.quick import quick_bound

        lower_bound = quick_bound(shop, "energy")
    events = timeline(shop, with_found_trips(schedule, found))
    energy, lanes, units = found.energy, events.lanes, Units(shop.timebase)
    scale, shown = units.base.hours(1.0), kilowatt_hours if units.known else rough
    base = [(0.0, events.energy_split["base_load"], 0.0)] if shop.base_power else []
    names = ["Whole shop (own scale)", *(shorten(lane.machine, 28) for lane in lanes)]
    names += [*["Base load"] * len(base), "All trips"]
    rows = [-2, *range(len(names) - 1)]
    machines = [(lane.processing_energy, lane.idle_energy, 0.0) for lane in lanes]
    parts = scale * np.array([energy[1:], *machines, *base, (0, 0, energy.transport)])
    starts, sums = parts.cumsum(axis=1) - parts, parts.sum(axis=1)

    ax = figures.axes(ax, (8.5, min(60, 2.3 + 0.27 * len(names))), grid="x")
    ax.set(xlim=(0, 1.02 * sums[1:].max() or 1), ylim=(rows[-1] + 0.6, -2.7))
    # The whole shop would dwarf its machines, so its bar stands apart and spans the axes.
    across, whole = ax.get_yaxis_transform(), 1.02 * scale * max(energy.total, lower_bound) or 1
    ax.axhspan(-2.8, -0.7, color="white", zorder=0.6, clip_on=False)
    key: list[tuple[Artist, str]] = []

    def draw(name: str, label: str, left: Any, widths: Any) -> None:
        colour = palette.LOAD[name]
        ax.barh(rows[1:], widths[1:], 0.66, left[1:], color=colour, gid=name)
        ax.barh(-2, widths[0] / whole, 0.8, left[0] / whole, color=colour, transform=across)
        key.append((Patch(color=colour), f"{label} {shown(widths[0])}"))

    for part, left, widths in zip(palette.PARTS, starts.T, parts.T, strict=True):
        draw(part, part.capitalize(), left, widths)
        finer = {name: scale * _by_row(events, name) for name in events.energy_split if SPLIT_PARTS[name] == part}
        left = left + widths - sum(finer.values())  # they cover the end of the part that they belong to
        for name, own in finer.items():
            draw(name, f"of which {SPLIT_NAMES[name]}", left, own)
            left = left + own
        if len(events.energy_split) > 2 and part != "transport":  # each part has a row of the key
            key += [(Patch(visible=False), "")] * (-len(key) % 3)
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
    aims = ["due dates"] * (found.tardiness is not None) + ["prices"] * (found.cost is not None)
    if found.feasible and aims:
        detail += f", if {' and '.join(aims)} did not matter"
    figures.title(ax, f"{shorten(shop.name, 40)}: where the energy goes{', in kWh' * units.known}", detail)
    figures.legend(ax, key, columns=(3 if found.energy_split else 4) if figures.width(ax) > 6 else 2)
    return ax


def _by_row(events: Timeline, name: str) -> Any:
    """A finer part of the energy for the whole shop, every machine, the base load if there is one, and the trips."""
    total, lanes = events.energy_split[name], events.lanes
    by_machine = {
        "setup": [sum(each.energy for each in lane.setups) for lane in lanes],
        "restarts": [sum(each.energy for each in lane.idle if each.restart is not None) for lane in lanes],
    }.get(name, [0.0] * len(lanes))
    base = [total * (name == "base_load")] if events.shop.base_power else []
    return np.array([total, *by_machine, *base, total * (name == "empty_runs")])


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
