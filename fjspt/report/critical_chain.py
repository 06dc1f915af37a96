"""The critical path under rules beyond the paper's: the longest chain of work in the schedule's own orders."""

from graphlib import CycleError, TopologicalSorter

from fjspt.instances.open_time import OpenTime, open_times
from fjspt.instances.shop import Instance
from fjspt.validate.findings import Step, later
from fjspt.validate.timeline import Timeline

Link = tuple[str, Step]
"""A "run", a "setup", a "wait", a "trip" or an "empty" run, with the operation that it is or leads to."""


def critical_chain(shop: Instance, events: Timeline) -> list[Link]:
    """First to last, for a schedule that keeps the rules. In a tie a job's own way beats a machine's or a vehicle's.

    Closed time may lie between two links. The chain begins at a pinned start, unless the work before leads up to it.
    """
    hours, machines = open_times(shop), {machine.name: machine for machine in shop.machines}
    operations = {(job.name, n): each for job in shop.jobs for n, each in enumerate(job.operations, 1)}
    lasts = {("run", step): operations[step].times[run.machine] for step, run in events.runs.items()}
    after: dict[Link, list[Link]] = {link: [] for link in lasts}
    for job, number in events.runs:
        before: list[Link] = [("run", (job, number - 1))] if number > 1 else []
        if before and (wait := operations[job, number - 1].wait):
            link = "wait", (job, number)
            lasts[link], after[link], before = wait, before, [link]
        if trip := events.trips.get((job, number)):
            link = "trip", (job, number)
            lasts[link], after[link], before = trip.time, before, [link]
        after["run", (job, number)] = before
    ends = {("trip" if shop.depot else "run", (job.name, 1)): job.release for job in shop.jobs}

    def queue(kind: str, steps: list[Step], preparing: str, times: dict[Step, float]) -> None:
        before: list[Link] = []
        for step in steps:
            if step in times:
                link = preparing, step
                lasts[link], after[link], before = times[step], before, [link]
            after[kind, step] += before
            before = [(kind, step)]

    for lane in events.lanes:
        setups = {(each.job, each.operation): each.time for each in lane.setups}
        queue("run", [run.step for run in lane.runs], "setup", setups)
    for tour in events.tours:
        empty = {(run.job, run.operation): run.end - run.start for run in tour.empty_runs}
        queue("trip", [(trip.job, trip.operation) for trip in tour.trips], "empty", empty)

    try:
        order = list(TopologicalSorter(after).static_order())
    except CycleError:  # operations shorter than the tolerance can be in any order
        return []
    cause: dict[Link, Link] = {}
    for link in order:
        kind, step = link
        machine = machines[events.runs[step].machine]
        own = hours[machine.name] if kind in ("run", "setup") else None
        start = ends.get(link, 0.0)  # until now it held the release
        if after[link] and ends[longest := max(after[link], key=ends.__getitem__)] >= start:
            start, cause[link] = ends[longest], longest
        if own:
            start = _first_start(own, start, lasts[link], whole=kind == "run" and not machine.pauses)
        if kind == "run" and (pin := operations[step].start) is not None and later(pin, start):
            start = pin
            cause.pop(link, None)
        ends[link] = own.end_after(start, lasts[link]) if own else start + lasts[link]
    chain = [max(lasts, key=ends.__getitem__)]
    while chain[-1] in cause:
        chain.append(cause[chain[-1]])
    return chain[::-1]


def _first_start(hours: OpenTime, ready: float, time: float, *, whole: bool) -> float:
    if hours.is_always:
        return ready
    start = hours.next_open(ready)
    while whole and (closed := hours.closed(start, hours.end_after(start, time))):
        start = hours.next_open(closed[0][0])
    return start
