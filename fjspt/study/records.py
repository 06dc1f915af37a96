"""What a study keeps: its plan and its runs. These are stored as they stand, so a new field needs a default."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from msgspec import Struct

from fjspt.schedules.frames import frame_of
from fjspt.schedules.result import OperatorCounts

if TYPE_CHECKING:
    from pandas import DataFrame

FORMAT = "fjspt-study"
VERSION = 1
_DTYPES: dict[object, object] = {int: int, int | None: "Int64", float | None: float}

Key = tuple[str, str, int]
"""A run's instance, method and seed."""


def storable(text: str) -> str:
    """The text with what UTF-8 cannot hold spelt out, such as the bytes of a file name in another encoding."""
    return text.encode(errors="backslashreplace").decode()


class Conditions(Struct, frozen=True, kw_only=True):
    """What all runs of a study share. Without `evaluations` and `time_limit`, the budget is the paper's."""

    objective: str = "energy"
    evaluations: int | None = None
    time_limit: float | None = None
    threads: int = 1


class InstanceEntry(Struct, frozen=True, kw_only=True):
    name: str  # unique in the study
    shop: str  # the shop's own name
    source: str | None  # the file that it was read from
    stem: str  # names its files in the folder
    jobs: int
    machines: int
    operations: int


class MethodEntry(Struct, frozen=True, kw_only=True):
    name: str
    solver: str | None = None  # a method of `solve`, or None for a user's function
    options: dict[
        str, bool | int | float | str
    ] = {}  # its departures from the solver's defaults and the study's budget
    code: str | None = None  # the fingerprint of a user's function
    release: str = ""  # of fjspt
    stem: str = ""


class Plan(Struct, frozen=True, kw_only=True):
    format: str = FORMAT
    version: int = VERSION
    conditions: Conditions
    instances: tuple[InstanceEntry, ...] = ()
    methods: tuple[MethodEntry, ...] = ()
    seeds: tuple[int, ...] = ()

    def keys(self) -> list[Key]:
        return [(i.name, m.name, seed) for i in self.instances for m in self.methods for seed in self.seeds]


class Run(Struct, frozen=True, kw_only=True):
    """One method on one instance with one seed. The figures are the audit's, and None without a schedule."""

    instance: str
    method: str
    seed: int
    status: Literal["optimal", "feasible", "infeasible", "unknown", "failed"]
    energy: float | None = None
    processing: float | None = None
    idle: float | None = None
    transport: float | None = None
    makespan: float | None = None
    tardiness: float | None = None  # if the shop has due dates
    cost: float | None = None  # if the shop has a tariff
    num_idle: int | None = None
    num_trans: int | None = None
    lower_bound: float | None = None
    evaluations: int | None = None
    seconds: float | None = None
    schedule: str | None = None  # its file, from the study's folder
    error: str | None = None
    trace: tuple[tuple[float, int, float], ...] = ()  # seconds, evaluations and the best value by then
    operators: tuple[OperatorCounts, ...] = ()

    @property
    def key(self) -> Key:
        return self.instance, self.method, self.seed

    def __repr__(self) -> str:
        outcome = self.error if self.status == "failed" else f"energy {self.energy}, makespan {self.makespan}"
        outcome = outcome if self.cost is None else f"cost {self.cost}, {outcome}"
        outcome = outcome if self.tardiness is None else f"tardiness {self.tardiness}, {outcome}"
        return f"<Run of {self.method!r} on {self.instance!r}, seed {self.seed}: {self.status}, {outcome}>"


def columns_of(runs: Sequence[Run]) -> tuple[str, ...]:
    """The fields that a table of these runs shows."""
    optional = ("tardiness", "cost")
    always = (name for name in Run.__struct_fields__ if name not in (*optional, "trace", "operators"))
    return *always, *(name for name in optional if any(getattr(run, name) is not None for run in runs))


@dataclass(frozen=True, kw_only=True, repr=False)
class Study:
    """The runs in a study's folder, by instance, method and seed."""

    folder: Path
    runs: tuple[Run, ...]
    interrupted: bool = False
    _plan: Plan = field(compare=False)
    _table_behind: bool = field(default=False, compare=False)  # runs.csv could not be written

    @property
    def instances(self) -> tuple[str, ...]:
        return tuple(entry.name for entry in self._plan.instances)

    @property
    def methods(self) -> tuple[str, ...]:
        return tuple(entry.name for entry in self._plan.methods)

    @property
    def seeds(self) -> tuple[int, ...]:
        return self._plan.seeds

    @property
    def failed(self) -> tuple[Run, ...]:
        return tuple(run for run in self.runs if run.status == "failed")

    def to_dataframe(self) -> "DataFrame":
        """The runs, for pandas, with the columns of runs.csv."""
        types = {name: _DTYPES.get(Run.__annotations__[name], "string") for name in columns_of(self.runs)}
        return frame_of(([getattr(run, name) for name in types] for run in self.runs), types)

    def __repr__(self) -> str:
        return f"<Study in {str(self.folder)!r}: {len(self.runs)} runs, {len(self.failed)} failed>"
