"""What a plan's machines draw when, at given starts, with each idle stretch spent the cheaper way."""

import math
from collections.abc import Sequence
from itertools import pairwise

from fjspt.limits import SAME_BILL, TOLERANCE
from fjspt.model.formulation import stretches
from fjspt.model.formulation.machine_hours import ALWAYS
from fjspt.model.formulation.rates import rates_until
from fjspt.model.formulation.rules.idle_policy import stays_on, switched_on
from fjspt.model.formulation.rules.tariff import phases
from fjspt.model.formulation.scope import NO_STEP, Choice, Key, Scope, Station


class Meter:
    """A stretch that is up to `leak` too short for a restart counts as long enough."""

    def __init__(self, scope: Scope, starts: Sequence[float], setups: Sequence[float], leak: float) -> None:
        makespan = max(scope.last_end, *(c.end(starts[c.step.index]) for c in scope.choices))
        self.moments: dict[Key, float] = {stretches.MAKESPAN: makespan}
        self.lengths: dict[Key, float] = {}  # by stretch
        self.switched_off: set[Key] = set()
        self._rates, self._leak = rates_until(scope.shop, makespan), leak
        self._costs = [scope.shop.base_power * self._rates[ALWAYS].between(0.0, makespan)]
        self._energies: list[float] = []
        counted = set(stretches.stations(scope))
        for k, (free, off) in zip(scope.powered, switched_on(scope, starts), strict=True):
            for c in k.choices if k in counted else ():
                start = k.hours.open_by(starts[c.step.index])
                self._add(k, c, free, {"setup": start - setups[c.step.index], "run": start, "end": start + c.time})
                free = start + c.time
            if k in counted and stays_on(scope):
                self._add(k, None, free, {"end": off})

    @property
    def cost(self) -> float:
        """Of all but transport."""
        return math.fsum(self._costs)

    @property
    def resting_energy(self) -> float:
        """That of the idle time of the machines which can be switched off."""
        return math.fsum(self._energies)

    def _add(self, k: Station, c: Choice | None, free: float, later: dict[str, float]) -> None:
        key, rates, needed = c.key if c else (*NO_STEP, k.key), self._rates[k.hours], min(later.values())
        times = {"idle": min(free, needed), "restart": needed} | later
        self.lengths[key] = needed - times["idle"]
        if restart := k.restart:
            on = k.idle_power * rates.between(times["idle"], needed)
            off = restart.power * rates.between(needed - restart.time, needed)
            if restart.time - self.lengths[key] <= TOLERANCE + self._leak and off < on - SAME_BILL * (1 + abs(on)):
                self.switched_off.add(key)
                times["idle"] = times["restart"] = needed - restart.time
            self._energies.append(
                restart.time * restart.power if key in self.switched_off else k.idle_power * self.lengths[key]
            )
        powers = phases(k, c)
        self._costs += (powers[a] * rates.between(times[a], times[b]) for a, b in pairwise((*powers, "end")))
        self.moments.update(((*key, name), time) for name, time in times.items())
