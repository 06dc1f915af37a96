"""The local clock along a time axis: when it changes, and where the ticks go. templates/clock.js has the same ticks."""

import math
from collections.abc import Iterable, Iterator
from datetime import datetime, timedelta
from itertools import pairwise

from fjspt.instances.timebase import MONTHS, WEEKDAYS, TimeBase

_DAY = 86400
_MONTH = 30 * _DAY
STEPS = (
    *(1, 2, 5, 15, 30, 60, 120, 300, 900, 1800),
    *(hours * 3600 for hours in (1, 2, 3, 6, 12, 24, 48, 168, 336)),
    *(months * _MONTH for months in (1, 3, 6, 12, 60, 240)),
)
"""The distances between ticks, in seconds."""

MONDAY = datetime(1970, 1, 5)
_MOST_SAMPLES = 5000


def wall_seconds(base: TimeBase, time: float) -> float | None:
    """What the local clock shows, in seconds since it showed MONDAY. None where no calendar reaches."""
    try:
        return (base.to_date(time).replace(tzinfo=None) - MONDAY).total_seconds()
    except (OverflowError, ValueError):
        return None


def clock_shifts(base: TimeBase, start: float, end: float, others: Iterable[float] = ()) -> list[tuple[float, float]]:
    """Pairs of a time and what is added from then to the seconds since time 0, to get `wall_seconds`.

    They are right from `start` to `end`, and at the `others`. The first pair also holds for all earlier times.
    """

    def shift(time: float) -> float | None:
        wall = wall_seconds(base, time)
        return None if wall is None else round(wall - time * base.unit_seconds)

    days = max(1, math.ceil(min(_MOST_SAMPLES, (end - start) * base.unit_seconds / _DAY)))
    times = sorted({0.0, *others, *(start + (end - start) * n / days for n in range(days + 1))})
    samples = [(time, found) for time in times if (found := shift(time)) is not None]
    shifts = samples[:1]
    for (early, _), (late, after) in pairwise(samples):
        while shifts[-1][1] != after:
            low, high = max(early, shifts[-1][0]), late
            while (high - low) * base.unit_seconds > 1e-3:
                middle = (low + high) / 2
                low, high = (middle, high) if shift(middle) == shifts[-1][1] else (low, middle)
            shifts.append((high, shift(high) or 0.0))
    return [(round(time * base.unit_seconds, 2) / base.unit_seconds, shift) for time, shift in shifts]


def date_ticks(base: TimeBase, start: float, end: float, wanted: float) -> list[tuple[float, str]]:
    """At most about `wanted` round moments of the local clock. A label's second line is there where it changes."""
    step = _step(base, start, end, wanted)
    if step is None or wall_seconds(base, start) is None or wall_seconds(base, end) is None:
        return []
    shifts, unit = clock_shifts(base, start, end), base.unit_seconds
    ticks: list[tuple[float, str]] = []
    above = None
    for (since, shift), until in zip(shifts, [*(time for time, _ in shifts[1:]), math.inf], strict=True):
        for wall in _round_walls(max(since, start) * unit + shift, min(until, end) * unit + shift, step):
            time = (wall - shift) / unit
            if time < until and not (ticks and (time - ticks[-1][0]) * unit < 0.6 * step):
                fine, coarse = _labels(MONDAY + timedelta(seconds=wall), step)
                ticks.append((time, fine if coarse == above else f"{fine}\n{coarse}"))
                above = coarse
    return ticks


def elapsed_ticks(base: TimeBase, start: float, end: float, wanted: float) -> list[tuple[float, str]]:
    """Round lengths of time, for a shop with a unit and no dates."""
    if (step := _step(base, start, end, wanted)) is None:
        return []
    every = step / base.unit_seconds
    return [(n * every, base.length(n * every)) for n in range(math.ceil(start / every), math.floor(end / every) + 1)]


def _step(base: TimeBase, start: float, end: float, wanted: float) -> int | None:
    return next((step for step in STEPS if step * max(wanted, 1) >= (end - start) * base.unit_seconds), None)


def _round_walls(low: float, high: float, step: int) -> Iterator[float]:
    if step < _MONTH:
        yield from range(math.ceil(low / step - 1e-9) * step, math.floor(high) + 1, step)
        return
    years = ((MONDAY + timedelta(seconds=wall)).year for wall in (low, high))
    for month in range(12 * next(years), 12 * next(years) + 12):
        wall = (datetime(month // 12, month % 12 + 1, 1) - MONDAY).total_seconds()
        if month % (step // _MONTH) == 0 and low <= wall <= high:
            yield wall


def _labels(when: datetime, step: int) -> tuple[str, str]:
    day, month = f"{WEEKDAYS[when.weekday()]} {when.day}", MONTHS[when.month - 1]
    if step < _DAY:
        return f"{when:%H:%M:%S}" if step < 60 else f"{when:%H:%M}", f"{day} {month}"
    return (day, f"{month} {when.year}") if step < _MONTH else (month, str(when.year))
