"""A dynamic programme over the trips in order of departure. It is exact until it has more states than it may keep.

A state is the set of trips made, and where and when each vehicle is free. The next trip to depart leaves no later than
the most urgent one must, which keeps the choice small.
"""

from typing import Any, NamedTuple

import numpy as np

from fjspt.validate.dispatch.windows import START, Tours, Windows

_SPARE = 4  # so many times the width is examined, since most new states are hopeless or dominated
_URGENT = 24  # trips for which a new state is asked whether they can still be made
_RIVALS = 3  # states before it in its group that may dominate a state, beside the group's best
_STEP_WORK = 6_000  # what one step costs however few its states are, in array items


class Swept(NamedTuple):
    tours: Tours | None
    exact: bool  # no tours then means that there are none
    work: int


class _States(NamedTuple):
    """One row for each state. `place`, `free` and `last` have a column for each vehicle."""

    made: Any
    key: Any  # a hash of `made`
    place: Any
    free: Any
    last: Any  # the vehicle's last trip, or -1
    empty: Any  # the time run empty
    worked: Any  # the least time that the trips made can have taken

    def rows(self, chosen: Any) -> "_States":
        return _States(*(column[chosen] for column in self))


def sweep(w: Windows, width: int, budget: int, *, below: float | None = None) -> Swept:
    """Any tours or, given `below`, those with the least empty running if that is less than this."""
    n, approach = len(w), w.approaches()
    work_of = w.time + approach
    keys = np.random.default_rng(0).integers(1 << 62, size=n + len(w.empty), dtype=np.uint64)
    fleet = (1, w.vehicles)
    s = _States(
        np.zeros((1, n), bool),
        np.zeros(1, np.uint64),
        np.full(fleet, START),
        np.zeros(fleet),
        np.full(fleet, -1),
        *np.zeros((2, 1)),
    )
    history, exact, work = [], True, 0
    for _ in range(n):
        urgent = w.latest[s.made.argmin(axis=1)]
        waiting = np.flatnonzero(~s.made.all(axis=0))
        ready = waiting[w.earliest[waiting] <= urgent.max()]
        work += _STEP_WORK + len(urgent) * len(ready) * w.vehicles
        if work > budget:
            return Swept(None, False, work)
        way = w.empty[:, w.origin[ready]][s.place]
        depart = np.maximum(s.free[:, :, None] + way, w.earliest[ready])
        allowed = (depart <= urgent[:, None, None]) & ~s.made[:, None, ready]
        allowed[:, 1:] &= ((s.place[:, 1:] != s.place[:, :-1]) | (s.free[:, 1:] != s.free[:, :-1]))[:, :, None]
        parent, vehicle, _ = moves = np.nonzero(allowed)
        trip = ready[moves[2]]
        arrive = depart[moves] + w.time[trip]
        empty, worked = s.empty[parent] + way[moves], s.worked[parent] + work_of[trip]
        if below is None:  # the vehicles' time that is lost for good
            score = s.free.sum(axis=1)[parent] - s.free[parent, vehicle] + arrive - worked
        else:  # the least empty running of any tours that begin like this
            score = empty + (~s.made @ approach)[parent] - approach[trip]
        best = np.argsort(score, kind="stable")
        if below is not None:
            best = best[score[best] < below]
        exact &= len(best) <= _SPARE * width
        best = best[: _SPARE * width]

        parent, vehicle, trip, each = parent[best], vehicle[best], trip[best], np.arange(len(best))
        before = s.last[parent, vehicle]
        s = s.rows(parent)._replace(key=s.key[parent] + keys[trip], empty=empty[best], worked=worked[best])
        s.made[each, trip] = True
        s.place[each, vehicle], s.free[each, vehicle], s.last[each, vehicle] = w.destination[trip], arrive[best], trip
        order = each[:, None], np.lexsort((s.free, s.place))  # vehicles are alike
        s = s._replace(place=s.place[order], free=s.free[order], last=s.last[order])
        work += len(best) * (2 * _URGENT * w.vehicles + n // 8)

        kept = np.flatnonzero(_undominated(s, keys[n:], by_empty=below is not None))
        kept = kept[_hopeful(w, s.made[kept], s.place[kept], s.free[kept], waiting[:_URGENT], work_of)]
        if not len(kept):
            return Swept(None, exact, work)
        exact &= len(kept) <= width
        kept = kept[:width]
        s = s.rows(kept)
        history.append((parent[kept], trip[kept], before[kept]))
    return Swept(_traced(history, int(s.empty.argmin())), exact, work)


def _undominated(s: _States, place_keys: Any, *, by_empty: bool) -> Any:
    """A state is needless if an earlier one has made the same trips, with vehicles in the same places no later."""
    groups = s.key + place_keys[s.place].sum(axis=1)
    order = np.argsort(groups, kind="stable")
    groups, each = groups[order], np.arange(len(order))
    first = np.searchsorted(groups, groups)
    kept = np.ones(len(order), bool)
    for rivals in (first, *(each - back for back in range(1, _RIVALS + 1))):
        paired = (first <= rivals) & (rivals < each) & kept[order]
        a, b = order[rivals[paired]], order[paired]
        beaten = ((s.free[a] <= s.free[b]) & (s.place[a] == s.place[b])).all(axis=1)
        if by_empty:
            beaten &= s.empty[a] <= s.empty[b]
        a, b = a[beaten], b[beaten]
        kept[b[(s.made[a] == s.made[b]).all(axis=1)]] = False  # a proof must not rest on a hash
    return kept


def _hopeful(w: Windows, made: Any, place: Any, free: Any, urgent: Any, work_of: Any) -> Any:
    """Whether some vehicle can reach each urgent trip, and the fleet has the time left for them together."""
    left = ~made[:, urgent]
    soonest = (free[:, :, None] + w.shortest[:, w.origin[urgent]][place]).min(axis=1)
    ends = np.maximum.accumulate(w.latest[urgent] + w.time[urgent])
    room = np.maximum(ends - free[:, :, None], 0).sum(axis=1)
    lost = (soonest > w.latest[urgent]) | ((left * work_of[urgent]).cumsum(axis=1) > room * (1 + 1e-12))
    return ~(left & lost).any(axis=1)


def _traced(history: list[tuple[Any, Any, Any]], state: int) -> Tours:
    by_first: dict[int, list[int]] = {}  # the ends of tours, backwards, by the trip that comes before them
    tours = []
    for parent, trip, before in reversed(history):
        tour = by_first.pop(int(trip[state]), [])
        tour.append(int(trip[state]))
        if before[state] < 0:
            tours.append(tour[::-1])
        else:
            by_first[int(before[state])] = tour
        state = parent[state]
    return tours
