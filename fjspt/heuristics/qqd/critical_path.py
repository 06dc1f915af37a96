"""The compiled equivalent of `critical_graph.longest_path`: the same sums in the same order, and the same ties."""

import numpy as np

from fjspt.heuristics.forward import Decoded
from fjspt.heuristics.jit.arrays import Floats, Indices, fill, indices
from fjspt.heuristics.jit.bundle import Bundle
from fjspt.heuristics.jit.kernels import compiled
from fjspt.heuristics.problem import Problem


class PathScratch(Bundle):
    head: Floats  # by operation: the longest path to its start
    cause: Indices  # by operation: the one before it on that path
    last_on: Indices  # by machine


def new_path_scratch(p: Problem) -> PathScratch:
    return PathScratch(np.zeros(p.size + 1), indices(p.size), indices(p.machines))


@compiled
def find_path(p: Problem, d: Decoded, scratch: PathScratch, path: Indices) -> int:
    """Writes the critical operations of an unfolded solution to `path`, first to last, and gives their number."""
    t, head, cause, last_on = d.timing, scratch.head, scratch.cause, scratch.last_on
    fill(last_on, p.size)
    for i in range(p.size):
        op = d.order[i]
        in_job, on_machine = p.previous[op], last_on[t.machine[op]]
        # "No operation" has a head and a time of 0, and so never wins. That spares the loop all branches.
        by_job = head[in_job] + (t.time[in_job] + t.lag[op])
        by_machine = head[on_machine] + t.time[on_machine]
        head[op] = max(by_job, by_machine)
        cause[op] = on_machine if by_machine > by_job else in_job
        last_on[t.machine[op]] = op

    last = p.first_op[1] - 1
    for job in range(1, p.jobs):
        other = p.first_op[job + 1] - 1
        if head[other] + t.time[other] > head[last] + t.time[last]:
            last = other
    length = 0
    while last != p.size:
        path[length], last = last, cause[last]
        length += 1
    for i in range(length // 2):
        path[i], path[length - 1 - i] = path[length - 1 - i], path[i]
    return length
