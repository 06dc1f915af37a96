"""Estimates, without any sequencing, the energy of a set of machines that all stay on until the last job ends.

Together they idle at their summed idle power for as long as the fullest works. The Lagrangian of that shares the sum
out as a price on each machine's time, at which every job takes its cheapest route.
"""

import math
from itertools import chain, islice
from typing import NamedTuple

import numpy as np

from fjspt.heuristics.jit.arrays import Floats, fill
from fjspt.heuristics.jit.kernels import kernel
from fjspt.heuristics.jit.rng import Rng, new_rng
from fjspt.heuristics.plus import tuning
from fjspt.heuristics.plus.annealing.kicks import MachineSet, machines_of
from fjspt.heuristics.plus.routing import Router, find_route, new_router
from fjspt.heuristics.plus.team import Phase
from fjspt.heuristics.problem import Problem, last_deadline

_TINY = 1e-100


def can_estimate(p: Problem) -> bool:
    widths = np.diff(p.first_choice)
    return p.idling.stays_on and int(widths[1:] @ widths[:-1]) <= tuning.MOST_PRICED


class _Estimate(NamedTuple):
    energy: float  # infinite if the machines cannot do the work, or not in time
    power: float  # their idle power
    shares: Floats

    def with_ramp(self, ramp: float) -> float:
        """A real schedule keeps the machines on for some `ramp` longer, as jobs come in and go out."""
        return self.energy + ramp * self.power


class Estimates:
    """The estimates made so far. Each route that they draw counts as an evaluation of the phase."""

    def __init__(self, phase: Phase, p: Problem) -> None:
        self._phase, self._p, self._router, self._rng = phase, p, new_router(p), new_rng(0)
        self._usable = machines_of(p)
        self._latest = last_deadline(p)
        self._known: dict[MachineSet, _Estimate] = {}
        self._close_in_turn()

    def promising(self, start: MachineSet, energy: float, rng: np.random.Generator) -> list[MachineSet]:
        """The sets that may beat a schedule of this energy on the machines `start`, the likeliest first."""
        own = self._estimate(start, self._p.idling.power)
        ramp = rng.uniform(*tuning.RAMP) * max(0.0, energy - own.energy) / (own.power or math.inf)

        def value(machines: MachineSet) -> float:
            return self._known[machines].with_ramp(ramp)

        for here in (start, *sorted(self._known, key=value)[: tuning.DESCENTS]):
            self._descend(here, ramp)
        limit = value(start) * (1 + tuning.HOPELESS)
        return sorted((machines for machines in self._known if value(machines) < limit), key=value)

    def routes(self, machines: MachineSet) -> np.ndarray:
        """By operation: a choice among these machines."""
        self._price(machines, self._known[machines].shares, -math.inf)
        return self._router.route.copy()

    def _close_in_turn(self) -> None:
        """Goes on where closing costs energy: in a flow line it pays only once each stage has lost a machine."""
        here = self._usable
        while not self._phase.is_over():
            shares = self._estimate(here, self._p.idling.power).shares
            fewer = (here - {machine} for machine in self._by_worth(here) if not self._phase.is_over())
            able = list(
                islice((one for one in fewer if self._estimate(one, shares).energy < math.inf), tuning.MOST_CLOSED)
            )
            if not able:
                return
            here = min(able, key=lambda machines: self._known[machines].energy)

    def _descend(self, here: MachineSet | None, ramp: float) -> None:
        while here:
            here = self._better_neighbour(here, ramp)

    def _better_neighbour(self, here: MachineSet, ramp: float) -> MachineSet | None:
        now, closing, opening = self._known[here], self._by_worth(here), sorted(self._usable - here)
        swapped = (here - {old} | {new} for old in closing[: tuning.MOST_CLOSED] for new in opening)
        for other in chain((here - {k} for k in closing), (here | {k} for k in opening), swapped):
            if other not in self._known and self._phase.is_over():
                break
            enough = now.with_ramp(ramp) * (1 + tuning.GIVE_UP)
            if self._estimate(other, now.shares, enough).with_ramp(ramp) < now.with_ramp(ramp):
                return other
        return None

    def _by_worth(self, machines: MachineSet) -> list[int]:
        """First those whose time is worth least, beside their idle power."""
        worth = self._known[machines].shares / np.maximum(self._p.idling.power, _TINY)
        return sorted(machines, key=lambda machine: (worth[machine], machine))

    def _estimate(self, machines: MachineSet, shares: Floats, enough: float = math.inf) -> _Estimate:
        if machines not in self._known:
            self._known[machines] = self._price(machines, shares, enough)
        return self._known[machines]

    def _price(self, machines: MachineSet, shares: Floats, enough: float) -> _Estimate:
        """Starts from the `shares` of a like set, and gives up once the estimate is above `enough`."""
        p, is_open = self._p, np.zeros(self._p.machines, bool)
        is_open[list(machines)] = True
        power = float(p.idling.power[is_open].sum())
        if not np.logical_or.reduceat(is_open[p.machine], p.first_choice[:-1]).all():
            return _Estimate(math.inf, power, shares)
        least = tuning.LEAST_SHARE * p.idling.power.mean() + _TINY
        shares = is_open * (np.where(shares > 0, shares, p.idling.power) + least)
        energy, load, passes = share_prices(p, self._router, shares, np.zeros(p.machines), enough, self._rng)
        self._phase.team.built += passes * p.jobs
        return _Estimate(energy if load <= self._latest else math.inf, power, shares)


@kernel
def share_prices(
    p: Problem, r: Router, shares: Floats, loads: Floats, enough: float, rng: Rng
) -> tuple[float, float, int]:
    """Shifts the `shares`, which are 0 for closed machines, towards the full ones.

    Gives the energy, the load of the full machines, and the number of passes made.
    """
    most, full = -np.inf, 0.0
    for step in range(tuning.PRICING_PASSES):
        power = total = 0.0
        for machine in range(p.machines):
            power += p.idling.power[machine] * (shares[machine] > 0.0)
            total += shares[machine]
        for machine in range(p.machines):
            shares[machine] *= max(power, _TINY) / total
            r.price[machine] = shares[machine] - p.idling.power[machine] if shares[machine] > 0.0 else np.inf
        energy = mean = 0.0
        for job in range(p.jobs):
            energy += find_route(p, r, p.first_op[job], p.first_op[job + 1] - 1, 0, 0, 0.0, 0.0, rng)
        fill(loads, 0.0)
        for op in range(p.size):
            machine, time = p.machine[r.route[op]], p.time[r.route[op]]
            loads[machine] += time
            mean += shares[machine] * time / max(power, _TINY)
        if energy > most:
            most, full = energy, mean
        if most > enough:
            break
        for machine in range(p.machines):
            excess = min(loads[machine] / mean - 1.0, 1.0)
            shares[machine] *= math.exp(tuning.PRICING_STEP * excess / math.sqrt(step + 1.0))
    return most, full, step + 1
