"""Prices come out as the portals mean them. A hole, or a file that does not tell, stops with advice that works."""

import json
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from statistics import fmean
from zoneinfo import ZoneInfo

import openpyxl
import pytest
from helpers.files import LONG, advice, followed, noticed, put, read, rows
from helpers.suites import shared

import fjspt
from fjspt import InputError, Restart, Tariff
from fjspt.instances.prices import prices_of

BERLIN, LONDON = ZoneInfo("Europe/Berlin"), ZoneInfo("Europe/London")
CLOCK = {"time_unit": "hours", "timezone": "Europe/Berlin"}
MONDAY = {**CLOCK, "start": "2027-03-22 06:00"}
POWERS = {"processing_power": 4, "idle_power": 1}
HOUR = timedelta(hours=1)


def priced(folder, content, *, reader=read, **options):
    return reader(put(folder, LONG), tariff=put(folder, content, "prices.csv"), **POWERS, **options)


def advised(*args, **options):
    return followed(fjspt.read, *args, **options)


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


def hourly(heading, *prices, day="2027-03-22"):
    return "\n".join(
        [heading, *(f"{day} {6 + k:02}:00,{price}" for k, price in enumerate(prices) if price is not None)]
    )


FOUR = ((0, 0.01), (1, 0.02), (2, 0.03), (3, 0.04))
KWH = "Time (CET),Price (ct/kWh)"
# The file, the options, the cause, and the prices and the deadline to which the advice leads.
STOPS = [
    (hourly("Time (CET),Price", 10, 20, 30, 40), MONDAY, "in which unit", FOUR, 4),
    (hourly("Time,EUR/MWh", 10, 20, 30, 40), MONDAY, "in which zone", FOUR, 4),
    (hourly("Time (CET),A (€/MWh),B (€/MWh)", "10,1", "20,1", "30,1", "40,1"), MONDAY, "several columns", FOUR, 4),
    (hourly(KWH, 1, 2, 3, 4), {**MONDAY, "tariff_column": "Cost"}, "no column 'Cost'", FOUR, 4),
    (hourly(KWH, 1, 2, 3, 4), {"time_unit": "hours"}, "when the plan starts and the zone", FOUR, 4),
    (hourly(KWH, 1, 2, 3, 4), {**MONDAY, "deadline": 9}, "end at Mon 22 Mar 10:00", FOUR, 4),
    (hourly(KWH, 1, 2, 3, 4), {**MONDAY, "start": "2027-03-22 05:00"}, "begin only at", FOUR, 4),
    (hourly(KWH, 1, 2, 3, 4), {**MONDAY, "start": "2027-03-22 10:00"}, "prices end at", FOUR, 4),
    (hourly(KWH, 1, 2, 3, 4, None, 6), MONDAY, "no price from Mon 22 Mar 10:00 until Mon 22 Mar 11:00", FOUR, 4),
    (hourly(KWH, 1, 2, 3, 4, "n/e", 6), MONDAY, "no price from", FOUR, 4),
    ("From,Price\n0,3\n5,-1\n7,2\n", {}, "needs a deadline", ((0, 3), (5, -1), (7, 2)), 58),
    ("From,Price (ct/kWh)\n0,30\n90,20\n", {}, "unit the shop's times", ((0, 0.3), (90, 0.2)), 180),
]


@pytest.mark.parametrize(("text", "options", "cause", "prices", "deadline"), STOPS)
def test_advice_leads_on(tmp_path, text, options, cause, prices, deadline):
    with pytest.raises(InputError, match=cause):
        priced(tmp_path, text, **options)
    shop = priced(tmp_path, text, reader=advised, **options)
    assert (shop.tariff.prices, shop.deadline) == (prices, deadline)


def test_clocks_that_never_change(tmp_path):
    text = "Time (CET),ct/kWh\n" + "".join(f"2027-03-28 0{hour}:00,{hour + 1}\n" for hour in range(4))
    assert priced(tmp_path, text, reader=advised, **CLOCK, start="2027-03-28 00:00").tariff.prices == FOUR


