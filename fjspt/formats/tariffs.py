"""The shop's tariff, from its own file or a further one. It is added last, since it needs the deadline."""

from dataclasses import replace
from pathlib import Path

from fjspt.errors import InputError
from fjspt.files import PathLike
from fjspt.formats import json_text
from fjspt.formats.cells.delimited import read_delimited
from fjspt.formats.cells.sheet import HEADER_DEPTH, Sheet
from fjspt.formats.cells.source import Source
from fjspt.formats.layout.headings import meaning_of
from fjspt.formats.layout.survey import Survey
from fjspt.formats.messages import placed, plain, some
from fjspt.formats.prices import documents
from fjspt.formats.prices.reader import read_prices
from fjspt.formats.prices.sheets import HOLDS, find_prices, marks_of, without_prices
from fjspt.formats.prices.steps import Listing, as_option, lengths_of
from fjspt.formats.prices.words import kind_of
from fjspt.formats.reading import Reading
from fjspt.instances.prices import repeated
from fjspt.instances.rules.tariff import transport_price
from fjspt.instances.shop import Instance, Tariff
from fjspt.limits import MAX_MAGNITUDE, MAX_PRICES, TOLERANCE

_NO_TABLE = "found no table of prices: each row needs a time and a price, as under the headings From and Price"


def with_tariff(shop: Instance, survey: Survey, asked: PathLike | None, file: Path, stated: float | None) -> Instance:
    """`asked` replaces the prices in the shop's `file`, or is "none". `stated` is the deadline that the file has."""
    reading, own = survey.reading, survey.reading.stated_tariff
    sheets = [sheet for sheet, layout in survey.sheets.items() if layout.holds == HOLDS]
    if asked is not None:
        _set_aside(survey, sheets, file, "--tariff none" if asked == "none" else "--tariff")
    if asked == "none":
        return shop
    if asked is not None:
        source = Source(asked, reading)
        listing, file, stated = _further(survey, source, shop), source.path, None
        if listing.transport_price is None and isinstance(price := own.get("transport_price"), int | float):
            source.notice(f"transport keeps the shop's own price of {plain(price)}")
            listing = replace(listing, transport_price=price)
    elif found := _own(survey, sheets, shop, file):
        listing = found
    else:
        if own:
            reading.notice(file, "the settings about prices have no effect, since the shop has no prices")
        return shop
    with placed(file):
        tariff = Tariff(listing.prices, listing.period, listing.transport_price)
        deadline = _deadline(shop, listing, survey, file, stated)
        if tariff.prices[0][0] > TOLERANCE and reading.prices_needed_from:
            tariff = _with_free_past(tariff, deadline, reading, file)
        return replace(shop, tariff=tariff, deadline=deadline)


