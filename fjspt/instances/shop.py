"""The shop as frozen, checked data. Whatever constructs without an InputError is a valid instance."""

from collections import Counter
from collections.abc import Container, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from datetime import date, datetime
from functools import cached_property
from typing import Any

from fjspt.errors import InputError
from fjspt.instances import checks, memo
from fjspt.instances.rules import (
    calendar,
    deadline,
    depot,
    due,
    fleet,
    idle_policy,
    pin,
    release,
    setup,
    tariff,
    transport,
    wait,
)
from fjspt.instances.rules.calendar import Breaks
from fjspt.instances.rules.depot import Depot
from fjspt.instances.rules.fleet import Fleet
from fjspt.instances.rules.idle_policy import IDLE_POLICIES, IdlePolicy
from fjspt.instances.rules.outset import Outset
from fjspt.instances.rules.restart import Restart
from fjspt.instances.rules.setup import Changeovers
from fjspt.instances.rules.tariff import Tariff
from fjspt.instances.rules.transport import Transport
from fjspt.instances.timebase import TimeBase
from fjspt.limits import MAX_CHOICES, MAX_MACHINES, MAX_OPERATIONS

# Pickles name Transport and Depot by this module.
__all__ = [
    "IDLE_POLICIES",
    "Depot",
    "Fleet",
    "Instance",
    "Job",
    "Machine",
    "Operation",
    "Restart",
    "Tariff",
    "Transport",
]

DEFAULT_PROCESSING_POWER = 4.0
DEFAULT_IDLE_POWER = 1.0
_NO_CHANGEOVERS = checks.FrozenDict()


@dataclass(frozen=True)
class Machine:
    """`setups` are its changeover times, `family` is what it is set up for at time 0, and `setup_power` what it draws
    during a set-up; by default its idle power.

    Its `shifts` replace the shop's, and its `breaks` add to the shop's. Unless it `pauses`, an operation must fit
    between two closed times. With a `restart` it is switched off wherever that pays.
    """

    name: str
    processing_power: float = DEFAULT_PROCESSING_POWER
    idle_power: float = DEFAULT_IDLE_POWER
    _: KW_ONLY
    setups: Changeovers = _NO_CHANGEOVERS
    family: str | None = None
    setup_power: float | None = None
    shifts: Sequence[str] = ()
    breaks: Breaks = ()
    pauses: bool = True
    restart: Restart | None = None

    def __post_init__(self) -> None:
        checks.store(
            self,
            name=checks.label(self.name, "a machine's name"),
            processing_power=checks.amount(self.processing_power, "processing_power"),
            idle_power=checks.amount(self.idle_power, "idle_power"),
            setups=setup.checked_changeovers(self.setups),
            family=setup.checked_family(self.family),
            setup_power=None if self.setup_power is None else checks.amount(self.setup_power, "setup_power"),
            shifts=calendar.checked_shifts(self.shifts),
            breaks=calendar.checked_breaks(self.breaks),
            pauses=checks.flag(self.pauses, "pauses"),
        )
        checks.optional(self.restart, Restart, "restart")


@dataclass(frozen=True)
class Operation:
    """`times` maps each eligible machine's name to the time there. `transport` is for the trip to this operation.

    `setup` is its set-up time, on any machine or by machine, where the machine last ran another `family`.
    `start` pins it to that time, and after it the job must `wait` so long. `name` is a label for people.
    """

    times: Mapping[str, float]
    powers: Mapping[str, float] = field(default_factory=dict)
    transport: Transport | None = None
    _: KW_ONLY
    family: str | None = None
    setup: float | Mapping[str, float] | None = None
    start: float | None = None
    wait: float = 0.0
    name: str | None = None

    def __post_init__(self) -> None:
        checks.store(
            self,
            times=checks.by_machine(self.times, "processing time", positive=True),
            powers=checks.by_machine(self.powers, "processing power", positive=False),
        )
        checks.optional(self.transport, Transport, "transport")
        if not self.times:
            raise InputError("no machine can run this operation")
        checks.only_eligible(self.powers, self.times, "powers")
        if self.family is not None or self.setup is not None:
            checks.store(
                self, family=setup.checked_family(self.family), setup=setup.checked_time(self.setup, self.times)
            )
        if self.start is not None or self.wait != 0 or type(self.wait) is not float:
            checks.store(self, start=pin.checked(self.start), wait=checks.amount(self.wait, "wait"))
        if self.name is not None:
            checks.store(self, name=checks.label(self.name, "an operation's name"))


@dataclass(frozen=True)
class Job:
    """A `deadline` is hard. `due` is soft: each unit of time that the job ends later adds `weight` to the tardiness.

    `part` and `quantity` are labels for work lists. The operations' times are those of the whole job.
    """

    name: str
    operations: Sequence[Operation]
    release: float = 0.0
    deadline: float | None = None
    transport: Transport | None = None
    _: KW_ONLY
    family: str | None = None  # of each operation that has none of its own
    due: float | None = None
    weight: float = 1.0
    part: str | None = None
    quantity: float | None = None

    def __post_init__(self) -> None:
        checks.store(
            self,
            family=setup.checked_family(self.family),
            name=checks.label(self.name, "a job's name"),
            operations=checks.members(self.operations, Operation, "a job's operations"),
            release=release.checked(self.release),
            deadline=deadline.checked(self.deadline, "deadline"),
            due=due.checked(self.due),
            weight=checks.amount(self.weight, "weight"),
            part=None if self.part is None else checks.label(self.part, "a part"),
            quantity=None if self.quantity is None else checks.amount(self.quantity, "quantity"),
        )
        checks.optional(self.transport, Transport, "transport")
        wait.check(self)


