"""The rules that a shop can add to machines and jobs, one in each file.

A rule's file holds its data, its checks and its part of the flat arrays. `FIELDS` names the fields that state the
rule, and `used_as(shop)` gives the name under which a shop uses it, or None. None of them imports NumPy at the top,
since building a shop must not.
"""

from __future__ import annotations

from types import ModuleType
from typing import TYPE_CHECKING

from fjspt.errors import InputError
from fjspt.instances.memo import once_per_shop
from fjspt.instances.rules import (
    base_load,
    calendar,
    deadline,
    depot,
    due,
    fleet,
    idle_policy,
    outset,
    pin,
    release,
    restart,
    setup,
    tariff,
    transport,
    wait,
)

if TYPE_CHECKING:
    from fjspt.instances.shop import Instance

RULES: tuple[ModuleType, ...] = (
    transport,
    depot,
    release,
    deadline,
    idle_policy,
    fleet,
    setup,
    calendar,
    pin,
    wait,
    due,
    restart,
    base_load,
    tariff,
    outset,
)

_LATER = {
    "fleet": "vehicles",
    "setup": "set-ups",
    "calendar": "shifts or breaks",
    "pin": "pinned starts",
    "wait": "waits",
    "restart": "switching off",
    "base_load": "base load",
    "tariff": "prices",
}

POWER_RULES = frozenset({"restart", "base_load", "tariff"})
"""Under any of these, when an operation starts is a decision of its own."""

PLAIN_FIELDS = (
    *("Instance.name", "Instance.machines", "Instance.jobs", "Instance.doubts"),
    *("Instance.time_unit", "Instance.start", "Instance.timezone", "Job.part", "Job.quantity", "Operation.name"),
    *("Machine.name", "Machine.processing_power", "Machine.idle_power"),
    *("Job.name", "Job.operations", "Operation.times", "Operation.powers"),
)
"""The fields that belong to no rule."""


@once_per_shop
def rules_of(shop: Instance) -> frozenset[str]:
    """The names of the rules that the shop uses. The idle policy counts by its value, such as `from_zero`."""
    return frozenset(name for rule in RULES if (name := rule.used_as(shop)))


def refuse_later_rules(shop: Instance, what: str, advice: str = "", objective: str = "energy") -> None:
    """What is the paper's stays as published, and so cannot honour the rules that came after it.

    Due dates bind nothing, so they matter only where the objective is the tardiness.
    """
    instead = advice and f"; use {advice}"
    if shop.outset:
        raise InputError(f"{what} is the paper's, and cannot plan again{instead}")
    lacking = [f"{words} (the rule {rule})" for rule, words in _LATER.items() if rule in rules_of(shop)]
    if lacking := lacking + ["due dates (the objective tardiness)"] * (objective == "tardiness"):
        raise InputError(f"{what} is the paper's, and has no {' and no '.join(lacking)}{instead}")
