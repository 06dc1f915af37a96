"""A table of prices, from its layout to what it lists."""

import re
from collections.abc import Sequence

from fjspt.formats.cells.amounts import Amounts
from fjspt.formats.cells.price_units import PriceUnit
from fjspt.formats.cells.sheet import Sheet, text_of
from fjspt.formats.layout.survey import Survey
from fjspt.formats.layout.table import Table, called
from fjspt.formats.messages import TIME_UNIT, counted, option
from fjspt.formats.prices.clocks import dated_steps, require_start, stated_zone
from fjspt.formats.prices.columns import price_reader, settle_area, settle_price, settle_unit
from fjspt.formats.prices.sheets import PriceTable, find_prices
from fjspt.formats.prices.steps import Listing, Step, listing_of
from fjspt.formats.prices.times import Entry, entries_of, settle_times
from fjspt.formats.prices.weekly import weekly_listing
from fjspt.limits import MAX_MAGNITUDE


def read_prices(survey: Survey, sheet: Sheet, deadline: float | None) -> Listing | None:
    """None for a form in which no price is filled in. Holes after the `deadline` do no harm."""
    if (prices := find_prices(survey, sheet)) is None:
        return None
    table, layout = prices.table, survey.sheets[sheet]
    table.adopt(layout.certainty, layout.reason)
    form = settle_times(prices)
    settle_area(prices)
    settle_price(prices)
    survey.settle()
    unit = settle_unit(prices, form)
    entries, price_at = list(entries_of(prices)), price_reader(table, unit)
    values = [price_at(entry.row, entry.column) for entry in entries]
    if all(value is None for value in values):
        raise sheet.error(f"there are no prices under {called(prices.prices[0])}")
    if form == "weekly":
        listing, how = _weekly(prices, entries, values), "by the shop's clocks"
    else:
        steps, how = (
            dated_steps(prices, entries, values, unit) if form == "dated" else _plain(table, entries, values, unit)
        )
        listing = listing_of(sheet, steps, survey.reading.timebase, deadline, dated=form == "dated")
    table.voice_doubts()
    if not sheet.ours or layout.certainty == "given" or unit.per_kwh(1) != 1:
        sheet.notice(_summary(prices, listing, unit, how))
    return listing


def _weekly(prices: PriceTable, entries: Sequence[Entry], values: Sequence[float | None]) -> Listing:
    table, reading = prices.table, prices.table.survey.reading
    require_start(table)
    table.survey.settle()
    base = reading.timebase
    if (
        (zone := stated_zone(prices))
        and base.zone
        and any(
            (when := base.to_date(days * 86400 / base.unit_seconds)).utcoffset() != when.astimezone(zone).utcoffset()
            for days in (0, 182)
        )
    ):
        way = f"write them by those, and give {option('tariff_timezone', base.zone)}"
        raise table.sheet.error(f"hours that repeat go by the shop's clocks, but these are in {zone}; {way}")
    if (
        len(entries) >= 24
        and not (table.having("days") or prices.across)
        and _has_year([table.sheet.file.name, *prices.titles])
    ):
        text = "its rows name no date, so their prices were taken to repeat each day"
        table.sheet.doubt(text, "add a column 'Date' if they do not")
    return weekly_listing(table.sheet, entries, values, base)


def _has_year(texts: Sequence[str]) -> bool:
    return any(re.search(r"(?<!\d)20\d\d", text) for text in texts)


def _plain(
    table: Table, entries: Sequence[Entry], values: Sequence[float | None], unit: PriceUnit
) -> tuple[list[Step], str]:
    if unit.energy and not table.survey.reading.shop_unit:
        way = f"say in which unit the shop's times are, as in {TIME_UNIT}"
        table.survey.problems.append(table.sheet.error(f"the prices are in {unit}, so {way}"))
    table.survey.settle()
    start, end = table.one("start"), table.one("end")
    if start is None:
        raise table.sheet.error("found no column that says from when a price holds; head it 'From'", table.header.row)
    begins, ends = (
        Amounts(table.sheet, "time", each.unit if each else None, least=-MAX_MAGNITUDE, endless=True)
        for each in (start, end)
    )
    steps = []
    for entry, value in zip(entries, values, strict=True):
        until = ends.optional(entry.row, end.index if end else None)
        steps.append(Step(begins.required(entry.row, start.index), () if until is None else (until,), value, entry.row))
    return steps, "counted from time 0"


def _summary(prices: PriceTable, listing: Listing, unit: PriceUnit, how: str) -> str:
    table, base = prices.table, prices.table.survey.reading.timebase
    column = f"each {prices.across[:-1]}" if prices.across else called(prices.prices[0])
    area = " ".join(text_of(table.rows[0].at(each.index)) for each in table.having("area"))
    read = f"the prices are those under {column}" + (f" for {area!r}" if area else "")
    if base.time_unit:
        read += f", in {unit}" if unit.money else f", for a {unit}"
        read += " (converted to whole units for a kWh)" * (unit.per_kwh(1) != 1)
    if listing.period:
        return f"{read}; they repeat each {'day' if base.hours(listing.period) < 25 else 'week'}, {how}"
    until = f" until {base.moment(listing.end)}" if listing.is_firm and listing.end is not None else " on"
    count, first = counted(len(listing.prices), "price"), base.moment(listing.prices[0][0])
    return f"{read}, with times {how}: {count} from {first}{until}"
