"""Tariffs as planners keep them. A hole, or a file that does not tell, stops with advice that works."""

import json
from dataclasses import replace
from datetime import datetime

import openpyxl
import pytest
from helpers.files import LONG, advice, noticed, put, read
from helpers.price_files import CLOCK, POWERS, advised, priced

import fjspt
from fjspt import InputError, Restart, Tariff
from fjspt.instances.prices import prices_of

MONDAY = {**CLOCK, "start": "2027-03-22 06:00"}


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
