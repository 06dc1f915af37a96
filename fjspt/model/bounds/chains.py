"""Each job alone in the shop, through its machines' open time, its waits and its pins: how early, and how late."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from fjspt.instances.flat import FlatShop, Floats, Ints, choices, flat_shop, trip_times
from fjspt.instances.memo import once_per_shop
from fjspt.instances.rules import rules_of
from fjspt.instances.shop import Instance
from fjspt.model.bounds.hours import GRACE, Hours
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
    arrival, start, end = np.zeros((3, len(t.machine)))
    not_before = np.fmax(0.0, by_choice(t, t.pin))
    if "setup" in rules_of(shop):
        setup = np.minimum(setup_ranges(shop).first, setup_ranges(shop).least)
        not_before = np.maximum(not_before, hours.end_after(t.machine, 0.0, setup))
    for place, (ops, here) in enumerate(_by_place(t)):
        for op in ops if place else ():
            arrival[choices(t, op)] = (end[choices(t, op - 1), None] + trip_times(t, op)).min(axis=0) + t.wait[op - 1]
        machine, time = t.machine[here], t.time[here]
        if not place:
            arrival[here] = by_choice(t, t.release[t.job_of])[here] + t.depot_time[machine]
        start[here] = hours.first_start(machine, np.maximum(arrival[here], not_before[here]), time)
        end[here] = hours.end_after(machine, start[here], time)
    return Chains(arrival, start, end, least_by_operation(t, start), least_by_operation(t, end)[t.first_op[1:] - 1])


def latest_ends(shop: Instance) -> Floats:
    """By operation: the last end that lets its job keep its pins and its deadline; infinite if any does."""
    t, hours = flat_shop(shop), Hours(shop)
    start, end = np.zeros(len(t.machine)), by_choice(t, t.deadline[t.job_of])
    pin = by_choice(t, t.pin)
    pinned = np.flatnonzero(pin >= 0)
    ends = hours.end_after(t.machine[pinned], pin[pinned], t.time[pinned] + 2 * GRACE)
    plain = pin[pinned] + t.time[pinned]
    end[pinned] = np.minimum(end[pinned], np.where(ends > plain + 3 * GRACE, ends, plain))
    for ops, here in reversed(list(_by_place(t))[1:]):
        start[here] = np.fmin(hours.start_before(t.machine[here], end[here], t.time[here]), pin[here])
        for op in ops:
            before, leaves = choices(t, op - 1), (start[choices(t, op)] - trip_times(t, op)).max(axis=1)
            end[before] = np.minimum(end[before], leaves - t.wait[op - 1])
    return -least_by_operation(t, -end)


def by_choice(t: FlatShop, by_operation: Floats) -> Floats:
    return np.repeat(by_operation, np.diff(t.first_choice))


def least_by_operation(t: FlatShop, by_choice: Floats) -> Floats:
    return np.minimum.reduceat(by_choice, t.first_choice[:-1])


def _by_place(t: FlatShop) -> Iterator[tuple[list[int], Ints]]:
    """The first operations of all jobs with their choices, then the second ones, and so on."""
    place = np.arange(len(t.job_of)) - t.first_op[t.job_of]
    ops, picks = (
        np.split(np.argsort(each, kind="stable"), np.bincount(each).cumsum()[:-1])
        for each in (place, np.repeat(place, np.diff(t.first_choice)))
    )
    return zip((each.tolist() for each in ops), picks, strict=True)
