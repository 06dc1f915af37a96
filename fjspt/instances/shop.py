"""The shop as frozen, checked data. Whatever constructs without an InputError is a valid instance."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal, get_args

from fjspt.errors import InputError
from fjspt.instances import checks
from fjspt.limits import MAX_CHOICES, MAX_MACHINES, MAX_OPERATIONS

if TYPE_CHECKING:
    from fjspt.instances.flat import FlatShop

IdlePolicy = Literal["from_zero", "first_to_last", "until_makespan"]
IDLE_POLICIES: tuple[IdlePolicy, ...] = get_args(IdlePolicy)

DEFAULT_PROCESSING_POWER = 4.0
DEFAULT_IDLE_POWER = 1.0
DEFAULT_TRANSPORT_POWER = 1.0


def _set(frozen: object, **values: Any) -> None:
    for name, value in values.items():
        object.__setattr__(frozen, name, value)


def _optional(value: object, kind: type, what: str) -> None:
    if value is not None and not isinstance(value, kind):
        raise InputError(f"{what} must be a {kind.__name__} or None, not {checks.shown(value)}")


@dataclass(frozen=True)
class Machine:
    name: str
    processing_power: float = DEFAULT_PROCESSING_POWER
    idle_power: float = DEFAULT_IDLE_POWER

    def __post_init__(self) -> None:
        _set(
            self,
            name=checks.label(self.name, "a machine's name"),
            processing_power=checks.amount(self.processing_power, "processing_power"),
            idle_power=checks.amount(self.idle_power, "idle_power"),
        )


@dataclass(frozen=True)
class Transport:
    """Trips between machines: `times[from][to]` in machine order, and a power that is a number or such a matrix.

    On a job or an operation, a part left as None comes from the next level out. Where no level gives it,
    trips take no time, and their power is 1.
    """

    times: Sequence[Sequence[float]] | None = None
    power: float | Sequence[Sequence[float]] | None = None

    def __post_init__(self) -> None:
        if self.times is not None:
            _set(self, times=checks.matrix(self.times, "the travel times"))
        if isinstance(self.power, Iterable) and not isinstance(self.power, str):
            _set(self, power=checks.matrix(self.power, "the transport power"))
        elif self.power is not None:
            _set(self, power=checks.amount(self.power, "the transport power"))


@dataclass(frozen=True)
class Depot:
    """The load station: after its release a job travels from here to its first machine."""

    times: Sequence[float]
    power: float = DEFAULT_TRANSPORT_POWER

    def __post_init__(self) -> None:
        _set(
            self,
            times=checks.vector(self.times, "the depot's times"),
            power=checks.amount(self.power, "the depot's power"),
        )


@dataclass(frozen=True)
class Operation:
    """`times` maps each eligible machine's name to the time there. `transport` is for the trip to this operation."""

    times: Mapping[str, float]
    powers: Mapping[str, float] = field(default_factory=dict)
    transport: Transport | None = None

    def __post_init__(self) -> None:
        _set(
            self,
            times=checks.by_machine(self.times, "processing time", positive=True),
            powers=checks.by_machine(self.powers, "processing power", positive=False),
        )
        _optional(self.transport, Transport, "transport")
        if not self.times:
            raise InputError("no machine can run this operation")
        for name in self.powers:
            if name not in self.times:
                hint = checks.suggestion(str(name), map(str, self.times))
                raise InputError(f"powers names {checks.shown(name)}, which has no time for this operation{hint}")


@dataclass(frozen=True)
class Job:
    name: str
    operations: Sequence[Operation]
    release: float = 0.0
    deadline: float | None = None
    transport: Transport | None = None

    def __post_init__(self) -> None:
        _set(
            self,
            name=checks.label(self.name, "a job's name"),
            operations=checks.members(self.operations, Operation, "a job's operations"),
            release=checks.amount(self.release, "release"),
            deadline=None if self.deadline is None else checks.amount(self.deadline, "deadline"),
        )
        _optional(self.transport, Transport, "transport")


@dataclass(frozen=True)
class Instance:
    """A shop: its machines, its jobs and its rules. Change one with `dataclasses.replace`."""

    machines: Sequence[Machine]
    jobs: Sequence[Job]
    transport: Transport | None = None
    depot: Depot | None = None
    deadline: float | None = None
    idle_policy: IdlePolicy = "from_zero"
    name: str = "shop"

    def __post_init__(self) -> None:
        _set(
            self,
            name=checks.label(self.name, "the shop's name"),
            machines=checks.members(self.machines, Machine, "machines"),
            jobs=checks.members(self.jobs, Job, "jobs"),
            deadline=None if self.deadline is None else checks.amount(self.deadline, "the shop's deadline"),
        )
        _optional(self.transport, Transport, "transport")
        _optional(self.depot, Depot, "depot")
        if self.idle_policy not in IDLE_POLICIES:
            raise InputError(
                f"idle_policy must be one of {', '.join(IDLE_POLICIES)}, not {checks.shown(self.idle_policy)}"
            )
        self._check_size()
        self._check_names()
        self._check_layouts()

    def __repr__(self) -> str:
        return (
            f"<Instance {self.name!r}: {len(self.jobs)} jobs, {len(self.machines)} machines, "
            f"{self.num_operations} operations>"
        )

    def __getstate__(self) -> dict[str, Any]:
        return {key: value for key, value in vars(self).items() if key != "_tables"}

    @cached_property
    def num_operations(self) -> int:
        return sum(len(job.operations) for job in self.jobs)

    @cached_property
    def _tables(self) -> "FlatShop":
        from fjspt.instances.flat import flatten

        return flatten(self)

    def _check_size(self) -> None:
        choices = sum(len(operation.times) for job in self.jobs for operation in job.operations)
        for count, limit, what in (
            (len(self.machines), MAX_MACHINES, "machines"),
            (self.num_operations, MAX_OPERATIONS, "operations"),
            (choices, MAX_CHOICES, "pairs of an operation and an eligible machine"),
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

    def _check_layouts(self) -> None:
        count = len(self.machines)

        def check(transport: Transport | None, place: str) -> None:
            for what in ("times", "power"):
                rows = getattr(transport, what, None)
                if isinstance(rows, tuple) and len(rows) != count:
                    size = f"{len(rows)} x {len(rows)}"
                    raise InputError(f"transport {what} is {size}, but the shop has {count} machines", place=place)

        check(self.transport, "transport")
        if self.depot and len(self.depot.times) != count:
            raise InputError(f"{len(self.depot.times)} times for {count} machines", place="depot")
        for job in self.jobs:
            check(job.transport, f"job {job.name!r}")
            for number, operation in enumerate(job.operations, 1):
                if operation.transport:
                    check(operation.transport, f"job {job.name!r}, operation {number}")
