"""The moves of operations: to another place on their machine, to other machines, or with their job to another time."""

from fjspt.heuristics.jit.kernels import compiled, inlined
from fjspt.heuristics.jit.rng import below, chance, uniform
from fjspt.heuristics.plus.chaining import tuning
from fjspt.heuristics.plus.chaining.placing import drag_jobs, mark_moved, refit, seek
from fjspt.heuristics.plus.chaining.walk import (
    Walk,
    affordable,
    assign,
    choice_price,
    join,
    mend_trip,
    note,
    start,
    trip_price,
    unlink,
)
from fjspt.heuristics.plus.routing import Router, find_route
from fjspt.heuristics.problem import Problem, choice_on, other_choice
from fjspt.heuristics.rules.transport import trip_energy, trip_time
from fjspt.heuristics.tasks.graph import Plant, machine_of


@inlined
def _joins_batch(k: Plant, w: Walk, task: int, likelihood: float) -> bool:
    """Whether it is an operation that needs no set-up, and a draw takes it along."""
    return k.setups.exist and task < k.tasks and w.graph.gap[task] == 0.0 and chance(w.rng, likelihood)


@compiled
def _batch(k: Plant, w: Walk, task: int) -> tuple[int, int]:
    """The first and the last of some operations around this one, with no set-up between them."""
    g, first, last = w.graph, task, task
    while _joins_batch(k, w, g.after[last], tuning.LONGER_BATCH):
        last = g.after[last]
    while g.before[first] < k.tasks and _joins_batch(k, w, first, tuning.LONGER_BATCH):
        first = g.before[first]
    return first, last


@compiled
def overtake(p: Problem, k: Plant, w: Walk, task: int) -> None:
    """An operation or a batch passes others on its machine, and likes to stop where the family changes."""
    g, machine = w.graph, w.graph.resource[task]
    first, last = _batch(k, w, task) if chance(w.rng, tuning.WHOLE_BATCH) else (task, task)
    left, right, later = g.before[first], g.after[last], chance(w.rng, 0.5)
    if (right if later else left) >= k.tasks:
        return
    before = right if later else g.before[left]
    while (g.after[before] if later else before) < k.tasks and (
        chance(w.rng, tuning.PASS_ANOTHER) or _joins_batch(k, w, g.after[before], tuning.PASS_BATCH)
    ):
        before = g.after[before] if later else g.before[before]
    after = g.after[before]
    join(k, w, machine, left, right)
    join(k, w, machine, before, first)
    join(k, w, machine, last, after)
    if affordable(w, 0.0):
        mark_moved(k, w, right if later else first, last if later else left, machine)
        drag_jobs(p, k, w)


@inlined
def _other_choice(p: Problem, w: Walk, op: int) -> int:
    return other_choice(p, op, w.graph.entry[2 * op + 1], w.rng)


@compiled
def reroute(p: Problem, k: Plant, w: Walk, r: Router, op: int, scale: float) -> None:
    """One operation takes any other machine, or a few in a row take a cheap route, drawn with noise.

    The router's costs are `scale` times the walk's.
    """
    g, first, last = w.graph, op, op
    if chance(w.rng, tuning.ONE_MACHINE):
        r.route[op] = _other_choice(p, w, op)
    else:
        while p.previous[first] != p.size and chance(w.rng, tuning.LONGER_STRETCH):
            first -= 1
        while p.following[last] != p.size and chance(w.rng, tuning.LONGER_STRETCH):
            last += 1
        source, target = _machine_before(p, w, first), machine_of(p, g, p.following[last])
        noise = scale * uniform(w.rng) * w.noise * (tuning.ROUTE_NOISE / tuning.NOISE)
        find_route(p, r, first, last, source, target, scale * w.prices.trip, noise, w.rng)
        choices = p.first_choice[last + 1] - p.first_choice[first]
        w.work += choices * choices // (last - first + 1)
    if _may_pay(p, w, r, first, last):
        for step in range(first, last + 1):
            assign(p, k, w, step, r.route[step])
        _place_anew(p, k, w, first, last)


@inlined
def _machine_before(p: Problem, w: Walk, op: int) -> int:
    """A first trip takes the same from any machine."""
    return machine_of(p, w.graph, op - 1) if p.previous[op] != p.size else 0


