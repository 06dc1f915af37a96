"""The Gantt chart in Matplotlib."""

from collections.abc import Iterable
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from fjspt.errors import InputError
from fjspt.instances.shop import Instance
from fjspt.report import figures, palette
from fjspt.report.bar_labels import BarLabel, BarLabels, Box
from fjspt.report.scene import DEPOT, Scene, scene
from fjspt.report.wording import count, number, shorten
from fjspt.schedules.schedule import Schedule
from fjspt.validate.findings import Audit, Step
from fjspt.validate.placement import Run
from fjspt.validate.rule_audit import check_plan

HALF = 0.29
"""Half a bar's height, in lanes."""

Key = list[tuple[Artist, str]]
Lanes = dict[str | int | None, int]  # by a machine's name or a vehicle's number; None is the depot


def plot_gantt(shop: Instance, schedule: Schedule, *, ax: Axes | None = None) -> Axes:
    """A lane for each machine, with trips, paid idle time, the critical path, releases and deadlines.

    Set-ups lie on the machines' lanes, and each vehicle in use has a lane for its loaded and empty runs.
    The schedule need not be feasible: operations that break a rule are hatched. Labels follow `ax.set_xlim`.
    """
    found = audited(shop, schedule)
    seen = scene(shop, schedule, found)
    names: list[str | int | None] = [*[None] * bool(shop.depot), *(machine.name for machine in shop.machines)]
    names += [tour.vehicle for tour in seen.events.tours if tour.trips]
    lanes = {name: k for k, name in enumerate(names)}
    ax = figures.axes(ax, (11, min(60, 1.7 + len(lanes) * (0.48 if len(lanes) <= 12 else 0.26))), grid="x")
    ax.set(xlim=seen.span, ylim=(len(lanes) - 0.4, -0.6))
    ax.spines["left"].set_visible(False)
    labels = [f"Vehicle {name}" if isinstance(name, int) else shorten(name or DEPOT, 28) for name in names]
    figures.names_on(ax.yaxis, list(lanes.values()), labels)
    figures.numbers_on(ax.xaxis, "Time")
    figures.title(ax, shorten(shop.name, 70), _verdict(found))

    colours = {job.name: palette.series(j) for j, job in enumerate(shop.jobs)}
    _operations(ax, seen, lanes, colours)
    key = _idle(ax, seen, lanes) + _setups(ax, seen, lanes) + _trips(ax, seen, lanes)
    key += _vehicles(ax, seen, lanes, colours) + _critical(ax, seen, lanes)
    key += _dates(ax, shop, seen, lanes, colours) + _faults(ax, seen, lanes)
    columns = max(2, int(figures.width(ax) / 1.3))
    if len(colours) <= len(palette.SERIES):
        key += [(Patch(visible=False), "")] * (-len(key) % columns)  # the jobs start a row of their own
        key += [(Patch(color=colour), shorten(name, 18)) for name, colour in colours.items()]
    figures.legend(ax, key, columns=columns)
    return ax


def audited(shop: Instance, schedule: Schedule) -> Audit:
    if not isinstance(shop, Instance) or not isinstance(schedule, Schedule):
        given = f"{type(shop).__name__} and {type(schedule).__name__}"
        raise InputError(f"this plot needs an Instance and a Schedule (of a Result: its .schedule), not {given}")
    return check_plan(shop, schedule)


def _verdict(found: Audit) -> str:
    broken = [violation.rule for violation in found.violations if violation.rule != "claim"]
    parts = []
    if found.undecided:
        parts.append("Not shown to be feasible: no trips were found that fit")
    elif broken:
        late = set(broken) == {"deadline"}
        parts.append(
            "Not feasible: " + (count(len(broken), "job") + " late" if late else count(len(broken), "violation"))
        )
    if found.energy and found.makespan is not None:
        parts += [f"Energy {number(found.energy.total)}", f"Makespan {number(found.makespan)}"]
    return "  ·  ".join(parts + ["Trips found by the audit"] * bool(found.found_trips))


def _bar(run: Run, seen: Scene, lanes: Lanes) -> Box:
    half = 1.3 * HALF if run.step in seen.tiers else HALF
    top, bottom = (lanes[run.machine] + half * (2 * share - 1) for share in seen.tiers.get(run.step, (0, 1)))
    return Box(run.start, run.end, top, bottom)


def _boxes(ax: Axes, boxes: Iterable[Box], name: str, **style: Any) -> None:
    corners = [((start, top), (end, top), (end, bottom), (start, bottom)) for start, end, top, bottom in boxes]
    ax.add_collection(PolyCollection(corners, gid=name, **style), autolim=False)


def _operations(ax: Axes, seen: Scene, lanes: Lanes, colours: dict[str, str]) -> None:
    runs = list(seen.events.runs.values())
    fills = [colours[run.job] for run in runs]
    edge = 0.5 if max(len(lane.runs) for lane in seen.events.lanes) <= 120 else 0
    bars = [_bar(run, seen, lanes) for run in runs]
    _boxes(ax, bars, "operations", facecolors=fills, edgecolors="white", linewidths=edge, zorder=3)
    ax.add_artist(
        BarLabels(
            BarLabel(bar, run.job, run.operation, palette.ink_on(fill))
            for run, bar, fill in zip(runs, bars, fills, strict=True)
        )
    )


