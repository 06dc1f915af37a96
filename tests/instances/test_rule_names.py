from dataclasses import fields, is_dataclass, replace

import pytest

from fjspt import Depot, Fleet, Instance, Job, Machine, Operation, Restart, Tariff, Transport
from fjspt.instances.rules import PLAIN_FIELDS, RULES, rules_of
from fjspt.instances.rules.outset import Outset

SHOP_CLASSES = (Instance, Machine, Job, Operation)
STATED = {
    "Instance.transport": (Transport([[0]]), {"transport", "from_zero"}),
    "Job.transport": (Transport([[0]]), {"transport", "from_zero"}),
    "Operation.transport": (Transport(power=2), {"transport", "from_zero"}),
    "Instance.depot": (Depot([0]), {"depot", "from_zero"}),
    "Job.release": (1, {"release", "from_zero"}),
    "Instance.deadline": (0, {"deadline", "from_zero"}),
    "Job.deadline": (0, {"deadline", "from_zero"}),
    "Instance.idle_policy": ("first_to_last", {"first_to_last"}),
    "Instance.fleet": (Fleet(1), {"fleet", "from_zero"}),
    "Operation.setup": (2, {"setup", "from_zero"}),
    "Machine.setups": ({"A": {"A": 1}}, {"setup", "from_zero"}),
    "Job.family": ("A", {"from_zero"}),
    "Operation.family": ("A", {"from_zero"}),
    "Machine.family": ("A", {"from_zero"}),
    "Machine.setup_power": (3, {"from_zero"}),
    "Instance.shifts": (["Mon 06:00-14:00"], {"calendar", "from_zero"}),
    "Machine.shifts": (["Mon 06:00-14:00"], {"calendar", "from_zero"}),
    "Instance.breaks": ([(1, 2)], {"calendar", "from_zero"}),
    "Machine.breaks": ([(1, 2)], {"calendar", "from_zero"}),
    "Machine.pauses": (False, {"from_zero"}),
    "Operation.start": (0, {"pin", "from_zero"}),
    "Operation.wait": (1, {"wait", "from_zero"}),
    "Job.due": (0, {"due", "from_zero"}),
    "Job.weight": (2, {"from_zero"}),
    "Instance.soft_deadlines": (True, {"from_zero"}),
    "Machine.restart": (Restart(1, 0), {"restart", "from_zero"}),
    "Instance.base_power": (2, {"base_load", "from_zero"}),
    "Instance.tariff": (Tariff([(0, -1)]), {"tariff", "deadline", "from_zero"}),
    "Instance.outset": (Outset(0.0, (), (), ()), {"outset", "from_zero"}),
}
"""For each field of a rule: a value, and the rules of a shop that has nothing else."""


def names_of_fields(classes):
    return [f"{kind.__name__}.{field.name}" for kind in classes for field in fields(kind)]


def shop_with(field="", value=None):
    def stated(item):
        owner, _, name = field.partition(".")
        return replace(item, **{name: value}) if type(item).__name__ == owner else item

    machine = Machine("M", family="A" if field == "Machine.setups" else None)
    job = stated(Job("J", [stated(Operation({"M": 1})), Operation({"M": 1})]))
    deadline = 9 if field == "Instance.tariff" else None
    return stated(Instance([stated(machine)], [job], deadline=deadline, time_unit="hours", start="2027-01-04"))


def test_each_field_is_claimed_once_by_the_plain_shop_or_by_a_rule():
    of_rules = {item for rule in RULES for item in vars(rule).values() if isinstance(item, type) and is_dataclass(item)}
    claimed = [*PLAIN_FIELDS, *(field for rule in RULES for field in rule.FIELDS)]
    assert sorted(claimed) == sorted(names_of_fields({*SHOP_CLASSES, *of_rules}))


def test_a_plain_shop_has_only_its_idle_policy():
    assert rules_of(shop_with()) == {"from_zero"}


@pytest.mark.parametrize("field", [name for name in names_of_fields(SHOP_CLASSES) if name not in PLAIN_FIELDS])
def test_any_one_field_of_a_rule_makes_the_shop_use_it_if_it_changes_the_plan(field):
    value, names = STATED[field]
    assert rules_of(shop_with(field, value)) == names
