"""Tours built by cheapest insertion. Where a trip fits nowhere, the trips around it are taken out and put back."""

import random
from bisect import bisect_left, bisect_right
from math import inf
from typing import NamedTuple

from fjspt.validate.dispatch.windows import START, Tours, Windows

_PLACES = 10  # tried in one tour for one trip; a trip from the depot could go in thousands
_TOURS = 32  # tried for one trip once it fits somewhere
_CUT_TOURS = 6
_CUT_TRIPS = 4  # from one tour
_BLINK = 0.08  # the chance to pass over the best place so far
_HEAT = 0.15  # the empty running that a change may add on average, in usual empty runs
_MISS = 0.5  # what each failure to place a trip adds to the price of leaving it out, in the same unit
_PATIENCE = 300  # attempts to make room for a trip before the next one is taken up


class _Tour(NamedTuple):
    """Trips between two sentinels, with the earliest and the latest departure that the others leave to each."""

    trips: list[int]
    early: list[float]
    late: list[float]


class Insertion:
    """`left` are the trips that have no place yet, and `work` counts the places and times looked at."""

    def __init__(self, w: Windows) -> None:
        self._size, self._vehicles = len(w), w.vehicles
        # The two sentinels: one ends where vehicles start, and one begins at a place that is no way from any.
        self._origin = [*w.origin.tolist(), START, len(w.empty)]
        ways = [[*row, 0.0] for row in w.empty.tolist()]
        self._ways = [ways[place] for place in (*w.destination.tolist(), START)]
        self._time = [*w.time.tolist(), 0.0, 0.0]
        self._earliest = [*w.earliest.tolist(), 0.0, 0.0]
        self._latest = [*w.latest.tolist(), 0.0, inf]
        self._tours: list[_Tour] = []
        self._misses = [1] * len(w)
        self._random = random.Random(0)
        self._empty = 0.0
        self._usual_way = float(w.empty[:, w.origin].mean())
        self.left: list[int] = []
        self.work = 0
        self._open_tour()

    @property
    def tours(self) -> Tours:
        return [tour.trips[1:-1] for tour in self._tours if len(tour.trips) > 2]

    def build(self, budget: int) -> None:
        """Takes the trips by urgency. Room is made at once, while no later trips are in the way."""
        mending = 0
        for trip in range(self._size):
            if not self._insert(trip, inf, 0.0):
                self.left.append(trip)
                before, missing = self.work, len(self.left)
                for _ in range(_PATIENCE):
                    if len(self.left) < missing or mending + self.work - before > budget * (trip + 1) / self._size:
                        break
                    self._rebuild(self.left[-1])
                mending += self.work - before

    def mend(self, budget: int) -> None:
        stop = self.work + budget
        while self.left and self.work < stop:
            self._rebuild(self._random.choice(self.left))

    def shorten(self, budget: int) -> None:
        """Less empty running, for tours that hold every trip."""
        stop = self.work + budget
        while self._empty > 1e-9 and self.work < stop:
            self._rebuild(self._random.randrange(self._size))

    def _open_tour(self) -> None:
        if len(self._tours) < self._vehicles:
            self._tours.append(_Tour([self._size, self._size + 1], [0.0, 0.0], [-inf, inf]))

    def _rebuild(self, around: int) -> None:
        """One attempt to place that trip, perhaps at the cost of another; with none left out, to run less empty."""
        rng, earliest, latest, misses = self._random, self._earliest, self._latest, self._misses
        tours, empty, left = self._tours[:], self._empty, self.left
        moment = latest[around] - (latest[around] - earliest[around]) * rng.random() ** 2
        if rng.random() < 0.3:  # what is in the way may have to move to an earlier gap
            moment -= rng.expovariate(1) * 8 * latest[-3] * len(tours) / self._size
        taken = self._cut(moment)
        rng.shuffle(taken)
        if (draw := rng.random()) < 0.6:
            taken.sort(key=latest.__getitem__ if draw < 0.3 else lambda trip: latest[trip] - earliest[trip])
        if left:
            taken.insert(0 if rng.random() < 0.85 else len(taken), around)
        failed = []
        for trip in taken:
            if not self._insert(trip, moment, _BLINK):
                failed.append(trip)
                if len(failed) > bool(left):
                    break
        self.work += 30
        # Tours with less empty running have more room, so that counts too while trips are left out.
        worse = self._empty - empty - rng.expovariate(1) * self._usual_way * _HEAT if left else self._empty - empty
        if len(failed) == 1 and left:
            worse += (misses[failed[0]] - misses[around]) * self._usual_way * _MISS
            misses[around] += 1
        if len(failed) < bool(left) or (len(failed) == bool(left) and worse <= 0):
            self.left = [trip for trip in left if trip != around] + failed
        else:
            self._tours, self._empty = tours, empty

    def _cut(self, moment: float) -> list[int]:
        """Takes trips near that moment out of a few tours, and may exchange what follows between two of them."""
        rng, cuts = self._random, []
        for k in rng.sample(range(len(self._tours)), min(len(self._tours), rng.randint(2, _CUT_TOURS))):
            tour, length = self._tours[k], rng.randint(0, _CUT_TRIPS)
            end = len(tour.trips) - 1
            middle = (bisect_left(tour.early, moment) + bisect_left(tour.late, moment)) // 2
            first = max(1, min(middle, end) - rng.randint(0, length))
            cuts.append((k, tour, first, min(end, first + length)))
        groups = [[cut] for cut in cuts]
        if len(cuts) > 1 and rng.random() < 0.7:
            groups[:2] = [cuts[:2]]
        taken = []
        for group in groups:
            pairs = list(zip(group, reversed(group), strict=True))
            if not all(self._joins(head[1], head[2], tail[1], tail[3]) for head, tail in pairs):
                pairs = [(cut, cut) for cut in group if self._joins(cut[1], cut[2], cut[1], cut[3])]
            for (k, head, first, stop), (_, tail, _, rest) in pairs:
                taken += head.trips[first:stop]
                self._empty -= sum(self._way(head.trips[p - 1], head.trips[p]) for p in range(first, stop + 1))
                self._empty += self._way(head.trips[first - 1], tail.trips[rest])
                self._tours[k] = self._spliced(head, first, [], tail, rest)
        return taken

    def _way(self, before: int, trip: int) -> float:
        return self._ways[before][self._origin[trip]]

    def _joins(self, head: _Tour, first: int, tail: _Tour, rest: int) -> bool:
        """Even a tour's own end may not follow, since the trips taken out can be quicker than the empty run."""
        before = head.trips[first - 1]
        return head.early[first - 1] + self._time[before] + self._way(before, tail.trips[rest]) <= tail.late[rest]

    def _insert(self, trip: int, moment: float, blink: float) -> bool:
        """At the place near that moment which adds the least empty running, and then the least waiting."""
        time, ways, origins, chance = self._time, self._ways, self._origin, self._random.random
        earliest, latest, origin, onward = self._earliest[trip], self._latest[trip], origins[trip], ways[trip]
        takes, count = time[trip], len(self._tours)
        least, best, work = inf, None, 0
        for tried in range(count):
            if best and tried >= _TOURS:
                break
            k = tried if count <= _TOURS else (tried + trip * _TOURS) % count
            trips, early, late = self._tours[k]
            first, stop = bisect_left(late, earliest + takes), bisect_right(early, latest, 0, len(trips) - 1) + 1
            if stop - first > _PLACES:
                first = max(first, min(stop - _PLACES, bisect_left(early, moment) - _PLACES // 2))
                stop = first + _PLACES
            work += 2 + max(0, stop - first)
            for p in range(first, stop):
                before = trips[p - 1]
                way = ways[before][origin]
                there = early[p - 1] + time[before] + way
                if there <= latest:
                    depart, after = there if there > earliest else earliest, origins[trips[p]]
                    if depart + takes + onward[after] <= late[p]:
                        added = way + onward[after] - ways[before][after]
                        cost = added + 1e-3 * (depart - there)
                        if cost < least and not (best and blink and chance() < blink):
                            least, best = cost, (k, p, added)
        self.work += work
        if best is None:
            return False
        k, p, added = best
        self._empty += added
        self._tours[k] = self._spliced(self._tours[k], p, [trip], self._tours[k], p)
        if k == count - 1:
            self._open_tour()
        return True

    def _spliced(self, head: _Tour, first: int, middle: list[int], tail: _Tour, rest: int) -> _Tour:
        """A new tour, so that the old one can be put back. Times are redone only as far as they change."""
        time, ways, origin, blank = self._time, self._ways, self._origin, [-inf] * len(middle)
        trips = head.trips[:first] + middle + tail.trips[rest:]
        early, late = head.early[:first] + blank + tail.early[rest:], head.late[:first] + blank + tail.late[rest:]
        for p in range(first, len(trips)):
            before, trip = trips[p - 1], trips[p]
            depart = max(self._earliest[trip], early[p - 1] + time[before] + ways[before][origin[trip]])
            if depart == early[p]:
                break
            early[p] = depart
        q = 0
        for q in range(first + len(middle) - 1, 0, -1):
            trip = trips[q]
            depart = min(self._latest[trip], late[q + 1] - ways[trip][origin[trips[q + 1]]] - time[trip])
            if depart == late[q]:
                break
            late[q] = depart
        self.work += 8 + p - q + len(trips) // 25
        return _Tour(trips, early, late)
