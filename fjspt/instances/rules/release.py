"""A job starts no earlier than its release."""

from __future__ import annotations

from typing import TYPE_CHECKING

from fjspt.instances import checks

if TYPE_CHECKING:
    from fjspt.instances.shop import Instance

FIELDS = ("Job.release",)


def used_as(shop: Instance) -> str | None:
    return "release" if any(job.release for job in shop.jobs) else None


def checked(release: object) -> float:
    return checks.amount(release, "release")


def flat(shop: Instance) -> list[float]:
    """By job: its release."""
    return [job.release for job in shop.jobs]
