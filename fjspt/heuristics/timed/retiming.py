"""Good start times for a schedule's machines, vehicles and order, by a search that repeats."""

from dataclasses import replace

import numpy as np

from fjspt.heuristics.archive import elite, make_room, new_archive, offer
from fjspt.heuristics.jit.rng import new_rng
from fjspt.heuristics.plus.shifting import tuning
from fjspt.heuristics.plus.shifting.anneal import anneal_timed, begin, new_timed_annealer, tidied
from fjspt.heuristics.plus.shifting.heat import heat_for, scales_of, usual, wild
from fjspt.heuristics.problem import new_problem
from fjspt.heuristics.rules.deadline import new_deadlines
from fjspt.heuristics.timed.codec import TimedCodec
from fjspt.instances.flat import flat_shop
from fjspt.instances.shop import Instance
from fjspt.schedules.schedule import Schedule
from fjspt.settings import SearchSettings

_WORK_PER_CALL = 10**6


def retimed(shop: Instance, schedule: Schedule) -> Schedule:
    """Its bill is no higher, and no job is more tardy. The schedule must be feasible."""
    codec = TimedCodec(shop, new_problem(shop))
    p, k, t, start = codec.problem, codec.plant, flat_shop(shop), codec.encode(schedule)
    lasts, given = t.first_op[1:] - 1, codec.decode(start)
    due = np.minimum(p.deadlines.due[lasts], np.maximum(t.due, given.graph.end[2 * lasts + 1]))
    p = replace(p, deadlines=new_deadlines(t.first_op, due))
    scales = scales_of(codec, given.figures.makespan)
    a, best = new_timed_annealer(codec, scales, SearchSettings(), new_rng(0)), new_archive(k.tasks, 1, p.size)
    make_room(best, 1)
    offer(p, best, start, codec.figures(start, p))
    a.keeps_order = True
    length, rng = min(tuning.RETIMING_LENGTH * p.size, tuning.RETIMING_EVALUATIONS), np.random.default_rng(0)
    for number in range(min(tuning.MOST_RETIMINGS, tuning.RETIMING_EVALUATIONS // length)):
        course = wild(scales, rng) if number else usual(scales, heat_for(length / p.size, priced=p.priced))
        begin(a, elite(best, 0), course, a.evaluations + length)
        while a.evaluations < a.stop:
            anneal_timed(p, k, codec.meter, p, best, a, _WORK_PER_CALL, 0.0, 0.0)
    return codec.schedule(tidied(p, codec, a, elite(best, 0)))
