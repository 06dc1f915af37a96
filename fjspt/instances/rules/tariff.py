"""Electricity has a price that changes with time. `instances/prices.py` lays the prices out."""

from __future__ import annotations

import zlib
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import TYPE_CHECKING, Any

from fjspt.errors import InputError
from fjspt.instances import checks
from fjspt.instances.prices import repeated
from fjspt.limits import MAX_PRICES, TOLERANCE

if TYPE_CHECKING:
    from fjspt.instances.shop import Instance

FIELDS = ("Instance.tariff", "Tariff.prices", "Tariff.period", "Tariff.transport_price")


@dataclass(frozen=True, repr=False)
class Tariff:
    """`prices` are pairs of a moment and the price from then on: for a kWh if the shop has a unit of time.

    With a `period` they repeat, and otherwise the last holds on. Transport has the flat `transport_price`; by default
    the mean of the listed prices, or 0 if that is less.
    """

    prices: Sequence[tuple[float, float]]
    period: float | None = None
    transport_price: float | None = None

    def __post_init__(self) -> None:
        checks.store(self, prices=_checked_prices(self.prices))
        if self.period is not None:
            checks.store(self, period=checks.amount(self.period, "the tariff's period"))
        if self.transport_price is not None:
            checks.store(self, transport_price=checks.amount(self.transport_price, "transport_price"))

    def __repr__(self) -> str:
        prices = self.prices if len(self.prices) <= 24 else f"<{len(self.prices):,} prices>"
        return f"Tariff({prices}, period={self.period}, transport_price={self.transport_price})"


def _checked_prices(given: object) -> tuple[tuple[float, float], ...]:
    prices: list[tuple[float, float]] = []
    for number, entry in enumerate(checks.listed(given, "prices"), 1):
        pair = checks.listed(entry, f"price {number}, as [from, price],")
        if len(pair) != 2:
            raise InputError(f"price {number} must be a list [from, price], not {checks.shown(entry)}")
        moment = checks.signed(pair[0], f"the moment of price {number}")
        if prices and moment <= prices[-1][0] + TOLERANCE:
            raise InputError(f"price {number} must begin after price {number - 1}")
        prices.append((moment, checks.signed(pair[1], f"price {number}")))
    if not 1 <= len(prices) <= MAX_PRICES:
        raise InputError(f"a tariff must have from 1 to {MAX_PRICES:,} prices, but has {len(prices):,}")
    return tuple(prices)


def used_as(shop: Instance) -> str | None:
    return "tariff" if shop.tariff else None


def check(shop: Instance) -> None:
    if not (tariff := shop.tariff):
        return
    (first, _), (last, _), base = tariff.prices[0], tariff.prices[-1], shop.timebase
    if first > TOLERANCE:
        cause = f"the first price must hold at the start, {base.moment(0)}, but begins only at {base.moment(first)}"
    elif shop.deadline is None:
        cause = "a shop with a tariff needs a deadline, since work could wait for cheap hours for ever; give --deadline"
    elif tariff.period is None:
        return
    elif repeated(base, first, tariff.period, 1) <= last + TOLERANCE:
        cause = f"all prices must begin within one period of the first, but the last begins at {base.moment(last)}"
    elif shop.deadline / tariff.period * len(tariff.prices) > MAX_PRICES:
        cause = f"the price changes more than {MAX_PRICES:,} times before the deadline; give an earlier deadline"
    else:
        return
    raise InputError(cause, place="tariff")


def transport_price(tariff: Tariff) -> float:
    stated = tariff.transport_price
    return max(0.0, fmean(price for _, price in tariff.prices)) if stated is None else stated


def recorded(tariff: Tariff) -> dict[str, Any]:
    """What a schedule's file says of the tariff that it was made for: enough to tell it from any other."""
    checksum = zlib.crc32(" ".join(f"{moment + 0.0:.9g} {price + 0.0:.9g}" for moment, price in tariff.prices).encode())
    flat = float(f"{transport_price(tariff):.12g}")
    return {
        "prices": len(tariff.prices),
        "period": tariff.period,
        "transport_price": flat,
        "checksum": f"{checksum:08x}",
    }
