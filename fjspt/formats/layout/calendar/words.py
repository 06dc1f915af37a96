"""The words of shifts and breaks: headings, weekdays as in `Mo-Fr`, and hours as in `6-14`."""

import re
from functools import lru_cache

from fjspt.formats.cells.dates import WEEKDAY_OF, time_of_day
from fjspt.formats.layout.vocabulary import NO, YES
from fjspt.instances.shifts import DAY

Hours = tuple[int, int]
"""From when until when, in minutes of the clock since the day's start. The end may lie in the next day."""

EVERY_DAY = tuple(range(7))

CLOSED = (
    r"lunch|((lunch|meal|tea|coffee|rest) ?)?breaks?|\w*pausen?|mittag|fruhstuck|maintenance|down ?time|breakdowns?"
    r"|(public |bank |works |plant )?(holidays?|shut ?downs?|closures?|closed)|stoppages?|outages?|repairs?"
    r"|unavailab\w+|non ?working( days?)?|days? off|vacations?|\w*wartung\w*|instandhaltung|reparatur\w*"
    r"|feiertage?|\w*ferien"
    r"|\w*urlaub|stillstand\w*|ausfall\w*|ausfalle|sperrzeit\w*|geschlossen|betriebsruhe|休息|假日|节假日|维护"
)
OPEN = r"\w*shifts?|(work\w*|opening|operating) (hours|times?)|overtime|\w*schicht\w*|\w*arbeitszeit\w*|班次"
EITHER = r"\w*calendars?|availab\w+|\w*kalender|verfugbar\w*|exceptions?|ausnahmen"
"""Patterns for the words that say whether a sheet, a column or a row is about closed time or about open time."""

UPKEEP = r"\b(servic\w+|pm|inspektion\w*)\b"
"""Titles that mean closed time only above machines and dates."""
PAST = r"(last|previous|letzte\w*)\b(?! ?(day|date|tag)$).*|(date )?(created|entered|reported|changed|modified)\b.*"
EXTRA = r"overtime|extra|additional|uberstunden|mehrarbeit|zusatz\w*|sonderschicht\w*"
"""Headings of dates that close nothing, and the words for hours that add to the usual ones."""
OF_SOME = r"maintenance|down ?time|breakdown|repair|wartung|instandhaltung|reparatur|ausfall|vacation|\burlaub"
"""Closed time that is seldom the whole shop's."""
ONCE = r"\b(break ?downs?|broken|faults?|failures?|repairs?|ausfall|defekt|storung\w*|reparatur\w*)\b"
"""Closed time that does not recur."""
INITIALS = ("mtwtfss", "mdmdfss", "mtwrfsu")
"""The week's days in a letter each."""

_FROM = r"from|start\w*|begin\w*|opens?|von|ab|anfang|开始"
_TO = r"to|until|till|through|thru|ends?|ending|finish|stop|closes?|bis|ende|结束"
_NTH = r"( ?\d)?"
_OPEN = rf"({OPEN}|work|working|arbeits|open|available|verfugbar|early|late|night|fruh|spat|nacht)"
_DATE = r"(date|day|datum|tag)"
_CLOCK = r"( ?(time|at|zeit|uhrzeit))?"
_WEEKDAY = "|".join(WEEKDAY_OF)


def _end(what: str, side: str) -> str:
    return rf"{what}{_NTH} ?({side}){_CLOCK}{_NTH}|({side}) (of )?{what}{_NTH}"


MACHINE_HEADINGS = {
    "break-start": _end(f"({CLOSED}|down)", _FROM),
    "break-end": _end(f"({CLOSED}|down)", _TO),
    "shift-start": _end(_OPEN, _FROM),
    "shift-end": _end(_OPEN, _TO),
    "break": rf"((next|planned) )?({CLOSED}){_NTH}( (times?|window|dates?|length|duration|min\w*))?",
    "shift": rf"({OPEN}|{EITHER}){_NTH}( (name|no|code|id|model|pattern|plan|times?|hours|per day))?"
    r"|(number|no|anzahl) (of )?(shifts|schichten)",
    "days": r"(week ?|work(ing)? ?)days?|days|(wochen|arbeits)tage?|tage",
}
"""Whole headings that mean this in a table of machines."""

HEADINGS = {
    **MACHINE_HEADINGS,
    "days": rf"{MACHINE_HEADINGS['days']}|days? of (the )?week|{_DATE}|dates|am|when|period|zeitraum|日期"
    rf"|({_FROM}|first) ?{_DATE}|anfangsdatum|{_DATE} ({_FROM})|(valid|gultig) ({_FROM})",
    "last-day": rf"({_TO}|last) ?{_DATE}|{_DATE} ({_TO})|(valid|gultig) ({_TO})",
    "start": rf"((time|zeit|uhrzeit|planned|{_WEEKDAY}) )?({_FROM}){_CLOCK}{_NTH}",
    "end": rf"((time|zeit|uhrzeit|planned|{_WEEKDAY}) )?({_TO}){_CLOCK}{_NTH}",
    "machine": r"applies to|gilt fur|asset",
    "name": r"(day )?type|kind|category|event|art|typ",
    "description": r"reason|cause|why|what|notes?|comments?|remarks?|grund|anlass|bemerkung|kommentar",
}
"""The same in a table of shifts or of breaks."""

