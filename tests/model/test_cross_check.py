import math
import random
from dataclasses import replace

import pytest
from helpers.enumeration import known_optimum
from helpers.shops import name_of, tiny_shops
from helpers.suites import SUITES

import fjspt
from fjspt import Fleet, Instance, Job, Machine, Operation, Schedule, Transport
from fjspt.validate.cross_check import cross_check
from fjspt.validate.rule_audit import check_rules

SHOP = Instance(
    [Machine("A"), Machine("B"), Machine("C")],
    [Job("P", [Operation({"A": 2}), Operation({"B": 3})], release=1), Job("Q", [Operation({"B": 2})], deadline=12)],
    Transport([[1] * 3] * 3),
)
GOOD = [("P", 1, "A", 1), ("P", 2, "B", 4), ("Q", 1, "B", 0)]


def changed(index, row):
    return Schedule([row if i == index else old for i, old in enumerate(GOOD)])


@pytest.mark.parametrize(("name", "energy"), [("a", 179), ("b", 175.5)])
def test_the_papers_example(name, energy):
    shop = fjspt.read(SUITES / "figure1" / "figure1.json")
    check = cross_check(shop, fjspt.read_schedule(SUITES / "figure1" / f"schedule-{name}.json", shop))
    assert (check.feasible, check.energy, check.best_timing_energy) == (True, energy, energy)


@pytest.mark.parametrize(
    ("schedule", "broken"),
    [
        (Schedule(GOOD[1:]), [("eq12_one_machine", "P, 1", 1)]),
        (Schedule([*GOOD, GOOD[2], GOOD[2]]), [("eq12_one_machine", "Q, 1", 2)]),
        (Schedule([*GOOD, ("R", 1, "A", 9)]), [("domain_of_X", "R, 1, A", 1)]),
        (changed(2, ("Q", 1, "C", 0)), [("domain_of_X", "Q, 1, C", 1), ("eq12_one_machine", "Q, 1", 1)]),
        (changed(2, ("Q", 1, "B", math.nan)), [("domain_of_B", "Q, 1", 1), ("eq12_one_machine", "Q, 1", 1)]),
        (changed(2, ("Q", 1, "B", 0, 2.5)), [("eq09_duration", "Q, 1", 0.5)]),
        (changed(1, ("P", 2, "B", 3.5)), [("eq10_job_order", "P, 2", 0.5)]),
        (changed(2, ("Q", 1, "B", 2.5)), [("eq11_machine_order", "B, 2", 0.5)]),
        (changed(0, ("P", 1, "A", 0.5)), [("release", "P, 1", 0.5)]),
        (changed(2, ("Q", 1, "B", -3)), [("release", "Q, 1", 3)]),
        (changed(2, ("Q", 1, "B", 11)), [("deadline", "Q, 1", 1)]),
    ],
)
def test_each_fault_breaks_its_equation_and_no_other(schedule, broken):
    assert list(cross_check(SHOP, schedule).broken) == broken


def test_an_empty_schedule_breaks_each_assignment():
    check = cross_check(SHOP, Schedule([]))
    assert (len(check.broken), check.energy, check.retimed) == (3, None, None)


def test_a_cyclic_order_has_no_timing():
    shop = Instance([Machine("A")], [Job("P", [Operation({"A": 1}), Operation({"A": 1})])])
    check = cross_check(shop, Schedule([("P", 1, "A", 1), ("P", 2, "A", 0)]))
    assert (check.feasible, check.best_timing_energy, check.retimed) == (False, None, None)


def test_a_deadline_met_only_by_the_tolerance_is_met():
    shop = Instance([Machine("A")], [Job("P", [Operation({"A": 0.001})], deadline=0.001 - 9e-7)])
    check = cross_check(shop, Schedule([("P", 1, "A", 0)]))
    assert check.feasible
    assert check.best_timing_energy == pytest.approx(0.004)


@pytest.mark.parametrize(
    "shop",
    tiny_shops(20, first_seed=600, deadlines=False) + tiny_shops(20, first_seed=800, deadlines=False, changeover=True),
    ids=name_of,
)
def test_retiming_a_stretched_optimum_recovers_it(shop):
    best = known_optimum(shop)
    trips = [row._replace(depart=3 * row.depart + 1, arrive=None) for row in best.schedule.trips]
    slack = Schedule([row._replace(start=3 * row.start + 1, end=None) for row in best.schedule], trips=trips)
    check = cross_check(shop, slack)
    assert check.feasible
    assert check.energy == pytest.approx(check_rules(shop, slack).energy.total)
    assert check.best_timing_energy == pytest.approx(best.energy)
    assert check_rules(shop, check.retimed).feasible
    assert [row[:3] for row in check.retimed.trips] == [row[:3] for row in trips]
    assert check_rules(shop, check.retimed).energy.total == pytest.approx(best.energy)


