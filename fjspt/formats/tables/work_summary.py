"""The sheet of a work list that has the plan's figures, and says what it was made for."""

from collections.abc import Iterator, Mapping, Sequence
from math import ceil, fsum
from typing import TYPE_CHECKING, Any

from fjspt.formats.cells.dates import moment_of
from fjspt.formats.cells.source import Source
from fjspt.formats.json_text import SCHEDULE_FORMAT
from fjspt.formats.messages import option, placed
from fjspt.formats.tables.work_cells import Cells
from fjspt.instances.shop import Instance
from fjspt.instances.timebase import TimeBase, iso_text

if TYPE_CHECKING:
    from fjspt.validate.timeline import Timeline

DOUBT, VEHICLES = "Doubt", "Vehicles"
_START, _ZONE, _UNIT, _SOFT = "Start", "Time zone", "Time unit", "Soft deadlines"
_FIGURES = (
    *("status", "objective", "lower_bound", "gap", "tardiness", "makespan"),
    *("num_idle", "num_trans", "method", "seed"),
)
_SPLIT = {"setup": ("processing", "set-ups"), "empty_runs": ("transport", "empty runs")}

Rows = Iterator[Sequence[object]]


def tidy(time: float) -> float:
    """Without the last digits that adding and subtracting leaves behind."""
    return float(f"{time:.12g}")


def made_for(shop: Instance, cells: Cells, version: int) -> Rows:
    yield "Figure", "Value"
    yield "Format", SCHEDULE_FORMAT
    yield "Version", version
    yield "Shop", shop.name
    yield "Idle policy", shop.idle_policy
    facts = {
        _START: shop.start and cells.moment(0),
        _ZONE: shop.timezone,
        _UNIT: shop.time_unit,
        _SOFT: shop.soft_deadlines and "yes",
        VEHICLES: shop.fleet and shop.fleet.vehicles,
    }
    yield from ((label, value) for label, value in facts.items() if value)


def compare(stated: Mapping[str, str], shop: Instance, source: Source) -> None:
    """Say where a list was made for other rules. Its own start serves for a shop that has none."""
    reading = source.reading
    if _SOFT in stated and any(job.deadline is not None for job in shop.jobs):
        source.notice("it was made with soft deadlines; for that, give --soft-deadlines")
    if not (found := moment_of(stated.get(_START, "").lower(), "date")):
        return
    with placed(source.path, "sheet 'Summary'"):
        own = TimeBase(stated.get(_UNIT), found[0], stated.get(_ZONE))
    if reading.origin is None:
        reading.adopt(reading.time_unit or own.time_unit, own.start, own.timezone)
        source.notice(f"its dates were counted from the start that it states, {stated[_START]}")
        return
    now, text = reading.timebase, iso_text(found[0])
    if own.timezone and own.timezone != reading.zone:
        source.notice(f"it was made for other clocks; for those, give {option('timezone', own.timezone)}")
    if now.start and own.to_date(0).timetuple()[:6] != now.to_date(0).timetuple()[:6]:
        source.notice(f"it was made for another start, but its dates hold; for that one, give {option('start', text)}")


def figures(document: Mapping[str, Any], events: "Timeline", cells: Cells) -> Rows:
    """`document` is the schedule file."""
    for part, value in (document.get("energy") or {}).items():
        yield cells.heading(f"Energy, {part}", "kWh"), cells.amount(value)
        for key, (within, name) in _SPLIT.items():
            if within == part and key in events.energy_split:
                yield cells.heading(f"Energy, {part}, of which {name}", "kWh"), cells.amount(events.energy_split[key])
    units = {"tardiness": "h", "makespan": "h", "lower_bound": "kWh" if document.get("objective") == "energy" else "h"}
    for key in _FIGURES:
        if key == "gap" and cells.base.time_unit and document.get(key) is not None:
            yield "Gap (%)", ceil(tidy(1000 * document[key])) / 10
        elif (value := document.get(key)) is not None:
            label = cells.heading(key.replace("_", " ").capitalize(), units.get(key))
            yield label, cells.amount(value) if key in units else value
            if key == "makespan" and cells.base.has_dates:
                yield "End", cells.moment(value)


def vehicle_use(events: "Timeline", cells: Cells) -> Rows:
    for tour in events.tours if events.makespan > 0 else ():
        loaded, empty = (fsum(run.end - run.start for run in runs) for runs in (tour.trips, tour.empty_runs))
        yield cells.heading(f"Vehicle {tour.vehicle}, time loaded", "h"), cells.amount(tidy(loaded))
        yield cells.heading(f"Vehicle {tour.vehicle}, time empty", "h"), cells.amount(tidy(empty))
        yield f"Vehicle {tour.vehicle}, busy (%)", round(100 * (loaded + empty) / events.makespan, 1)
