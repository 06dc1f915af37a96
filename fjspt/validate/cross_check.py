"""A schedule held against the MILP: Eqs. (1)-(16) evaluated on it, and the best timing for its machines and order."""

import math
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from numbers import Integral, Real
from typing import Any, NamedTuple

from pyomo.core import Constraint, value

from fjspt.instances.flat import flat_shop, is_first
from fjspt.instances.rules.outset import operations_done
from fjspt.instances.shop import Instance
from fjspt.limits import ROUNDING, TOLERANCE
from fjspt.model.formulation import stretches
from fjspt.model.formulation.families import Model
from fjspt.model.formulation.scope import Key
from fjspt.model.proof.delaying import DelayModel, best_of, polish, search_timings
from fjspt.model.proof.plan import Plan, tours_of
from fjspt.model.proof.retiming import PlanModel, Timing
from fjspt.schedules.schedule import Ride, Schedule, ScheduledTrip, in_running_order, to_starts
from fjspt.validate.remainder import Remainder, remainder

_DERIVED = ("eq06_idle_time", "start_in_open_time", "paused", "open_by_makespan")  # they define variables
_STATED = ("eq09_duration", "eq12_one_machine", "trip_duration", "vehicle_collects")  # evaluated as the rows state them
_OWN_TIMES = (
    *("release", "deadline", "last_end", "first_setup", "machine_ready", "pinned"),
    *("starts_when_open", "starts_before_closing"),
)


class Broken(NamedTuple):
    """`equation` names a family of the model's constraints, `place` one of them, and `amount` how far it is off."""

    equation: str
    place: str
    amount: float

    def __str__(self) -> str:
        return f"{self.equation}[{self.place}] is off by {self.amount:.10g}"


@dataclass(frozen=True, kw_only=True)
class ModelCheck:
    """The energies are None unless each operation has one eligible machine and one start, and each trip a vehicle.

    `retimed` is the best timing found for the schedule's machines, vehicles and orders: by cost if the shop has a
    tariff, and else by energy. It and its figures are None if no timing of that order keeps the rules. Retiming makes
    no job end further past its due date than it does or must. Unless `best_timing_proven`, a better one may exist.
    """

    broken: tuple[Broken, ...]
    energy: float | None = None
    best_timing_energy: float | None = None
    retimed: Schedule | None = None
    cost: float | None = None  # with a tariff
    best_timing_cost: float | None = None
    best_timing_proven: bool = False

    @property
    def feasible(self) -> bool:
        return not self.broken


class _Off(NamedTuple):
    """A `Broken` whose place is still the model's key."""

    equation: str
    key: Any
    amount: float


class _Entry(NamedTuple):
    """What a row of the schedule says, in the model's terms."""

    machine: int
    start: float
    end: float | None


def cross_check(shop: Instance, schedule: Schedule, prepare: Callable[[], None] | None = None) -> ModelCheck:
    """Evaluates every constraint and the objective of the positional model on any schedule, however wrong."""
    entries, counts, strays = _read(shop, schedule)
    t = flat_shop(shop)
    keys: list[Key] = [(job.name, n) for job in shop.jobs for n in range(1, len(job.operations) + 1)]
    doubtful = {key for key in keys if counts[key] != 1}
    # An operation without a usable row stands last on its first machine, and is left out of all but Eq. (12).
    machines = [entries[key].machine if key in entries else t.machine[t.first_choice[i]] for i, key in enumerate(keys)]
    until = max((entry.start for entry in entries.values()), default=0.0) + float(t.time.max())
    starts = [entries[key].start if key in entries else until for key in keys]
    rides, trip_counts, stray_trips = _read_trips(shop, schedule, keys, machines, doubtful)
    plan = Plan(shop, machines, starts, t.deadline.tolist(), tours_of(rides))
    plan.keep_tardiness(starts, plan.earliest or starts)
    model = (DelayModel if stretches.stations(plan.scope) else PlanModel)(plan, starts)
    model.put_given({ride.op: ride.depart for ride in rides})
    m = model.m

    unmatched = [*strays, *_assignment(m, plan, counts), *stray_trips, *_vehicles(m, plan, trip_counts, doubtful)]
    mistimed = [*_durations(m, plan, entries), *_trip_times(m, plan, rides), *_others(m, doubtful, trip_counts)]
    broken = tuple(Broken(equation, _place(shop, key), amount) for equation, key, amount in (*unmatched, *mistimed))
    if unmatched:
        return ModelCheck(broken=broken)
    found = ModelCheck(broken=broken, energy=value(m.energy), cost=value(m.cost) if shop.tariff else None)
    if isinstance(model, DelayModel):
        best, proven = _delayed(plan, starts, prepare)
    else:
        best, proven = model.best_timing(), model.is_exact
    if best is None:  # a schedule can meet a deadline only by the tolerance, and its order then has no exact timing
        return found if broken else replace(found, best_timing_energy=found.energy, best_timing_cost=found.cost)
    return replace(
        found,
        retimed=plan.schedule(best),
        best_timing_energy=plan.energy(best),
        best_timing_cost=plan.cost(best) if shop.tariff else None,
        best_timing_proven=proven,
    )


