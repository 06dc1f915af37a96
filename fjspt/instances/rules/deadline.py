"""A job ends by its own deadline and by the shop's."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from fjspt.instances import checks

if TYPE_CHECKING:
    from fjspt.instances.shop import Instance

FIELDS = ("Instance.deadline", "Job.deadline")


def used_as(shop: Instance) -> str | None:
    return "deadline" if shop.deadline is not None or any(job.deadline is not None for job in shop.jobs) else None


def checked(deadline: object, what: str) -> float | None:
    return None if deadline is None else checks.amount(deadline, what)


def flat(shop: Instance) -> list[float]:
    """By job: the earlier of the two deadlines; infinite without either."""
    of_all = math.inf if shop.deadline is None else shop.deadline
    return [of_all if job.deadline is None else min(job.deadline, of_all) for job in shop.jobs]
