"""The summary of a shop with dates. The press works from 06:00 to 14:00, and the two orders need ten hours of it."""

from dataclasses import replace

import pytest
from helpers.results import result_of

import fjspt
from fjspt import Instance, Job, Machine, Operation, Progress
from fjspt.cli.progress import _describe
from fjspt.cli.summaries import say_result
from fjspt.report.units import Units

ORDERS = [
    Job("Small", [Operation({"Press": 240})], deadline=240),
    Job("Large", [Operation({"Press": 360})], deadline=480, part="Lid", quantity=500),
]
SHOP = Instance(
    [Machine("Press", 12)], ORDERS, time_unit="minutes", start="2027-03-01T06:00", shifts=["Mon-Fri 06:00-14:00"]
)


@pytest.fixture
def solve(cli):
    def run(options="", shop=SHOP):
        fjspt.write(shop, "press.json")
        outcome = cli(f"solve press.json --method exact {options}")
        return outcome._replace(out=" ".join(outcome.out.split()))

    return run


def test_missed_deadlines_offer_soft_ones_and_those_give_a_plan(solve):
    refused = solve()
    assert refused.code == 1 and "Infeasible" in refused.out and "--soft-deadlines" in refused.out
    assert "is late by 18 h: deadline Mon 1 Mar 14:00" in refused.out
    assert "--soft-deadlines" in solve("--json").err
    assert solve("--objective tardiness").refused("--soft-deadlines")
    planned = solve("--soft-deadlines")
    said = (
        "Optimal: the schedule keeps every rule, and no other has less tardiness. 1 of 2 jobs is late:",
        "Large (500 × Lid) is late by 18 h: due Mon 1 Mar 14:00, ends Tue 2 Mar 08:00",
        "16 h of closed time (Press); 4 h waiting for a busy machine (Press)",
        "Tardiness 18 h: the lateness of all jobs, added up Energy 120 kWh",
        "Makespan 26 h, until the last job ends on Tue 2 Mar 08:00 Lower bound 18 h: no schedule has less tardiness",
        "Press, which is in use for 100% of its working hours",
    )
    assert planned.code == 0 and [words for words in said if words not in planned.out] == []
    assert "no schedule uses less energy" in solve("--soft-deadlines --objective energy").out


def test_pins_that_cannot_be_kept_are_not_called_deadlines(solve):
    jobs = [Job(name, [Operation({"Press": 60}, start=30)]) for name in "AB"]
    outcome = solve(shop=replace(SHOP, jobs=jobs))
    assert "no schedule can keep the pinned starts" in outcome.out and "--soft-deadlines" not in outcome.out


def test_a_bound_on_the_energy_is_said_and_rounded_down(capsys):
    shop = replace(SHOP, soft_deadlines=True)
    plan = fjspt.Schedule([("Small", 1, "Press", 0), ("Large", 1, "Press", 240)])
    proven = {"objective": "tardiness", "status": "optimal", "tardiness": 1080, "lower_bound": 1080}
    say_result(shop, result_of(shop, plan, **proven, energy_bound=5999))
    assert "99.9 kWh: no schedule that is as punctual uses less energy" in capsys.readouterr().out


def test_the_progress_line_has_units():
    line = _describe(Units(SHOP.timebase), "tardiness", Progress(1, 1, 90, 45))
    assert line.startswith("tardiness 1 h 30 min, at most 50% from the best")
