"""The Gantt chart in Matplotlib."""

from bisect import bisect_left, bisect_right
from itertools import chain
from operator import itemgetter
from typing import Any

from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from fjspt.instances.shop import Instance
from fjspt.report import figures, gantt_marks, palette
from fjspt.report.bar_labels import BarLabel, BarLabels, Box
from fjspt.report.gantt_marks import HALF, Key, Lanes, boxes
from fjspt.report.scene import DEPOT, Scene, audited, scene
from fjspt.report.time_axis import past, times_on
from fjspt.report.units import Units
from fjspt.report.wording import count, shorten
from fjspt.schedules.schedule import Schedule
from fjspt.validate.findings import Audit, Step, later
from fjspt.validate.placement import Run


def plot_gantt(shop: Instance, schedule: Schedule, *, ax: Axes | None = None) -> Axes:
    """A lane for each machine, with trips, closed time, idling, switch-offs, the critical path and the jobs' dates.

    Set-ups lie on the machines' lanes, and each vehicle in use has a lane for its loaded and empty runs.
    The schedule need not be feasible: operations that break a rule are hatched. Labels follow `ax.set_xlim`,
    which takes the shop's times also where the axis shows dates.
    """
    found = audited(shop, schedule)
    seen = scene(shop, schedule, found)
    names: list[str | int | None] = [*[None] * bool(shop.depot), *(machine.name for machine in shop.machines)]
    names += [tour.vehicle for tour in seen.events.tours if tour.trips]
    lanes = {name: k for k, name in enumerate(names)}
    width = 14 if any(seen.closed.values()) else 11  # closed time leaves the work less room
    ax = figures.axes(ax, (width, min(60, 1.7 + len(lanes) * (0.48 if len(lanes) <= 12 else 0.26))), grid="x")
    ax.set(xlim=seen.span, ylim=(len(lanes) - 0.4, -0.6))
    ax.spines["left"].set_visible(False)
    labels = [f"Vehicle {name}" if isinstance(name, int) else shorten(name or DEPOT, 28) for name in names]
    figures.names_on(ax.yaxis, list(lanes.values()), labels)
    times_on(ax.xaxis, shop.timebase, "Time")
    figures.title(ax, shorten(shop.name, 70), _verdict(Units(shop.timebase), found))

    colours = {name: palette.series(j) for name, j in palette.job_series(seen.events.jobs).items()}
    key = gantt_marks.closed_time(ax, seen, lanes) + _operations(ax, seen, lanes, colours)
    key += _idle(ax, seen, lanes) + _switch_offs(ax, seen, lanes) + _setups(ax, seen, lanes) + _trips(ax, seen, lanes)
    key += _vehicles(ax, seen, lanes, colours) + _critical(ax, seen, lanes)
    key += gantt_marks.waits(ax, shop, seen, lanes) + gantt_marks.dates(ax, shop, seen, lanes, colours)
    key += gantt_marks.late_jobs(ax, shop, seen, lanes) + _faults(ax, seen, lanes)
    key += past(ax, shop.timebase, schedule.now)
    columns = max(2, int(figures.width(ax) / 1.3))
    if len(colours) <= len(palette.SERIES):
        key += [(Patch(visible=False), "")] * (-len(key) % columns)  # the jobs start a row of their own
        key += [(Patch(color=colour), shorten(name, 18)) for name, colour in colours.items()]
    figures.legend(ax, key, columns=columns)
    return ax


def _verdict(units: Units, found: Audit) -> str:
    broken = [violation.rule for violation in found.violations if violation.rule != "claim"]
    parts = []
    if found.undecided:
        parts.append("Not shown to be feasible: no trips were found that fit")
    elif broken:
        late = set(broken) == {"deadline"}
        parts.append(
            "Not feasible: " + (count(len(broken), "job") + " late" if late else count(len(broken), "violation"))
        )
    if found.tardiness is not None:
        parts.append(f"Tardiness {units.length(found.tardiness)}, with {count(len(found.late_jobs), 'late job')}")
    if found.cost is not None:
        parts.append(f"Cost {units.cost(found.cost)}")
    if found.energy and found.makespan is not None:
        parts += [f"Energy {units.energy(found.energy.total)}", f"{units.end_heading} {units.moment(found.makespan)}"]
    return "  ·  ".join(parts + ["Trips found by the audit"] * bool(found.found_trips))


def _bar(run: Run, seen: Scene, lanes: Lanes) -> Box:
    half = 1.3 * HALF if run.step in seen.tiers else HALF
    top, bottom = (lanes[run.machine] + half * (2 * share - 1) for share in seen.tiers.get(run.step, (0, 1)))
    return Box(run.start, run.end, top, bottom)


