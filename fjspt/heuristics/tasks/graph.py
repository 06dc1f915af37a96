"""The graph of tasks.

Task `2 * op` is the trip to an operation, and `2 * op + 1` the operation. A trip that needs no vehicle is not *active*:
it stands in no list, and its time is a lag of its operation. Each resource's list is a ring that begins and ends at
its *home*, which is numbered after the tasks. The last number stands for no task, and its times are 0.
"""

from typing import Any

import numpy as np

from fjspt.heuristics.jit.arrays import Floats, Indices, Ints, floats, indices
from fjspt.heuristics.jit.bundle import Bundle
from fjspt.heuristics.jit.kernels import compiled, inlined
from fjspt.heuristics.problem import Problem, Solution
from fjspt.heuristics.rules.calendar import Calendar, new_calendar
from fjspt.heuristics.rules.fleet import Fleet, needs_vehicle, new_fleet
from fjspt.heuristics.rules.outset import Outset, new_outset, origins
from fjspt.heuristics.rules.pin import Pins, new_pins
from fjspt.heuristics.rules.setup import Setups, new_setups, setup_time
from fjspt.heuristics.rules.transport import trip_energy, trip_time
from fjspt.instances.flat import flat_shop
from fjspt.instances.shop import Instance


class Plant(Bundle, constant=True):
    """What the graph needs of the shop beside its Problem. Machines are the first resources, and vehicles follow."""

    setups: Setups
    fleet: Fleet
    calendar: Calendar
    pins: Pins
    outset: Outset
    is_dated: bool  # it has a calendar, pins or an outset
    origin: Indices  # by operation: the place at which its job starts
    switches: int  # the machines whose times to switch on a solution holds: all or none
    gap_power: Floats  # by resource
    machines: int
    resources: int
    tasks: int
    none: int


def new_plant(shop: Instance) -> Plant:
    setups, fleet, tasks = new_setups(shop), new_fleet(shop), 2 * shop.num_operations
    power = np.append(setups.power, np.full(fleet.vehicles, fleet.empty_power))
    calendar, pins, machines = new_calendar(shop), new_pins(flat_shop(shop)), len(shop.machines)
    outset, switches = new_outset(shop), machines * (calendar.exist and shop.idle_policy == "first_to_last")
    dated = calendar, pins, outset, calendar.exist or pins.exist or outset.exists, origins(flat_shop(shop))
    return Plant(setups, fleet, *dated, switches, power, machines, len(power), tasks, tasks + len(power))


class Graph(Bundle):
    """All by task."""

    active: Indices
    resource: Indices  # `Plant.resources` while it is on none
    before: Indices  # on its resource
    after: Indices
    earlier: Indices  # in its job
    later: Indices
    # The state in which it needs its resource, and in which it leaves it: an operation's choice, or a trip's places.
    entry: Indices
    exit: Indices
    time: Floats
    energy: Floats
    lag: Floats  # after the end of `earlier`
    gap: Floats  # after the end of `before`
    end: Floats  # a machine's home ends when the machine may be switched on
    start: Floats  # of an operation in a dated plant, when it was last timed
    order: Indices  # the first `count` are the active tasks, each after its `before` and its `earlier`
    next_task: Indices  # by job; scratch
    span: Ints  # by machine: the span of its calendar that was last looked at
    count: int = 0


def new_graph(p: Problem, k: Plant) -> Graph:
    size = k.none + 1
    arrays: list[Any] = [*indices(8, size), *(floats(size) for _ in range(6)), indices(size), indices(p.jobs)]
    arrays.append(k.calendar.first.copy())
    return Graph(*arrays)


def new_task_solution(k: Plant) -> Solution:
    """`os` lists each job twice for each operation, first for the trip. In `ms` the vehicles follow the choices."""
    return Solution(indices(k.tasks), indices(k.tasks), np.zeros(k.switches))


@inlined
def gap_between(k: Plant, g: Graph, resource: int, one: int, other: int) -> float:
    if other >= k.tasks:
        return 0.0
    if resource >= k.machines:
        return k.fleet.empty_time[g.exit[one], g.entry[other]]
    return setup_time(k.setups, g.exit[one], g.entry[other]) if k.setups.exist else 0.0


