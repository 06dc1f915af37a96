"""Trips for plans that list none, against trying every order of trips with every choice of vehicles."""

import random
from collections import Counter
from dataclasses import replace
from math import inf

import pytest
from helpers.dispatching import dispatched, fleet_shop, way
from helpers.schedules import edited
from helpers.shops import retimed_shop
from helpers.suites import SUITES

import fjspt
from fjspt import Instance, Job, Machine, Operation, Schedule, Transport
from fjspt.instances.shop import Fleet
from fjspt.validate import trip_fitting
from fjspt.validate.dispatch import obstacles
from fjspt.validate.dispatch.sweep import sweep
from fjspt.validate.dispatch.windows import windows
from fjspt.validate.placement import place
from fjspt.validate.rule_audit import check_plan, check_rules
from fjspt.validate.timeline import timeline_of_runs
from fjspt.validate.trip_fitting import fit_trips


def least_empty_time(shop, plan):
    """Infinite if no trips fit."""
    index = {machine.name: k for k, machine in enumerate(shop.machines)}
    rows, trips = {row[:2]: row for row in plan}, []
    for job in shop.jobs:
        here, ready = None, job.release
        for n in range(1, len(job.operations) + 1):
            row = rows[job.name, n]
            there = index[row.machine]
            if here != there and (n > 1 or shop.depot):
                trips.append((here, there, ready, row.start, way(shop, here, there, job)))
            here, ready = there, row.end + job.operations[n - 1].wait

    def best(left, vehicles, at, free):
        least = best(left, vehicles - 1, None, 0) if vehicles > 1 else inf
        for n, (here, there, ready, start, time) in enumerate(left):
            empty = way(shop, at, here)
            if (arrive := max(ready, free + empty) + time) <= start:
                least = min(least, empty + best(left[:n] + left[n + 1 :], vehicles, there, arrive))
        return least if left else 0

    return best(trips, shop.fleet.vehicles, None, 0)


def small_case(seed):
    """A plan for one vehicle more than the shop has, with some slack."""
    rng = random.Random(seed)
    shop = fleet_shop(seed, rng.randint(3, 4), 4, 3 - seed % 2, rng.randint(1, 2), work=5)
    plan = dispatched(replace(shop, fleet=Fleet(shop.fleet.vehicles + 1)), seed, choices=1)
    stretch = rng.choice([1, 1, 1.25, 1.5])
    return shop, Schedule([(*row[:3], row.start * stretch, row.start * (stretch - 1) + row.end) for row in plan])


def test_the_outcome_and_the_empty_running_are_those_of_brute_force():
    outcomes = Counter()
    for seed in range(60):
        shop, plan = small_case(seed)
        least, fit = least_empty_time(shop, plan), fit_trips(shop, plan)
        assert fit.outcome == ("impossible" if least == inf else "found"), seed
        outcomes[fit.outcome] += 1
        if fit.schedule:
            found = check_rules(shop, fit.schedule)
            assert (found.violations, found.energy_split) == ((), {"empty_runs": least / 2}), seed
    assert min(outcomes.values()) >= 15


def test_a_job_does_not_leave_during_its_wait():
    outcomes = Counter()
    for seed in range(12):
        shop, plan = small_case(seed)
        jobs = [replace(job, operations=[replace(job.operations[0], wait=1), *job.operations[1:]]) for job in shop.jobs]
        shop, plan = (
            replace(shop, jobs=jobs),
            Schedule([(*row[:3], 1.2 * row.start, row.end + row.start / 5) for row in plan]),
        )
        fit = fit_trips(shop, plan)
        assert fit.outcome == ("impossible" if least_empty_time(shop, plan) == inf else "found"), seed
        assert not fit.schedule or all(each.rule == "precedence" for each in check_rules(shop, fit.schedule).violations)
        outcomes[fit.outcome] += 1
    assert min(outcomes["found"], outcomes["impossible"]) >= 3


def test_each_proof_is_sound_and_the_sweep_is_exact_on_its_own():
    proofs = Counter()
    for seed in range(100, 300):
        shop, plan = small_case(seed)
        runs = place(shop, plan).runs
        if not (needed := timeline_of_runs(shop, runs, Schedule(())).prompt_trips):
            continue
        w, least = windows(shop, runs, needed), least_empty_time(shop, plan)
        tours, exact, _ = sweep(w, 10**5, 10**9, below=inf)
        assert (exact, w.empty_time(tours) if tours else inf) == (True, least), seed
        assert (sweep(w, 10**5, 10**9).tours is None) == (least == inf), seed
        w = w.loosened()
        found = {"crowd": obstacles.crowd(w), "load": obstacles.overload(w), "knot": obstacles.knot(w, [0], 10**8)}
        assert least == inf or not any(found.values()), seed
        proofs.update(name for name, obstacle in found.items() if obstacle)
    assert len(proofs) == 3


