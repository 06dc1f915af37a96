"""What a machine's draw costs, which depends on when it is. No schedule can break this rule."""

from collections.abc import Iterator
from math import fsum
from typing import NamedTuple

from fjspt.instances.open_time import open_times
from fjspt.instances.prices import prices_of
from fjspt.instances.rules.tariff import transport_price
from fjspt.instances.shop import Instance
from fjspt.validate.findings import later


class Draw(NamedTuple):
    """A steady power, all the time from `start` to `end`."""

    start: float
    end: float
    power: float


def draws(shop: Instance, machine: str, start: float, end: float, energy: float) -> Iterator[Draw]:
    """This energy, spread evenly over the machine's open time from `start` to `end`, or all of it if none is open."""
    hours = open_times(shop)[machine]
    if not energy or end <= start:
        return
    if not later(time := hours.between(start, end), 0.0):
        yield Draw(start, end, energy / (end - start))
    else:
        for closes, opens in () if hours.is_always else hours.closed(start, end):
            if closes > start:
                yield Draw(start, closes, energy / time)
            start = opens
        if end > start:
            yield Draw(start, end, energy / time)


def cost(shop: Instance, machine: str, start: float, end: float, energy: float) -> float:
    prices = prices_of(shop)
    return fsum(each.power * prices.cost(each.start, each.end) for each in draws(shop, machine, start, end, energy))


def transport_cost(shop: Instance, energy: float) -> float:
    assert shop.tariff
    return transport_price(shop.tariff) * shop.timebase.hours(energy)
