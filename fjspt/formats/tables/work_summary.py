"""The sheet of a work list that has the plan's figures, and says what it was made for."""

from collections.abc import Iterator, Mapping, Sequence
from math import ceil
from typing import TYPE_CHECKING, Any

from fjspt.formats.cells.dates import moment_of
from fjspt.formats.cells.source import Source
from fjspt.formats.json_text import SCHEDULE_FORMAT
from fjspt.formats.messages import counted, option, placed
from fjspt.formats.schedule_json import other_start
from fjspt.formats.tables.work_cells import Cells
from fjspt.instances.objectives import bill_of
from fjspt.instances.rules import tariff
from fjspt.instances.shop import Instance
from fjspt.instances.timebase import TimeBase

if TYPE_CHECKING:
    from fjspt.validate.timeline import Timeline

DOUBT, VEHICLES = "Doubt", "Vehicles"
_START, _ZONE, _UNIT, _SOFT, _TARIFF = "Start", "Time zone", "Time unit", "Soft deadlines", "Tariff"
_FIGURES = (
    *("status", "objective", "lower_bound", "gap", "tardiness", "makespan"),
    *("num_idle", "num_trans", "method", "seed"),
)
_UNITS = {"energy": "kWh", "makespan": "h", "tardiness": "h"}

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
        _TARIFF: _tariff(shop),
    }
    yield from ((label, value) for label, value in facts.items() if value)


def _tariff(shop: Instance) -> str | None:
    """Enough to tell it from any other."""
    if not shop.tariff:
        return None
    facts = tariff.recorded(shop.tariff)
    period = f" that repeat every {shop.timebase.length(facts['period'])}" if facts["period"] else ""
    prices = counted(facts["prices"], "price") + period
    return f"{prices}, {facts['transport_price']:g} for transport, checksum {facts['checksum']}"


def compare(stated: Mapping[str, str], shop: Instance, source: Source) -> None:
    """Say where a list was made for other rules. Its own start serves for a shop that has none."""
    reading = source.reading
    if _SOFT in stated and any(job.deadline is not None for job in shop.jobs):
        source.notice("it was made with soft deadlines; for that, give --soft-deadlines")
    if _TARIFF in stated and not shop.tariff:
        source.notice("it was made for a tariff, but this shop has none; for that, give it with --tariff FILE")
    elif stated.get(_TARIFF) not in (None, _tariff(shop)):
        source.notice("it was made for another tariff than this shop's")
    if not (found := moment_of(stated.get(_START, "").lower(), "date")):
        return
    with placed(source.path, "sheet 'Summary'"):
        own = TimeBase(stated.get(_UNIT), found[0], stated.get(_ZONE))
    if reading.origin is None:
        reading.adopt(reading.time_unit or own.time_unit, own.start, own.timezone)
        source.notice(f"its dates were counted from the start that it states, {stated[_START]}")
        return
    now = reading.timebase
    if own.timezone and own.timezone != reading.zone:
        source.notice(f"it was made for other clocks; for those, give {option('timezone', own.timezone)}")
    if now.start and own.to_date(0).timetuple()[:6] != now.to_date(0).timetuple()[:6]:
        source.notice(other_start(found[0]))


def figures(document: Mapping[str, Any], events: "Timeline", cells: Cells) -> Rows:
    """`document` is the schedule file."""
    from fjspt.validate.timeline import SPLIT_NAMES, SPLIT_PARTS

    for part, value in (document.get("energy") or {}).items():
        yield cells.heading(f"Energy, {part}", "kWh"), cells.amount(value)
        for key, energy in events.energy_split.items():
            if SPLIT_PARTS[key] == part:
                yield cells.heading(f"Energy, {part}, of which {SPLIT_NAMES[key]}", "kWh"), cells.amount(energy)
    for key in _FIGURES:
        if key == "gap" and cells.base.time_unit and document.get(key) is not None:
            yield "Gap (%)", ceil(tidy(1000 * document[key])) / 10
        elif (value := document.get(key)) is not None:
            measure = document.get("objective") if key == "lower_bound" else key
            yield _figure(cells, key.replace("_", " ").capitalize(), measure, value)
            if key == "makespan" and cells.base.has_dates:
                yield "End", cells.moment(value)


def _figure(cells: Cells, label: str, measure: Any, value: Any) -> Sequence[object]:
    if unit := _UNITS.get(measure):
        return cells.heading(label, unit), cells.amount(value)
    return label, cells.money(value) if measure == "cost" else value


def power(document: Mapping[str, Any], events: "Timeline", cells: Cells) -> Rows:
    """The cost, the saving, the switch-offs and the peak load."""
    from fjspt.validate.load import load, peak

    bill = bill_of(events.shop)
    if events.cost_parts and document.get("cost") is not None:
        yield from ((f"Cost, {part}", cells.money(cost)) for part, cost in events.cost_parts._asdict().items())
    if (bound := document.get(f"{bill}_bound")) is not None:
        yield _figure(cells, f"Lower bound on the {bill} at this {document['objective']}", bill, bound)
    if (baseline := document.get("baseline")) is not None:
        yield _figure(cells, f"{bill.capitalize()} if started early and never switched off", bill, baseline)
        yield _figure(cells, "Saving", bill, baseline - (events.energy.total if events.cost is None else events.cost))
    if "restarts" in events.energy_split:
        yield "Switch-offs", len(events.switch_offs)
    if highest := peak(load(events)):
        yield cells.heading("Peak load", "kW"), highest.power
        yield "Peak load from", cells.moment(tidy(highest.start))


def vehicle_use(events: "Timeline", cells: Cells) -> Rows:
    for tour in events.tours if events.makespan > 0 else ():
        loaded, empty = tour.loaded_time, tour.empty_time
        yield cells.heading(f"Vehicle {tour.vehicle}, time loaded", "h"), cells.amount(tidy(loaded))
        yield cells.heading(f"Vehicle {tour.vehicle}, time empty", "h"), cells.amount(tidy(empty))
        yield f"Vehicle {tour.vehicle}, busy (%)", round(100 * (loaded + empty) / events.makespan, 1)
