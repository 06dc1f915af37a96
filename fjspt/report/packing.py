"""Shops and schedules as the page's script reads them. templates/data.js is the other half of this file."""

import base64
import json
import zlib
from collections.abc import Iterable, Sequence
from itertools import chain, pairwise
from typing import Any

from fjspt.instances.prices import price_steps
from fjspt.instances.rules import POWER_RULES, rules_of, setup
from fjspt.instances.shop import Instance, Job
from fjspt.report import palette
from fjspt.report.clock import STEPS, clock_shifts, wall_seconds
from fjspt.report.machine_use import machine_use
from fjspt.report.scene import DEPOT, Scene
from fjspt.report.wording import LOAD_NAMES
from fjspt.schedules.changes import Move
from fjspt.validate.findings import Step, Violation
from fjspt.validate.load import KINDS, peak
from fjspt.validate.placement import Run
from fjspt.validate.rules import base_load
from fjspt.validate.rules.transport import Trip
from fjspt.validate.timeline import Timeline
from fjspt.validate.usage import vehicle_use

_MESSAGES = 3
"""An operation's tooltip quotes this many of its violations."""


def shop_data(shop: Instance, jobs: Sequence[Job], span: tuple[float, float]) -> dict[str, Any]:
    """`jobs` are the shop's, and then those that only the past has. `span` holds all the schedules of the page."""
    return {
        "machines": [machine.name for machine in shop.machines],
        "idlePowers": [machine.idle_power for machine in shop.machines],
        "jobs": [job.name for job in jobs],
        "sizes": [len(job.operations) for job in shop.jobs],
        "releases": _short(job.release for job in jobs),
        "deadlines": [job.deadline for job in jobs],
        "deadline": shop.deadline,
        "depot": DEPOT if shop.depot else None,
        "vehicles": shop.fleet and shop.fleet.vehicles,
        "setups": bool(setup.used_as(shop)),
        **_families(shop, jobs),
        **_details(shop),
        **_power(shop, span),
        "clock": _clock(shop, span),
        "colours": [(colour, palette.ink_on(colour)) for colour in palette.SERIES],
        "jobColours": list(palette.job_series([job.name for job in jobs]).values()),
    }


def _details(shop: Instance) -> dict[str, Any]:
    """Only those that the shop has: a value for each job, or a list for each job with one for each operation."""
    of_jobs = {f"{key}s": [getattr(job, key) for job in shop.jobs] for key in ("due", "part")}
    of_jobs["quantities"] = [job.quantity for job in shop.jobs]
    details: dict[str, Any] = {key: own for key, own in of_jobs.items() if any(each is not None for each in own)}
    if "dues" in details:
        details["weights"] = _short(job.weight for job in shop.jobs)
    for key, field, absent in ("stepNames", "name", None), ("pins", "start", None), ("waits", "wait", 0):
        own = [[getattr(each, field) for each in job.operations] for job in shop.jobs]
        if any(used := [values.count(absent) < len(values) for values in own]):
            details[key] = [values if wanted else 0 for values, wanted in zip(own, used, strict=True)]
    return details


def _power(shop: Instance, span: tuple[float, float]) -> dict[str, Any]:
    if rules_of(shop).isdisjoint(POWER_RULES):
        return {}
    power: dict[str, Any] = {"restarts": "restart" in rules_of(shop), "basePower": shop.base_power}
    if shop.tariff:
        moments, prices = price_steps(shop, span[1])
        power["prices"] = [_distances([*moments, max(span[1], moments[-1])]), prices]
    return power | {"loadKinds": [(LOAD_NAMES[kind], palette.LOAD[kind]) for kind in KINDS]}


