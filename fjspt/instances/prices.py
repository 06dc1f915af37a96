"""What power costs when: a tariff's prices, laid out in time. The search and the model have them as flat arrays."""

from __future__ import annotations

import math
from bisect import bisect_right
from collections.abc import Iterator
from datetime import timedelta
from itertools import accumulate, count, pairwise
from typing import TYPE_CHECKING

from fjspt.instances.memo import once_per_shop
from fjspt.instances.timebase import TimeBase
from fjspt.limits import MAX_PRICES, TOLERANCE

if TYPE_CHECKING:
    from fjspt.instances.shop import Instance

Steps = tuple[list[float], list[float]]
"""Rising moments from 0, and the price from each on. No two prices in a row are equal."""


def repeated(base: TimeBase, moment: float, period: float, times: int) -> float:
    """The moment so many periods later. Whole days go by the local clock."""
    days = base.hours(period) / 24
    if not (times and base.timezone and days >= 0.5 and math.isclose(days, round(days), rel_tol=1e-12)):
        return moment + times * period
    try:
        return base.to_time(base.to_date(moment).replace(tzinfo=None, fold=0) + timedelta(days=times * round(days)))
    except (OverflowError, ValueError):  # beyond the years that have dates
        return moment + times * period


def price_steps(shop: Instance, until: float) -> Steps:
    """The prices as the tariff states them, up to the one that holds at `until`."""
    moments: list[float] = []
    prices: list[float] = []
    for moment, price in _listed(shop):
        if moments and (moment > max(until, TOLERANCE) or len(moments) > 4 * MAX_PRICES):
            break
        if not moments or moment <= moments[-1] + TOLERANCE:  # before time 0, or in an hour that the clocks skip
            moment = moments.pop() if moments else 0.0
            del prices[-1:]
        if not prices or price != prices[-1]:
            moments.append(moment)
            prices.append(price)
    return moments, prices


def _listed(shop: Instance) -> Iterator[tuple[float, float]]:
    assert shop.tariff
    prices, period = shop.tariff.prices, shop.tariff.period
    if period is None or len({price for _, price in prices}) == 1:
        yield from prices
        return
    for times in count(max(0, int(-prices[0][0] / period) - 1)):
        yield from ((repeated(shop.timebase, moment, period, times), price) for moment, price in prices)


class Prices:
    """A shop's prices, laid out as far as they are asked about. Before time 0 the price is that of time 0."""

    def __init__(self, shop: Instance) -> None:
        self._shop = shop
        self._lay_out(shop.deadline or 0.0)

    def at(self, time: float) -> float:
        _, moments, prices, _ = self._covering(time)
        return prices[max(0, bisect_right(moments, time) - 1)]

    def cost(self, start: float, end: float) -> float:
        """Of drawing a power of 1 from `start` to `end`."""
        _, moments, prices, before = self._covering(end)
        first, last = (max(0, bisect_right(moments, time) - 1) for time in (start, end))
        if first >= last:
            return self._shop.timebase.hours(prices[first] * (end - start))
        ends = prices[first] * (moments[first + 1] - start) + prices[last] * (end - moments[last])
        return self._shop.timebase.hours(ends + (before[last] - before[first + 1]))

    def _covering(self, time: float) -> tuple[float, list[float], list[float], list[float]]:
        if time > self._laid[0]:
            self._lay_out(2 * time)
        return self._laid

    def _lay_out(self, until: float) -> None:
        moments, prices = price_steps(self._shop, until)
        parts = (price * (end - start) for price, (start, end) in zip(prices, pairwise(moments), strict=False))
        until = math.inf if len(moments) > 4 * MAX_PRICES else until
        self._laid = until, moments, prices, [*accumulate(parts, initial=0.0)]  # at once, for threads


@once_per_shop
def prices_of(shop: Instance) -> Prices:
    return Prices(shop)
