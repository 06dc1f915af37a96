"""Which column of a table has the prices, which of its rows are the wanted area's, and what their unit is."""

from collections.abc import Callable, Mapping, Sequence
from statistics import median
from typing import TypeVar

from fjspt.errors import InputError
from fjspt.formats.cells.amounts import rough_number, spelling
from fjspt.formats.cells.numbers import number_from
from fjspt.formats.cells.price_units import PRICE_WORDS, PriceUnit, given_unit, split_price, unit_in
from fjspt.formats.cells.sheet import Row, Unreadable, text_of
from fjspt.formats.cells.stamps import zone_in
from fjspt.formats.layout.answers import position
from fjspt.formats.layout.headings import spaced, squeezed
from fjspt.formats.layout.meanings import IGNORE
from fjspt.formats.layout.model import Column
from fjspt.formats.layout.table import Table, called, listed
from fjspt.formats.messages import confirming, option, some
from fjspt.formats.prices import times, words
from fjspt.formats.prices.sheets import PriceTable
from fjspt.formats.prices.times import Form, kind_in
from fjspt.instances.checks import shown
from fjspt.limits import MAX_MAGNITUDE

T = TypeVar("T")
_LIKE_A_KWH = 2
"""A kWh seldom costs more than this, in the currencies that have cents."""


def _named(wanted: str, names: Mapping[T, str]) -> list[T]:
    """Those with this name or, failing that, with these words in their name."""
    ways: tuple[Callable[[str], bool], ...] = (
        lambda name: name == wanted,
        lambda name: squeezed(name) == squeezed(wanted),
        lambda name: f" {spaced(wanted)} " in f" {spaced(name)} ",
        lambda name: squeezed(wanted) in squeezed(name),
    )
    fitting = ([key for key, name in names.items() if fits(name)] for fits in ways[: 4 if squeezed(wanted) else 1])
    return next(filter(None, fitting), [])


def settle_area(prices: PriceTable) -> None:
    """Keep the rows of one area, where several share the table."""
    table, wanted = prices.table, prices.table.survey.reading.tariff_area
    keys = _area_columns(prices)
    for column in keys:
        column.take(
            "area", "sure", "it tells the rows of one moment apart" if _varies(table, column) else "by its heading"
        )
    keys = [column for column in keys if _varies(table, column)] or keys
    labels = [" ".join(text_of(row.at(column.index)) for column in keys).strip() for row in table.rows]
    areas = {label: label for label in labels}
    if not keys:
        return
    found = list(areas) if wanted is None else _named(wanted, areas)
    if len(found) == 1:
        table.take_rows([row for row, label in zip(table.rows, labels, strict=True) if label == found[0]])
        return
    cause = "has several sets of prices" if found else f"has no {shown(wanted)}, but"
    way = f"choose one, as in {option('tariff_area', min(found or areas))}"
    table.stop(f"{listed(keys)} {cause}: {some(map(repr, sorted(found or areas)), 60)}; {way}", keys)


def _varies(table: Table, column: Column) -> bool:
    return len(table.distinct(column)) > 1


def _area_columns(prices: PriceTable) -> list[Column]:
    """Those that are headed as areas, and any others that it takes to tell the rows of one moment apart."""
    table = prices.table
    free = [column for column in table.having(None) if not table.is_empty(column)]
    texts = [column for column in free if kind_in(table, column) == "text"]
    keys = table.having("area") or [each for each in texts if words.AREA.search(spaced(each.heading))][:1]
    others = texts + [each for each in free if each not in texts and words.SEQUENCE.search(spaced(each.heading))]
    when = table.having(*times.MEANINGS)

    def count(columns: Sequence[Column]) -> int:
        return len({*zip(*map(table.cells, [*when, *columns]), strict=True)})

    for column in others if when else ():
        is_few = 2 * len(table.distinct(column)) <= len(table.rows) and not any(unit_in(prices.caption(column)))
        is_zone = all(zone_in(text_of(cell)) for cell in table.distinct(column)) if is_few else False
        if is_few and not is_zone and count([*keys, column]) > 1.2 * count(keys):
            keys = [*keys, column]
    return keys