def _pieces(seen: Scene, machine: str, bar: Box) -> list[Box]:
    """The parts of a bar that lie in its machine's open time."""
    closed = seen.closed[machine]
    within = closed[
        bisect_right(closed, bar.start, key=itemgetter(1)) : bisect_left(closed, bar.end, key=itemgetter(0))
    ]
    if not within:
        return [bar]
    edges = [bar.start, *chain.from_iterable(within), bar.end]
    return [Box(start, end, *bar[2:]) for start, end in zip(edges[::2], edges[1::2], strict=True) if later(end, start)]


def _operations(ax: Axes, seen: Scene, lanes: Lanes, colours: dict[str, str]) -> Key:
    """A thin bar joins the pieces of an operation that pauses. The longest piece has the label."""
    bars, fills, labels = [], [], []
    paused: list[tuple[Box, str]] = []
    for run in seen.events.runs.values():
        whole, fill = _bar(run, seen, lanes), colours[run.job]
        pieces = _pieces(seen, run.machine, whole) or [whole] * run.history  # the past may hold overtime
        bars += pieces
        fills += [fill] * len(pieces)
        if pieces != [whole]:
            paused.append((_thin(whole), fill))
        if pieces:
            longest = max(pieces, key=lambda piece: piece.end - piece.start)
            labels.append(BarLabel(longest, run.job, run.operation, palette.ink_on(fill)))
    edge = 0.5 if max(len(lane.runs) + len(seen.closed[lane.machine]) for lane in seen.events.lanes) <= 120 else 0
    boxes(ax, bars, "operations", facecolors=fills, edgecolors="white", linewidths=edge, zorder=3)
    ax.add_artist(BarLabels(labels))
    if not paused:
        return []
    boxes(ax, (bar for bar, _ in paused), "pauses", facecolors=[fill for _, fill in paused], linewidths=0, zorder=3.1)
    return [(Line2D([], [], color=palette.SERIES[0], lw=2, solid_capstyle="butt"), "Work pauses")]


def _thin(bar: Box) -> Box:
    middle, half = (bar.top + bar.bottom) / 2, (bar.bottom - bar.top) / 12
    return bar._replace(top=middle - half, bottom=middle + half)


def _idle(ax: Axes, seen: Scene, lanes: Lanes) -> Key:
    bars = [
        piece
        for lane, row in ((lane, lanes[lane.machine]) for lane in seen.events.lanes)
        for each in lane.idle
        if each.restart is None
        for piece in _pieces(seen, lane.machine, Box(each.start, each.end, row - HALF, row + HALF))
    ]
    boxes(ax, bars, "idle", facecolors=palette.IDLE, linewidths=0, zorder=1)
    return [(Patch(color=palette.IDLE), "Paid idle time")] if bars else []


def _switch_offs(ax: Axes, seen: Scene, lanes: Lanes) -> Key:
    lines, restarts = [], []
    for each in seen.events.switch_offs:
        row = lanes[each.machine]
        lines.append([(each.start, row), (each.end, row)])
        restarts += _pieces(seen, each.machine, Box(each.draws_from, each.end, row - HALF / 2, row + HALF / 2))
    if not lines:
        return []
    style: dict[str, Any] = {"color": palette.RESTART, "linewidth": 0.8, "linestyle": (0, (4, 2))}
    ax.add_collection(LineCollection(lines, zorder=1, gid="switched off", **style), autolim=False)
    boxes(ax, restarts, "restarts", facecolors=palette.RESTART, linewidths=0, zorder=2.5)
    return [
        (Line2D([], [], **style), "Switched off"),
        (Line2D([], [], color=palette.RESTART, lw=5, solid_capstyle="butt"), "Restart"),
    ]


def _others(seen: Scene, lanes: Lanes, kind: str) -> dict[Step, Box]:
    """The bars of the set-ups, the vehicles' trips or their empty runs, by the operation that each serves."""
    groups: list[tuple[Any, Any]] = [(lane.machine, lane.setups) for lane in seen.events.lanes]
    if kind != "setup":
        groups = [(tour.vehicle, tour.trips if kind == "trip" else tour.empty_runs) for tour in seen.events.tours]
    half = HALF / 3 if kind == "empty" else HALF
    return {
        (span.job, span.operation): Box(span.start, span.end, lanes[name] - half, lanes[name] + half)
        for name, spans in groups
        for span in spans
    }


