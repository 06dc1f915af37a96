"""What a model ranges over: the operations, their machine choices, the trips between those, and their time windows."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

from fjspt.instances.flat import FlatShop, flat_outset, flat_setups, flat_shop, is_first
from fjspt.instances.rules import rules_of
from fjspt.instances.rules.outset import last_end
from fjspt.instances.rules.restart import Restart
from fjspt.instances.shop import Instance
from fjspt.model.formulation.machine_hours import MachineHours, machine_hours
from fjspt.model.formulation.setup_ranges import setup_ranges

Key = tuple[str | int, ...]

NO_STEP = ("", 0)
"""In a key, what goes before a machine's first operation or a vehicle's first trip."""


@dataclass(eq=False, slots=True)
class Step:
    """An operation. Its key is (job, number)."""

    key: Key
    index: int
    release: float  # its job's
    deadline: float  # its job's
    before: "Step | None"
    wait: float = 0.0  # after it
    pin: float | None = None
    due: float = math.inf  # its job's
    weight: float = 0.0  # its job's, or 0 without a due date
    origin: int = -1  # for a job's first: the machine at which the job lies, if it does
    after: "Step | None" = None
    choices: list["Choice"] = field(default_factory=list)

    @property
    def earliest(self) -> float:
        return min(choice.earliest for choice in self.choices)

    @property
    def latest(self) -> float:
        return max(choice.latest for choice in self.choices)

    @property
    def open_window(self) -> tuple[float, float]:
        """Its earliest and latest start in the open time of any of its machines."""
        return min(c.open_earliest for c in self.choices), max(c.station.hours.open_by(c.latest) for c in self.choices)

    def leads_to(self, other: "Step") -> bool:
        """Whether the other is this operation or a later one of its job."""
        return self.key[0] == other.key[0] and self.index <= other.index


@dataclass(eq=False, slots=True)
class Choice:
    """An operation on one machine. Its key is (job, number, machine)."""

    key: Key
    index: int
    step: Step
    station: "Station"
    time: float
    energy: float
    arrival: float  # for a job's first operation: its release, plus its lead
    lead_time: float  # of that lead: the trip from the depot, or from where the past has left the job
    lead_energy: float
    ready: float = 0.0  # if it is its machine's first, its set-up begins no sooner
    first_setup: float = 0.0  # if it is its machine's first
    least_setup: float = 0.0  # if it is not
    longest_setup: float = 0.0
    inbound: list["Trip"] = field(default_factory=list)
    outbound: list["Trip"] = field(default_factory=list)
    reached: float = 0.0  # its job is at the machine no sooner
    earliest: float = 0.0  # the window for its start
    latest: float = math.inf
    tail: float = 0.0  # the least time from its end to its job's end
    excess: float = 0.0  # the least energy that it adds to the route bound
    onward: float = 0.0  # the least energy of its job after it
    queued: float = 0.0  # its earliest start if it is not its machine's first
    may_open: bool = True  # whether it can be its machine's first

    @property
    def open_earliest(self) -> float:
        """Its earliest start in its machine's open time."""
        return self.station.hours.open_by(self.earliest)

    @property
    def opening(self) -> float:
        """The earliest start that its machine allows if it is the first, in open time."""
        return (self.ready and self.station.hours.open_by(self.ready)) + self.first_setup

    def end(self, start: float) -> float:
        return self.station.hours.end(start, self.time)


@dataclass(eq=False, slots=True)
class Trip:
    """From one operation's machine to the next one's. Its key is (job, the later number, from, to)."""

    key: Key
    source: Choice
    target: Choice
    time: float
    energy: float

    @property
    def lag(self) -> float:
        """The least time from the one operation's end to the other's start."""
        return self.source.step.wait + self.time

    def arrival(self, start: float) -> float:
        """When the job can be there, if the operation before the trip starts then."""
        return self.source.end(start) + self.lag


@dataclass(eq=False, slots=True)
class Station:
    """A machine. Its key is its name."""

    key: str
    index: int
    idle_power: float
    hours: MachineHours
    choices: list[Choice] = field(default_factory=list)
    closes: float = math.inf  # no operation on it ends later
    most_idle: float = math.inf
    sets_up: bool = False  # whether a choice can need a set-up, or it matters for another reason which is first
    setup_power: float = 0.0
    restart: Restart | None = None
    has_worked: bool = False  # before the shop was planned again
    since: float = 0.0  # the open time until the end of that work
    barred: Sequence[Sequence[float]] = ()  # the spans in which its first set-up cannot begin

    @property
    def least_idle_power(self) -> float:
        """The least that it draws in an idle stretch."""
        return 0.0 if self.restart else self.idle_power

    @property
    def waiting_power(self) -> float:
        """The least that it draws while it is on and runs no operation."""
        return min(self.least_idle_power, self.setup_power) if self.sets_up else self.least_idle_power

    def close_after(self, open_time: float) -> None:
        """No operation on it ends after so much of its open time."""
        if open_time < self.closes:
            self.closes = min(self.closes, self.hours.end(0.0, open_time))


