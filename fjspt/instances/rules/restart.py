"""A machine may be switched off for an idle stretch that leaves it the time to start again."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

from fjspt.errors import InputError
from fjspt.instances import checks
from fjspt.limits import TOLERANCE

if TYPE_CHECKING:
    from fjspt.instances.shop import Instance

FIELDS = ("Machine.restart", "Restart.time", "Restart.power")


@dataclass(frozen=True)
class Restart:
    """After being off, the machine draws `power` for the last `time` of open time before it is needed."""

    time: float
    power: float

    def __post_init__(self) -> None:
        checks.store(
            self,
            time=checks.amount(self.time, "a restart's time"),
            power=checks.amount(self.power, "a restart's power"),
        )
        if self.time <= TOLERANCE:
            raise InputError(
                f"a restart's time must be positive (above {TOLERANCE:g}), but is {self.time:g}; "
                "a machine that restarts at once and for nothing has an idle power of 0"
            )


def used_as(shop: Instance) -> str | None:
    return "restart" if any(machine.restart for machine in shop.machines) else None


def flat(shop: Instance) -> tuple[list[float], list[float]]:
    """By machine: the time, which is infinite where it cannot be switched off, and the power."""
    restarts = [machine.restart for machine in shop.machines]
    return [each.time if each else math.inf for each in restarts], [each.power if each else 0.0 for each in restarts]
