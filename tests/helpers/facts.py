"""What the shop says of a trip, a set-up or an empty run. It shares no arithmetic with fjspt.

Machines go by their index. The place None is the depot or, without one, wherever a vehicle is first needed.
"""

from collections.abc import Mapping


def trip_to(shop, job, number, source, target):
    """The time and the power of the trip to an operation."""
    if source is None:
        return (shop.depot.times[target], shop.depot.power) if shop.depot else (0, 0)
    time, power = 0, 1
    for level in (shop.transport, job.transport, job.operations[number - 1].transport):
        if level and level.times is not None and source != target:
            time = level.times[source][target]
        if level and level.power is not None:
            power = level.power[source][target] if isinstance(level.power, tuple) else level.power
    return time, power


def empty_time(shop, source, target):
    if source == target:
        return 0
    if None not in (source, target):
        return shop.transport.times[source][target] if shop.transport and shop.transport.times else 0
    if not shop.depot:
        return 0
    return shop.depot.times[target] if source is None else (shop.depot.return_times or shop.depot.times)[source]


def empty_power(shop):
    powers = shop.fleet and shop.fleet.empty_power, shop.transport and shop.transport.power, 1
    return next(power for power in powers if power is not None)


def needs(job, number, machine):
    """An operation's family, and its own set-up time on this machine."""
    operation = job.operations[number - 1]
    setup = operation.setup.get(machine.name) if isinstance(operation.setup, Mapping) else operation.setup
    return operation.family or job.family, setup or 0


def setup_time(machine, before, family, own):
    return machine.setups.get(before, {}).get(family, 0 if before is not None and before == family else own)


def setup_power(machine):
    return machine.idle_power if machine.setup_power is None else machine.setup_power
