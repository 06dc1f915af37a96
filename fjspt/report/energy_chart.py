"""Where a schedule's energy goes, by machine and by kind."""

from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from fjspt.errors import InputError
from fjspt.instances.shop import Instance
from fjspt.report import figures, palette
from fjspt.report.scene import audited
from fjspt.report.units import Units, kilowatt_hours
from fjspt.report.wording import incomplete, percent, rough, shorten
from fjspt.schedules.result import relative_gap
from fjspt.schedules.schedule import Schedule
from fjspt.validate.findings import Audit
from fjspt.validate.rule_audit import with_found_trips
from fjspt.validate.timeline import SPLIT_NAMES, SPLIT_PARTS, Timeline, timeline


def plot_energy(
    shop: Instance, schedule: Schedule, *, lower_bound: float | None = None, ax: Axes | None = None
) -> Axes:
    """The shop's energy in its three parts against the bound, and below that each machine's share.

    Without `lower_bound`, the one that takes no time to compute is drawn, unless the schedule has a past.
    """
    found = audited(shop, schedule)
    if found.energy is None:
        lack = incomplete(found.makespan is not None)
        raise InputError(f"the schedule has no energy to plot: it does not give {lack}")
    if lower_bound is None and schedule.now is None:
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
    across, whole = ax.get_yaxis_transform(), 1.02 * scale * max(energy.total, lower_bound or 0) or 1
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
    if lower_bound is not None:
        at = [scale * lower_bound / whole] * 2
        ax.add_artist(Line2D(at, [-2.65, -1.35], color=palette.INK, transform=across, gid="bound"))
        mark = Line2D([], [], ls="", marker="|", ms=10, mew=1.5, color=palette.INK)
        key.append((mark, f"Lower bound {units.bound('energy', lower_bound, value=energy.total)}"))
    figures.names_on(ax.yaxis, rows, names)
    figures.numbers_on(ax.xaxis, units.heading("Energy of each machine and of the trips"))
    detail = _savable(found, energy.total, lower_bound)
    figures.title(ax, f"{shorten(shop.name, 40)}: where the energy goes{', in kWh' * units.known}", detail)
    figures.legend(ax, key, columns=(3 if found.energy_split else 4) if figures.width(ax) > 6 else 2)
    return ax


def _savable(found: Audit, energy: float, bound: float | None) -> str:
    if not found.feasible or bound is None:
        return "" if found.feasible else "This schedule is not feasible"
    aims = ["due dates"] * (found.tardiness is not None) + ["prices"] * (found.cost is not None)
    proviso = f", if {' and '.join(aims)} did not matter" * bool(aims)
    return f"At most {percent(relative_gap(energy, bound) or 0, up=True)} could be saved{proviso}"


def _by_row(events: Timeline, name: str) -> Any:
    """A finer part of the energy for the whole shop, every machine, the base load if there is one, and the trips."""
    total, lanes = events.energy_split[name], events.lanes
    by_machine = {
        "setup": [sum(each.energy for each in lane.setups) for lane in lanes],
        "restarts": [sum(each.energy for each in lane.idle if each.restart is not None) for lane in lanes],
    }.get(name, [0.0] * len(lanes))
    base = [total * (name == "base_load")] if events.shop.base_power else []
    return np.array([total, *by_machine, *base, total * (name == "empty_runs")])