@pytest.mark.parametrize(
    "shop", [fleet_shop(1, 30, 10, 10, 4), fleet_shop(2, 30, 8, 10, 2), fleet_shop(3, 100, 50, 10, 20, work=18)]
)
def test_trips_are_found_where_the_vehicles_are_the_bottleneck(shop):
    plan = dispatched(shop, choices=6)
    assert check_rules(shop, fit_trips(shop, replace(plan, trips=())).schedule).violations == ()


def test_the_same_plan_gets_the_same_trips():
    shop = fjspt.read(SUITES / "factory" / "factory24-changeover.json")
    plan = dispatched(shop)
    assert fit_trips(shop, plan) == fit_trips(shop, replace(plan, trips=()))


def test_times_that_round_are_no_obstacle():
    shop = replace(retimed_shop(fleet_shop(2, 4, 3, 3, 1), lambda time: time / 3), fleet=Fleet(1))
    plan = Schedule([(*row[:3], round(row.start, 7)) for row in dispatched(shop)])
    assert check_plan(shop, plan).trips == "found"


TWO = Instance(
    [Machine("A"), Machine("B"), Machine("C")],
    [Job("P", [Operation({"A": 1}), Operation({"B": 1})]), Job("Q", [Operation({"A": 3}), Operation({"C": 1})])],
    Transport([[0, 2, 2], [3, 0, 9], [9, 9, 0]]),
    fleet=Fleet(1, 2),
)


def two_trips(last_start=8, **claims):
    """The vehicle delivers P at 3, is back at 6, and brings Q at 8. The energy is 24 + 11 + 4 + 6."""
    return Schedule([("P", 1, "A", 0), ("P", 2, "B", 3), ("Q", 1, "A", 1), ("Q", 2, "C", last_start)], claims)


def test_impossible_is_one_violation_that_names_the_trips():
    found = fjspt.audit(TWO, two_trips(7))
    [fault] = found.violations
    assert (found.trips, found.undecided, found.energy, found.makespan, found.model) == (
        "impossible",
        False,
        None,
        8,
        None,
    )
    assert (fault.rule, fault.operations) == ("vehicle", (("P", 2), ("Q", 2)))
    assert "to operation 2 of Q (A to C, leaving at 4 to 5, taking 2)" in fault.message


def test_the_reason_speaks_in_dates():
    [fault] = check_plan(replace(TWO, time_unit="hours", start="2027-01-04T06:00"), two_trips(7)).violations
    assert "(A to C, leaving at Mon 4 Jan 10:00 to Mon 4 Jan 11:00, taking 2 h)" in fault.message


def test_unknown_refutes_no_claim(monkeypatch):
    monkeypatch.setattr(trip_fitting, "decide", lambda _: None)
    found = fjspt.audit(TWO, two_trips(status="optimal", energy=45, makespan=9))
    assert (found.trips, found.undecided, found.feasible) == ("unknown", True, False)
    assert [fault.rule for fault in found.violations] == ["vehicle"]


@pytest.mark.parametrize(
    ("edit", "rule"), [(None, "missing"), ({"start": 5}, "transport"), ({"start": 2}, "precedence")]
)
def test_other_faults_are_not_drowned(edit, rule):
    assert [fault.rule for fault in check_plan(TWO, edited(two_trips(), {("Q", 2): edit})).violations] == [rule]


def test_a_late_plan_still_gets_its_trips():
    found = check_plan(replace(TWO, deadline=8), two_trips())
    assert (found.trips, [fault.rule for fault in found.violations], found.energy.total) == ("found", ["deadline"], 45)


@pytest.mark.parametrize(
    ("claims", "wrong"),
    [
        ({"energy": 50, "status": "optimal", "lower_bound": 50, "gap": 0}, 0),
        ({"energy": {"total": 41, "transport": 6}, "energy_split": {"empty_runs": 2}}, 0),
        ({"status": "optimal", "lower_bound": 41, "gap": 0}, 0),
        ({"energy": {"total": 38, "transport": 3}}, 2),
        ({"energy": {"idle": 12}, "makespan": 10}, 2),
        ({"energy": 50, "status": "optimal", "lower_bound": 40}, 1),
    ],
)
def test_only_claims_that_no_other_trips_could_make_true_are_refuted(claims, wrong):
    assert [fault.rule for fault in check_plan(TWO, two_trips(**claims)).violations] == ["claim"] * wrong


def test_retiming_refutes_an_optimum_only_if_it_beats_the_authors_trips_too():
    """Ending at 12 and not at 9 idles machine C for 3 more, and the author may have saved up to 6 on empty runs."""
    shop = replace(
        TWO,
        jobs=[*TWO.jobs, Job("R", [Operation({"D": 20})])],
        machines=[*TWO.machines, Machine("D")],
        transport=Transport([[0, 2, 2, 9], [3, 0, 9, 9], [9, 9, 0, 9], [9, 9, 9, 0]]),
    )
    for stated, wrong in ((128, 1), (124, 0), (None, 0)):
        plan = Schedule([*two_trips(11), ("R", 1, "D", 0)], {"status": "optimal", "energy": stated})
        found = fjspt.audit(shop, plan)
        assert (found.energy.total, found.model.best_timing_energy, len(found.violations)) == (128, 125, wrong)
