"""Between schedules and their timed encodings."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fjspt.heuristics.archive import bill
from fjspt.heuristics.jit.arrays import Floats
from fjspt.heuristics.problem import Problem, Solution
from fjspt.heuristics.tasks.codec import TaskCodec
from fjspt.heuristics.tasks.decoder import TaskDecoded, new_task_decoded
from fjspt.heuristics.timed.bills import Meter, new_meter
from fjspt.heuristics.timed.decoder import decode_timed
from fjspt.instances.shop import Instance
from fjspt.schedules.schedule import Schedule


class TimedCodec(TaskCodec):
    def __init__(self, shop: Instance, problem: Problem) -> None:
        super().__init__(shop, problem)
        self.meter, self.times = new_meter(shop), problem.size

    def decode(self, solution: Solution, p: Problem | None = None, meter: Meter | None = None) -> TaskDecoded:
        d = new_task_decoded(self.problem, self.plant)
        decode_timed(p or self.problem, self.plant, meter or self.meter, solution, d)
        return d

    def baseline(self, schedule: Schedule) -> float:
        """The bill for its machines and order, if all starts as early as it can and no machine is switched off."""
        early = replace(self.encode(schedule), times=np.zeros(self.times))
        never = replace(self.meter.restarts, time=np.full(self.problem.machines, np.inf))
        return bill(self.problem, self.decode(early, meter=replace(self.meter, restarts=never)).figures)

    def _times(self, solution: Solution, starts: Sequence[float]) -> Floats:
        return np.array(starts, float)
