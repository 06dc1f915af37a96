"""The shop as flat arrays, for the model and the search. The rule audit reads the Instance instead.

Operations are numbered from 0 in job order. A *choice* is an operation together with one of its eligible machines.
"""

from itertools import chain
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fjspt.instances.memo import once_per_shop
from fjspt.instances.open_time import last_shift_time, shifts_of, week_of
from fjspt.instances.prices import price_steps
from fjspt.instances.rules import (
    calendar,
    deadline,
    depot,
    due,
    fleet,
    outset,
    pin,
    release,
    restart,
    setup,
    tariff,
    transport,
    wait,
)
from fjspt.instances.shifts import WEEK, weekly_minutes
from fjspt.instances.shop import Instance

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]


class FlatShop(NamedTuple):
    first_op: Ints  # job j has the operations first_op[j]:first_op[j + 1]
    job_of: Ints  # by operation
    first_choice: Ints  # operation o has the choices first_choice[o]:first_choice[o + 1], by rising machine
    machine: Ints  # by choice
    time: Floats  # by choice
    energy: Floats  # by choice: its processing energy
    idle_power: Floats  # by machine
    release: Floats  # by job
    deadline: Floats  # by job: the earlier of its own and the shop's; infinite without either
    depot_time: Floats  # by machine; zeros without a depot
    depot_energy: Floats
    layouts: Floats  # [layout, from, to], each distinct matrix once, with a zero diagonal
    time_layout: Ints  # by operation: the layout that holds the times of the trip to it
    energy_layout: Ints  # by operation: the layout that, times energy_scale, gives that trip's energy
    energy_scale: Floats
    wait: Floats  # by operation: the wait after it
    pin: Floats  # by operation: its pinned start, or NaN
    due: Floats  # by job: its soft due date; infinite without one
    weight: Floats  # by job
    origin: Ints  # by job: the machine at which it lies, or the number of machines if it has not been at any
    lead_row: Ints  # by job: its row in the next two
    lead_time: Floats  # [row, machine]: from the job's release until it can be there. Row 0 is the depot's.
    lead_energy: Floats


class FlatSetups(NamedTuple):
    """By *state*, which is what a machine ran last: a choice, or `len(t.machine) + k` for machine k's being new."""

    table: Floats  # the machines' changeovers; negative where they list none
    row: Ints  # where the changeovers from this state begin in the table
    column: Ints  # and the place among those of the changeover to it
    family: Ints  # -1 for none
    own: Floats  # the operation's own set-up time
    power: Floats  # by machine


class FlatFleet(NamedTuple):
    vehicles: int  # 0 without a fleet; no more than can be of use
    empty_time: Floats  # [from, to]. After the machines comes the place where vehicles and jobs start.
    empty_power: float


class FlatCalendar(NamedTuple):
    """Machine k is open in the spans first[k]:stop[k], which machines with the same calendar share.

    Each machine's last span never ends. Shifts do, so the spans are true only up to `until`, and from then on they
    let every machine with shifts be open. What ends by `until` is right, and a bound that rests on the spans is valid.
    """

    first: Ints
    stop: Ints
    opens: Floats  # by span
    closes: Floats
    before: Floats  # by span: the machine's open time from 0 until it opens
    pauses: NDArray[np.bool_]  # by machine
    until: float  # infinite without shifts

    def open_until(self, span: Ints, time: Floats | float) -> Floats:
        """A machine's open time from 0, for times that lie in these of its spans or in the closed time next to them."""
        return self.before[span] + (np.clip(time, self.opens[span], self.closes[span]) - self.opens[span])