def _idle(ax: Axes, seen: Scene, lanes: Lanes) -> Key:
    stretches = [stretch for lane in seen.events.lanes for stretch in lane.idle]
    boxes = (Box(each.start, each.end, lanes[each.machine] - HALF, lanes[each.machine] + HALF) for each in stretches)
    _boxes(ax, boxes, "idle", facecolors=palette.IDLE, linewidths=0, zorder=1)
    return [(Patch(color=palette.IDLE), "Paid idle time")] if stretches else []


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
    bars = _others(seen, lanes, "setup").values()
    if not bars:
        return []
    few = len(bars) <= 400  # hatching is slow, and lost on narrow bars
    style: dict[str, Any] = {"facecolor": palette.SETUP, "edgecolor": "white", "hatch": "\\" * 5 if few else None}
    _boxes(ax, bars, "set-ups", linewidths=0, zorder=2.5, **style)
    return [(Patch(linewidth=0, **style), "Set-up")]


def _vehicles(ax: Axes, seen: Scene, lanes: Lanes, colours: dict[str, str]) -> Key:
    loaded, empty = _others(seen, lanes, "trip"), _others(seen, lanes, "empty").values()
    if not loaded:
        return []
    first = min(lane for name, lane in lanes.items() if isinstance(name, int))
    ax.axhline(first - 0.5, color=palette.MUTED, lw=0.6)
    fills = [colours[job] for job, _ in loaded]
    edge = 0.5 if max(len(tour.trips) for tour in seen.events.tours) <= 40 else 0
    _boxes(ax, loaded.values(), "loaded runs", facecolors=fills, edgecolors="white", linewidths=edge, zorder=3)
    _boxes(ax, empty, "empty runs", facecolors=palette.EMPTY_RUN, linewidths=0, zorder=2.5)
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
    _boxes(ax, lines, "critical", facecolors=palette.INK, linewidths=0, zorder=3)
    return [(Line2D([], [], color=palette.INK, lw=2.5), "Critical path")] if bars else []


def _dates(ax: Axes, shop: Instance, seen: Scene, lanes: Lanes, colours: dict[str, str]) -> Key:
    """The shop's deadline is a line. A job's release stands over its first machine, and its deadline over its last."""
    key: Key = []
    if shop.deadline is not None:
        line = ax.axvline(shop.deadline, color=palette.INK, ls="--", lw=1, zorder=5, gid="shop deadline")
        key.append((line, f"Deadline {number(shop.deadline)}" + ", far off" * (shop.deadline > seen.span[1])))
    releases = [(job.release, job.name, 1) for job in shop.jobs if job.release]
    deadlines = [(job.deadline, job.name, len(job.operations)) for job in shop.jobs if job.deadline is not None]
    for label, marker, dates in (("Job's release", "o", releases), ("Job's deadline", "v", deadlines)):
        placed = ((time, seen.events.runs.get((job, n))) for time, job, n in dates if time <= seen.span[1])
        marks = [(time, lanes[run.machine] - HALF - 0.1, run.job) for time, run in placed if run]
        if marks:
            times, rows, jobs = zip(*marks, strict=True)
            size, fills = 36 if len(marks) <= 100 else 8, [colours[job] for job in jobs]
            ax.scatter(times, rows, size, fills, marker=marker, edgecolors=palette.INK, lw=0.6, zorder=6, gid=label)
            key.append((Line2D([], [], ls="", marker=marker, mfc="white", mec=palette.INK, mew=0.6), label))
    return key


def _faults(ax: Axes, seen: Scene, lanes: Lanes) -> Key:
    bars = [_bar(seen.events.runs[step], seen, lanes) for step in seen.faults]
    carried = (step for step, faults in seen.faults.items() if any(fault.rule == "vehicle" for fault in faults))
    loaded = _others(seen, lanes, "trip")
    bars += [loaded[step] for step in carried if step in loaded]
    bands = (bar._replace(top=(bar.top + 4 * bar.bottom) / 5) for bar in bars)
    style: dict[str, Any] = {"facecolor": "none", "edgecolor": palette.FAULT}
    few = len(bars) <= 100  # hatching is slow, and lost on narrow bars
    fill: dict[str, Any] = {**style, "hatch": "//////"} if few else {"facecolor": palette.FAULT}
    _boxes(ax, bars, "faults", linewidths=1.3 if few else 0.5, zorder=4, **style)
    _boxes(ax, bands, "fault marks", linewidths=0, zorder=4, **fill)
    late = all(violation.rule == "deadline" for violations in seen.faults.values() for violation in violations)
    return [(Patch(**fill), "Ends late" if late else "Breaks a rule")] if bars else []
