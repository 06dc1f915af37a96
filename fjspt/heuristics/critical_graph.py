"""The definition of the critical path: networkx's longest path through a schedule's graph."""

from collections.abc import Iterable, Sequence

import networkx as nx

from fjspt.instances.flat import FlatShop, flat_shop, is_first
from fjspt.instances.shop import Instance
from fjspt.schedules.schedule import Schedule, to_starts


def longest_path(t: FlatShop, machines: Sequence[int], times: Sequence[float], order: Iterable[int]) -> list[int]:
    """The critical operations, first to last, given each one's machine and time, and an order to run them in.

    networkx breaks a tie in favour of the edge added first. So a job's arc beats a machine's, and of jobs that
    end last, the first in the shop ends the path.
    """
    graph = nx.DiGraph()
    for op, machine in enumerate(machines):
        if is_first(t, op):
            graph.add_edge("source", op, weight=t.release[t.job_of[op]] + t.depot_time[machine])
        else:
            graph.add_edge(op - 1, op, weight=times[op - 1] + t.layouts[t.time_layout[op], machines[op - 1], machine])
    last_on: dict[int, int] = {}
    for op in order:
        if (before := last_on.get(machines[op])) is not None:
            graph.add_edge(before, op, weight=times[before])
        last_on[machines[op]] = op
    for last in (t.first_op[1:] - 1).tolist():
        graph.add_edge(last, "sink", weight=times[last])
    return [node for node in nx.dag_longest_path(graph) if isinstance(node, int)]


def critical_operations(shop: Instance, schedule: Schedule) -> list[tuple[str, int]]:
    """The critical path of a feasible schedule, as pairs of a job's name and an operation's number."""
    machines, starts = to_starts(shop, schedule)
    steps = [(job.name, number, step) for job in shop.jobs for number, step in enumerate(job.operations, 1)]
    times = [step.times[shop.machines[k].name] for (_, _, step), k in zip(steps, machines, strict=True)]
    order = sorted(range(len(starts)), key=starts.__getitem__)
    return [steps[op][:2] for op in longest_path(flat_shop(shop), machines, times, order)]
