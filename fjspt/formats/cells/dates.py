"""Dates and times of day as people type them. All texts are in lower case, as `amounts.spelling` gives them."""

import re
from datetime import date, datetime, time, timedelta, timezone
from functools import lru_cache

from fjspt.errors import InputError
from fjspt.instances.checks import shown

NO_DAY = datetime(1, 1, 2)
"""The day of a start that names only a time of day."""

ORDERS = ("day-first", "month-first")
"""The two ways to read a date such as 03/04/2027."""
_WEEKDAY_WORDS = (
    "monday mon mo montag lundi lun lunes 周一 星期一",
    "tuesday tues tue tu dienstag di mardi martes 周二 星期二",
    "wednesday wed we mittwoch mi mercredi mer miércoles 周三 星期三",
    "thursday thurs thur thu th donnerstag do jeudi jeu jueves 周四 星期四",
    "friday fri fr freitag vendredi ven viernes 周五 星期五",
    "saturday sat sa samstag sonnabend samedi sam sábado 周六 星期六",
    "sunday sun su sonntag so dimanche dim domingo 周日 星期日",
)
WEEKDAY_OF = {word: day for day, words in enumerate(_WEEKDAY_WORDS) for word in words.split()}
"""Monday is 0."""

_MONTH_WORDS = (
    "jan jän",
    "feb",
    "mar mär mrz",
    "apr",
    "may mai",
    "jun",
    "jul",
    "aug",
    "sep",
    "oct okt",
    "nov",
    "dec dez",
)
_MONTH_OF = {word: month for month, words in enumerate(_MONTH_WORDS, 1) for word in words.split()}
_MONTHS = "|".join(_MONTH_OF)
_SERIAL_ZERO = datetime(1899, 12, 30)
_SERIALS = 36_526, 62_000  # the years 2000 to 2069
_TIME = r"(\d{1,2})(?:[:.]([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?)? ?([ap]m|uhr)?"
_WEEKDAY = re.compile(rf"({'|'.join(WEEKDAY_OF)})[., ]+(?=\w)")
_OFFSET = re.compile(
    r"(.*:\d\d(?:\.\d+)?(?: ?[ap]m)?|\d{8}t\d{4,6}) ?\(?(?:z|utc|gmt|(?:utc|gmt)?([+-])(\d\d?)(?::?([0-5]\d))?)\)?"
)
_SPAN = re.compile(r" \d\d?:\d\d ?- ?\d\d?(:\d\d)?$")  # `22:00-06:00` is a shift, and no time with an offset
_DATE = re.compile(
    r"(\d{4}|\d{1,2})[-/.年](\d{1,2})[-/.月](\d{4}|\d{1,2})日?(?:(?: - | at | um |[ t,]+)(\d.*))?", re.ASCII
)
_NAMED = re.compile(
    rf"(?:(?P<day>\d\d?)(?:st|nd|rd|th)?[-./ ]*)?(?P<month>{_MONTHS})[a-z]*[-./ ]*"
    r"(?(day)|(?P<later>\d\d?)(?:st|nd|rd|th)?,? )(?P<year>\d{4}|\d\d)"
    r"(?:(?: - | at |[ ,]+|(?<=\d{4}):)(?P<rest>\d.*))?",
    re.ASCII,
)
_COMPACT = re.compile(r"((?:19|20)\d\d)(0[1-9]|1[0-2])([0-3]\d)(?:(?:[ t]|(?=\d{4}(?:\d\d)?$))(\d.*))?", re.ASCII)
_YEAR_LAST = re.compile(r"(\d\d?)(\d\d)(20\d\d)()", re.ASCII)
_NO_YEAR = re.compile(
    rf"(\d\d?\.\d\d?\.|\d\d?[-. ]+(?:{_MONTHS})[a-z]*|(?:{_MONTHS})[a-z]* \d\d?)"
    r"(?:(?:[ ,]+|(?<=\.))(\d\d?:\d\d.*))?",
    re.ASCII,
)
_LIKE_DATE = re.compile(
    r"\d{1,4}[-/.年]\d{1,2}[-/.月]\d{1,4}(\b|t\d).*|\d{1,2}[-. ]+[a-z]{3,9}\b[-. ,\d:]+"
    r"|[a-z]{3,9}[-. ]+\d{1,2},? \d{4}.*"
    r"|(\d{1,2}[-. ]+)?(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*([-. ]+\d+)?|\d{1,2}\.\d{1,2}\."
    r"|(19|20)\d{6}[ t]\d\d:?\d\d.*",
    re.ASCII,
)


@lru_cache(maxsize=4096)
def looks_like_date(text: str) -> bool:
    """Also for the ways that `moment_of` cannot read, such as `2 mars`."""
    text = _less_weekday(text)[0]
    return bool(_LIKE_DATE.fullmatch(text) or _NAMED.fullmatch(text) or lacks_year(text)) and any(
        map(str.isdigit, text)
    )


def lacks_year(text: str) -> bool:
    """As `15.03.`, `15-mar` and `mon 15 mar 10:00` do."""
    return bool(_NO_YEAR.fullmatch(_less_weekday(text)[0]))


