"""The load, and claims about the cost."""

from dataclasses import replace
from itertools import pairwise

import pytest
from helpers.priced import DAY, PLAN, priced_result, tiny_power

import fjspt
from fjspt import Fleet, Restart, Schedule, Tariff, Transport
from fjspt.formats.schedule_json import result_document
from fjspt.instances.prices import prices_of
from fjspt.instances.rules.tariff import transport_price
from fjspt.validate.load import load, peak
from fjspt.validate.rule_audit import check_plan
from fjspt.validate.timeline import timeline


def test_the_load_adds_up_to_the_listed_energy_and_cost():
    for shop, schedule, row in tiny_power():
        steps = [(one.start, then.start, sum(one.powers)) for one, then in pairwise(load(timeline(shop, schedule)))]
        energy = sum(power * (end - start) for start, end, power in steps)
        assert energy == pytest.approx(float(row["processing"]) + float(row["idle"])), shop.name
        if shop.tariff:
            cost = sum(power * prices_of(shop).cost(start, end) for start, end, power in steps)
            assert cost + transport_price(shop.tariff) * float(row["transport"]) == pytest.approx(float(row["cost"]))


def test_the_audit_gives_the_cost_the_switch_offs_and_the_peak():
    document = fjspt.audit(DAY, PLAN, cross_check=False).to_document()
    assert document["cost_parts"] == pytest.approx({"total": 12.3, "processing": 1.2, "idle": 11.1, "transport": 0})
    assert [list(each.values()) for each in document["switch_offs"]] == [
        ["Oven", 0, 180, 240, 900],
        ["Oven", 360, 480, 540, 900],
    ]
    assert document["peak_load"] == {"power": 22, "start": 240, "end": 360}
    assert document["cost_gap"] == pytest.approx(1 - document["cost_bound"] / 12.3)


def test_an_overlap_within_the_tolerance_makes_no_peak():
    plan = Schedule((("A", 1, "Saw", 0), ("A", 2, "Oven", 60 - 5e-7), ("B", 1, "Oven", 180 - 9e-7)))
    highest = peak(load(timeline(replace(DAY, idle_policy="first_to_last"), plan)))
    assert highest == pytest.approx((22, 60, 240))


def refuted(shop, claims):
    return [each.message for each in check_plan(shop, replace(PLAN, claims=claims)).violations]


PAID = replace(DAY, tariff=Tariff([(0, -0.1)]))  # staying on earns most: 15.4 for 154 kWh
FREE = replace(DAY, tariff=Tariff([(0, 0)]))


@pytest.mark.parametrize(
    ("shop", "claims", "words"),
    [
        (DAY, {"cost": 12.3, "lower_bound": 10, "gap": 2.3 / 12.3, "cost_bound": 12.3}, None),
        (DAY, {"cost": 12.301}, "the cost is stated as 12.301, but is 12.3"),
        (DAY, {"energy_split": {"restarts": 1800, "base_load": 1201}}, "base load is stated as 1201"),
        (DAY, {"objective": "cost", "lower_bound": 13}, "above this schedule's cost of 12.3"),
        (DAY, {"objective": "makespan", "cost_bound": 13}, "the bound on the cost is stated as 13"),
        (PAID, {"cost": -15.4, "lower_bound": -30.8, "gap": 1}, None),
        (PAID, {"cost": -15.4, "lower_bound": -15.4, "gap": 0, "status": "optimal"}, None),
        (PAID, {"lower_bound": -16, "status": "optimal"}, "does not meet the stated lower bound"),
        (PAID, {"lower_bound": -30.8, "gap": -1}, "the gap is stated as -1, but is 1"),
        (PAID, {"objective": "makespan", "cost_bound": 0}, "the bound on the cost is stated as 0"),
        (FREE, {"cost": 0, "lower_bound": -1, "gap": None}, None),
        (FREE, {"lower_bound": -1, "gap": 0}, "a value of 0 above its bound has none"),
        (FREE, {"lower_bound": -1, "status": "optimal"}, "does not meet the stated lower bound"),
    ],
)
def test_claims_about_the_cost(shop, claims, words):
    assert [words in message for message in refuted(shop, claims)] == ([True] if words else [])


def test_a_schedule_for_the_energy_is_held_to_its_claims_without_the_tariff():
    claims = result_document(priced_result(replace(PAID, tariff=None), objective="energy"))
    assert claims["energy"]["total"] == 114 * 60 and refuted(PAID, claims) == []
    assert refuted(PAID, claims | {"energy": 154 * 60})


def test_the_author_of_a_plan_without_trips_may_have_run_empty_for_longer():
    carried = replace(DAY, transport=Transport([[0, 30], [30, 0]], 2), fleet=Fleet(1))
    carried = replace(carried, tariff=replace(DAY.tariff, transport_price=1))
    assert refuted(carried, {"cost": 14}) == []
    assert "13.3 even without empty runs" in refuted(carried, {"cost": 13})[0]


def test_a_restart_that_costs_more_than_idling_is_no_switch_off():
    dear = replace(DAY, machines=[DAY.machines[0], replace(DAY.machines[1], restart=Restart(60, 41))])
    assert check_plan(dear, PLAN).switch_offs == ()
