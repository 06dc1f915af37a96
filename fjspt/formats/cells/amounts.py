"""Times and powers as people type them: decimal commas, grouped digits, durations, dates and units."""

import re
from datetime import datetime, timedelta

from fjspt.errors import InputError
from fjspt.formats.cells import dates
from fjspt.formats.cells.numbers import GROUPED, SIMPLE, WITH_UNIT, folded, number_from
from fjspt.formats.cells.sheet import Cell, Midnight, Row, Sheet, Unreadable, text_of
from fjspt.formats.cells.units import (
    CLOCK_FORMS,
    DATE_FORMS,
    PLAIN,
    RATES,
    SECONDS_IN,
    TIME_UNIT_WORDS,
    WATTS_IN,
    time_unit_of,
)
from fjspt.formats.messages import TIME_UNIT, option
from fjspt.instances.checks import shown
from fjspt.limits import MAX_MAGNITUDE

CLOCK = re.compile(r"(\d{1,9}):([0-5]\d(?:\.\d+)?)(?::([0-5]\d(?:\.\d+)?))?", re.ASCII)

_BLANKS = frozenset(["", "-", "--", "---", "–", "—", "−", "/", "x", "×", "n/a", "na", "n.a.", "n.a", "none", "null"])
_INFINITE = frozenset(["inf", "infinity", "∞"])
_IN_PARTS = re.compile(r"(?:pt)?(\d{1,6}) ?h ?([0-5]?\d) ?(?:m|min)?", re.ASCII)
_WORDY = re.compile(r"[a-oq-zA-OQ-Z]")  # no amount begins so
_PIECES = re.compile(r"(?<=\d) ?(pcs?|pieces?|ea|each|units?|stk?|stück|件)\.?$")


def spelling(cell: Cell) -> str:
    """The cell's text in lower case, with plain digits and signs."""
    return folded(text_of(cell))


def is_blank(cell: Cell) -> bool:
    """Whether the cell is empty or says that nothing applies."""
    if not isinstance(cell, str):
        return cell is None
    return not cell.isdigit() and (folded(cell) in _BLANKS or _is_endless(cell))


def _is_endless(cell: Cell) -> bool:
    return isinstance(cell, str) and folded(cell) in _INFINITE


def _is_whole(text: str) -> bool:
    """Most cells are so plain, and need none of the patterns."""
    return text.isdigit() and text.isascii() and len(text) < 16


def is_amount(cell: Cell) -> bool:
    """Whether the cell is meant as a number or a duration."""
    if not isinstance(cell, str):
        return isinstance(cell, int | float)
    if (whole := _is_whole(cell)) or _WORDY.match(cell):
        return whole
    text = folded(cell)
    if SIMPLE.fullmatch(text) or GROUPED.fullmatch(text) or CLOCK.fullmatch(text) or _IN_PARTS.fullmatch(text):
        return True
    return bool((match := WITH_UNIT.fullmatch(text)) and match[2] in TIME_UNIT_WORDS)


def is_date(cell: Cell) -> bool:
    return isinstance(cell, datetime) or (not is_amount(cell) and dates.looks_like_date(spelling(cell)))


def rough_number(cell: Cell) -> float | None:
    """The number, with any comma taken as a decimal one. That is good enough to tell what a column holds."""
    if isinstance(cell, int | float):
        return cell
    return float(text.replace(",", ".")) if SIMPLE.fullmatch(text := spelling(cell)) else None


