"""Reasons, provable at once, why a shop has no schedule."""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from fjspt.instances.flat import flat_shop
from fjspt.instances.routes import time_after
from fjspt.instances.rules import rules_of
from fjspt.instances.shop import Instance
from fjspt.limits import TOLERANCE
from fjspt.model.bounds.chains import chains, latest_ends
from fjspt.model.bounds.haulage import longest_haul
from fjspt.model.bounds.hours import Capacity
from fjspt.model.bounds.misfits import broken_pins, colliding_pins, listed, too_long_for_any_shift
from fjspt.model.bounds.validity import holds_under
from fjspt.model.bounds.workload import Rush, rushes

_MOST_NAMED = 10
_LIMITS = {"deadline": "deadlines", "pin": "pinned starts"}


@holds_under(
    "transport depot release deadline fleet setup calendar pin wait due from_zero first_to_last until_makespan"
    " restart base_load tariff outset",
    otherwise=[],
)
def obstacles(shop: Instance) -> list[str]:
    """Sentences that each prove that no schedule exists. An empty list proves nothing.

    Only the first kind of cause is named, since the later kinds may just follow from it.
    """
    for causes in (too_long_for_any_shift, broken_pins, colliding_pins):
        if reasons := list(islice(causes(shop), _MOST_NAMED)):
            return reasons
    if not rules_of(shop) & {"deadline", "pin"}:
        return []
    return list(_late_alone(shop)) or list(_overloads(shop))


def _late_alone(shop: Instance) -> Iterator[str]:
    t, job_end = flat_shop(shop), chains(shop).job_end
    excess = job_end - t.deadline
    late = sorted(np.flatnonzero(excess > TOLERANCE).tolist(), key=lambda j: -excess[j])
    yield from (_too_long(shop, j, job_end[j], t.deadline[j]) for j in late[:_MOST_NAMED])
    if len(late) > _MOST_NAMED:
        yield f"In all, {len(late):,} jobs would miss their deadlines even with the shop to themselves."


def _overloads(shop: Instance) -> Iterator[str]:
    t = flat_shop(shop)
    found = [rush for rush in rushes(shop, chains(shop).head, -latest_ends(shop)) if rush.length > TOLERANCE]
    found.sort(key=lambda rush: (len(rush.machines), -rush.length))
    yield from (_overloaded(shop, rush) for rush in found[:_MOST_NAMED])
    if shop.fleet and (end := longest_haul(shop, time_after(t))) > t.deadline.max() + TOLERANCE:
        fleet = "1 vehicle" if shop.fleet.vehicles == 1 else f"{shop.fleet.vehicles:,} vehicles"
        yield (
            f"With {fleet}, the trips, the empty runs and the work that follows them take until at least "
            f"{shop.timebase.moment(end)}; the last deadline is {shop.timebase.moment(t.deadline.max())}."
        )


def _too_long(shop: Instance, j: int, end: float, due: float) -> str:
    job, base = shop.jobs[j], shop.timebase
    now, delay = (shop.outset.now, "its wait until") if shop.outset else (0.0, "its release at")
    release = f"{delay} {base.moment(job.release)}" if job.release > now else ""
    deadline = f"""{"its" if job.deadline == due else "the shop's"} deadline is {base.moment(due)}"""
    counted = {
        "what has happened so far": bool(shop.outset),
        "the time in which its machines are closed": "calendar" in rules_of(shop),
        "its waits": any(each.wait for each in job.operations),
        "its pinned starts": any(each.start is not None for each in job.operations),
    }
    if not (base.has_dates or any(counted.values())):
        after = f" after {release}" if release else ""
        return f"{job.name} needs at least {base.length(end - job.release)}{after}; {deadline}."
    causes = [cause for cause in (release, *filter(counted.get, counted)) if cause]
    counting = f", counting {listed(causes)}" if causes else ""
    return f"Even with the shop to itself, {job.name} cannot end before {base.moment(end)}{counting}; {deadline}."


def _overloaded(shop: Instance, rush: Rush) -> str:
    names, base = [shop.machines[k].name for k in rush.machines], shop.timebase
    if len(names) == 1:
        who, they = f"{names[0]} has", "it"
    elif len(names) == len(shop.machines):
        who, they = f"The {len(names)} machines have", "they"
    else:
        who, they = f"{listed(names)} have", "they"
    forced = "" if len(names) == len(shop.machines) else " that no other machine can run"
    work = "work and set-ups" if rush.with_setups else "work"
    limits = listed([words for rule, words in _LIMITS.items() if rule in rules_of(shop)])
    before, until = Capacity(shop, rush.machines).until(np.array([rush.head, -rush.tail]))
    room = "open time" if "calendar" in rules_of(shop) else "time"
    return (
        f"{who} at least {base.length(rush.work)} of {work} in {rush.operations:,} operations{forced}. To meet the "
        f"{limits} {they} must do it between {base.moment(rush.head)} and {base.moment(-rush.tail)}, which leaves "
        f"{room} for only {base.length(until - before)}."
    )
