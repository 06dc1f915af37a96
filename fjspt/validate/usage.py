"""How busy each vehicle is, how long each machine is set up, and when it is switched off."""

from math import fsum
from typing import NamedTuple

from fjspt.validate.timeline import Timeline


class VehicleUse(NamedTuple):
    """`loaded`, `empty` and `waiting` add up to the makespan, and `share` is the part of it that the vehicle runs."""

    vehicle: int
    trips: int
    loaded: float
    empty: float
    waiting: float
    share: float


class SetupUse(NamedTuple):
    machine: str
    setups: int
    time: float
    energy: float


class SwitchOff(NamedTuple):
    """The machine goes `off`, is switched `on` again, and is `ready` once its restart has used this `energy`."""

    machine: str
    off: float
    on: float
    ready: float
    energy: float


def switch_offs(events: Timeline) -> tuple[SwitchOff, ...]:
    return tuple(
        SwitchOff(each.machine, each.start, each.draws_from, each.end, each.energy) for each in events.switch_offs
    )


def vehicle_use(events: Timeline) -> tuple[VehicleUse, ...]:
    """Of the vehicles that make a trip."""
    rows = []
    for tour in (each for each in events.tours if each.trips):
        loaded, empty = tour.loaded_time, tour.empty_time
        span = max(events.makespan, loaded + empty)  # a faulty schedule can give a vehicle more than it has time for
        share = (loaded + empty) / span if span else 0.0
        rows.append(VehicleUse(tour.vehicle, len(tour.trips), loaded, empty, span - (loaded + empty), share))
    return tuple(rows)


def setup_use(events: Timeline) -> tuple[SetupUse, ...]:
    """Of the machines that have a set-up."""
    return tuple(
        SetupUse(machine, len(made), fsum(each.time for each in made), fsum(each.energy for each in made))
        for machine, _, made, *_ in events.lanes
        if made
    )