def _clock(shop: Instance, span: tuple[float, float]) -> dict[str, Any] | None:
    """The page gets the local clock as numbers, so that it never asks the browser about zones."""
    base = shop.timebase
    if base.time_unit is None:
        return None
    clock: dict[str, Any] = {"unit": base.unit_seconds, "steps": STEPS}
    if base.start:
        dates = [shop.deadline, *(date for job in shop.jobs for date in (job.release, job.deadline, job.due))]
        dates += (each.start for job in shop.jobs for each in job.operations)
        day = 86400 / base.unit_seconds
        shifts = clock_shifts(base, span[0] - day, span[1] + day, (date for date in dates if date is not None))
        offset = base.to_date(0).utcoffset()
        utc = (wall_seconds(base, 0) or 0) - (offset.total_seconds() if offset else 0)
        clock.update(shifts=shifts, utc=utc, year=base.start.year)
    return clock


def _families(shop: Instance, jobs: Sequence[Job]) -> dict[str, Any]:
    """Their names, the first of which stands for none, and the family of each operation and of each machine."""
    numbers: dict[str | None, int] = {None: 0}
    of_jobs = [
        [numbers.setdefault(setup.family_of(job, operation), len(numbers)) for operation in job.operations]
        for job in jobs
    ]
    of_machines = [numbers.setdefault(machine.family, len(numbers)) for machine in shop.machines]
    return {"families": list(numbers), "jobFamilies": of_jobs, "firstFamilies": of_machines} if len(numbers) > 1 else {}


def pack(shop: Instance, seen: Scene, moved: Sequence[Move] = ()) -> str:
    """One schedule as deflated JSON in base 64. Columns, in job order, deflate far better than rows."""
    events = seen.events
    jobs = {name: j for j, name in enumerate(events.jobs)}
    machines = {machine.name: k for k, machine in enumerate(shop.machines)}
    steps = sorted(events.runs.keys() | events.trips.keys(), key=lambda step: (jobs[step[0]], step[1]))
    index = {step: i for i, step in enumerate(steps)}
    runs = [events.runs.get(step) or _never_run(events.trips[step]) for step in steps]
    trips = [events.trips.get(step) for step in steps]
    columns = {
        "newJob": [jobs[job] - jobs[steps[i - 1][0]] if i else jobs[job] for i, (job, _) in enumerate(steps)],
        "number": [run.operation for run in runs],
        "machine": [machines[run.machine] for run in runs],
        "start": _short(run.start for run in runs),
        "time": _short(run.end - run.start for run in runs),
        "energy": _short(run.energy for run in runs),
        "tripTime": _short(trip.end - trip.start if trip else -1 for trip in trips),
        "tripEnergy": _short(trip.energy if trip else 0 for trip in trips),
        "critical": [i for i, step in enumerate(steps) if ("run", step) in seen.critical],
        "faults": [(i, *_fault(seen.faults[step])) for i, step in enumerate(steps) if step in seen.faults],
        "tiers": [(i, _short(seen.tiers[step])) for i, step in enumerate(steps) if step in seen.tiers],
        "idleStart": [_short(stretch.start for stretch in lane.idle) for lane in events.lanes],
        "idleTime": [_short(stretch.end - stretch.start for stretch in lane.idle) for lane in events.lanes],
        "machineEnergy": [_short((lane.processing_energy, lane.idle_energy)) for lane in events.lanes],
        "transportEnergy": events.energy.transport,
        "span": seen.span,
        "late": [(jobs[each.job], *_short([each.late]), each.reason) for each in seen.late],
        **_calendars(shop, seen),
        **_load(shop, seen),
        **_setups_and_tours(seen, index),
        **_past(events, index, moved),
    }
    return base64.b64encode(zlib.compress(json.dumps(columns, separators=(",", ":")).encode())).decode()


def _never_run(trip: Trip) -> Run:
    """A job may be cancelled while it travels. The page knows a trip only by the operation that it leads to."""
    return Run(trip.job, trip.operation, trip.destination, trip.end, trip.end, 0.0)


