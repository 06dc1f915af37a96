"""Numbers with decimal commas and grouped digits."""

import re
import unicodedata
from functools import lru_cache

from fjspt.errors import InputError
from fjspt.formats.cells import dates
from fjspt.formats.cells.sheet import Sheet
from fjspt.formats.cells.units import UNIT_WORDS
from fjspt.formats.messages import confirming, option

SIMPLE = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d+)?", re.ASCII)
GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([.,' ’])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?", re.ASCII)
_DOUBTFUL = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}", re.ASCII)
WITH_UNIT = re.compile(r"([\d.,]+) ?(\D+?)\.?")


@lru_cache(maxsize=4096)
def folded(text: str) -> str:
    return unicodedata.normalize("NFKC", text[:400]).strip().lower().replace("−", "-")


def number_from(text: str, sheet: Sheet, *, counts: bool = False) -> float:
    """In a number that `counts` pieces, a point before three digits is not presumed to be a decimal one."""
    if doubtful := _DOUBTFUL.fullmatch(text):
        mark = doubtful[1]
        return float(text.replace(mark, "." if _is_decimal_mark(mark, text, sheet, counts=counts) else ""))
    if SIMPLE.fullmatch(text):
        return float(text.replace(",", "."))
    if grouped := GROUPED.fullmatch(text):
        return float(text.replace(grouped[1], "").replace(",", "."))
    if dates.looks_like_date(text) or dates.time_of_day(text):
        raise InputError("is a date or a time of day, where a number is needed")
    unit = WITH_UNIT.fullmatch(text)
    raise InputError("is not a number" + ("; put the unit in the heading" if unit and unit[2] in UNIT_WORDS else ""))


def _is_decimal_mark(mark: str, text: str, sheet: Sheet, *, counts: bool) -> bool:
    """Whether the mark in `1,234` or `1.234` is a decimal one, going by the option or by the sheet's other numbers."""
    if sheet.reading.decimal:
        return mark == {"point": ".", "comma": ","}[sheet.reading.decimal]
    marks = _decimal_marks(sheet)
    if mark == "." and "," not in marks and sheet.delimiter != ";" and not counts:
        return True
    if len(marks) != 1:
        raise InputError(
            f"may mean {text.replace(mark, '.')} or {text.replace(mark, '')}; "
            f"name the decimal mark with {option('decimal', 'point')} or {option('decimal', 'comma')}"
        )
    taken, other = ("comma", "point") if "," in marks else ("point", "comma")
    sheet.doubt(
        f"numbers such as 1{mark}234 were read with a decimal {taken}, as the others have one",
        confirming(option("decimal", taken), option("decimal", other)),
    )
    return mark in marks


def _decimal_marks(sheet: Sheet) -> set[str]:
    if sheet.decimal_marks is None:
        texts = {folded(cell) for row in sheet.rows for cell in row.cells if type(cell) is str}
        sheet.decimal_marks = set()
        for text in texts:
            grouped = GROUPED.fullmatch(text)
            if (grouped or SIMPLE.fullmatch(text)) and not _DOUBTFUL.fullmatch(text):
                sheet.decimal_marks |= set(text.replace(grouped[1], "") if grouped else text) & {".", ","}
    return sheet.decimal_marks
