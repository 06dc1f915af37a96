"""A bound on the bill from *rents* for the machines' open time: the Lagrangian relaxation of their capacity.

Each job plans for itself through its release, trips and deadline, and pays for its power and the rent of the time that
it takes. In a real schedule the jobs pay no more rent than the `Landlord` takes, so their least costs and the
landlord's are a bound, whatever the rents are. The rents begin as those of the quick bound. They are improved on coarse
cells, and the bound is worked out on fine ones. Each range of makespans has its own, and each round goes to the lowest.
"""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from fjspt.clock import Clock
from fjspt.instances.flat import Floats, flat_power, flat_shop
from fjspt.instances.objectives import bill_of
from fjspt.instances.shop import Instance
from fjspt.model.bounds.billing import SLIVER, BilledTimetable, longest_open
from fjspt.model.bounds.chains import least_by_operation
from fjspt.model.bounds.endings import Ending, Endings, least_bill
from fjspt.model.bounds.essentials import first_waits
from fjspt.model.bounds.grid import best_rounded, value_step
from fjspt.model.bounds.hours import GRACE
from fjspt.model.bounds.landlord import Landlord, mean_by_machine
from fjspt.model.bounds.pouring import other_power
from fjspt.model.bounds.timetable import reshared, table_rows
from fjspt.model.bounds.validity import holds_under
from fjspt.model.formulation.setup_ranges import setup_ranges
from fjspt.model.outcome import keep_time

_CELLS_EACH = 2, 6  # for an operation of mean length, in the first round: more, the more often the price changes
_FEWEST_CELLS = 32
_FINER = 8  # cells for the bound, for each one for the rents
_MOST_ENTRIES = 4_000_000  # in the tables of one timetable
_STEPS, _PACE = 60, 0.07  # in a range's first round
_ENTRY_SECONDS, _LEVEL_ENTRIES = 2e-8, 5_000  # roughly what a step takes, for each entry and for each level
_NARROW = 0.04  # for a range's first round; it halves with each
_LEAST_GAIN = 0.003  # of a round, for there to be another
_MOST_ROUNDS = 4


class _Rents(NamedTuple):
    level: Floats  # [machine, cell], for a unit of time
    width: float  # of those cells
    share: Floats  # by choice, of its family's entry

    def level_for(self, table: BilledTimetable) -> Floats:
        cell = ((np.arange(table.shape[1]) + 0.5) * table.width / self.width).astype(int)
        return self.level[:, np.minimum(cell, self.level.shape[1] - 1)]


class _Range(NamedTuple):
    ending: Ending
    to_beat: float  # the quick bound, and then that of its last round
    rents: _Rents | None = None
    rounds: int = 0
    is_settled: bool = False


@holds_under(
    "transport depot release deadline fleet setup calendar pin wait due from_zero first_to_last until_makespan"
    " restart base_load tariff outset",
    otherwise=-math.inf,
)
def rented_bill(shop: Instance, clock: Clock, on_bound: Callable[[float], None] = lambda _: None) -> float:
    """The best bound found until the clock ends or the rents settle. `on_bound` is told each better one."""
    return best_rounded(_rounds(shop, clock), value_step(shop, bill_of(shop)), -math.inf, on_bound)


def _rounds(shop: Instance, clock: Clock) -> Iterator[float]:
    t, batch = flat_shop(shop), setup_ranges(shop).batch
    if not _is_affordable(shop, max(_FEWEST_CELLS, _CELLS_EACH[0] * len(t.job_of) / len(shop.machines)), clock):
        return
    endings, share = Endings(shop), 1.0 / np.bincount(batch)[batch]
    ranges = [_Range(endings.whole, least_bill(shop))]
    while not (lowest := ranges.pop(0)).is_settled:
        keep_time(clock)
        if not endings.is_narrow(lowest.ending, _NARROW / 2**lowest.rounds) and len(ranges) < 64:
            ranges += [lowest._replace(ending=half) for half in endings.halves(lowest.ending)]
        elif _is_affordable(shop, cells := _cells(shop, lowest), clock):
            rents = lowest.rents or _Rents(mean_by_machine(shop, endings.basins.rates(lowest.ending.last)), 1.0, share)
            ranges.append(after := _after_round(shop, lowest, rents, cells, clock))
            share = (after.rents or rents).share
        else:
            return
        ranges.sort(key=lambda each: each.ending)
        if math.isinf(ranges[0].ending.bound):  # there is no schedule, which is for others to explain
            return
        yield ranges[0].ending.bound


