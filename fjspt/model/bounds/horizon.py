"""A time by which some optimal schedule ends."""

import math
from bisect import bisect_left
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta, tzinfo
from itertools import pairwise

import numpy as np

from fjspt.instances.flat import choices, flat_fleet, flat_outset, flat_shop, trip_times
from fjspt.instances.open_time import last_shift_time, shifts_of
from fjspt.instances.rules import rules_of
from fjspt.instances.shifts import DAY, WEEK, weekly_minutes
from fjspt.instances.shop import Instance
from fjspt.model.bounds.validity import holds_under
from fjspt.model.formulation.machine_hours import MachineHours, machine_hours
from fjspt.model.formulation.setup_ranges import setup_ranges

_MOST_STEPS = 10_000  # tasks times calendars; a horizon for more would cost seconds, and lie decades away
_MINUTE = timedelta(minutes=1)


@holds_under(
    "transport depot release deadline fleet setup calendar pin wait due from_zero first_to_last until_makespan "
    "restart base_load tariff outset",
    otherwise=math.inf,
)
def proven_horizon(shop: Instance, objective: str) -> float:
    """Infinite if none is known.

    After the last release, pin, break and moment of the outset, something is always under way, unless there are shifts.
    And starting early is best, unless it switches a machine on early. Even so, no machine's first operation need be put
    off for a whole week.

    To switch off can pay for a wait. But if nothing is under way for longer than any restart takes, all that follows
    can be moved up, or with shifts moved up by whole weeks, and no stretch costs more. Prices can pay for any wait.
    """
    if objective == "cost":
        return math.inf
    t = flat_shop(shop)
    setups = setup_ranges(shop).most if "setup" in rules_of(shop) else np.zeros_like(t.time)
    time, trips = t.time + setups, [trip_times(t, op) for op in range(len(t.job_of))]
    empty = float(flat_fleet(shop).empty_time.max()) if shop.fleet else 0.0
    longest = sum((trip + time[choices(t, op)]).max() for op, trip in enumerate(trips))
    restart = max((m.restart.time for m in shop.machines if m.restart and objective == "energy"), default=0.0)
    in_turn = float(len(trips) * (empty + restart) + longest + t.wait.sum())
    fixed = float(np.nanmax([*t.release, *t.pin, flat_outset(shop).moments().max()]))
    if "calendar" not in rules_of(shop):
        return fixed + in_turn

    after_breaks = max([fixed, *(end for owner in (shop, *shop.machines) for _, end in owner.breaks)])  # type: ignore[attr-defined]
    has_shifts = any(shifts_of(shop, machine) for machine in shop.machines)
    plain = math.inf if has_shifts else after_breaks + in_turn
    wait, ride = float(t.wait.max()), float(max(trip.max() for trip in trips)) + empty
    tasks = len(trips) * (2 if shop.fleet else 1)
    if objective != "energy" or not (restart or shop.idle_policy == "first_to_last"):
        return min(plain, _one_by_one(shop, setups.tolist(), fixed, tasks, wait + ride))
    lag = wait + ride * (len(trips) if shop.fleet else 1)
    if not has_shifts or not _weeks_are_alike(shop, lag):
        return plain
    if restart:
        week = (WEEK + DAY * bool(shop.timezone)) * 60 / shop.timebase.unit_seconds
        return _one_by_one(shop, setups.tolist(), after_breaks, len(trips), lag, (restart, week))
    machines = len(np.unique(t.machine))
    delays = (machines * WEEK + DAY) * 60 / shop.timebase.unit_seconds  # a day for a change of the clocks
    return _one_by_one(shop, setups.tolist(), after_breaks, tasks + machines, wait + ride) + delays


def _one_by_one(
    shop: Instance, setups: list[float], moment: float, tasks: int, lag: float, rest: tuple[float, float] | None = None
) -> float:
    """When so many tasks are done if each, after `lag`, is the longest operation of whichever machine ends last.

    With a `rest`, each also waits until all machines have had so much open time, and then for so much elapsed time.
    """
    t, of_machine = flat_shop(shop), machine_hours(shop)
    if tasks * len(set(of_machine)) > _MOST_STEPS:
        return math.inf
    longest: dict[MachineHours, tuple[float, float]] = {}
    for k, setup, time in zip(t.machine.tolist(), setups, t.time.tolist(), strict=True):
        hours = of_machine[k]
        most_setup, most_time = longest.get(hours, (0.0, 0.0))
        if time <= most_time or hours.first_start(0.0, time) < math.inf:  # one that never fits is in no schedule
            longest[hours] = max(most_setup, setup), max(most_time, time)
    for _ in range(tasks):
        moment += lag
        if rest:
            moment = max((h.end(moment, rest[0]) for h in longest), default=moment) + rest[1]
        ends = (h.end(h.first_start(h.end(moment, setup), time), time) for h, (setup, time) in longest.items())
        moment = max(ends, default=moment)
    return moment


def _weeks_are_alike(shop: Instance, lag: float) -> bool:
    """Whether each change of the clocks falls where all machines are closed for longer than jobs are on their way.

    Otherwise the one long night of a year might save energy, and no horizon that counts weeks would hold.
    """
    base = shop.timebase
    if not base.timezone:
        return True
    assert base.zone
    patterns = {shifts_of(shop, machine) for machine in shop.machines}
    shifts = [shift for pattern in patterns for shift in (weekly_minutes(pattern) if pattern else [(0, WEEK)])]
    for local, change in set(_clock_changes(base.zone, base.to_date(0.0), base.to_date(last_shift_time(shop)))):
        since = min((local - begin) % WEEK - (end - begin) for begin, end in shifts)
        until = min((begin - local) % WEEK for begin, _ in shifts)
        if min(since, until) < change or (since + until - change) * 60 < lag * base.unit_seconds:
            return False
    return True


def _clock_changes(zone: tzinfo, first: datetime, last: datetime) -> Iterator[tuple[int, float]]:
    """For each: the minute of the week by the old clocks, and by how many minutes they move."""

    def offset(minute: int) -> timedelta:
        return (origin + minute * _MINUTE).astimezone(zone).utcoffset() or timedelta()

    origin = first.astimezone(UTC).replace(second=0, microsecond=0)
    days = range(0, (last - first) // _MINUTE + DAY, DAY)
    for (day, old), (_, new) in pairwise((day, offset(day)) for day in days):
        if old != new:
            minute = day + bisect_left(range(day, day + DAY), True, key=lambda minute: offset(minute) != old)
            shown = origin + minute * _MINUTE + old
            yield shown.weekday() * DAY + shown.hour * 60 + shown.minute, abs(new - old) / _MINUTE
