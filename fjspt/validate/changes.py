"""Compare the answer of planning again with the plan that was in force."""

from collections.abc import Iterable, Iterator, Mapping
from math import fsum

from fjspt.instances.open_time import open_times
from fjspt.instances.shop import Instance
from fjspt.schedules.changes import Changes, Move, Released
from fjspt.schedules.schedule import Schedule, ScheduledOperation
from fjspt.validate.findings import Step, later
from fjspt.validate.timeline import timeline

_Rows = Mapping[Step, ScheduledOperation]


def changes_between(shop: Instance, plan: Schedule, answer: Schedule, released: Iterable[Released] = ()) -> Changes:
    """`shop` is today's, and `answer` records its `now`."""
    now = getattr(answer, "now", None) or 0.0
    before, after = _rows(shop, plan), _rows(shop, answer)
    was_late, is_late = _delays(shop, before), _delays(shop, after)
    planned, today = dict.fromkeys(row.job for row in plan), {job.name: job for job in shop.jobs}
    events = timeline(shop, plan)
    has_dues = events.tardiness is not None
    return Changes(
        now=now,
        moved=tuple(sorted(_moves(before, after, now), key=lambda move: move.after.start)),
        new_jobs=tuple(name for name in today if name not in planned),
        gone_jobs=tuple(name for name in planned if name not in today),
        now_late=tuple(name for name in is_late if name not in was_late),
        now_on_time=tuple(name for name in was_late if name not in is_late),
        released=tuple(released),
        energy_before=events.energy.total,
        cost_before=events.cost,
        tardiness_before=fsum(today[name].weight * delay for name, delay in was_late.items()) if has_dues else None,
        makespan_before=max((row.end for row in before.values() if row.end is not None), default=None),
    )


def _rows(shop: Instance, schedule: Schedule) -> _Rows:
    """Each has its stated end, or else the one that the shop gives it."""
    times = {(job.name, n): each.times for job in shop.jobs for n, each in enumerate(job.operations, 1)}
    hours, rows = open_times(shop), {}
    for row in schedule:
        time = times.get((row.job, row.operation), {}).get(row.machine) if row.end is None else None
        rows[row.job, row.operation] = row._replace(end=hours[row.machine].end_after(row.start, time)) if time else row
    return rows


def _moves(before: _Rows, after: _Rows, now: float) -> Iterator[Move]:
    for step, new in after.items():
        old = before.get(step)
        if old is None or later(now, old.start):
            continue
        if old.machine != new.machine or later(old.start, new.start) or later(new.start, old.start):
            yield Move(*step, old, new)


def _delays(shop: Instance, rows: _Rows) -> dict[str, float]:
    """By job whose last operation ends after its due date: by how much."""
    delays = {}
    for job in shop.jobs:
        last = rows.get((job.name, len(job.operations)))
        if last and last.end is not None and job.due is not None and later(last.end, job.due):
            delays[job.name] = last.end - job.due
    return delays
