"""What a steady power adds to the bill, by a machine's clock. The bill is the cost, or without a tariff the energy."""

from bisect import bisect_right
from typing import NamedTuple

import numpy as np

from fjspt.instances.flat import flat_power
from fjspt.instances.prices import price_steps
from fjspt.instances.shop import Instance
from fjspt.model.formulation.machine_hours import ALWAYS, MachineHours, machine_hours

_SLIVER = 1e-14  # of all the time: a shorter period comes of rounding


class Rates(NamedTuple):
    """All machines have the same periods. In each, one price holds and a machine is open or closed throughout."""

    edges: list[float]  # the open time until each period begins, and until the last ends
    rates: list[float]  # by period
    before: list[float]  # by edge: the bill for a power of 1 until then

    def between(self, start: float, end: float) -> float:
        """The bill for a power of 1. Beyond the edges the nearest rate holds."""
        edges, rates, before = self
        first, last = (bisect_right(edges, time, 1, len(rates)) - 1 for time in (start, end))
        if first >= last:
            return rates[first] * (end - start)
        ends = rates[first] * (edges[first + 1] - start) + rates[last] * (end - edges[last])
        return ends + (before[last] - before[first + 1])


def rates_until(shop: Instance, until: float, grace: float = 0.0) -> dict[MachineHours, Rates]:
    """For the hours of each machine, and for elapsed time under `ALWAYS`. No period begins in the last `grace`."""
    moments, rates = flat_power(shop)[:2]
    if shop.tariff and shop.deadline is not None and until > shop.deadline:
        moments, prices = map(np.array, price_steps(shop, until))
        rates = prices * shop.timebase.hours(1.0)
    spans = {hours: np.array(hours.spans(0.0, until)) for hours in (ALWAYS, *machine_hours(shop))}
    begins = np.unique(np.concatenate([moments, *(own[:, :2].ravel() for own in spans.values())]))
    begins = begins[begins <= max(until, 0.0)]
    inner = begins[1:][(np.diff(begins) > _SLIVER * until) & (begins[1:] < until * (1 - _SLIVER) - grace)]
    elapsed = np.array([0.0, *inner, until if until > 0 else 1.0])
    rates = rates[moments.searchsorted((elapsed[:-1] + elapsed[1:]) / 2, side="right") - 1]
    found = {}
    for hours, own in spans.items():
        opens, closes, closed = own.T
        span = np.minimum(closes.searchsorted(elapsed), len(closes) - 1)
        edges = np.maximum.accumulate(np.maximum(elapsed, opens[span]) - closed[span])
        before = np.append(0.0, np.cumsum(np.diff(edges) * rates))
        found[hours] = Rates(edges.tolist(), rates.tolist(), before.tolist())
    return found


def has_negative_prices(shop: Instance) -> bool:
    return bool(flat_power(shop).rates.min() < 0)
