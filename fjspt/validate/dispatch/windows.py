"""The trips that a plan needs, each with the window in which it must depart."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np

from fjspt.instances.shop import Instance
from fjspt.instances.timebase import TimeBase
from fjspt.limits import TOLERANCE
from fjspt.validate.findings import Step
from fjspt.validate.placement import Run
from fjspt.validate.rules.fleet import empty_times
from fjspt.validate.rules.transport import Trip

Tours = list[list[int]]
"""For each vehicle in use, the indices of its trips in order."""

START = 0
"""The place where vehicles start: the depot, or else one that is no way from any other."""

_PAIRED = 2_000  # up to so many trips, each pair of them is looked at


@dataclass(frozen=True)
class Windows:
    """The arrays are by trip, in order of `latest`. `empty` is by the place left and the place reached."""

    base: TimeBase  # for messages
    trips: Sequence[Trip]
    vehicles: int
    origin: Any
    destination: Any
    time: Any
    earliest: Any
    due: Any  # the last departure that is in time
    latest: Any  # the same with the tolerance
    empty: Any
    shortest: Any  # the least time from place to place by any runs, loaded or empty

    def __len__(self) -> int:
        return len(self.trips)

    def loosened(self) -> "Windows":
        """For proofs. The audit lets each trip of a tour be early by the tolerance, and that adds up."""
        return replace(self, latest=self.latest + TOLERANCE * (len(self) + 2))

    def part(self, chosen: Sequence[int]) -> "Windows":
        """A relaxation with these trips alone. Those left out may be short cuts, so empty runs take the least time."""
        kept = sorted(chosen)
        by_trip = "origin", "destination", "time", "earliest", "due", "latest"
        arrays = {name: getattr(self, name)[kept] for name in by_trip}
        return replace(self, trips=[self.trips[i] for i in kept], empty=self.shortest, **arrays)

    def approaches(self) -> Any:
        """The least time of the empty run before each trip."""
        if len(self) > _PAIRED:
            return self.empty[np.unique([START, *self.destination])].min(axis=0)[self.origin]
        ways = self.empty[np.ix_(self.destination, self.origin)]
        ways[(self.earliest + self.time)[:, None] + ways > self.latest] = np.inf
        np.fill_diagonal(ways, np.inf)
        return np.minimum(ways.min(axis=0), self.empty[START, self.origin])

    def empty_time(self, tours: Tours) -> float:
        first = sum(self.empty[START, self.origin[tour[0]]] for tour in tours)
        between = (self.empty[self.destination[a], self.origin[b]] for tour in tours for a, b in pairwise(tour))
        return float(first + sum(between))


def windows(shop: Instance, runs: Mapping[Step, Run], needed: Mapping[Step, Trip]) -> Windows:
    """`needed` leave as soon as their jobs are ready, and none of them arrives too late."""
    assert shop.fleet

    def due_of(trip: Trip) -> float:
        return runs[trip.job, trip.operation].start - trip.time

    def latest_of(trip: Trip) -> float:
        return max(trip.start, due_of(trip) + 0.99 * TOLERANCE)

    trips = sorted(needed.values(), key=lambda trip: (latest_of(trip), trip.start))
    places = list(dict.fromkeys([None, *(place for trip in trips for place in (trip.origin, trip.destination))]))
    index, time_of = {place: k for k, place in enumerate(places)}, empty_times(shop)
    origin, destination = np.array([(index[trip.origin], index[trip.destination]) for trip in trips]).T
    time, earliest, due, latest = np.array([(trip.time, trip.start, due_of(trip), latest_of(trip)) for trip in trips]).T
    empty = np.array([[time_of(here, there) for there in places] for here in places])

    shortest = empty.copy()
    if not shop.depot:
        shortest[1:, START] = np.inf
    np.minimum.at(shortest, (origin, destination), time)
    for via in range(len(places)):
        np.minimum(shortest, shortest[:, via, None] + shortest[via], out=shortest)
    vehicles = min(shop.fleet.vehicles, len(trips))
    return Windows(shop.timebase, trips, vehicles, origin, destination, time, earliest, due, latest, empty, shortest)
