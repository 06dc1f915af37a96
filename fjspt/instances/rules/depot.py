"""A job travels from the depot to its first machine."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from fjspt.errors import InputError
from fjspt.instances import checks
from fjspt.instances.rules.transport import DEFAULT_TRANSPORT_POWER

if TYPE_CHECKING:
    from fjspt.instances.shop import Instance

FIELDS = ("Instance.depot", "Depot.times", "Depot.power")


@dataclass(frozen=True)
class Depot:
    """Where jobs enter the shop: after its release a job travels from here to its first machine.

    `return_times` are those of a fleet's empty runs from each machine back here; by default the same as `times`.
    """

    times: Sequence[float]
    power: float = DEFAULT_TRANSPORT_POWER
    return_times: Sequence[float] | None = field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        checks.store(
            self,
            times=checks.vector(self.times, "the depot's times"),
            power=checks.amount(self.power, "the depot's power"),
        )
        if self.return_times is not None:
            checks.store(self, return_times=checks.vector(self.return_times, "the depot's return_times"))


def used_as(shop: Instance) -> str | None:
    return "depot" if shop.depot else None


def check_size(shop: Instance) -> None:
    for what in ("times", "return_times"):
        if (times := getattr(shop.depot, what, None)) is not None and len(times) != len(shop.machines):
            raise InputError(f"{len(times)} {what} for {len(shop.machines)} machines", place="depot")


def flat(shop: Instance) -> tuple[Sequence[float], Sequence[float]]:
    """By machine: the time and the energy of the trip to it. Zeros without a depot."""
    depot = shop.depot or Depot([0.0] * len(shop.machines))
    return depot.times, [time * depot.power for time in depot.times]
