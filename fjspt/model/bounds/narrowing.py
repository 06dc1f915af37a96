"""Narrows a model to the machine choices, trips and time windows that can be part of a schedule worth finding."""

import math
from collections.abc import Collection
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fjspt.clock import Clock
from fjspt.instances.flat import Floats, Ints, flat_shop
from fjspt.instances.routes import energy_after, energy_through, least_by_job, time_after, time_through
from fjspt.instances.rules.outset import last_end
from fjspt.instances.shop import Instance
from fjspt.limits import TOLERANCE
from fjspt.model.bounds.grid import leeway
from fjspt.model.bounds.horizon import proven_horizon
from fjspt.model.bounds.validity import holds_under
from fjspt.model.formulation.rules.due import last_steps
from fjspt.model.formulation.scope import Choice, Scope, Station, Trip, make_scope
from fjspt.model.outcome import SUM_ERROR, keep_time

_MOST_ROUNDS = 4
_PRICES = np.array([1, 1.4, 2, 3, 5, 9, 20, 100])


class Shortlist(NamedTuple):
    """The choices that pass the tests which need no more than the shop's flat arrays."""

    shop: Instance
    objective: str
    chosen: Ints
    widths: Ints  # by operation: how many of its choices are chosen
    ends_by: Floats  # by job
    most_energy: float
    most_tardiness: float

    @property
    def size(self) -> int:
        """The number of choices and trips."""
        follows = np.diff(flat_shop(self.shop).job_of) == 0
        return len(self.chosen) + int((self.widths[:-1] * self.widths[1:])[follows].sum())


def shortlist(
    shop: Instance, objective: str, ends_by: Floats, cutoff: float = math.inf, most_tardiness: float = math.inf
) -> Shortlist:
    """Keeps what a schedule can use that ends each job by its time, and has a value of at most `cutoff`."""
    t = flat_shop(shop)
    if objective == "makespan":
        ends_by = np.minimum(ends_by, cutoff)
    elif objective == "tardiness":
        most_tardiness = min(most_tardiness, cutoff)
    most_energy, keep = math.inf, np.full(len(t.machine), objective != "makespan" or last_end(shop) <= max(cutoff, 0.0))
    if np.isfinite(ends_by).any():
        keep &= _fast_enough(shop, ends_by)
    if objective == "energy" and cutoff < math.inf:
        most_energy = cutoff * (1 + SUM_ERROR)
        keep &= _cheap_enough(shop, most_energy)
    widths = np.add.reduceat(keep.astype(np.int64), t.first_choice[:-1])
    return Shortlist(shop, objective, np.flatnonzero(keep), widths, ends_by, most_energy, most_tardiness)


def narrow(listed: Shortlist, clock: Clock, horizon: float | None = None, *, strict: bool = False) -> Scope | None:
    """The scope with its windows, or None if nothing is left for some operation: then no such schedule exists.

    A `strict` one lacks the schedules that keep a closing, a pin or a due date only by the tolerance.
    """
    if not listed.widths.all():
        return None
    shop, objective = listed.shop, listed.objective
    horizon = min(float(listed.ends_by.max()), proven_horizon(shop, objective) if horizon is None else horizon)
    scope = make_scope(shop, objective, listed.chosen.tolist(), listed.ends_by.tolist(), max(horizon, last_end(shop)))
    scope.most_energy, scope.most_tardiness = listed.most_energy, listed.most_tardiness
    if not strict:
        scope.grace = leeway(shop)
        scope.most_tardiness += leeway(shop, with_due_dates=True) * float(flat_shop(shop).weight.max())
    return scope if settle(scope, clock) else None


def settle(scope: Scope, clock: Clock, ruled_out: Collection[Choice | Trip] | None = None) -> bool:
    """Drops what is ruled out, too dear or too slow, and tells whether each operation still has a choice."""
    for round_ in range(_MOST_ROUNDS):
        keep_time(clock)
        dear = _price(scope)
        if 0 <= scope.slack < math.inf and ruled_out is None and not round_:
            _close_stations(scope)
            _limit_makespan(scope)
        _set_windows(scope)
        dropped = _drop(scope, dear.union(ruled_out or ()))
        if not all(step.choices for step in scope.steps):
            return False
        if not dropped:
            break
    scope.horizon = max(scope.last_end, *(station.closes for station in scope.stations))
    for k in scope.stations:
        k.most_idle = min(k.most_idle, scope.horizon)
    _limit_idling(scope)
    _limit_openers(scope)
    return True


