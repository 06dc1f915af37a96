"""Columns that complete another: the time of day beside a date, and each row's unit beside a length of time."""

import re
from collections.abc import Sequence

from fjspt.formats.cells import dates
from fjspt.formats.cells.amounts import clock_in, is_date, moment_in, rough_number, spelling
from fjspt.formats.cells.sheet import Cell, text_of
from fjspt.formats.cells.units import RATES, SECONDS_IN, time_unit_of
from fjspt.formats.layout.exported_dates import take_fractions, tidy_dates
from fjspt.formats.layout.headings import spaced, squeezed, unit_of, unit_word
from fjspt.formats.layout.meanings import IGNORE, MEANINGS
from fjspt.formats.layout.model import Column
from fjspt.formats.layout.table import Table, called, listed
from fjspt.formats.layout.unusable import changes_nothing
from fjspt.formats.layout.vocabulary import STANDARD_FORMATS
from fjspt.formats.messages import confirming

_SAYS_CLOCK = re.compile(r"\b(time|hour|at)$|zeit$|heure|hora|时间")
_ONLY_A_CLOCK = ("time", "timeofday", "clock", "at", "hour", "uhrzeit", "zeit", "heure", "hora")


def of_kind(table: Table, *kinds: str) -> list[Column]:
    return [each for each in table.columns if each.meaning in MEANINGS and MEANINGS[each.meaning].kind in kinds]


def join_clocks(table: Table) -> None:
    """A column of times of day belongs to one of bare dates with the same meaning, or else to that on its left."""
    tidy_dates(table)
    days = [column for column in of_kind(table, "moment") if _holds_days(table, column)]
    for clock in table.columns if days else ():
        if any(day.was_heading_for == clock.was_heading_for is not None for day in days) and _says_clock(clock):
            take_fractions(table, [clock])
        is_given = clock.meaning == "time-of-day"
        if clock in days or not (is_given or (clock.certainty != "given" and _holds_clocks(table, clock))):
            continue
        free = [day for day in days if not day.clock]
        alike = [day for day in free if day.was_heading_for == clock.was_heading_for is not None]
        is_work = table.holds == "operations" and table.having("time") == [clock]
        is_plain = squeezed(clock.heading) in _ONLY_A_CLOCK or _is_named_like(clock, free)
        before = [day for day in free if day.index == clock.index - 1 or (is_given and day.index < clock.index)]
        if found := alike or (before if is_given or (is_plain and not is_work) else []):
            day = min(found, key=lambda day: abs(day.index - clock.index + 0.5))
            day.clock, clock.unit = clock, None
            clock.take("time-of-day", "sure", f"it completes the dates under {called(day)}")
    for clock in table.having("time-of-day"):
        if not any(day.clock is clock for day in days):
            clock.take(None, "likely", "no column of dates goes with it")


def _is_named_like(clock: Column, days: Sequence[Column]) -> bool:
    """As `Delivery time` is like `Delivery date`."""
    first = spaced(clock.heading)[:4]
    return _says_clock(clock) and any(spaced(day.heading)[:4] == first for day in days)


def _says_clock(column: Column) -> bool:
    return bool(_SAYS_CLOCK.search(spaced(column.heading)))


def _holds_days(table: Table, column: Column) -> bool:
    def is_day(cell: Cell) -> bool:
        forms = (*dates.ORDERS, *("serial", "day.month") * (not is_date(cell)))
        near = dates.serial_moment(46_800)
        found = next(filter(None, (moment_in(cell, form, near) for form in forms)), None)
        return found is not None and found[1] and found[0].year > 1990

    cells = table.values(column)
    return bool(cells) and all(map(is_day, cells))


def _holds_clocks(table: Table, column: Column) -> bool:
    """Numbers such as 1430 are times of day only under a heading that says so."""
    cells = table.values(column)
    says_so = _says_clock(column)
    return bool(cells) and all(clock_in(cell) is not None and (says_so or rough_number(cell) is None) for cell in cells)


def unit_texts(table: Table, column: Column) -> dict[Cell, str]:
    """What each cell of a column of units says. Under `Std format`, they are the codes of an ERP system."""
    codes = STANDARD_FORMATS if re.fullmatch("(std|standard) format", spaced(column.heading)) else {}
    return {cell: codes.get(spelling(cell), text_of(cell).lower()) for cell in table.distinct(column)}


