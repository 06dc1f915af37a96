"""A schedule held against the MILP: Eqs. (1)-(16) evaluated on it, and the best timing for its machines and order."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from numbers import Real
from typing import Any, NamedTuple

from pyomo.core import Constraint, value

from fjspt.clock import Clock
from fjspt.instances.flat import flat_shop
from fjspt.instances.shop import Instance
from fjspt.limits import ROUNDING, TOLERANCE
from fjspt.model.formulation.families import Model
from fjspt.model.formulation.scope import Key
from fjspt.model.proof.plan import Plan
from fjspt.schedules.schedule import Schedule

_DERIVED = ("eq06_idle_time",)  # defines a variable, and so cannot be broken


class Broken(NamedTuple):
    """`equation` names a family of the model's constraints, `place` one of them, and `amount` how far it is off."""

    equation: str
    place: str
    amount: float

    def __str__(self) -> str:
        return f"{self.equation}[{self.place}] is off by {self.amount:.10g}"


@dataclass(frozen=True, kw_only=True)
class ModelCheck:
    """The energies are None unless each operation has one eligible machine and one start.

    `best_timing_energy` is the least energy with the schedule's machines and order, and `retimed` has it. They are
    None if no timing of that order keeps the rules.
    """

    broken: tuple[Broken, ...]
    energy: float | None = None
    best_timing_energy: float | None = None
    retimed: Schedule | None = None

    @property
    def feasible(self) -> bool:
        return not self.broken


class _Entry(NamedTuple):
    """What a row of the schedule says, in the model's terms."""

    machine: int
    start: float
    duration: float


def cross_check(shop: Instance, schedule: Schedule) -> ModelCheck:
    """Evaluates every constraint and the objective of the positional model on any schedule, however wrong."""
    entries, counts, strays = _read(shop, schedule)
    t, clock = flat_shop(shop), Clock()
    keys: list[Key] = [(job.name, n) for job in shop.jobs for n in range(1, len(job.operations) + 1)]
    doubtful = {key for key in keys if counts[key] != 1}
    # An operation without a usable row stands last on its first machine, and is left out of all but Eq. (12).
    machines = [entries[key].machine if key in entries else t.machine[t.first_choice[i]] for i, key in enumerate(keys)]
    until = max((entry.start + abs(entry.duration) for entry in entries.values()), default=0.0)
    starts = [entries[key].start if key in entries else until for key in keys]
    plan = Plan(shop, machines, starts, t.due.tolist())
    m = plan.model(clock, until=max(0.0, plan.makespan(starts)))
    plan.put(m, starts)

    broken = [*strays, *_assignment(m, plan, counts), *_durations(m, plan, entries), *_others(m, doubtful)]
    if doubtful or strays:
        return ModelCheck(broken=tuple(broken))
    energy = value(m.energy)
    best = plan.best_timing(m, clock)
    if best is None:  # a schedule can meet a deadline only by the tolerance, and its order then has no exact timing
        return ModelCheck(broken=tuple(broken), energy=energy, best_timing_energy=None if broken else energy)
    return ModelCheck(
        broken=tuple(broken), energy=energy, best_timing_energy=plan.energy(best), retimed=plan.schedule(best)
    )


def _read(shop: Instance, schedule: Schedule) -> tuple[dict[Key, _Entry], Counter[Key], list[Broken]]:
    """Each operation's first usable row, the number of such rows, and the rows that fit no variable."""
    times = {(job.name, n): op.times for job in shop.jobs for n, op in enumerate(job.operations, 1)}
    index = {machine.name: k for k, machine in enumerate(shop.machines)}
    entries: dict[Key, _Entry] = {}
    counts: Counter[Key] = Counter()
    strays = []
    for row in schedule:
        key = row.job, row.operation
        time = times.get(key, {}).get(row.machine)
        if time is None:
            strays.append(Broken("domain_of_X", _place((*key, row.machine)), 1.0))
        elif not _is_time(row.start, time) or not (row.end is None or _is_time(row.end, time)):
            strays.append(Broken("domain_of_B", _place(key), 1.0))
        else:
            duration = time if row.end is None else float(row.end) - float(row.start)
            entries.setdefault(key, _Entry(index[row.machine], float(row.start), duration))
            counts[key] += 1
    return entries, counts, strays


def _is_time(time: Any, duration: float) -> bool:
    """Whether this is a number, and not one so large that rounding would swallow the duration."""
    is_number: bool = isinstance(time, Real) and not isinstance(time, bool)
    return is_number and abs(time) <= duration / ROUNDING


def _assignment(m: Model, plan: Plan, counts: Counter[Key]) -> Iterator[Broken]:
    """Eq. (12), with X as the number of the operation's rows."""
    for c in plan.choices:
        yield from _with_value(m.eq12_one_machine[c.step.key], m.X[c.key], counts[c.step.key], 0.0)


def _durations(m: Model, plan: Plan, entries: dict[Key, _Entry]) -> Iterator[Broken]:
    """Eq. (9), with T as the schedule states it. All other equations take the shop's time."""
    for c in plan.choices:
        if entry := entries.get(c.step.key):
            yield from _with_value(m.eq09_duration[c.step.key], m.T[c.step.key], entry.duration, entry.start + c.time)


def _with_value(row: Any, variable: Any, stated: float, size: float) -> list[Broken]:
    kept = variable.value
    variable.set_value(stated, skip_validation=True)
    found = list(_evaluate(row, size))
    variable.set_value(kept, skip_validation=True)
    return found


def _others(m: Model, doubtful: set[Key]) -> Iterator[Broken]:
    for family in m.component_objects(Constraint):
        if family is m.eq09_duration or family is m.eq12_one_machine or family.name in _DERIVED:
            continue
        for key, row in family.items():
            if not (doubtful and doubtful.intersection(_operations(m, family, key))):
                yield from _evaluate(row)


def _operations(m: Model, family: Any, key: Any) -> list[Key]:
    """The operations whose times a constraint compares."""
    if family.name == "eq11_machine_order":
        return [m.holders[key[0], q][0].step.key for q in (key[1] - 1, key[1])]
    if family.name == "eq10_job_order":
        return [(key[0], key[1] - 1), key]
    return [key[:2]] if family.name in ("release", "deadline", "last_end") else []


def _evaluate(row: Any, size: float = 0.0) -> Iterator[Broken]:
    left, right = map(value, row.expr.args)
    amount = abs(left - right) if row.equality else left - right
    if not amount <= TOLERANCE + ROUNDING * max(abs(left), abs(size)):
        yield Broken(row.parent_component().name, _place(row.index()), amount if math.isfinite(amount) else 1.0)


def _place(key: Any) -> str:
    return ", ".join(map(str, key)) if isinstance(key, tuple) else str(key)