def _cells(shop: Instance, of: _Range) -> float:
    t, span = flat_shop(shop), longest_open(shop, of.ending.last)
    fewest, most = (each * span / float(least_by_operation(t, t.time).mean()) for each in _CELLS_EACH)
    changes = int(flat_power(shop).moments.searchsorted(of.ending.last)) * span / max(span, of.ending.last, GRACE)
    return max(_FEWEST_CELLS, fewest, min(changes, most)) * 1.4**of.rounds


def _most_cells(shop: Instance) -> float:
    return _MOST_ENTRIES / (table_rows(flat_shop(shop)) + 8 * len(shop.machines))


def _is_affordable(shop: Instance, cells: float, clock: Clock) -> bool:
    """Otherwise the search has a better use for the core."""
    t = flat_shop(shop)
    seconds = _STEPS * _ENTRY_SECONDS * (table_rows(t) * cells + _LEVEL_ENTRIES * np.diff(t.first_op).max())
    return bool(2 * cells <= _most_cells(shop) and seconds <= clock.remaining())


def _after_round(shop: Instance, before: _Range, rents: _Rents, cells: float, clock: Clock) -> _Range:
    def landlord(count: float, *, nearest: bool) -> Landlord:
        _, first, last, _ = before.ending
        width = _aligned(shop, max(longest_open(shop, last) / count, 100 * GRACE))
        return Landlord(shop, BilledTimetable(shop, width, last, clock, nearest=nearest), first)

    pace = _PACE * 0.6**before.rounds
    rents = _improved(shop, landlord(cells, nearest=True), rents, pace, clock.stage(0.7 * clock.remaining()))
    bound = _bound(shop, landlord(min(_FINER * cells, _most_cells(shop)), nearest=False), rents)
    is_settled = before.rounds + 1 == _MOST_ROUNDS or bound <= before.to_beat + _LEAST_GAIN * abs(bound)
    ending = before.ending._replace(bound=max(bound, before.ending.bound))
    return _Range(ending, bound, rents, before.rounds + 1, is_settled)


def _bound(shop: Instance, landlord: Landlord, rents: _Rents) -> float:
    t, table = flat_shop(shop), landlord.table
    rent = landlord.rent(rents.level_for(table))
    power = max((t.energy / t.time).max(), other_power(shop).max())
    dearest = rent.max() / table.width + power * np.abs(table.rates).max()
    error = float(dearest * (GRACE * len(t.job_of) + 4 * SLIVER * table.width * rent.size))
    return table.respond(rent, rents.share).cost - table.credit + landlord.respond(rent)[0] + first_waits(shop) - error


def _improved(shop: Instance, landlord: Landlord, rents: _Rents, pace: float, clock: Clock) -> _Rents:
    """The mean of the last of some subgradient steps, which shrink. A level may sink a little below its lowest."""
    table, batch = landlord.table, setup_ranges(shop).batch
    level = mean_level = rents.level_for(table)
    share = mean_share = rents.share
    scale = landlord.usual.std(axis=1, keepdims=True) + shop.base_power * np.abs(table.rates).mean() / len(level)
    for step in range(_STEPS):
        if (done := max(step / _STEPS, clock.fraction_spent())) >= 1 or clock.expired():
            break
        rent = landlord.rent(level)
        found, size = table.respond(rent, share), pace * 0.07**done * scale
        over = np.pad(found.use - landlord.respond(rent)[1], ((0, 0), (1, 1)), "edge")
        level = level + size * np.minimum((over[:, :-2] + 2 * over[:, 1:-1] + over[:, 2:]) / 4, 20.0)
        level = np.maximum(level, np.minimum(mean_level, landlord.lowest_level - 2 * size))
        share = reshared(share, batch, found.entry_price, 0.3 * 0.2**done)
        recent = min(1.0, 6 / (step + 1))
        mean_level, mean_share = mean_level + recent * (level - mean_level), mean_share + recent * (share - mean_share)
    return _Rents(mean_level, table.width, mean_share)


def _aligned(shop: Instance, width: float) -> float:
    """A width near this one, so that the price changes on the edges of cells if it can."""
    moments = np.rint(flat_power(shop).moments * 1e4)
    unit = (moments[-1] < 2.0**62 and int(np.gcd.reduce(moments.astype(np.int64))) / 1e4) or 1.0
    return unit * 2.0 ** round(math.log2(width / unit))
