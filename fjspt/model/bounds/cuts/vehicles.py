"""Cuts on the fleet's time: vehicles that deliver at one place must run empty to where jobs are collected."""

from collections import defaultdict

import numpy as np

from fjspt.clock import Clock
from fjspt.instances.flat import Floats, flat_fleet, flat_outset
from fjspt.model.bounds.validity import holds_under
from fjspt.model.formulation.equations import has_makespan
from fjspt.model.formulation.families import Model, Rows, add_families, counts, shares, total
from fjspt.model.formulation.rules import fleet
from fjspt.model.formulation.scope import Scope

_MOST_PLACES = 200  # there is a variable for each pair
_START = -2  # a place of its own, since only a vehicle's first run may leave it


@holds_under(
    "transport depot release deadline fleet setup calendar pin wait due from_zero first_to_last until_makespan "
    "restart base_load tariff outset"
)
def add_vehicle_cuts(m: Model, scope: Scope, clock: Clock) -> None:
    """Places are machines by their index, and the depot."""
    steps = fleet.carried_steps(scope)
    if not steps or len(scope.stations) > _MOST_PLACES:
        return
    m.drops, m.pickups = defaultdict(list), defaultdict(list)
    for o in steps:
        for c in o.choices:
            if fleet.is_carried(scope, c):
                m.drops[fleet.place(c)].append(c)
        for source in fleet.sources(o):
            m.pickups[fleet.pickup(o, source)].append((o, source))
    pairs = ((p, q) for p in (_START, *m.drops) for q in m.pickups)
    m.E = counts(pairs, len(steps), "how often a vehicle goes on from one place to collect a job at the other")
    m.ends = shares((c.key for here in m.drops.values() for c in here), "1 if the trip to it is a vehicle's last")
    families = (runs_to_place, runs_from_place, last_trip, vehicles_start, least_empty, fleet_before_makespan)
    add_families(m, scope, families, clock)


def runs_to_place(m: Model, scope: Scope) -> Rows:
    """sum over p of E[p, q] = the number of trips from q"""
    for q, here in m.pickups.items():
        trips = total(variable for o, source in here for variable in fleet.collections(m, o, source))
        yield q, total(m.E[p, q] for p in (_START, *m.drops)) == trips


def runs_from_place(m: Model, scope: Scope) -> Rows:
    """sum over q of E[p, q] + the vehicles that end at p = the number of trips to p"""
    for p, here in m.drops.items():
        trips = total(variable for c in here for variable in fleet.deliveries(m, c))
        yield p, total([*(m.E[p, q] for q in m.pickups), *(m.ends[c.key] for c in here)]) == trips


def last_trip(m: Model, scope: Scope) -> Rows:
    """ends[b, k] <= 1 if a vehicle brings the job to b on k, and else 0"""
    for here in m.drops.values() if has_makespan(scope) else ():
        for c in here:
            yield c.key, m.ends[c.key] <= total(fleet.deliveries(m, c))


def vehicles_start(m: Model, scope: Scope) -> Rows:
    """sum over q of E[start, q] <= the number of vehicles"""
    yield "all", total(m.E[_START, q] for q in m.pickups) <= flat_fleet(scope.shop).vehicles


def least_empty(m: Model, scope: Scope) -> Rows:
    """sum TE[p, q] E[p, q] <= empty"""
    time, first = flat_fleet(scope.shop).empty_time, _first_runs(scope).min(axis=0)
    terms = ((first.item(q) if p == _START else time.item(p, q)) * runs for (p, q), runs in m.E.items())
    yield "all", total(terms) <= m.empty["all"]


def _first_runs(scope: Scope) -> Floats:
    """[vehicle, place]: the time of its first empty run, if that leads there."""
    return flat_fleet(scope.shop).empty_time[flat_outset(scope.shop).place]


def fleet_before_makespan(m: Model, scope: Scope) -> Rows:
    """The vehicles' waits for their first jobs + trips + empty runs + what follows their last <= vehicles * makespan

    A vehicle that is not used counts with the longest job.
    """
    if not has_makespan(scope):
        return
    vehicles, first, sets_out = flat_fleet(scope.shop).vehicles, _first_runs(scope), flat_outset(scope.shop).sets_out
    longest = max(min(c.earliest + c.time for c in o.choices) for o in scope.steps)
    terms = [term for o in scope.steps for term in fleet.loaded_times(m, o)]
    for q, here in m.pickups.items():
        ready = min(source.earliest + source.time if source else o.release for o, source in here)
        waited = float(np.maximum(sets_out[:, q], ready - first[:, q]).min())
        terms.append((waited - longest) * m.E[_START, q])
    terms += [(c.time + c.tail) * m.ends[c.key] for here in m.drops.values() for c in here]
    yield "all", total(terms) + m.empty["all"] + vehicles * longest <= vehicles * m.makespan
