"""A timetable in which the jobs pay their part of the bill, beside the prices for the machines' time."""

import math

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from fjspt.clock import Clock
from fjspt.instances.flat import FlatShop, Floats, Ints, flat_calendar, flat_fleet, flat_power, flat_setups, flat_shop
from fjspt.instances.routes import leads
from fjspt.instances.shop import Instance
from fjspt.model.bounds.haulage import empty_shares
from fjspt.model.bounds.hours import Hours
from fjspt.model.bounds.timetable import Timetable, between, edges, least_in_cell
from fjspt.model.outcome import keep_time

SLIVER = 1e-9  # of a cell: a price that holds for no more of it is taken for rounding


class BilledTimetable(Timetable):
    """The rows reach beyond `until`, so no job can take a last cell. Power has one rate in each cell.

    That is the lowest in the cell or, with `nearest`, the mean. `credit` is to be taken off what the jobs pay.
    """

    def __init__(self, shop: Instance, width: float, until: float, clock: Clock, *, nearest: bool = False) -> None:
        t, self.until, self._transport_rate = flat_shop(shop), until, flat_power(shop).transport_rate
        super().__init__(shop, width, math.ceil(longest_open(shop, until) / width) + 2, clock, nearest=nearest)
        self.rates = _cell_rates(shop, width, self.shape[1], clock, mean=nearest)
        self._setup_power, unit = flat_setups(shop).power, self.rates * width
        self._power, self._total = t.energy / t.time, np.pad(unit.cumsum(axis=1), ((0, 0), (1, 0)))
        windows = [sliding_window_view(each, self._cells, axis=1) for each in (unit, self._total)]
        carrying, self.credit = self._carrying(shop)
        self._drawn = []
        for level in self._levels:
            keep_time(clock)
            here = level.choices
            k, power = t.machine[here], self._power[here, None]
            on_edge, slid = edges(windows[0], windows[1], k, self._offset[here], self._length[here])
            self._drawn.append((power * on_edge, power * slid))
            level.fixed[:] += carrying[here, None]
            if self._setup[here].any():  # that part of the block draws the set-up power instead
                on_edge, slid = edges(windows[0], windows[1], k, self._offset[here], self._setup[here] / width)
                power = self._setup_power[k, None] - power
                level.fixed[:] += least_in_cell(power * on_edge, power * slid)

    def _carrying(self, shop: Instance) -> tuple[Floats, float]:
        """By choice: what it pays for its job's first trip and for empty runs; and the fleet's credit."""
        t = flat_shop(shop)
        times, credit = empty_shares(shop) if shop.fleet else (np.zeros(len(t.machine)), 0.0)
        energy = times * flat_fleet(shop).empty_power + leads(t, energy=True)
        return energy * self._transport_rate, credit * flat_fleet(shop).empty_power * self._transport_rate

    def _fixed(self, t: FlatShop, ops: Ints, end: Floats) -> Floats:
        return np.zeros(1)

    def _fares(self, t: FlatShop, ops: Ints, source: Ints, target: Ints) -> Floats:
        layout = t.layouts[t.energy_layout[ops], t.machine[source], t.machine[target]]
        return layout * t.energy_scale[ops] * self._transport_rate

    def _entry_prices(self, price: Floats) -> Floats:
        return price + self._setup_power[:, None] * self.rates * self.width

    def _edges(self, level: int, prices: Floats, totals: Floats) -> tuple[Floats, Floats]:
        on_edge, slid = super()._edges(level, prices, totals)
        return on_edge + self._drawn[level][0], slid + self._drawn[level][1]

    def _paid(self, total: Floats, choice: Ints, ends: Floats) -> Floats:
        return between(total, ends) + self._power[choice, None] * between(self._total, ends)


def longest_open(shop: Instance, until: float) -> float:
    """The most open time that any machine has by then."""
    return float(Hours(shop).open_before(np.arange(len(shop.machines)), until).max())


def _cell_rates(shop: Instance, width: float, cells: int, clock: Clock, *, mean: bool) -> Floats:
    p, hours, borders, rows = flat_power(shop), Hours(shop), np.arange(cells + 1) * width, []
    _, owners, calendar = np.unique(flat_calendar(shop).first, return_index=True, return_inverse=True)
    for k in owners:
        keep_time(clock)
        moments = hours.open_before(k, p.moments)
        lasts = np.diff(moments, append=np.inf) > 0
        moments, rates = moments[lasts], p.rates[lasts]
        if mean:
            moments = np.append(moments, moments[-1] + borders[-1])
            rows.append(np.diff(np.interp(borders, moments, np.append(0, (np.diff(moments) * rates).cumsum()))) / width)
        else:
            first, last = (moments.searchsorted(borders[:-1] + at * width, "right") - 1 for at in (SLIVER, 1 - SLIVER))
            rows.append(np.minimum(np.minimum.reduceat(rates, first), rates[last]))
    return np.array(rows)[calendar]
