"""After an operation its job may have to wait, to cool or for work outside, before it can go on or leave."""

from __future__ import annotations

from typing import TYPE_CHECKING

from fjspt.errors import InputError

if TYPE_CHECKING:
    from fjspt.instances.shop import Instance, Job

FIELDS = ("Operation.wait",)


def used_as(shop: Instance) -> str | None:
    return "wait" if any(each.wait for job in shop.jobs for each in job.operations) else None


def check(job: Job) -> None:
    if job.operations[-1].wait:
        raise InputError("a job's last operation cannot have a wait; make the job due that much earlier instead")


def flat(shop: Instance) -> list[float]:
    """By operation: the wait after it."""
    return [each.wait for job in shop.jobs for each in job.operations]