def with_year(text: str, near: datetime) -> tuple[datetime, bool] | None:
    """As `moment_of`, for a date that lacks its year. It takes the one that puts it nearest to `near`."""
    text, weekday = _less_weekday(text)
    if not (parts := _NO_YEAR.fullmatch(text)):
        return None
    joint = "" if parts[1].endswith(".") else " "
    found = (moment_of(f"{parts[1]}{joint}{near.year + k} {parts[2] or ''}".strip(), ORDERS[0]) for k in (-1, 0, 1))
    fitting = (moment for moment in found if moment and weekday in (None, moment[0].weekday()))
    return min(
        fitting, key=lambda moment: abs(moment[0].replace(tzinfo=None) - near.replace(tzinfo=None)), default=None
    )


def time_of_day(text: str) -> timedelta | None:
    """`6:30`, `06.30` or `6 pm`, as the time since midnight."""
    if not (found := re.fullmatch(_TIME, re.sub(r"([ap])\. ?m\.?$", r"\1m", text), re.ASCII)) or not (
        found[2] or found[4]
    ):
        return None
    in_halves = found[4] in ("am", "pm")
    hour = int(found[1]) % 12 + 12 * (found[4] == "pm") if in_halves else int(found[1])
    since = timedelta(hours=hour, minutes=int(found[2] or 0), seconds=float(found[3] or 0))
    return since if since <= timedelta(days=1) and not (in_halves and int(found[1]) > 12) else None


def clock_text(minutes: int) -> str:
    """Minutes since midnight as `06:30`."""
    return "{:02}:{:02}".format(*divmod(minutes, 60))


@lru_cache(maxsize=4096)
def moment_of(text: str, form: str) -> tuple[datetime, bool] | None:
    """The moment, and whether it is a bare date. With the year last, `form` must say what comes first.

    The moment carries its offset from UTC if the text has one. A weekday before the date must be that date's.
    """
    text, weekday = _less_weekday(text)
    try:
        text, zone = _less_offset(text)
        day, rest = _day_of(text, form)
        since = time_of_day(re.sub(r"^(\d\d)h?(\d\d)(?:(\d\d)|)$", _with_colons, rest)) if rest else timedelta()
        if since is None or weekday not in (None, day.weekday()):
            return None
        return (day + since).replace(tzinfo=zone), not rest
    except (ValueError, OverflowError):
        return None


def _with_colons(found: re.Match[str]) -> str:
    return ":".join(filter(None, found.groups()))


def _less_weekday(text: str) -> tuple[str, int | None]:
    found = _WEEKDAY.match(text)
    return (text[found.end() :], WEEKDAY_OF[found[1]]) if found else (text, None)


def _less_offset(text: str) -> tuple[str, timezone | None]:
    if not (found := _OFFSET.fullmatch(text)) or _SPAN.search(text):
        return text, None
    return found[1], fixed_zone(*found.group(2, 3, 4))


def fixed_zone(sign: str | None, hours: str | None, minutes: str | None) -> timezone:
    offset = timedelta(hours=int(hours or 0), minutes=int(minutes or 0))
    return timezone(-offset if sign == "-" else offset)


def _day_of(text: str, form: str) -> tuple[datetime, str | None]:
    """The day with which the text begins, and what follows it. It raises ValueError if there is none."""
    if named := _NAMED.fullmatch(text):
        day = int(named["day"] or named["later"])
        return datetime(_year(named["year"]), _MONTH_OF[named["month"]], day), named["rest"]
    if not (found := _DATE.fullmatch(text) or _COMPACT.fullmatch(text) or _YEAR_LAST.fullmatch(text)):
        raise ValueError(text)
    first, second, third = map(int, found.groups()[:3])
    if len(found[1]) == 4:
        return datetime(first, second, third), found[4]
    month, day = {"day-first": (second, first), "month-first": (first, second)}.get(form, (0, 0))
    return datetime(_year(found[3]), month, day), found[4]


def _year(digits: str) -> int:
    return int(digits) + 2000 * (len(digits) < 4)


def has_points(text: str) -> bool:
    """A date such as 03.04.2027 has its day first wherever it is written so."""
    return "." in text[:3]


def is_serial(number: float | None) -> bool:
    """Whether a spreadsheet may mean a date of our times by this number."""
    return number is not None and _SERIALS[0] <= number <= _SERIALS[1]


def serial_moment(days: float, *, since_1904: bool = False) -> datetime:
    """What a spreadsheet means by this number. It raises OverflowError beyond the year 9999."""
    return _SERIAL_ZERO + timedelta(days=1462 * since_1904, milliseconds=round(days * 86_400_000))


def typed_moment(text: str, order: str | None) -> tuple[datetime, bool] | None:
    """As `moment_of`, for the value of an option. It is None too if the text can be read in two ways."""
    text = text.strip().lower()
    orders = [order] if order else ORDERS[:1] if has_points(text) else ORDERS
    found = {moment for each in orders if (moment := moment_of(text, each))}
    return found.pop() if len(found) == 1 else None


def parse_start(start: object, order: str | None = None) -> datetime:
    """A date and time, which may carry an offset from UTC or a zone, or a time of day on `NO_DAY`."""
    if isinstance(start, datetime) and start.tzinfo:
        return start
    start = start.isoformat() if isinstance(start, date | time) else start
    text = start.strip().lower() if isinstance(start, str) else ""
    if found := typed_moment(text, order) or typed_moment(text, None):
        return found[0]
    if (since := time_of_day(text)) is not None:
        return NO_DAY + since % timedelta(days=1)
    raise InputError(f'start must be a local date and time such as "2027-03-01 06:00", or 06:00, not {shown(start)}')