@dataclass(frozen=True)
class Instance:
    """A shop: its machines, its jobs and its rules. Change one with `dataclasses.replace`.

    With a `time_unit`, powers are kW. `start` is the local date and time of time 0, in the IANA zone `timezone`, and
    may be given as ISO text. `shifts` are as in `["Mon-Fri 06:00-22:00"]`, and `breaks` are pairs of times.
    The plant draws `base_power` until the last operation ends. A `tariff` prices all power, and needs a `deadline`.
    """

    machines: Sequence[Machine]
    jobs: Sequence[Job]
    transport: Transport | None = None
    depot: Depot | None = None
    deadline: float | None = None
    idle_policy: IdlePolicy = "from_zero"
    name: str = "shop"
    _: KW_ONLY
    fleet: Fleet | None = None
    time_unit: str | None = None
    start: datetime | None = None
    timezone: str | None = None
    shifts: Sequence[str] = ()
    breaks: Breaks = ()
    base_power: float = 0.0
    tariff: Tariff | None = None
    # Turns the jobs' deadlines into due dates, and stays as a record of that.
    soft_deadlines: bool = field(default=False, compare=False)
    # What the reader of its files had to guess. They go into every answer, and are no part of the shop's identity.
    doubts: Sequence[str] = field(default=(), compare=False)
    outset: Outset | None = None  # not for users: `replan` sets it on the work that is left

    def __post_init__(self) -> None:
        checks.store(
            self,
            name=checks.label(self.name, "the shop's name"),
            machines=checks.members(self.machines, Machine, "machines"),
            jobs=checks.members(self.jobs, Job, "jobs"),
            doubts=tuple(checks.label(doubt, "a doubt") for doubt in checks.listed(self.doubts, "doubts")),
            deadline=deadline.checked(self.deadline, "the shop's deadline"),
            start=self.timebase.start,
            timezone=self.timebase.timezone,
            shifts=calendar.checked_shifts(self.shifts),
            breaks=calendar.checked_breaks(self.breaks),
            base_power=checks.amount(self.base_power, "base_power"),
        )
        if checks.flag(self.soft_deadlines, "soft_deadlines"):
            checks.store(self, jobs=tuple(map(due.softened, self.jobs)))
        checks.optional(self.transport, Transport, "transport")
        checks.optional(self.depot, Depot, "depot")
        checks.optional(self.fleet, Fleet, "fleet")
        checks.optional(self.tariff, Tariff, "tariff")
        idle_policy.check(self.idle_policy)
        self._check_size()
        self._check_names()
        transport.check_size(self)
        depot.check_size(self)
        transport.check_sizes_in_jobs(self)
        fleet.check(self)
        setup.check_size(self)
        calendar.check(self)
        tariff.check(self)

    def __repr__(self) -> str:
        return (
            f"<Instance {self.name!r}: {len(self.jobs)} jobs, {len(self.machines)} machines, "
            f"{self.num_operations} operations>"
        )

    def __getstate__(self) -> dict[str, Any]:
        return {key: value for key, value in vars(self).items() if key not in (memo.ATTRIBUTE, "timebase")}

    @cached_property
    def num_operations(self) -> int:
        return sum(len(job.operations) for job in self.jobs)

    @cached_property
    def timebase(self) -> TimeBase:
        return TimeBase(self.time_unit, self.start, self.timezone)

    def to_time(self, moment: str | date) -> float:
        """The shop's time of a date and time, which may be ISO text."""
        return self.timebase.to_time(moment)

    def to_date(self, time: float) -> datetime:
        """The local date and time of one of the shop's times."""
        return self.timebase.to_date(time)

    def _check_size(self) -> None:
        choices = sum(len(operation.times) for job in self.jobs for operation in job.operations)
        for count, limit, what in (
            (len(self.machines), MAX_MACHINES, "machines"),
            (self.num_operations, MAX_OPERATIONS, "operations"),
            (choices, MAX_CHOICES, "pairs of an operation and a machine that can run it"),
        ):
            if count > limit:
                raise InputError(f"the shop has {count:,} {what}; the limit is {limit:,}")

    def _check_names(self) -> None:
        for kind, named in (("machine", self.machines), ("job", self.jobs)):
            name, count = Counter(item.name for item in named).most_common(1)[0]
            if count > 1:
                raise InputError(f"{count} {kind}s are named {checks.shown(name)}")
        known = {machine.name for machine in self.machines}
        for job in self.jobs:
            for number, operation in enumerate(job.operations, 1):
                if not known.issuperset(operation.times):
                    name = next(name for name in operation.times if name not in known)
                    raise InputError(
                        f"there is no machine {checks.shown(name)}{checks.suggestion(str(name), known)}",
                        place=f"job {job.name!r}, operation {number}",
                    )


def only_on(operation: Operation, machines: Container[str]) -> Operation:
    """The operation without its other machines."""
    if all(name in machines for name in operation.times):
        return operation
    by_machine = {name: value for name, value in vars(operation).items() if isinstance(value, dict)}
    kept = {name: {key: value[key] for key in value if key in machines} for name, value in by_machine.items()}
    return replace(operation, **kept)  # type: ignore[arg-type]