@pytest.mark.parametrize("shop", [s for s in tiny_shops(20, first_seed=700) if known_optimum(s)], ids=name_of)
def test_it_agrees_with_the_rules_on_shifted_operations(shop):
    rng, rows = random.Random(0), list(known_optimum(shop).schedule)
    for shift in (-2, -2e-6, -5e-7, 5e-7, 2e-6, 1.5, 40):
        moved = rng.choice(rows)
        schedule = Schedule([row._replace(start=row.start + shift, end=None) if row is moved else row for row in rows])
        assert cross_check(shop, schedule).feasible == check_rules(shop, schedule).feasible


CARRIED = replace(
    SHOP,
    jobs=[SHOP.jobs[0], Job("Q", [Operation({"C": 2}, setup=1), Operation({"B": 2}, setup=2)])],
    fleet=Fleet(2),
)
ROWS = [("P", 1, "A", 1), ("P", 2, "B", 4), ("Q", 1, "C", 1), ("Q", 2, "B", 9)]
TRIPS = [("P", 2, 1, 3), ("Q", 2, 1, 5)]


@pytest.mark.parametrize(
    ("rows", "trips", "broken"),
    [
        (ROWS, TRIPS, []),
        (ROWS, [], [("vehicle_collects", "P, 2, A", 1), ("vehicle_collects", "Q, 2, C", 1)]),
        (ROWS, [*TRIPS, ("Q", 2, 2, 5)], [("vehicle_collects", "Q, 2, C", 1)]),
        (ROWS, [*TRIPS, ("Q", 1, 2, 0)], [("domain_of_V", "Q, 1, 2", 1)]),
        (ROWS, [TRIPS[0], ("Q", 2, 3, 5)], [("domain_of_V", "Q, 2, 3", 1), ("vehicle_collects", "Q, 2, C", 1)]),
        (ROWS, [TRIPS[0], ("Q", 2, 1, 5, 5.5)], [("trip_duration", "Q, 2", 0.5)]),
        (ROWS, [TRIPS[0], ("Q", 2, 2, 2.5)], [("departs_when_ready", "Q, 2", 0.5)]),
        (ROWS, [TRIPS[0], ("Q", 2, 1, 8.5)], [("arrives_in_time", "Q, 2", 0.5)]),
        (ROWS, [TRIPS[0], ("Q", 2, 1, 4.5)], [("vehicle_order", "P, 2, Q, 2", 0.5)]),
        ([*ROWS[:3], ("Q", 2, "B", 8.5)], TRIPS, [("setup_between", "P, 2, Q, 2, B", 0.5)]),
        ([*ROWS[:2], ("Q", 1, "C", 0.5), ROWS[3]], TRIPS, [("first_setup", "Q, 1, C", 0.5)]),
        (ROWS[:3], TRIPS, [("eq12_one_machine", "Q, 2", 1)]),
    ],
)
def test_each_fault_of_a_trip_or_a_set_up_breaks_its_equation_and_no_other(rows, trips, broken):
    assert list(cross_check(CARRIED, Schedule(rows, trips=trips)).broken) == broken


def test_a_shop_without_a_fleet_ignores_trips():
    assert cross_check(SHOP, Schedule(GOOD, trips=[("P", 2, 7, -1), ("R", 1, 1, 0)])).feasible


def mutated(shop, schedule, rng):
    """The schedule with one thing changed, which may or may not break it."""
    rows, trips = [row._replace(end=None) for row in schedule], list(schedule.trips)
    shift, odd = (
        rng.choice([-3, -0.5, -3e-6, -4e-7, 4e-7, 3e-6, 0.5, 3]),
        rng.choice([None, "1", math.nan, 1e300, True]),
    )
    listed = trips if trips and rng.random() < 0.6 else rows
    row = listed.pop(rng.randrange(len(listed)))
    if listed is rows:
        machine = rng.choice(shop.machines).name
        changes = [{"start": row.start + shift}] * 3 + [{"machine": machine}, {"start": odd}]
    else:
        changes = [{"depart": row.depart + shift, "arrive": None}, {"vehicle": rng.randint(0, 3)}] * 3
        changes += [{"arrive": row.arrive + shift}, {"operation": row.operation + rng.choice([-1, 0.0, 1])}]
        changes.append({rng.choice(["vehicle", "depart", "arrive"]): odd})
    listed += rng.choice([[], [row], [row, row], *([row._replace(**change)] for change in changes)])
    return Schedule(rows, trips=trips)


