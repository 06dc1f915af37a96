"""The critical path under rules beyond the paper's: the longest chain of work in the schedule's own orders."""

from graphlib import CycleError, TopologicalSorter

from fjspt.instances.open_time import OpenTime, open_times
from fjspt.instances.shop import Instance, Operation
from fjspt.validate.findings import Step, later
from fjspt.validate.timeline import Timeline

Link = tuple[str, Step]
"""A "run", a "setup", a "wait", a "trip" or an "empty" run, with the operation that it is or leads to."""


def critical_chain(shop: Instance, events: Timeline) -> list[Link]:
    """First to last, for a schedule that keeps the rules. In a tie a job's own way beats a machine's or a vehicle's.

    Closed time may lie between two links. The chain begins at a pinned start, unless the work before leads up to it,
    and reaches no further into the past than one link.
    """
    past = {("run", step): run.end for step, run in events.runs.items() if run.history}
    past |= {("trip", step): trip.end for step, trip in events.trips.items() if trip.history}
    lasts, after = _links(events)
    after |= {link: [] for link in past}
    try:
        order = [link for link in TopologicalSorter(after).static_order() if link not in past]
    except CycleError:  # operations shorter than the tolerance can be in any order
        return []
    hours, machines = open_times(shop), {machine.name: machine for machine in shop.machines}
    releases = {("trip" if shop.depot else "run", (job.name, 1)): job.release for job in shop.jobs}
    ends = dict(past)
    cause: dict[Link, Link] = {}
    for link in order:
        kind, step = link
        start = max(releases.get(link, 0.0), (events.now or 0.0) * (kind == "run"))
        if after[link] and ends[longest := max(after[link], key=ends.__getitem__)] >= start:
            start, cause[link] = ends[longest], longest
        if kind not in ("run", "setup"):
            ends[link] = start + lasts[link]
            continue
        machine = machines[events.runs[step].machine]
        start = _first_start(hours[machine.name], start, lasts[link], whole=kind == "run" and not machine.pauses)
        if kind == "run" and (pin := _operation(events, step).start) is not None and later(pin, start):
            start = pin
            cause.pop(link, None)
        ends[link] = hours[machine.name].end_after(start, lasts[link])
    chain = [max((("run", step) for step in events.runs), key=ends.__getitem__)] if events.runs else []
    while chain and chain[-1] in cause:
        chain.append(cause[chain[-1]])
    return chain[::-1]


def _operation(events: Timeline, step: Step) -> Operation:
    return events.jobs[step[0]].operations[step[1] - 1]


def _links(events: Timeline) -> tuple[dict[Link, float], dict[Link, list[Link]]]:
    """How long each link lasts, and those that it comes after."""
    lasts: dict[Link, float] = {}
    after: dict[Link, list[Link]] = {}

    def add(link: Link, time: float, before: list[Link]) -> list[Link]:
        lasts[link], after[link] = time, before
        return [link]

    def queue(kind: str, steps: list[Step], preparing: str, times: dict[Step, float]) -> None:
        before: list[Link] = []
        for step in steps:
            if step in times:
                before = add((preparing, step), times[step], before)
            after.setdefault((kind, step), []).extend(before)
            before = [(kind, step)]

    for step, run in events.runs.items():
        previous = run.job, run.operation - 1
        before: list[Link] = [("run", previous)] if previous in events.runs else []
        if before and (wait := _operation(events, previous).wait):
            before = add(("wait", step), wait, before)
        if trip := events.trips.get(step):
            before = add(("trip", step), trip.time, before)
        add(("run", step), _operation(events, step).times.get(run.machine, 0.0), before)
    for lane in events.lanes:
        setups = {(each.job, each.operation): each.time for each in lane.setups}
        queue("run", [run.step for run in lane.runs], "setup", setups)
    for tour in events.tours:
        empty = {(run.job, run.operation): run.end - run.start for run in tour.empty_runs}
        queue("trip", [(trip.job, trip.operation) for trip in tour.trips], "empty", empty)
    return lasts, after


def _first_start(hours: OpenTime, ready: float, time: float, *, whole: bool) -> float:
    if hours.is_always:
        return ready
    start = hours.next_open(ready)
    while whole and (closed := hours.closed(start, hours.end_after(start, time))):
        start = hours.next_open(closed[0][0])
    return start