def test_a_notice_and_the_layout_say_what_was_taken(tmp_path):
    text = hourly("Time (UTC),Area,A,B", "DK1,1,10", "DK1,1,20") + "\n2027-03-22 06:00,DK2,5,5\n"
    options = {"tariff_column": "B", "tariff_area": "dk1", "tariff_unit": "DKK/MWh"}
    files = {"path": put(tmp_path, LONG), "tariff": put(tmp_path, text, "p.csv"), **CLOCK, "start": "2027-03-22 07:00"}
    shop, notices = noticed(fjspt.read, **files, **options)
    assert "under 'B' for 'DK1', in DKK/MWh" in notices and "in UTC: 2 prices" in notices
    layout = fjspt.read_layout(**files, **options)
    assert [column.meaning for column in layout.sheets[1].columns] == ["start", "area", "ignore", "price"]
    assert read(**files, layout=layout) == shop == read(**files, **options | {"tariff_column": None}, map="B=price")


WEEKS = [
    "Days,From,To,Price (ct/kWh)\nMon-Fri,06:00,22:00,30\notherwise,,,20\n",
    "Name;Tage;Zeit;Preis\nHT;Mo-Fr;6-22;0,30 €/kWh\nNT;;sonst;0,20 €/kWh\n",
    "Days,From,To,EUR/kWh\nMon-Fri,6,22,0.3\nMon-Fri,22,6,0.2\nSat-Sun,0,24,0.2\n",
    "When,p/kWh\ndaily,20\nMon-Fri 06:00-21:59,30\n",
    "Day,From,EUR/MWh\nMon-Fri,06:00,300\nMon-Fri,22:00,200\n",
    "From,To,Weekdays (ct/kWh),Weekend (ct/kWh)\n00:00,06:00,20,20\n06:00,22:00,30,20\n22:00,24:00,20,20\n",
]


@pytest.mark.parametrize("text", WEEKS)
@pytest.mark.parametrize("start", ["2027-03-22 05:00", "2027-03-28 12:00"])
def test_peak_hours_follow_the_local_clock(tmp_path, text, start):
    shop = priced(tmp_path, text, **CLOCK, start=start, deadline=400)
    for at in range(400):
        when = shop.to_date(at + 0.5)
        assert prices_of(shop).at(at + 0.5) == (0.3 if when.weekday() < 5 and 6 <= when.hour < 22 else 0.2), when
    assert shop.tariff.period == 168 and not shop.doubts


def test_a_day_that_repeats_and_its_faults(tmp_path):
    day = priced(tmp_path, "From,To,gCO2/kWh\n22:00,06:00,410\n06:00,22:00,250\n", **MONDAY, deadline=99).tariff
    assert day == Tariff([(0, 250), (16, 410)], 24)
    for text, cause in (
        ("Mon-Fri,06:00,22:00,30\n", "no price from Mon 00:00 until Mon 06:00"),
        ("Mon-Fri,06:00,22:00,ca. 30\nSat,06:00,12:00,25\notherwise,,,20\n", "'ca. 30' is not a number"),
        ("daily,22:00,06:00,10\nSat-Sun,,,15\notherwise,,,30\n", "another price for Sat 00:00"),
        ("Mon-Fri,06:00,22:00,30\nHoliday,,,10\notherwise,,,30\n", "'Holiday' is not a list of days"),
    ):
        with pytest.raises(InputError, match=cause):
            priced(tmp_path, "Days,From,To,ct/kWh\n" + text, **MONDAY, deadline=99)


def test_options_reach_a_shop_in_json(tmp_path):
    tariff = {"prices": [[0, 2], [3, -1]], "period": 8, "transport_price": 5}
    document = {"machines": [{"name": "M"}], "jobs": [{"name": "A", "operations": [{"times": {"M": 1}}]}]}
    file = put(tmp_path, json.dumps(document | {"tariff": tariff}), "shop.json")
    assert advised(file).tariff == read(file, deadline=20).tariff == Tariff(**tariff)
    assert (shop := read(file, tariff="none", base_power=2)).tariff is None and shop.base_power == 2
    for other in ([[0, 7]], {"prices": [[0, 7]]}, {"tariff": {"prices": [[0, 7]]}}):
        other = put(tmp_path, json.dumps(other), "other.json")
        assert read(file, tariff=other, deadline=9).tariff == Tariff([(0, 7)], transport_price=5)


