"""A job should end by its due date. Ending later breaks no rule, but adds weight × delay to the tardiness."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import TYPE_CHECKING

from fjspt.instances import checks

if TYPE_CHECKING:
    from fjspt.instances.shop import Instance, Job

FIELDS = ("Job.due", "Job.weight", "Instance.soft_deadlines")


def used_as(shop: Instance) -> str | None:
    return "due" if any(job.due is not None for job in shop.jobs) else None


def checked(due: object) -> float | None:
    return None if due is None else checks.signed(due, "due")


def softened(job: Job) -> Job:
    """The job with its deadline as its due date, unless it is due sooner anyway."""
    if job.deadline is None:
        return job
    return replace(job, deadline=None, due=job.deadline if job.due is None else min(job.due, job.deadline))


def flat(shop: Instance) -> tuple[list[float], list[float]]:
    """By job: its due date, infinite without one, and its weight."""
    return [math.inf if job.due is None else job.due for job in shop.jobs], [job.weight for job in shop.jobs]
