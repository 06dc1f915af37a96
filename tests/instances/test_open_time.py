"""Open time, against a walk through the minutes by the wall clock; and dates, against the zone database."""

import random
from bisect import bisect_left, bisect_right
from datetime import UTC, datetime, timedelta
from itertools import accumulate
from zoneinfo import ZoneInfo

import numpy as np
import pytest
from helpers.calendars import MINUTES_IN, open_minutes

from fjspt import InputError, Instance, Job, Machine, Operation
from fjspt.instances.open_time import open_times
from fjspt.instances.timebase import TimeBase
from fjspt.model.bounds.hours import Capacity, Hours

DAYS = 10
CHANGES = [
    ("Europe/Berlin", "2027-03-26T06:00"),
    ("Europe/Berlin", "2027-10-29T23:10"),
    ("Australia/Sydney", "2027-04-02T00:00"),
    ("Australia/Lord_Howe", "2027-10-01T13:00"),
    ("Australia/Lord_Howe", "2027-04-02T13:00"),
    ("America/Santiago", "2027-04-02T06:00"),
    ("America/Santiago", "2027-09-03T06:00"),
    (None, "2027-03-28T01:00"),
]
SHIFTS = [
    ["Mon-Fri 06:00-14:00", "Mon-Fri 14:00-22:00", "Sat-Sun 22:00-06:00"],
    ["Fri-Mon 20:00-02:15", "Sun 02:40-09:00", "Sun 08:00-10:00"],
    ["Sat 00:00-24:00", "Sun 01:45-02:20", "Tue-Wed 23:30-23:30"],
]


def shop_with(zone, start, unit, rng):
    def breaks():
        begins = [rng.randrange(-100, 6000) for _ in range(3)]
        return [(begin / MINUTES_IN[unit], (begin + rng.randrange(900)) / MINUTES_IN[unit]) for begin in begins]

    machines = [
        Machine(f"M{k}", shifts=shifts * (k > 0), breaks=breaks()[:k], pauses=False) for k, shifts in enumerate(SHIFTS)
    ]
    jobs = [Job("J", [Operation({"M0": 1})])]
    return Instance(machines, jobs, time_unit=unit, start=start, timezone=zone, shifts=SHIFTS[0], breaks=breaks()[:2])


@pytest.mark.parametrize(("n", "change"), list(enumerate(CHANGES)))
def test_open_time_is_that_of_a_walk_through_the_minutes(n, change):
    """In hours and days, most minutes are rounded, and so is work that ends just as a machine closes."""
    rng, unit = random.Random(n), ["hours", "minutes", "days", "seconds"][n % 4]
    shop, per = shop_with(*change, unit, rng), MINUTES_IN[unit]
    arrays, together = Hours(shop), 0

    def near(minutes):
        return pytest.approx(minutes / per, abs=1e-8)

    for k, machine in enumerate(shop.machines):
        is_open, hours = open_minutes(shop, machine, 2 * DAYS * 1440), open_times(shop)[machine.name]
        before = list(accumulate(is_open, initial=0))
        together += np.array(before[: DAYS * 1440])
        edges = [m for m in range(1, DAYS * 1440) if is_open[m] != is_open[m - 1]]
        assert [time for span in hours.closed(0, edges[-1] / per) for time in span if time][: len(edges) - 1] == [
            near(edge) for edge in edges[:-1]
        ]
        for _ in range(60):
            start, end = sorted(rng.choice([rng.choice(edges), rng.randrange(DAYS * 1440)]) for _ in range(2))
            work, at = before[end] - before[start], (np.array([k]), np.array([start / per]))
            assert hours.between(start / per, end / per) == near(work)
            assert hours.next_open(start / per) == near(is_open.index(True, start))
            assert arrays.open_before(*at) == near(before[start])
            whole = next(m for m in range(start, len(before)) if before[m + 200] - before[m] == 200)
            assert arrays.first_start(*at, 200 / per) == near(whole)
            if work:
                ends, begins = bisect_left(before, before[end]), bisect_right(before, before[start]) - 1
                assert hours.end_after(start / per, work / per) == near(ends)
                assert arrays.end_after(*at, np.array([work / per])) == near(ends)
                assert hours.start_before(end / per, work / per) == near(begins)
                assert arrays.start_before(at[0], np.array([end / per]), np.array([work / per])) == near(begins)
    capacity, minutes = Capacity(shop, range(3)), np.arange(0, DAYS * 1440, 5)
    assert capacity.until(minutes / per) == near(together[minutes])
    assert capacity.end_after(0, together[minutes] / per) == near(together.searchsorted(together[minutes]))


@pytest.mark.parametrize(("zone", "start"), CHANGES[:-1])
def test_times_are_elapsed_time_whatever_the_clocks_do(zone, start):
    base = TimeBase("minutes", start, zone)
    zero = datetime.fromisoformat(start).replace(tzinfo=ZoneInfo(zone)).astimezone(UTC)
    first_shown = {}
    for minute in range(0, 4 * 1440, 15):
        local = (zero + timedelta(minutes=minute)).astimezone(ZoneInfo(zone))
        assert base.to_date(minute).isoformat() == local.isoformat()
        assert base.to_time(local.isoformat()) == minute
        assert base.to_time(f"{local:%Y-%m-%dT%H:%M}") == first_shown.setdefault(f"{local:%d %H:%M}", minute)


def test_skipped_repeated_and_bare_dates():
    spring, autumn = (TimeBase("hours", day, "Europe/Berlin") for day in ("2027-03-28", "2027-10-31"))
    assert [spring.to_time(f"2027-03-28T{clock}") for clock in ("02:00", "02:40", "03:00", "03:30")] == [2, 2, 2, 2.5]
    assert (spring.to_time("2027-03-28", closing=True), autumn.to_time("2027-10-31", closing=True)) == (23, 25)
    assert [autumn.moment(time) for time in (2.5, 3.5, 4.5)] == [
        "Sun 31 Oct 02:30 (UTC+0200)",
        "Sun 31 Oct 02:30 (UTC+0100)",
        "Sun 31 Oct 03:30",
    ]
    assert [spring.length(hours) for hours in (0, 1 / 3, 26 + 2 / 3, -1)] == ["0 min", "20 min", "26 h 40 min", "-1 h"]


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        ({"shifts": ["Mon-Fri 6-22"]}, "must be written as in"),
        ({"shifts": ["Mon-Fry 06:00-22:00"]}, "must be written as in"),
        ({"shifts": ["Mon 06:00-24:30"]}, "must be written as in"),
        ({"shifts": ["Mon 06:00-22:00"], "start": None}, "needs a start"),
        ({"breaks": [(5, 4)]}, "ends before it begins"),
        ({"timezone": "berlin"}, "did you mean 'Europe/Berlin'"),
        ({"time_unit": None}, "needs a time_unit"),
    ],
)
def test_a_faulty_calendar_is_refused(rules, message):
    rules = {"time_unit": "hours", "start": "2027-01-04"} | rules
    with pytest.raises(InputError, match=message):
        Instance([Machine("M")], [Job("J", [Operation({"M": 1})])], **rules)