def cross_check_rest(left: Remainder, schedule: Schedule, prepare: Callable[[], None] | None = None) -> ModelCheck:
    """The same for a schedule with a past, of which the model sees the work that is `left`. Figures are the whole's.

    The best timing begins no set-up, empty run or restart in the past that the schedule has not begun.
    """
    as_begun = remainder(left.whole_shop, left.history, schedule)
    assert left.shop and as_begun.shop
    rest = left.rest_of(schedule)
    found = cross_check(as_begun.shop, rest, prepare)
    if found.broken:  # an audit does not see the plan that was in force, which may have begun more
        found = replace(found, broken=cross_check(left.shop, rest, prepare).broken)
    figures = {
        name: None if (figure := getattr(found, name)) is None else figure + left.settled(objective)
        for objective in ("energy", "cost")
        for name in (objective, f"best_timing_{objective}")
    }
    return replace(found, retimed=None if found.retimed is None else left.whole(found.retimed), **figures)  # type: ignore[arg-type]


def _delayed(plan: Plan, given: Timing, prepare: Callable[[], None] | None) -> tuple[Timing | None, bool]:
    """The best timing found under restarts or prices, and whether it is proven. HiGHS takes only small plans."""
    if plan.earliest is None or plan.is_late(plan.earliest):
        return None, False
    searched, enough = search_timings(plan, plan.earliest)
    best = best_of(plan, [plan.earliest, _kept(plan, given), searched])
    assert best
    if plan.value(best, plan.scope.objective) > enough:
        from fjspt.heuristics.timed.retiming import retimed  # only now, since it needs compiled code

        if prepare:
            prepare()
        _, annealed = to_starts(plan.scope.shop, retimed(plan.scope.shop, plan.schedule(best)))
        best = polish(plan, best_of(plan, [best, _kept(plan, annealed)]) or best) or best
    return best, plan.value(best, plan.scope.objective) <= enough


def _kept(plan: Plan, starts: Timing) -> Timing | None:
    """These starts, put off where the plan's order needs that."""
    return plan.soonest(dict(zip(plan.choices, starts, strict=True)))


def _read(shop: Instance, schedule: Schedule) -> tuple[dict[Key, _Entry], Counter[Key], list[_Off]]:
    """Each operation's first usable row, the number of such rows, and the rows that fit no variable."""
    times = {(job.name, n): op.times for job in shop.jobs for n, op in enumerate(job.operations, 1)}
    index = {machine.name: k for k, machine in enumerate(shop.machines)}
    entries: dict[Key, _Entry] = {}
    counts: Counter[Key] = Counter()
    strays = []
    for row in schedule:
        key = row.job, row.operation
        time = times.get(key, {}).get(row.machine)
        if time is None:
            strays.append(_Off("domain_of_X", (*key, row.machine), 1.0))
        elif not _is_time(row.start, time) or not (row.end is None or _is_time(row.end, time)):
            strays.append(_Off("domain_of_B", key, 1.0))
        else:
            end = None if row.end is None else float(row.end)
            entries.setdefault(key, _Entry(index[row.machine], float(row.start), end))
            counts[key] += 1
    return entries, counts, strays


def _read_trips(
    shop: Instance, schedule: Schedule, keys: list[Key], machines: list[int], doubtful: set[Key]
) -> tuple[list[Ride], Counter[Key], list[_Off]]:
    """Each trip's first usable row in running order, the number of such rows, and the rows that fit no variable."""
    counts: Counter[Key] = Counter()
    if not shop.fleet:
        return [], counts, []
    index = {key: i for i, key in enumerate(keys)}
    t, usable, strays = flat_shop(shop), [], []

    def is_needed(i: int) -> bool:
        origin = t.origin[t.job_of[i]] if is_first(t, i) else machines[i - 1]
        return bool(origin != machines[i] if origin < len(shop.machines) else shop.depot)

    for row in schedule.trips:
        key = row.job, row.operation
        i = index.get(key) if isinstance(row.operation, Integral) else None
        if i is not None and doubtful.intersection(_ends(key)):
            continue
        needed = i is not None and is_needed(i)
        if not (needed and _is_time(row.vehicle, 1.0) and row.vehicle in range(1, shop.fleet.vehicles + 1)):
            strays.append(_Off("domain_of_V", (*key, row.vehicle), 1.0))
        elif not _is_time(row.depart, 1.0) or not (row.arrive is None or _is_time(row.arrive, 2.0)):
            strays.append(_Off("domain_of_D", key, 1.0))
        else:
            counts[key] += 1
            if counts[key] == 1:
                usable.append(ScheduledTrip(*key, int(row.vehicle), float(row.depart), row.arrive))
    rides = [Ride(index[row[:2]], row.vehicle - 1, row.depart, row.arrive) for row in in_running_order(usable)]
    return rides, counts, strays


