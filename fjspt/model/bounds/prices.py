"""A bound on the tardiness from prices for the machines' open time: the Lagrangian relaxation of their capacity.

Let each job plan for itself and pay for the time that it takes. In a real schedule the jobs pay at most the price of
all open time, so their least costs less that price are a bound, whatever the prices are. Good prices are found by
raising those of overbooked time and lowering those of spare time. That is done on coarse cells, and the bound is then
worked out on fine ones.
"""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from fjspt.clock import Clock
from fjspt.instances.flat import Floats, Ints, flat_shop
from fjspt.instances.shop import Instance
from fjspt.model.bounds.chains import chains, least_by_operation
from fjspt.model.bounds.grid import best_rounded, value_step
from fjspt.model.bounds.hours import GRACE, Hours
from fjspt.model.bounds.timetable import Timetable, reshared, table_rows
from fjspt.model.bounds.validity import holds_under
from fjspt.model.formulation.setup_ranges import setup_ranges
from fjspt.model.outcome import keep_time

_FIRST_CELLS = 56
_FINER = 8  # cells for the bound, for each one for the prices
_MOST_ENTRIES = 12_000_000  # in the tables of one timetable
_STEPS = 120  # in each round
_ENTRY_SECONDS, _LEVEL_ENTRIES = 3e-8, 5_000  # roughly what a step takes, for each entry and for each level
_LEAST_GAIN = 0.01  # of a round, for there to be another
_MOST_UNPAID = 0.15  # of the price of all time; beyond it the rows of cells are too short


class _Prices(NamedTuple):
    rate: Floats  # [machine, cell], for a unit of time
    width: float  # of those cells
    share: Floats  # by choice, of its family's entry
    unpaid: float = 0.0  # what the jobs escape, as in `Response`

    def rate_for(self, table: Timetable) -> Floats:
        middles = (np.arange(table.shape[1]) + 0.5) * table.width / self.width - 0.5
        return np.array([np.interp(middles, np.arange(len(row)), row, right=0.0) for row in self.rate])


@holds_under(
    "transport depot release deadline fleet setup calendar pin wait due from_zero first_to_last until_makespan"
    " restart base_load tariff outset",
    otherwise=0.0,
)
def priced_tardiness(shop: Instance, clock: Clock, on_bound: Callable[[float], None] = lambda _: None) -> float:
    """The best bound found until the clock ends or the prices settle. `on_bound` is told each better one."""
    return best_rounded(_rounds(shop, clock), value_step(shop, "tardiness"), 0.0, on_bound)


def _rounds(shop: Instance, clock: Clock) -> Iterator[float]:
    """Each round has more cells. They reach further if the jobs escape the prices, and else the steps are shorter."""
    t, batch = flat_shop(shop), setup_ranges(shop).batch
    weights, rows = t.weight[np.isfinite(t.due) & (t.weight > 0)], table_rows(t)
    last = float(Hours(shop).open_before(t.machine, chains(shop).end).max())
    reach = 2 * float(np.bincount(t.job_of, least_by_operation(t, t.time)).mean())
    most = int(_MOST_ENTRIES / (rows + 4 * len(shop.machines) * (1 + last / reach)))
    prices = _Prices(np.zeros((len(shop.machines), 1)), 1.0, 1.0 / np.bincount(batch)[batch])
    cells, pace, before = _FIRST_CELLS, 0.25, -math.inf
    while len(weights) and 2 * cells <= most:
        if _STEPS * _ENTRY_SECONDS * (rows * cells + _LEVEL_ENTRIES * np.diff(t.first_op).max()) > clock.remaining():
            return  # the search has a better use for the core
        coarse = Timetable(shop, reach / cells, cells, clock, nearest=True)
        prices = _improved(coarse, prices, batch, pace, float(weights.mean()), clock.stage(0.6 * clock.remaining()))
        width = 2.0 ** round(math.log2(reach / min(_FINER * cells, most)))  # so that whole times lie on edges
        fine = Timetable(shop, width, math.ceil(reach / width) + 1, clock)
        price = prices.rate_for(fine) * width
        keep_time(clock)
        if math.isinf(cost := fine.respond(price, prices.share).cost):
            return
        error = 1e-9 * cost + GRACE * len(t.job_of) * (prices.rate.max() + weights.max())
        yield (bound := float(cost - price.sum() - error))
        if prices.unpaid > _MOST_UNPAID * price.sum() and bound > before:
            reach *= 2
        elif bound <= before + _LEAST_GAIN * abs(bound):
            return
        else:
            pace *= 0.6
        cells, before = cells * 3 // 2, bound


def _improved(table: Timetable, prices: _Prices, batch: Ints, pace: float, weight: float, clock: Clock) -> _Prices:
    """The mean of the last of some subgradient steps, which shrink.

    A step is in proportion to the price, so that the same steps suit a light load and a heavy one. A price may sink
    a little below 0, and counts as 0 there: otherwise every passing clash would leave a price on spare time.
    """
    rate = level = mean_rate = prices.rate_for(table)
    share = mean_share = prices.share
    push, unpaid = np.zeros_like(rate), 0.0
    for step in range(_STEPS):
        if (done := max(step / _STEPS, clock.fraction_spent())) >= 1 or clock.expired():
            break
        found = table.respond(rate * table.width, share)
        over = np.pad(found.use - 1, ((0, 0), (1, 1)), "edge")
        push += 0.25 * ((over[:, :-2] + 2 * over[:, 1:-1] + over[:, 2:]) / 4 - push)
        size = pace * 0.08**done * (0.15 * weight + (rate + mean_rate) / 2)
        level = np.maximum(-8 * size, level + size * np.minimum(push, 6.0))
        rate = np.maximum(0.0, level)
        share = reshared(share, batch, found.entry_price, 0.3 * 0.2**done)
        recent = min(1.0, 10 / (step + 1))
        mean_rate, mean_share = mean_rate + recent * (rate - mean_rate), mean_share + recent * (share - mean_share)
        unpaid += recent * (found.unpaid - unpaid)
    return _Prices(mean_rate, table.width, mean_share, unpaid)
