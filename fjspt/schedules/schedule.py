"""A schedule: where and when each operation runs. It is a statement, which only an audit vouches for."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from fjspt.instances.shop import Instance


class ScheduledOperation(NamedTuple):
    """`operation` counts from 1 within its job. Without an `end`, the operation takes its time on that machine."""

    job: str
    operation: int
    machine: str
    start: float
    end: float | None = None


class Energy(NamedTuple):
    total: float
    processing: float
    idle: float
    transport: float


@dataclass(frozen=True, repr=False)
class Schedule:
    """Operations in any order. `claims` holds the other keys of the file that it came from, for the audit to check."""

    operations: tuple[ScheduledOperation, ...]
    claims: Mapping[str, Any] = field(default_factory=dict, compare=False)
    # What the reader of its file had to guess.
    doubts: tuple[str, ...] = field(default=(), compare=False, kw_only=True)

    def __post_init__(self) -> None:
        rows = tuple(row if type(row) is ScheduledOperation else ScheduledOperation(*row) for row in self.operations)
        object.__setattr__(self, "operations", rows)

    def __iter__(self) -> Iterator[ScheduledOperation]:
        return iter(self.operations)

    def __len__(self) -> int:
        return len(self.operations)

    def __repr__(self) -> str:
        return f"<Schedule of {len(self)} operations>"


def from_starts(shop: Instance, machines: Iterable[int], starts: Iterable[float]) -> Schedule:
    """The schedule that gives the shop's operations, in job order, these machine indices and start times."""
    steps = ((job.name, n, operation) for job in shop.jobs for n, operation in enumerate(job.operations, 1))
    rows = []
    for (job, number, operation), k, start in zip(steps, machines, starts, strict=True):
        name = shop.machines[k].name
        rows.append(ScheduledOperation(job, number, name, float(start), float(start) + operation.times[name]))
    return Schedule(tuple(rows))


def to_starts(shop: Instance, schedule: Schedule) -> tuple[list[int], list[float]]:
    """The inverse of `from_starts`, for a schedule that holds each of the shop's operations once."""
    index = {machine.name: k for k, machine in enumerate(shop.machines)}
    by_step = {(row.job, row.operation): row for row in schedule}
    rows = [by_step[job.name, n] for job in shop.jobs for n in range(1, len(job.operations) + 1)]
    return [index[row.machine] for row in rows], [row.start for row in rows]
