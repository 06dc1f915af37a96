"""The bill of a shop with whole-number times, read off unit by unit. It shares no arithmetic with fjspt."""

from typing import NamedTuple

from helpers.calendars import MINUTES_IN


class Reading(NamedTuple):
    energy: float
    cost: float | None
    switch_offs: list  # of (machine, the start of the idle stretch, the start of the restart)


def rates(shop, count):
    """What a power of 1 adds to the bill in each unit of time from 0."""
    if not shop.tariff:
        return [1.0] * count
    prices, period = shop.tariff.prices, shop.tariff.period
    assert not (period and shop.timezone), "the clocks may change"
    times = [prices[0][0] + (time - prices[0][0]) % period if period else time for time in range(count)]
    return [_hours(shop) * [price for moment, price in prices if moment <= time][-1] for time in times]


def transport_rate(shop):
    if not shop.tariff:
        return 1.0
    mean = sum(price for _, price in shop.tariff.prices) / len(shop.tariff.prices)
    return _hours(shop) * (max(0, mean) if shop.tariff.transport_price is None else shop.tariff.transport_price)


def setup_power(machine):
    return machine.idle_power if machine.setup_power is None else machine.setup_power


def open_units(calendar, count):
    return [time for time in range(count) if any(opens <= time < closes for opens, closes in calendar.spans)]


def reading(shop, tasks, timing, transport_energy):
    end = round(max(timing.ends))
    rate, load, switch_offs = rates(shop, end), [shop.base_power] * end, []

    def draw(units, power):
        for time in units:
            load[time] += power

    def idle(machine, since, units):
        last = units[-round(machine.restart.time) :] if machine.restart and len(units) >= machine.restart.time else []
        on = machine.idle_power * sum(rate[time] for time in units)
        if last and machine.restart.power * sum(rate[time] for time in last) < on - 1e-9:
            switch_offs.append((machine.name, since, last[0]))
            draw(last, machine.restart.power)
        else:
            draw(units, machine.idle_power)

    for k, queue in timing.queues.items():
        machine, units, free = shop.machines[k], open_units(tasks[queue[0]].calendar, end), 0
        for i in queue:
            before = [time for time in units if free <= time < timing.starts[i]]
            waits = len(before) - round(timing.setups[i])
            if i != queue[0] or shop.idle_policy != "first_to_last":
                idle(machine, free, before[:waits])
            draw(before[waits:], setup_power(machine))
            draw([time for time in units if timing.starts[i] <= time < timing.ends[i]], tasks[i].power)
            free = timing.ends[i]
        if shop.idle_policy == "until_makespan":
            idle(machine, free, [time for time in units if time >= free])
    cost = sum(power * price for power, price in zip(load, rate, strict=True)) + transport_energy * transport_rate(shop)
    return Reading(sum(load) + transport_energy, cost if shop.tariff else None, switch_offs)


def _hours(shop):
    return MINUTES_IN[shop.time_unit] / 60 if shop.time_unit else 1
