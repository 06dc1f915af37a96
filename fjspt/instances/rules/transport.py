"""A job travels between the machines of consecutive operations, which takes time and energy."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from fjspt.errors import InputError
from fjspt.instances import checks

if TYPE_CHECKING:
    from fjspt.instances.shop import Instance

FIELDS = ("Instance.transport", "Job.transport", "Operation.transport", "Transport.times", "Transport.power")

DEFAULT_TRANSPORT_POWER = 1.0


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
            checks.store(self, times=checks.matrix(self.times, "the travel times"))
        if isinstance(self.power, Iterable) and not isinstance(self.power, str):
            checks.store(self, power=checks.matrix(self.power, "the transport power"))
        elif self.power is not None:
            checks.store(self, power=checks.amount(self.power, "the transport power"))


def used_as(shop: Instance) -> str | None:
    in_jobs = (job.transport or any(operation.transport for operation in job.operations) for job in shop.jobs)
    return "transport" if shop.transport or any(in_jobs) else None


def check_size(shop: Instance) -> None:
    if shop.transport:
        _check_size(shop.transport, len(shop.machines), "transport")


def check_sizes_in_jobs(shop: Instance) -> None:
    for job in shop.jobs:
        if job.transport:
            _check_size(job.transport, len(shop.machines), f"job {job.name!r}")
        for number, operation in enumerate(job.operations, 1):
            if operation.transport:
                _check_size(operation.transport, len(shop.machines), f"job {job.name!r}, operation {number}")


def _check_size(transport: Transport, machines: int, place: str) -> None:
    for what, rows in (("times", transport.times), ("power", transport.power)):
        if isinstance(rows, tuple) and len(rows) != machines:
            size = f"{len(rows)} x {len(rows)}"
            raise InputError(f"transport {what} is {size}, but the shop has {machines} machines", place=place)


def flat(shop: Instance) -> tuple[Any, Any, Any, Any]:
    """The arrays `layouts`, `time_layout`, `energy_layout` and `energy_scale`."""
    import numpy as np

    size = len(shop.machines)
    layouts = [np.zeros((size, size))]
    known: dict[tuple[int, int], int] = {}

    def layout(times: Any, power: Any = None) -> int:
        if times is None:
            return 0
        key = id(times), id(power)
        if key not in known:
            known[key] = len(layouts)
            layouts.append(np.array(times) * (1.0 if power is None else np.array(power)) * (1 - np.eye(size)))
        return known[key]

    def innermost(levels: tuple[Transport | None, ...], part: str) -> Any:
        return next((getattr(level, part) for level in levels if getattr(level, part, None) is not None), None)

    rows = []
    for job in shop.jobs:
        for operation in job.operations:
            levels = operation.transport, job.transport, shop.transport
            times, power = innermost(levels, "times"), innermost(levels, "power")
            if isinstance(power, tuple):
                rows.append((layout(times), layout(times, power), 1.0))
            else:
                rows.append((layout(times), layout(times), DEFAULT_TRANSPORT_POWER if power is None else power))
    time_layout, energy_layout, scale = zip(*rows, strict=True)
    return np.array(layouts), np.array(time_layout, np.int64), np.array(energy_layout, np.int64), np.array(scale)
