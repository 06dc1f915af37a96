"""Breaks, pins, waits and due dates in the rule audit, against the enumeration and figures worked out by hand."""

import json
from dataclasses import replace

import pytest
from helpers.enumeration import known_optimum
from helpers.schedules import edited
from helpers.shops import name_of, retimed_shop, tiny_shops
from helpers.suites import shared

import fjspt
from fjspt import Instance, Job, Machine, Operation, Schedule
from fjspt.formats.schedule_json import from_text
from fjspt.validate.rule_audit import check_rules

SHOP = Instance(
    [Machine("Saw", 2, 1), Machine("Oven", 10, 3, breaks=[(27, 28)], pauses=False)],
    [
        Job("P", [Operation({"Saw": 3}, wait=2), Operation({"Oven": 3}, setup=1.5)], due=30, weight=2),
        Job("Q", [Operation({"Saw": 2}, start=1)], due=-1),
    ],
    time_unit="hours",
    start="2027-01-04T06:00",
    shifts=["Mon-Fri 06:00-14:00"],
)
PLAN = Schedule([("P", 1, "Saw", 6, 25), ("P", 2, "Oven", 28, 31), ("Q", 1, "Saw", 1, 3)])


def test_closed_time_costs_nothing_and_a_missed_due_date_breaks_no_rule():
    found = check_rules(SHOP, PLAN)
    assert found.violations == ()
    assert (found.energy.processing, found.energy.idle) == (10 + 30 + 4.5, 4 + 3 * (8 + 1.5))
    assert (found.tardiness, found.num_idle, found.makespan) == (2 + 4, 3, 31)


@pytest.mark.parametrize(
    ("step", "start", "end", "rule", "amount", "words"),
    [
        (
            ("P", 2),
            32,
            None,
            "break",
            16,
            "starts at Tue 5 Jan 14:00, when Oven is closed; it opens at Wed 6 Jan 06:00",
        ),
        (("P", 2), 27.5, None, "break", 0.5, "when Oven is closed"),
        (("P", 2), 30, None, "break", 1, "cannot pause"),
        (("P", 1), 6, 9, "break", 16, "closes at Mon 4 Jan 14:00, so it ends at Tue 5 Jan 07:00"),
        (("P", 1), 6, 26, "duration", 1, "takes 3 h on Saw"),
        (("P", 1), 7.5, None, "precedence", 0.5, "30 min before the wait after operation 1 ends"),
        (("Q", 1), 1.25, None, "pinned", 0.25, "is pinned to Mon 4 Jan 07:00"),
        (("Q", 1), 0, None, "pinned", 1, "starts at Mon 4 Jan 06:00"),
    ],
)
def test_each_fault_is_found_under_its_rule(step, start, end, rule, amount, words):
    [fault] = check_rules(SHOP, edited(PLAN, {step: {"start": start, "end": end}})).violations
    assert (fault.rule, fault.amount) == (rule, amount)
    assert words in fault.message


def test_a_set_up_needs_open_time_and_may_pause_on_any_machine():
    shop = replace(SHOP, jobs=[Job(name, [Operation({"Oven": 1}, setup=2)]) for name in "PQ"])
    rules = [
        [(fault.rule, fault.amount) for fault in check_rules(shop, Schedule(rows)).violations]
        for rows in ([("P", 1, "Oven", 6), ("Q", 1, "Oven", start)] for start in (25, 24.5))
    ]
    assert rules == [[], [("setup", 0.5)]]


@pytest.mark.parametrize("shop", tiny_shops(12, calendar=True, changeover=True), ids=name_of)
def test_the_figures_are_those_of_the_enumeration_also_where_times_round(shop):
    if best := known_optimum(shop, "tardiness"):
        for scale in (1, 1 / 60):
            rows = [(*row[:3], scale * row.start, scale * row.end) for row in best.schedule]
            trips = [(*trip[:3], scale * trip.depart) for trip in best.schedule.trips]
            found = check_rules(retimed_shop(shop, lambda time, by=scale: by * time), Schedule(rows, trips=trips))
            assert found.violations == ()
            figures = found.energy.total, found.tardiness or 0, found.makespan
            assert figures == pytest.approx([scale * each for each in (best.energy, best.value, best.makespan)])


def test_another_planners_week_with_dates_and_shifts_is_feasible(tmp_path):
    folder = shared("suites/factory")
    data = json.loads((folder / "factory24-tariff.json").read_text())
    for owner in (data, *data["machines"]):
        for key in ("tariff", "base_power", "restart"):
            owner.pop(key, None)
    (tmp_path / "shop.json").write_text(json.dumps(data))
    plan = from_text((folder / "plan-for-factory24-tariff.json").read_text())[0]
    found = check_rules(fjspt.read(tmp_path / "shop.json"), replace(plan, claims={}))
    assert found.violations == ()
    claimed = [plan.claims["makespan"], plan.claims["energy"]["processing"], plan.claims["energy"]["transport"]]
    assert [found.makespan, found.energy.processing, found.energy.transport] == pytest.approx(claimed)
