"""The compiled equivalent of `critical_graph.longest_path`: the same sums in the same order, and the same ties."""

import numpy as np

from fjspt.heuristics.arrays import Indices, indices
from fjspt.heuristics.bundle import Bundle
from fjspt.heuristics.compiling import compiled
from fjspt.heuristics.decoded import Decoded
from fjspt.heuristics.problem import Problem
from fjspt.instances.flat import Floats


class PathScratch(Bundle):
    head: Floats  # by operation: the longest path to its start
    cause: Indices  # by operation: the one before it on that path
    last_on: Indices  # by machine


def new_path_scratch(p: Problem) -> PathScratch:
    return PathScratch(np.zeros(p.size + 1), indices(p.size), indices(p.machines))


@compiled
def find_path(p: Problem, d: Decoded, scratch: PathScratch, path: Indices) -> int:
    """Writes the critical operations of an unfolded solution to `path`, first to last, and gives their number."""
    head, cause, last_on = scratch.head, scratch.cause, scratch.last_on
    for machine in range(len(last_on)):
        last_on[machine] = p.size
    for op in d.order:
        in_job, on_machine = p.previous[op], last_on[d.machine[op]]
        # "No operation" has a head and a time of 0, and so never wins. That spares the loop all branches.
        by_job = head[in_job] + (d.time[in_job] + d.lag[op])
        by_machine = head[on_machine] + d.time[on_machine]
        head[op] = max(by_job, by_machine)
        cause[op] = on_machine if by_machine > by_job else in_job
        last_on[d.machine[op]] = op

    last = p.first_op[1] - 1
    for stop in p.first_op[2:]:
        if head[stop - 1] + d.time[stop - 1] > head[last] + d.time[last]:
            last = stop - 1
    length = 0
    while last != p.size:
        path[length], last = last, cause[last]
        length += 1
    for i in range(length // 2):
        path[i], path[length - 1 - i] = path[length - 1 - i], path[i]
    return length
