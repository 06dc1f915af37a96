"""Dates and times of day as people type them."""

import re
from datetime import date, datetime, time, timedelta

from fjspt.errors import InputError
from fjspt.instances.checks import shown

NO_DAY = datetime(1, 1, 2)
"""The day of a start that names only a time of day."""

_SERIAL_ZERO = datetime(1899, 12, 30)
_TIME = r"(\d{1,2})(?:[:.]([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?)? ?([ap]m)?"
_DATE = re.compile(r"(\d{4}|\d{1,2})[-/.年](\d{1,2})[-/.月](\d{4}|\d{1,2})日?(?:[ t,]+(\d.*))?", re.ASCII)
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_NAMED = re.compile(
    rf"(?:(?P<day>\d\d?)[-. ]+)?(?P<month>{'|'.join(_MONTHS)})[a-z]*[-. ]+(?(day)|(?P<later>\d\d?),? )"
    r"(?P<year>\d{4}|\d\d)(?:[ ,]+(?P<rest>\d.*))?",
    re.ASCII,
)
_COMPACT = re.compile(r"((?:19|20)\d\d)(0[1-9]|1[0-2])([0-3]\d)()", re.ASCII)
_LIKE_DATE = re.compile(
    r"\d{1,4}[-/.年]\d{1,2}[-/.月]\d{1,4}\b.*|\d{1,2}[-. ]+[a-z]{3,9}\b[-. ,\d:]+|[a-z]{3,9}[-. ]+\d{1,2},? \d{4}.*"
    r"|(\d{1,2}[-. ]+)?(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*([-. ]+\d+)?|\d{1,2}\.\d{1,2}\.",
    re.ASCII,
)


def looks_like_date(text: str) -> bool:
    """Also for the ways that `moment_of` cannot read, such as `2 mars`."""
    return bool(_LIKE_DATE.fullmatch(text) or _NAMED.fullmatch(text)) and any(map(str.isdigit, text))


def time_of_day(text: str) -> timedelta | None:
    """`6:30`, `06.30` or `6 pm`, as the time since midnight."""
    if not (found := re.fullmatch(_TIME, text, re.ASCII)) or not (found[2] or found[4]):
        return None
    hour = int(found[1]) % 12 + 12 * (found[4] == "pm") if found[4] else int(found[1])
    since = timedelta(hours=hour, minutes=int(found[2] or 0), seconds=float(found[3] or 0))
    return since if since <= timedelta(days=1) and not (found[4] and int(found[1]) > 12) else None


def moment_of(text: str, form: str) -> tuple[datetime, bool] | None:
    """The moment, and whether it is a bare date. With the year last, `form` must say what comes first."""
    if named := _NAMED.fullmatch(text):
        day, month, year, rest = named["day"] or named["later"], named["month"], named["year"], named["rest"] or ""
        text = f"{year if len(year) == 4 else '20' + year}-{_MONTHS.index(month) + 1}-{day} {rest}".strip()
    if not (found := _DATE.fullmatch(text) or _COMPACT.fullmatch(text)):
        return None
    first, second, third = map(int, found.groups()[:3])
    if len(found[1]) == 4:
        parts = first, second, third
    elif form in ("day-first", "month-first"):
        year = third if len(found[3]) == 4 else 2000 + third
        parts = (year, second, first) if form == "day-first" else (year, first, second)
    else:
        return None
    since = time_of_day(found[4]) if found[4] else timedelta()
    try:
        return None if since is None else (datetime(*parts) + since, not since and not found[4])
    except (ValueError, OverflowError):
        return None


def serial_moment(days: float, *, since_1904: bool = False) -> datetime:
    """What a spreadsheet means by this number. It raises OverflowError beyond the year 9999."""
    return _SERIAL_ZERO + timedelta(days=1462 * since_1904, milliseconds=round(days * 86_400_000))


def parse_start(start: object) -> datetime:
    if isinstance(start, datetime):
        start = start.isoformat(" ")
    elif isinstance(start, date | time):
        start = start.isoformat()
    text = start.strip().lower() if isinstance(start, str) else ""
    if found := moment_of(text, "date"):
        return found[0]
    if (since := time_of_day(text)) is not None:
        return NO_DAY + since % timedelta(days=1)
    raise InputError(f'start must be a local date and time such as "2027-03-01 06:00", or 06:00, not {shown(start)}')