@compiled
def _may_pay(p: Problem, w: Walk, r: Router, first: int, last: int) -> bool:
    """Whether the router has another route, and one that would be affordable if all gaps around it were saved."""
    g, extra, differs, source = w.graph, 0.0, False, _machine_before(p, w, first)
    for op in range(first, last + 1 + (p.following[last] != p.size)):
        trip, former = 2 * op, g.entry[2 * op + 1]
        choice = r.route[op] if op <= last else former
        target = p.machine[choice]
        energy, time = trip_energy(p.trips, op, source, target), trip_time(p.trips, op, source, target)
        extra += trip_price(w, energy - g.energy[trip], time - g.time[trip]) - _gaps_around(w, trip)
        if choice != former:
            extra += choice_price(p, w, choice) - choice_price(p, w, former) - _gaps_around(w, trip + 1)
            differs = True
        source = target
    return differs and affordable(w, extra)


@inlined
def _gaps_around(w: Walk, task: int) -> float:
    g = w.graph
    return w.prices.gap[g.resource[task]] * (g.gap[task] + g.gap[g.after[task]]) if g.active[task] else 0.0


@compiled
def _place_anew(p: Problem, k: Plant, w: Walk, first: int, last: int) -> None:
    """After `assign`: mends the trips of these operations of one job, and finds all of them a place."""
    for op in range(first, last + 1):
        mend_trip(p, k, w, op)
    mend_trip(p, k, w, p.following[last])
    refit(p, k, w, 2 * first, 2 * last + 1 + (p.following[last] != p.size), 0.0)


@compiled
def exchange(p: Problem, k: Plant, w: Walk, op: int) -> bool:
    """An operation and one that runs elsewhere at about the same time trade their machines. Says whether they did."""
    g, task, choice = w.graph, 2 * op + 1, _other_choice(p, w, op)
    other = seek(k, w, p.machine[choice], g.end[task] + g.time[task] * (3 * uniform(w.rng) - 1))
    if choice == g.entry[task] or other >= k.tasks or p.job_of[other >> 1] == p.job_of[op]:
        return False
    refuge = choice_on(p, other >> 1, g.resource[task])
    if refuge < 0:
        return False
    assign(p, k, w, op, choice)
    assign(p, k, w, other >> 1, refuge)
    for changed in (op, other >> 1):
        mend_trip(p, k, w, changed)
        mend_trip(p, k, w, p.following[changed])
    if not affordable(w, 0.0):
        return False
    _place_anew(p, k, w, op, op)
    _place_anew(p, k, w, other >> 1, other >> 1)
    return True


@compiled
def move_batch(p: Problem, k: Plant, w: Walk, op: int) -> None:
    """A batch goes to another machine, which saves the set-up that none of its operations saves alone."""
    g, machine = w.graph, p.machine[_other_choice(p, w, op)]
    task, last = _batch(k, w, 2 * op + 1)
    if task == last or machine == g.resource[task]:
        return
    count, stop, extra = 0, g.after[last], -_gaps_around(w, task) - _gaps_around(w, last)
    while task != stop:
        choice = choice_on(p, task >> 1, machine)
        if choice >= 0:
            w.moved[count], extra = task >> 1, extra + choice_price(p, w, choice) - choice_price(p, w, g.entry[task])
            count += 1
        task = g.after[task]
    for i in range(count if affordable(w, extra) else 0):
        assign(p, k, w, w.moved[i], choice_on(p, w.moved[i], machine))
        _place_anew(p, k, w, w.moved[i], w.moved[i])


@compiled
def reinsert_job(p: Problem, k: Plant, w: Walk, task: int) -> None:
    """A stretch of a job, from one task to all of them, is placed anew on its machines."""
    g, first, last, longer = w.graph, task, task, uniform(w.rng)
    while g.earlier[first] != k.none and chance(w.rng, longer):
        first = g.earlier[first]
    while g.later[last] != k.none and chance(w.rng, longer):
        last = g.later[last]
    unlink(k, w, first)
    unlink(k, w, last)
    refit(p, k, w, first, last, uniform(w.rng) if chance(w.rng, tuning.START_ANYWHERE) else 0.0)


@compiled
def switch_on(k: Plant, w: Walk, task: int) -> None:
    """Under first_to_last, the machine of this operation is switched on sooner, or as much later as it waits here."""
    g, home = w.graph, k.tasks + w.graph.resource[task]
    first = g.after[home]
    shift = start(g, task) - g.gap[task] - g.end[g.before[task]]
    if shift <= 0.0 or task == first or chance(w.rng, tuning.SWITCH_SOONER):
        shift = (below(w.rng, 2) * 3 - 2) * uniform(w.rng) * g.time[task]
    note(w, home)
    note(w, first)
    g.end[home] = max(0.0, start(g, first) - g.gap[first] + shift)
