"""The sheet of a work list that has the plan's figures, and says what it was made for."""

from collections.abc import Iterator, Mapping, Sequence
from math import fsum
from typing import TYPE_CHECKING, Any

from fjspt.formats.json_text import SCHEDULE_FORMAT
from fjspt.formats.tables.work_cells import Cells
from fjspt.instances.shop import Instance

if TYPE_CHECKING:
    from fjspt.validate.timeline import Timeline

DOUBT, VEHICLES, TIME_ZONE, SOFT_DEADLINES = "Doubt", "Vehicles", "Time zone", "Soft deadlines"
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
        "Start": shop.start and cells.moment(0),
        TIME_ZONE: shop.timezone,
        SOFT_DEADLINES: shop.soft_deadlines and "yes",
        VEHICLES: shop.fleet and shop.fleet.vehicles,
    }
    yield from ((label, value) for label, value in facts.items() if value)


def figures(document: Mapping[str, Any], events: "Timeline", cells: Cells) -> Rows:
    """`document` is the schedule file."""
    for part, value in (document.get("energy") or {}).items():
        yield cells.heading(f"Energy, {part}", "kWh"), cells.amount(value)
        for key, (within, name) in _SPLIT.items():
            if within == part and key in events.energy_split:
                yield cells.heading(f"Energy, {part}, of which {name}", "kWh"), cells.amount(events.energy_split[key])
    units = {"tardiness": "h", "makespan": "h", "lower_bound": "kWh" if document.get("objective") == "energy" else "h"}
    for key in _FIGURES:
        if (value := document.get(key)) is not None:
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
