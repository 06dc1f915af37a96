"""First solutions: cheap routes, list-scheduled forwards and backwards in turn."""

from collections.abc import Iterator
from heapq import heapify, heappop, heappush

import numpy as np

from fjspt.clock import Clock
from fjspt.heuristics.decoder import decode
from fjspt.heuristics.jit.arrays import Floats, Indices
from fjspt.heuristics.jit.rng import Rng
from fjspt.heuristics.plus import tuning
from fjspt.heuristics.plus.routing import new_router, route_jobs
from fjspt.heuristics.problem import Problem, Solution, encode
from fjspt.heuristics.search import Pace


def routes(p: Problem, haste: float, rng: Rng, clock: Clock) -> Indices:
    """A choice for each operation: the cheapest routes or, with `haste`, routes that also even out the load.

    Jobs that the clock leaves no time for keep each operation's cheapest machine.
    """
    router, jobs = new_router(p), p.jobs
    cheapest = np.flatnonzero(
        p.energy == np.repeat(np.minimum.reduceat(p.energy, p.first_choice[:-1]), np.diff(p.first_choice))
    )
    router.route[:] = cheapest[np.searchsorted(cheapest, p.first_choice[:-1])]
    loads = np.bincount(p.machine[router.route], p.time[router.route], p.machines).astype(float)
    tie, pace = 1e-9 * float(p.energy.mean()) + 1e-300, Pace()
    for _ in range(tuning.BALANCING_PASSES if haste else 1):
        job = 0
        while job < jobs and not clock.expired():
            with pace as steps:
                route_jobs(p, router, loads, job, min(jobs, job + steps), haste, tie, rng)
            job += steps
    return router.route


def route_energy(p: Problem, ms: Indices) -> float:
    """What these choices take for processing and for their trips."""
    trips, machine = p.trips, p.machine[ms].astype(np.int64)
    source = np.append(machine, 0)[p.previous]
    travel = trips.layouts[trips.energy_base + source * p.machines + machine] * trips.energy_scale
    return float(p.energy[ms].sum() + travel.sum())


def list_schedules(p: Problem, ms: Indices) -> Iterator[Solution]:
    return (encode(p, p.machine[ms], starts) for starts in list_starts(p, ms))


def list_starts(p: Problem, ms: Indices) -> Iterator[Floats]:
    """Ever new start times for these machines, with no regard to set-ups or to a fleet.

    The first serves the most urgent job first. Each later one takes its priorities from a schedule built
    backwards, in which every machine tries to end as soon as its load is done: that pulls forward the work that
    lightly loaded machines wait for.
    """
    d = decode(p, Solution(p.job_of.astype(np.uint32), ms))
    machine, time, lag = d.timing.machine[:-1].astype(np.int64), d.timing.time[:-1], d.timing.lag[:-1]
    last = p.first_op[1:][p.job_of] - 1
    done = np.cumsum(time + lag)
    loads = np.bincount(machine, time, p.machines).astype(float)
    due = np.minimum(p.deadlines.due, p.deadlines.due[np.isfinite(p.deadlines.due)].max(initial=0.0) + done[-1])
    urgency = due[last] - (done[last] - done + time)
    lag_after = np.where(p.following == p.size, np.maximum(0.0, loads.max() - p.deadlines.due), np.roll(lag, -1))
    ends_early = np.zeros_like(loads) if p.for_makespan else loads.max() - loads
    while True:
        starts = _dispatch(p.following, machine, time, lag, urgency, np.zeros_like(loads))
        yield starts
        mirrored = _dispatch(p.previous, machine, time, lag_after, -(starts + time), ends_early)
        urgency = -(mirrored + time)


def _dispatch(
    successor: Indices, machine: np.ndarray, time: Floats, lag: Floats, rank: Floats, opens: Floats
) -> Floats:
    """Start times when no machine idles while work waits for it, and each takes the operation of least rank."""
    size = len(time)
    successors, machines, times, lags, ranks = (values.tolist() for values in (successor, machine, time, lag, rank))
    starts = [0.0] * size
    waiting: list[list[tuple[float, int]]] = [[] for _ in opens]
    busy = [True] * len(opens)
    # An event is an operation's arrival, or machine k's becoming free, written size + k so that arrivals go first.
    events = [(lags[op], op) for op in np.setdiff1d(np.arange(size), successor).tolist()]
    events += [(moment, size + k) for k, moment in enumerate(opens.tolist())]
    heapify(events)
    while events:
        now, op = heappop(events)
        if op < size:
            k = machines[op]
            heappush(waiting[k], (ranks[op], op))
            if not busy[k]:
                busy[k] = True
                heappush(events, (now, size + k))
        elif waiting[k := op - size]:
            op = heappop(waiting[k])[1]
            starts[op] = now
            heappush(events, (now + times[op], size + k))
            if (following := successors[op]) != size:
                heappush(events, (now + times[op] + lags[following], following))
        else:
            busy[k] = False
    return np.array(starts)
