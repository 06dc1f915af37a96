"""Which jobs end late, and where their time went."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from itertools import accumulate
from math import fsum
from typing import NamedTuple

from fjspt.instances.open_time import OpenTime, open_times
from fjspt.instances.shop import Instance, Job
from fjspt.instances.timebase import TimeBase
from fjspt.validate.findings import Step, later
from fjspt.validate.placement import Run
from fjspt.validate.rules.fleet import EmptyRun
from fjspt.validate.rules.setup import Setup
from fjspt.validate.rules.transport import Trip
from fjspt.validate.timeline import Timeline

_HOLDS = {
    "unstarted": "{time} gone by before it was planned again",
    "busy": "{time} waiting for a busy machine{at}",
    "closed": "{time} of closed time{at}",
    "vehicle": "{time} waiting for a vehicle",
    "setup": "{time} of set-ups{at}",
    "wait": "{time} of waits between its steps",
    "pin": "{time} lost to a pinned start{at}",
    "unused": "{time} left waiting though its machine was free{at}",
}
_HOLDS_NAMED = 3
_SLIGHT = 0.2  # of the lateness or of the longest hold, whichever is less

_Meter = Callable[[float], float]


class Share(NamedTuple):
    """A part of a late job's time. The `cause` is one of these:

    `overdue`: from its due date to time 0. `release`: from time 0 to its release. `work`, `travel`, `wait`: its own
    operations, trips and waits. `closed`: its machine is closed, or cannot pause and closes too soon. Otherwise its
    machine is open, and `busy` with other jobs, in a `setup`, or free: the job then waits for its `vehicle`, which
    is on other runs, or for a `pin`, its own or that of a job which goes first, or the time is `unused`.
    `unstarted`: until the schedule's `now`, for a job that has no history.
    """

    cause: str
    time: float
    machine: str | None


class LateJob(NamedTuple):
    """The `shares`, longest first, add up to the time until its `end` from 0, or from `due` if that is earlier."""

    job: str
    due: float
    end: float
    late: float
    weight: float
    reason: str  # what held it up, for a planner
    shares: tuple[Share, ...]


def late_jobs(shop: Instance, events: Timeline, *, deadlines: bool = False) -> tuple[LateJob, ...]:
    """The jobs that end after their due date or, if asked, their deadline. Worst first, by weight times lateness."""
    lanes, hours = {lane.machine: lane for lane in events.lanes}, open_times(shop)
    pauses, jobs = {machine.name: machine.pauses for machine in shop.machines}, events.jobs

    @cache
    def station(name: str) -> _Station:
        lane, own = lanes[name], hours[name]
        pins = [run.start for run in lane.runs if jobs[run.job].operations[run.operation - 1].start is not None]
        setups = {(each.job, each.operation): each.start for each in lane.setups}
        busy, setting_up = _meter(own.between, lane.runs), _meter(own.between, lane.setups)
        return _Station(own, pauses[name], pins, busy, setting_up, setups)

    driven = _driving(events)
    found = []
    for job in shop.jobs:
        dates = [each for each in ((job.deadline, shop.deadline) if deadlines else (job.due,)) if each is not None]
        last = events.runs.get((job.name, len(job.operations)))
        if dates and last and later(last.end, due := min(dates)):
            shares, queued_closed = _shares(job, due, events, station, driven)
            reason = _reason(shop.timebase, job, due, last.end - due, shares, queued_closed)
            found.append(LateJob(job.name, due, last.end, last.end - due, job.weight, reason, shares))
    return tuple(sorted(found, key=lambda each: (-each.weight * each.late, -each.late)))


class _Station(NamedTuple):
    hours: OpenTime
    pauses: bool
    pins: Sequence[float]  # the starts of its pinned operations, in order
    busy: _Meter
    setting_up: _Meter
    setups: Mapping[Step, float]  # when each starts


def _meter(between: Callable[[float, float], float], spans: Sequence[Run | Setup | Trip | EmptyRun]) -> _Meter:
    """Gives the time that these spans, in order of start, have taken by a moment, as `between` counts it."""
    starts = [span.start for span in spans]
    before = [*accumulate((between(span.start, span.end) for span in spans), initial=0.0)]

    def taken(moment: float) -> float:
        last = bisect_right(starts, moment) - 1
        return 0.0 if last < 0 else before[last] + between(starts[last], min(moment, spans[last].end))

    return taken


def _driving(events: Timeline) -> dict[Step, _Meter]:
    """For each trip that has a vehicle, how long that has run by a moment, loaded or empty."""
    meters: dict[Step, _Meter] = {}
    for tour in events.tours:
        runs: list[Trip | EmptyRun] = [*tour.trips, *tour.empty_runs]
        meter = _meter(lambda start, end: end - start, sorted(runs, key=lambda run: run.start))
        meters |= {(trip.job, trip.operation): meter for trip in tour.trips}
    return meters


def _shares(
    job: Job, due: float, events: Timeline, station: Callable[[str], _Station], driven: Mapping[Step, _Meter]
) -> tuple[tuple[Share, ...], float]:
    """Also the closed time that the job meets only because it is kept waiting.

    The job's clock never runs back or past its end, so the shares of a faulty schedule add up too.
    """
    times: dict[tuple[str, str | None], float] = defaultdict(float)
    now, end, queued_closed = min(due, 0.0), events.runs[job.name, len(job.operations)].end, 0.0

    def advance(until: float) -> tuple[float, float]:
        nonlocal now
        since, now = now, max(now, min(until, end))
        return since, now

    def spend(cause: str, until: float) -> None:
        since, until = advance(until)
        times[cause, None] += until - since

    def stand(until: float, run: Run, *, driving: float = 0.0) -> None:
        """The run's own set-up lies as late as it can, so it hides none of the time that its vehicle is `driving`."""
        nonlocal queued_closed
        since, until = advance(until)
        if not later(until, since):
            return
        hours, pauses, pins, busy_by, set_up_by, setups = station(machine := run.machine)
        is_open = hours.between(since, until)
        closed = until - since - is_open
        busy = min(is_open, max(0.0, busy_by(until) - busy_by(since)))
        for_others = max(0.0, set_up_by(min(setups.get(run.step, until), until)) - set_up_by(since))
        times["vehicle", None] += (vehicle := max(0.0, min(driving, is_open - busy - for_others)))
        rest = is_open - busy - vehicle
        set_up = min(rest, max(0.0, set_up_by(until) - set_up_by(since)))
        pinned = bisect_right(pins, run.start) > bisect_right(pins, since)
        shuts = not pauses and later(run.start - since, hours.between(since, run.start))
        free = "pin" if pinned else "closed" if shuts else "unused"
        for cause, time in ("closed", closed), ("busy", busy), ("setup", set_up), (free, rest - set_up):
            times[cause, machine] += time
        if later(busy + vehicle, 0.0) or pinned or (free == "unused" and later(rest, set_up)):
            queued_closed += max(0.0, closed - (hours.next_open(since) - since))

    spend("overdue", 0.0)
    spend("release", job.release)
    firsts = events.runs.get((job.name, 1)), events.trips.get((job.name, 1))
    if events.now is not None and not any(each and each.history for each in firsts):
        spend("unstarted", events.now)
    for number, operation in enumerate(job.operations, 1):
        if not (run := events.runs.get((job.name, number))):
            continue
        if trip := events.trips.get(run.step):
            driving = meter(trip.start) - meter(now) if (meter := driven.get(run.step)) else 0.0
            spend("travel", now + trip.time)  # the delay of a trip is judged by what the job misses at its machine
            stand(trip.end, run, driving=driving)
        stand(run.start, run)
        starts, ends = advance(run.end)
        times["work", run.machine] += (work := station(run.machine).hours.between(starts, ends))
        times["closed", run.machine] += ends - starts - work
        spend("wait", run.end + operation.wait)
    shares = (Share(cause, time, machine) for (cause, machine), time in times.items() if later(time, 0.0))
    return tuple(sorted(shares, key=lambda share: -share.time)), queued_closed


