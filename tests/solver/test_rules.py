"""Each shop rule changes the answer, in every method, by an amount worked out on paper."""

import random
from dataclasses import replace

import pytest

import fjspt
from fjspt import Depot, Instance, Job, Machine, Operation, Transport

# Shaft: saw 2, trip 1, then the mill (6 at power 1) or the fast mill (2 at power 10). Processing 2 + 6, transport 1,
# and the mill waits 3.
SHAFT = Job("Shaft", [Operation({"Saw": 2}), Operation({"Mill": 6, "Fast": 2})])
SHOP = Instance(
    [Machine("Saw", 1, 1), Machine("Mill", 1, 1), Machine("Fast", 10, 1)], [SHAFT], Transport([[1] * 3] * 3, 1)
)
METHODS = [
    {"method": "auto"},
    {"method": "exact"},
    {"method": "exact", "formulation": "positional"},
    {"method": "qqd"},
    {"method": "qqd-plus", "evaluations": 2000},
]
each_method = pytest.mark.parametrize("options", METHODS, ids=lambda options: "-".join(map(str, options.values())))


@each_method
@pytest.mark.parametrize(
    ("change", "energy"),
    [
        ({}, 12),
        ({"jobs": [replace(SHAFT, release=5)]}, 12 + 2 * 5),
        ({"jobs": [replace(SHAFT, deadline=8)]}, 12 + 14),
        ({"deadline": 8}, 12 + 14),
        ({"depot": Depot([3, 0, 0], 2)}, 12 + 6 + 2 * 3),
        ({"idle_policy": "first_to_last"}, 12 - 3),
        ({"idle_policy": "until_makespan"}, 12 + 7),
    ],
    ids=["none", "release", "job deadline", "shop deadline", "depot", "first_to_last", "until_makespan"],
)
def test_each_rule_changes_the_answer(options, change, energy):
    assert fjspt.solve(replace(SHOP, **change), **options).energy.total == energy


@each_method
def test_a_deadline_that_cannot_be_met_is_explained(options):
    result = fjspt.solve(replace(SHOP, jobs=[replace(SHAFT, release=1, deadline=4)]), **options)
    assert (result.status, result.schedule, result.energy, result.archive) == ("infeasible", None, None, ())
    assert "Shaft" in result.reasons[0]
    assert result.least_late.lateness == {"Shaft": 2}


def test_a_miss_without_a_proof_is_unknown():
    shop = fjspt.generate(10, 4)
    fast = fjspt.solve(shop, method="qqd-plus", objective="makespan", evaluations=20_000)
    result = fjspt.solve(replace(shop, deadline=fast.makespan), method="qqd", evaluations=200)
    assert (result.status, result.schedule) == ("unknown", None)
    assert result.least_late.makespan == fast.makespan + max(result.least_late.lateness.values())


@each_method
@pytest.mark.parametrize("policy", ["from_zero", "first_to_last", "until_makespan"])
def test_ending_within_the_tolerance_of_a_deadline_is_in_time(options, policy):
    third = Operation({"Saw": 0.3333334, "Fast": 0.3})
    shop = replace(SHOP, jobs=[Job(name, [third]) for name in "ABC"], deadline=1, idle_policy=policy)
    assert fjspt.solve(shop, **options).value == pytest.approx(1.0000002)
    chain = Job("Chain", [Operation({"Saw": 0.3333334})] * 3)
    assert fjspt.solve(replace(shop, jobs=[chain]), **options).status == "optimal"


@pytest.mark.parametrize("policy", ["from_zero", "first_to_last", "until_makespan"])
def test_the_decoder_and_the_audit_agree_on_the_largest_times(policy):
    rng, shop = random.Random(1), fjspt.generate(20, 5)
    jobs = [
        replace(job, operations=[Operation({k: rng.uniform(1e8, 1e9) for k in op.times}) for op in job.operations])
        for job in shop.jobs
    ]
    shop = replace(shop, jobs=jobs, idle_policy=policy)
    for elite in fjspt.solve(shop, method="qqd", evaluations=300).archive:
        assert fjspt.audit(shop, elite.schedule, cross_check=False).num_idle == elite.num_idle


def test_the_least_late_schedule_is_the_least_late_in_sum():
    # On one machine and with one deadline that nobody meets, shortest first is best: ends 1, 3, 6, 10, 15.
    jobs = [Job(f"J{time}", [Operation({"Saw": time})]) for time in (4, 2, 5, 1, 3)]
    result = fjspt.solve(replace(SHOP, jobs=jobs, deadline=0.5), method="qqd-plus", evaluations=20_000)
    assert sum(result.least_late.lateness.values()) == 35 - 5 * 0.5
