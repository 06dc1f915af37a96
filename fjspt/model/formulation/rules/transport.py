"""Trips between machines, as a flow Z from each operation's choice to the next one's."""

from typing import Any

from fjspt.model.formulation.families import Model, Rows, shares, total
from fjspt.model.formulation.scope import Scope, Step


def add_variables(m: Model, scope: Scope) -> None:
    m.Z = shares(
        (trip.key for trip in scope.trips), "1 if the job comes to the operation from one machine to the other"
    )


def energy(m: Model, scope: Scope) -> Any:
    return total(trip.energy * m.Z[trip.key] for trip in scope.trips if trip.energy)


def time_to(m: Model, o: Step) -> Any:
    """The time of the trip that brings the job to this operation."""
    return total(trip.time * m.Z[trip.key] for c in o.choices for trip in c.inbound if trip.time)


def eq07_trip_from(m: Model, scope: Scope) -> Rows:
    """Eq. (7): sum over k' of Z[i, j + 1, k, k'] = X[i, j, k]"""
    for c in scope.choices:
        if c.step.after:
            yield c.key, total(m.Z[trip.key] for trip in c.outbound) == m.X[c.key]


def eq07_trip_to(m: Model, scope: Scope) -> Rows:
    """Eq. (7): sum over k of Z[i, j, k, k'] = X[i, j, k']"""
    for c in scope.choices:
        if c.step.before:
            yield c.key, total(m.Z[trip.key] for trip in c.inbound) == m.X[c.key]
