"""The schedules that a page holds, and the charts from which its reader chooses one."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from fjspt.instances.rules import POWER_RULES, rules_of
from fjspt.instances.shop import Instance, Job
from fjspt.report import palette
from fjspt.report.packing import pack
from fjspt.report.retiming import retiming_saves
from fjspt.report.scene import scene
from fjspt.report.subjects import bounds_in_view, elite_values
from fjspt.report.units import Units, bill_in
from fjspt.report.wording import count, frugal
from fjspt.schedules.changes import Move
from fjspt.schedules.result import Elite, Result
from fjspt.schedules.schedule import Schedule
from fjspt.schedules.tradeoff import Tradeoff
from fjspt.validate.findings import Audit
from fjspt.validate.lateness import LateJob
from fjspt.validate.load import Peak, peak
from fjspt.validate.timeline import Timeline

MOST_BYTES = 3_500_000
MOST_OPERATIONS = 60_000
"""Over all the schedules in a page. Decoding, auditing and packing them takes time in proportion."""

MOST_CELLS = 20_000
_MOST_MOMENTS = 500
_SOUND = Audit(violations=())


@dataclass
class Views:
    """`first` is the index of the schedule that the page opens with."""

    shop: Instance
    moved: Sequence[Move] = ()  # in the first schedule
    schedules: list[dict[str, str]] = field(default_factory=list)
    first: int = 0
    archive: dict[str, Any] | None = None
    points: list[tuple[float, float, float | None, int | None]] | None = None  # makespan, bill, bound, schedule
    trace: list[tuple[float, float | None, float]] | None = None
    late: Sequence[LateJob] = ()  # these are of the first schedule that was added
    jobs: Sequence[Job] = ()
    now: float | None = None
    peak: Peak | None = None
    switch_offs: int = 0
    span: tuple[float, float] = (0.0, 0.0)  # of all
    _bytes: int = 0

    def add(
        self, name: str, energy: float | None, schedule: Schedule, found: Audit | None = _SOUND, warning: str = ""
    ) -> int:
        """With `found` None the schedule is audited here."""
        seen = scene(self.shop, schedule, found)
        packed = pack(self.shop, seen, () if self.schedules else self.moved)
        if not self.schedules:
            self.jobs, self.now = list(seen.events.jobs.values()), schedule.now
            self.late, self.peak, self.switch_offs = seen.late, peak(seen.load), len(seen.events.switch_offs)
        self.span = min(self.span[0], seen.span[0]), max(self.span[1], seen.span[1])
        label = name if energy is None else f"{name}: {_figures(Units(self.shop.timebase), energy, seen.events)}"
        self.schedules.append({"label": label, "warning": warning, "packed": packed})
        self._bytes += len(packed) + len(label) + 40
        return len(self.schedules) - 1

    def has_room(self, operations: float) -> bool:
        """Whether one more schedule, of the size of those so far, keeps within MOST_BYTES and `operations`."""
        held = len(self.schedules)
        return self._bytes * (held + 1) <= MOST_BYTES * held and (held + 1) * self.shop.num_operations <= operations


def of_result(shop: Instance, result: Result) -> Views:
    views = Views(shop, result.changes.moved if result.changes and result.schedule else ())
    if result.schedule is not None and result.energy:
        views.add("Best schedule", result.energy.total, result.schedule)
        views.archive = _archive(views, result)
    elif late := result.least_late:
        missed = " or ".join(f"a {rule}" for rule in ("deadline", "pin") if rule in rules_of(shop))
        warning = f"This schedule is late: {count(len(late.lateness), 'job misses', 'jobs miss')} {missed}."
        views.add("Least-late schedule", late.energy.total, late.schedule, None, warning)
    if len({(moment.best, moment.bound) for moment in result.trace}) > 1:
        every = math.ceil(len(result.trace) / _MOST_MOMENTS)
        views.trace = [(m.seconds, m.best, m.bound) for m in (*result.trace[:-1:every], result.trace[-1])]
    return views


def _archive(views: Views, result: Result) -> dict[str, Any] | None:
    # After Ctrl-C the user is waiting for the program to end. Closed time, late jobs and loads are slow to work out.
    brief = result.interrupted or not rules_of(views.shop).isdisjoint(("calendar", "due", *POWER_RULES))
    operations = MOST_OPERATIONS / 6 if brief else max(MOST_OPERATIONS, 3 * views.shop.num_operations)
    cells = []
    for rank, (elite, _) in enumerate(elite_values(result)[:MOST_CELLS], 1):
        view = None
        if _is_result(elite, result):
            view = 0
        elif views.has_room(operations):
            view = views.add(f"Alternative {rank}", elite.energy, elite.schedule)
        cell = elite.num_idle, elite.num_trans, round(elite.energy, 8), round(elite.makespan, 8), view
        more = [None if figure is None else round(figure, 8) for figure in (elite.tardiness, elite.cost)]
        cells.append((*cell, *more[: 2 if elite.cost is not None else elite.tardiness is not None]))
    opened = sum(cell[4] is not None for cell in cells)
    details = {"objective": result.objective, "heat": palette.HEAT, "star": palette.BEST, "size": len(result.archive)}
    return {"cells": cells, "opened": opened, **details} if cells else None


def _is_result(elite: Elite, result: Result) -> bool:
    same_cell = (elite.num_idle, elite.num_trans) == (result.num_idle, result.num_trans)
    return same_cell and result.schedule is not None and set(elite.schedule) == set(result.schedule)


def of_tradeoff(shop: Instance, tradeoff: Tradeoff) -> Views:
    """The page opens with the most frugal point. That and the fastest are always there."""
    views, last = Views(shop), len(tradeoff.points)
    views.points = []
    bounded = bounds_in_view(tradeoff)
    for n, point in enumerate(tradeoff.points, 1):
        assert point.schedule is not None and point.energy and point.makespan is not None
        bill, value = bill_in(point)
        name = f"Point {n}" + ("" if last == 1 else {1: ", the fastest", last: f", the {frugal(bill)}"}.get(n, ""))
        view = None
        if n in (1, last) or views.has_room(math.inf):
            view = views.first = views.add(name, point.energy.total, point.schedule)
        views.points.append((point.makespan, value, point.lower_bound if bounded else None, view))
    return views


def of_audit(shop: Instance, audit: Audit, schedule: Schedule) -> Views:
    views = Views(shop)
    warning = "" if audit.feasible else "This schedule is not feasible: it cannot be run as it stands."
    if audit.undecided:
        warning = "This schedule is not shown to be feasible: no trips were found that fit its times."
    name = "As given, with the trips that the audit found" if audit.found_trips else "As given"
    views.add(name, audit.energy.total if audit.energy else None, schedule, audit, warning)
    if audit.model and (retimed := audit.model.retimed) and (retiming_saves(shop, audit) or not audit.feasible):
        views.add("With better start times", audit.model.best_timing_energy, retimed, None)
    return views


def _figures(units: Units, energy: float, events: Timeline) -> str:
    tardiness = "" if events.tardiness is None else f"tardiness {units.length(events.tardiness)}, "
    cost = "" if events.cost is None else f"cost {units.cost(events.cost)}, "
    return (
        f"{tardiness}{cost}energy {units.energy(energy)}, {units.end_heading.lower()} {units.moment(events.makespan)}"
    )
