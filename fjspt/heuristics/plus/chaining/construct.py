"""First solutions: every resource that falls free takes the waiting task with the shortest gap, or the most urgent."""

from heapq import heapify, heappop, heappush
from itertools import islice

import numpy as np

from fjspt.heuristics.jit.arrays import Floats, Indices, indices
from fjspt.heuristics.plus.chaining import tuning
from fjspt.heuristics.problem import Solution
from fjspt.heuristics.tasks.codec import TaskCodec, encode_tasks
from fjspt.instances.flat import flat_setups, setup_times

Queues = dict[int, list[tuple[float, int]]]
"""The waiting tasks by family or by place, each in a heap by urgency."""


class Dispatcher:
    def __init__(self, codec: TaskCodec, choices: Indices) -> None:
        p, k = codec.problem, codec.plant
        self._p, self._k, self._choices, self._setups = p, k, choices, flat_setups(codec.shop)
        g = codec.decode(encode_tasks(p, choices, indices(p.size), np.arange(k.tasks))).graph
        self._graph = g
        self._firsts = np.flatnonzero((g.active[: k.tasks] > 0) & (g.earlier[: k.tasks] == k.none))

    def solution(self, aims: Floats, weight: float) -> Solution:
        """An operation is the more urgent the sooner its `aims` would have it start. That has `weight` beside a gap."""
        p, k, g = self._p, self._k, self._graph
        time, lag, later, entry, leaves = (row.tolist() for row in (g.time, g.lag, g.later, g.entry, g.exit))
        urgency, state = np.repeat(aims, 2).tolist(), leaves[k.tasks : k.none]
        is_operation = np.arange(k.tasks) % 2 == 1
        # All vehicles share one pool of tasks, which has the number of the first.
        pool_of = np.minimum(g.resource[: k.tasks], p.machines).tolist()
        key_of = np.where(is_operation, self._setups.family[g.entry[: k.tasks]], g.entry[: k.tasks]).tolist()
        pools: list[Queues] = [{} for _ in range(p.machines + 1)]
        idle = [[machine] for machine in range(p.machines)] + [list(range(p.machines, k.resources))]
        free, starts, vehicles = [0.0] * k.resources, [0.0] * k.tasks, indices(p.size)
        ranks, count = np.zeros(k.tasks, int), 0
        # An event is a task's arrival, or a resource's falling free, which is numbered as its home and so goes second.
        events = [(lag[task], task) for task in self._firsts.tolist()]
        heapify(events)
        while events:
            now, task = heappop(events)
            if task < k.tasks:
                heappush(pools[pool_of[task]].setdefault(key_of[task], []), (urgency[task], task))
                if waiting := idle[pool_of[task]]:
                    nearest = (
                        0 if task & 1 else int(k.fleet.empty_time[[state[v] for v in waiting], entry[task]].argmin())
                    )
                    heappush(events, (now, k.tasks + waiting.pop(nearest)))
                continue
            resource = task - k.tasks
            if not (queues := pools[min(resource, p.machines)]):
                idle[min(resource, p.machines)].append(resource)
                continue
            task, gap = self._pick(queues, resource, state[resource], weight)
            starts[task] = max(now, free[resource] + gap)
            free[resource], state[resource], ranks[task] = starts[task] + time[task], leaves[task], (count := count + 1)
            if not task & 1:
                vehicles[task // 2] = resource - p.machines
            heappush(events, (free[resource], k.tasks + resource))
            if later[task] != k.none:
                heappush(events, (free[resource] + lag[later[task]], later[task]))
        moments = np.array(starts)
        unused = np.flatnonzero(g.active[: k.tasks] == 0)
        moments[unused], ranks[unused] = moments[unused + 1], ranks[unused + 1]
        return encode_tasks(p, self._choices, vehicles, np.lexsort((ranks, moments)))

    def _pick(self, queues: Queues, resource: int, state: int, weight: float) -> tuple[int, float]:
        """Takes the next task out of its queue, and gives it with its gap."""
        is_machine = resource < self._p.machines
        own = int(self._setups.family[state]) if is_machine else state
        keys = [*islice(queues, tuning.MOST_QUEUES), *([own] if own in queues else [])]
        urgencies, tasks = zip(*(queues[key][0] for key in keys), strict=True)
        entries = self._graph.entry[list(tasks)].astype(np.int64)
        gaps = setup_times(self._setups, state, entries) if is_machine else self._k.fleet.empty_time[state, entries]
        best = int((gaps + (weight + 1e-9) * np.array(urgencies)).argmin())
        heappop(queues[keys[best]])
        if not queues[keys[best]]:
            del queues[keys[best]]
        return tasks[best], float(gaps[best])
