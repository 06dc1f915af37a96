"""Sequencing as in Qin et al. (2025): each operation holds a numbered position on its machine."""

from collections.abc import Mapping
from typing import Any

from fjspt.clock import Clock
from fjspt.model.formulation.families import Model, Rows, add_families, binaries, open_start, position_end, times, total
from fjspt.model.formulation.rules.idle_policy import switch_off, switch_on
from fjspt.model.formulation.scope import Choice, Scope, Station


def add_sequencing(m: Model, scope: Scope, clock: Clock, *, in_order: bool = False) -> None:
    """A machine gets a position for each of its choices. With `in_order` its n-th choice can hold only the n-th."""
    m.holders = {
        (k.key, q): [choice] if in_order else k.choices for k in scope.stations for q, choice in enumerate(k.choices, 1)
    }
    m.Y = binaries(((*c.key, q) for (_, q), holders in m.holders.items() for c in holders), "1 if it holds position q")
    m.Bk = times({c.key: (0, c.latest) for c in scope.choices}, "the operation's start on the machine, or 0")
    m.Bq = times({(k.key, q): (0, k.closes) for k in scope.stations for q in _positions(k)}, "the position's start")
    families = (
        *(eq08_start_on_machine, eq08_start, eq11_machine_order, eq13_one_holder, eq13_fill_from_front),
        *(eq14_one_position, eq15_position_not_later, eq16_position_not_earlier, switch_on, switch_off),
    )
    add_families(m, scope, families, clock)


def order_values(m: Model, queues: Mapping[Station, list[Choice]]) -> list[tuple[Any, float]]:
    """The values of Y for machines that run these choices in this order."""
    held = {(*c.key, q) for queue in queues.values() for q, c in enumerate(queue, 1)}
    return [(variable, float(key in held)) for key, variable in m.Y.items()]


def _positions(k: Station) -> range:
    return range(1, len(k.choices) + 1)


def _taken(m: Model, k: Station, q: int) -> Any:
    return total(m.Y[(*c.key, q)] for c in m.holders[k.key, q])


def eq08_start_on_machine(m: Model, scope: Scope) -> Rows:
    """Eq. (8): B[i, j, k] <= L X[i, j, k]"""
    for c in scope.choices:
        yield c.key, m.Bk[c.key] <= c.latest * m.X[c.key]


def eq08_start(m: Model, scope: Scope) -> Rows:
    """Eq. (8): sum over k of B[i, j, k] = B[i, j]"""
    for o in scope.steps:
        yield o.key, total(m.Bk[c.key] for c in o.choices) == open_start(m, o)


def eq11_machine_order(m: Model, scope: Scope) -> Rows:
    """Eq. (11): B[k, q - 1] + sum T Y[., k, q - 1] <= B[k, q]"""
    for k in scope.stations:
        for q in _positions(k)[1:]:
            yield (k.key, q), position_end(m, k, q - 1) <= m.Bq[k.key, q]


def eq13_one_holder(m: Model, scope: Scope) -> Rows:
    """Eq. (13): sum Y[., k, q] <= 1"""
    for k in scope.stations:
        for q in _positions(k):
            yield (k.key, q), _taken(m, k, q) <= 1


def eq13_fill_from_front(m: Model, scope: Scope) -> Rows:
    """Eq. (13): sum Y[., k, q] <= sum Y[., k, q - 1]"""
    for k in scope.stations:
        for q in _positions(k)[1:]:
            yield (k.key, q), _taken(m, k, q) <= _taken(m, k, q - 1)


def eq14_one_position(m: Model, scope: Scope) -> Rows:
    """Eq. (14): sum over q of Y[i, j, k, q] = X[i, j, k]"""
    positions: dict[Choice, list[int]] = {c: [] for c in scope.choices}
    for (_, q), holders in m.holders.items():
        for c in holders:
            positions[c].append(q)
    for c, open_to_it in positions.items():
        yield c.key, total(m.Y[(*c.key, q)] for q in open_to_it) == m.X[c.key]


def eq15_position_not_later(m: Model, scope: Scope) -> Rows:
    """Eq. (15): B[k, q] <= B[i, j, k] + L (1 - Y[i, j, k, q])"""
    for (k, q), holders in m.holders.items():
        for c in holders:
            yield (*c.key, q), m.Bq[k, q] <= m.Bk[c.key] + c.station.closes * (1 - m.Y[(*c.key, q)])


def eq16_position_not_earlier(m: Model, scope: Scope) -> Rows:
    """Eq. (16): B[i, j, k] - L (1 - Y[i, j, k, q]) <= B[k, q]"""
    for (k, q), holders in m.holders.items():
        for c in holders:
            yield (*c.key, q), m.Bk[c.key] - c.latest * (1 - m.Y[(*c.key, q)]) <= m.Bq[k, q]
