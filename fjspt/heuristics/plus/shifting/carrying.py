"""Finds a trip a place on a vehicle."""

import math

from fjspt.heuristics.jit.kernels import compiled
from fjspt.heuristics.jit.rng import below, uniform
from fjspt.heuristics.plus.chaining.walk import link, note, unlink
from fjspt.heuristics.plus.shifting import tuning
from fjspt.heuristics.plus.shifting.aiming import task_before
from fjspt.heuristics.plus.shifting.plan import Plan
from fjspt.heuristics.tasks.graph import Plant
from fjspt.heuristics.timed.bills import Meter


@compiled
def dispatch(k: Plant, m: Meter, s: Plan, trip: int, ready: float, by: float, noise: float) -> float:
    """Moves the trip to the best of a few places on each of a few vehicles, and gives its start there.

    It should leave when it is `ready` or later, and arrive `by` then. The best place adds the least empty running, and
    holds up the least.
    """
    w, g, empty, time = s.walk, s.walk.graph, k.fleet.empty_time, s.walk.graph.time[trip]
    note(w, trip)
    unlink(k, w, trip)
    aim = min(max(g.start[trip], ready), by - time) if noise == 0.0 else ready + (by - time - ready) * uniform(w.rng)
    least, best, best_start = math.inf, 0, 0.0
    first, tried = below(w.rng, k.fleet.vehicles), min(k.fleet.vehicles, tuning.VEHICLES_TRIED)
    for i in range(tried):
        before = task_before(k, w, k.machines + (first + i) % k.fleet.vehicles, aim)
        for _ in range(tuning.TOUR_PLACES // 2):
            before = g.before[before] if before < k.tasks and (g.end[before] > ready or noise > 0.0) else before
        for _ in range(tuning.TOUR_PLACES):
            after, to = g.after[before], empty[g.exit[before], g.entry[trip]]
            away, skipped = (empty[g.exit[trip], g.entry[after]], g.gap[after]) if after < k.tasks else (0.0, 0.0)
            soonest = max(ready, g.end[before] + to)
            latest = min(by, g.start[after] - away if after < k.tasks else math.inf) - time
            cost = m.rates.transport * k.fleet.empty_power * (to + away - skipped) + noise * uniform(w.rng)
            cost += tuning.TRIP_PUSH_PRICE * s.scales.unit * max(0.0, soonest - latest) / s.scales.operation
            if cost < least:
                least, best = cost, before
                best_start = (
                    max(soonest, min(aim, latest)) if soonest <= latest else max(ready, min(soonest, by - time))
                )
            if after >= k.tasks or (g.start[after] > by and noise == 0.0):
                break
            before = after
    w.work += tried * tuning.TOUR_PLACES
    link(k, w, trip, g.resource[best], best)
    return best_start
