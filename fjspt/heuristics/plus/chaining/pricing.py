"""Sets the walk's prices, and takes stock of it: its times, its figures, its order and each task's slack.

For the energy, prices are powers. A walk that hurries pays for the makespan, which few moves change, and so also for
each resource's time: the more, the nearer that resource is to being the bottleneck. That keeps routes short where
vehicles are scarce, and leads them away from full machines.
"""

import math

import numpy as np

from fjspt.heuristics.jit.arrays import Floats, Indices, fill, indices
from fjspt.heuristics.jit.bundle import Bundle
from fjspt.heuristics.jit.kernels import compiled
from fjspt.heuristics.plus.chaining import tuning
from fjspt.heuristics.plus.chaining.settling import Window, close, waiting_price
from fjspt.heuristics.plus.chaining.walk import Walk
from fjspt.heuristics.problem import Problem
from fjspt.heuristics.rules.deadline import lateness
from fjspt.heuristics.rules.due import no_later_until, tardiness
from fjspt.heuristics.rules.pin import overrun
from fjspt.heuristics.tasks.graph import Plant
from fjspt.heuristics.tasks.timing import last_end, latest_free, latest_start, open_between, time_task, unhindered_start
from fjspt.limits import TOLERANCE


class Stock(Bundle):
    trips: Indices  # the first `trip_count` are the active ones, from the last to the first
    operations: Indices
    load: Floats  # by resource: the time of its tasks and gaps
    moment: Floats  # by place; scratch
    latest: Floats  # by task; scratch
    trip_count: int = 0
    energy: float = 0.0  # while the prices are those of energy
    lateness: float = 0.0
    tardiness: float = 0.0


def new_stock(p: Problem, k: Plant) -> Stock:
    (trips, operations), (moment, latest) = indices(2, p.size + 1), np.zeros((2, k.none + 1))
    return Stock(trips, operations, np.zeros(k.resources), moment, latest)


@compiled
def price_energy(p: Problem, k: Plant, w: Walk, thrift: float) -> None:
    prices, idle_power = w.prices, 0.0
    for resource in range(k.resources):
        power = p.idling.power[resource] if resource < p.machines else 0.0
        prices.gap[resource], prices.work[resource] = k.gap_power[resource], 0.0
        prices.wait[resource] = 0.0 if prices.exact else power
        idle_power += power / p.machines
    prices.energy, prices.trip, prices.makespan, prices.carrying = thrift, 0.0, 0.0, 0.0
    prices.tardiness = prices.lateness / p.dues.mean_weight
    can_be_late = p.deadlines.exist or p.dues.dates.exist or k.pins.exist
    prices.delay = tuning.DELAY_PRICE * idle_power + prices.lateness * can_be_late * tuning.LATE_DELAY


@compiled
def price_time(p: Problem, k: Plant, w: Walk, stock: Stock, thrift: float, makespan_price: float) -> None:
    prices, carried, crowding = w.prices, 0.0, 0.0
    for vehicle in range(p.machines, k.resources):
        carried += stock.load[vehicle] / k.fleet.vehicles
    working = 0.0  # the open time of the machine that has most
    for machine in range(p.machines):
        working = max(working, open_between(k, w.graph, machine, 0.0, w.makespan))
    bottleneck = max(carried, tuning.BOTTLENECK * working)
    prices.carrying = (carried / bottleneck) ** 2
    for machine in range(p.machines):
        share = max(TOLERANCE, open_between(k, w.graph, machine, 0.0, w.makespan)) / working
        excess = stock.load[machine] / (tuning.FULL * bottleneck * share) - 1.0
        prices.crowding[machine] = max(
            tuning.LEAST_PRICE, prices.crowding[machine] * math.exp(tuning.PRICE_STEP * excess)
        )
        crowding += prices.crowding[machine]
    for machine in range(p.machines):
        prices.crowding[machine] /= max(1.0, crowding)
        wait = tuning.MACHINE_PRICE / p.machines + tuning.WAITING_SHARE * prices.crowding[machine]
        work = tuning.WORK_PRICE / p.machines + prices.crowding[machine]
        prices.wait[machine], prices.gap[machine], prices.work[machine] = wait, wait + work, wait + thrift * work
    for vehicle in range(p.machines, k.resources):
        prices.wait[vehicle] = prices.gap[vehicle] = prices.carrying / k.fleet.vehicles
    prices.trip = thrift * (prices.wait[p.machines] + tuning.WORK_PRICE / p.machines * (1.0 - prices.carrying))
    prices.energy, prices.makespan, prices.tardiness = 0.0, makespan_price, 0.0
    if p.for_tardiness:
        prices.makespan, prices.tardiness = 0.0, makespan_price / p.dues.mean_weight
    prices.delay = prices.wait[p.machines] + 1.0 - prices.carrying