@pytest.mark.parametrize("shop", tiny_shops(25, first_seed=900, deadlines=False, changeover=True), ids=name_of)
def test_it_agrees_with_the_rules_on_mutated_trips_and_set_ups(shop):
    rng = random.Random(shop.name)
    for _ in range(12):
        schedule = mutated(shop, known_optimum(shop).schedule, rng)
        found, check = check_rules(shop, schedule), cross_check(shop, schedule)
        assert check.feasible == found.feasible
        if found.feasible:
            assert check.energy == pytest.approx(found.energy.total, abs=1e-4)
        if check.retimed:
            assert check_rules(shop, check.retimed).feasible


DATED = Instance(
    [Machine("A", breaks=[(4, 6)]), Machine("B", breaks=[(12, 14)], pauses=False)],
    [
        Job("P", [Operation({"A": 3}, wait=1), Operation({"B": 3})]),
        Job("Q", [Operation({"A": 1}, setup=1, start=8)]),
    ],
)


@pytest.mark.parametrize(
    ("row", "broken"),
    [
        (("P", 1, "A", 1, 4), []),
        (("P", 1, "A", 2, 7), []),
        (("P", 1, "A", 2, 5), [("eq09_duration", "P, 1", 2)]),
        (("P", 1, "A", 2.5), [("setup_between", "P, 1, Q, 1, A", 0.5)]),
        (("P", 2, "B", 12), [("starts_when_open", "P, 2", 2)]),
        (("P", 2, "B", 9.5), [("starts_before_closing", "P, 2", 0.5)]),
        (("P", 2, "B", 3.5), [("eq10_job_order", "P, 2", 0.5)]),
        (("Q", 1, "A", 9), [("pinned", "Q, 1", 1)]),
    ],
)
def test_each_fault_against_the_calendar_breaks_its_equation_and_no_other(row, broken):
    rows = {each[:2]: each for each in (("P", 1, "A", 0), ("P", 2, "B", 9), ("Q", 1, "A", 8), row)}
    assert list(cross_check(DATED, Schedule(rows.values())).broken) == broken


@pytest.mark.parametrize(("due", "saving"), [(None, 4), (3, 2), (1, 0)])
def test_retiming_makes_no_job_later_than_it_is_due(due, saving):
    jobs = [Job("P", [Operation({"A": 1})], due=due), Job("Q", [Operation({"A": 1})], release=5)]
    shop = Instance([Machine("A")], jobs, idle_policy="first_to_last")
    check = cross_check(shop, Schedule([("P", 1, "A", 0), ("Q", 1, "A", 5)]))
    assert check.energy - check.best_timing_energy == pytest.approx(saving)


def test_retiming_keeps_what_a_later_shift_saves():
    job = Job("P", [Operation({"A": 1}, wait=5), Operation({"A": 1})])
    shop = Instance([Machine("A", breaks=[(20, 25)])], [job], idle_policy="first_to_last")
    check = cross_check(shop, Schedule([("P", 1, "A", 17), ("P", 2, "A", 26)]))
    assert [row.start for row in check.retimed] == [19, 25]


@pytest.mark.parametrize(
    "shop",
    [s for s in tiny_shops(12, first_seed=40, deadlines=False, changeover=True, calendar=True) if known_optimum(s)],
    ids=name_of,
)
def test_it_agrees_with_the_rules_under_calendars(shop):
    rng, best = random.Random(shop.name), known_optimum(shop)
    for _ in range(10):
        schedule = mutated(shop, best.schedule, rng)
        found, check = check_rules(shop, schedule), cross_check(shop, schedule)
        assert check.feasible == found.feasible
        if check.retimed:
            assert (retimed := check_rules(shop, check.retimed)).feasible
            assert best.value - 1e-4 <= retimed.energy.total == pytest.approx(check.best_timing_energy)
        if found.feasible:
            assert check.best_timing_energy - 1e-4 <= check.energy == pytest.approx(found.energy.total, abs=1e-4)
            assert (retimed.tardiness or 0) <= (found.tardiness or 0) + 1e-4
