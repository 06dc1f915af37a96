"""Proofs that no vehicles can make a plan's trips in time, each as a reason for a planner."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fjspt.validate.dispatch.sweep import sweep
from fjspt.validate.dispatch.windows import Windows
from fjspt.validate.findings import Step, named

_NAMED = 6
_STARTS = 200  # of the stretches of time whose work is added up
_KNOT_SIZES = (4, 8, 14, 22)
_KNOT_WIDTH = 1_500


class Obstacle(NamedTuple):
    reason: str
    operations: tuple[Step, ...] = ()  # those that the trips in question lead to


def crowd(w: Windows) -> Obstacle | None:
    """More trips than vehicles are under way at one moment, wherever in its window each departs."""
    ends = w.earliest + w.time
    fixed = np.flatnonzero(w.latest < ends)
    under_way = np.arange(1, len(fixed) + 1) - np.searchsorted(np.sort(ends[fixed]), w.latest[fixed], "right")
    if not (under_way > w.vehicles).any():
        return None
    moment = w.latest[fixed[(under_way > w.vehicles).argmax()]]
    trips = fixed[(w.latest[fixed] <= moment) & (moment < ends[fixed])].tolist()
    reason = f"{len(trips):,} trips must be under way just after {_at(w, w.due[trips].max())}, with only {_fleet(w)}"
    return _about(w, trips, reason)


def overload(w: Windows) -> Obstacle | None:
    """The trips that lie wholly within a stretch of time take longer than the fleet has."""
    order = np.argsort(w.latest + w.time, kind="stable")
    ends, earliest, time, approach = (each[order] for each in (w.latest + w.time, w.earliest, w.time, w.approaches()))
    starts = np.unique(earliest)
    for start in starts[:: len(starts) // _STARTS + 1].tolist():
        inside = np.flatnonzero(earliest >= start)
        loaded, empty = time[inside].cumsum(), approach[inside].cumsum()
        if start > 0:  # each vehicle may have come for its first trip beforehand
            empty = np.maximum(0, empty - w.vehicles * np.maximum.accumulate(approach[inside]))
        over = loaded + empty > w.vehicles * (ends[inside] - start) * (1 + 1e-12)
        if over.any():
            last = int(over.argmax())
            trips = order[inside[: last + 1]]
            end = float((w.due + w.time)[trips].max())
            length = w.base.length
            running = f" and at least {length(empty[last])} empty" if empty[last] else ""
            return Obstacle(
                f"the {last + 1:,} trips between {_at(w, start)} and {w.base.moment(end)} take {length(loaded[last])} "
                f"loaded{running}, but in that time {_fleet(w)} can run for only {length(w.vehicles * (end - start))}"
            )
    return None


def knot(w: Windows, suspects: Sequence[int], budget: int) -> Obstacle | None:
    """A few trips around one of the suspects that cannot all be made, even if there were no others."""

    def impossible(trips: Sequence[int]) -> bool:
        nonlocal budget
        swept = sweep(w.part(trips), _KNOT_WIDTH, budget)
        budget -= swept.work
        return swept.exact and swept.tours is None

    for size in _KNOT_SIZES:
        for suspect in suspects if size > w.vehicles else ():
            # Trips with wide windows can give way, so both ends of a window count.
            distance = abs(w.latest - w.latest[suspect]) + np.maximum(0, w.earliest[suspect] - w.earliest)
            trips = np.argsort(distance, kind="stable")[:size].tolist()
            if impossible(trips):
                for trip in trips[::-1]:
                    if (others := [other for other in trips if other != trip]) and impossible(others):
                        trips = others
                what = "this trip" if len(trips) == 1 else f"all of these {len(trips)} trips"
                return _about(w, sorted(trips), f"{_fleet(w)} cannot make {what} in time, with the empty runs needed")
    return None


def exhausted(w: Windows) -> Obstacle:
    return Obstacle(f"every way to give the {len(w):,} trips to {_fleet(w)} brings some job too late")


def _at(w: Windows, time: float) -> str:
    return ("" if w.base.has_dates else "time ") + w.base.moment(time)


def _fleet(w: Windows) -> str:
    return "1 vehicle" if w.vehicles == 1 else f"{w.vehicles:,} vehicles"


def _about(w: Windows, trips: Sequence[int], reason: str) -> Obstacle:
    def words(i: int) -> str:
        trip = w.trips[i]
        window = " to ".join(dict.fromkeys(map(w.base.moment, (trip.start, w.due[i]))))
        way = f"{trip.origin or 'the depot'} to {trip.destination}"
        return f"to {named((trip.job, trip.operation))} ({way}, leaving at {window}, taking {w.base.length(trip.time)})"

    more = f"; and {len(trips) - _NAMED:,} more" if len(trips) > _NAMED else ""
    steps = tuple((w.trips[i].job, w.trips[i].operation) for i in trips)
    return Obstacle(f"{reason}: {'; '.join(map(words, trips[:_NAMED]))}{more}", steps)
