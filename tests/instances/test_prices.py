"""How a tariff's prices are laid out in time, and what a tariff and a restart must look like."""

import math
import random
from datetime import UTC, datetime, timedelta
from itertools import accumulate, pairwise
from zoneinfo import ZoneInfo

import pytest

from fjspt import InputError, Instance, Job, Machine, Operation, Restart, Tariff
from fjspt.instances.flat import flat_power
from fjspt.instances.prices import price_steps, prices_of
from fjspt.instances.rules.tariff import transport_price

DAY = 1440
CHANGES = [
    ("Europe/Berlin", "2027-03-20T06:00"),
    ("Europe/Berlin", "2027-10-23T06:00"),
    ("America/Santiago", "2024-08-31T00:00"),  # at midnight
    ("America/Santiago", "2024-03-30T00:00"),
    ("Australia/Lord_Howe", "2024-09-28T13:00"),  # by half an hour
    ("Australia/Lord_Howe", "2024-03-30T13:00"),
]


def shop_with(tariff, deadline=100, **rules):
    return Instance([Machine("M")], [Job("J", [Operation({"M": 1})])], deadline=deadline, tariff=tariff, **rules)


def clock_minutes(zone, start, count):
    """For each quarter of an hour: how far the local clock has ever got beyond its reading at time 0."""
    first = datetime.fromisoformat(start)
    zero = first.replace(tzinfo=ZoneInfo(zone)).astimezone(UTC)
    clocks = ((zero + timedelta(minutes=15 * n)).astimezone(ZoneInfo(zone)).replace(tzinfo=None) for n in range(count))
    return [(clock - first) // timedelta(minutes=1) for clock in accumulate(clocks, max)]


@pytest.mark.parametrize("period", [DAY, 7 * DAY, DAY // 2, 36 * 60])
@pytest.mark.parametrize(("zone", "start"), CHANGES)
def test_whole_days_repeat_by_the_local_clock_and_other_periods_by_elapsed_time(zone, start, period):
    rng, count = random.Random(period), 96 * 16
    first = rng.choice([0, -45, -3 * period - 30])
    listed = [(first + at, rng.randint(-1, 3)) for at in range(0, period, 15) if not at or rng.random() < 0.8]
    shop = shop_with(Tariff(listed, period), 15 * count // 2, time_unit="minutes", start=start, timezone=zone)
    minutes = range(0, 15 * count, 15) if period % DAY else clock_minutes(zone, start, count)
    held = dict(listed)
    by_phase = list(
        accumulate(range(first + 15, first + period, 15), lambda old, at: held.get(at, old), initial=held[first])
    )
    wanted, prices, flat = [by_phase[(at - first) % period // 15] for at in minutes], prices_of(shop), flat_power(shop)
    assert [prices.at(15 * n + 1) for n in range(count)] == wanted
    assert [60 * flat.rates[flat.moments.searchsorted(15 * n + 1) - 1] for n in range(count // 2)] == pytest.approx(
        wanted[: count // 2]
    )
    for a, b in (sorted(rng.sample(range(count), 2)) for _ in range(20)):
        assert prices.cost(15 * a + 5, 15 * b) == pytest.approx(sum(wanted[a:b]) / 4 - wanted[a] / 12)
    moments, steps = price_steps(shop, 15 * count)
    assert moments[0] == 0 and all(a < b for a, b in pairwise(moments)) and all(a != b for a, b in pairwise(steps))


def test_without_a_period_the_last_price_holds_on():
    prices = prices_of(shop_with(Tariff([(-9, 7), (-2, 3), (4, -1)])))
    assert (prices.at(0), prices.at(4), prices.at(1e6), prices.cost(1, 1004)) == (3, -1, -1, 9 - 1000)


def test_transport_pays_the_plain_mean_but_gains_nothing():
    tariffs = Tariff([(0, 1), (90, 4)]), Tariff([(0, 1), (90, -4)]), Tariff([(0, 1)], transport_price=0)
    assert list(map(transport_price, tariffs)) == [2.5, 0, 0]


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: Tariff([]), "from 1 to"),
        (lambda: Tariff(5), "prices"),
        (lambda: Tariff([1, 2]), "price 1"),
        (lambda: Tariff([(0, 1, 2)]), r"price 1 must be a list \[from, price\]"),
        (lambda: Tariff([(0, 1), (0, 2)]), "price 2 must begin after price 1"),
        (lambda: Tariff([(0, math.nan)]), "price 1"),
        (lambda: Tariff([(0, True)]), "price 1"),
        (lambda: Tariff([(math.inf, 1)]), "the moment of price 1"),
        (lambda: Tariff([(0, 1)], period=-1), "period"),
        (lambda: Tariff([(0, 1)], transport_price=-1), "transport_price"),
        (lambda: shop_with(Tariff([(0, 1)], period=0)), "period"),
        (lambda: shop_with(Tariff([(1, 1)])), "the first price must hold at the start"),
        (lambda: shop_with(Tariff([(0, 1)]), deadline=None), "needs a deadline"),
        (lambda: shop_with(Tariff([(0, 1), (8, 2)], period=8)), "within one period"),
        (lambda: shop_with(Tariff([(0, 1), (1, 2)], period=2), deadline=1e7), "give an earlier deadline"),
        (lambda: shop_with([(0, 1)]), "tariff"),
        (lambda: shop_with(None, base_power=-1), "base_power"),
        (lambda: Restart(0, 1), "time must be positive"),
        (lambda: Restart(math.inf, 1), "a restart's time"),
        (lambda: Restart(1, -1), "a restart's power"),
        (lambda: Restart(1, "2"), "a restart's power"),
        (lambda: Machine("M", restart=(1, 2)), "restart"),
    ],
)
def test_a_faulty_tariff_or_restart_is_refused_in_words(make, words):
    with pytest.raises(InputError, match=words):
        make()