WORKED = r"(is )?(work(ing|ed)?( ?day)?|open|active|available|enabled)|arbeitstag|aktiv|geoffnet"
PAUSES = r"(can|may) (pause|be interrupted)|pauses|pausable|interruptible|unterbrechbar|pausierbar"
OFF = (*NO, "off", "closed", "free", "frei", "geschlossen")
MARKS = {*YES, *OFF} - {"0", "1"}
"""Those that cannot be an amount."""
ALWAYS = ("24/7", "24x7", "24 x 7", "always", "continuous", "immer", "durchgehend")

ALL_DAY = ("24h", "24 h", "24 hours", "all day", "whole day", "ganztägig", "ganztags")
_SETS = {
    **dict.fromkeys(("daily", "every day", "everyday", "all", "all days", "täglich", "alle"), EVERY_DAY),
    **dict.fromkeys(("weekdays", "weekday", "workdays", "working days", "wochentags"), EVERY_DAY[:5]),
    **dict.fromkeys(("m-f", "m - f"), EVERY_DAY[:5]),
    **dict.fromkeys(("weekend", "weekends", "wochenende"), EVERY_DAY[5:]),
}
_UNTIL = r" ?(?:[-–—~]|\bto\b|\bbis\b|\buntil\b|\bthrough\b|\bthru\b) ?"
_AND = r" ?(?:[,;+&/\n]|\band\b|\bund\b) ?"
_CLOCK_TIME = r"\d{1,2}(?:[:.h]?\d\d(?::00)?)?(?: ?(?:[ap]m|uhr|h)\b)?"


@lru_cache(maxsize=1000)
def weekdays_in(text: str) -> tuple[int, ...] | None:
    """The days that a text such as `mon-wed, fri` names, from Monday as 0. Texts are as `spelling` gives them."""
    text, days = text.replace(".", "").strip(" :,"), set[int]()
    if text in _SETS:
        return _SETS[text]
    text = re.sub(r"^(every|each|jeden) ", "", text)
    for part in filter(None, re.split(f"{_AND}| ", re.sub(_UNTIL, "-", text))):
        ends = [WEEKDAY_OF.get(word, WEEKDAY_OF.get(word.removesuffix("s"), -1)) for word in part.split("-")]
        if -1 in ends:
            return None
        listed = ends if len(ends) > 2 else ((ends[0] + n) % 7 for n in range((ends[-1] - ends[0]) % 7 + 1))
        days.update(listed)
    return tuple(sorted(days)) or None


@lru_cache(maxsize=1000)
def minutes_in(text: str) -> int | None:
    """A time of day in whole minutes. Beside another, `6`, `6h` and `0630` are such times too."""
    text = re.sub(r"^(\d\d?)h?(\d\d)(?:00)??$", r"\1:\2", text.removesuffix("h").strip())
    since = time_of_day(f"{text}:00" if text.isdigit() else text)
    return None if since is None or since.total_seconds() % 60 else int(since.total_seconds()) // 60


def minutes_in_week(text: str) -> int | None:
    """`fri 22:00` in minutes since Monday's start."""
    day, _, clock = text.partition(" ")
    days, minutes = weekdays_in(day), minutes_in(clock)
    return days[0] * DAY + minutes if days and len(days) == 1 and minutes is not None else None


def over_midnight(begin: int, end: int) -> Hours:
    """What ends no later than it begins ends on the next day."""
    begin %= DAY
    return begin, end + DAY * (end <= begin)


@lru_cache(maxsize=1000)
def hours_in(text: str) -> tuple[tuple[tuple[int, ...] | None, Hours], ...] | None:
    """The hours in a text such as `mon-fri 6-12, 13-17; sat 06:00-12:00`, each with its days if it names any."""
    if text in (*ALWAYS, *ALL_DAY):
        return ((EVERY_DAY if text in ALWAYS else None, (0, DAY)),)
    *parts, rest = re.split(rf"({_CLOCK_TIME}){_UNTIL}({_CLOCK_TIME})", text)
    found, days = [], None
    for lead, begin, end in zip(parts[::3], parts[1::3], parts[2::3], strict=True):
        named = re.sub(rf"^{_AND}|\b(from|von)\b", "", lead).strip()
        days = weekdays_in(named) if named else days
        first, last = minutes_in(begin), minutes_in(end)
        if (named and not days) or first is None or last is None:
            return None
        if first < 12 * 60 and re.search("pm", end) and not re.search("[ap]m", begin) and first + 12 * 60 < last:
            first += 12 * 60  # as in `2-10 pm`
        found.append((days, over_midnight(first, last)))
    if (rest := rest.strip(" .;,()")) and found and not days and (days := weekdays_in(rest)):
        return tuple((days, hours) for _, hours in found)
    return None if rest else tuple(found) or None


def parts_of(text: str) -> list[str]:
    """`Early + Late` as its two names."""
    return [part for part in re.split(_AND, text) if part]


@lru_cache(maxsize=1000)
def ends_of(text: str) -> list[str]:
    """`24.12.2027 - 31.12.2027` as its two dates."""
    return re.split(r" (?:-|to|bis|until) | ?[–—] ?|(?<=\.\d{4})-(?=\d\d?\.)|(?<=\d\.)-", text, maxsplit=1)
