"""A draft says where and when each operation is meant to run. The timed decoder makes a schedule of any draft."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fjspt.heuristics.forward import Figures
from fjspt.heuristics.jit.arrays import Floats, Indices
from fjspt.heuristics.problem import Problem, Solution
from fjspt.heuristics.tasks.codec import encode_tasks
from fjspt.heuristics.tasks.decoder import new_task_decoded
from fjspt.heuristics.timed.codec import TimedCodec
from fjspt.heuristics.timed.decoder import decode_timed
from fjspt.limits import TOLERANCE
from fjspt.schedules.schedule import Schedule, in_running_order

Flags = NDArray[np.bool_]


@dataclass(frozen=True)
class Draft:
    """All by operation. Tasks run in the order of their `moments`, and no operation starts before it is `wanted`."""

    choice: Indices
    vehicle: Indices
    wanted: Floats
    moments: Floats  # [operation, its trip or itself]
    ranks: Floats  # likewise; they break ties

    def copy(self) -> "Draft":
        return Draft(*(array.copy() for array in vars(self).values()))


class Timed(NamedTuple):
    """A draft whose moments are its real times, and what the decoder found."""

    draft: Draft
    figures: Figures
    start: Floats
    end: Floats
    moved: Flags  # from a place that it has in the plan in force


class Drafts:
    """`home` is the plan in force. Only the operations that it has `placed` on one of their machines have a place."""

    def __init__(self, codec: TimedCodec, plan: Schedule) -> None:
        self.codec, self.p = codec, codec.problem
        self.home, self.placed = self.of(plan)
        self._decoded = new_task_decoded(self.p, codec.plant)

    def of(self, schedule: Schedule) -> tuple[Draft, Flags]:
        """Where the schedule has no usable row, the operation comes after all others, on its quickest machine."""
        p, shop = self.p, self.codec.shop
        first = {job.name: op for job, op in zip(shop.jobs, p.first_op.tolist(), strict=False)}
        index = {machine.name: k for k, machine in enumerate(shop.machines)}
        op_of = np.repeat(np.arange(p.size), np.diff(p.first_choice))
        choice = np.lexsort((p.time, op_of))[p.first_choice[:-1]].astype(np.uint32)
        wanted, placed = np.zeros(p.size), np.zeros(p.size, bool)
        moments = np.full((p.size, 2), max((row.start for row in schedule), default=0.0) + 1.0)
        for row in schedule:
            op = first[row.job] + row.operation - 1
            moments[op] = wanted[op] = row.start
            if row.machine in index and (offset := p.choice_offset[op, index[row.machine]]) >= 0:
                choice[op], placed[op] = p.first_choice[op] + offset, True
        vehicles = max(1, self.codec.plant.fleet.vehicles)
        vehicle, ranks = np.arange(p.size) % vehicles, np.full((p.size, 2), 2.0 * p.size)
        for rank, trip in enumerate(in_running_order(schedule.trips) if shop.fleet else ()):
            op = first[trip.job] + trip.operation - 1
            vehicle[op], moments[op, 0], ranks[op, 0] = (int(trip.vehicle) - 1) % vehicles, trip.depart, rank
        return Draft(choice, vehicle.astype(np.uint32), wanted, moments, ranks), placed

    def timed(self, draft: Draft, p: Problem) -> Timed:
        """`p` may have other deadlines than the codec's problem."""
        d, k = self._decoded, self.codec.plant
        decode_timed(p, k, self.codec.meter, self._solution(draft), d)
        g, ranks = d.graph, np.zeros((self.p.size, 2))
        start, end = g.start[1 : k.tasks : 2].copy(), g.end[1 : k.tasks : 2].copy()
        ranks.flat[g.order[: g.count]] = np.arange(g.count)
        moments = g.start[: k.tasks].reshape(-1, 2).copy()
        stays = g.active[: k.tasks : 2] == 0
        moments[stays, 0], ranks[stays, 0] = start[stays], ranks[stays, 1]
        moved = self.placed & ((draft.choice != self.home.choice) | (abs(start - self.home.wanted) > TOLERANCE))
        return Timed(replace(draft, moments=moments, ranks=ranks), replace(d.figures), start, end, moved)

    def schedule(self, timed: Timed) -> Schedule:
        return self.codec.schedule(self._solution(timed.draft))

    def _solution(self, draft: Draft) -> Solution:
        order = np.lexsort((draft.ranks.ravel(), draft.moments.ravel()))
        return replace(encode_tasks(self.p, draft.choice, draft.vehicle, order), times=draft.wanted)