@holds_under(
    "transport depot release deadline fleet setup calendar pin wait due from_zero first_to_last until_makespan "
    "restart base_load tariff outset",
    otherwise=True,
)
def _fast_enough(shop: Instance, ends_by: Floats) -> NDArray[np.bool_]:
    """By choice: whether the fastest route through it is in time."""
    t = flat_shop(shop)
    job = np.repeat(t.job_of, np.diff(t.first_choice))
    return t.release[job] + time_through(t) + time_after(t) <= ends_by[job] + TOLERANCE


@holds_under(
    "transport depot release deadline fleet setup calendar pin wait due from_zero first_to_last until_makespan "
    "restart base_load tariff outset",
    otherwise=True,
)
def _cheap_enough(shop: Instance, most_energy: float) -> NDArray[np.bool_]:
    """By choice: whether the cheapest route through it, with that of every other job, is within the energy."""
    t = flat_shop(shop)
    job, through = np.repeat(t.job_of, np.diff(t.first_choice)), energy_through(t)
    least = least_by_job(t, through)
    return through + energy_after(t) - least[job] <= most_energy - least.sum()


@holds_under(
    "transport depot release deadline fleet setup calendar pin wait due from_zero first_to_last until_makespan "
    "restart base_load tariff outset"
)
def _limit_idling(scope: Scope) -> None:
    """No machine idles for longer than the slack can pay for."""
    for k in scope.stations:
        if k.least_idle_power:
            k.most_idle = min(k.most_idle, scope.slack / k.least_idle_power)


@holds_under(
    "transport depot release deadline fleet setup calendar pin wait due from_zero first_to_last until_makespan "
    "restart base_load tariff outset"
)
def _limit_makespan(scope: Scope) -> None:
    """The shop does not go on for longer than the slack can pay the base load."""
    for k in scope.stations if scope.shop.base_power else ():
        k.closes = min(k.closes, scope.slack / scope.shop.base_power * (1 + SUM_ERROR))


@holds_under(
    "transport depot release deadline fleet setup calendar pin wait due from_zero until_makespan "
    "restart base_load tariff outset"
)
def _limit_openers(scope: Scope) -> None:
    """A choice is its machine's first only if the slack can pay for the wait until it."""
    for c in scope.choices:
        c.may_open &= c.excess + c.station.waiting_power * (c.open_earliest - c.station.since) <= scope.slack


def _own_energy(choice: Choice) -> float:
    return choice.energy + choice.lead_energy


@holds_under(
    "transport depot release deadline fleet setup calendar pin wait due from_zero first_to_last until_makespan "
    "restart base_load tariff outset",
    otherwise=set(),
)
def _price(scope: Scope) -> set[Choice | Trip]:
    """Sets the slack and each choice's excess, and returns the trips whose own excess is above the slack."""
    through: dict[Choice, float] = {}
    least: dict[object, float] = {}
    for c in scope.choices:
        ways = (through[trip.source] + trip.energy for trip in c.inbound)
        through[c] = _own_energy(c) + (min(ways, default=math.inf) if c.step.before else 0.0)
        if not c.step.after:
            least[c.key[0]] = min(through[c], least.get(c.key[0], math.inf))
    if scope.most_energy < math.inf:
        scope.slack = scope.most_energy - math.fsum(least.values())
    for c in reversed(scope.choices):
        ways = (trip.energy + trip.target.energy + trip.target.onward for trip in c.outbound)
        c.onward = min(ways, default=math.inf) if c.step.after else 0.0
        c.excess = through[c] + c.onward - least[c.key[0]]  # not a number if the job has no route left
    return {
        trip
        for trip in scope.trips
        if through[trip.source] + trip.energy + trip.target.energy + trip.target.onward - least[trip.key[0]]
        > scope.slack
    }


