"""Shops and schedules as the page's script reads them. templates/data.js is the other half of this file."""

import base64
import json
import zlib
from collections.abc import Iterable, Sequence
from typing import Any

from fjspt.instances.rules import setup
from fjspt.instances.shop import Instance
from fjspt.report import palette
from fjspt.report.scene import DEPOT, Scene
from fjspt.validate.findings import Step, Violation
from fjspt.validate.usage import vehicle_use

_MESSAGES = 3
"""An operation's tooltip quotes this many of its violations."""


def shop_data(shop: Instance) -> dict[str, Any]:
    return {
        "machines": [machine.name for machine in shop.machines],
        "idlePowers": [machine.idle_power for machine in shop.machines],
        "jobs": [job.name for job in shop.jobs],
        "sizes": [len(job.operations) for job in shop.jobs],
        "releases": _short(job.release for job in shop.jobs),
        "deadlines": [job.deadline for job in shop.jobs],
        "deadline": shop.deadline,
        "depot": DEPOT if shop.depot else None,
        "vehicles": shop.fleet and shop.fleet.vehicles,
        "setups": bool(setup.used_as(shop)),
        **_families(shop),
        "colours": [(colour, palette.ink_on(colour)) for colour in palette.SERIES],
    }


def _families(shop: Instance) -> dict[str, Any]:
    """Their names, the first of which stands for none, and the family of each operation and of each machine."""
    numbers: dict[str | None, int] = {None: 0}
    of_jobs = [
        [numbers.setdefault(setup.family_of(job, operation), len(numbers)) for operation in job.operations]
        for job in shop.jobs
    ]
    of_machines = [numbers.setdefault(machine.family, len(numbers)) for machine in shop.machines]
    return {"families": list(numbers), "jobFamilies": of_jobs, "firstFamilies": of_machines} if len(numbers) > 1 else {}


def pack(shop: Instance, seen: Scene) -> str:
    """One schedule as deflated JSON in base 64. Columns, in job order, deflate far better than rows."""
    events = seen.events
    jobs = {job.name: j for j, job in enumerate(shop.jobs)}
    machines = {machine.name: k for k, machine in enumerate(shop.machines)}
    steps = sorted(events.runs, key=lambda step: (jobs[step[0]], step[1]))
    runs = [events.runs[step] for step in steps]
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
        **_setups_and_tours(seen, {step: i for i, step in enumerate(steps)}),
    }
    return base64.b64encode(zlib.compress(json.dumps(columns, separators=(",", ":")).encode())).decode()


def _setups_and_tours(seen: Scene, index: dict[Step, int]) -> dict[str, Any]:
    """Each is named by the index of the operation that it serves, and ends where that or its trip starts."""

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
    return {"setups": preparing("setup", [each for lane in seen.events.lanes for each in lane.setups]), "tours": tours}


def _fault(violations: Sequence[Violation]) -> tuple[list[str], list[str]]:
    messages = [violation.message for violation in violations[:_MESSAGES]]
    if len(violations) > _MESSAGES:
        messages.append(f"and {len(violations) - _MESSAGES:,} more")
    return list(dict.fromkeys(violation.rule for violation in violations)), messages


def _short(values: Iterable[float]) -> list[float]:
    """Without a ".0", and without decimals far below the tolerance."""
    return [int(value) if value % 1 == 0 else round(value, 8) for value in values]
