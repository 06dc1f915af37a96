"""What a shop's numbers mean: the unit of its times, and the date of its time 0.

Times are elapsed time from 0, whatever the clocks do. This is the one place that turns dates into times and back.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from functools import cached_property
from typing import Any

from fjspt.errors import InputError
from fjspt.instances import checks

SECONDS_IN = {"seconds": 1, "minutes": 60, "hours": 3600, "days": 86400}
WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_EPOCH = datetime(1970, 1, 1)


@dataclass(frozen=True)
class TimeBase:
    """`start` is local time, unless it carries an offset from UTC. Without a `timezone` the clocks never change."""

    time_unit: str | None = None
    start: datetime | None = None
    timezone: str | None = None

    def __post_init__(self) -> None:
        if self.time_unit is not None and (not isinstance(self.time_unit, str) or self.time_unit not in SECONDS_IN):
            hint = checks.suggestion(str(self.time_unit), SECONDS_IN)
            raise InputError(
                f"time_unit must be one of {', '.join(SECONDS_IN)}, not {checks.shown(self.time_unit)}{hint}"
            )
        if self.start is not None:
            start = _as_datetime(self.start, "start", closing=False)
            if key := getattr(start.tzinfo, "key", None):  # a date that brings its own IANA zone
                checks.store(self, timezone=self.timezone or key)
                plain = self.timezone == key and not start.fold
                start = start.replace(tzinfo=None) if plain else datetime.fromisoformat(start.isoformat())
            checks.store(self, start=start)
            if self.time_unit is None:
                raise InputError("a start needs a time_unit, which says how long the shop's times are")
            if not 1900 <= self.start.year <= 9000:
                raise InputError(f"start must lie between the years 1900 and 9000, not in {self.start.year}")
        if self.timezone is not None:
            zone_named(self.timezone)
            if self.start is None:
                raise InputError("a timezone needs a start, which is the date and time of time 0")

    @property
    def has_dates(self) -> bool:
        return self.start is not None

    @cached_property
    def zone(self) -> tzinfo | None:
        return zone_named(self.timezone) if self.timezone else self.start.tzinfo if self.start else None

    @cached_property
    def unit_seconds(self) -> int:
        assert self.time_unit
        return SECONDS_IN[self.time_unit]

    @cached_property
    def _origin(self) -> float:
        assert self.start
        return self._stamp(self.start)

    def to_time(self, moment: str | date, what: str = "a moment", *, closing: bool = False) -> float:
        """The time of a date, which may be ISO text. A bare date is that day's start or, if `closing`, its end.

        Without an offset from UTC, a local time that is repeated means the first, unless its `fold` says otherwise,
        and one that is skipped means the moment of the change.
        """
        when = _as_datetime(moment, what, closing=closing)
        if self.start is None:
            raise InputError(
                f"{what} is the date {checks.shown(str(moment))}, so the shop needs a start and a time_unit"
            )
        if when.tzinfo and not self.zone:
            raise InputError(f"{what} has an offset from UTC, in {str(moment)!r}, so the shop needs a timezone")
        return (self._stamp(when) - self._origin) / self.unit_seconds

    def to_date(self, at: float) -> datetime:
        """The local date and time, to the microsecond. It carries the shop's zone, if that has one."""
        if self.start is None:
            raise InputError("the shop has no start, so its times have no dates")
        return self._local(self._origin + at * self.unit_seconds)

    def moment(self, at: float) -> str:
        """A moment as people are shown it: `Tue 5 Jan 06:40`, or a plain number if the shop has no dates.

        The year is added where it is not the start's, and the offset from UTC where the local time is repeated.
        """
        if self.start is None:
            return figure(at)
        try:
            when = self._local(round(self._origin + at * self.unit_seconds))
        except (OverflowError, ValueError):
            return f"{figure(at)} {self.time_unit} from the start"
        year = "" if when.year == self.start.year else f" {when.year}"
        clock = f"{when:%H:%M:%S}" if when.second else f"{when:%H:%M}"
        offset = f" (UTC{when:%z})" if is_repeated(when) else ""
        return f"{WEEKDAYS[when.weekday()]} {when.day} {MONTHS[when.month - 1]}{year} {clock}{offset}"

    def length(self, amount: float) -> str:
        """A length of time as people are shown it: `26 h 40 min`, or a plain number if the shop has no unit."""
        if self.time_unit is None or not math.isfinite(amount):
            return figure(amount)
        seconds = abs(amount) * self.unit_seconds
        seconds = round(seconds) if seconds >= 60 else float(f"{seconds:.4g}")
        parts = (int(seconds // 3600), "h"), (int(seconds % 3600 // 60), "min"), (seconds % 60, "s")
        text = " ".join(f"{number:,} {unit}".replace(".0 ", " ") for number, unit in parts if number)
        return ("-" if amount < 0 else "") + text if text else "0 min"

    def hours(self, amount: float) -> float:
        """A length of time in hours, or an energy in kWh. Without a unit it stays as it is."""
        return amount if self.time_unit is None else amount * self.unit_seconds / 3600

    def _stamp(self, when: datetime) -> float:
        """Seconds since 1970 in UTC."""
        seconds = (when.replace(tzinfo=None) - _EPOCH).total_seconds()
        if when.tzinfo is None and self.zone is None:
            return seconds
        local = when if when.tzinfo else when.replace(tzinfo=self.zone)
        before, after = _offset(local.replace(fold=0)), _offset(local.replace(fold=1))
        if before >= after:
            return seconds - _offset(local)
        early, late = math.floor(seconds - after), math.ceil(seconds - before)  # the clocks go forward between these
        while late - early > 1:
            middle = (early + late) // 2
            early, late = (middle, late) if _offset(self._local(middle, local.tzinfo)) == before else (early, middle)
        return float(late)

    def _local(self, stamp: float, zone: tzinfo | None = None) -> datetime:
        when, zone = _EPOCH + timedelta(seconds=stamp), zone or self.zone
        return when.replace(tzinfo=UTC).astimezone(zone) if zone else when


def is_repeated(when: datetime) -> bool:
    """Whether the clocks show this local time twice."""
    return when.replace(fold=0).utcoffset() != when.replace(fold=1).utcoffset()


def iso_text(when: datetime) -> str:
    """As in `2027-01-04T06:00`, with the offset from UTC if it carries one."""
    return when.isoformat(timespec="auto" if when.second or when.microsecond else "minutes")


def zone_named(name: Any) -> tzinfo:
    import zoneinfo

    try:
        return zoneinfo.ZoneInfo(name)
    except (KeyError, ValueError, TypeError, OSError):
        known = zoneinfo.available_timezones()
        cities = [zone for zone in sorted(known) if zone.rpartition("/")[2].casefold() == str(name).casefold()]
        hint = f"; did you mean {cities[0]!r}?" if cities else checks.suggestion(str(name), known)
        raise InputError(
            f"timezone must be an IANA zone such as Europe/Berlin, not {checks.shown(name)}{hint}"
        ) from None


def figure(value: float) -> str:
    """A number with enough digits to show a difference beyond the tolerance, and without a float's noise."""
    return f"{round(value, 7) + 0.0:.15g}"


def _offset(when: datetime) -> float:
    return (when.utcoffset() or timedelta()).total_seconds()


def _as_datetime(given: Any, what: str, *, closing: bool) -> datetime:
    moment = given
    try:
        if isinstance(given, str) and given.strip()[4:5] == "-":
            text = given.strip()
            moment = date.fromisoformat(text) if len(text) <= 10 else datetime.fromisoformat(text)
        if isinstance(moment, date) and not isinstance(moment, datetime):
            moment = datetime.combine(moment, time()) + timedelta(days=closing)
    except (ValueError, OverflowError):
        moment = None
    if not isinstance(moment, datetime):
        raise InputError(f"{what} must be a date and time such as 2027-01-04T06:00, not {checks.shown(given)}")
    return moment
