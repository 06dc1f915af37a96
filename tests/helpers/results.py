"""Results to show, built from random schedules so that a test needs no solver."""

from dataclasses import replace

import fjspt
from fjspt import Progress, Result
from fjspt.schedules.result import Elite, LateSchedule
from fjspt.schedules.tradeoff import Tradeoff
from fjspt.validate.rule_audit import check_rules
from helpers.schedules import random_plan
from helpers.suites import figure1


def result_of(shop, schedule, **changes):
    found = check_rules(shop, schedule)
    figures = {key: getattr(found, key) for key in ("energy", "energy_split", "makespan", "num_idle", "num_trans")}
    fields = {"status": "feasible", "objective": "energy", "lower_bound": fjspt.route_bound(shop), "method": "qqd"}
    return Result(instance=shop.name, schedule=schedule, **figures, **fields | changes)


def searched(shop, tries=30):
    """The result of a random search, with its archive and its trace."""
    results = [result_of(shop, random_plan(shop, seed, slack=False)[0]) for seed in range(tries)]
    trace = [Progress(n / 10, n, min(r.value for r in results[: n + 1]), results[0].lower_bound) for n in range(tries)]
    cells = {}
    for result in sorted(results, key=lambda result: result.value):
        cells.setdefault((result.num_idle, result.num_trans), result)
    archive = [Elite(*cell, r.value, r.makespan, lambda r=r: r.schedule) for cell, r in cells.items()]
    return replace(next(iter(cells.values())), archive=tuple(archive), trace=tuple(trace))


def front(shop, tries=60):
    """The random schedules of which none is both faster and more frugal than another."""
    results = [result_of(shop, random_plan(shop, seed, slack=False)[0]) for seed in range(tries)]
    points = []
    for result in sorted(results, key=lambda result: (result.makespan, result.value)):
        if not points or result.value < points[-1].value:
            points.append(result)
    return Tradeoff(points=tuple(points), makespan_bound=points[0].makespan / 2, seconds=1)


def too_late(status="infeasible"):
    """The worked example with a deadline of 15, which J1 (ending at 17) and J2 (16) miss."""
    shop, schedule = figure1()
    found = check_rules(shop, schedule)
    late = LateSchedule(schedule, {"J2": 1, "J1": 2}, found.energy, found.makespan)
    fields = {"objective": "energy", "lower_bound": 170, "method": "auto", "reasons": ("M2 has <too much> work.",)}
    return replace(shop, deadline=15), Result(instance=shop.name, status=status, least_late=late, **fields)