def _with_free_past(tariff: Tariff, deadline: float, reading: Reading, file: Path) -> Tariff:
    """The time before the first price is free. That must not repeat, nor count in the price of transport."""
    base, now, (first, _) = reading.timebase, reading.prices_needed_from, tariff.prices[0]
    if first > now + TOLERANCE:
        cause = f"a price must hold from now, {base.moment(now)}, but the prices begin only at {base.moment(first)}"
        raise InputError(f"{cause}; add those from now on")
    reading.notice(file, f"the prices begin at {base.moment(first)}, so the power drawn before then counts as free")
    prices = tariff.prices
    if period := tariff.period:
        rounds = range(min(int(max(0.0, deadline - first) / period) + 2, MAX_PRICES // len(prices) + 1))
        prices = [*{repeated(base, moment, period, n): price for n in rounds for moment, price in prices}.items()]
    return Tariff([(0.0, 0.0), *prices], transport_price=transport_price(tariff))


def _set_aside(survey: Survey, sheets: list[Sheet], file: Path, flag: str) -> None:
    if "prices" in survey.reading.stated_tariff or any(find_prices(survey, sheet) for sheet in sheets):
        survey.reading.notice(file, f"its own prices were not used, because of {flag}")
    for sheet in sheets:
        survey.take(sheet, None, "sure", f"{flag} replaces it")


def _own(survey: Survey, sheets: list[Sheet], shop: Instance, file: Path) -> Listing | None:
    own = survey.reading.stated_tariff
    if "prices" in own:
        with placed(file):
            numbered = replace(documents.listing_from(shop.timebase, own), end=None)
        if len(own["prices"]) > 1 and not all(isinstance(moment, str) for moment, _ in own["prices"]):
            _doubt_moved_prices(shop, survey.reading, file)
        return numbered
    if not (filled := [sheet for sheet in sheets if find_prices(survey, sheet)]):
        for sheet in filter(_has_numbers, sheets):
            raise sheet.error(f"{_NO_TABLE}; to plan without, give {survey.ignoring_sheet(sheet)}")
        return None
    listing = read_prices(survey, _only(survey, filled), shop.deadline)
    assert listing
    if listing.period is None and "period" in own:
        listing = replace(listing, period=own["period"], end=None, is_firm=False)
    return replace(listing, transport_price=own.get("transport_price"))


def _doubt_moved_prices(shop: Instance, reading: Reading, file: Path) -> None:
    """Numbers move with the start, which the prices of a market or a contract do not."""
    own = reading.stated_base
    if not own.start:
        return
    by_clocks = reading.stated_tariff.get("period") or not own.timezone  # then another zone moves nothing
    then, now = own.to_date(0), shop.to_date(0)
    if then.timetuple()[:6] != now.timetuple()[:6] if by_clocks else then.timestamp() != now.timestamp():
        was = f"{then:%Y-%m-%d %H:%M}" + f" in {own.timezone}" * bool(own.timezone)
        text = f"the times of its prices are numbers, so they moved with the start, which was {was}"
        reading.doubt(file, text, "to keep them at their dates and hours, give their file with --tariff")


def _has_numbers(sheet: Sheet) -> bool:
    return any(kind_of(cell) == "number" for row in sheet.rows for cell in row.cells)


def _only(survey: Survey, sheets: list[Sheet]) -> Sheet:
    chosen = [sheet for sheet in sheets if survey.said(sheet)] or sheets
    if chosen[1:]:
        way = " ".join(map(survey.ignoring_sheet, chosen[1:]))
        cause = f"the sheets {some(repr(sheet.title) for sheet in chosen)} may each hold the prices"
        raise InputError(f"{cause}; leave only one, as with {way}", file=chosen[0].file)
    for sheet in sheets:
        if sheet is not chosen[0]:
            survey.take(sheet, None, "sure", "another sheet has the prices")
    return chosen[0]


def _further(survey: Survey, source: Source, shop: Instance) -> Listing:
    if source.is_workbook:
        sheets = survey.read_sheets(source)
        if any(
            meaning_of(row.at(0)) == "price-period" and row.at(1) for each in sheets for row in each.rows[:HEADER_DEPTH]
        ):
            raise source.error("its prices repeat by a setting of that shop; convert it to JSON, and give that")
        without_prices(survey, sheets)
        marked = [sheet for sheet in sheets if survey.sheets[sheet].holds == HOLDS]
        sheet = _only(survey, marked or [each for each in sheets if find_prices(survey, each)] or sheets[:1])
        for other in (each for each in sheets if each is not sheet):
            survey.take(other, None, "sure", "another sheet has the prices")
    elif source.is_json:
        with placed(source.path):
            document = json_text.parse(source.text)
            if listing := documents.tariff_in(document, shop.timebase):
                return listing
        sheet = survey.add(documents.sheet_of(source, document))
    else:
        sheet = survey.add(read_delimited(source, marks_of))
    survey.take(sheet, HOLDS, "given", "by --tariff")
    if (listing := read_prices(survey, sheet, shop.deadline)) is None:
        raise sheet.error(_NO_TABLE)
    return listing


def _deadline(shop: Instance, listing: Listing, survey: Survey, file: Path, stated: float | None) -> float:
    """The shop's own, or else the end of the prices. Those that name an end are not stretched beyond it."""
    base, reading, end = shop.timebase, survey.reading, listing.end
    if shop.deadline is None and (end is None or end <= 0):
        example = as_option("deadline", _ample(shop), base)
        cause = "a shop with prices needs a deadline, since work could wait for cheap hours for ever"
        raise InputError(f"{cause}; give one, as in {example}")
    if shop.deadline is None:
        assert end is not None
        reading.notice(file, f"the deadline is the end of the prices, {base.moment(end)}")
        return end
    if listing.is_firm and end is not None and shop.deadline > end + TOLERANCE:
        cause = f"the prices end at {base.moment(end)}, before the deadline, {base.moment(shop.deadline)}"
        raise InputError(f"{cause}; add the later prices, or give {as_option('deadline', end, base)}")
    if not (listing.is_firm or listing.period) and shop.deadline > (stated or 0):
        _doubt_last_price(shop.deadline, [moment for moment, _ in listing.prices], reading, file)
    return shop.deadline


def _doubt_last_price(deadline: float, begins: list[float], reading: Reading, file: Path) -> None:
    """The last price holds on, which is hardly meant if the others come at an even pace."""
    base, lengths = reading.timebase, len(begins) > 3 and lengths_of(begins)
    if lengths and 0 < (end := begins[-1] + lengths[-1]) < deadline - TOLERANCE:
        text = f"the last price, from {base.moment(begins[-1])}, was taken to hold until the deadline"
        reading.doubt(file, text, f"add the later prices, or give {as_option('deadline', end, base)}")


def _ample(shop: Instance) -> float:
    """A deadline to show as an example: time for all the work in a row, or with dates some whole weeks."""
    work = sum(max(each.times.values()) + each.wait for job in shop.jobs for each in job.operations)
    work += max(job.release for job in shop.jobs)
    week = 7 * 86400 / shop.timebase.unit_seconds if shop.start else 1
    return min(-(-2 * work // week), 52 if shop.start else MAX_MAGNITUDE) * week
