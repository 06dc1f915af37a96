"""Prices come out as the portals mean them, also where the clocks change."""

import json
from datetime import UTC, datetime, timedelta
from statistics import fmean
from zoneinfo import ZoneInfo

import pytest
from helpers.files import LONG, put, rows
from helpers.price_files import CLOCK, POWERS, advised, priced
from helpers.suites import shared

from fjspt import InputError

BERLIN, LONDON = ZoneInfo("Europe/Berlin"), ZoneInfo("Europe/London")
HOUR = timedelta(hours=1)


def test_downloaded_exports(tmp_path):
    folder = shared("data/prices")
    for row in rows(folder / "expected.csv"):
        first, last = (datetime.fromisoformat(row[key]) for key in ("first_start_utc", "last_end_utc"))
        column, _, area = row["column"].partition(" where PriceArea=")
        for options in ({}, {"tariff_column": column, "tariff_area": area[:3] or None})[bool(area) :]:
            shop = advised(put(tmp_path, LONG), tariff=folder / row["file"], **POWERS, **options)
            prices = [price for _, price in shop.tariff.prices]
            assert (shop.to_date(0), shop.to_date(shop.deadline), len(prices)) == (first, last, int(row["steps"]))
            expected = [float(row[f"{key}_per_kwh"]) for key in ("mean", "min", "max")]
            assert [fmean(prices), min(prices), max(prices)] == pytest.approx(expected, abs=1e-8)
            assert not shop.doubts


def local(when, zone=BERLIN):
    return when.astimezone(zone)


def comma(price):
    return f"{price:.2f}".replace(".", ",")


def marked(when):
    when = local(when)
    return f"{when:%d/%m/%Y %H:%M:%S}" + f" ({when:%Z})" * (
        when.utcoffset() != when.replace(fold=1 - when.fold).utcoffset()
    )


def wall(when, length):
    """The end as the portals write it that take no notice of a change of the clocks."""
    return local(when).replace(tzinfo=None) + length


# The header, a row from its start, its length and its price for a MWh, and the options that the file needs.
EXPORTS = {
    "intervals": (
        '"MTU (CET/CEST)","Day-ahead Price [EUR/MWh]","Currency","BZN|AT"',
        lambda at, n, p: f'"{local(at):%d.%m.%Y %H:%M} - {wall(at, n):%d.%m.%Y %H:%M}","{p}","EUR"',
        {},
    ),
    "in UTC, with the currency in the cells": (
        "MTU (UTC),Day-ahead Price [Currency/MWh]",
        lambda at, n, p: f"{at:%d.%m.%Y %H:%M} - {at + n:%d.%m.%Y %H:%M},{p} PLN",
        {},
    ),
    "two auctions": (
        "MTU (CET/CEST),Area,Sequence,Day-ahead Price (EUR/MWh),Intraday Price (EUR/MWh)",
        lambda at, n, p: "\n".join(f"{marked(at)} - {marked(at + n)},BZN|AT,Sequence {k},{p * k}," for k in (2, 1)),
        {"tariff_area": "Sequence 1"},
    ),
    "in English": (
        "Start date;End date;Germany/Luxembourg [€/MWh] Original resolutions;France [€/MWh] Original resolutions",
        lambda at, n, p: f"{local(at):%b %d, %Y %I:%M %p};{local(at + n):%b %d, %Y %I:%M %p};{p:,.2f};1.5",
        {"tariff_column": "germany"},
    ),
    "date and hours apart": (
        "Datum;Anfang;Ende;Deutschland/Luxemburg[€/MWh];DE/AT/LU[€/MWh]",
        lambda at, n, p: f"{local(at):%d.%m.%Y;%H:%M};{wall(at, n):%H:%M};{comma(p)};-",
        {},
    ),
    "a row of units": (
        'Some licence\nDate (GMT+1),Solar,Day Ahead Auction\n,Power (MW),"Price (EUR/MWh, EUR/tCO2)"',
        lambda at, n, p: f"{local(at).isoformat(timespec='minutes')},40.5,{p}",
        {},
    ),
    "areas in rows": (
        "TimeDK;TimeUTC;PriceArea;DayAheadPriceEUR;DayAheadPriceDKK",
        lambda at, n, p: "\n".join(f"{local(at):%FT%T};{at:%FT%T};DK{k};{comma(p * k)};7" for k in (1, 2)),
        {"tariff_area": "DK1", "tariff_column": "EUR", "tariff_unit": "MWh"},
    ),
    "areas in columns": (
        "Delivery Start (CET);Delivery End (CET);SE3 Price (EUR);SE4 Price (EUR)",
        lambda at, n, p: f"{local(at):%d.%m.%Y %T};{local(at + n):%d.%m.%Y %T};3;{p}",
        {"tariff_column": "SE4", "tariff_unit": "EUR/MWh"},
    ),
    "milliseconds": (
        "start_timestamp,end_timestamp,marketprice,unit",
        lambda at, n, p: f"{at.timestamp():.0f}000,{(at + n).timestamp():.0f}000,{p},Eur/MWh",
        {},
    ),
    "pence": (
        "Period from,Period to,Agile Import price (p/kWh)",
        lambda at, n, p: f"{local(at, LONDON):%d/%m/%Y %H:%M},{local(at + n, LONDON):%d/%m/%Y %H:%M},{p / 10}",
        {"tariff_timezone": "Europe/London"},
    ),
    "no headings": (
        "",
        lambda at, n, p: f"{at:%FT%TZ},{local(at, LONDON):%H:%M},C,London,{p / 10}",
        {"tariff_unit": "p/kWh"},
    ),
    "columns of zones": (
        "Datum;von;Zeitzone von;bis;Zeitzone bis;Spotmarktpreis in ct/kWh",
        lambda at, n, p: f"{at:%d.%m.%Y;%H:%M};UTC;{at + n:%H:%M};UTC;{p / 10:.4f}".replace(
            f"{p / 10:.4f}", f"{p / 10:.4f}".replace(".", ",")
        ),
        {},
    ),
    "the file's own change of the clocks": (
        "Prices of 2027\nZeit;Preis (EUR/MWh)",
        lambda at, n, p: f"{local(at):%d.%m.%Y %H:%M};{comma(p)}",
        {},
    ),
    "last seconds": (
        "from,to,price_eur_mwh",
        lambda at, n, p: f"{at:%F %T%z},{at + n - timedelta(seconds=1):%F %T%z},{p}",
        {},
    ),
    "only ends": ("Interval ending (UTC),Price ($/MWh)", lambda at, n, p: f"{at + n:%Y/%m/%d %T},${p}", {}),
    "the date in three columns": (
        "PRICES;",
        lambda at, n, p: f"{at:%Y;%m;%d};{(at - at.replace(hour=0, minute=0)) // n + 1};{p};",
        {"tariff_unit": "MWh", "tariff_timezone": "UTC"},
    ),
    "numbered hours": (
        "Date (CET),Period,Price (EUR/MWh)",
        lambda at, n, p: f"{local(at):%Y%m%d},{(at - local(at).replace(hour=0, minute=0, fold=0)) // n + 1},{p}",
        {},
    ),
}
SEASONS = {
    "spring": ("2027-03-27", 47, HOUR),
    "autumn": ("2027-10-30", 49, HOUR),
    "quarters": ("2027-10-31", 100, HOUR / 4),
}


