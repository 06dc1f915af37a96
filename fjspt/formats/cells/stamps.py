"""Moments as the portals for prices write them, and the zones that their headings name."""

import re
from datetime import UTC, datetime, timedelta, tzinfo

from fjspt.errors import InputError
from fjspt.formats.cells import dates
from fjspt.formats.cells.numbers import folded
from fjspt.instances.checks import shown
from fjspt.instances.timebase import zone_named

_SEASONS = {
    "Europe/Berlin": ("cest|mesz", "cet|mez"),
    "Europe/Helsinki": ("eest|oesz", "eet|oez"),
    "Europe/Lisbon": ("west", "wet"),
    "Europe/London": ("bst",),
}
"""A zone's short names in summer and in winter. Portals say CET for both, but not in a repeated hour."""
_SHORT = {
    name: (zone, fold)
    for zone, names in _SEASONS.items()
    for fold, each in enumerate(names)
    for name in each.split("|")
}
_MARKED = re.compile(rf"(.*?) ?\(?\b({'|'.join(_SHORT)})\b\)?")
_LETTERED = re.compile(r"(.*\b\d\d?)([ab])(:\d\d.*)")
_UTC = re.compile(r"\b(?:utc|gmt)(?: ?([+-]) ?(0?\d|1[0-4])(?::?([0-5]\d))?)?\b")
_IANA = re.compile(r"\b(Africa|America|Asia|Atlantic|Australia|Europe|Pacific)/[A-Z][\w/]+")
_BETWEEN = re.compile(r" (?:-|to|bis|until) | ?[–—] ?|(?<=[\dz])/(?=\d{4}-)|(?<= \d\d:\d\d)-(?=\d\d[:.])")
_USUAL = re.compile(r"([\d./-]{10})[ t]([01]\d|2[0-3]):([0-5]\d)(?::00)?", re.ASCII)
_SECONDS = 1.1e9, 4e9  # since 1970: the years 2004 to 2096


def ends_in(text: str) -> list[str]:
    """An interval as its two ends, and any other text alone. Texts are as `spelling` gives them."""
    return _BETWEEN.split(text, maxsplit=1)


def unmarked(text: str) -> tuple[str, str | None, int]:
    """`02:00 (CET)` or `2B:00` as the plain text, the zone, and 1 for the second turn of a repeated hour."""
    if text[-1:] in ")tz" and (found := _MARKED.fullmatch(text)):
        return found[1], *_SHORT[found[2]]
    if ("a:" in text or "b:" in text) and (found := _LETTERED.fullmatch(text)):
        return found[1] + found[3], None, int(found[2] == "b")
    return text, None, 0


def stamp_of(text: str, order: str) -> tuple[datetime, bool] | None:
    """As `moment_of`, and also seconds or milliseconds since 1970, `202703011400`, and a zone's short name."""
    if (usual := _USUAL.fullmatch(text)) and (day := dates.moment_of(usual[1], order)):  # a day is then read once
        return day[0].replace(hour=int(usual[2]), minute=int(usual[3])), False
    if re.fullmatch(r"\d{10}(\d{3})?(\.0+)?", text, re.ASCII) and not re.fullmatch(
        r"20[0-4]\d[01]\d[0-3]\d[0-2]\d", text
    ):
        seconds = float(text) / (1000 if float(text) > 1e11 else 1)
        return (datetime.fromtimestamp(seconds, UTC), False) if _SECONDS[0] < seconds < _SECONDS[1] else None
    text, zone, fold = unmarked(text)
    if text.isdigit() and len(text) in (10, 12, 14):
        text = f"{text[:8]} {text[8:].ljust(4, '0')}"
    if not (found := dates.moment_of(text, order)):
        return None
    when = found[0].replace(fold=fold) if fold else found[0]
    return (when.replace(tzinfo=zone_named(zone)) if zone and not when.tzinfo else when), found[1]


def zone_in(text: str) -> tzinfo | None:
    """The zone that a heading or a title names."""
    if named := _IANA.search(text):
        try:
            return zone_named(named[0])
        except InputError:
            return None
    spread = re.sub(r"(?<=[a-z]{2})(?=[A-Z])|_", " ", text[:400])
    for word in re.findall(r"[^\W\d]+", spread):
        if word.lower() in _SHORT and (word.isupper() or word[0] not in "wW"):
            return zone_named(_SHORT[word.lower()][0])
    return dates.fixed_zone(*found.groups()) if (found := _UTC.search(folded(spread))) else None


def given_zone(name: object) -> tzinfo:
    """The user's word: an IANA zone, a short name such as CET, or a fixed offset such as UTC+1."""
    is_short = isinstance(name, str) and (folded(name) in _SHORT or _UTC.fullmatch(folded(name)))
    try:
        return (is_short and zone_in(str(name).upper())) or zone_named(name)
    except InputError as error:
        hint = error.cause.partition("; ")[2]
        cause = f"tariff_timezone must be a zone such as Europe/Berlin, UTC or UTC+1, not {shown(name)}"
        raise InputError(cause + (hint and f"; {hint}")) from None


def shift_at(when: datetime) -> timedelta:
    """How far the clocks jump at this local time: forward if they skip it, and back if they show it twice."""
    first, second = (when.replace(fold=fold).utcoffset() or timedelta() for fold in (0, 1))
    return second - first
