"""How variables and named families of constraints enter a Pyomo model.

A family is a function that yields (key, constraint). Its name and its docstring become those of the Pyomo component.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any, TypeAlias

from pyomo.core import Any as AnyKey
from pyomo.core import Binary, ConcreteModel, Constraint, NonNegativeReals, UnitInterval, Var
from pyomo.core.expr import LinearExpression

from fjspt.clock import Clock
from fjspt.model.formulation.scope import Scope, Station, Step
from fjspt.model.outcome import keep_time

Model: TypeAlias = ConcreteModel
Rows = Iterator[tuple[Any, Any]]
Family = Callable[[Model, Scope], Rows]


def add_families(m: Model, scope: Scope, families: Iterable[Family], clock: Clock) -> None:
    for family in families:
        rows = Constraint(AnyKey, doc=family.__doc__)
        m.add_component(family.__name__, rows)
        for count, (key, row) in enumerate(family(m, scope)):
            if not count % 64:
                keep_time(clock)
            rows[key] = row
        if not rows:
            m.del_component(rows)


def binaries(keys: Iterable[Any], doc: str) -> Var:
    return Var(list(keys), domain=Binary, doc=doc)


def shares(keys: Iterable[Any], doc: str) -> Var:
    """Variables from 0 to 1 that need not be declared whole."""
    return Var(list(keys), domain=UnitInterval, doc=doc)


def counts(keys: Iterable[Any], most: int, doc: str) -> Var:
    """Variables from 0 to `most` that need not be declared whole."""
    return Var(list(keys), domain=NonNegativeReals, bounds=(0, most), doc=doc)


def times(windows: Mapping[Any, tuple[float, float]], doc: str) -> Var:
    """Variables in the shop's unit of time. They alone have the domain of all reals, by which they are scaled."""
    return Var(list(windows), bounds=dict(windows), doc=doc)


def total(terms: Iterable[Any]) -> Any:
    """The sum of variables, each alone or times a number. Several times as quick as adding them up."""
    listed = list(terms)
    return LinearExpression(listed) if listed else 0


def open_start(m: Model, o: Step) -> Any:
    """The operation's start in its machine's open time."""
    return m.Bo[o.key] if o in m.in_calendar else m.B[o.key]


def end(m: Model, o: Step) -> Any:
    return m.B[o.key] + m.T[o.key] + (m.pause[o.key] if o in m.in_calendar else 0)


def load(m: Model, station: Station) -> Any:
    return total(c.time * m.X[c.key] for c in station.choices)


def is_on(m: Model, scope: Scope, station: Station) -> Any:
    """A term that is 1 if the machine draws power at all."""
    return 1 if station in scope.left_on else m.U[station.key]


def setup_time(m: Model, station: Station) -> Any:
    return m.S[station.key] if station.sets_up and station.choices else 0


def position_end(m: Model, station: Station, q: int) -> Any:
    """In the positional model: when the machine's q-th position ends."""
    return m.Bq[station.key, q] + total(c.time * m.Y[(*c.key, q)] for c in m.holders[station.key, q])
