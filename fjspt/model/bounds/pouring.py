"""The least that the machines' work costs if it may be poured into their cheapest open time, in any order and pieces.

Cut a machine's draw into *layers* of power, at the powers of its choices. A layer is drawn for as long as the machine
does work of at least that power. Whatever *level* of price is picked, drawing for a time w costs at least level * w,
less all that the open time below that level saves against it. That is linear in the work, so each job can take its
cheapest route, and any levels give a bound. The best are those up to which that work fills the open time.

Idling, restarts and set-ups may draw the lower layers for longer, and gain by that where prices are negative. So those
layers have a level of at least 0. A machine with more work than open time also has a *toll* on all its time.
"""

import numpy as np

from fjspt.instances.flat import Floats, Ints, flat_calendar, flat_outset, flat_power, flat_setups, flat_shop
from fjspt.instances.rules import rules_of
from fjspt.instances.shop import Instance
from fjspt.model.bounds.batches import setup_shares
from fjspt.model.bounds.chains import by_choice, least_by_operation
from fjspt.model.bounds.essentials import cheapest_routes
from fjspt.model.bounds.grid import leeway
from fjspt.model.bounds.hours import Hours, first_free

_MOST_RATES = 1024  # if there are more, each is rounded down to one of so many
_STEPS = 30
_LONGEST = 1e30  # for a time without end
_ROUNDING = 1e-13  # of the terms of the bound, which may cancel


