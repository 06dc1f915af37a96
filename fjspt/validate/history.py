"""What of the plan in force is history at a given moment. Actual times that break a rule are facts, not errors."""

import warnings
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from numbers import Integral

from fjspt.errors import InputError, InputNotice
from fjspt.instances.checks import shown, suggestion
from fjspt.instances.open_time import open_times
from fjspt.instances.shop import Instance, Job
from fjspt.limits import MAX_OPERATIONS, MAX_VEHICLES
from fjspt.schedules.records import with_records
from fjspt.schedules.schedule import Schedule, ScheduledOperation, ScheduledTrip, StepRecord
from fjspt.validate.findings import Step, finite, later, named
from fjspt.validate.placement import place
from fjspt.validate.timeline import Timeline, timeline

_NAMED = 3


def history_of(shop: Instance, plan: Schedule, now: float) -> Schedule:
    """The operations that have started by `now` and the trips that have left, each with its end.

    A trip that has left for an operation which has not started has a record, whose machine says where it leads.
    Raises InputError for a plan that cannot be used, and warns with an InputNotice of what had to be assumed.
    """
    if plan.now is not None and later(plan.now, now):
        made, asked = map(shop.timebase.moment, (plan.now, now))
        raise InputError(f"the plan was made at {made}, so now cannot be the earlier {asked}")
    jobs = {job.name: job for job in shop.jobs}
    _check_rows(plan, jobs)
    past = Schedule((), now=now, records=plan.records)
    past = replace(past, operations=tuple(row for row in plan if past.is_history(row.start)))
    _check_started(shop, past, jobs)
    past = replace(past, operations=tuple(_with_ends(shop, past, now, jobs)))
    if shop.fleet:
        past = _with_trips(shop, plan, past, jobs)
    _tell_of_gone_jobs(plan, past, jobs)
    _tell_of_times(plan, past)
    kept = {row[:2] for row in (*past.operations, *past.trips)}
    return with_records(shop, replace(past, records=tuple(each for each in past.records if each[:2] in kept)))


def _check_rows(plan: Schedule, jobs: Mapping[str, Job]) -> None:
    for kind, rows in (("", plan.operations), ("the trip to ", plan.trips)):
        for job, number, _, start, end in rows:
            size, what = len(jobs[job].operations) if job in jobs else MAX_OPERATIONS, kind + named((job, number))
            if not isinstance(number, Integral) or not 1 <= number <= size:
                has = f"in the shop that job has the operations 1 to {size}" if job in jobs else "they count from 1"
                raise InputError(f"the plan lists {what}, but {has}; correct or delete that row")
            if finite(start) is None or (end is not None and finite(end) is None):
                raise InputError(f"in the plan, {what} has a time that is no finite number")
        for step, count in Counter(row[:2] for row in rows).most_common(1):
            if count > 1:
                raise InputError(f"the plan lists {kind}{named(step)} {count} times; keep one of those rows")


def _check_started(shop: Instance, past: Schedule, jobs: Mapping[str, Job]) -> None:
    machines, steps, moment = [each.name for each in shop.machines], {row[:2] for row in past}, shop.timebase.moment
    for job, number, machine, start, _ in past:
        began = f"{named((job, number))} started at {moment(start)}"
        if machine not in machines:
            hint = suggestion(str(machine), machines) or "; keep a machine that is out of use, and give it a break"
            raise InputError(f"by the plan, {began} on {shown(machine)}, which the shop does not have{hint}")
        if job in jobs and number > 1 and (job, number - 1) not in steps:
            raise InputError(
                f"by the plan, {began}, but operation {number - 1} has not started; give operation {number - 1} "
                f"its actual start or, if operation {number} is still waiting, give that a start after now"
            )


def _with_ends(shop: Instance, past: Schedule, now: float, jobs: Mapping[str, Job]) -> Iterator[ScheduledOperation]:
    """Closed time ahead of running work delays its end, as far as the stated end has not allowed for that."""
    runs, faults, _ = place(shop, past)
    for fault in faults:
        if fault.rule != "missing":
            raise InputError(f"in the plan, {fault.message}; correct that row")
    for row in past:
        run, hours = runs[row.job, row.operation], open_times(shop)[row.machine]
        time = jobs[row.job].operations[run.operation - 1].times.get(row.machine) if row.job in jobs else None
        end = run.start if row.end is None and row.job not in jobs else run.end
        if time and later(end, now) and hours.closed(now, end) and later(done := hours.end_after(run.start, time), end):
            end = done
        yield ScheduledOperation(*run.step, run.machine, run.start, end)