def season(name):
    day, count, length = SEASONS[name]
    first = datetime.fromisoformat(day).replace(tzinfo=BERLIN).astimezone(UTC)
    steps = [(first + k * length, length, (k * 37 % 101 - 20) * 12.5) for k in range(count)]
    return steps, {**CLOCK, "start": day}


def assert_has(shop, steps):
    assert [(shop.to_date(at).timestamp(), price) for at, price in shop.tariff.prices] == [
        (at.timestamp(), pytest.approx(price / 1000)) for at, _, price in steps
    ]
    assert shop.deadline == len(steps) * steps[0][1] / HOUR and not shop.doubts


@pytest.mark.parametrize("name", EXPORTS)
def test_shapes_of_exports(tmp_path, name):
    header, line, options = EXPORTS[name]
    for each in SEASONS:
        steps, clock = season(each)
        for order in (1, -1):
            text = "\n".join([header, *(line(*step) for step in steps[::order])])
            assert_has(priced(tmp_path, text + "\n", **clock, **options), steps)
    text = "\n".join([header, *(line(*step) for step in steps[:50] + steps[51:])])
    with pytest.raises(InputError, match="no price"):
        priced(tmp_path, text, **clock, **options)


@pytest.mark.parametrize("name", ["spring", "autumn"])
def test_a_row_for_each_day(tmp_path, name):
    steps, clock = season(name)
    headings = [f"Hour {hour}" for hour in (1, 2, "3A", "3B", *range(4, 25))]
    days = {}
    for at, _, price in steps:
        hour = local(at).hour
        days.setdefault(f"{local(at):%d/%m/%Y}", [""] * 25)[hour + (hour > 2) + local(at).fold] = str(price)
    lines = [",".join([day, *prices, "9"]) for day, prices in days.items()][::-1]
    text = "\n".join(["# Prices in EUR/MWh, CET", ",".join(["Delivery day", *headings, "Baseload"]), *lines])
    assert_has(priced(tmp_path, text, **clock), steps)


def test_dates_above_their_hours(tmp_path):
    steps, clock = season("autumn")
    lines = [["Day-ahead prices (CET)"]]
    for at, length, price in steps:
        lines += [[f"{local(at):%d.%m.%Y}"], ["MTU", "Price"], [None, "[EUR/MWh]"]] * (local(at).hour == 0)
        lines.append([f"{local(at):%H:%M} - {wall(at, length):%H:%M}", price])
    assert_has(priced(tmp_path, {"1": [*lines, ["Average", 3]]}, **clock), steps)


def test_records_in_json(tmp_path):
    steps, clock = season("autumn")
    records = [{"startsAt": local(at).isoformat(), "total": price / 1000, "currency": "EUR"} for at, _, price in steps]
    nested = {"homes": [{"priceInfo": {"today": records[:24], "tomorrow": records[24:]}}]}
    assert_has(priced(tmp_path, json.dumps(nested), **clock, tariff_unit="EUR/kWh"), steps)
    columns = {"unix_seconds": [at.timestamp() for at, _, _ in steps], "price": [price for _, _, price in steps]}
    assert_has(priced(tmp_path, json.dumps(columns | {"unit": "EUR / MWh"}), **clock), steps)
