"""What lies beyond the walk's window, summed up so that a move inside it is priced without re-timing all the rest.

The rest matters only by when each machine ends, and by how late it is. Each of these figures has a *lane*, and is the
length of a longest path. So it is the largest of a few sums: a time at which a machine or a job leaves the window,
plus the longest path from there, its *tail*. Windows move from the order's end to its start, and the tails grow with
them.

This holds while delays add up along paths, and a machine pays one price for all its waits.
"""

import numpy as np

from fjspt.heuristics.jit.arrays import VECTOR, FloatRows, Floats, Indices, copy, fill, floats, indices
from fjspt.heuristics.jit.bundle import Bundle
from fjspt.heuristics.jit.kernels import compiled, inlined
from fjspt.heuristics.plus import tuning
from fjspt.heuristics.plus.annealing.walk import Walk, inside, start
from fjspt.heuristics.problem import Problem
from fjspt.heuristics.rules.idle_policy import switched_on, wait_energy
from fjspt.heuristics.timing import arrival
from fjspt.limits import TOLERANCE


class Tails(Bundle):
    # [machine or job, lane]: the longest path from the start of its first operation beyond the window.
    of_machine: FloatRows
    of_job: FloatRows
    next_on: Indices  # by machine: that operation
    next_in: Indices  # by job
    load: Floats  # by machine: its work beyond the window
    lane_of: Indices  # by machine: the lane of its switching off. The lanes after these share the deadlines.
    first_deadline_lane: int
    bypass: Floats  # by lane: the longest path that avoids the window
    longest: Floats  # by lane; scratch
    exits: Indices  # the operations beyond the window that follow one inside it
    exit_count: int = 0


def new_tails(p: Problem, needed: bool) -> Tails:
    lane_of = np.arange(p.machines, dtype=np.uint32) * (not p.idling.stays_on)
    ends = int(lane_of.max()) + 1
    lanes = -(-(ends + tuning.DEADLINE_LANES * (p.deadlines.exist or p.for_makespan)) // VECTOR) * VECTOR * needed
    of_machine, of_job = floats(p.machines, lanes), floats(p.jobs, lanes)
    next_on, next_in, exits = indices(p.machines), indices(p.jobs), indices(p.jobs)
    return Tails(
        of_machine,
        of_job,
        next_on,
        next_in,
        np.zeros(p.machines),
        lane_of,
        ends,
        floats(lanes),
        floats(lanes),
        exits,
    )


@compiled
def clear(p: Problem, tails: Tails) -> None:
    """For a window at the order's end."""
    fill(tails.next_in, p.size)
    for machine in range(p.machines):
        fill(tails.of_machine[machine], -np.inf)
        tails.of_machine[machine, tails.lane_of[machine]] = 0.0
        tails.next_on[machine], tails.load[machine] = p.size, 0.0


@compiled
def take_in(p: Problem, w: Walk, tails: Tails, first: int, stop: int) -> None:
    """Adds these places, which the window has just left."""
    t = w.timing
    for place in range(stop - 1, first - 1, -1):
        op = w.order[place]
        job, machine = p.job_of[op], t.machine[op]
        tail, of_job = tails.of_machine[machine], tails.of_job[job]
        if p.following[op] != p.size:
            _lengthen(tail, of_job, t.lag[op + 1])
        elif p.deadlines.due[op] < np.inf:
            lane = tails.first_deadline_lane + job % (len(tail) - tails.first_deadline_lane)
            tail[lane] = max(tail[lane], -p.deadlines.due[op])
        for lane in range(len(tail)):
            tail[lane] = of_job[lane] = tail[lane] + t.time[op]
        tails.next_on[machine] = tails.next_in[job] = op
        tails.load[machine] += t.time[op]


@compiled
def find_exits(p: Problem, w: Walk, tails: Tails) -> None:
    """Tells the jobs that leave the window from those that pass it by."""
    fill(tails.bypass, -np.inf)
    tails.exit_count = 0
    for job in range(p.jobs):
        op = tails.next_in[job]
        if op != p.size and inside(p, w, p.previous[op]):
            tails.exits[tails.exit_count] = op
            tails.exit_count += 1
        elif op != p.size:
            _lengthen(tails.bypass, tails.of_job[job], arrival(p, w.timing, op))


@compiled
def beyond(p: Problem, w: Walk, tails: Tails, free: Floats) -> tuple[float, float]:
    """The idle energy and the lateness after the window, if the machines leave it at these times.

    Of jobs that share a lane only the latest counts. So the lateness is 0 exactly if the true one is.
    """
    longest = tails.longest
    copy(tails.bypass, longest, 0, len(longest))
    for i in range(tails.exit_count):
        _lengthen(longest, tails.of_job[p.job_of[tails.exits[i]]], arrival(p, w.timing, tails.exits[i]))
    for machine in range(p.machines):
        _lengthen(longest, tails.of_machine[machine], _on_since(p, w, tails, free, machine))
    idle = late = 0.0
    for machine in range(p.machines):
        if free[machine] + tails.load[machine] > 0.0:
            busy_until = _on_since(p, w, tails, free, machine) + tails.load[machine]
            idle += wait_energy(p.idling, machine, busy_until, longest[tails.lane_of[machine]])
    for lane in range(tails.first_deadline_lane, len(longest) if p.deadlines.exist else 0):
        late += longest[lane] if longest[lane] > TOLERANCE else 0.0
    return idle, late


@compiled
def latest_start(tails: Tails, tail: Floats) -> float:
    """For an operation with this tail, if no lane is to get longer than `beyond` has just found it."""
    latest = np.inf
    for lane in range(len(tail)):
        allowed = tails.longest[lane] if lane < tails.first_deadline_lane else max(0.0, tails.longest[lane])
        latest = min(latest, allowed - tail[lane])
    return latest


@inlined
def _on_since(p: Problem, w: Walk, tails: Tails, free: Floats, machine: int) -> float:
    """A machine whose first operation is still to come is switched on as it was."""
    return free[machine] if free[machine] > 0.0 else switched_on(p.idling, start(w, tails.next_on[machine]))


@inlined
def _lengthen(longest: Floats, tail: Floats, head: float) -> None:
    for lane in range(len(longest)):
        # Without the 0.0, LLVM stores only the lanes that grew, and the next load has to wait for that.
        longest[lane] = max(longest[lane], head + tail[lane]) + 0.0