@holds_under(
    "transport depot release deadline fleet setup calendar pin wait due from_zero until_makespan "
    "restart base_load tariff outset"
)
def _close_stations(scope: Scope) -> None:
    """Bounds each machine's end by the load and the waiting, idle or in set-ups, that the slack can buy.

    In open time from the machine's `since`, and for a price >= 1 / waiting power:
    end = load + waiting <= price * slack + max(load - price * excess).
    The maximum is a longest path for each job, taken here for all machines and several prices at once.
    """
    paying = [station for station in scope.stations if station.waiting_power > 0]
    row = {station: i for i, station in enumerate(paying)}
    price = np.outer([1 / station.waiting_power for station in paying], _PRICES)
    end = price * scope.slack
    gain: dict[Choice, Floats] = {}
    cost: dict[Choice, float] = {}
    for step in scope.steps:
        reached = [c for c in step.choices if c.excess < math.inf]
        for c in reached:
            ways = [(gain[t.source], cost[t.source], t.energy) for t in c.inbound if t.source in gain]
            cheapest = min((before + energy for _, before, energy in ways), default=0.0)
            gains = [so_far - price * (before + energy - cheapest) for so_far, before, energy in ways]
            gain[c], cost[c] = np.max(gains, axis=0) if gains else np.zeros_like(price), cheapest + _own_energy(c)
            if c.station in row:
                gain[c][row[c.station]] += c.time
        if reached and not step.after:
            cheapest = min(cost[c] for c in reached)
            end += np.max([gain[c] - price * (cost[c] - cheapest) for c in reached], axis=0)
    for station, closes in zip(paying, end.min(axis=1).tolist(), strict=True):
        station.close_after((station.since + closes) * (1 + SUM_ERROR))


@holds_under(
    "transport depot release deadline fleet setup calendar pin wait due from_zero first_to_last until_makespan "
    "restart base_load tariff outset"
)
def _set_windows(scope: Scope) -> None:
    """An operation follows its machine's first set-up, or else that, the first operation and a set-up of its own."""
    first_end = {k: min(c.opening + c.time for c in k.choices) for k in scope.stations}
    for c in scope.choices:
        arrivals, hours = (trip.arrival(trip.source.earliest) for trip in c.inbound), c.station.hours
        c.reached = ready = min(arrivals, default=math.inf) if c.step.before else c.arrival
        if c.opening:
            ready = max(ready, hours.end(0.0, min(c.opening, first_end[c.station] + c.least_setup)))
        if c.step.pin is not None:
            ready, c.latest = max(ready, c.step.pin), min(c.latest, c.step.pin + scope.grace)
        c.earliest = hours.first_start(ready, c.time)
    _limit_delays(scope)
    for c in reversed(scope.choices):
        end, hours = min(c.step.deadline, c.station.closes), c.station.hours
        if c.step.after:
            end = min(end, max((trip.target.latest - trip.lag for trip in c.outbound), default=-math.inf))
            c.tail = min((trip.lag + trip.target.time + trip.target.tail for trip in c.outbound), default=math.inf)
        c.latest = min(c.latest, hours.last_start(end, c.time) + scope.grace * hours.has_gaps)


@holds_under(
    "transport depot release deadline fleet setup calendar pin wait due from_zero first_to_last until_makespan "
    "restart base_load tariff outset"
)
def _limit_delays(scope: Scope) -> None:
    """No job ends later than the tardiness allows if each other job ends as soon as it can."""
    least = {o: max(o.due, min(c.end(c.earliest) for c in o.choices)) for o in last_steps(scope)}
    spare = scope.most_tardiness - math.fsum(o.weight * (end - o.due) for o, end in least.items())
    for o, end in least.items() if math.isfinite(spare) else ():
        o.deadline = min(o.deadline, end + spare / o.weight)


def _drop(scope: Scope, ruled_out: Collection[Choice | Trip]) -> bool:
    """Removes what is too dear or too slow, and tells whether there was any."""

    def viable(c: Choice) -> bool:
        in_time = c.earliest <= c.latest + TOLERANCE and c.earliest < math.inf
        return in_time and c not in ruled_out and c.excess <= scope.slack

    def usable(trip: Trip) -> bool:
        in_time = trip.arrival(trip.source.earliest) <= trip.target.latest + TOLERANCE
        return in_time and trip not in ruled_out and viable(trip.source) and viable(trip.target)

    def narrowed(station: Station) -> bool:
        station.choices = list(filter(viable, station.choices))
        return bool(station.choices)

    before = len(scope.choices) + len(scope.trips)
    for step in scope.steps:
        step.choices = list(filter(viable, step.choices))
    for c in scope.choices:
        c.inbound, c.outbound = list(filter(usable, c.inbound)), list(filter(usable, c.outbound))
    scope.stations = list(filter(narrowed, scope.stations))
    for c in scope.choices:
        c.latest = max(c.latest, c.earliest)
    for station in scope.stations:
        station.closes = max(c.end(c.latest) for c in station.choices)
    return len(scope.choices) + len(scope.trips) < before
