"""No schedule leaves the solver unaudited, and no figure of the decoder's is taken on trust."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import NamedTuple

from fjspt.errors import InternalError
from fjspt.heuristics.codec import Codec
from fjspt.heuristics.search import Found
from fjspt.instances.flat import flat_power, flat_shop
from fjspt.instances.objectives import bill_of
from fjspt.instances.shop import Instance
from fjspt.limits import TOLERANCE
from fjspt.schedules.result import Result
from fjspt.schedules.schedule import Energy, Schedule, from_starts, to_rides, to_starts
from fjspt.validate.rule_audit import check_rules
from fjspt.validate.timeline import timeline


class Vetted(NamedTuple):
    """A schedule that keeps every rule but perhaps the deadlines and pins, with the audit's figures."""

    schedule: Schedule
    value: float
    energy: Energy
    makespan: float
    num_idle: int
    num_trans: int
    lateness: dict[str, float]  # by late job
    energy_split: Mapping[str, float]
    tardiness: float | None
    cost: float | None


def bill_in(found: Vetted | Result) -> float:
    """The cost if there is a tariff, and else the energy."""
    assert found.energy is not None
    return found.energy.total if found.cost is None else found.cost


def vet(shop: Instance, schedule: Schedule, objective: str) -> Vetted:
    audit = shop.outset.whole.check(schedule) if shop.outset else check_rules(shop, schedule)
    for fault in audit.violations:
        if fault.rule not in ("deadline", "pinned"):
            raise InternalError(f"a method returned a schedule that fails the audit ({fault.rule}): {fault.message}")
    assert audit.energy and audit.makespan and audit.num_idle is not None and audit.num_trans is not None
    lateness: dict[str, float] = {}
    for fault in audit.violations:
        job = fault.operations[0][0]
        lateness[job] = lateness.get(job, 0.0) + (fault.amount or 0.0)
    value = audit.energy.total if objective == "energy" else getattr(audit, objective)
    figures = audit.energy, audit.makespan, audit.num_idle, audit.num_trans
    return Vetted(schedule, value, *figures, lateness, audit.energy_split, audit.tardiness, audit.cost)


def vet_elite(codec: Codec, found: Found) -> Vetted:
    """Builds an elite's schedule, and holds the decoder's figures against the audit's."""
    shop, p = codec.shop, codec.problem
    objective = "makespan" if p.for_makespan else "tardiness" if p.for_tardiness else bill_of(shop)
    vetted = vet(shop, codec.schedule(found.solution), objective)
    if shop.tariff and vetted.lateness:  # the search knows no prices beyond the deadline
        found = found._replace(energy=vetted.energy.total, cost=bill_in(vetted))
    for name, decoded, audited, slack in (
        ("energy", found.energy, vetted.energy.total, energy_slack(shop)),
        ("cost", found.cost, vetted.cost or 0.0, value_slack(shop, "cost") if shop.tariff else 0.0),
        ("makespan", found.makespan, vetted.makespan, TOLERANCE),
        ("lateness", found.lateness, sum(vetted.lateness.values()), TOLERANCE * shop.num_operations),
        ("tardiness", found.tardiness, vetted.value * p.for_tardiness, value_slack(shop, "tardiness")),
        ("num_idle", found.num_idle, vetted.num_idle, 0),
        ("num_trans", found.num_trans, vetted.num_trans, 0),
    ):
        if not math.isclose(decoded, audited, rel_tol=1e-9, abs_tol=slack):
            raise InternalError(f"the decoder gives {name} {decoded!r}, but the audit {audited!r}")
    return vetted


def vet_start(shop: Instance, start: Schedule, objective: str) -> Vetted:
    """A user's schedule, without its claims and in the form of our own."""
    vetted = vet(shop, schedule := from_starts(shop, *to_starts(shop, start), to_rides(shop, start)), objective)
    if any(trip.arrive is None for trip in schedule.trips):
        arrivals = timeline(shop, schedule).trips
        trips = tuple(trip._replace(arrive=arrivals[trip.job, trip.operation].end) for trip in schedule.trips)
        return vetted._replace(schedule=replace(schedule, trips=trips))
    return vetted


def energy_slack(shop: Instance) -> float:
    """The energy by which two schedules can differ whose times all count as equal."""
    return TOLERANCE * (shop.num_operations * max(machine.idle_power for machine in shop.machines) + shop.base_power)


def value_slack(shop: Instance, objective: str) -> float:
    """The same for any objective."""
    if objective == "cost":
        t, rates = flat_shop(shop), flat_power(shop).rates
        power = float((t.energy / t.time).max())
        return float(abs(rates).max()) * (energy_slack(shop) + TOLERANCE * shop.num_operations * power)
    weight = sum(job.weight for job in shop.jobs) if objective == "tardiness" else 1.0
    return energy_slack(shop) if objective == "energy" else TOLERANCE * shop.num_operations * weight


def rank(vetted: Vetted) -> tuple[float, ...]:
    """Less is better. Values that differ by rounding alone tie, so that the bill decides, and then the makespan."""
    figures = vetted.value, bill_in(vetted), vetted.makespan
    return sum(vetted.lateness.values()), *(float(f"{figure:.12g}") for figure in figures)


def best_of(shop: Instance, schedules: Iterable[Schedule], objective: str) -> Vetted | None:
    """The best that meets the deadlines."""
    vetted = (vet(shop, schedule, objective) for schedule in schedules)
    return min((one for one in vetted if not one.lateness), key=rank, default=None)