def _setups(ax: Axes, seen: Scene, lanes: Lanes) -> Key:
    wholes = _others(seen, lanes, "setup")
    if not wholes:
        return []
    pieces = {step: _pieces(seen, seen.events.runs[step].machine, bar) for step, bar in wholes.items()}
    bars = list(chain.from_iterable(pieces.values()))
    if paused := [_thin(bar) for step, bar in wholes.items() if len(pieces[step]) > 1]:
        boxes(ax, paused, "set-up pauses", facecolors=palette.SETUP, linewidths=0, zorder=2.4)
    few = len(bars) <= 400  # hatching is slow, and lost on narrow bars
    style: dict[str, Any] = {"facecolor": palette.SETUP, "edgecolor": "white", "hatch": "\\" * 5 if few else None}
    boxes(ax, bars, "set-ups", linewidths=0, zorder=2.5, **style)
    return [(Patch(linewidth=0, **style), "Set-up")]


def _vehicles(ax: Axes, seen: Scene, lanes: Lanes, colours: dict[str, str]) -> Key:
    loaded, empty = _others(seen, lanes, "trip"), _others(seen, lanes, "empty").values()
    if not loaded:
        return []
    first = min(lane for name, lane in lanes.items() if isinstance(name, int))
    ax.axhline(first - 0.5, color=palette.MUTED, lw=0.6)
    fills = [colours[job] for job, _ in loaded]
    edge = 0.5 if max(len(tour.trips) for tour in seen.events.tours) <= 40 else 0
    boxes(ax, loaded.values(), "loaded runs", facecolors=fills, edgecolors="white", linewidths=edge, zorder=3)
    boxes(ax, empty, "empty runs", facecolors=palette.EMPTY_RUN, linewidths=0, zorder=2.5)
    ax.add_artist(BarLabels(BarLabel(bar, *step, palette.ink_on(colours[step[0]])) for step, bar in loaded.items()))
    return [(Line2D([], [], color=palette.EMPTY_RUN, lw=4, solid_capstyle="butt"), "Empty run")] if empty else []


def _trips(ax: Axes, seen: Scene, lanes: Lanes) -> Key:
    lines = []
    for trip in seen.events.trips.values():
        here, there = lanes[trip.origin], lanes[trip.destination]
        edge = HALF if there > here else -HALF
        lines.append(((trip.start, here + edge * (trip.origin is not None)), (trip.end, there - edge)))
    if not lines:
        return []
    faint = max(0.02, min(0.85, 60 / len(lines)))  # thousands of lines would otherwise bury the bars
    trips = LineCollection(lines, colors=palette.MUTED, linewidths=0.7, alpha=faint, zorder=2, gid="trips")
    ax.add_collection(trips, autolim=False)
    if len(lines) <= 150:
        ax.plot(*zip(*(line[1] for line in lines), strict=True), "o", ms=2.5, color=palette.MUTED, zorder=4)
    return [(Line2D([], [], color=palette.MUTED, lw=0.7, marker="o", ms=2.5), "Trip")]


def _critical(ax: Axes, seen: Scene, lanes: Lanes) -> Key:
    bars = [_bar(run, seen, lanes) for step, run in seen.events.runs.items() if ("run", step) in seen.critical]
    for kind in ("setup", "trip", "empty"):
        others = (bar for step, bar in _others(seen, lanes, kind).items() if (kind, step) in seen.critical)
        bars += [bar._replace(bottom=(bar.top + bar.bottom) / 2 + HALF) for bar in others]
    lines = (bar._replace(top=bar.bottom + 0.03, bottom=bar.bottom + 0.1) for bar in bars)
    boxes(ax, lines, "critical", facecolors=palette.INK, linewidths=0, zorder=3)
    return [(Line2D([], [], color=palette.INK, lw=2.5), "Critical path")] if bars else []


def _faults(ax: Axes, seen: Scene, lanes: Lanes) -> Key:
    bars = [_bar(seen.events.runs[step], seen, lanes) for step in seen.faults]
    carried = (step for step, faults in seen.faults.items() if any(fault.rule == "vehicle" for fault in faults))
    loaded = _others(seen, lanes, "trip")
    bars += [loaded[step] for step in carried if step in loaded]
    bands = (bar._replace(top=(bar.top + 4 * bar.bottom) / 5) for bar in bars)
    style: dict[str, Any] = {"facecolor": "none", "edgecolor": palette.FAULT}
    few = len(bars) <= 100  # hatching is slow, and lost on narrow bars
    fill: dict[str, Any] = {**style, "hatch": "//////"} if few else {"facecolor": palette.FAULT}
    boxes(ax, bars, "faults", linewidths=1.3 if few else 0.5, zorder=4, **style)
    boxes(ax, bands, "fault marks", linewidths=0, zorder=4, **fill)
    late = all(violation.rule == "deadline" for violations in seen.faults.values() for violation in violations)
    return (
        [(Patch(**fill), ("Misses its deadline" if seen.late else "Ends late") if late else "Breaks a rule")]
        if bars
        else []
    )
