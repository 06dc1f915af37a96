"""The schedule file."""

import difflib
import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import asdict, replace
from datetime import datetime
from functools import partial
from typing import Any

from fjspt.errors import InputError
from fjspt.formats.json_text import SCHEDULE_FORMAT, check_kind, fields, is_sound, parse, refuse_flaw
from fjspt.formats.messages import option, placed, plain
from fjspt.instances.checks import amount, label, listed, shown, suggestion
from fjspt.instances.objectives import bill_of
from fjspt.instances.rules import POWER_RULES, rules_of
from fjspt.instances.shop import Instance
from fjspt.instances.timebase import TimeBase, iso_text
from fjspt.limits import MAX_MAGNITUDE, MAX_OPERATIONS
from fjspt.schedules.result import LateSchedule, Result
from fjspt.schedules.schedule import Schedule, ScheduledOperation, ScheduledTrip, StepRecord, with_ends
from fjspt.schedules.tradeoff import Tradeoff

MAX_ROWS = 2 * MAX_OPERATIONS
"""A schedule with duplicates can be longer than its shop."""
MAX_TIME = MAX_MAGNITUDE * MAX_OPERATIONS

_FIGURES = (
    "energy",
    "cost",
    "tardiness",
    "makespan",
    "num_idle",
    "num_trans",
    "lower_bound",
    "gap",
    "status",
    "objective",
)
_CLOCK = ("time_unit", "start", "timezone")
_UNCHECKED = frozenset([*Result.__dataclass_fields__, *_CLOCK])
_NO_CLAIMS = ("format", "version", "operations", "trips", "now", "records")
_NO_DATES = TimeBase()


def result_document(result: Result) -> dict[str, Any]:
    split = not result.rules.keys().isdisjoint(("vehicles", "setups", "restarts", "base_power"))
    later = split or not result.rules.keys().isdisjoint(("calendar", "pins", "waits", "due_dates", "tariff"))
    schedule = result.schedule or (result.least_late and result.least_late.schedule)
    later = later or bool(schedule and schedule.now is not None)
    document = {
        "format": SCHEDULE_FORMAT,
        "version": 2 if later else 1,
        "instance": result.instance,
        "status": result.status,
        "doubts": result.doubts,
        "objective": result.objective,
        "lower_bound": result.lower_bound,
        "gap": result.gap,
        **{key: value for key in ("energy_bound", "cost_bound") if (value := getattr(result, key)) is not None},
        **({"cost": result.cost} if "tariff" in result.rules else {}),
        **({} if result.baseline is None else {"baseline": result.baseline}),
        **({"tardiness": result.tardiness} if "due_dates" in result.rules else {}),
        "energy": result.energy,
        **({"energy_split": result.energy_split or None} if split else {}),
        "makespan": result.makespan,
        "num_idle": result.num_idle,
        "num_trans": result.num_trans,
        "method": result.method,
        "seed": result.seed,
        "evaluations": result.evaluations,
        "seconds": result.seconds,
        "interrupted": result.interrupted,
        "options": result.options,
        "rules": result.rules,
        "start_value": result.start_value,
        **({"changes": asdict(result.changes)} if result.changes else {}),
        "reasons": result.reasons,
        "least_late": result.least_late and _late_document(result.least_late),
        **(_for_replanning(result.schedule) if result.schedule and later else {}),
        "operations": result.schedule and result.schedule.operations,
        **({"trips": result.schedule and result.schedule.trips} if "vehicles" in result.rules else {}),
        "archive": [
            {"num_idle": e.num_idle, "num_trans": e.num_trans, "energy": e.energy, "makespan": e.makespan}
            | {key: value for key in ("tardiness", "cost") if (value := getattr(e, key)) is not None}
            for e in result.archive
        ],
        "operators": result.operators,
        "trace": result.trace,
    }
    return dict(_jsonable(document))


def _late_document(late: LateSchedule) -> dict[str, Any]:
    return {
        "lateness": late.lateness,
        "energy": late.energy,
        "makespan": late.makespan,
        **({} if late.schedule.now is None else _for_replanning(late.schedule)),
        "operations": late.schedule.operations,
        **({"trips": late.schedule.trips} if late.schedule.trips else {}),
    }


def _for_replanning(schedule: Schedule) -> dict[str, Any]:
    """Records alone do not make a file version 2, so only one that is has them."""
    now = {} if schedule.now is None else {"now": schedule.now}
    return now | ({"records": list(map(record_entry, schedule.records))} if schedule.records else {})


def record_entry(record: StepRecord) -> dict[str, Any]:
    return {key: plain(value) for key, value in record._asdict().items() if value is not None}