def settle_price(prices: PriceTable) -> None:
    table = prices.table
    if not prices.across:
        numbers = [
            each for each in table.columns if each.meaning not in (*times.MEANINGS, "area") and _is_numeric(table, each)
        ]
        candidates = table.having("price") or _candidates(prices, [each for each in numbers if not each.meaning])
        if (wanted := table.survey.reading.tariff_column) is not None:
            candidates = _wanted(prices, wanted, numbers)
        _choose(prices, candidates)
    for column in table.having(None):
        if column.certainty == "open":
            continue
        cells = [text_of(cell) for cell in table.distinct(column)]
        if cells and kind_in(table, column) == "text" and all(len(cell) < 20 and any(unit_in(cell)) for cell in cells):
            column.take("unit", "sure", "by its values")
        elif cells and all(len(cell) < 40 and zone_in(cell) for cell in cells):
            column.take("timezone", "sure", "by its values")
        elif len(cells) < 2 or table.is_empty(column) or _is_beside(prices, column):
            column.take(IGNORE, "sure", "the prices do not depend on it")


def _is_numeric(table: Table, column: Column) -> bool:
    return any(words.kind_of(cell) == "number" or isinstance(cell, Unreadable) for cell in table.distinct(column))


def _is_beside(prices: PriceTable, column: Column) -> bool:
    """Whether it is known to be something else: another amount, or the names of the rows."""
    heading = spaced(prices.caption(column))
    return bool(words.OTHER_AMOUNT.search(heading) and _is_numeric(prices.table, column)) or bool(
        words.LABEL.search(heading) or (column.index == 0 and (not heading or kind_in(prices.table, column) == "text"))
    )


def _candidates(prices: PriceTable, columns: Sequence[Column]) -> list[Column]:
    """Those that say that they are prices; or else sums of money; or else any that are no other amount."""
    captions = {column: prices.caption(column) for column in columns}
    priced = [each for each, text in captions.items() if unit_in(text).energy or PRICE_WORDS.search(spaced(text))]
    money = [each for each, text in captions.items() if unit_in(text).money]
    plain = [each for each, text in captions.items() if not words.OTHER_AMOUNT.search(spaced(text))]
    return priced or money or [each for each in plain if kind_in(prices.table, each) != "text"] or list(columns)


def _wanted(prices: PriceTable, wanted: str, columns: Sequence[Column]) -> list[Column]:
    table = prices.table
    headings = {column: column.heading for column in table.columns if column.meaning not in (*times.MEANINGS, "area")}
    found = [each for each in headings if each.index == position(wanted)] or _named(wanted, headings)
    if not (filled := [column for column in found if column in columns]):
        cause = f"{called(found[0])} holds no prices" if found else f"there is no column {shown(wanted)}"
        way = f"; choose one of {listed(columns)}, as in {_choosing(columns[0], headings)}" if columns else ""
        raise table.sheet.error(cause + way, table.header.row)
    for column in filled if not filled[1:] else ():
        column.certainty, column.reason = "given", "by --tariff-column"
    return filled


def _choosing(column: Column, headings: Mapping[Column, str]) -> str:
    """The option that names it, with no more of a long heading than it takes."""
    short = column.key.partition(" [")[0]
    name = short if _named(short, headings) == [column] else column.key
    return f'--tariff-column "{name}"'


def _choose(prices: PriceTable, candidates: Sequence[Column]) -> None:
    table = prices.table
    if not candidates:
        raise table.sheet.error("found no column with prices", table.header.row)
    if candidates[1:]:
        way = _choosing(candidates[0], {column: column.heading for column in table.columns})
        table.stop(f"there are several columns of prices; choose one of {listed(candidates)}, as in {way}", candidates)
        return
    prices.prices = [chosen] = list(candidates)
    for column in table.having(None, "price"):
        is_rival = chosen.certainty == "given" and _is_numeric(table, column)
        if column is not chosen and (is_rival or column.meaning):
            column.certainty = "sure"
            column.take(IGNORE, "sure", "another column has the prices")
    chosen.take("price", "sure", "by its heading" if PRICE_WORDS.search(spaced(chosen.heading)) else "by its values")


