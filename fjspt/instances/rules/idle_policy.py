"""From when until when a machine that is used is switched on, and so pays for idling."""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal, get_args

from fjspt.errors import InputError
from fjspt.instances import checks

if TYPE_CHECKING:
    from fjspt.instances.shop import Instance

FIELDS = ("Instance.idle_policy",)

IdlePolicy = Literal["from_zero", "first_to_last", "until_makespan"]
IDLE_POLICIES: tuple[IdlePolicy, ...] = get_args(IdlePolicy)


def used_as(shop: Instance) -> str:
    """Every shop has a policy, and what holds under one need not hold under another."""
    return shop.idle_policy


def check(policy: object) -> None:
    if policy not in IDLE_POLICIES:
        raise InputError(f"idle_policy must be one of {', '.join(IDLE_POLICIES)}, not {checks.shown(policy)}")
