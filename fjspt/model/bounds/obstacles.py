"""Reasons, provable at once, why a shop's deadlines cannot be met."""

import numpy as np

from fjspt.instances.flat import flat_shop
from fjspt.instances.shop import Instance
from fjspt.limits import TOLERANCE
from fjspt.model.bounds.haulage import longest_haul
from fjspt.model.bounds.validity import holds_under
from fjspt.model.bounds.workload import Rush, chains, rushes

_MOST_NAMED = 10


@holds_under("transport depot release deadline fleet setup from_zero first_to_last until_makespan", otherwise=[])
def obstacles(shop: Instance) -> list[str]:
    """Sentences that each prove that no schedule exists. An empty list proves nothing."""
    t = flat_shop(shop)
    if not np.isfinite(t.deadline).any():
        return []
    head, tail, job_end, after = chains(t)
    excess = job_end - t.deadline
    late = sorted(np.flatnonzero(excess > TOLERANCE).tolist(), key=lambda j: -excess[j])
    if late:
        reasons = [_too_long(shop, j, job_end[j], t.deadline[j]) for j in late[:_MOST_NAMED]]
        if len(late) > _MOST_NAMED:
            reasons.append(f"In all, {len(late):,} jobs would miss their deadlines even with the shop to themselves.")
        return reasons
    overloads = [rush for rush in rushes(shop, head, tail - t.deadline[t.job_of]) if rush.length > TOLERANCE]
    overloads.sort(key=lambda rush: (len(rush.machines), -rush.length))
    reasons = [_overloaded(shop, rush) for rush in overloads[:_MOST_NAMED]]
    if shop.fleet and (end := longest_haul(shop, after)) > t.deadline.max() + TOLERANCE:
        reasons.append(_too_few_vehicles(shop.fleet.vehicles, end, t.deadline.max()))
    return reasons


def _too_long(shop: Instance, j: int, end: float, due: float) -> str:
    job = shop.jobs[j]
    release = f" after its release at {_number(job.release)}" if job.release else ""
    whose = "its" if job.deadline == due else "the shop's"
    return f"{job.name} needs at least {_number(end - job.release)}{release}; {whose} deadline is {_number(due)}."


def _overloaded(shop: Instance, rush: Rush) -> str:
    names = [shop.machines[k].name for k in rush.machines]
    if len(names) == 1:
        who, they = f"{names[0]} has", "it"
    elif len(names) == len(shop.machines):
        who, they = f"The {len(names)} machines have", "they"
    else:
        who, they = f"{', '.join(names[:-1])} and {names[-1]} have", "they"
    forced = "" if len(names) == len(shop.machines) else " that no other machine can run"
    work = "work and set-ups" if rush.with_setups else "work"
    return (
        f"{who} at least {_number(rush.work)} of {work} in {rush.operations:,} operations{forced}. To meet the "
        f"deadlines {they} must do it between {_number(rush.head)} and {_number(-rush.tail)}, which leaves time for "
        f"only {_number(len(names) * (-rush.tail - rush.head))}."
    )


def _too_few_vehicles(vehicles: int, end: float, due: float) -> str:
    fleet = "1 vehicle" if vehicles == 1 else f"{vehicles:,} vehicles"
    return (
        f"With {fleet}, the trips, the empty runs and the work that follows them take until at least {_number(end)}; "
        f"the last deadline is {_number(due)}."
    )


def _number(value: float) -> str:
    return f"{value + 0.0:.6f}".rstrip("0").rstrip(".")
