"""Only a few vehicles carry the jobs, one at a time, and they run empty between their trips."""

from __future__ import annotations

from dataclasses import dataclass
from numbers import Real
from typing import TYPE_CHECKING, Any

from fjspt.errors import InputError
from fjspt.instances import checks
from fjspt.instances.rules.transport import DEFAULT_TRANSPORT_POWER
from fjspt.limits import MAX_VEHICLES

if TYPE_CHECKING:
    from fjspt.instances.shop import Instance

FIELDS = ("Instance.fleet", "Fleet.vehicles", "Fleet.empty_power", "Depot.return_times")


@dataclass(frozen=True)
class Fleet:
    """So many vehicles, all alike. `empty_power` is what one draws on an empty run; by default the transport power."""

    vehicles: int
    empty_power: float | None = None

    def __post_init__(self) -> None:
        count: Any = self.vehicles
        if (
            isinstance(count, bool)
            or not isinstance(count, Real)
            or not 1 <= self.vehicles <= MAX_VEHICLES
            or count % 1
        ):
            raise InputError(
                f"vehicles must be a whole number from 1 to {MAX_VEHICLES:,}, not {checks.shown(count)}; "
                "a shop without a fleet has as many as it needs"
            )
        checks.store(self, vehicles=int(self.vehicles))
        if self.empty_power is not None:
            checks.store(self, empty_power=checks.amount(self.empty_power, "empty_power"))


def used_as(shop: Instance) -> str | None:
    return "fleet" if shop.fleet else None


def check(shop: Instance) -> None:
    if shop.fleet and shop.fleet.empty_power is None and shop.transport and isinstance(shop.transport.power, tuple):
        raise InputError("empty_power must be given, since the transport power is a matrix", place="fleet")


def empty_power(shop: Instance) -> float:
    powers = shop.fleet and shop.fleet.empty_power, shop.transport and shop.transport.power
    return next((power for power in powers if isinstance(power, float)), DEFAULT_TRANSPORT_POWER)


def flat(shop: Instance) -> Any:
    """The times of empty runs, by [from, to]. The last place is the depot, or else one that is no way from any."""
    import numpy as np

    size = len(shop.machines)
    times = np.zeros((size + 1, size + 1))
    if shop.transport and shop.transport.times:
        times[:size, :size] = shop.transport.times
    if shop.depot:
        times[size, :size], times[:size, size] = shop.depot.times, shop.depot.return_times or shop.depot.times
    np.fill_diagonal(times, 0.0)
    return times