def _reason(base: TimeBase, job: Job, due: float, late: float, shares: Sequence[Share], queued_closed: float) -> str:
    """First what leaves the job no chance, then the longest holds."""
    by_cause: dict[str, list[Share]] = defaultdict(list)
    for share in shares:
        by_cause[share.cause].append(share)
    total = defaultdict(float, {cause: fsum(share.time for share in own) for cause, own in by_cause.items()})
    rank = defaultdict(float, total, closed=total["closed"] - queued_closed)
    work, room = total["work"] + total["travel"], due - job.release

    parts = []
    if due <= 0:
        parts.append("already overdue at the start" if due else "due at the very start")
    if job.release and later(work + total["wait"] + rank["closed"], room):
        parts.append(f"not released until {base.moment(job.release)}")
    if room > 0 and later(work, room):
        what = "work and travel" if total["travel"] else "work"
        parts.append(f"{base.length(work)} of {what} with only {base.length(room)} to do it in")
    holds = sorted((cause for cause in _HOLDS if total[cause]), key=lambda cause: -rank[cause])
    least = _SLIGHT * min(late, max((rank[cause] for cause in holds), default=0.0))
    named = [cause for cause in holds if total[cause] >= least][: max(1, _HOLDS_NAMED - len(parts))]
    parts += (_HOLDS[cause].format(time=base.length(total[cause]), at=_place(by_cause[cause])) for cause in named)
    return "; ".join(parts) or f"{base.length(work)} of work"


def _place(shares: Sequence[Share]) -> str:
    return f" ({'most at ' * (len(shares) > 1)}{shares[0].machine})"
