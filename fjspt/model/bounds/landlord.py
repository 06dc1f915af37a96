"""The plant's side of the rents: it pays the base load, and takes the rent of all open time until it stops."""

import numpy as np

from fjspt.instances.flat import Floats, flat_outset, flat_power, flat_shop
from fjspt.instances.shop import Instance
from fjspt.model.bounds.billing import BilledTimetable
from fjspt.model.bounds.hours import Hours, first_free
from fjspt.model.bounds.pouring import other_power


class Landlord:
    """It stops between `first` and the end of the timetable.

    A rent is a *level* less what the machine's usual power costs in that cell. Levels vary slowly even if prices do
    not. Where prices are negative, the rent is at least what the machine could gain there without working.
    That is all the rent before the machine is first free.
    """

    def __init__(self, shop: Instance, table: BilledTimetable, first: float) -> None:
        t, p, machines = flat_shop(shop), flat_power(shop), np.arange(len(shop.machines))[:, None]
        self.table, self.usual = table, mean_by_machine(shop, t.energy / t.time) * table.rates
        hours, ends = Hours(shop), np.arange(1, table.shape[1] + 1) * table.width
        is_settled = ends <= hours.open_before(machines, flat_outset(shop).since[:, None])
        self._is_let = ends > hours.open_before(machines, first_free(shop)[:, None])
        self.lowest_level = self.usual + other_power(shop)[:, None] * np.maximum(0.0, -table.rates) * ~is_settled
        stops = np.unique(np.linspace(first, table.until, table.shape[1]))
        paid, between = p.paid_until(stops), (first < p.moments) & (p.moments < table.until)
        least = np.minimum(paid, np.append(paid[0], paid[:-1]))  # since the stop before
        np.minimum.at(least, stops.searchsorted(p.moments[between]), p.before[between])
        self._base = p.base_power * least
        self._open = hours.open_before(machines, np.tile(stops, machines.shape)) / table.width

    def rent(self, level: Floats) -> Floats:
        """By [machine, cell], for the whole cell."""
        level = np.where(self._is_let, np.maximum(level, self.lowest_level), self.lowest_level)
        return (level - self.usual) * self.table.width

    def respond(self, rent: Floats) -> tuple[float, Floats]:
        """Its least cost, and how much of each cell it then lets."""
        borders, totals = np.arange(rent.shape[1] + 1), np.pad(rent.cumsum(axis=1), ((0, 0), (1, 0)))
        cost = self._base - sum(np.interp(at, borders, total) for at, total in zip(self._open, totals, strict=True))
        stop = cost.argmin()
        return float(cost[stop]), np.clip(self._open[:, stop, None] - borders[:-1], 0.0, 1.0)


def mean_by_machine(shop: Instance, by_choice: Floats) -> Floats:
    """As a column."""
    machine, count = flat_shop(shop).machine, len(shop.machines)
    return (np.bincount(machine, by_choice, count) / np.maximum(1, np.bincount(machine, minlength=count)))[:, None]
