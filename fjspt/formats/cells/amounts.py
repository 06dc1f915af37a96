"""Times and powers as people type them: decimal commas, grouped digits, durations and units."""

import re
import unicodedata
from datetime import timedelta
from functools import lru_cache

from fjspt.errors import InputError
from fjspt.formats.cells.sheet import Cell, Row, Sheet, Unreadable, text_of
from fjspt.formats.reading import SECONDS_IN, option
from fjspt.instances.checks import shown
from fjspt.limits import MAX_MAGNITUDE

TIME_UNIT_WORDS = {
    word: unit
    for unit, words in {
        "seconds": "s sec secs second seconds sek sekunden 秒 с сек",
        "minutes": "min mins minute minutes minuten minutos 分 分钟 мин",
        "hours": "h hr hrs hour hours std stunden heures horas 小时 ч",
        "days": "d day days tage jours dias 天",
    }.items()
    for word in words.split()
}
POWER_UNIT_WORDS = {"w": "W", "kw": "kW", "mw": "MW", "hp": "hp", "kwh": "kWh", "wh": "Wh"}

_BLANKS = frozenset(["", "-", "--", "---", "–", "—", "−", "/", "x", "×", "n/a", "na", "n.a.", "n.a", "none", "null"])
_INFINITE = frozenset(["inf", "infinity", "∞"])
_SIMPLE = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d+)?", re.ASCII)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([.,' ’])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?", re.ASCII)
_DOUBTFUL = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}", re.ASCII)
_CLOCK = re.compile(r"(\d{1,9}):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?", re.ASCII)
_WITH_UNIT = re.compile(r"([\d.,]+) ?(\D+?)\.?")
_DATE = re.compile(r"\d{1,4}[-/.]\d{1,2}[-/.]\d{1,4}\b.*|\d{1,2}[-. ]+[a-z]{3}\b.*|[a-z]{3}[-. ]+\d{2}|.* [ap]m")
_DATE_CAUSE = "is a date, not an amount; give a number in the shop's unit of time, counted from the start of the plan"


@lru_cache(maxsize=4096)
def _tidy(text: str) -> str:
    return unicodedata.normalize("NFKC", text[:400]).strip().lower().replace("−", "-")


def is_blank(cell: Cell) -> bool:
    """Whether the cell is empty or says that nothing applies."""
    return cell is None or (isinstance(cell, str) and _tidy(cell) in _BLANKS) or _is_endless(cell)


def _is_endless(cell: Cell) -> bool:
    return isinstance(cell, str) and _tidy(cell) in _INFINITE


def is_amount(cell: Cell) -> bool:
    """Whether the cell is meant as a number or a duration."""
    if not isinstance(cell, str):
        return isinstance(cell, int | float | timedelta)
    text = _tidy(cell)
    if _SIMPLE.fullmatch(text) or _GROUPED.fullmatch(text) or _CLOCK.fullmatch(text):
        return True
    return bool((match := _WITH_UNIT.fullmatch(text)) and match[2] in TIME_UNIT_WORDS)


def date_cell(text: str) -> Unreadable:
    return Unreadable(text, _DATE_CAUSE)


