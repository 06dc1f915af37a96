"""What started before `now` is counted and not judged. The figures are worked out by hand."""

from dataclasses import replace

import pytest

from fjspt import Depot, Fleet, Instance, Job, Machine, Operation, Schedule, Tariff, Transport, audit
from fjspt.errors import InputError, InputNotice
from fjspt.schedules.records import with_records
from fjspt.schedules.schedule import StepRecord
from fjspt.validate.history import history_of
from fjspt.validate.rule_audit import check_plan, check_rules
from fjspt.validate.timeline import timeline

SHOP = Instance(
    [Machine("A", 2, 1, breaks=[(10, 20)], pauses=False), Machine("B", 3, 0)],
    [
        Job("J", [Operation({"A": 4}, family="x", setup=1), Operation({"B": 5, "A": 5})], release=3),
        Job("K", [Operation({"A": 2}, family="y", setup=2)]),
    ],
    Transport([[0, 2], [2, 0]], 10),
)
CARRIED = replace(SHOP, fleet=Fleet(1), depot=Depot([1, 1], 10))


def broken(shop, rows, now, trips=()):
    return [each.rule for each in check_rules(shop, Schedule(rows, trips=trips, now=now)).violations]


def test_history_breaks_no_rule_and_draws_power_for_its_open_time():
    rows = [("J", 1, "A", 0, 12), ("K", 1, "A", 13, 15), ("J", 2, "B", 1, 2)]
    assert {"duration", "release", "break", "precedence", "setup"} <= set(broken(SHOP, rows, None))
    shop = replace(SHOP, deadline=40, tariff=Tariff([(0, 1), (14, 5)], transport_price=0))
    found = check_rules(shop, Schedule(rows, now=14))
    assert found.feasible
    assert found.energy[1:] == (10 * 2 + 2 * 2 + 1 * 3 + 1 + 2, 0, 20)
    assert found.cost == 10 * 2 + (1 + 5) * 2 + 1 * 3 + 1 + 2


@pytest.mark.parametrize(("start", "rules"), [(24, ["overlap"]), (26, ["setup"]), (27, [])])
def test_the_rest_is_judged_against_running_work(start, rules):
    assert broken(SHOP, [("J", 1, "A", 8, 25), ("K", 1, "A", start), ("J", 2, "B", 27)], 9) == rules
    assert broken(SHOP, [("J", 1, "A", 8, 25), ("K", 1, "A", 27), ("J", 2, "B", 26)], 9) == ["transport"]


def test_a_trip_that_has_left_arrives_as_stated():
    rows = [("J", 1, "A", 1, 5), ("J", 2, "B", 6), ("K", 1, "A", 20)]
    assert broken(CARRIED, rows, 5.5, [("J", 2, 1, 5, 6), ("K", 1, 1, 7)]) == []
    assert broken(CARRIED, rows, 5.5, [("J", 2, 1, 5, 6), ("K", 1, 1, 6.5)]) == ["vehicle"]
    assert broken(CARRIED, rows, 5.5, [("J", 2, 2, 5, 9), ("K", 1, 1, 7)]) == ["vehicle"]


def test_a_job_that_has_gone_is_counted_by_its_records():
    rows = [("old", 1, "A", 2, 4), ("old", 2, "B", 7, 8)]
    records = [StepRecord("old", 1, "A", 7, "y", 1), StepRecord("old", 3, "A", travel_time=3, travel_power=1)]
    events = timeline(CARRIED, Schedule(rows, trips=[("old", 3, 1, 8)], now=9, records=records))
    assert events.energy[1:] == (2 * 7 + 1 + 1 * 3, 1, 10 + 20 + 3 + 10)
    assert [(trip.destination, trip.end) for trip in events.tours[0].trips] == [("A", 11)]
    assert broken(SHOP, [("J", 1, "A", 20 + 1), ("J", 2, "A", 25), ("K", 1, "A", 6), rows[0]], 3) == []
    assert broken(SHOP, [("J", 1, "A", 20 + 1), ("J", 2, "A", 25), ("K", 1, "A", 6), rows[0]], 2) == ["unknown"]


