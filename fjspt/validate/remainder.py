"""The work that is left after a history, as a shop of its own, and the way back to a whole schedule."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any, TypeVar

from fjspt.instances.rules.outset import Outset
from fjspt.instances.shop import Instance, Job, Operation, only_on
from fjspt.schedules.schedule import Energy, Schedule, ScheduledOperation, ScheduledTrip, StepRecord
from fjspt.validate.findings import Audit
from fjspt.validate.rule_audit import check_rules
from fjspt.validate.rules import outset, setup
from fjspt.validate.timeline import Timeline, timeline

Row = TypeVar("Row", ScheduledOperation, ScheduledTrip)


class Remainder:
    """`shop` has the rule `outset`, or is None if no work is left. In it each job's operations count from 1 again.

    `done` gives the number of operations that are history, for each job that has work left.
    """

    def __init__(self, whole: Instance, history: Schedule, plan: Schedule | None) -> None:
        assert history.now is not None
        self.whole_shop, self.history, self.now = whole, history, history.now
        self._past = past = timeline(_without_closing(whole), history)
        counts = {job.name: _count_done(job, past) for job in whole.jobs}
        self.done = {job.name: counts[job.name] for job in whole.jobs if counts[job.name] < len(job.operations)}
        self.shop = self._shop(None if plan is None else timeline(whole, self._joined(plan))) if self.done else None

    def settled(self, figure: str) -> Any:
        """What the whole schedule's figure is above that of its rest. The makespan is the same in both."""
        if figure == "energy":
            return self._past.energy.total
        return 0 if figure == "makespan" else getattr(self._past, figure) or 0

    def rest_of(self, schedule: Schedule) -> Schedule:
        """Those rows and trips of a whole schedule that belong to the work that is left."""
        made = {trip[:2] for trip in self.history.trips}
        trips = self._renumbered((trip for trip in schedule.trips if trip[:2] not in made), -1)
        return Schedule(self._renumbered(schedule, -1), trips=trips)

    def whole(self, rest: Schedule) -> Schedule:
        past = self.history
        place = {name: j for j, name in enumerate(self._past.jobs)}
        rows = sorted((*past, *self._renumbered(rest, 1)), key=lambda row: (place[row.job], row.operation))
        trips = sorted((*past.trips, *self._renumbered(rest.trips, 1)), key=lambda trip: trip.vehicle)
        return replace(past, operations=tuple(rows), trips=tuple(trips))

    def check(self, rest: Schedule) -> Audit:
        """The rule audit of the whole schedule, with the figures of the rest."""
        found, past = check_rules(self.whole_shop, self.whole(rest)), self._past
        if found.energy is None or found.num_idle is None or found.num_trans is None:
            return found
        return replace(
            found,
            energy=Energy(*(whole - settled for whole, settled in zip(found.energy, past.energy, strict=True))),
            cost=None if found.cost is None else found.cost - self.settled("cost"),
            tardiness=None if found.tardiness is None else max(0.0, found.tardiness - self.settled("tardiness")),
            num_idle=found.num_idle - past.num_idle,
            num_trans=found.num_trans - past.num_trans,
        )

    def _renumbered(self, rows: Iterable[Row], sign: int) -> tuple[Row, ...]:
        moved = (
            row._replace(operation=row.operation + sign * self.done[row.job]) for row in rows if row.job in self.done
        )
        return tuple(row for row in moved if row.operation > 0)

    def _joined(self, plan: Schedule) -> Schedule:
        """The plan with the history's times."""
        past = self.history
        rows = (*past, *(row for row in plan if not past.is_history(row.start)))
        trips = (*past.trips, *(trip for trip in plan.trips if not past.is_history(trip.depart)))
        return replace(past, operations=rows, trips=trips, records=(*plan.records, *past.records))

    def _shop(self, planned: Timeline | None) -> Instance:
        whole, past, now = self.whole_shop, self._past, self.now
        left = [job for job in whole.jobs if job.name in self.done]
        starts = [outset.job_state(past, planned, job, self.done[job.name] + 1) for job in left]
        jobs = [
            replace(job, release=release, operations=self._operations(job, list(state.leads)))
            for job, (release, state) in zip(left, starts, strict=True)
        ]
        needs = setup.needs(tuple(past.jobs.values()))
        machines = [
            replace(machine, family=needs[lane.runs[-1].step][1]) if lane.runs else machine
            for machine, lane in zip(whole.machines, past.lanes, strict=True)
        ]
        states = [outset.machine_state(past, planned, k, each, needs, self.done) for k, each in enumerate(machines)]
        vehicles = outset.vehicle_states(past, planned, sum(len(job.operations) for job in jobs))
        start = Outset(now, states, [state for _, state in starts], vehicles, self)
        return replace(whole, machines=machines, jobs=jobs, outset=start)

    def _operations(self, job: Job, reachable: list[str]) -> list[Operation]:
        """A pin that has passed is released."""
        first, *others = (
            replace(each, start=None) if each.start is not None and self.history.is_history(each.start) else each
            for each in job.operations[self.done[job.name] :]
        )
        return [only_on(first, reachable), *others]


def remainder(shop: Instance, history: Schedule, plan: Schedule | None = None) -> Remainder:
    """`history` is from `history_of`. Without the `plan` in force, anything may have begun that an audit accepts."""
    return Remainder(shop, history, plan)


def left_by(shop: Instance, schedule: Schedule) -> Remainder | None:
    """The loosest remainder of a complete schedule that records `now`, with its history just as it is stated.

    None if that history is not the beginning of each job, or if a job that the shop no longer has goes on.
    """
    rows = tuple(row for row in schedule if schedule.is_history(row.start))
    trips = tuple(trip for trip in schedule.trips if schedule.is_history(trip.depart))
    coming = {row[:2]: row.machine for row in schedule if not schedule.is_history(row.start)}
    bound = [StepRecord(*trip[:2], coming[trip[:2]]) for trip in trips if trip[:2] in coming]
    records = {each[:2]: each for each in (*schedule.records, *bound)}
    left = Remainder(shop, Schedule(rows, trips=trips, now=schedule.now, records=tuple(records.values())), None)
    is_ahead = any(trip.operation > left.done.get(trip.job, trip.operation) + 1 for trip in trips)
    return None if is_ahead or len(left.rest_of(schedule).operations) != len(coming) else left


def _count_done(job: Job, past: Timeline) -> int:
    return next((n for n in range(len(job.operations), 0, -1) if (job.name, n) in past.runs), 0)


def _without_closing(shop: Instance) -> Instance:
    """What depends on the makespan is not settled."""
    if not shop.base_power and shop.idle_policy != "until_makespan":
        return shop
    return replace(
        shop, base_power=0.0, idle_policy="first_to_last" if shop.idle_policy == "first_to_last" else "from_zero"
    )
