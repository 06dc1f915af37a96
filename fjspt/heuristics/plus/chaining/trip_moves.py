"""The moves of the vehicles' tours. As in vehicle routing, the empty runs rule out most of them at once."""

from fjspt.heuristics.jit.kernels import compiled, inlined
from fjspt.heuristics.jit.rng import below, chance, uniform
from fjspt.heuristics.plus.chaining import tuning
from fjspt.heuristics.plus.chaining.placing import (
    drag_jobs,
    mark_moved,
    needed_between_trips,
    ready_between_trips,
    seek,
    some_vehicles,
)
from fjspt.heuristics.plus.chaining.walk import Walk, affordable, join, start
from fjspt.heuristics.problem import Problem
from fjspt.heuristics.tasks.graph import Plant, gap_between


@inlined
def _price(k: Plant, w: Walk, one: int, other: int) -> float:
    """Of the empty run between two trips."""
    return w.prices.gap[k.machines] * gap_between(k, w.graph, k.machines, one, other)


@inlined
def _saving(k: Plant, w: Walk, trip: int) -> float:
    """The price of the empty run before it."""
    return w.prices.gap[k.machines] * w.graph.gap[trip]


@compiled
def move_trips(p: Problem, k: Plant, w: Walk, first: int) -> None:
    """A few consecutive trips go to about the cheapest other place, of any vehicle, that their jobs leave them."""
    g, last, home = w.graph, first, w.graph.resource[first]
    length = g.time[first]
    soonest, latest = ready_between_trips(k, w, first), needed_between_trips(k, w, first) - length
    while g.after[last] < k.tasks and chance(w.rng, tuning.LONGER_SEGMENT):
        last = g.after[last]
        soonest = max(soonest, ready_between_trips(k, w, last) - length - g.gap[last])
        length += g.gap[last] + g.time[last]
        latest = min(latest, needed_between_trips(k, w, last) - length)
    margin = tuning.TOLERANCE * w.trip_time + w.drags * tuning.FARTHER * w.operation_time * uniform(w.rng)
    soonest = max(soonest - margin, start(g, first) - 2 * tuning.MOST_PLACES * uniform(w.rng) * (w.trip_time + length))

    left, right = g.before[first], g.after[last]
    freed = length + g.gap[first] + g.gap[right] - gap_between(k, g, home, left, right)
    closing = _price(k, w, left, right) - _saving(k, w, first) - _saving(k, w, right)
    least, chosen, chosen_before = w.allowance + w.hope - closing + w.noise, home, -1
    vehicle, stop = some_vehicles(k, w)
    while vehicle < stop:
        before, until = seek(k, w, vehicle, soonest), latest + margin + freed * (vehicle == home)
        for _ in range(2 * tuning.MOST_PLACES):
            after = g.after[before]
            within = vehicle == home and before < k.tasks and w.place[first] <= w.place[before] <= w.place[last]
            if not within and before != left:
                cost = _price(k, w, before, first) + _price(k, w, last, after) - _saving(k, w, after)
                if cost < least:
                    cost += w.noise * uniform(w.rng)
                    if cost < least:
                        least, chosen, chosen_before = cost, vehicle, before
            w.work += 1
            before = after
            if before >= k.tasks or g.end[before] > until:
                break
        vehicle += 1
    if chosen_before < 0:
        return
    after = g.after[chosen_before]
    if affordable(w, closing + _price(k, w, chosen_before, first) + _price(k, w, last, after) - _saving(k, w, after)):
        join(k, w, home, left, right)
        join(k, w, chosen, chosen_before, first)
        join(k, w, chosen, last, after)
        mark_moved(k, w, first, last, chosen)
        drag_jobs(p, k, w)