def _past(events: Timeline, index: dict[Step, int], moved: Sequence[Move]) -> dict[str, Any]:
    if events.now is None:
        return {}
    return {
        "now": events.now,
        "neverRun": [i for step, i in index.items() if step not in events.runs],
        "moved": [(index[move.job, move.operation], move.before.machine, move.before.start) for move in moved],
    }


def _calendars(shop: Instance, seen: Scene) -> dict[str, Any]:
    """Each calendar's closed time, as the distances between its edges, and which calendar each machine has."""
    if "calendar" not in rules_of(shop):
        return {}
    distinct = {id(spans): spans for spans in seen.closed.values()}
    numbers = {key: n for n, key in enumerate(distinct)}
    edges = ([0.0, *chain.from_iterable(spans)] for spans in distinct.values())
    return {
        "closed": [[later - earlier for earlier, later in pairwise(own)] for own in edges],
        "calendar": [numbers[id(seen.closed[machine.name])] for machine in shop.machines],
        "uses": [_short(use[1:]) for use in machine_use(shop, seen.events)],
    }


def _load(shop: Instance, seen: Scene) -> dict[str, Any]:
    """The load; each switch-off as the index of its idle stretch, when it restarts and its energy; and the costs."""
    if rules_of(shop).isdisjoint(POWER_RULES):
        return {}
    events, highest = seen.events, peak(seen.load)
    powers = ([round(level.powers[k], 6) for level in seen.load] for k in range(len(KINDS)))
    columns: dict[str, Any] = {
        "load": [_distances([level.start for level in seen.load]), *powers],
        "peak": highest and highest._asdict(),
        "baseEnergy": events.energy_split.get("base_load", 0),
        "off": [
            [(n, *_short((each.restart, each.energy))) for n, each in enumerate(lane.idle) if each.restart is not None]
            for lane in events.lanes
        ],
    }
    if events.cost_parts:
        others = base_load.cost(shop, events.makespan), events.cost_parts.transport
        columns["costs"] = _short([*map(sum, events.lane_costs), *others])
    return columns


def _distances(moments: Sequence[float]) -> list[float]:
    return _short(later - earlier for earlier, later in pairwise([0.0, *_short(moments)]))


def _setups_and_tours(seen: Scene, index: dict[Step, int]) -> dict[str, Any]:
    """Each is named by the index of the operation that it serves, and ends where that or its trip starts,
    or as much sooner as closed time lies between."""

    def preparing(kind: str, spans: Sequence[Any]) -> list[list[float]]:
        steps = [(span.job, span.operation) for span in spans]
        times, energies = _short(span.end - span.start for span in spans), _short(span.energy for span in spans)
        return [
            [index[step] for step in steps],
            times,
            energies,
            [int((kind, step) in seen.critical) for step in steps],
        ]

    uses = {use.vehicle: use for use in vehicle_use(seen.events)}
    tours = [
        {
            "use": uses[vehicle]._asdict(),
            "serves": [index[trip.job, trip.operation] for trip in trips],
            "departs": _short(trip.start for trip in trips),
            "critical": [n for n, trip in enumerate(trips) if ("trip", (trip.job, trip.operation)) in seen.critical],
            "empty": preparing("empty", empty_runs),
        }
        for vehicle, trips, empty_runs in seen.events.tours
        if trips
    ]
    setups = [each for lane in seen.events.lanes for each in lane.setups]
    sooner = _short(seen.events.runs[each.job, each.operation].start - each.end for each in setups)
    return {"setups": [*preparing("setup", setups), sooner], "tours": tours}


def _fault(violations: Sequence[Violation]) -> tuple[list[str], list[str]]:
    messages = [violation.message for violation in violations[:_MESSAGES]]
    if len(violations) > _MESSAGES:
        messages.append(f"and {len(violations) - _MESSAGES:,} more")
    return list(dict.fromkeys(violation.rule for violation in violations)), messages


def _short(values: Iterable[float]) -> list[float]:
    """Without a ".0", and without decimals far below the tolerance."""
    return [int(value) if value % 1 == 0 else round(value, 8) for value in values]