class Amounts:
    """Reads the cells of one column or matrix, in the `unit` that its layout gives.

    `kind` is "time", "power", "energy" or "quantity". Once the shop has a unit of time, times come out in that
    and powers in kW. A cell that holds the number `cannot` counts as blank, and so does `inf` where the amount can be
    `endless`. A bare date is its day's start or, where it `closes` something, its end, unless the column `clock` has a
    time of day for it. `way_out` ends the message about a cell that cannot be read.
    """

    def __init__(
        self,
        sheet: Sheet,
        kind: str,
        unit: str | None = None,
        *,
        cannot: object = None,
        endless: bool = False,
        closes: bool = False,
        least: float = 0,
        most: float = MAX_MAGNITUDE,
        clock: int | None = None,
        way_out: str = "",
    ) -> None:
        self.sheet, self.kind, self.unit = sheet, kind, None if unit == PLAIN else unit
        self.cannot, self.endless, self.closes, self.least, self.most = cannot, endless, closes, least, most
        self.clock, self.way_out = clock, way_out
        self._seen: dict[object, float | None] = {None: None}

    def optional(self, row: Row, column: int | None) -> float | None:
        """The amount, or None for a blank."""
        return self.of(row.at(column), row, column)

    def required(self, row: Row, column: int) -> float:
        value = self.optional(row, column)
        if value is None:
            found = "missing" if row.at(column) is None else f"needed, not {shown(row.at(column))}"
            raise self.sheet.error(f"a {self.kind} is {found}", row, column)
        return value

    def of(self, cell: Cell, row: Row, column: int | None) -> float | None:
        """As `optional`, for a cell or a part of one that stands at this place."""
        key = cell if self.clock is None else (cell, row.at(self.clock))
        try:
            return self._seen[key]
        except KeyError:
            pass
        try:
            blank = is_blank(cell) and (self.endless or not _is_endless(cell))
            value = self._seen[key] = None if blank else self._checked(cell, row, column)
        except InputError as error:
            way_out = "" if "--" in error.cause or isinstance(cell, Unreadable) else self.way_out
            raise self.sheet.error(f"{shown(text_of(cell))} {error.cause}{way_out}", row, column) from None
        return value

    def _checked(self, cell: Cell, row: Row, column: int | None) -> float | None:
        if isinstance(cell, Unreadable):
            raise InputError(cell.cause)
        value = self._since_start(cell, row) if self.unit in DATE_FORMS else self._amount(cell, row, column)
        if value is None:
            return None
        if value < self.least:
            if self.closes:
                raise InputError("is negative: it lies before the start, so that no plan can keep it")
            hint = f'; if it stands for "cannot", give {option("cannot", -1)}' if self.cannot and value == -1 else ""
            raise InputError(f"is negative, which a {self.kind} cannot be{hint}")
        if not value <= self.most:
            raise InputError(f"is beyond the limit of {self.most:g}")
        return float(value)

    def _amount(self, cell: Cell, row: Row, column: int | None) -> float | None:
        own = time_unit_of(self.unit) if self.kind == "time" else self.unit
        is_count = self.kind == "quantity" and not self.sheet.ours
        if isinstance(cell, str) and _is_whole(cell):
            cell = float(cell)
        elif isinstance(cell, str) and is_count:
            cell = _PIECES.sub("", folded(cell))
        if isinstance(cell, str) and (seconds := self._seconds(folded(cell))) is not None:
            if self.kind != "time":
                raise InputError(f"is a duration, not a {self.kind}")
            own = self.sheet.reading.shop_unit or own or self._shop_unit("a duration")
            self.sheet.notice(f"durations were converted to {own}")
            value = seconds / SECONDS_IN[own]
        else:
            value = cell if isinstance(cell, int | float) else number_from(spelling(cell), self.sheet, counts=is_count)
            if value == self.cannot:
                return None
            value = self._as_length(value)
        return self._in_common_unit(value, own, row, column) if own and self.kind != "energy" else value

    def _seconds(self, text: str) -> float | None:
        """The length of a duration that names its own parts, as `1:30` and `90 min` do."""
        if clock := CLOCK.fullmatch(text):
            seconds = 3600 * int(clock[1]) + 60 * float(clock[2]) + float(clock[3] or 0)
            return seconds / 60 if self.unit == "mm:ss" and not clock[3] else seconds
        if parts := _IN_PARTS.fullmatch(text):
            return 3600 * int(parts[1]) + 60 * int(parts[2])
        if (match := WITH_UNIT.fullmatch(text)) and match[2] in TIME_UNIT_WORDS:
            return number_from(match[1], self.sheet) * SECONDS_IN[TIME_UNIT_WORDS[match[2]]]
        return None

    def _as_length(self, number: float) -> float:
        if self.unit in RATES:
            return number and 1 / number
        number = number / 100 if self.unit == "hhmm" else number
        if self.unit in CLOCK_FORMS and number % 1:
            sixtieths = round(number % 1 * 100, 6)
            if ":" in self.unit or sixtieths >= 60 or sixtieths % 1:
                raise InputError(f"is not written as {self.unit}")
            return number // 1 + sixtieths / 60
        return number

    def _since_start(self, cell: Cell, row: Row) -> float | None:
        reading, day = self.sheet.reading, timedelta(days=1)
        assert reading.origin and self.unit
        self._shop_unit("a date or a time of day")
        start = (reading.timebase.to_date(0) if reading.has_date else reading.origin).replace(tzinfo=None)
        if self.unit == "clock":
            if (clock := clock_in(cell)) is None:
                raise InputError("is not a time of day")
            when = start + ((dates.NO_DAY + clock - start) % day or self.closes * day)
        elif self.endless and is_date(cell) and "9999" in re.split(r"\D", text_of(cell)):  # an ERP system's "never"
            return None
        elif (found := moment_in(cell, self.unit, start)) is None:
            raise InputError("is not a date like the others; write it as 2027-03-01 or 2027-03-01 14:30")
        elif is_blank(hour := row.at(self.clock)):
            when = found[0] + (found[1] and self.closes) * day
            if self.closes and isinstance(cell, Midnight):
                way = "give such a cell as text: 2027-03-01 for the whole day, or 2027-03-01 00:00 for its beginning"
                self.sheet.doubt("a time limit at 00:00 was read as a whole day, and so as that day's end", way)
        elif (clock := clock_in(hour)) is None:
            raise InputError(f"has {shown(text_of(hour))} beside it, which is no time of day")
        else:
            when = found[0] + clock
        value = reading.time_of(when)
        return value if self.closes or self.least else max(value, 0)  # what was ready before the start is ready at it

    def _shop_unit(self, what: str) -> str:
        if (unit := self.sheet.reading.shop_unit) is None:
            raise InputError(f"is {what}; name the unit to convert it to, as in {TIME_UNIT}")
        return unit

    def _in_common_unit(self, value: float, unit: str, row: Row, column: int | None) -> float:
        reading = self.sheet.reading
        if reading.shop_unit:
            sizes, common = (SECONDS_IN, reading.shop_unit) if unit in SECONDS_IN else (WATTS_IN, "kW")
            if unit == common:
                return value
            self.sheet.notice(f"{self.kind}s in {unit} were converted to {common}")
            return value * sizes[unit] / sizes[common]
        if self.kind not in reading.units:
            reading.units[self.kind] = unit, f"{self.sheet.file.name}, {self.sheet.place(row, column)}"
        first, where = reading.units[self.kind]
        if first != unit:
            remedy = f"convert them with {option('time_unit', first)}" if self.kind == "time" else "use one unit"
            raise InputError(f"is in {unit}, but other {self.kind}s are in {first} ({where}); {remedy}")
        return value