class Basins:
    """The open time of each machine from when it is first free, by price."""

    def __init__(self, shop: Instance) -> None:
        t, rates, count = flat_shop(shop), flat_power(shop).rates, len(shop.machines)
        self._shop, self._t, self._power = shop, t, t.energy / t.time
        self._rates = np.unique(rates)
        if len(self._rates) > _MOST_RATES:
            self._rates = np.unique(np.sort(rates)[:: len(rates) // _MOST_RATES + 1])
        self._rate_of_step = self._rates.searchsorted(rates, "right") - 1
        self._setup, self._credit = np.zeros(len(t.machine)), np.zeros(count)
        setup_power = np.zeros(count)
        if "setup" in rules_of(shop):
            (self._setup, self._credit), setup_power = setup_shares(shop), flat_setups(shop).power

        other, machines = other_power(shop), np.arange(count)
        tops = np.concatenate((t.machine + 1j * self._power, machines + 1j * setup_power, machines + 1j * other))
        tops, layer = np.unique(tops, return_inverse=True)  # by machine, and then by rising power
        self._work_layer, self._setup_layer = layer[: len(t.machine)], layer[len(t.machine) : -count]
        self._machine = tops.real.astype(int)
        self._lowest = self._machine.searchsorted(np.arange(count + 1))
        self._depth = np.diff(tops.imag, prepend=0.0)
        self._depth[self._lowest[:-1]] = tops.imag[self._lowest[:-1]]
        self._floor = np.where(tops.imag <= other[self._machine], 0.0, -np.inf)
        self._toll_scale = float((self._power.mean() + shop.base_power) * np.abs(rates).mean())
        self._hours, self._free = Hours(shop), first_free(shop)
        kinds = flat_calendar(shop).first + 1j * self._free
        _, self._owners, self._kind = np.unique(kinds, return_index=True, return_inverse=True)
        since = flat_outset(shop).since
        idling = (self._by_rate(k, since[k], self._free[k]) * other[k] for k in np.flatnonzero(since < self._free))
        self._gained = float(sum(each @ np.minimum(0.0, self._rates) for each in idling))  # before it is free
        self.size = len(t.machine) + len(self._owners) * len(rates) // 20

    def pour(self, until: float) -> float:
        """What the work, the set-ups, the idling and the transport cost at least, if they end by then."""
        room = self._room(min(until, _LONGEST))
        level, toll = self._levels(room)
        work, setup = self._charges(level, toll)
        routes, saved = cheapest_routes(self._shop, work, setup), self._saved(room, level, toll) - self._gained
        dearest = float((self._depth * (level - self._rates[0])).sum() + toll.sum())
        return routes - saved - _ROUNDING * (abs(saved) + abs(routes)) * bool(saved) - leeway(self._shop) * dearest

    def rates(self, until: float) -> Floats:
        """By choice: what a unit of its time is charged in that bound."""
        return self._charges(*self._levels(self._room(until)))[0] / self._t.time

    def _room(self, until: float) -> Floats:
        """[machine, n]: the open time at the n lowest rates."""
        rows = [np.append(0.0, self._by_rate(k, self._free[k], until).cumsum()) for k in self._owners]
        return np.array(rows)[self._kind]

    def _by_rate(self, machine: np.integer, begin: float, end: float) -> Floats:
        """Its open time between these moments, at each rate."""
        edges = np.clip(np.append(flat_power(self._shop).moments, end), begin, end)
        return np.bincount(self._rate_of_step, np.diff(self._hours.open_before(np.asarray(machine), edges))).astype(
            float
        )

    def _levels(self, room: Floats) -> tuple[Floats, Floats]:
        """The level of each layer and the toll of each machine. Each step moves some work to cheaper machines."""
        whole = np.maximum(room[:, -1], 1e-9)
        filled = (room[:, 1:] / whole[:, None] + 2 * np.arange(len(room))[:, None]).ravel()
        level, toll = np.maximum(self._floor, self._rates[0]), np.zeros(len(room))
        best, load, mean = (-np.inf, level, toll), np.zeros(len(level)), level
        for step in range(_STEPS):
            value, taken = self._response(level, toll)
            best = max(best, (value - self._saved(room, level, toll), level, toll), key=lambda found: found[0])
            load += 2 / (step + 2) * (taken - load)
            share = load / whole[self._machine]
            rate = filled.searchsorted(np.clip(share, 0, 1 - 1e-9) + 2 * self._machine) - self._machine * len(
                self._rates
            )
            level = np.maximum(self._floor, self._rates[np.minimum(rate, len(self._rates) - 1)])
            mean = mean + 3 / (step + 3) * (level - mean)
            level = mean if step >= _STEPS // 3 else level
            over = np.minimum(1.0, taken[self._lowest[:-1]] / whole - 1)
            toll = np.maximum(0.0, toll + self._toll_scale * over * 0.5 * 0.9**step)
        return best[1:]

    def _response(self, level: Floats, toll: Floats) -> tuple[float, Floats]:
        """What the operations pay on their cheapest machines, and for how long each layer is then drawn."""
        t, (work, setup) = self._t, self._charges(level, toll)
        cost = work + self._setup * setup[t.machine]
        least = least_by_operation(t, cost)
        is_least = (cost <= by_choice(t, least)).astype(float)
        taken = is_least / by_choice(t, np.add.reduceat(is_least, t.first_choice[:-1]))
        load = np.bincount(self._work_layer, taken * t.time, len(level)).astype(float)
        load[self._setup_layer] += np.bincount(t.machine, taken * self._setup, len(toll)) - self._credit
        above = np.append(load[::-1].cumsum()[::-1], 0.0)
        return float(least.sum() - self._credit @ setup), above[:-1] - above[self._lowest[self._machine + 1]]

    def _charges(self, level: Floats, toll: Floats) -> tuple[Floats, Floats]:
        """What each choice costs, and a unit of set-up time on each machine."""
        total = np.append(0.0, (self._depth * level).cumsum())
        rate = total[1:] - total[self._lowest[self._machine]] + toll[self._machine]
        return self._t.time * rate[self._work_layer], rate[self._setup_layer]

    def _saved(self, room: Floats, level: Floats, toll: Floats) -> float:
        """What the open time below the levels saves against them, and all the tolls."""
        paid = np.zeros_like(room)
        paid[:, 1:] = (np.diff(room) * self._rates).cumsum(axis=1)
        at: tuple[Ints, Ints] = self._machine, self._rates.searchsorted(level)
        return float(self._depth @ (level * room[at] - paid[at]) + toll @ room[:, -1])


def other_power(shop: Instance) -> Floats:
    """By machine: the most that it draws while it runs no operation."""
    setting_up = flat_setups(shop).power if "setup" in rules_of(shop) else 0.0
    return np.maximum(np.maximum(flat_shop(shop).idle_power, flat_power(shop).restart_power), setting_up)