def tradeoff_document(shop: Instance, tradeoff: Tradeoff) -> dict[str, Any]:
    return {
        "format": "fjspt-tradeoff",
        "version": 2 if rules_of(shop) & {"fleet", "setup", "calendar", "pin", "wait", "due", *POWER_RULES} else 1,
        "instance": shop.name,
        "objective": bill_of(shop),
        "doubts": list(shop.doubts),
        "makespan_bound": _jsonable(tradeoff.makespan_bound),
        "seconds": tradeoff.seconds,
        "interrupted": tradeoff.interrupted,
        "prices": _jsonable(tradeoff.prices),
        "failure": tradeoff.failure and result_document(tradeoff.failure),
        "points": [result_document(point) for point in tradeoff.points],
    }


def schedule_document(shop: Instance, schedule: Schedule) -> dict[str, Any]:
    """Claims are left out, since nothing here vouches for them."""
    later = schedule.trips or schedule.now is not None or shop.start
    heading: dict[str, Any] = {"format": SCHEDULE_FORMAT, "version": 2 if later else 1, "instance": shop.name}
    if shop.start:
        heading |= {"time_unit": shop.time_unit, "start": iso_text(shop.start), "timezone": shop.timezone}
    heading |= _jsonable(_for_replanning(schedule)) if later else {}
    doubts = all_doubts(shop, schedule)
    rows = {"operations": with_ends(shop, schedule)} | ({"trips": schedule.trips} if schedule.trips else {})
    return heading | ({"doubts": doubts} if doubts else {}) | _jsonable(rows)


def all_doubts(shop: Instance, schedule: Schedule) -> list[str]:
    """Those of reading the shop and the schedule, and those that the schedule's file brought along."""
    recorded = schedule.claims.get("doubts")
    earlier = [doubt for doubt in recorded if isinstance(doubt, str)] if isinstance(recorded, list) else []
    return list(dict.fromkeys([*shop.doubts, *schedule.doubts, *earlier]))


