"""Trips for a plan that names none: whether the fleet can bring every job in time, and how."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Literal, NamedTuple

from fjspt.instances.shop import Instance
from fjspt.schedules.schedule import Schedule, ScheduledTrip
from fjspt.validate.dispatch.deciding import decide
from fjspt.validate.dispatch.obstacles import Obstacle
from fjspt.validate.dispatch.windows import START, Tours, Windows, windows
from fjspt.validate.findings import Step, later, named
from fjspt.validate.placement import Run, place
from fjspt.validate.rules.fleet import carriage
from fjspt.validate.rules.transport import Trip
from fjspt.validate.timeline import timeline_of_runs


class Fit(NamedTuple):
    """`schedule` has the trips, if some were found. Otherwise `reason` says why not."""

    outcome: Literal["found", "impossible", "unknown"]
    schedule: Schedule | None
    reason: str


def fit_trips(shop: Instance, schedule: Schedule) -> Fit:
    """Looks for trips that fit the schedule's machines and times, in place of any that it lists.

    They run empty as little as could be found. `impossible` is proven. The same input always gets the same answer.
    An operation that is history needs no trip, and gets none.
    """
    return fit_with_culprits(shop, schedule)[0]


def fit_with_culprits(shop: Instance, schedule: Schedule) -> tuple[Fit, tuple[Step, ...]]:
    """Also gives the operations whose trips the reason names."""
    runs, _, complete = place(shop, schedule)
    if not complete:
        return Fit("unknown", None, "not every operation has one start, on a machine that can run it"), ()
    moves = timeline_of_runs(shop, runs, schedule).prompt_trips if shop.fleet else {}
    needed = {step: trip for step, trip in moves.items() if not trip.history}
    if not needed:
        return Fit("found", replace(schedule, trips=()), ""), ()
    if (now := schedule.now) is not None:  # trips are put into the past only where nothing else fits
        ahead = {step: trip._replace(start=max(trip.start, now)) for step, trip in needed.items()}
        if (found := _fit(shop, schedule, runs, ahead))[0].schedule:
            return found
    return _fit(shop, schedule, runs, needed)


def _fit(
    shop: Instance, schedule: Schedule, runs: Mapping[Step, Run], needed: Mapping[Step, Trip]
) -> tuple[Fit, tuple[Step, ...]]:
    for step, trip in needed.items():
        if later(trip.end, runs[step].start):
            starts, arrives = map(shop.timebase.moment, (runs[step].start, trip.end))
            reason = f"{named(step)} starts at {starts}, but cannot arrive before {arrives}"
            return Fit("impossible", None, reason), (step,)

    w = windows(shop, runs, needed)
    outcome = decide(w)
    if isinstance(outcome, Obstacle):
        return Fit("impossible", None, outcome.reason), outcome.operations
    fitted = replace(schedule, trips=tuple(_timed(w, outcome or [])))
    if carriage(shop, runs, needed, fitted).violations:  # with tours too, where times are so large that they round
        reason = f"the search found no way to make all {len(w):,} trips in time, and no proof that there is none"
        return Fit("unknown", None, reason), ()
    return Fit("found", fitted, ""), ()


def _timed(w: Windows, tours: Tours) -> Iterator[ScheduledTrip]:
    """Each trip departs as early as it can."""
    for vehicle, tour in enumerate(sorted(tours), 1):
        here, free = START, 0.0
        for i in tour:
            trip = w.trips[i]
            depart = max(trip.start, free + float(w.empty[here, w.origin[i]]))
            here, free = w.destination[i], depart + trip.time
            yield ScheduledTrip(trip.job, trip.operation, vehicle, depart, free)
