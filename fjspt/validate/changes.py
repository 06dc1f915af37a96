"""Compare the answer of planning again with the plan that was in force."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from math import fsum

from fjspt.instances.open_time import open_times
from fjspt.instances.rules.calendar import Breaks
from fjspt.instances.shop import Instance
from fjspt.schedules.changes import Changes, Move, Released
from fjspt.schedules.schedule import Schedule, ScheduledOperation
from fjspt.validate.findings import Step, later
from fjspt.validate.timeline import Timeline, timeline

_Rows = Mapping[Step, ScheduledOperation]


def changes_between(shop: Instance, plan: Schedule, answer: Schedule, released: Iterable[Released] = ()) -> Changes:
    """`shop` is today's, and `answer` records its `now`."""
    assert answer.now is not None
    plan = replace(plan, now=answer.now)
    before, after = _rows(shop, plan), _rows(shop, answer)
    was_late, is_late = _delays(shop, before), _delays(shop, after)
    planned, today = dict.fromkeys(row.job for row in plan), {job.name: job for job in shop.jobs}
    events = _as_planned(shop, plan)
    has_dues = any(job.due is not None for job in shop.jobs)
    return Changes(
        now=answer.now,
        moved=tuple(sorted(_moves(plan, before, after), key=lambda move: move.after.start)),
        new_jobs=tuple(name for name in today if name not in planned),
        gone_jobs=tuple(name for name in planned if name not in today),
        now_late=tuple(name for name in is_late if name not in was_late),
        now_on_time=tuple(name for name in was_late if name not in is_late),
        released=tuple(released),
        energy_before=events.energy.total if events else None,
        cost_before=events.cost if events else None,
        tardiness_before=fsum(today[name].weight * delay for name, delay in was_late.items()) if has_dues else None,
        makespan_before=max((row.end for row in before.values() if row.end is not None), default=None),
    )


def _as_planned(shop: Instance, plan: Schedule) -> Timeline | None:
    """None unless the shop can tell what each of the plan's operations and trips would have drawn."""
    events = timeline(_without_new_breaks(shop, plan), plan)
    able = all(
        run.history or run.machine in events.jobs[run.job].operations[run.operation - 1].times
        for run in events.runs.values()
    )
    carried = not shop.fleet or all(trip.history or trip.vehicle for trip in events.trips.values())
    return events if able and carried and len(events.runs) == len(plan) else None


def _without_new_breaks(shop: Instance, plan: Schedule) -> Instance:
    """The shop without the breaks that the plan's unfinished work runs through, which it cannot have known of."""
    times, hours = _times(shop), open_times(shop)
    squeezed = [
        (row.machine, row.start, row.end, time)
        for row in plan
        if row.end is not None and later(row.end, plan.now or 0.0)
        if (time := times.get(row[:2], {}).get(row.machine))
        if later(time, hours[row.machine].between(row.start, row.end))
    ]

    def known(breaks: Breaks, machine: str | None = None) -> Breaks:
        work = [each[1:] for each in squeezed if machine in (None, each[0])]
        return [each for each in breaks if all(_allows_for(each, *span) for span in work)]

    if not squeezed:
        return shop
    machines = [replace(each, breaks=known(each.breaks, each.name)) for each in shop.machines]
    return replace(shop, machines=machines, breaks=known(shop.breaks))


def _allows_for(pause: Sequence[float], start: float, end: float, time: float) -> bool:
    """Whether work of this time lies beside the break, or around it with room for both."""
    closes, opens = pause
    beside = not later(end, closes) or not later(opens, start)
    return beside or (later(closes, start) and later(end, opens) and not later(time + opens - closes, end - start))


def _times(shop: Instance) -> dict[Step, Mapping[str, float]]:
    return {(job.name, n): each.times for job in shop.jobs for n, each in enumerate(job.operations, 1)}


def _rows(shop: Instance, schedule: Schedule) -> _Rows:
    """Each has its stated end, or else the one that the shop gives it."""
    times, hours, rows = _times(shop), open_times(shop), {}
    for row in schedule:
        time = times.get((row.job, row.operation), {}).get(row.machine) if row.end is None else None
        rows[row.job, row.operation] = row._replace(end=hours[row.machine].end_after(row.start, time)) if time else row
    return rows


def _moves(plan: Schedule, before: _Rows, after: _Rows) -> Iterator[Move]:
    for step, new in after.items():
        old = before.get(step)
        if old is None or plan.is_history(old.start):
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