def settle_unit(prices: PriceTable, form: Form) -> PriceUnit:
    """The user's word, or what the cells, the heading, a column of units or a title say, in this order."""
    table, column = prices.table, prices.prices[0]
    reading = table.survey.reading
    if reading.tariff_unit is not None:
        return _overruling(given_unit(reading.tariff_unit), unit_in(prices.caption(column)), table)
    parts = [found for each in prices.prices for cell in table.distinct(each) if (found := split_price(spelling(cell)))]
    units = [_only(table, {unit for _, unit in parts if any(unit)})]
    units += [_only(table, {unit for each in prices.prices if any(unit := unit_in(prices.caption(each)))})]
    units += [_only(table, {*map(unit_in, table.sheet.format_texts.get(column.index, ()))} - {PriceUnit()})]
    units += [_only(table, {unit_in(text_of(cell)) for cell in table.distinct(each)}) for each in table.having("unit")]
    units += map(unit_in, [*prices.titles, *(each.heading for each in table.having("start") if prices.across)])
    stated = next((unit for unit in units if unit.energy), PriceUnit())
    unit = stated if stated.money else stated._replace(money=next((each.money for each in units if each.money), None))
    if not unit.energy and (reading.shop_unit or form != "plain"):
        _ask_for_unit(table, column, unit, [abs(rough_number(text) or 0) for text, _ in parts], form)
    return unit


def _overruling(given: PriceUnit, stated: PriceUnit, table: Table) -> PriceUnit:
    if stated.energy and stated.per_kwh(1) != given.per_kwh(1):
        table.sheet.notice(f"its heading has the prices in {stated}, but --tariff-unit makes that {given}")
    return given


def _only(table: Table, units: set[PriceUnit]) -> PriceUnit:
    if len(units) > 1:
        raise table.sheet.error(f"the prices are in several units, {some(sorted(map(str, units)))}; write them in one")
    return next(iter(units), PriceUnit())


def _ask_for_unit(table: Table, column: Column, unit: PriceUnit, sizes: Sequence[float], form: Form) -> None:
    """Only in a table that was typed, and that has small prices, are they taken to be for a kWh."""
    kwh, mwh = (option("tariff_unit", unit._replace(energy=energy)) for energy in ("kwh", "mwh"))
    cents = option("tariff_unit", "ct/kWh")
    if form != "dated" and max(sizes, default=0) <= _LIKE_A_KWH:
        table.sheet.doubt(f"{called(column)} names no unit, and was taken to be for a kWh", confirming(kwh))
        return
    is_large = (form == "dated" or unit.money) and median(sizes or [0]) > _LIKE_A_KWH
    ways = [f"{mwh} if they are for a MWh", f"{kwh} if they are for a kWh"][:: 1 if is_large else -1]
    cause = f"the file does not say in which unit the prices under {called(column)} are, such as {column.sample}"
    table.stop(f"{cause}; give {', '.join(ways)}, or {cents} if they are cents or pence", [column])


def price_reader(table: Table, unit: PriceUnit) -> Callable[[Row, Column], float | None]:
    """Gives a cell's price for a kWh, or None if it has none."""
    seen: dict[object, float | None] = {}

    def price_at(row: Row, column: Column) -> float | None:
        cell = row.at(column.index)
        if cell not in seen:
            try:
                seen[cell] = None if words.is_missing(cell) else unit.per_kwh(_number(table, row, column))
            except InputError as error:
                raise table.sheet.error(f"{shown(text_of(cell))} {error.cause}", row, column.index) from None
        return seen[cell]

    return price_at


def _number(table: Table, row: Row, column: Column) -> float:
    cell = row.at(column.index)
    if isinstance(cell, Unreadable):
        raise InputError(cell.cause)
    text = spelling(cell)
    number = cell if isinstance(cell, int | float) else number_from((split_price(text) or [text])[0], table.sheet)
    if not abs(number) <= MAX_MAGNITUDE:
        raise InputError(f"is beyond the limit of {MAX_MAGNITUDE:g}")
    return float(number)
