"""The words of tables of prices, and what kind of thing a cell of one holds."""

import re
from datetime import datetime, time
from functools import lru_cache
from typing import Literal

from fjspt.formats.cells.amounts import is_blank, spelling
from fjspt.formats.cells.dates import ORDERS, looks_like_date, time_of_day
from fjspt.formats.cells.price_units import split_price
from fjspt.formats.cells.sheet import Cell
from fjspt.formats.cells.stamps import ends_in, stamp_of, unmarked
from fjspt.formats.layout.calendar.words import hours_in, weekdays_in

Kind = Literal["moment", "date", "clock", "hours", "weekdays", "number", "text", "blank"]
TIMES: tuple[Kind, ...] = ("moment", "date", "clock", "hours", "weekdays")

TITLE = re.compile(r"\bprices?\b|preise?\b|day ahead|\b(spot|rates|co 2|carbon)\b")
START = re.compile(r"\b(from|start\w*|begin\w*|von|ab|anfang|fra|fran|van|debut|desde)\b|startzeit|开始")
END = re.compile(r"\b(to|until|till?|end(s|e|ing|time|zeit|datum)?|bis|tot|fin|hasta|slut+)\b|结束")
HOUR = re.compile(r"\b(hours?|hr|he|stunde|h?ora|heure|uur|godzina|period[eo]?|interval|quarter|slot)\b")
WHEN = re.compile(r"\b(time\w*|date\w*|datum|zeit\w*|uhrzeit|day|tag|mtu|t)\b")
AREA = re.compile(r"\b(area|region|country|node|bzn|gebiet|(bidding|price) zone)\b|^zone$")
SEQUENCE = re.compile(r"\b(sequence|resolution|auction|market|id)\b")
LABEL = re.compile(
    r"\b(name|label|level|band|period|tarif+|type|notes?|comments?|description|bezeichnung|region|area)\b"
)
OTHER_AMOUNT = re.compile(r"\b([kmg]wh?|volumes?|consumption|verbrauch|year|month|week|index|id|unnamed)\b")
"""Patterns for a part of a title or a heading, as `spaced` gives it."""

_HOUR_HEADING = re.compile(r"((h|he|hour|hora|stunde|std|ora|heure|q|period) ?)?\d{1,3} ?[abh]?( ?q[1-4])?")
OTHERWISE = re.compile(
    r"\*|(all |any |at all )?(otherwise|else|others?|rest|remaining|default)( (of the )?(times?|hours|days?|week))?"
    r"|(alle )?(sonst|ansonsten|sonstige|übrigen?|restlichen?)( (zeit(en)?|stunden|tage))?|restzeit"
)
GERMAN_MARKET = re.compile(r"(deutschland|germany)/luxemb|(original|berechnete|calculated) ?(auflösungen|resolutions)")
"""The headings of the German regulator's portal, which names no zone and always goes by German clocks."""

_NO_PRICE = ("n/e", "nan", "#n/a", "n.v.", "n/v")


def is_missing(cell: Cell) -> bool:
    return is_blank(cell) or spelling(cell) in _NO_PRICE


@lru_cache(maxsize=4096, typed=True)
def kind_of(cell: Cell) -> Kind:
    if isinstance(cell, datetime):
        return "date" if cell.time() == time() else "moment"
    if is_missing(cell):
        return "blank"
    text = spelling(cell)
    first = ends_in(text)[0]
    if found := stamp_of(first, ORDERS[0]) or stamp_of(first, ORDERS[1]):
        return "date" if found[1] else "moment"
    if split_price(text):
        return "number"
    if time_of_day(unmarked(text)[0]) is not None:
        return "clock"
    if hours_in(text) or (first != text and time_of_day(unmarked(first)[0]) is not None):
        return "hours"
    return "weekdays" if weekdays_in(text) else "date" if looks_like_date(first) else "text"


def names_hour(heading: Cell) -> bool:
    """As `Hour 3A`, `H12`, `7`, `06:00` and `06-07` do."""
    return bool(_HOUR_HEADING.fullmatch(spelling(heading))) or kind_of(heading) in ("clock", "hours")