def _ends(key: Any) -> list[Key]:
    """The operations before and after the trip that a key begins with."""
    return [(key[0], key[1] - 1), key[:2]]


def _is_time(time: Any, duration: float) -> bool:
    """Whether this is a number, and not one so large that rounding would swallow the duration."""
    is_number: bool = isinstance(time, Real) and not isinstance(time, bool)
    return is_number and abs(time) <= duration / ROUNDING


def _assignment(m: Model, plan: Plan, counts: Counter[Key]) -> Iterator[_Off]:
    """Eq. (12), with X as the number of the operation's rows."""
    for c in plan.choices:
        yield from _with_value(m.eq12_one_machine[c.step.key], m.X[c.key], counts[c.step.key], 0.0)


def _durations(m: Model, plan: Plan, entries: dict[Key, _Entry]) -> Iterator[_Off]:
    """Eq. (9), with T as the schedule states it, less the pause. All other equations take the shop's time."""
    for c in plan.choices:
        if (entry := entries.get(key := c.step.key)) and entry.end is not None:
            stated = entry.end - entry.start - (m.pause[key].value if c.step in m.in_calendar else 0.0)
            yield from _with_value(m.eq09_duration[key], m.T[key], stated, entry.start + c.time)


def _vehicles(m: Model, plan: Plan, counts: Counter[Key], doubtful: set[Key]) -> Iterator[_Off]:
    """That one vehicle collects the job for each trip, with H as the number of the trip's rows."""
    coming = {run.step.key: m.H[run.key] for run in plan.runs}
    for key, row in getattr(m, "vehicle_collects", {}).items():
        if key[:2] in coming:
            yield from _with_value(row, coming[key[:2]], counts[key[:2]], 0.0)
        elif not doubtful.intersection(_ends(key)):
            yield from _evaluate(row)


def _trip_times(m: Model, plan: Plan, rides: list[Ride]) -> Iterator[_Off]:
    """Each trip's duration, with TR as the schedule states it."""
    for op, _, depart, arrive in rides:
        if arrive is not None:
            key = plan.scope.steps[op].key
            yield from _with_value(m.trip_duration[key], m.TR[key], float(arrive) - depart, float(arrive))


def _with_value(row: Any, variable: Any, stated: float, size: float) -> list[_Off]:
    kept = variable.value
    variable.set_value(stated, skip_validation=True)
    found = list(_evaluate(row, size))
    variable.set_value(kept, skip_validation=True)
    return found


def _others(m: Model, doubtful: set[Key], trips: Counter[Key]) -> Iterator[_Off]:
    for family in m.component_objects(Constraint):
        if family.name in _STATED or family.name in _DERIVED:
            continue
        needs_trip = family.name in ("departs_when_ready", "arrives_in_time")
        for key, row in family.items():
            if needs_trip and not trips[key]:
                continue
            if not (doubtful and doubtful.intersection(_operations(m, family, key))):
                yield from _evaluate(row)


def _operations(m: Model, family: Any, key: Any) -> list[Key]:
    """The operations whose times a constraint compares."""
    if family.name == "eq11_machine_order":
        return [m.holders[key[0], q][0].step.key for q in (key[1] - 1, key[1])]
    if family.name == "eq10_job_order":
        return _ends(key)
    if family.name == "setup_between":
        return [key[:2], key[2:4]]
    return [key[:2]] if family.name in _OWN_TIMES else []


def _evaluate(row: Any, size: float = 0.0) -> Iterator[_Off]:
    left, right = map(value, row.expr.args)
    amount = abs(left - right) if row.equality else left - right
    if not amount <= TOLERANCE + ROUNDING * max(abs(left), abs(size)):
        yield _Off(row.parent_component().name, row.index(), amount if math.isfinite(amount) else 1.0)


def _place(shop: Instance, key: Any) -> str:
    """With each operation's number in the whole job."""
    parts = (
        part + operations_done(shop, before) if isinstance(part, int) and isinstance(before, str) else part
        for before, part in pairwise((None, *(key if isinstance(key, tuple) else [key])))
    )
    return ", ".join(str(part) for part in parts if part != "")
