"""Each job alone in the shop, through its machines' open time, its waits and its pins: how early, and how late."""

from typing import NamedTuple

import numpy as np

from fjspt.instances.flat import FlatShop, Floats, flat_outset, flat_shop
from fjspt.instances.memo import once_per_shop
from fjspt.instances.routes import leads, levels
from fjspt.instances.rules import rules_of
from fjspt.instances.shop import Instance
from fjspt.model.bounds.hours import GRACE, Hours, first_free
from fjspt.model.formulation.setup_ranges import setup_ranges


class Chains(NamedTuple):
    """The earliest times. An operation that cannot keep its pin starts as soon after it as it can."""

    arrival: Floats  # by choice: of the job at the machine
    start: Floats  # by choice
    end: Floats  # by choice
    head: Floats  # by operation: its start
    job_end: Floats  # by job


@once_per_shop
def chains(shop: Instance) -> Chains:
    t, hours = flat_shop(shop), Hours(shop)
    start, end = np.zeros((2, len(t.machine)))
    arrival = by_choice(t, t.release[t.job_of]) + leads(t)
    not_before = np.fmax(machine_ready(shop), by_choice(t, t.pin))
    for here, ways in levels(t):
        for legs in ways:
            arrival[legs.here] = (end[legs.before][:, :, None] + legs.trips(t)).min(axis=1) + t.wait[legs.ops - 1, None]
        machine, time = t.machine[here], t.time[here]
        start[here] = hours.first_start(machine, np.maximum(arrival[here], not_before[here]), time)
        end[here] = hours.end_after(machine, start[here], time)
    return Chains(arrival, start, end, least_by_operation(t, start), least_by_operation(t, end)[t.first_op[1:] - 1])


def machine_ready(shop: Instance) -> Floats:
    """By choice: the first moment at which its machine can be free and set up for it, as its first or after another."""
    t, free = flat_shop(shop), first_free(shop)
    if "setup" not in rules_of(shop):
        return free[t.machine]
    hours, ranges = Hours(shop), setup_ranges(shop)
    later = hours.end_after(t.machine, np.maximum(free, t.release.min() * bool(shop.outset))[t.machine], ranges.least)
    return np.minimum(hours.end_after(t.machine, flat_outset(shop).ready, ranges.first), later)


def latest_ends(shop: Instance) -> Floats:
    """By operation: the last end that lets its job keep its pins and its deadline; infinite if any does."""
    t, hours = flat_shop(shop), Hours(shop)
    start, end = np.zeros(len(t.machine)), by_choice(t, t.deadline[t.job_of])
    pin = by_choice(t, t.pin)
    pinned = np.flatnonzero(pin >= 0)
    ends = hours.end_after(t.machine[pinned], pin[pinned], t.time[pinned] + 2 * GRACE)
    plain = pin[pinned] + t.time[pinned]
    end[pinned] = np.minimum(end[pinned], np.where(ends > plain + 3 * GRACE, ends, plain))
    for here, ways in reversed(levels(t)):
        start[here] = np.fmin(hours.start_before(t.machine[here], end[here], t.time[here]), pin[here])
        for legs in ways:
            leaves = (start[legs.here][:, None] - legs.trips(t)).max(axis=2) - t.wait[legs.ops - 1, None]
            end[legs.before] = np.minimum(end[legs.before], leaves)
    return -least_by_operation(t, -end)


def by_choice(t: FlatShop, by_operation: Floats) -> Floats:
    return np.repeat(by_operation, np.diff(t.first_choice))


def least_by_operation(t: FlatShop, by_choice: Floats) -> Floats:
    return np.minimum.reduceat(by_choice, t.first_choice[:-1])
