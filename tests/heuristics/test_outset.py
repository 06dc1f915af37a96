"""The kernels' parts where the past has left a job at a machine, and a machine with nothing more to do."""

import numpy as np

from fjspt import Instance, Job, Machine, Operation, Schedule, SearchSettings, Transport
from fjspt.heuristics.decoder import decode
from fjspt.heuristics.jit.rng import new_rng
from fjspt.heuristics.plus.shifting.anneal import new_timed_annealer, tidied
from fjspt.heuristics.plus.shifting.heat import scales_of
from fjspt.heuristics.plus.shifting.shifts import finish_sooner
from fjspt.heuristics.problem import Solution, new_problem
from fjspt.heuristics.timed.codec import TimedCodec
from fjspt.validate.history import history_of
from fjspt.validate.remainder import remainder

MACHINES = [Machine(name) for name in "ABC"]
JOBS = [Job(name, [Operation({first: 1}), Operation({"C": 1})]) for name, first in (("X", "A"), ("Y", "B"))]
SHOP = Instance(MACHINES, [*JOBS, Job("Z", [Operation({"A": 900})])], Transport([[0, 1, 2], [3, 0, 5], [7, 9, 0]]))
PLAN = Schedule([("X", 1, "A", 0), ("Y", 1, "B", 0), ("Z", 1, "A", 1), ("X", 2, "C", 10), ("Y", 2, "C", 11)])
LEFT = remainder(SHOP, history_of(SHOP, PLAN, 2), PLAN)


def test_each_job_comes_from_where_it_lies():
    both = np.arange(2, dtype=np.uint32)
    assert decode(new_problem(LEFT.shop), Solution(both, both)).figures.transport == 2 + 5


def test_finishing_sooner_leaves_running_work_alone():
    codec = TimedCodec(LEFT.shop, new_problem(LEFT.shop))
    annealer = new_timed_annealer(codec, scales_of(codec, 901), SearchSettings(), new_rng(0))
    tidied(codec.problem, codec, annealer, codec.encode(LEFT.rest_of(PLAN)))
    with np.errstate(over="ignore"):
        finish_sooner(codec.plant, annealer.plan)
    walk = annealer.plan.walk
    assert set(walk.noted_links[: walk.notes, 0]) <= {1, 3}
