"""What an audit finds, and how it words and compares times."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from numbers import Real
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from fjspt.instances.timebase import figure as figure
from fjspt.limits import ROUNDING, TOLERANCE
from fjspt.schedules.result import relative_gap
from fjspt.schedules.schedule import Energy, ScheduledTrip

if TYPE_CHECKING:
    from fjspt.validate.cross_check import ModelCheck
    from fjspt.validate.lateness import LateJob
    from fjspt.validate.load import Peak
    from fjspt.validate.usage import SetupUse, SwitchOff, VehicleUse

RULES = (
    "missing",
    "duplicate",
    "unknown",
    "ineligible",
    "duration",
    "precedence",
    "transport",
    "overlap",
    "setup",
    "break",
    "vehicle",
    "release",
    "pinned",
    "deadline",
    "claim",
)


Step = tuple[str, int]
"""A job's name and the number of one of its operations, from 1."""


class Violation(NamedTuple):
    """`amount` is by how much the rule is broken, or None where that has no measure."""

    rule: str
    message: str
    operations: tuple[Step, ...] = ()
    amount: float | None = None


@dataclass(frozen=True, kw_only=True)
class Audit:
    """The figures are None unless the schedule gives each operation one eligible machine and one start. The
    energy also needs a vehicle for each trip, if there is a fleet.

    `trips` says where a fleet's trips come from: the schedule `listed` them, or the audit `found` some that fit its
    times. Otherwise they are `impossible`, or that is `unknown`.
    """

    violations: tuple[Violation, ...]
    energy: Energy | None = None
    energy_split: Mapping[str, float] = field(default_factory=dict)  # as in a Result
    makespan: float | None = None
    tardiness: float | None = None  # if the shop has due dates
    cost: float | None = None  # if the shop has a tariff
    cost_parts: Energy | None = field(default=None, repr=False)  # what the energy and each of its parts cost
    late_jobs: tuple[LateJob, ...] = field(default=(), repr=False)  # those that miss their due date, worst first
    num_idle: int | None = None
    num_trans: int | None = None
    trips: Literal["listed", "found", "impossible", "unknown"] | None = None
    found_trips: tuple[ScheduledTrip, ...] = field(default=(), repr=False)
    vehicle_use: tuple[VehicleUse, ...] = field(default=(), repr=False)
    setup_use: tuple[SetupUse, ...] = field(default=(), repr=False)
    switch_offs: tuple[SwitchOff, ...] = field(default=(), repr=False)
    peak_load: Peak | None = field(default=None, repr=False)  # if the shop has restarts, a base load or a tariff
    now: float | None = None  # the schedule's: what started before it was counted and not judged
    lower_bound: float | None = None  # on the energy of any schedule of the shop that has the same history
    cost_bound: float | None = None  # the same for the cost, unless this schedule is cheaper by breaking a rule
    doubts: tuple[str, ...] = ()  # what was guessed in reading the shop and the schedule
    model: ModelCheck | None = field(default=None, repr=False)

    @property
    def feasible(self) -> bool:
        """The schedule keeps every rule of the shop. A wrong claim about it does not change that."""
        return all(violation.rule == "claim" for violation in self.violations)

    @property
    def undecided(self) -> bool:
        """It is not shown to be feasible, only because it is not known whether any trips fit its times."""
        return self.trips == "unknown" and all(each.rule in ("vehicle", "claim") for each in self.violations)

    @property
    def gap(self) -> float | None:
        """At most this fraction of a feasible schedule's energy could be saved."""
        return relative_gap(self.energy.total, self.lower_bound) if self.energy and self.feasible else None

    @property
    def cost_gap(self) -> float | None:
        """The same for its cost."""
        return relative_gap(self.cost, self.cost_bound) if self.feasible else None

    def to_document(self) -> dict[str, Any]:
        """The audit as JSON values."""
        return {
            "format": "fjspt-audit",
            "version": 1,
            "feasible": self.feasible,
            "violations": [_violation_document(violation) for violation in self.violations],
            "doubts": list(self.doubts),
            **({} if self.now is None else {"now": self.now}),
            "energy": self.energy._asdict() if self.energy else None,
            **({"energy_split": dict(self.energy_split)} if self.energy_split else {}),
            "makespan": self.makespan,
            **({} if self.tardiness is None else {"tardiness": self.tardiness}),
            **({} if self.cost is None and self.cost_bound is None else {"cost": self.cost}),
            "num_idle": self.num_idle,
            "num_trans": self.num_trans,
            "trips": self.trips,
            **self._rule_details(),
            "lower_bound": self.lower_bound,
            "gap": self.gap,
            "model": _model_document(self.model) if self.model else None,
        }

    def _rule_details(self) -> dict[str, Any]:
        details: dict[str, Any] = {}
        if self.trips:
            details["undecided"] = self.undecided
            details["found_trips"] = [trip._asdict() for trip in self.found_trips]
            details["vehicle_use"] = [use._asdict() for use in self.vehicle_use]
        if "setup" in self.energy_split:
            details["setup_use"] = [use._asdict() for use in self.setup_use]
        if "restarts" in self.energy_split:
            details["switch_offs"] = [each._asdict() for each in self.switch_offs]
        if self.peak_load:
            details["peak_load"] = self.peak_load._asdict()
        if self.cost_parts:
            details["cost_parts"] = self.cost_parts._asdict()
        if self.cost is not None or self.cost_bound is not None:
            details |= {"cost_bound": self.cost_bound, "cost_gap": self.cost_gap}
        if self.tardiness is not None:
            details["late_jobs"] = [
                {**job._asdict(), "shares": [share._asdict() for share in job.shares]} for job in self.late_jobs
            ]
        return details


def _violation_document(violation: Violation) -> dict[str, Any]:
    steps = [{"job": job, "operation": number} for job, number in violation.operations]
    return {**violation._asdict(), "operations": steps}


def _model_document(model: ModelCheck) -> dict[str, Any]:
    return {
        "feasible": model.feasible,
        "energy": model.energy,
        "best_timing_energy": model.best_timing_energy,
        **({} if model.cost is None else {"cost": model.cost, "best_timing_cost": model.best_timing_cost}),
        "best_timing_proven": model.best_timing_proven,
        "broken": [broken._asdict() for broken in model.broken],
    }


def later(time: float, than: float) -> bool:
    """Whether `time` lies after `than` by more than the tolerance and more than rounding explains."""
    return time - than > TOLERANCE + ROUNDING * abs(time)


def finite(value: Any) -> float | None:
    """The value as a float, or None unless it is a finite number."""
    if type(value) is not float and (isinstance(value, bool) or not isinstance(value, Real)):
        return None
    try:
        return float(value) if math.isfinite(value) else None
    except OverflowError:
        return None


def named(step: Step) -> str:
    return f"operation {step[1]} of {step[0]}"


def with_labels(violation: Violation, labels: Mapping[Step, str]) -> Violation:
    """Its message also gives the name of each of its operations that has one, as in `operation 2 (Turn) of Hub`."""
    steps, message = {named(step): step for step in violation.operations}, violation.message
    if labels.keys().isdisjoint(violation.operations):
        return violation

    def labelled(found: re.Match[str]) -> str:
        step = steps[found[0]]
        return f"operation {step[1]} ({labels[step]}) of {step[0]}" if step in labels else found[0]

    longest_first = "|".join(map(re.escape, sorted(steps, key=len, reverse=True)))
    return violation._replace(message=re.sub(longest_first, labelled, message))
