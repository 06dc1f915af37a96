"""The machines' open time, for many moments at once.

Work that overruns a closing time by rounding alone must not be put off to the next opening, or a bound could pass the
optimum by a whole night. So every answer errs by up to `GRACE` of open time on the side that allows more schedules.
"""

from collections import Counter
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fjspt.instances.flat import Floats, Ints, flat_calendar, flat_outset, flat_shop
from fjspt.instances.memo import once_per_shop
from fjspt.instances.shop import Instance
from fjspt.limits import TOLERANCE

GRACE = 4 * TOLERANCE


@once_per_shop
def first_free(shop: Instance) -> Floats:
    """By machine: no set-up or operation on it begins sooner."""
    outset, free = flat_outset(shop), np.full(len(shop.machines), np.inf)
    np.minimum.at(free, flat_shop(shop).machine, outset.ready)
    return np.where(np.isinf(free), outset.since, free)


class Hours:
    """Each method takes arrays of machines, times and amounts, which it broadcasts."""

    def __init__(self, shop: Instance) -> None:
        c = self._c = flat_calendar(shop)
        self.is_always = not c.opens.any()
        calendar = np.cumsum(np.isin(np.arange(len(c.opens)), c.first))
        self._of_machine = calendar[c.first]
        self._closes = _pairs(calendar, c.closes)
        self._passed = _pairs(calendar, c.before + (c.closes - c.opens))
        self._longest = [c.closes - c.opens]  # [n][span]: the longest of the 2 ** n spans from this one
        while not c.pauses.all() and (reach := 2 ** (len(self._longest) - 1)) < len(c.opens):
            self._longest.append(np.maximum(self._longest[-1], np.roll(self._longest[-1], -reach)))

    def open_before(self, machine: Ints, time: Floats | float) -> Floats:
        """The open time from 0, for times from 0."""
        if self.is_always:
            return np.asarray(time, float)
        return self._c.open_until(self._closes.searchsorted(_pairs(self._of_machine[machine], time)), time)

    def first_start(self, machine: Ints, time: Floats, length: Floats | float) -> Floats:
        """The first moment from this one at which an operation of this length can start."""
        if self.is_always:
            return time
        c, span = self._c, self._closes.searchsorted(_pairs(self._of_machine[machine], time + TOLERANCE), "right")
        whole = np.where(c.pauses[machine], 0.0, length - GRACE)
        if (overruns := np.maximum(time, c.opens[span]) + whole > c.closes[span]).any():
            span = span + overruns
            for n, longest in reversed(list(enumerate(self._longest))):
                span += (longest[span] < whole) * 2**n
        return np.maximum(time, c.opens[span])

    def end_after(self, machine: Ints, start: Floats | float, amount: Floats) -> Floats:
        """The first moment at which so much open time has passed since `start`."""
        if self.is_always:
            return start + amount
        total = self.open_before(machine, start) + amount
        span = self._passed.searchsorted(_pairs(self._of_machine[machine], total - GRACE))
        end = self._c.opens[span] + (total - self._c.before[span])
        return np.where(amount > GRACE, np.where(self._c.opens[span] <= start, start + amount, end), start + amount)

    def start_before(self, machine: Ints, end: Floats, amount: Floats) -> Floats:
        """The last moment from which so much open time passes until `end`. It is below 0 if there is none."""
        if self.is_always:
            return end - amount
        total = self.open_before(machine, np.maximum(end, 0.0)) - amount
        span = self._passed.searchsorted(_pairs(self._of_machine[machine], total + GRACE))
        return np.where(total < -GRACE, total, self._c.opens[span] + (total - self._c.before[span]))


class Capacity:
    """The open time of some machines together, each from when it is first free."""

    def __init__(self, shop: Instance, machines: Sequence[int]) -> None:
        c = flat_calendar(shop)
        free = first_free(shop)
        kinds = Counter((c.first[k], c.stop[k], free[k]) for k in machines).items()
        times = [
            np.maximum(begin, ends)
            for (first, stop, begin), _ in kinds
            for ends in (c.opens[first:stop], c.closes[first : stop - 1])
        ]
        change = np.repeat([sign * count for _, count in kinds for sign in (1, -1)], list(map(len, times)))
        self._knots, knot = np.unique(np.concatenate([*times, [0.0]]), return_inverse=True)
        self._rate = np.bincount(knot, np.append(change, 0)).cumsum()  # how many are open from each knot on
        self._total = np.append(0.0, np.cumsum(np.diff(self._knots) * self._rate[:-1]))
        self._grace = GRACE * len(machines)

    def until(self, time: Floats | float) -> Floats:
        knot = np.maximum(self._knots.searchsorted(time, "right") - 1, 0)
        return self._total[knot] + self._rate[knot] * np.maximum(0.0, time - self._knots[knot])

    def end_after(self, start: float, work: Floats) -> Floats:
        """When the machines have had so much open time since `start`."""
        if len(self._knots) == 1:
            return start + work / self._rate[0]
        total = self.until(start) + work
        knot = np.maximum(self._total.searchsorted(total - self._grace) - 1, 0)
        end = self._knots[knot] + (total - self._total[knot]) / np.maximum(self._rate[knot], 1)
        return np.maximum(start, np.minimum(end, np.append(self._knots, np.inf)[knot + 1]))


def _pairs(calendar: ArrayLike, time: ArrayLike) -> NDArray[np.complex128]:
    """NumPy orders complex numbers by their real part first, so that one search serves all calendars."""
    pairs = np.empty(np.broadcast(calendar, time).shape, np.complex128)
    pairs.real, pairs.imag = calendar, time
    return pairs