def units_in(table: Table, column: Column) -> dict[Cell, str | None]:
    """The unit of time, or the rate, that each of its cells names."""
    return {cell: unit_of(text, "time") for cell, text in unit_texts(table, column).items()}


def holds_units(table: Table, column: Column) -> bool:
    """Units of time, or of a rate. `S` and `D` alone are more likely codes."""
    texts = unit_texts(table, column).values()
    return all(map(unit_word, texts)) and any(text not in ("s", "d", "j", "w") for text in texts)


def settle_unit_columns(table: Table, time: Column) -> None:
    """An ERP system puts a column of units after each amount. A single one is that of the processing `time`."""
    holders = []
    for column in table.having("unit", None, "other"):
        if column.meaning != "unit" and (column.certainty == "open" or not holds_units(table, column)):
            continue
        if column.sample and {*units_in(table, column).values()} <= {*SECONDS_IN, *RATES}:
            holders.append(column)
        else:
            column.take(None, "likely", "it holds no units of time")
    timed = of_kind(table, "time")
    for holder in sorted(holders, key=lambda column: column.index):
        named = [column for column in timed if column.was_heading_for == holder.was_heading_for]
        beside = [column for column in timed if column.index == holder.index - 1 and (holders[1:] or time.unit)]
        owner = next((each for each in named or beside or [time] * (not holders[1:]) if not each.units), None)
        if owner is None:
            holder.take(None, "likely", "no column of times goes with it")
        else:
            owner.units = holder
            is_sure = holder.meaning == "unit" or named or beside or "format" in spaced(holder.heading)
            holder.take("unit", "sure" if is_sure else "likely", f"it holds the units of {called(owner)}")
    if holders and not (time.units or time.unit):
        example = table.advice(time, f"time:{next(iter(units_in(table, holders[0]).values()))}")
        table.stop(f"several columns may hold the unit of {called(time)}; name it, as in {example}", [time])
    elif time.units:
        _share_units(table, time, time.units, [column for column in timed if not (column.unit or column.units)])


def _share_units(table: Table, time: Column, holder: Column, bare: Sequence[Column]) -> None:
    units = {*units_in(table, holder).values()}
    if len(units) == 1 and units <= {*RATES}:
        holder.take(IGNORE, "sure", "it says that the times are rates")
        time.unit, time.units = time.unit if time.unit_is_given else units.pop(), None
    elif units <= {*SECONDS_IN} and "format" not in spaced(holder.heading):
        for column in (column for column in bare if not changes_nothing(table, column)):
            column.units = holder
            example = table.advice(column, f"{column.meaning}:{min(map(str, units))}")
            text = f"{called(column)} was taken to be in the units under {called(holder)}"
            table.sheet.doubt(text, f"name its unit, as in {example}")


def _units_of(table: Table, column: Column) -> set[str | None]:
    return {*map(time_unit_of, units_in(table, column.units).values() if column.units else [column.unit])}


def settle_shop_unit(table: Table, times: Sequence[Column]) -> None:
    """Unless the user names one, it is the finest unit of the processing times, if each of them has a unit."""
    reading, units = table.survey.reading, {unit for column in times for unit in _units_of(table, column)}
    if not reading.shop_unit and units and None not in units:
        reading.shop_unit = min(map(str, units), key=SECONDS_IN.__getitem__)


def compare_units(table: Table, times: Sequence[Column]) -> None:
    """A column without a unit is taken to be in the shop's, which is a guess if other columns were converted."""
    reading = table.survey.reading
    timed = [column for column in of_kind(table, "time", "moment") if not table.is_empty(column)]
    bare = [each for each in timed if not (each.unit or each.units) and any(map(rough_number, table.distinct(each)))]
    stated = {unit for column in timed for unit in _units_of(table, column) if unit}
    unit = reading.shop_unit or min(stated, default=None)
    if bare and stated and (stated != {unit} or (not reading.time_unit and set(bare) & set(times))):
        way = " ".join(table.advice(column, f"{column.meaning}:{unit}") for column in bare[:8])
        table.sheet.doubt(f"{listed(bare)} names no unit, and was taken to be in {unit}", confirming(way))