class Amounts:
    """Reads the cells of one column or matrix. `kind` is "time" or "power", and `unit` is what its heading names.

    A cell that holds the number `cannot` counts as blank, and so does `inf` where the amount can be `endless`.
    """

    def __init__(
        self,
        sheet: Sheet,
        kind: str,
        unit: str | None = None,
        *,
        cannot: object = None,
        endless: bool = False,
        least: float = 0,
        most: float = MAX_MAGNITUDE,
    ) -> None:
        self.sheet, self.kind, self.unit = sheet, kind, unit
        self.cannot, self.endless, self.least, self.most = cannot, endless, least, most
        self._seen: dict[Cell, float | None] = {None: None}

    def optional(self, row: Row, column: int | None) -> float | None:
        """The amount, or None for a blank."""
        cell = row.at(column)
        try:
            return self._seen[cell]
        except KeyError:
            pass
        try:
            blank = is_blank(cell) and (self.endless or not _is_endless(cell))
            value = self._seen[cell] = None if blank else self._value(cell, row, column)
        except InputError as error:
            raise self.sheet.error(f"{shown(text_of(cell))} {error.cause}", row, column) from None
        return value

    def required(self, row: Row, column: int) -> float:
        value = self.optional(row, column)
        if value is None:
            found = "missing" if row.at(column) is None else f"needed, not {shown(row.at(column))}"
            raise self.sheet.error(f"a {self.kind} is {found}", row, column)
        return value

    def _value(self, cell: Cell, row: Row, column: int | None) -> float | None:
        if isinstance(cell, Unreadable):
            raise InputError(cell.cause)
        value = self._duration(cell)
        if value is None:
            value = cell if isinstance(cell, int | float) else _number(_tidy(text_of(cell)), self.sheet)
            if value == self.cannot:
                return None
            if self.unit:
                value = self._in_common_unit(value, self.sheet.place(row, column))
        if value < self.least:
            hint = f'; if it stands for "cannot", give {option("cannot", -1)}' if self.cannot and value == -1 else ""
            raise InputError(f"is negative, which a {self.kind} cannot be{hint}")
        if not value <= self.most:
            raise InputError(f"is beyond the limit of {self.most:g}")
        return float(value)

    def _duration(self, cell: Cell) -> float | None:
        text = _tidy(cell) if isinstance(cell, str) else ""
        if isinstance(cell, timedelta):
            seconds = cell.total_seconds()
        elif clock := _CLOCK.fullmatch(text):
            seconds = 3600 * int(clock[1]) + 60 * int(clock[2]) + float(clock[3] or 0)
        elif (match := _WITH_UNIT.fullmatch(text)) and match[2] in TIME_UNIT_WORDS:
            seconds = _number(match[1], self.sheet) * SECONDS_IN[TIME_UNIT_WORDS[match[2]]]
        else:
            return None
        unit = self.sheet.reading.time_unit
        if self.kind != "time":
            raise InputError(f"is a duration, not a {self.kind}")
        if unit is None:
            raise InputError(f"is a duration; name the unit to convert it to, as in {option('time_unit', 'minutes')}")
        self.sheet.notice(f"durations were converted to {unit}, with 1:30 read as an hour and a half")
        return seconds / SECONDS_IN[unit]

    def _in_common_unit(self, value: float, place: str) -> float:
        reading = self.sheet.reading
        assert self.unit
        if self.unit in SECONDS_IN and reading.time_unit:
            if self.unit == reading.time_unit:
                return value
            self.sheet.notice(f"times in {self.unit} were converted to {reading.time_unit}")
            return value * SECONDS_IN[self.unit] / SECONDS_IN[reading.time_unit]
        if self.unit in ("kWh", "Wh"):
            raise InputError(f"is an energy in {self.unit} by its heading, but a power is needed")
        first, where = reading.units.setdefault(self.kind, (self.unit, f"{self.sheet.file.name}, {place}"))
        if first != self.unit:
            remedy = f"convert them with {option('time_unit', first)}" if self.kind == "time" else "use one unit"
            raise InputError(f"is in {self.unit}, but other {self.kind}s are in {first} ({where}); {remedy}")
        return value


def _number(text: str, sheet: Sheet) -> float:
    if doubtful := _DOUBTFUL.fullmatch(text):
        mark = doubtful[1]
        return float(text.replace(mark, "." if _is_decimal_mark(mark, text, sheet) else ""))
    if _SIMPLE.fullmatch(text):
        return float(text.replace(",", "."))
    if grouped := _GROUPED.fullmatch(text):
        return float(text.replace(grouped[1], "").replace(",", "."))
    if _DATE.fullmatch(text):
        raise InputError(_DATE_CAUSE)
    unit = _WITH_UNIT.fullmatch(text)
    raise InputError(
        "is not a number" + ("; put the unit in the heading" if unit and unit[2] in POWER_UNIT_WORDS else "")
    )


def _is_decimal_mark(mark: str, text: str, sheet: Sheet) -> bool:
    """Whether the mark in `1,234` or `1.234` is a decimal one, going by the option or by the sheet's other numbers."""
    if sheet.reading.decimal:
        return mark == {"point": ".", "comma": ","}[sheet.reading.decimal]
    marks = _decimal_marks(sheet)
    if mark == "." and "," not in marks and sheet.delimiter != ";":
        return True
    if len(marks) != 1:
        raise InputError(
            f"may mean {text.replace(mark, '.')} or {text.replace(mark, '')}; "
            f"name the decimal mark with {option('decimal', 'point')} or {option('decimal', 'comma')}"
        )
    taken, other = ("comma", "point") if "," in marks else ("point", "comma")
    sheet.notice(
        f"numbers such as 1{mark}234 were read with a decimal {taken}, as the others have one; "
        f"if that is wrong, give {option('decimal', other)}"
    )
    return mark in marks


def _decimal_marks(sheet: Sheet) -> set[str]:
    if sheet.decimal_marks is None:
        texts = {_tidy(cell) for row in sheet.rows for cell in row.cells if type(cell) is str}
        sheet.decimal_marks = set()
        for text in texts:
            grouped = _GROUPED.fullmatch(text)
            if (grouped or _SIMPLE.fullmatch(text)) and not _DOUBTFUL.fullmatch(text):
                sheet.decimal_marks |= set(text.replace(grouped[1], "") if grouped else text) & {".", ","}
    return sheet.decimal_marks
