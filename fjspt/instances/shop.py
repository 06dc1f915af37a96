"""The shop as frozen, checked data. Whatever constructs without an InputError is a valid instance."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from typing import Any

from fjspt.errors import InputError
from fjspt.instances import checks, memo
from fjspt.instances.rules import deadline, depot, fleet, idle_policy, release, setup, transport
from fjspt.instances.rules.depot import Depot
from fjspt.instances.rules.fleet import Fleet
from fjspt.instances.rules.idle_policy import IDLE_POLICIES, IdlePolicy
from fjspt.instances.rules.setup import Changeovers
from fjspt.instances.rules.transport import Transport
from fjspt.limits import MAX_CHOICES, MAX_MACHINES, MAX_OPERATIONS

# Pickles name Transport and Depot by this module.
__all__ = ["IDLE_POLICIES", "Depot", "Fleet", "Instance", "Job", "Machine", "Operation", "Transport"]

DEFAULT_PROCESSING_POWER = 4.0
DEFAULT_IDLE_POWER = 1.0
_NO_CHANGEOVERS = checks.FrozenDict()


@dataclass(frozen=True)
class Machine:
    """`setups` are its changeover times, `family` is what it is set up for at time 0, and `setup_power` what it draws
    during a set-up; by default its idle power.
    """

    name: str
    processing_power: float = DEFAULT_PROCESSING_POWER
    idle_power: float = DEFAULT_IDLE_POWER
    _: KW_ONLY
    setups: Changeovers = _NO_CHANGEOVERS
    family: str | None = None
    setup_power: float | None = None

    def __post_init__(self) -> None:
        checks.store(
            self,
            name=checks.label(self.name, "a machine's name"),
            processing_power=checks.amount(self.processing_power, "processing_power"),
            idle_power=checks.amount(self.idle_power, "idle_power"),
            setups=setup.checked_changeovers(self.setups),
            family=setup.checked_family(self.family),
            setup_power=None if self.setup_power is None else checks.amount(self.setup_power, "setup_power"),
        )


@dataclass(frozen=True)
class Operation:
    """`times` maps each eligible machine's name to the time there. `transport` is for the trip to this operation.

    `setup` is its set-up time, on any machine or by machine, where the machine last ran another `family`.
    """

    times: Mapping[str, float]
    powers: Mapping[str, float] = field(default_factory=dict)
    transport: Transport | None = None
    _: KW_ONLY
    family: str | None = None
    setup: float | Mapping[str, float] | None = None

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


@dataclass(frozen=True)
class Job:
    name: str
    operations: Sequence[Operation]
    release: float = 0.0
    deadline: float | None = None
    transport: Transport | None = None
    family: str | None = field(default=None, kw_only=True)  # of each operation that has none of its own

    def __post_init__(self) -> None:
        checks.store(
            self,
            family=setup.checked_family(self.family),
            name=checks.label(self.name, "a job's name"),
            operations=checks.members(self.operations, Operation, "a job's operations"),
            release=release.checked(self.release),
            deadline=deadline.checked(self.deadline, "deadline"),
        )
        checks.optional(self.transport, Transport, "transport")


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
    fleet: Fleet | None = field(default=None, kw_only=True)
    # What the reader of its files had to guess. They go into every answer, and are no part of the shop's identity.
    doubts: Sequence[str] = field(default=(), compare=False, kw_only=True)

    def __post_init__(self) -> None:
        checks.store(
            self,
            name=checks.label(self.name, "the shop's name"),
            machines=checks.members(self.machines, Machine, "machines"),
            jobs=checks.members(self.jobs, Job, "jobs"),
            doubts=tuple(checks.label(doubt, "a doubt") for doubt in checks.listed(self.doubts, "doubts")),
            deadline=deadline.checked(self.deadline, "the shop's deadline"),
        )
        checks.optional(self.transport, Transport, "transport")
        checks.optional(self.depot, Depot, "depot")
        checks.optional(self.fleet, Fleet, "fleet")
        idle_policy.check(self.idle_policy)
        self._check_size()
        self._check_names()
        transport.check_size(self)
        depot.check_size(self)
        transport.check_sizes_in_jobs(self)
        fleet.check(self)
        setup.check_families(self)

    def __repr__(self) -> str:
        return (
            f"<Instance {self.name!r}: {len(self.jobs)} jobs, {len(self.machines)} machines, "
            f"{self.num_operations} operations>"
        )

    def __getstate__(self) -> dict[str, Any]:
        return {key: value for key, value in vars(self).items() if key != memo.ATTRIBUTE}

    @cached_property
    def num_operations(self) -> int:
        return sum(len(job.operations) for job in self.jobs)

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
