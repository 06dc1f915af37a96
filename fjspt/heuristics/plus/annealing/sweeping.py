"""Where the annealer works next: on the whole schedule, or in a window that sweeps from its end to its start."""

import numpy as np

from fjspt.heuristics.jit.bundle import Bundle
from fjspt.heuristics.jit.kernels import compiled
from fjspt.heuristics.plus import tuning
from fjspt.heuristics.plus.annealing.settling import keep, retime
from fjspt.heuristics.plus.annealing.tails import Tails, beyond, clear, find_exits, take_in
from fjspt.heuristics.plus.annealing.walk import Walk, set_window, sort_by_start, touch
from fjspt.heuristics.problem import Problem


class Sweep(Bundle):
    pays: bool  # otherwise the annealer always works on the whole schedule
    next_mark: int = 0  # that ends the next window; 0 between sweeps
    credit: float = 0.0  # the work left for the whole schedule, before the next sweep


def new_sweep(p: Problem, w: Walk) -> Sweep:
    """Windows rest on the tails. A rule under which those do not hold must switch them off here."""
    window = tuning.WINDOW_BLOCKS * w.block
    return Sweep(p.machines <= tuning.WIDEST_WINDOWED and p.size > tuning.FEWEST_WINDOWS * window)


@compiled
def take_whole(p: Problem, w: Walk, tails: Tails) -> None:
    """Brings all times up to date, and sorts the order by them."""
    stale = w.high < p.size
    set_window(p, w, 0, len(w.kept.idle) - 1)
    if stale:
        time_all(p, w, tails)
    sort_by_start(p, w)
    time_all(p, w, tails)


@compiled
def time_all(p: Problem, w: Walk, tails: Tails) -> None:
    """Each machine is switched on for the start that its first operation has in `w.kept_end`."""
    w.whim, w.nudged = 0.0, -1
    touch(w, 0, p.size - 1)
    retime(p, w, tails, np.inf)
    keep(p, w)


@compiled
def take_window(p: Problem, w: Walk, tails: Tails, sweep: Sweep) -> None:
    """The first and the last window are shorter, so that the order's ends get their share of visits."""
    left = w.high
    set_window(p, w, max(0, sweep.next_mark - tuning.WINDOW_BLOCKS), min(sweep.next_mark, w.high_mark))
    if w.high < p.size:
        take_in(p, w, tails, w.high, left)
        find_exits(p, w, tails)
        w.idle_beyond, w.late_beyond = beyond(p, w, tails, w.kept.free[w.high_mark])
    sweep.next_mark = sweep.next_mark - 1 if sweep.next_mark > 2 else 0


@compiled
def account(p: Problem, w: Walk, tails: Tails, sweep: Sweep, windowed: bool, work: int) -> None:
    """Books a burst's work, and starts a sweep once the whole schedule has had its share."""
    sweep.credit += tuning.WHOLE_SHARE * work if windowed else -1.0 * work
    if sweep.pays and sweep.credit <= 0.0 and not windowed:
        clear(p, tails)
        sweep.next_mark = w.high_mark + 1
