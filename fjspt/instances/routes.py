"""Each job alone in the shop: shortest paths through its machine choices, by energy or by time."""

from typing import NamedTuple

import numpy as np

from fjspt.instances.flat import FlatShop, Floats, Ints, choices, flat_shop, trip_energies, trip_times
from fjspt.instances.shop import Instance

_WIDE = 16  # choices; operations with more are not padded, but taken one at a time
_FEWEST_LEGS, _MOST_LEGS = 3, 4000  # at a time

Slots = Ints | tuple[None, slice]
"""Picks from an array by choice the values by [operation, slot]."""


class Legs(NamedTuple):
    """The ways to some operations from those before them. Each row repeats its last choice to fill the width."""

    ops: Ints
    before: Slots  # the choices of the operation before
    here: Slots  # and its own

    def trips(self, t: FlatShop, *, energy: bool = False) -> Floats:
        """Their times or energies, by [operation, slot before, own slot]."""
        if len(self.ops) == 1:
            return (trip_energies if energy else trip_times)(t, self.ops.item())[None]
        ops, source, target = self.ops[:, None, None], t.machine[self.before][:, :, None], t.machine[self.here][:, None]
        if energy:
            return t.layouts[t.energy_layout[ops], source, target] * t.energy_scale[ops]
        return t.layouts[t.time_layout[ops], source, target]


class Level(NamedTuple):
    choices: Ints
    legs: list[Legs]  # none for the first operations


def levels(t: FlatShop) -> list[Level]:
    """The first operations of all jobs, then the second ones, and so on."""
    place, widths = np.arange(len(t.job_of)) - t.first_op[t.job_of], np.diff(t.first_choice)
    is_wide = np.maximum(widths, np.roll(widths, 1)) > _WIDE

    def by_place(places: Ints) -> list[Ints]:
        return np.split(np.argsort(places, kind="stable"), np.bincount(places).cumsum()[:-1])

    def slots(ops: Ints, back: int) -> Slots:
        if len(ops) == 1:
            return None, choices(t, ops.item() - back)
        ops = ops - back
        return t.first_choice[ops, None] + np.minimum(np.arange(widths[ops].max()), widths[ops, None] - 1)

    def legs(ops: Ints) -> list[Legs]:
        alone = is_wide[ops] | (len(ops) < _FEWEST_LEGS)
        narrow = ops[~alone]
        parts = [*ops[alone, None], *(narrow[n : n + _MOST_LEGS] for n in range(0, len(narrow), _MOST_LEGS))]
        return [Legs(part, slots(part, 1), slots(part, 0)) for part in parts]

    both = enumerate(zip(by_place(np.repeat(place, widths)), by_place(place), strict=True))
    return [Level(here, legs(ops) if n else []) for n, (here, ops) in both]


def route_bound(shop: Instance) -> float:
    """The energy of every job's cheapest chain of machines, with no idling: no schedule uses less."""
    t = flat_shop(shop)
    return float(least_by_job(t, energy_through(t)).sum())


def leads(t: FlatShop, *, energy: bool = False) -> Floats:
    """By choice: the time or the energy of the way to it if it begins its job, and else 0."""
    op = np.repeat(np.arange(len(t.job_of)), np.diff(t.first_choice))
    job = t.job_of[op]
    return (t.lead_energy if energy else t.lead_time)[t.lead_row[job], t.machine] * (op == t.first_op[job])


def energy_through(t: FlatShop) -> Floats:
    """By choice: the least energy of its job up to and including it."""
    return _through(t, t.energy, energy=True)


def energy_after(t: FlatShop) -> Floats:
    """By choice: the least energy of its job after it."""
    return _after(t, t.energy, energy=True)


def time_through(t: FlatShop) -> Floats:
    """By choice: the least time from its job's release to its end, with waits but as if no machine ever closed."""
    return _through(t, _with_waits(t), energy=False)


def time_after(t: FlatShop) -> Floats:
    """By choice: the least time from its end to its job's end, likewise."""
    return _after(t, _with_waits(t), energy=False)


def least_by_job(t: FlatShop, through: Floats) -> Floats:
    """By job: the cost of its best whole route, from `energy_through` or `time_through`."""
    return np.minimum.reduceat(through, t.first_choice[:-1])[t.first_op[1:] - 1]


def _with_waits(t: FlatShop) -> Floats:
    """By choice: its time and the wait before it. A job's last operation has no wait after it."""
    return t.time + np.repeat(np.roll(t.wait, 1), np.diff(t.first_choice))


def _through(t: FlatShop, own: Floats, *, energy: bool) -> Floats:
    cost = own + leads(t, energy=energy)
    for legs in (legs for level in levels(t) for legs in level.legs):
        cost[legs.here] += (cost[legs.before][:, :, None] + legs.trips(t, energy=energy)).min(axis=1)
    return cost


def _after(t: FlatShop, own: Floats, *, energy: bool) -> Floats:
    cost = np.zeros_like(own)
    for legs in (legs for level in reversed(levels(t)) for legs in level.legs):
        cost[legs.before] = (legs.trips(t, energy=energy) + (own[legs.here] + cost[legs.here])[:, None]).min(axis=2)
    return cost
