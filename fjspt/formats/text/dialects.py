"""The ways in which a job is written as a run of numbers."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from fjspt.formats.messages import counted, plain
from fjspt.limits import MAX_CHOICES, MAX_OPERATIONS

Times = dict[float, float]
"""An operation: the file's number of each machine, and the time there."""


class Line(NamedTuple):
    number: int
    values: list[float]


class Misfit(Exception):
    """The numbers do not fit a dialect. `jobs` is how many did."""

    def __init__(self, cause: str, line: int, jobs: int) -> None:
        self.cause, self.line, self.jobs = cause, line, jobs


class Parsed(NamedTuple):
    jobs: list[list[Times]]
    first_lines: list[int]
    lines_used: int


class _Numbers:
    """Hands out the numbers of one job after another. A job ends with a line; if `wrapped`, it may span several."""

    def __init__(self, lines: Sequence[Line], machines: int, wrapped: bool) -> None:
        self.lines, self.machines, self.wrapped = lines, machines, wrapped
        self.index, self.job, self.at = -1, 0, 0
        self.values: list[float] = []

    def misfit(self, cause: str) -> Misfit:
        return Misfit(f"job {self.job}: {cause}", self.lines[self.index].number, self.job - 1)

    def begin_job(self) -> None:
        self.job += 1
        self.index += 1
        self.values, self.at = self.lines[self.index].values, 0

    def take(self, count: int) -> list[float]:
        taken = self.values[self.at : self.at + count]
        self.at += len(taken)
        while len(taken) < count:
            if self.index + 1 == len(self.lines):
                raise self.misfit("the file ends before the job does, and seems cut off")
            if not self.wrapped:
                raise self.misfit("the line has fewer numbers than its counts call for")
            self.index += 1
            self.values = self.lines[self.index].values
            self.at = min(count - len(taken), len(self.values))
            taken += self.values[: self.at]
        return taken

    def count(self, what: str, most: int) -> int:
        (value,) = self.take(1)
        if not (1 <= value <= most and value.is_integer()):
            raise self.misfit(f"the number of {what} must be a whole number from 1 to {most:,}, not {plain(value)}")
        return int(value)

    def operation(self, machines: list[float], times: list[float]) -> Times:
        operation = dict(zip(machines, times, strict=True))
        if min(machines) < 0 or max(machines) > self.machines or not all(map(float.is_integer, machines)):
            wrong = next(k for k in machines if not (0 <= k <= self.machines and k.is_integer()))
            raise self.misfit(f"there is no machine {plain(wrong)}: the header declares {self.machines}")
        if len(operation) < len(machines):
            for machine, time in zip(machines, times, strict=True):
                if operation[machine] != time:
                    raise self.misfit(f"an operation gives machine {plain(machine)} two different times")
        return operation

    def end_job(self, operations: int) -> None:
        if spare := len(self.values) - self.at:
            raise self.misfit(f"{counted(spare, 'number')} left over after its {counted(operations, 'operation')}")


def _classic(numbers: _Numbers) -> list[Times]:
    """The count of operations; for each, the count of machines and then pairs of a machine and a time."""
    operations = []
    for _ in range(numbers.count("operations", MAX_OPERATIONS)):
        pairs = numbers.take(2 * numbers.count("machines for an operation", numbers.machines))
        operations.append(numbers.operation(pairs[::2], pairs[1::2]))
    return operations


def _shared_time(numbers: _Numbers) -> list[Times]:
    """The count of operations; for each, the count of machines, the machines, and one time for them all."""
    operations = []
    for _ in range(numbers.count("operations", MAX_OPERATIONS)):
        *machines, time = numbers.take(numbers.count("machines for an operation", numbers.machines) + 1)
        operations.append(numbers.operation(machines, [time] * len(machines)))
    return operations


def _job_shop(numbers: _Numbers) -> list[Times]:
    """A pair of a machine and a time for each operation, and as many operations as machines."""
    pairs = numbers.take(2 * numbers.machines)
    return [numbers.operation([machine], [time]) for machine, time in zip(pairs[::2], pairs[1::2], strict=True)]


DIALECTS: dict[str, Callable[[_Numbers], list[Times]]] = {
    "fjs": _classic,
    "shared-time": _shared_time,
    "jsp": _job_shop,
}
DESCRIPTIONS = {
    "fjs": "the classic flexible job shop format",
    "shared-time": "operations whose machines share one time",
    "jsp": "a job shop in the OR-Library format",
    "taillard": "a job shop in Taillard's format",
}


def parse(dialect: str, lines: Sequence[Line], jobs: int, machines: int, *, wrapped: bool) -> Parsed:
    """The jobs at the start of `lines`, or a Misfit."""
    numbers = _Numbers(lines, machines, wrapped)
    parsed, first_lines, operations, choices = [], [], 0, 0
    for done in range(jobs):
        if numbers.index + 1 == len(lines):
            cause = f"the header declares {counted(jobs, 'job')}, but the file ends after {done}, and seems cut off"
            raise Misfit(cause, lines[-1].number, done)
        numbers.begin_job()
        first_lines.append(lines[numbers.index].number)
        parsed.append(DIALECTS[dialect](numbers))
        numbers.end_job(len(parsed[-1]))
        operations += len(parsed[-1])
        choices += sum(map(len, parsed[-1]))
        if operations > MAX_OPERATIONS or choices > MAX_CHOICES:
            raise numbers.misfit(f"past the limit of {MAX_OPERATIONS:,} operations with {MAX_CHOICES:,} times")
    return Parsed(parsed, first_lines, numbers.index + 1)
