"""A machine works only in its open time, which is its shifts less its breaks."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from fjspt.errors import InputError
from fjspt.instances import checks
from fjspt.instances.open_time import calendar_key, last_shift_time, open_spans, shifts_of
from fjspt.instances.shifts import Span, weekly_minutes
from fjspt.limits import MAX_YEARS

if TYPE_CHECKING:
    from fjspt.instances.shop import Instance

FIELDS = ("Instance.shifts", "Instance.breaks", "Machine.shifts", "Machine.breaks", "Machine.pauses")

Breaks = Sequence[Span]


def used_as(shop: Instance) -> str | None:
    """Breaks that are over by time 0 change nothing, and neither does `pauses` alone."""
    closes = (owner.shifts or any(end > 0 for _, end in owner.breaks) for owner in (shop, *shop.machines))  # type: ignore[attr-defined]
    return "calendar" if any(closes) else None


def checked_shifts(shifts: object) -> tuple[str, ...]:
    texts = tuple(checks.label(shift, "a shift") for shift in checks.listed(shifts, "shifts"))
    weekly_minutes(texts)
    return texts


def checked_breaks(breaks: object) -> tuple[Span, ...]:
    spans = []
    for number, span in enumerate(checks.listed(breaks, "breaks"), 1):
        ends = checks.listed(span, f"break {number}, as [from, to],")
        if len(ends) != 2:
            raise InputError(f"break {number} must be a list [from, to], not {checks.shown(span)}")
        begin, end = (checks.signed(value, f"a time of break {number}") for value in ends)
        if end < begin:
            raise InputError(f"break {number} ends before it begins")
        spans.append((begin, end))
    return tuple(spans)


def check(shop: Instance) -> None:
    if not (shop.shifts or any(machine.shifts for machine in shop.machines)):
        return
    if shop.start is None:
        raise InputError("shifts go by the weekday and the clock, so the shop needs a start and a time_unit")
    for job in shop.jobs:
        if max(job.release, *(each.start or 0.0 for each in job.operations)) > last_shift_time(shop) / 2:
            cause = f"with shifts, nothing can be released or pinned more than {MAX_YEARS // 2} years after the start"
            raise InputError(cause, place=f"job {job.name!r}")


def flat(shop: Instance, until: float) -> tuple[Any, ...]:
    """The arrays of `FlatCalendar`."""
    import numpy as np

    ranges: dict[object, tuple[int, int]] = {}
    parts, count = [], 0
    for machine in shop.machines:
        if (key := calendar_key(shop, machine)) not in ranges:
            spans = open_spans(shop, machine, until)
            if shifts_of(shop, machine):
                begin = spans.pop()[0] if spans and spans[-1][1] >= until else until
                spans.append((begin, math.inf))
            opens, closes = np.array(spans).T
            parts.append((opens, closes, np.concatenate(([0.0], np.cumsum((closes - opens)[:-1])))))
            ranges[key] = count, count + len(spans)
            count += len(spans)
    first, stop = np.array([ranges[calendar_key(shop, machine)] for machine in shop.machines], np.int64).T.copy()
    has_shifts = any(shifts_of(shop, machine) for machine in shop.machines)
    pauses = np.array([machine.pauses for machine in shop.machines])
    return first, stop, *map(np.concatenate, zip(*parts, strict=True)), pauses, until if has_shifts else math.inf
