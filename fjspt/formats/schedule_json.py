"""The schedule file."""

import difflib
import math
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from fjspt.errors import InputError
from fjspt.formats.json_text import SCHEDULE_FORMAT, check_kind, fields, is_sound, parse, refuse_flaw
from fjspt.formats.messages import placed, plain
from fjspt.instances.checks import listed, shown, suggestion
from fjspt.instances.objectives import bill_of
from fjspt.instances.rules import POWER_RULES, rules_of
from fjspt.instances.shop import Instance
from fjspt.instances.timebase import TimeBase
from fjspt.limits import MAX_MAGNITUDE, MAX_OPERATIONS
from fjspt.schedules.result import LateSchedule, Result
from fjspt.schedules.schedule import Schedule, ScheduledOperation, ScheduledTrip, with_ends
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
_RECORDS = frozenset(Result.__dataclass_fields__)
_NO_DATES = TimeBase()


def result_document(result: Result) -> dict[str, Any]:
    split = not result.rules.keys().isdisjoint(("vehicles", "setups", "restarts", "base_power"))
    later = split or not result.rules.keys().isdisjoint(("calendar", "pins", "waits", "due_dates", "tariff"))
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
        "reasons": result.reasons,
        "least_late": result.least_late and _late_document(result.least_late),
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
        "operations": late.schedule.operations,
        **({"trips": late.schedule.trips} if late.schedule.trips else {}),
    }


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
    """The operations and trips alone. Claims are left out, since nothing here vouches for them."""
    heading = {"format": SCHEDULE_FORMAT, "version": 2 if schedule.trips else 1, "instance": shop.name}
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
    claims = {key: value for key, value in document.items() if key not in ("format", "version", "operations", "trips")}
    if not is_sound(claims):
        refuse_flaw(text)
    if document["operations"] is None:
        status = f": its status is {shown(claims['status'])}" if "status" in claims else ""
        raise InputError(f"the file holds no schedule{status}", place="operations")
    rows = _each(document["operations"], "operations", partial(_row, base))
    trips = () if document.get("trips") is None else _each(document["trips"], "trips", partial(_trip, base))
    extras = {key for key in claims if key not in _FIGURES and key not in _RECORDS}
    notices = [
        f"the key {shown(key)} is not checked{suggestion(key, (*_FIGURES, 'trips'))}" for key in sorted(extras)[:8]
    ]
    return Schedule(rows, claims, trips=trips), notices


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