def test_closed_time_ahead_delays_running_work_once():
    plan = Schedule([("K", 1, "A", 3, 5), ("J", 1, "A", 8, 12), ("J", 2, "B", 14, 19)])
    past = history_of(SHOP, plan, 9)
    assert past == Schedule([("K", 1, "A", 3, 5), ("J", 1, "A", 8, 22)], now=9)
    assert history_of(SHOP, past, 11).operations == past.operations
    assert history_of(SHOP, plan, 12).operations[1].end == 12


def test_a_history_counts_the_same_once_its_job_has_gone():
    own = replace(SHOP.jobs[0], transport=Transport([[0, 1], [1, 0]], 3))
    shop = replace(CARRIED, jobs=[own, SHOP.jobs[1]])
    plan = Schedule([("J", 1, "A", 4, 8), ("J", 2, "B", 9, 14)], trips=[("J", 1, 1, 3), ("J", 2, 1, 8)])
    plan = with_records(shop, plan)
    for each in (shop, replace(shop, jobs=SHOP.jobs[1:])):
        past = history_of(each, plan, 8.5)
        assert past.trips == (("J", 1, 1, 3, 4), ("J", 2, 1, 8, 9))
        assert timeline(each, past).energy[1:] == (4 * 2 + 1, 3, 10 + 3)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([("J", 1, "C", 3)], "'C', which the shop does not have"),
        ([("J", 1, "A", 3), ("J", 1, "A", 30)], "operation 1 of J 2 times"),
        ([("K", 2, "A", 3)], "the operations 1 to 1"),
        ([("J", 1, "A", 30), ("J", 2, "B", 3)], "operation 1 has not started"),
        ([("J", 1, "A", 4, 3)], "ends at 3, before it starts at 4"),
    ],
)
def test_a_plan_that_cannot_be_used(rows, message):
    with pytest.raises(InputError, match=message):
        history_of(SHOP, Schedule(rows), 9)


def test_what_is_assumed_is_said():
    with pytest.warns(InputNotice, match="without a vehicle: operation 1 of J"):
        assert not history_of(CARRIED, Schedule([("J", 1, "A", 4)], trips=[("J", 1, 1, 9)]), 9).trips
    with pytest.warns(InputNotice, match="count with those of the shop: old"):
        history_of(SHOP, Schedule([("old", 1, "A", 4, 5)]), 9)


def test_claims_about_history_that_overlaps_are_held_as_tightly_as_any():
    rows = [("J", 1, "A", 3, 7), ("K", 1, "A", 4, 6), ("J", 2, "B", 9)]
    total = 4 * 2 + 2 * 2 + 5 * 3 + (1 + 2) + 2 + 20
    assert not check_rules(SHOP, Schedule(rows, {"energy": total}, now=8)).violations
    assert [each.rule for each in check_rules(SHOP, Schedule(rows, {"energy": total + 0.1}, now=8)).violations] == [
        "claim"
    ]


def test_only_the_rest_gets_trips_and_a_new_order_is_not_blamed_for_the_past():
    shop = replace(CARRIED, jobs=[SHOP.jobs[0], replace(SHOP.jobs[1], due=20)])
    found = check_plan(shop, Schedule([("J", 1, "A", 0, 4), ("J", 2, "B", 4, 9), ("K", 1, "A", 31)], now=30))
    assert (found.feasible, [trip.job for trip in found.found_trips]) == (True, ["K"])
    assert found.late_jobs[0].shares[0] == ("unstarted", 30, None)


def test_no_bound_on_the_cost_lies_above_that_of_a_late_plan():
    shop = replace(SHOP, jobs=SHOP.jobs[1:], deadline=10, tariff=Tariff([(0, 9), (10, 0)]), idle_policy="first_to_last")
    found = audit(shop, Schedule([("K", 1, "A", 22)]), cross_check=False)
    assert (found.cost, found.cost_bound) == (0, None)


def test_the_bound_takes_the_history_as_it_was():
    quick = [("K", 1, "A", 2, 2.5), ("J", 1, "A", 3.5, 4)]
    best = audit(SHOP, Schedule([*quick, ("J", 2, "A", 4, 9)], now=4), cross_check=False)
    assert best.energy.total == 2 + 1 + 1 + 1 + 5 * 2 == best.lower_bound
    assert audit(SHOP, Schedule([*quick, ("J", 2, "B", 6)], now=4), cross_check=False).lower_bound == best.lower_bound