def _with_trips(shop: Instance, plan: Schedule, past: Schedule, jobs: Mapping[str, Job]) -> Schedule:
    left = tuple(trip for trip in plan.trips if past.is_history(trip.depart))
    started, records = {row[:2] for row in past}, {each[:2]: each for each in past.records}
    bound = {step: each.machine for step, each in records.items()} | {row[:2]: row.machine for row in plan}
    for trip in left:
        _check_trip(shop, trip)
        if (step := trip[:2]) in bound and step not in started:
            records[step] = records.get(step, StepRecord(*step, ""))._replace(machine=bound[step])
            if trip.job in jobs and (trip.operation == 1 or (trip.job, trip.operation - 1) in started):
                _check_destination(shop, trip, jobs[trip.job], bound[step])
    past = replace(past, trips=left, records=tuple(records.values()))
    events = timeline(shop, past)
    made = events.trips
    _tell_of_trips(events, left)
    trips = (
        ScheduledTrip(*row[:2], int(row.vehicle), row.depart, made[row[:2]].end if row.arrive is None else row.arrive)
        for row in left
        if row[:2] in made
    )
    return replace(past, trips=tuple(trips))


def _check_trip(shop: Instance, trip: ScheduledTrip) -> None:
    subject = f"in the plan, the trip to {named(trip[:2])}"
    if finite(trip.vehicle) not in range(1, MAX_VEHICLES + 1):
        raise InputError(f"{subject} has vehicle {shown(trip.vehicle)}, but vehicles count from 1 to {MAX_VEHICLES:,}")
    if trip.arrive is not None and later(trip.depart, trip.arrive):
        arrives, leaves = map(shop.timebase.moment, (trip.arrive, trip.depart))
        raise InputError(f"{subject} arrives at {arrives}, before it leaves at {leaves}; correct that row")


def _check_destination(shop: Instance, trip: ScheduledTrip, job: Job, machine: str) -> None:
    if machine not in job.operations[trip.operation - 1].times:
        raise InputError(
            f"by the plan, {job.name} left for {machine} at {shop.timebase.moment(trip.depart)}, but operation "
            f"{trip.operation} cannot run there; take that trip out of the plan to send the job elsewhere"
        )


def _tell_of_trips(events: Timeline, left: Sequence[ScheduledTrip]) -> None:
    assert events.now is not None
    trips, runs = events.trips, events.runs
    _tell(
        "trips were left out of the history, since the step before has not started or the job does not move",
        [row[:2] for row in left if row[:2] not in trips],
    )
    _tell(
        "operations have started, but the plan has no trip to them that has left, so those count without a vehicle",
        [step for step, trip in trips.items() if trip.vehicle is None],
    )
    befores = {step: runs.get((step[0], step[1] - 1)) for step in trips if step not in runs}
    _tell(
        "trips count as made though the step before is still running; take out of the plan those that have not left",
        [step for step, before in befores.items() if before and later(before.end, events.now)],
    )


def _tell_of_gone_jobs(plan: Schedule, past: Schedule, jobs: Mapping[str, Job]) -> None:
    gone = [row for row in plan if row.job not in jobs and past.is_history(row.start)]
    _tell(
        "operations of jobs that the shop no longer has were given no end, so they count as taking no time",
        [row[:2] for row in gone if row.end is None],
    )
    if gone and not plan.records and plan.now is None:
        text = "the plan records no powers, set-ups or travel times of their own for jobs that the shop no longer has"
        _notice(f"{text}, so they count with those of the shop", [*dict.fromkeys(row.job for row in gone)])


def _tell_of_times(plan: Schedule, past: Schedule) -> None:
    _tell(
        "actual times were given for what starts at or after now, so it is planned anew",
        list(dict.fromkeys(row[:2] for row in plan.actual if not past.is_history(row[3]))),
    )
    vouched, held = {row[:2] for row in plan.actual if isinstance(row, ScheduledOperation)}, []
    ends, free = {row[:2]: row.end for row in past}, dict[str, float]()
    for job, number, machine, start, end in sorted(past, key=lambda row: row.start):
        busy = free.get(machine), ends.get((job, number - 1))
        if any(until is not None and later(until, start) for until in busy) and not plan.is_history(start):
            held += [(job, number)] * ((job, number) not in vouched)
        free[machine] = max(free.get(machine, start), start if end is None else end)
    _tell(
        "operations count as started though their machine or job was still busy; "
        "give those that are still waiting a start after now",
        held,
    )


def _tell(text: str, steps: Sequence[Step]) -> None:
    if steps:
        _notice(text, [named(step) for step in steps])


def _notice(text: str, names: Sequence[str]) -> None:
    more = f" and {len(names) - _NAMED:,} more" * (len(names) > _NAMED)
    warnings.warn(f"{text}: {', '.join(names[:_NAMED])}{more}", InputNotice, stacklevel=2)