@inlined
def machine_of(p: Problem, g: Graph, op: int) -> int:
    """For no operation it is the number of machines."""
    return p.machine[g.entry[2 * op + 1]] if op != p.size else p.machines


@inlined
def place_before(p: Problem, k: Plant, g: Graph, op: int) -> int:
    """Where the trip to this operation begins."""
    return p.machine[g.entry[2 * op - 1]] if p.previous[op] != p.size else k.origin[op]


@inlined
def is_move(k: Plant, g: Graph, trip: int) -> bool:
    """Whether it leads from one machine to another."""
    return g.entry[trip] != k.machines and g.entry[trip] != g.exit[trip]


@inlined
def take_choice(p: Problem, g: Graph, op: int, choice: int) -> None:
    task = 2 * op + 1
    g.entry[task], g.exit[task], g.time[task], g.energy[task] = choice, choice, p.time[choice], p.energy[choice]


@compiled
def shape_trip(p: Problem, k: Plant, g: Graph, op: int) -> None:
    """Makes the trip to an operation fit its machine and the one before, and puts both into their job's chain."""
    trip, task, is_first = 2 * op, 2 * op + 1, p.previous[op] == p.size
    source, target = place_before(p, k, g, op), machine_of(p, g, op)
    g.entry[trip], g.exit[trip] = source, target
    row = 0 if is_first else source
    g.time[trip], g.energy[trip] = trip_time(p.trips, op, row, target), trip_energy(p.trips, op, row, target)
    g.active[trip] = carried = needs_vehicle(k.fleet, p.has_depot, source == p.machines, source, target)
    previous = k.none if is_first else trip - 1
    g.earlier[trip], g.later[trip], g.lag[trip] = previous, task, p.delay[op]
    g.earlier[task], g.lag[task] = (trip, 0.0) if carried else (previous, p.delay[op] + g.time[trip])
    if not is_first:
        g.later[previous] = trip if carried else task


@compiled
def empty(p: Problem, k: Plant, g: Graph) -> None:
    """Leaves no task on any resource. Each is as the past has left it."""
    for resource in range(k.resources):
        home = k.tasks + resource
        g.before[home], g.after[home], g.resource[home], g.end[home] = home, home, resource, k.outset.since[resource]
        g.exit[home] = len(p.machine) + resource if resource < p.machines else k.outset.place[resource - p.machines]
    for op in range(p.size):
        g.active[2 * op + 1], g.later[2 * op + 1] = 1, k.none


@compiled
def build(p: Problem, k: Plant, solution: Solution, g: Graph) -> None:
    """Everything but the times."""
    empty(p, k, g)
    for op in range(p.size):
        take_choice(p, g, op, solution.ms[op])
        shape_trip(p, k, g, op)
    for job in range(p.jobs):
        g.next_task[job] = 2 * p.first_op[job]
    count = 0
    for i in range(k.tasks):
        task = g.next_task[solution.os[i]]
        g.next_task[solution.os[i]] = task + 1
        g.resource[task], g.gap[task] = k.resources, 0.0
        if g.active[task]:
            op = task >> 1
            resource = machine_of(p, g, op) if task & 1 else p.machines + solution.ms[p.size + op]
            home = k.tasks + resource
            last = g.before[home]
            g.resource[task], g.before[task], g.after[task] = resource, last, home
            g.after[last] = g.before[home] = g.order[count] = task
            g.gap[task] = gap_between(k, g, resource, last, task)
            count += 1
    g.count = count


@inlined
def list_task(p: Problem, g: Graph, task: int, solution: Solution, place: int) -> int:
    """Encodes an active task at that place of the solution, and gives the next place."""
    op = task >> 1
    solution.os[place] = p.job_of[op]
    if not task & 1:
        solution.ms[p.size + op] = g.resource[task] - p.machines
        return place + 1
    solution.ms[op] = g.entry[task]
    if g.active[task - 1]:
        return place + 1
    solution.os[place + 1], solution.ms[p.size + op] = p.job_of[op], 0
    return place + 2
