"""The least tardiness, without a solver: that of each job alone, and what the backlog of busy machines adds.

Tardiness is the weight of the late jobs, summed over time. If the jobs that are due by some moment have more work for a
group of machines than that has open time until then, some of them are late at that moment. The least weight that covers
the excess is a knapsack problem, and its linear relaxation is solved by taking the least weight for the work first.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fjspt.instances.flat import Floats, Ints, flat_shop
from fjspt.instances.routes import time_after
from fjspt.instances.rules import rules_of
from fjspt.instances.shop import Instance
from fjspt.limits import TOLERANCE
from fjspt.model.bounds.batches import Charges, setup_charges
from fjspt.model.bounds.chains import chains, least_by_operation
from fjspt.model.bounds.hours import GRACE, Capacity
from fjspt.model.bounds.validity import holds_under
from fjspt.model.bounds.workload import groups

_CELLS = 4_000_000  # pairs of a moment and a job's visit to a group
_MOMENTS = 64, 600  # the fewest and the most
_MOST_HEADS, _MOST_TAILS = 12, 4
_MOST_ADDED = 12


class _Load(NamedTuple):
    """By job that needs a group of machines: its work there, the earliest start and the least time that follows."""

    machines: tuple[int, ...]
    capacity: Capacity
    jobs: Ints
    work: Floats
    head: Floats
    tail: Floats
    charges: Charges | None = None  # if the work includes set-ups


class _Backlog(NamedTuple):
    """At some of the moments, `excess` of the work of the `counted` jobs is not done."""

    load: _Load
    moments: Ints
    excess: Floats
    counted: NDArray[np.bool_]  # [moment, job]


@holds_under(
    "transport depot release deadline fleet setup calendar pin wait due from_zero first_to_last until_makespan"
    " restart base_load tariff outset",
    otherwise=0.0,
)
def least_tardiness(shop: Instance) -> float:
    t, end = flat_shop(shop), chains(shop).job_end
    alone = float(t.weight @ np.where(end > t.due + GRACE, end - t.due, 0.0))
    due = np.where(t.weight > 0, np.maximum(t.due, end), np.inf)  # what ends after this adds to `alone`
    loads = _loads(shop, np.isfinite(due))
    ends = (load.capacity.end_after(load.head.max(), load.work.sum()) + load.tail.max() for load in loads)
    if (last := max(ends, default=0.0)) <= due.min():
        return alone
    edges = np.linspace(due.min(), last, 1 + np.clip(_CELLS // sum(len(load.jobs) for load in loads), *_MOMENTS))
    backlogs = [found for load in loads if len((found := _backlog(load, due, edges)).moments)]
    return alone + float(_late_weight(backlogs, t.weight, len(edges) - 1) @ np.diff(edges))


def _loads(shop: Instance, is_due: NDArray[np.bool_]) -> list[_Load]:
    """Each group's work and, where they add to it, its work with set-ups. A family's operations share its entry."""
    t, loads = flat_shop(shop), []
    time, head, tail = least_by_operation(t, t.time), chains(shop).head, least_by_operation(t, time_after(t))
    if charges := setup_charges(shop) if "setup" in rules_of(shop) else None:
        charged, entry = least_by_operation(t, t.time + charges.least), least_by_operation(t, charges.entry)
    for machines, ops in groups(t):
        if not len(ops := ops[is_due[t.job_of[ops]]]):
            continue
        jobs, first = np.unique(t.job_of[ops], return_index=True)
        work, *around = np.add.reduceat(time[ops], first), *(np.minimum.reduceat(x[ops], first) for x in (head, tail))
        loads.append(load := _Load(machines, Capacity(shop, machines), jobs, work, around[0], around[1]))
        if charges:
            _, family, sizes = np.unique(charges.family[ops], return_inverse=True, return_counts=True)
            if ((more := np.add.reduceat(charged[ops] + entry[ops] / sizes[family], first)) > work).any():
                loads.append(load._replace(work=more, charges=charges))
    return loads


def _backlog(load: _Load, due: Floats, edges: Floats) -> _Backlog:
    """For each time between two edges: of the jobs due by its start, the work that cannot be done by its end.

    Jobs with a short head or tail may be left out, which shortens the time for the others.
    """
    heads, tails = _levels(load.head, _MOST_HEADS), _levels(load.tail, _MOST_TAILS)
    edge = edges.searchsorted(due[load.jobs])
    head, tail = heads.searchsorted(load.head, "right") - 1, tails.searchsorted(load.tail, "right") - 1
    work = np.zeros((len(edges) + 1, len(heads), len(tails)))
    np.add.at(work, (edge, head, tail), load.work)
    work = work[:-2, ::-1, ::-1].cumsum(0).cumsum(1).cumsum(2)[:, ::-1, ::-1]
    room = load.capacity.until(edges[1:, None, None] - tails) - load.capacity.until(heads)[:, None]
    room = np.maximum(room, 0.0) + TOLERANCE * (len(load.jobs) + len(load.machines))
    if load.charges:  # the first set-up on each machine may lie before the head
        room += load.charges.before(heads[:, None])[:, load.machines].sum(1)[:, None]
    excess = (work - room).reshape(len(work), -1)
    moments = np.flatnonzero(excess.max(axis=1) > 0)
    least_head, least_tail = np.divmod(excess[moments].argmax(axis=1)[:, None], len(tails))
    counted = (edge <= moments[:, None]) & (head >= least_head) & (tail >= least_tail)
    return _Backlog(load, moments, excess[moments].max(axis=1), counted)


def _levels(values: Floats, most: int) -> Floats:
    return np.unique(np.sort(values)[np.arange(most) * len(values) // most])


def _late_weight(backlogs: list[_Backlog], weight: Floats, moments: int) -> Floats:
    """By moment: the most that one backlog proves, or that all do when each passes on the weights it does not use."""
    single, together, left = np.zeros(moments), np.zeros(moments), np.tile(weight, (moments, 1))
    proven = []
    for backlog in backlogs:
        own, counted = weight[backlog.load.jobs], backlog.counted
        fewest = np.ceil(backlog.excess / (counted * backlog.load.work).max(axis=1))
        late = np.maximum(_cover(backlog, own[None, :])[0], fewest * np.where(counted, own, np.inf).min(axis=1))
        single[backlog.moments] = np.maximum(single[backlog.moments], late)
        proven.append(late.sum())
    for backlog in (backlogs[n] for n in np.argsort(proven)[::-1][:_MOST_ADDED]):
        here = np.ix_(backlog.moments, backlog.load.jobs)
        late, used = _cover(backlog, left[here])
        together[backlog.moments] += late
        left[here] -= used
    return np.maximum(single, together)


def _cover(backlog: _Backlog, weight: Floats) -> tuple[Floats, Floats]:
    """By moment: the least weight that covers the excess, and how much of each job's weight that bound needs."""
    work, ratio = backlog.counted * backlog.load.work, weight / backlog.load.work
    order = ratio.argsort(axis=1)
    enough = np.take_along_axis(work, order, 1).cumsum(axis=1) >= backlog.excess[:, None]
    price = np.take_along_axis(np.take_along_axis(ratio, order, 1), enough.argmax(axis=1)[:, None], 1)
    used = np.minimum(weight, price * work)
    return price[:, 0] * backlog.excess - (price * work - used).sum(axis=1), used