@dataclass(eq=False)
class Scope:
    shop: Instance
    objective: str
    steps: list[Step]
    stations: list[Station]  # those with a choice
    horizon: float  # no operation ends later
    most_energy: float = math.inf  # of a schedule worth finding
    slack: float = math.inf  # how far that is above the cheapest routes
    most_tardiness: float = math.inf  # of a schedule worth finding
    most_cost: float = math.inf  # likewise
    grace: float = 0.0  # by which the tolerance can let work overrun a closing or a pin, or shorten a restart
    last_end: float = 0.0  # of the work that has started before the shop was planned again
    left_on: Sequence[Station] = ()  # those that have worked and so are on until the makespan, even without a choice

    @property
    def powered(self) -> list[Station]:
        """The machines that can draw power."""
        return [*self.stations, *(k for k in self.left_on if not k.choices)]

    @property
    def is_legible(self) -> bool:
        """Whether a solver's tolerances can tell the shortest operation from none, in times as large as the horizon."""
        return self.horizon <= 1e8 * min(choice.time for choice in self.choices)

    @property
    def choices(self) -> list[Choice]:
        return [choice for step in self.steps for choice in step.choices]

    @property
    def trips(self) -> list[Trip]:
        return [trip for choice in self.choices for trip in choice.inbound]


def make_scope(shop: Instance, objective: str, chosen: list[int], ends_by: list[float], horizon: float) -> Scope:
    """The scope over these choices of the flat shop, in rising order, with all their trips and open windows."""
    t = flat_shop(shop)
    hours = machine_hours(shop)
    stations = [
        Station(m.name, k, m.idle_power, hours[k], closes=horizon, restart=m.restart)
        for k, m in enumerate(shop.machines)
    ]
    steps: list[Step] = []
    for job, deadline in zip(shop.jobs, ends_by, strict=True):
        for number, operation in enumerate(job.operations, 1):
            before = steps[-1] if number > 1 else None
            step = Step((job.name, number), len(steps), job.release, deadline, before, operation.wait, operation.start)
            if job.due is not None:
                step.due, step.weight = job.due, job.weight
            if step.before:
                step.before.after = step
            steps.append(step)
    for index, op in zip(chosen, t.first_choice.searchsorted(chosen, side="right") - 1, strict=True):
        _add_choice(t, index, steps[op], stations[t.machine[index]])
    if "setup" in rules_of(shop):
        _add_setups(shop, stations)
    scope = Scope(shop, objective, steps, [station for station in stations if station.choices], horizon)
    if shop.outset:
        _add_outset(scope, stations)
    return scope


def _add_outset(scope: Scope, stations: list[Station]) -> None:
    shop = scope.shop
    t, outset = flat_shop(shop), flat_outset(shop)
    for k, since in zip(stations, outset.since.tolist(), strict=True):
        k.has_worked, k.since = since > 0, k.hours.open_by(since)
        k.barred = outset.barred[outset.first_barred[k.index] : outset.first_barred[k.index + 1]].tolist()
        for c in k.choices:
            c.ready = outset.ready.item(c.index)
        k.sets_up |= bool(k.choices and k.barred) or len({c.ready for c in k.choices}) > 1
    for op, origin in zip(t.first_op.tolist(), t.origin.tolist(), strict=False):
        scope.steps[op].origin = origin if origin < len(stations) else -1
    scope.last_end = last_end(shop)
    scope.left_on = [k for k in stations if k.has_worked and shop.idle_policy == "until_makespan"]


def _add_setups(shop: Instance, stations: list[Station]) -> None:
    ranges = setup_ranges(shop)
    for k, power in zip(stations, flat_setups(shop).power.tolist(), strict=True):
        for c in k.choices:
            c.first_setup, c.least_setup = ranges.first.item(c.index), ranges.least.item(c.index)
            c.longest_setup = ranges.most.item(c.index)
        k.sets_up, k.setup_power = any(c.longest_setup for c in k.choices), power


def _add_choice(t: FlatShop, index: int, step: Step, station: Station) -> None:
    op, k, time = step.index, station.index, t.time.item(index)
    arrival, lead = 0.0, (0.0, 0.0)
    if is_first(t, op):
        row = t.lead_row[t.job_of[op]]
        lead = t.lead_time.item(row, k), t.lead_energy.item(row, k)
        arrival = step.release + lead[0]
    choice = Choice((*step.key, station.key), index, step, station, time, t.energy.item(index), arrival, *lead)
    choice.latest = station.closes - time
    step.choices.append(choice)
    station.choices.append(choice)
    times, energies, scale = t.layouts[t.time_layout[op]], t.layouts[t.energy_layout[op]], t.energy_scale.item(op)
    for source in step.before.choices if step.before else ():
        pair = source.station.index, k
        key = (*step.key, source.station.key, station.key)
        trip = Trip(key, source, choice, times.item(pair), energies.item(pair) * scale)
        source.outbound.append(trip)
        choice.inbound.append(trip)
