"""An idle stretch `waits`, or it `sleeps` and pays for a restart. To minimise the bill is to take the cheaper way."""

import math
from typing import Any

from fjspt.clock import Clock
from fjspt.instances.flat import flat_power
from fjspt.model.formulation.families import Model, Rows, add_families, binaries, times, total
from fjspt.model.formulation.scope import Scope, Station
from fjspt.model.formulation.stretches import Stretch, happens


def add_variables(m: Model) -> None:
    able = [s for s in m.stretches if s.station.restart]
    m.O = binaries((s.key for s in able), "1 if the machine is switched off for the stretch")
    m.sleeps = times({s.key: (0, s.longest) for s in able}, "the stretch's time if the machine is switched off")


def energy(m: Model) -> Any:
    """That of the idle time of the machines which can be switched off."""
    terms: list[Any] = []
    for s in m.stretches:
        if restart := s.station.restart:
            terms += s.station.idle_power * m.waits[s.key], restart.time * restart.power * m.O[s.key]
    return total(terms)


def time(m: Model, s: Stretch) -> Any:
    return s.station.restart.time * m.O[s.key] if s.station.restart else 0


def add_rows(m: Model, scope: Scope, clock: Clock) -> None:
    add_families(m, scope, (kept_on, switched_off, time_to_restart), clock)


def _longest_wait(scope: Scope, k: Station) -> float:
    """In any longer stretch it is no dearer to switch off."""
    rates = flat_power(scope.shop).rates
    least, most = float(rates.min()), float(rates.max())
    if not k.restart or least < 0:
        return math.inf
    if (dearer := k.restart.power - k.idle_power) <= 0:
        return k.restart.time
    return k.restart.time * (1 + dearer * most / (k.idle_power * least)) if k.idle_power * least else math.inf


def kept_on(m: Model, scope: Scope) -> Rows:
    """waits[b, k] <= L (X[b, k] - O[b, k]), and O[b, k] <= X[b, k]"""
    longest = {k: _longest_wait(scope, k) for k in scope.powered}
    for s in m.stretches:
        is_on = happens(m, scope, s) - (m.O[s.key] if s.station.restart else 0)
        yield (*s.key, "time"), m.waits[s.key] <= min(s.longest, longest[s.station]) * is_on
        if s.station.restart:
            yield (*s.key, "way"), m.O[s.key] <= happens(m, scope, s)


def switched_off(m: Model, scope: Scope) -> Rows:
    """sleeps[b, k] <= L O[b, k]"""
    for key, off in m.O.items():
        yield key, m.sleeps[key] <= m.sleeps[key].ub * off


def time_to_restart(m: Model, scope: Scope) -> Rows:
    """(the restart's time) O[b, k] <= sleeps[b, k]"""
    for s in m.stretches:
        if s.station.restart:
            yield s.key, max(0.0, s.station.restart.time - scope.grace) * m.O[s.key] <= m.sleeps[s.key]