@compiled
def time_all(p: Problem, k: Plant, w: Walk, window: Window, stock: Stock) -> None:
    """Under the present prices, and with the machines' homes as they end."""
    g, energy, late, trip_time, operation_time, trips = w.graph, 0.0, 0.0, 0.0, 0.0, 0
    fill(stock.load, 0.0)
    stock.tardiness = 0.0
    for home in range(k.tasks, k.none):
        w.kept_end[home] = g.end[home]
    for place in range(g.count):
        task = g.order[place]
        w.kept_wait[task] = waiting_price(p, k, w, task, time_task(k, g, task))
        w.kept_end[task] = g.end[task]
        stock.load[g.resource[task]] += g.gap[task] + g.time[task]
        energy += w.kept_wait[task] + k.gap_power[g.resource[task]] * g.gap[task]
        if task & 1:
            energy += g.energy[task] + g.energy[task - 1]
            w.kept_overrun[task] = overrun(k.pins, task >> 1, g.start[task]) if k.pins.exist else 0.0
            late += lateness(p.deadlines, task >> 1, g.end[task]) + w.kept_overrun[task]
            stock.tardiness += tardiness(p.dues, task >> 1, g.end[task])
            operation_time += g.time[task]
        else:
            trip_time, trips = trip_time + g.time[task], trips + 1
    close(p, k, w, window)
    w.makespan, window.kept_closing = window.makespan, window.closing
    w.operation_time = operation_time / p.size
    w.trip_time = trip_time / trips if trip_time > 0.0 else w.operation_time
    stock.energy, stock.lateness = energy + window.closing, late
    w.work += 2 * g.count


@compiled
def take_stock(p: Problem, k: Plant, w: Walk, stock: Stock) -> None:
    """Sorts the order by start, which keeps windows short, and measures the slack."""
    g, latest = w.graph, stock.latest
    for i in range(g.count):  # an insertion sort, since little has moved
        task, place = g.order[i], i
        moment = unhindered_start(g, task)
        while place > 0 and stock.moment[place - 1] > moment:
            g.order[place], stock.moment[place] = g.order[place - 1], stock.moment[place - 1]
            place -= 1
        g.order[place], stock.moment[place] = task, moment
        w.work += (i - place) >> 2
    for resource in range(k.resources):
        if resource < p.machines:
            keeps_its_end = not (w.prices.hurried or p.idling.stays_on)
        else:
            keeps_its_end = w.prices.carrying > 0.5
        latest[k.tasks + resource] = last_end(k, g, resource) if keeps_its_end else w.makespan
    latest[k.none] = w.makespan
    trips = operations = 0
    for place in range(g.count - 1, -1, -1):
        task = g.order[place]
        after, later = g.after[task], g.later[task]
        end = min(latest_free(k, g, after, latest[after]), latest[later] - g.lag[later])
        end = min(end, no_later_until(p.deadlines, p.dues, task >> 1, g.end[task]))
        latest[task], w.place[task] = latest_start(k, g, task, end), place
        w.slack[task] = latest[task] + g.time[task] - g.end[task] if k.is_dated else end - g.end[task]
        stock.trips[trips] = stock.operations[operations] = task
        trips, operations = trips + 1 - (task & 1), operations + (task & 1)
    stock.trip_count = trips
    w.work += 2 * g.count
