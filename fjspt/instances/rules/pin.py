"""A pinned operation starts exactly at its stated time."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from fjspt.instances import checks

if TYPE_CHECKING:
    from fjspt.instances.shop import Instance

FIELDS = ("Operation.start",)


def used_as(shop: Instance) -> str | None:
    return "pin" if any(each.start is not None for job in shop.jobs for each in job.operations) else None


def checked(start: object) -> float | None:
    """One before time 0 is a pin that cannot be kept."""
    return None if start is None else checks.signed(start, "start")


def flat(shop: Instance) -> list[float]:
    """By operation: its pin, or NaN."""
    return [math.nan if each.start is None else each.start for job in shop.jobs for each in job.operations]
