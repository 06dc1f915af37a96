"""How the past has left each job, machine and vehicle. An audit cannot judge that without the plan in force.

`past` is the timeline of the history alone. `planned` is that of the plan in force, which tells what has begun;
without it, anything may have.
"""

from collections.abc import Callable, Iterator, Mapping
from itertools import pairwise

from fjspt.instances.open_time import open_times
from fjspt.instances.prices import price_steps
from fjspt.instances.rules.outset import BEFORE_THE_START, JobState, MachineState, VehicleState
from fjspt.instances.shifts import Span
from fjspt.instances.shop import Instance, Job, Machine
from fjspt.limits import TOLERANCE
from fjspt.validate.findings import Step, later
from fjspt.validate.rules import restart, setup, transport, wait
from fjspt.validate.rules.idle_policy import IdleStretch
from fjspt.validate.timeline import Lane, Timeline

_DIGITS = 4  # of the ends of a barred span


def job_state(past: Timeline, planned: Timeline | None, job: Job, number: int) -> tuple[float, JobState]:
    """The release of what is left of the job, from this operation on, and how it gets there."""
    shop, step, before = past.shop, (job.name, number), past.runs.get((job.name, number - 1))
    assert past.now is not None
    free = wait.ready(job, before) if before else job.release
    release, place = max(past.now, free, job.release), before.machine if before else None
    if shop.fleet and (left := past.trips.get(step)):
        return max(release, left.end), JobState(left.destination, {left.destination: (0.0, 0.0)})
    heading = planned.runs[step].machine if planned and step in planned.runs else None
    index, leads = {machine.name: k for k, machine in enumerate(shop.machines)}, {}
    for machine in job.operations[number - 1].times:
        time = power = 0.0
        if place is None and shop.depot:
            time, power = shop.depot.times[index[machine]], shop.depot.power
        elif place not in (None, machine):
            time, power = transport.way(shop, job, number, (index[place], index[machine]))
        under_way = not shop.fleet and (planned is None or machine == heading)
        leads[machine] = max(0.0, free + time - release) if under_way else time, time * power
    return release, JobState(place, leads)


def vehicle_states(past: Timeline, planned: Timeline | None, operations: int) -> list[VehicleState]:
    """Of vehicles that no plan has used, so many are kept as there are operations left."""
    assert past.now is not None
    if not past.shop.fleet:
        return []
    used = max((tour.vehicle for tour in (planned or past).tours if tour.trips), default=0)
    made, meant = ({tour.vehicle: tour for tour in events.tours} for events in (past, planned or past))
    states = []
    for vehicle in range(1, min(past.shop.fleet.vehicles, used + operations) + 1):
        trips = made[vehicle].trips
        free = max((0.0, *(trip.end for trip in trips)))
        state = VehicleState(trips[-1].destination if trips else None, max(free, past.now) if planned else free)
        coming = next((trip[:2] for trip in meant[vehicle].trips if not trip.history), None)
        for run in meant[vehicle].empty_runs:
            if (run.job, run.operation) == coming and later(past.now, max(free, run.start)):
                state = state._replace(begun=frozenset([run.destination]), begun_at=max(free, run.start))
        states.append(state)
    return states


def machine_state(
    past: Timeline, planned: Timeline | None, k: int, machine: Machine, needs: setup.Needs, done: Mapping[str, int]
) -> MachineState:
    """`machine` has the family that it ran last, and `done` counts the past operations of the jobs that have more."""
    shop, now, runs = past.shop, past.now, past.lanes[k].runs
    assert now is not None
    since = max(BEFORE_THE_START, *(run.end for run in runs)) if runs else 0.0
    if planned is None or not later(now, since):
        return MachineState(since, since)
    lane, ready, begun_at = planned.lanes[k], now, now
    begun: list[Step] = []
    if (made := _next_setup(lane)) and later(now, made.start):
        begun_at = max(since, made.start)
        left = ((step, need) for step, need in needs.items() if step[1] > done.get(step[0], step[1]))
        begun = [
            (job, number - done[job])
            for (job, number), (operation, family) in left
            if (job, number) == (made.job, made.operation)
            or (
                family
                and (family, setup.time_for(machine, machine.family, family, operation)) == (made.after, made.time)
            )
        ]
    barred: list[Span] = []
    if machine.restart and (runs or shop.idle_policy != "first_to_last"):
        off = next((each for each in lane.idle if not later(since, each.start)), None)
        if off and off.restart is not None and not later(off.start, since):
            warm = open_times(shop)[machine.name].end_after(min(now, off.restart), machine.restart.time)
            ready, begun_at = max(ready, warm), max(begun_at, warm)
        else:
            barred = list(_barred(shop, machine, since, begun_at, now))
    if barred and barred[0][0] < begun_at:
        begun_at = barred.pop(0)[1]
    return MachineState(since, max(ready, begun_at), tuple(barred), frozenset(begun), begun_at)


def _next_setup(lane: Lane) -> setup.Setup | None:
    coming = next((run.step for run in lane.runs if not run.history), None)
    return next((each for each in lane.setups if (each.job, each.operation) == coming), None)


def _barred(shop: Instance, machine: Machine, since: float, first: float, now: float) -> Iterator[Span]:
    """When, from `first` on, a machine that has stayed on cannot be needed: it would count as restarted in the past."""
    assert machine.restart
    hours, needs = open_times(shop)[machine.name], machine.restart.time

    def is_barred(moment: float) -> bool:
        time = hours.between(since, moment)
        way = restart.cheaper_way(
            shop, machine, IdleStretch(machine.name, since, moment, time * machine.idle_power, time)
        )
        return way.restart is not None and later(now, way.restart)

    # What switching off saves is linear between these moments, so it changes its sign at most once.
    last, earliest = hours.end_after(now, needs), max(0.0, hours.start_before(first, needs))
    turns = [since]
    if shop.tariff:
        turns += [*price_steps(shop, last)[0], *(end for _, end in hours.closed(earliest, last))]
    turns = [turn for turn in turns if earliest <= turn <= last]
    turns += [hours.end_after(turn, needs) for turn in turns]
    nearly = max(first, hours.start_before(last, 10**-_DIGITS))
    moments = sorted({first, nearly, *(turn for turn in turns if first < turn < nearly)})
    begin = first - 1.0 if is_barred(first) else None
    for one, other in pairwise(moments):
        if begin is None and is_barred(other):
            begin = _edge(is_barred, one, other)
        elif begin is not None and not is_barred(other):
            yield begin, _edge(is_barred, other, one)
            begin = None
    if begin is not None:
        yield begin, last


def _edge(is_barred: Callable[[float], bool], free: float, barred: float) -> float:
    """The last round moment that is free, on the way from one that is to one that is not."""
    step = 10**-_DIGITS if free > barred else -(10**-_DIGITS)
    while abs(free - barred) > TOLERANCE:
        middle = (free + barred) / 2
        free, barred = (free, middle) if is_barred(middle) else (middle, barred)
    edge = round(free, _DIGITS)
    return edge + step if is_barred(edge) else edge
