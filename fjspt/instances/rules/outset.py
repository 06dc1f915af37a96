"""How the past has left the machines, the jobs and the vehicles, in a shop that holds only the work that is left.

No user states this rule: `validate/remainder.py` derives it when a shop is planned again. Time 0 stays where it was.
The figures of such a shop leave out what is settled. They do count each machine's idling from the end of its last
work, and the base load from time 0, and the makespan is never less than the last of those ends.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

from fjspt.instances.shifts import Span

if TYPE_CHECKING:
    from fjspt.instances.shop import Instance

FIELDS = ("Instance.outset", "Outset.now", "Outset.machines", "Outset.jobs", "Outset.vehicles", "Outset.whole")

BEFORE_THE_START = 1e-300
"""The `since` of a machine whose work ended by time 0. It is above 0, and vanishes in any sum."""


class MachineState(NamedTuple):
    """A machine that has worked is on from `since` under every idle policy, if it works again or under until_makespan.

    Its first set-up, or its first operation if that needs none, begins at `ready` or later, and not inside any of the
    `barred` spans, where it would count as having begun a restart in the past. The set-up for one of the `begun`
    operations, each a job's name and a number in the work that is left, may have begun at `begun_at`.
    """

    since: float  # 0 if it has not worked
    ready: float
    barred: Sequence[Span] = ()
    begun: frozenset[tuple[str, int]] = frozenset()
    begun_at: float = 0.0


class JobState(NamedTuple):
    """From its release on, a job needs that time and that energy to reach each machine of its first operation.

    With a fleet, that is a trip from `place`, unless the job is there already. Without a place it is as in any shop.
    """

    place: str | None
    leads: Mapping[str, tuple[float, float]]


class VehicleState(NamedTuple):
    """Its first empty run leaves `place` at `ready` or later, or from `begun_at` on if it leads to a `begun` place.

    None is the depot, or in a shop without one it is no way from anywhere.
    """

    place: str | None
    ready: float
    begun: frozenset[str | None] = frozenset()
    begun_at: float = 0.0


@dataclass(frozen=True, repr=False)
class Outset:
    """All in the shop's order. No job is released before `now`."""

    now: float
    machines: Sequence[MachineState]
    jobs: Sequence[JobState]
    vehicles: Sequence[VehicleState]
    whole: Any = field(default=None, compare=False)  # the `Remainder` that puts a schedule together with the past


def used_as(shop: Instance) -> str | None:
    return "outset" if shop.outset else None


def last_end(shop: Instance) -> float:
    """That of the work which has started. No makespan is less."""
    return max((each.since for each in shop.outset.machines), default=0.0) if shop.outset else 0.0


def operations_done(shop: Instance, job: str) -> int:
    """By so much the numbers that users know are above those in the work that is left."""
    return int(shop.outset.whole.done.get(job, 0)) if shop.outset else 0


def flat_leads(shop: Instance, from_depot: tuple[Sequence[float], Sequence[float]]) -> tuple[Any, Any, Any, Any]:
    """The arrays `origin`, `lead_row`, `lead_time` and `lead_energy`. Row 0 is the depot's."""
    import numpy as np

    index = _places(shop)
    jobs = shop.outset.jobs if shop.outset else ()
    origin, row = np.full(len(shop.jobs), index[None]), np.zeros(len(shop.jobs), np.int64)
    leads = np.zeros((2, 1 + len(jobs), len(shop.machines)))
    leads[:, 0] = from_depot
    for j, job in enumerate(jobs):
        origin[j], row[j] = index[job.place], j + 1
        leads[:, j + 1, [index[name] for name in job.leads]] = np.transpose(list(job.leads.values()))
    return origin, row, leads[0], leads[1]


def flat(shop: Instance, first_op: Any, first_choice: Any, machine: Any, vehicles: int) -> tuple[Any, ...]:
    """The arrays of `FlatOutset`, for the choices as the flat shop has them."""
    import numpy as np

    index, number = _places(shop), {job.name: j for j, job in enumerate(shop.jobs)}
    machines = shop.outset.machines if shop.outset else [MachineState(0.0, 0.0)] * len(shop.machines)
    fleet = shop.outset.vehicles[:vehicles] if shop.outset else [VehicleState(None, 0.0)] * vehicles
    ready = np.array([each.ready for each in machines])[machine]
    for k, each in enumerate(machines):
        for op in (first_op[number[job]] + n - 1 for job, n in each.begun):
            own = slice(first_choice[op], first_choice[op + 1])
            ready[own][machine[own] == k] = each.begun_at
    sets_out = np.repeat(np.array([each.ready for each in fleet], float)[:, None], len(index), axis=1)
    for v, vehicle in enumerate(fleet):
        sets_out[v, [index[place] for place in vehicle.begun]] = vehicle.begun_at
    barred = np.array([span for each in machines for span in each.barred], float).reshape(-1, 2)
    first_barred = np.cumsum([0, *(len(each.barred) for each in machines)], dtype=np.int64)
    places = np.array([index[each.place] for each in fleet], np.int64)
    return np.array([each.since for each in machines]), ready, first_barred, barred, places, sets_out


def _places(shop: Instance) -> dict[str | None, int]:
    return {name: k for k, name in enumerate([*(machine.name for machine in shop.machines), None])}