class FlatPower(NamedTuple):
    """What makes up the *bill*, which is the cost where the shop has a tariff, and otherwise the energy.

    A power of 1 adds `rates[i]` to it for each unit of time from `moments[i]` on. Without a tariff that is 1 for ever.
    With one the steps are true up to the shop's deadline, and the last holds on.
    """

    moments: Floats  # they begin with 0
    rates: Floats
    before: Floats  # by step: the bill for a power of 1 from time 0 until its moment
    transport_rate: float  # for each unit of transport energy
    base_power: float
    restart_time: Floats  # by machine; infinite where it cannot be switched off
    restart_power: Floats

    def paid_until(self, time: Floats) -> Floats:
        """The bill for a power of 1 from time 0."""
        step = np.maximum(self.moments.searchsorted(time, "right") - 1, 0)
        return self.before[step] + self.rates[step] * (time - self.moments[step])


class FlatOutset(NamedTuple):
    """See `rules/outset.py`. In a shop without that rule all times are 0, and nothing is barred."""

    since: Floats  # by machine
    ready: Floats  # by choice: if it is its machine's first, the earliest begin of its set-up
    first_barred: Ints  # machine k has the spans first_barred[k]:first_barred[k + 1], in order
    barred: Floats  # [span, from or until]; both ends are allowed
    place: Ints  # by vehicle, as in `FlatFleet`
    sets_out: Floats  # [vehicle, place]: the earliest begin of its first empty run, if that leads there

    def moments(self) -> Floats:
        """All that are finite."""
        every = np.concatenate((self.since, self.ready, self.barred.ravel(), self.sets_out.ravel()))
        return np.where(every == outset.BEFORE_THE_START, 0.0, every)[np.isfinite(every)]


def setup_times(s: FlatSetups, before: Ints | int, after: Ints | int) -> Floats:
    """The times between these states and these choices, which must be of the same machines."""
    listed = s.table[s.row[before] + s.column[after]]
    same = (s.family[before] == s.family[after]) & (s.family[after] >= 0)
    return np.where(listed >= 0, listed, np.where(same, 0.0, s.own[after]))


def choices(t: FlatShop, op: int) -> slice:
    return slice(t.first_choice[op], t.first_choice[op + 1])


def is_first(t: FlatShop, op: int) -> bool:
    return bool(t.first_op[t.job_of[op]] == op)


def trip_times(t: FlatShop, op: int) -> Floats:
    """Times of the trip to `op`, by [predecessor's choice, own choice]. A job's first has one row."""
    return _between(t, op, t.lead_time, t.time_layout[op])


def trip_energies(t: FlatShop, op: int) -> Floats:
    """Energies of the trip to `op`, laid out as `trip_times`."""
    energies = _between(t, op, t.lead_energy, t.energy_layout[op])
    return energies if is_first(t, op) else energies * t.energy_scale[op]


def _between(t: FlatShop, op: int, leads: Floats, layout: int) -> Floats:
    here = t.machine[choices(t, op)]
    if is_first(t, op):
        return leads[t.lead_row[t.job_of[op]], here][None, :]
    before = t.machine[choices(t, op - 1)]
    if len(before) == len(here) == len(t.idle_power):
        return t.layouts[layout]
    return t.layouts[layout][before[:, None], here]


@once_per_shop
def flat_shop(shop: Instance) -> FlatShop:
    """The shop's arrays. They are shared, so never write to them."""
    operations = [operation for job in shop.jobs for operation in job.operations]
    index = {machine.name: k for k, machine in enumerate(shop.machines)}
    job_sizes = [len(job.operations) for job in shop.jobs]
    widths = [len(operation.times) for operation in operations]
    first_choice = np.cumsum([0, *widths], dtype=np.int64)

    names = chain.from_iterable(operation.times for operation in operations)
    machine = np.fromiter(map(index.__getitem__, names), np.int64)
    time = np.fromiter(chain.from_iterable(operation.times.values() for operation in operations), np.float64)
    power = np.array([m.processing_power for m in shop.machines])[machine]
    for op, operation in enumerate(operations):
        if operation.powers:
            for choice, name in enumerate(operation.times, first_choice[op]):
                power[choice] = operation.powers.get(name, power[choice])
    by_machine = np.argsort(np.repeat(np.arange(len(widths)), widths) * len(index) + machine, kind="stable")

    depot_time, depot_energy = depot.flat(shop)
    dates, weights = due.flat(shop)
    return FlatShop(
        np.cumsum([0, *job_sizes], dtype=np.int64),
        np.repeat(np.arange(len(job_sizes), dtype=np.int64), job_sizes),
        first_choice,
        machine[by_machine],
        time[by_machine],
        (time * power)[by_machine],
        np.array([m.idle_power for m in shop.machines]),
        np.array(release.flat(shop)),
        np.array(deadline.flat(shop)),
        np.array(depot_time),
        np.array(depot_energy),
        *transport.flat(shop),
        np.array(wait.flat(shop)),
        np.array(pin.flat(shop)),
        np.array(dates),
        np.array(weights),
        *outset.flat_leads(shop, (depot_time, depot_energy)),
    )


