"""What a solve returns: the audited schedule, its bound, and a record of the search."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal, NamedTuple

from fjspt.instances.timebase import TimeBase
from fjspt.schedules.changes import Changes
from fjspt.schedules.schedule import Energy, Schedule

Status = Literal["optimal", "feasible", "infeasible", "unknown"]
Objective = Literal["energy", "makespan", "tardiness", "cost"]


def relative_gap(value: float | None, bound: float | None) -> float | None:
    """(value - bound) / |value|. It is None while either is unknown, and at a value of 0 that is above its bound."""
    if value is None or bound is None:
        return None
    return 0.0 if value <= bound else (value - bound) / abs(value) if value else None


class Progress(NamedTuple):
    """A moment of a solve. `best` is the objective's value, or None while no schedule meets the deadlines."""

    seconds: float
    evaluations: int
    best: float | None
    bound: float

    @property
    def gap(self) -> float | None:
        return relative_gap(self.best, self.bound)


@dataclass(frozen=True)
class Elite:
    """The best schedule found with this number of idle stretches and of moves between machines."""

    num_idle: int
    num_trans: int
    energy: float
    makespan: float
    _build: Callable[[], Schedule] = field(repr=False, compare=False)
    tardiness: float | None = field(default=None, kw_only=True)  # if that is the objective
    cost: float | None = field(default=None, kw_only=True)  # if the shop has a tariff

    @cached_property
    def schedule(self) -> Schedule:
        """Decoded and audited on first use."""
        return self._build()


class OperatorCounts(NamedTuple):
    """What one operator did. A success fills a new cell of the archive or improves an occupied one."""

    name: str
    chosen: int
    new_cell: int
    own_cell: int  # the child replaced its parent
    other_cell: int  # the child replaced the occupant of another cell
    chosen_by_tenth: tuple[int, ...]  # `chosen`, split over the ten tenths of the run

    @property
    def successes(self) -> int:
        return self.new_cell + self.own_cell + self.other_cell


class LateSchedule(NamedTuple):
    """The least-late schedule found. It keeps every rule but the deadlines and the pinned starts.

    `lateness` is by late job: the time by which it misses its deadline, plus those by which it misses its pins.
    """

    schedule: Schedule
    lateness: Mapping[str, float]
    energy: Energy
    makespan: float


@dataclass(frozen=True, kw_only=True)
class Result:
    """`schedule` and the figures that describe it are None unless the status is `optimal` or `feasible`."""

    instance: str
    status: Status
    objective: Objective
    lower_bound: float
    schedule: Schedule | None = None
    energy: Energy | None = None
    # What the shop's rules add within the three parts: `setup` is in the processing, `empty_runs` in the transport,
    # and `restarts` and `base_load` in the idle energy.
    energy_split: Mapping[str, float] = field(default_factory=dict)
    makespan: float | None = None
    tardiness: float | None = None  # if the shop has due dates
    cost: float | None = None  # if the shop has a tariff
    # Where a makespan or a tardiness is proven best: no schedule with that value uses less energy than this or, with a
    # tariff, costs less.
    energy_bound: float | None = None
    cost_bound: float | None = None
    # With restarts or a tariff: the cost, or else the energy, of the same machines and order if everything started as
    # early as possible and no machine were switched off.
    baseline: float | None = None
    num_idle: int | None = None
    num_trans: int | None = None
    method: str
    seed: int = 0
    evaluations: int = 0
    seconds: float = 0.0
    interrupted: bool = False
    # The options of the solve, and the shop's `idle_policy`, `deadline` and which other rules it has, as JSON values.
    options: Mapping[str, Any] = field(default_factory=dict, repr=False)
    rules: Mapping[str, Any] = field(default_factory=dict, repr=False)
    timebase: TimeBase = field(default=TimeBase(), repr=False)  # the shop's, for dates, hours and kWh
    # What was guessed in reading the shop and `start_from`. The status holds for the shop as it was read.
    doubts: tuple[str, ...] = ()
    # The objective's value for `start_from`, if that was given and met the deadlines.
    start_value: float | None = None
    # After planning again: how the schedule differs from the plan that was in force.
    changes: Changes | None = field(default=None, repr=False)
    # Without a schedule: why, in sentences for a planner, and the nearest miss.
    reasons: tuple[str, ...] = ()
    least_late: LateSchedule | None = field(default=None, repr=False)
    # Schedules that meet the deadlines, best first.
    archive: tuple[Elite, ...] = field(default=(), repr=False)
    # One entry for each improvement of the best value or the bound, and one for the end.
    trace: tuple[Progress, ...] = field(default=(), repr=False)
    operators: tuple[OperatorCounts, ...] = field(default=(), repr=False)

    @property
    def value(self) -> float | None:
        """The total energy, the makespan, the tardiness or the cost, whichever is the objective."""
        if self.energy is None:
            return None
        return self.energy.total if self.objective == "energy" else getattr(self, self.objective)

    @property
    def gap(self) -> float | None:
        """At most this fraction of the value could still be saved."""
        return relative_gap(self.value, self.lower_bound)