@compiled
def exchange_trips(p: Problem, k: Plant, w: Walk, one: int) -> None:
    """Two pieces of tours that begin at about the same time trade places. They may be the whole rest of two tours."""
    g, vehicle = w.graph, w.graph.resource[one]
    partner = k.machines + below(w.rng, k.fleet.vehicles)
    reach = tuning.CROSSING_REACH * w.trip_time * (2 if partner == vehicle else 1)
    ahead = seek(k, w, partner, g.end[g.before[one]] + reach * (2 * uniform(w.rng) - 1))
    other = g.after[ahead]
    if other == one or (partner == vehicle and other >= k.tasks):
        return
    if partner == vehicle and w.place[other] < w.place[one]:
        one, other = other, one
    opening = _price(k, w, g.before[one], other) + _price(k, w, g.before[other], one)
    opening -= _saving(k, w, one) + _saving(k, w, other)
    if partner != vehicle and (other >= k.tasks or chance(w.rng, tuning.SWAP_TAILS)):
        if affordable(w, opening):
            _swap_tails(k, w, one, other, partner)
    elif affordable(w, opening - w.prices.gap[vehicle] * w.trip_time):
        _swap_pieces(p, k, w, one, other, opening)


@compiled
def _swap_tails(k: Plant, w: Walk, one: int, other: int, partner: int) -> None:
    """`other` may be the partner's home."""
    g, vehicle = w.graph, w.graph.resource[one]
    home, partners_home = k.tasks + vehicle, k.tasks + partner
    ahead, last, partners_last = g.before[other], g.before[home], g.before[partners_home]
    if other < k.tasks:
        join(k, w, vehicle, g.before[one], other)
        join(k, w, vehicle, partners_last, home)
    else:
        join(k, w, vehicle, g.before[one], home)
    join(k, w, partner, ahead, one)
    join(k, w, partner, last, partners_home)
    w.swaps_tails = True


@compiled
def _swap_pieces(p: Problem, k: Plant, w: Walk, one: int, other: int, opening: float) -> None:
    """Looks for the best ends of the two pieces. On one vehicle, `one` is the earlier."""
    g, vehicle, partner = w.graph, w.graph.resource[one], w.graph.resource[other]
    left, ahead = g.before[one], g.before[other]
    own_length = _movable(k, w, one, g.end[ahead] + gap_between(k, g, partner, ahead, one))
    other_length = _movable(k, w, other, g.end[left] + gap_between(k, g, vehicle, left, other))
    least, own_last, other_last = w.allowance + w.hope - opening + w.noise, -1, -1
    own = one
    for _ in range(own_length):
        right, theirs = g.after[own], other
        for _ in range(other_length):
            beyond = g.after[theirs]
            cost = _price(k, w, own, beyond) - _saving(k, w, beyond)
            if right == other:
                cost += _price(k, w, theirs, one) - _price(k, w, ahead, one)
            else:
                cost += _price(k, w, theirs, right) - _saving(k, w, right)
            if cost < least:
                cost += w.noise * uniform(w.rng)
                if cost < least:
                    least, own_last, other_last = cost, own, theirs
            theirs = beyond
        w.work += other_length
        if right == other:
            break
        own = right
    if own_last < 0:
        return
    right, beyond = g.after[own_last], g.after[other_last]
    join(k, w, vehicle, left, other)
    if right == other:
        join(k, w, vehicle, other_last, one)
    else:
        join(k, w, vehicle, other_last, right)
        join(k, w, partner, ahead, one)
    join(k, w, partner, own_last, beyond)
    if affordable(w, 0.0):
        mark_moved(k, w, other, other_last, vehicle)
        mark_moved(k, w, one, own_last, partner)
        drag_jobs(p, k, w)


@compiled
def _movable(k: Plant, w: Walk, trip: int, moment: float) -> int:
    """How many trips from this one on could shift so that it departs then, without their jobs' other trips."""
    g, shift, tolerance = w.graph, moment - start(w.graph, trip), tuning.TOLERANCE * w.trip_time
    for count in range(tuning.LONGEST_PIECE):
        if trip >= k.tasks:
            return count
        if shift < 0.0:
            if start(g, trip) + shift + tolerance < ready_between_trips(k, w, trip):
                return count
        elif g.end[trip] + shift - tolerance > needed_between_trips(k, w, trip):
            return count
        trip = g.after[trip]
    return tuning.LONGEST_PIECE