@once_per_shop
def flat_setups(shop: Instance) -> FlatSetups:
    t = flat_shop(shop)
    return FlatSetups(*setup.flat(shop, t.first_choice, t.machine))


@once_per_shop
def flat_fleet(shop: Instance) -> FlatFleet:
    useful = len(shop.outset.vehicles) if shop.outset else shop.num_operations
    vehicles = min(shop.fleet.vehicles, useful) if shop.fleet else 0
    return FlatFleet(vehicles, fleet.flat(shop), fleet.empty_power(shop))


@once_per_shop
def flat_outset(shop: Instance) -> FlatOutset:
    t = flat_shop(shop)
    return FlatOutset(*outset.flat(shop, t.first_op, t.first_choice, t.machine, flat_fleet(shop).vehicles))


@once_per_shop
def flat_calendar(shop: Instance) -> FlatCalendar:
    return FlatCalendar(*calendar.flat(shop, _shifts_needed_until(shop)))


@once_per_shop
def flat_power(shop: Instance) -> FlatPower:
    moments, rates, carrying = np.zeros(1), np.ones(1), 1.0
    if shop.tariff:
        moments, prices = map(np.array, price_steps(shop, max(shop.deadline or 0.0, outset.last_end(shop))))
        rates, carrying = prices * shop.timebase.hours(1.0), shop.timebase.hours(tariff.transport_price(shop.tariff))
    before = np.concatenate(([0.0], np.cumsum(np.diff(moments) * rates[:-1])))
    return FlatPower(moments, rates, before, carrying, shop.base_power, *map(np.array, restart.flat(shop)))


def _shifts_needed_until(shop: Instance) -> float:
    """A time by which any sensible schedule has long ended. It is no proven horizon."""
    patterns = [shifts_of(shop, machine) for machine in shop.machines]
    if not any(patterns):
        return 0.0
    t, setups = flat_shop(shop), flat_setups(shop)
    week = week_of(shop)
    longest_shift = [max(b - a for a, b in weekly_minutes(each)) / WEEK if each else 1.0 for each in patterns]
    work = t.time + np.maximum(setups.own[: len(t.time)], setups.table.max())
    whole = np.array([bool(each) and not machine.pauses for each, machine in zip(patterns, shop.machines, strict=True)])
    takes = work / np.array(longest_shift)[t.machine] * (1 + whole[t.machine])  # with one shift a week
    trip = 3 * max(t.layouts.max(), t.depot_time.max(), flat_fleet(shop).empty_time.max())
    in_turn = min(np.maximum.reduceat(takes, t.first_choice[:-1]).sum(), 2 * np.bincount(t.machine, takes).max())
    longest_job = np.add.reduceat(t.wait + week, t.first_op[:-1]).max()
    last = last_shift_time(shop)
    ends = [end for owner in (shop, *shop.machines) for _, end in owner.breaks if end < last / 2]  # type: ignore[attr-defined]
    ends += [each.ready for each in shop.outset.machines] if shop.outset else []
    fixed = max(t.release.max(), np.nan_to_num(t.pin).max(), *ends, (shop.tariff and shop.deadline) or 0.0)
    return float(min(last, fixed + in_turn + trip * len(t.job_of) + 2 * longest_job + 53 * week))
