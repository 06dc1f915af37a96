"""The marks around the bars of the Matplotlib Gantt chart: closed time, waits, pins, dates and late jobs."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from fjspt.instances.shop import Instance
from fjspt.report import palette
from fjspt.report.bar_labels import Box
from fjspt.report.scene import Scene
from fjspt.report.units import Units

HALF = 0.29
"""Half a bar's height, in lanes."""

Key = list[tuple[Artist, str]]
Lanes = dict[str | int | None, int]  # by a machine's name or a vehicle's number; None is the depot

_OVER = HALF + 0.1
_MOST_WAITS = 160
_MOST_DELAYS = 12  # more lines from a due date to a job's end could not be told apart


def boxes(ax: Axes, bars: Iterable[Box], name: str, **style: Any) -> None:
    corners: Any = np.array(list(bars), float).reshape(-1, 4)[:, [(0, 2), (1, 2), (1, 3), (0, 3)]]
    ax.add_collection(PolyCollection(corners, gid=name, **style), autolim=False)


def closed_time(ax: Axes, seen: Scene, lanes: Lanes) -> Key:
    bands = [Box(*span, lanes[name] - 0.5, lanes[name] + 0.5) for name, spans in seen.closed.items() for span in spans]
    if not bands:
        return []
    boxes(ax, bands, "closed", facecolors=palette.CLOSED, linewidths=0, zorder=0.4, antialiased=False)
    return [(Patch(color=palette.CLOSED), "Closed")]


def waits(ax: Axes, shop: Instance, seen: Scene, lanes: Lanes) -> Key:
    steps = ((job.name, n, each.wait) for job in shop.jobs for n, each in enumerate(job.operations, 1) if each.wait)
    runs = ((seen.events.runs.get((job, n)), wait) for job, n, wait in steps)
    lines = [[(run.end + time, lanes[run.machine] + _OVER + 0.05) for time in (0, wait)] for run, wait in runs if run]
    if not 0 < len(lines) <= _MOST_WAITS:
        return []
    style: dict[str, Any] = {"color": palette.WAIT, "linewidth": 1.4, "linestyle": (0, (1, 1))}
    ax.add_collection(LineCollection(lines, zorder=4, gid="waits", **style), autolim=False)
    return [(Line2D([], [], **style), "Wait after a step")]


def dates(ax: Axes, shop: Instance, seen: Scene, lanes: Lanes, colours: dict[str, str]) -> Key:
    """The shop's deadline is a line. The other dates stand over the machine of the operation that they bear on."""
    key: Key = []
    if shop.deadline is not None:
        line = ax.axvline(shop.deadline, color=palette.INK, ls="--", lw=1, zorder=5, gid="shop deadline")
        label = f"Deadline {Units(shop.timebase).moment(shop.deadline)}"
        key.append((line, label + ", far off" * (shop.deadline > seen.span[1])))
    pins = [(each.start, job.name, n) for job in shop.jobs for n, each in enumerate(job.operations, 1)]
    for label, marker, times_of_steps in (
        ("Job's release", "o", [(job.release or None, job.name, 1) for job in shop.jobs]),
        ("Job's deadline", "v", [(job.deadline, job.name, len(job.operations)) for job in shop.jobs]),
        ("Job's due date", "d", [(job.due, job.name, len(job.operations)) for job in shop.jobs]),
        ("Pinned start", "s", pins),
    ):
        given = ((time, seen.events.runs.get((job, n))) for time, job, n in times_of_steps if time is not None)
        if marks := [
            (time, lanes[run.machine] - _OVER, run.job) for time, run in given if run and time <= seen.span[1]
        ]:
            times, rows, jobs = zip(*marks, strict=True)
            size, fills = 36 if len(marks) <= 100 else 8, [colours[job] for job in jobs]
            ax.scatter(times, rows, size, fills, marker=marker, edgecolors=palette.INK, lw=0.6, zorder=6, gid=label)
            key.append((Line2D([], [], ls="", marker=marker, mfc="white", mec=palette.INK, mew=0.6), label))
    return key


def late_jobs(ax: Axes, shop: Instance, seen: Scene, lanes: Lanes) -> Key:
    """A flag stands at the end of each, and a line leads there from the due date of the worst."""
    if not seen.late:
        return []
    sizes = {job.name: len(job.operations) for job in shop.jobs}
    rows = [lanes[seen.events.runs[each.job, sizes[each.job]].machine] - _OVER for each in seen.late]
    lines = [((each.due, row), (each.end, row)) for each, row in zip(seen.late[:_MOST_DELAYS], rows, strict=False)]
    ax.add_collection(LineCollection(lines, colors=palette.FAULT, linewidths=0.9, zorder=5, gid="delays"), False)
    ends, size = [each.end for each in seen.late], 30 if len(rows) <= 100 else 8
    ax.scatter(ends, rows, size, palette.FAULT, marker=">", edgecolors="white", lw=0.4, zorder=6.5, gid="late")
    return [(Line2D([], [], color=palette.FAULT, lw=0.9, marker=">", ms=5), "Ends after its due date")]
