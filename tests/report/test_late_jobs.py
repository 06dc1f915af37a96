"""What held a late job up. The oracle steps through the job's time in half units."""

import json
from collections import Counter
from dataclasses import replace

import pytest
from helpers.suites import SUITES

import fjspt
from fjspt import Instance, Job, Machine, Operation, Schedule, Transport
from fjspt.instances.shop import Fleet
from fjspt.validate.rule_audit import check_plan
from fjspt.validate.timeline import timeline

LISTED = map(json.loads, (SUITES / "tiny" / "schedules.jsonl").read_text(encoding="utf-8").splitlines())
TINY = {plan["instance"]: plan for plan in LISTED if plan["instance"].startswith("calendar")}


def test_the_shares_add_up_and_match_a_count_of_moments():
    causes = set()
    for name, plan in TINY.items():
        shop = fjspt.read(SUITES / "tiny" / f"{name}.json")
        shop = replace(shop, jobs=[replace(job, due=-1) for job in shop.jobs])
        rows, trips = ([tuple(row.values()) for row in plan.get(key, ())] for key in ("operations", "trips"))
        schedule = Schedule(rows, trips=trips)
        found = check_plan(shop, schedule)
        assert sum(each.weight * each.late for each in found.late_jobs) == pytest.approx(found.tardiness)
        machines = {machine.name: machine for machine in shop.machines}
        for each in found.late_jobs:
            job = next(job for job in shop.jobs if job.name == each.job)
            own, total = [row for row in schedule if row.job == job.name], Counter()
            for share in each.shares:
                total[share.cause] += share.time
            causes |= set(total)
            assert total.total() == pytest.approx(own[-1].end + 1)
            assert total["work"] == sum(job.operations[row.operation - 1].times[row.machine] for row in own)
            assert (total["release"], total["wait"]) == (job.release, sum(step.wait for step in job.operations))
            busy, ready = 0, job.release
            travels = {step: trip.time for step, trip in timeline(shop, schedule).trips.items()}
            for row, step in zip(own, job.operations, strict=True):
                closed = [*shop.breaks, *machines[row.machine].breaks]
                others = [(other.start, other.end) for other in schedule if other.machine == row.machine]
                for half in range(int(2 * (ready + travels.get(row[:2], 0))), int(2 * row.start)):
                    works, is_closed = (any(a <= half / 2 < b for a, b in spans) for spans in (others, closed))
                    busy += (works and not is_closed) / 2
                ready = row.end + step.wait
            assert total["busy"] == busy
    assert causes >= {"overdue", "release", "work", "travel", "wait", "closed", "busy", "setup", "pin"}


def reason(job, start, *, other=None, **machine):
    jobs = [Job("J", [Operation({"M": 4}, **job.pop("step", {}))], **job), *([other[0]] if other else [])]
    rows = [("J", 1, "M", start), *([("K", 1, "M", other[1])] if other else [])]
    found = check_plan(Instance([Machine("M", **machine)], jobs), Schedule(rows))
    assert found.feasible
    return found.late_jobs[0].reason


def test_each_cause_is_named():
    first, pinned = Job("K", [Operation({"M": 3})]), Job("K", [Operation({"M": 1}, start=3)])
    assert reason({"due": -2}, 0) == "already overdue at the start"
    assert reason({"due": 3}, 0) == "4 of work with only 3 to do it in"
    assert reason({"due": 5, "release": 7}, 7) == "not released until 7"
    assert reason({"due": 6, "release": 1}, 3, other=(first, 0)) == "2 waiting for a busy machine (M)"
    assert reason({"due": 5}, 0, breaks=[(1, 3)]) == "2 of closed time (M)"
    assert reason({"due": 5}, 3, breaks=[(1, 3)], pauses=False) == "3 of closed time (M)"
    assert reason({"due": 5, "step": {"setup": 2}}, 2) == "2 of set-ups (M)"
    assert reason({"due": 5, "step": {"start": 2}}, 2) == "2 lost to a pinned start (M)"
    assert reason({"due": 5}, 4, other=(pinned, 3)).startswith("3 lost to a pinned start (M)")
    assert reason({"due": 5}, 2) == "2 left waiting though its machine was free (M)"
    assert reason({"due": 5}, 50, breaks=[(5, 50)]).startswith("5 left waiting though its machine was free (M); 45 of")


@pytest.mark.parametrize(
    ("busy_from", "other_trip", "pin", "expected"),
    [
        (0, True, None, {"busy": 4, "vehicle": 4}),
        (20, True, None, {"vehicle": 6, "unused": 2}),
        (20, False, None, {"unused": 8}),
        (20, False, 14, {"pin": 10}),
    ],
)
def test_a_vehicle_is_blamed_only_while_it_runs_and_the_next_machine_is_free(busy_from, other_trip, pin, expected):
    late = Job("J", [Operation({"A": 1}), Operation({"B": 1}, start=pin)], due=4)
    jobs = [late, Job("K", [Operation({"B": 8})]), Job("L", [Operation({"A": 1}), Operation({"B": 1})])]
    shop = Instance([Machine("A"), Machine("B")], jobs, Transport([[0, 3], [3, 0]]), fleet=Fleet(1))
    rows = [("J", 1, "A", 0), ("J", 2, "B", pin or 12), ("K", 1, "B", busy_from), ("L", 1, "A", 1), ("L", 2, "B", 50)]
    found = check_plan(shop, Schedule(rows, trips=[("J", 2, 1, 9), ("L", 2, 1, 2 if other_trip else 40)]))
    shares = found.to_document()["late_jobs"][0]["shares"]
    assert found.feasible
    assert {each["cause"]: each["time"] for each in shares if each["cause"] not in ("work", "travel")} == expected
    assert ("waiting for a vehicle" in found.late_jobs[0].reason) == other_trip
