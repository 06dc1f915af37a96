"""The rule audit's energy, cost and switch-offs, against a second reading."""

from dataclasses import replace

import pytest
from helpers.enumeration import any_schedule
from helpers.shops import tiny_shops

from fjspt.instances.rules import rules_of
from fjspt.validate.rule_audit import check_plan
from fjspt.validate.timeline import timeline


def test_random_schedules_under_all_rules_have_the_metered_figures():
    seen, switch_offs, negative = set(), 0, 0
    for seed, shop in enumerate(tiny_shops(150, first_seed=1000, power=True)):
        shop = replace(shop, time_unit="minutes") if seed % 4 == 0 else shop
        if not (found := any_schedule(shop, seed)):
            continue
        schedule, reading = found
        audit, off = check_plan(shop, schedule), timeline(shop, schedule).switch_offs
        assert audit.feasible, shop.name
        assert (audit.energy.total, audit.cost) == pytest.approx((reading.energy, reading.cost)), shop.name
        assert sorted((each.machine, each.start, each.restart) for each in off) == sorted(reading.switch_offs), (
            shop.name
        )
        seen, switch_offs, negative = seen | rules_of(shop), switch_offs + len(off), negative + ((audit.cost or 0) < 0)
    assert seen >= {"restart", "base_load", "tariff", "fleet", "setup", "calendar", "pin", "wait", "until_makespan"}
    assert switch_offs > 50 and negative > 2