def test_a_planners_workbook(tmp_path):
    prices = [[datetime(2027, 3, 22, 6 + k), 10 * (k + 1)] for k in range(4)]
    book = {
        "Steps": [["Job", "Op", "Machine", "Time (h)"], ["A", 1, "Saw", 3], ["A", 2, "Oven", 1]],
        "Machines": [["Machine", "Warm-up (min)", "Warm-up energy (kWh)"], ["Saw"], ["Oven", 30, 4]],
        "Settings": [["Start", "2027-03-22 06:00"], ["Base load (W)", 2500], ["Transport price (ct/kWh)", 40]],
        "Prices": [["Part", "Price"], ["A", 3]],
        "Strom": [["Spot market"], ["Time", "EUR/MWh"], *prices, ["Average", 25]],
    }
    shop = read(put(tmp_path, book), **POWERS)
    assert [machine.restart for machine in shop.machines] == [None, Restart(0.5, 8)]
    assert (shop.base_power, shop.tariff, shop.deadline) == (2.5, Tariff(FOUR, transport_price=0.4), 4)
    assert read(put(tmp_path, book), **POWERS, tariff="none") == replace(shop, tariff=None, deadline=None)


@pytest.mark.parametrize("cells", ["5,", ",3", "0,3"])
def test_half_a_restart_stops(tmp_path, cells):
    machines = put(tmp_path, f"Machine,Restart time,Restart power\nLathe,{cells}\nMill,,\n", "machines.csv")
    with pytest.raises(InputError, match="the restart of 'Lathe'") as caught:
        read(put(tmp_path, LONG), machines=machines)
    assert not read(put(tmp_path, LONG), machines=machines, **advice(caught.value)[0]).machines[0].restart


def test_the_template_takes_prices(tmp_path):
    from fjspt.formats.template import write_template

    write_template(tmp_path / "shop.xlsx")
    assert read(tmp_path / "shop.xlsx", strict=True).tariff is None
    book = openpyxl.load_workbook(tmp_path / "shop.xlsx")
    for row, price in zip(list(book["Prices"].rows)[-2:], (30, 20), strict=True):
        row[3].value = price
    book.save(tmp_path / "shop.xlsx")
    prices = prices_of(advised(tmp_path / "shop.xlsx", strict=True))
    assert [prices.at(60 * hours) for hours in (1, 3, 15)] == [0.2, 0.3, 0.2]


def test_a_unit_against_the_heading_is_told(tmp_path):
    files = {"path": put(tmp_path, LONG), "tariff": put(tmp_path, "From,EUR/MWh\n0,80\n5,90\n", "p.csv")}
    for unit, told in (("EUR/kWh", True), ("MWh", False)):
        _, notices = noticed(fjspt.read, **files, **POWERS, time_unit="hours", deadline=9, tariff_unit=unit)
        assert ("its heading has the prices in EUR/MWh" in notices) == told


def test_prices_that_move_with_the_start_are_a_doubt(tmp_path):
    fjspt.write(priced(tmp_path, WEEKS[0], **MONDAY, deadline=99), tmp_path / "shop.json")
    assert not read(tmp_path / "shop.json", start=MONDAY["start"]).doubts
    (doubt,) = read(tmp_path / "shop.json", start="2027-03-23 10:00").doubts
    assert "moved with the start, which was 2027-03-22 06:00" in str(doubt)
    assert not read(tmp_path / "shop.json", timezone="Europe/London").doubts  # they go by the shop's clocks
    shop = read(tmp_path / "shop.json")
    fjspt.write(replace(shop, tariff=Tariff(shop.tariff.prices)), tmp_path / "shop.json")
    assert read(tmp_path / "shop.json", timezone="Europe/London").doubts
