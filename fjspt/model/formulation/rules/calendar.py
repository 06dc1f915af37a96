"""Shifts and breaks. Each machine has a clock that stands still while it is closed, and all its rows go by that clock.

An operation takes one slot N, which gives its start Bo on that clock and the pause that closed time adds to it.
Without the rows of `add_slots` both are free, which leaves a relaxation.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple

from fjspt.clock import Clock
from fjspt.model.formulation.families import Model, Rows, add_families, binaries, is_on, times, total
from fjspt.model.formulation.machine_hours import Slot, Span
from fjspt.model.formulation.rules import idle_policy, pin
from fjspt.model.formulation.scope import Choice, Scope, Station, Step
from fjspt.model.outcome import keep_time


class Slots(NamedTuple):
    """Where each operation that can meet closed time may start, and where the makespan may lie for each machine."""

    of_choice: Mapping[Choice, list[Slot]]
    of_makespan: Mapping[Station, list[Span]]


def steps(scope: Scope) -> list[Step]:
    """Those that can meet closed time."""
    meeting = {c.step for k in scope.stations if k.hours.has_gaps for c in k.choices}
    return [o for o in scope.steps if o in meeting]


def waiting_stations(scope: Scope) -> list[Station]:
    """Those with closed time that stay on until the makespan."""
    return [k for k in scope.powered if k.hours.has_gaps and idle_policy.stays_on(scope)]


def add_variables(m: Model, scope: Scope) -> None:
    m.in_calendar = set(steps(scope))
    if m.in_calendar:
        m.Bo = times({o.key: o.open_window for o in steps(scope)}, "the operation's start in its machine's open time")
        m.pause = times({o.key: (0, scope.horizon) for o in steps(scope)}, "the closed time within the operation")
    if waiting := waiting_stations(scope):
        most = {k.key: (0, max(0.0, scope.horizon - k.hours.open_by(scope.horizon))) for k in waiting}
        m.closed = times(most, "the machine's closed time before the makespan")


def slot_count(scope: Scope) -> int:
    """About the number of slots in the windows."""
    spans = (len(c.station.hours.spans(*pin.window(c))) for o in steps(scope) for c in o.choices)
    return 2 * sum(spans)


def possible(scope: Scope, clock: Clock) -> Slots:
    """The slots that the windows allow."""
    of_choice: dict[Choice, list[Slot]] = {}
    for o in steps(scope):
        keep_time(clock)
        of_choice |= {c: list(c.station.hours.slots(*pin.window(c), c.time, scope.grace)) for c in o.choices}
    soonest = max(scope.last_end, *(min(c.earliest + c.time for c in o.choices) for o in scope.steps))
    return Slots(of_choice, {k: k.hours.spans(soonest, scope.horizon) for k in waiting_stations(scope)})


def add_slots(m: Model, scope: Scope, clock: Clock, slots: Slots) -> None:
    """They replace any that the model has."""
    if not (slots.of_choice or slots.of_makespan):
        return
    families = (
        *(one_slot, starts_when_open, starts_before_closing, start_in_open_time, paused),
        *(one_span, closed_by_makespan, open_by_makespan),
    )
    for name in ("N", "K", *(family.__name__ for family in families)):
        m.del_component(name)
    m.slots = slots
    keys = ((*c.key, n) for c, own in slots.of_choice.items() for n in range(1, len(own) + 1))
    m.N = binaries(keys, "1 if the operation starts in this slot of the machine")
    keys = ((k.key, n) for k, own in slots.of_makespan.items() for n in range(1, len(own) + 1))
    m.K = binaries(keys, "1 if the makespan lies in this span of the machine, or just before it")
    add_families(m, scope, families, clock)


def _of_slot(m: Model, o: Step, field: str) -> Any:
    """A term for that field of the slot which the operation takes."""
    values = ((getattr(slot, field), (*c.key, n)) for c in o.choices for n, slot in enumerate(m.slots.of_choice[c], 1))
    return total(value * m.N[key] for value, key in values if value)


def one_slot(m: Model, scope: Scope) -> Rows:
    """sum over n of N[i, j, k, n] = X[i, j, k]"""
    for c, own in m.slots.of_choice.items():
        yield c.key, total(m.N[(*c.key, n)] for n in range(1, len(own) + 1)) == m.X[c.key]


def starts_when_open(m: Model, scope: Scope) -> Rows:
    """sum (the slot's earliest start) N[i, j, ., .] <= B[i, j]"""
    for o in steps(scope):
        yield o.key, _of_slot(m, o, "earliest") <= m.B[o.key]


def starts_before_closing(m: Model, scope: Scope) -> Rows:
    """B[i, j] <= sum (the slot's latest start) N[i, j, ., .]"""
    for o in steps(scope):
        yield o.key, m.B[o.key] <= _of_slot(m, o, "latest")


def start_in_open_time(m: Model, scope: Scope) -> Rows:
    """Bo[i, j] + sum (the closed time before the slot) N[i, j, ., .] = B[i, j]"""
    for o in steps(scope):
        yield o.key, m.Bo[o.key] + _of_slot(m, o, "closed") == m.B[o.key]


def paused(m: Model, scope: Scope) -> Rows:
    """sum (the slot's pause) N[i, j, ., .] = pause[i, j]"""
    for o in steps(scope):
        yield o.key, _of_slot(m, o, "pause") == m.pause[o.key]


def one_span(m: Model, scope: Scope) -> Rows:
    """sum over n of K[k, n] = U[k]"""
    for k, spans in m.slots.of_makespan.items():
        yield k.key, total(m.K[k.key, n] for n in range(1, len(spans) + 1)) == is_on(m, scope, k)


def closed_by_makespan(m: Model, scope: Scope) -> Rows:
    """closed[k] <= sum (the closed time before the span) K[k, .]"""
    for k, spans in m.slots.of_makespan.items():
        yield k.key, m.closed[k.key] <= total(span.closed * m.K[k.key, n] for n, span in enumerate(spans, 1))


def open_by_makespan(m: Model, scope: Scope) -> Rows:
    """sum (the open time before the span) K[k, .] <= off[k]"""
    for k, spans in m.slots.of_makespan.items():
        yield k.key, total((s.opens - s.closed) * m.K[k.key, n] for n, s in enumerate(spans, 1)) <= m.off[k.key]