def _jsonable(value: Any) -> Any:
    """Plain dicts, lists and numbers, with null for a number that is not finite."""
    if value is None or type(value) in (str, int, bool):
        return value
    if isinstance(value, float):
        return plain(float(value)) if math.isfinite(value) else None
    if hasattr(value, "_asdict"):
        value = value._asdict()
    if isinstance(value, Mapping):
        return {key: _jsonable(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_jsonable(item) for item in value]
    return _jsonable(value.tolist()) if hasattr(value, "tolist") else str(value)


def from_text(text: str, base: TimeBase = _NO_DATES) -> tuple[Schedule, list[str]]:
    """The schedule as the file states it, right or wrong, and notices about it."""
    document = parse(text)
    if isinstance(document, list):
        document = {"operations": document}
    if isinstance(document, dict) and "points" in document and "operations" not in document:
        raise InputError("this holds the several schedules of a trade-off; save one point to a file of its own")
    check_kind(document, SCHEDULE_FORMAT)
    if "operations" not in document:
        near = difflib.get_close_matches("operations", list(document)[:100], n=1, cutoff=0.7)
        raise InputError("the key 'operations' is missing" + (f"; is {shown(near[0])} meant for it?" if near else ""))
    claims = {key: value for key, value in document.items() if key not in _NO_CLAIMS}
    if not is_sound(claims):
        refuse_flaw(text)
    if document["operations"] is None:
        status = f": its status is {shown(claims['status'])}" if "status" in claims else ""
        raise InputError(f"the file holds no schedule{status}", place="operations")
    schedule = _schedule(document, claims, own := _own_base(document, base))
    extras = {key for key in claims if key not in _FIGURES and key not in _UNCHECKED}
    notices = [
        f"the key {shown(key)} is not checked{suggestion(key, (*_FIGURES, *_NO_CLAIMS))}" for key in sorted(extras)[:8]
    ]
    if is_moved := bool(own.start and base.start and iso_text(own.start) != iso_text(base.start)):
        assert own.start and base.start
        notices.append(other_start(own.start))
        if isinstance(claims.get("rules"), Mapping):
            claims["rules"] = {**claims["rules"], "start": iso_text(base.start), "timezone": base.timezone}
    if own.time_unit != base.time_unit:
        notices.append(
            f"its times were converted from {own.time_unit} to {base.time_unit}; its figures are not checked"
        )
        schedule = _in_unit(schedule, own, base)
    return _moved(schedule, own, base) if is_moved else schedule, notices


def _schedule(document: Mapping[str, Any], claims: Mapping[str, Any], base: TimeBase) -> Schedule:
    rows = _each(document["operations"], "operations", partial(_row, base))
    trips = () if document.get("trips") is None else _each(document["trips"], "trips", partial(_trip, base))
    records = () if document.get("records") is None else _each(document["records"], "records", record_from)
    now = None if document.get("now") is None else _time(base, document, "now")
    return Schedule(rows, claims, trips=trips, now=now, records=records)


def _own_base(document: Mapping[str, Any], base: TimeBase) -> TimeBase:
    """What the file's numbers count in and from: the shop's unit and start, unless it states others."""
    stated = rules if isinstance(rules := document.get("rules"), Mapping) else document
    unit, start, zone = map(stated.get, _CLOCK)
    if not (start and base.start) or start == iso_text(base.start):
        start, zone = base.start, base.timezone
    with placed(place="the start or the unit that it states"):
        return TimeBase(base.time_unit and (unit or base.time_unit), start, zone)


def _in_unit(schedule: Schedule, own: TimeBase, base: TimeBase) -> Schedule:
    """With times in the shop's unit, and without the figures that it states in its own."""

    def converted(time: float | None) -> Any:
        return time and time * own.unit_seconds / base.unit_seconds

    records = [r._replace(setup=converted(r.setup), travel_time=converted(r.travel_time)) for r in schedule.records]
    claims = {key: value for key, value in schedule.claims.items() if key == "doubts"}
    if isinstance(rules := schedule.claims.get("rules"), Mapping):
        claims["rules"] = {key: value for key, value in rules.items() if key not in ("deadline", "time_unit")}
    return replace(_with_times(schedule, converted), records=tuple(records), claims=claims)


def _with_times(schedule: Schedule, change: Callable[[float], float]) -> Schedule:
    def changed(rows: Iterable[Any]) -> tuple[Any, ...]:
        return tuple((*row[:3], change(row[3]), None if row[4] is None else change(row[4])) for row in rows)

    now = None if schedule.now is None else change(schedule.now)
    return replace(schedule, operations=changed(schedule), trips=changed(schedule.trips), now=now)


def other_start(start: datetime) -> str:
    return f"it was made for another start, but its dates hold; for that one, give {option('start', iso_text(start))}"


def _moved(schedule: Schedule, own: TimeBase, base: TimeBase) -> Schedule:
    """With the same dates, and times that count from the shop's start."""
    zero = own.to_date(0)
    by = base.to_time(zero if own.zone and base.zone else zero.replace(tzinfo=None))
    return _with_times(schedule, lambda time: time + by)


def _each(values: Any, what: str, build: Callable[[Any], Any]) -> tuple[Any, ...]:
    entries = listed(values, what)
    if len(entries) > MAX_ROWS:
        raise InputError(f"the schedule has {len(entries):,} {what}; the limit is {MAX_ROWS:,}")
    rows = []
    for number, entry in enumerate(entries, 1):
        with placed(place=f"entry {number} of {what}"):
            rows.append(build(entry))
    return tuple(rows)


def _row(base: TimeBase, entry: Any) -> ScheduledOperation:
    row = fields(entry, ("job", "operation", "machine", "start"), ("end",))
    job, machine = _name(row, "job"), _name(row, "machine")
    number = _number(row, "operation", "within its job")
    end = _time(base, row, "end") if "end" in row else None
    return ScheduledOperation(job, number, machine, _time(base, row, "start"), end)


def _trip(base: TimeBase, entry: Any) -> ScheduledTrip:
    row = fields(entry, ("job", "operation", "vehicle", "depart"), ("arrive",))
    numbers = _number(row, "operation", "within its job"), _number(row, "vehicle", "in the fleet")
    arrive = _time(base, row, "arrive") if "arrive" in row else None
    return ScheduledTrip(_name(row, "job"), *numbers, _time(base, row, "depart"), arrive)


def record_from(entry: Any) -> StepRecord:
    row = dict(fields(entry, StepRecord._fields[:3], StepRecord._fields[3:]))
    step = _name(row, "job"), _number(row, "operation", "within its job"), _name(row, "machine")
    own: dict[str, Any] = {
        key: label(row[key], key) if key == "family" else amount(row[key], key)
        for key in StepRecord._fields[3:]
        if key in row
    }
    return StepRecord(*step, **own)


def _name(row: Mapping[str, Any], key: str) -> str:
    if not isinstance(row[key], str):
        raise InputError(f"{key} must be a name in quotes, not {shown(row[key])}; CSV may have numbers")
    return row[key]


def _number(row: Mapping[str, Any], key: str, within: str) -> int:
    number = plain(row[key])
    if type(number) is not int or abs(number) > MAX_MAGNITUDE:
        raise InputError(f"{key} must be a whole number that counts from 1 {within}, not {shown(number)}")
    return number


def _time(base: TimeBase, row: Mapping[str, Any], what: str) -> float:
    """A negative time reads: it breaks the job's release, which is for the audit to say."""
    if isinstance(value := row[what], str) and value[4:5] == "-":
        value = base.to_time(value, what)
    if type(value) not in (int, float) or not abs(value) <= MAX_TIME:
        wanted = "a date such as 2027-01-04T06:00, or " * base.has_dates + f"a finite number of at most {MAX_TIME:g}"
        raise InputError(f"{what} must be {wanted}, not {shown(value)}")
    return float(value)