def two_parts(cell: Cell) -> str:
    """`15.10` as it was typed, where a spreadsheet has taken it for the number 15.1. `0630` is `06.30`."""
    if hhmm := re.fullmatch(r"([0-2]?\d)([0-5]\d)", text_of(cell)):
        return f"{hhmm[1]}.{hhmm[2]}"
    is_short = isinstance(cell, int | float) and cell == round(cell, 2)
    return f"{cell:.2f}" if is_short else spelling(cell).replace(",", ".").rstrip(".")


def clock_in(cell: Cell) -> timedelta | None:
    """The time of day that the cell names. An ERP system may write 06:30 as `063000`."""
    if found := re.fullmatch(r"([0-2]?\d)([0-5]\d)([0-5]\d)", text_of(cell)):
        return dates.time_of_day(":".join(found.groups()))
    if text_of(cell) == "0":
        return timedelta()
    return dates.time_of_day(two_parts(cell))


def moment_in(cell: Cell, form: str, near: datetime | None = None) -> tuple[datetime, bool] | None:
    """The moment that the cell names in this form of date, and whether it is a bare date.

    A date without a year takes the one that puts it nearest to `near`.
    """
    if form == "day.month" and near:
        return dates.with_year(spelling(cell), near) or dates.with_year(f"{two_parts(cell)}.", near)
    days = rough_number(cell) if form == "serial" else None
    if days is not None and 0 < days < 1e6:
        digits = len(spelling(cell).replace(",", ".").partition(".")[2])
        whole = (round(days * parts) / parts for parts in (1440, 86400))  # a minute or a second that is written so
        cell = dates.serial_moment(next((each for each in whole if round(each, digits) == days), days))
    if isinstance(cell, datetime):
        return cell, cell.time() == datetime.min.time()
    return dates.moment_of(spelling(cell), form)
