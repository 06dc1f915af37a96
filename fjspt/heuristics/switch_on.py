"""The best time to switch each machine on under `first_to_last`, for given machines and order.

With S[k] the start of machine k's first operation and C[l] the end of l's last, we minimise the sum of
idle power x (C - S) subject to C[l] - S[k] >= span[k, l], the longest path from the one to the other. The dual is
a transportation problem in which each machine ships and receives its idle power. Successive shortest paths solve
it, and their potentials are S and C.
"""

import numpy as np

from fjspt.heuristics.forward import Decoded
from fjspt.heuristics.jit.arrays import FloatRows, Floats, Ints, fill
from fjspt.heuristics.jit.bundle import Bundle
from fjspt.heuristics.jit.kernels import compiled
from fjspt.heuristics.problem import Problem
from fjspt.heuristics.timing import start_before


class Network(Bundle):
    span: FloatRows  # [k, l]
    flow: FloatRows  # [k, l]
    reach: FloatRows  # [job, k]: the longest path from k's switching on to the end of the job's latest operation
    latest: Floats  # by operation: the latest start that keeps the deadlines
    # By node. The machines' starts come first, then their ends.
    potential: Floats
    unshipped: Floats
    distance: Floats
    parent: Ints
    settled: Ints


def new_network(p: Problem) -> Network:
    machines = p.machines if p.idling.starts_late else 0
    span, flow = np.zeros((2, machines, machines))
    potential, unshipped, distance = np.zeros((3, 2 * machines))
    parent, settled = np.zeros((2, 2 * machines), np.int64)
    reach, latest = np.zeros((p.jobs, machines)), np.zeros(p.size)
    return Network(span, flow, reach, latest, potential, unshipped, distance, parent, settled)


@compiled
def set_switch_on(p: Problem, d: Decoded, net: Network) -> None:
    """Fills `d.switch_on`, from a `d` in which everything starts as early as it can."""
    _measure_spans(p, d, net)
    if p.deadlines.exist or p.for_makespan:
        _add_deadlines(p, d, net)
    solve_network(p, net, d.first_start, d.last_end, d.switch_on)


@compiled
def solve_network(p: Problem, net: Network, first_start: Floats, last_end: Floats, switch_on: Floats) -> None:
    """Fills `switch_on` from the spans, and from the earliest times of each machine."""
    machines, dust = p.machines, 0.0
    for k in range(machines):
        fill(net.flow[k], 0.0)
        net.potential[k], net.potential[machines + k] = first_start[k], last_end[k]
        net.unshipped[k] = net.unshipped[machines + k] = p.idling.power[k] if last_end[k] > 0.0 else 0.0
        dust += 1e-13 * net.unshipped[k]
    for k in range(machines):
        while net.unshipped[k] > dust:
            sink = _shortest_path(net, k, dust)
            if sink < 0:
                break
            _ship(net, k, sink)
    # Only differences matter so far: move the whole schedule as early as it can go.
    shift = np.inf
    for k in range(machines):
        if last_end[k] > 0.0:
            shift = min(shift, net.potential[machines + k] - last_end[k])
    for k in range(machines):
        switch_on[k] = max(0.0, net.potential[k] - shift) if last_end[k] > 0.0 else 0.0


@compiled
def _measure_spans(p: Problem, d: Decoded, net: Network) -> None:
    machines = p.machines
    for end in range(machines):
        for k in range(machines):
            net.span[k, end] = 0.0 if k == end and d.last_end[k] > 0.0 else -np.inf
    for i in range(p.size):
        op = d.order[i]
        job, machine = p.job_of[op], d.timing.machine[op]
        for k in range(machines):
            arrival = -np.inf if p.previous[op] == p.size else net.reach[job, k] + d.timing.lag[op]
            net.reach[job, k] = net.span[k, machine] = max(arrival, net.span[k, machine]) + d.timing.time[op]


@compiled
def _add_deadlines(p: Problem, d: Decoded, net: Network) -> None:
    machines = p.machines
    latest_on = net.distance
    for k in range(machines):
        latest_on[k] = d.figures.makespan if p.for_makespan else np.inf
    for i in range(p.size - 1, -1, -1):
        op = d.order[i]
        due = max(p.deadlines.due[op], d.timing.end[op])  # a late job gets no later
        end = min(latest_on[d.timing.machine[op]], due)
        if p.following[op] != p.size:
            end = min(end, net.latest[op + 1] - d.timing.lag[op + 1])
        net.latest[op] = latest_on[d.timing.machine[op]] = start_before(d.timing, op, end)
    add_latest_starts(p, net, d.last_end, latest_on)


@compiled
def add_latest_starts(p: Problem, net: Network, last_end: Floats, latest_on: Floats) -> None:
    """Machine k must be on by its latest start, and l cannot be off before its earliest end: that is a span too."""
    for k in range(p.machines):
        for other in range(p.machines):
            if last_end[k] > 0.0 and last_end[other] > 0.0:
                net.span[k, other] = max(net.span[k, other], last_end[other] - latest_on[k])


@compiled
def _shortest_path(net: Network, source: int, dust: float) -> int:
    """Dijkstra's search for an end that can still receive. Delays the nodes passed so that the path has no slack."""
    machines = len(net.span)
    for node in range(2 * machines):
        net.distance[node], net.settled[node] = np.inf, 0
    net.distance[source] = 0.0
    node = source
    while node < machines or net.unshipped[node] <= dust:
        net.settled[node] = 1
        for k in range(machines):
            if node < machines:
                neighbour = machines + k
                slack = max(0.0, net.potential[neighbour] - net.potential[node] - net.span[node, k])
            else:
                neighbour = k
                slack = 0.0 if net.flow[k, node - machines] > dust else np.inf
            if net.distance[node] + slack < net.distance[neighbour]:
                net.distance[neighbour], net.parent[neighbour] = net.distance[node] + slack, node
        nearest = np.inf
        for candidate in range(2 * machines):
            if not net.settled[candidate] and net.distance[candidate] < nearest:
                node, nearest = candidate, net.distance[candidate]
        if nearest == np.inf:
            return -1
    for passed in range(2 * machines):
        if net.settled[passed]:
            net.potential[passed] += net.distance[node] - net.distance[passed]
    return node


@compiled
def _ship(net: Network, source: int, sink: int) -> None:
    machines = len(net.span)
    amount = min(net.unshipped[source], net.unshipped[sink])
    start = net.parent[sink]
    while start != source:
        amount = min(amount, net.flow[start, net.parent[start] - machines])
        start = net.parent[net.parent[start]]
    node = sink
    while node != source:
        if node < machines:
            net.flow[node, net.parent[node] - machines] -= amount
        else:
            net.flow[net.parent[node], node - machines] += amount
        node = net.parent[node]
    net.unshipped[source] -= amount
    net.unshipped[sink] -= amount
