"""Which job, operation and machine a schedule's labels mean: names, or numbers from 0 or from 1."""

from collections import Counter
from collections.abc import Callable, Collection, Sequence
from itertools import product
from typing import Literal, NamedTuple

from fjspt.errors import InputError
from fjspt.formats.cells.sheet import Row, Sheet
from fjspt.formats.layout.names import by_name, code_of, number_in
from fjspt.formats.layout.step_names import named_steps
from fjspt.formats.messages import option, some
from fjspt.instances.checks import shown
from fjspt.instances.shop import Instance
from fjspt.limits import TOLERANCE
from fjspt.schedules.schedule import ScheduledOperation

_BY_NAME = "by name"


class Entry(NamedTuple):
    """A row of a schedule, with its labels as typed.

    `end_form` says if its end was not given in full, but as a length of time, a time of day, or a day.
    """

    job: str
    operation: str
    machine: str
    start: float
    end: float | None
    sheet: Sheet
    row: Row
    end_form: Literal["length", "clock", "day"] | None = None


class _Way(NamedTuple):
    """A way to read the jobs or the machines. `first` is None for names."""

    first: int | None
    names: dict[str, str]

    def __str__(self) -> str:
        return "by name" if self.first is None else f"numbered from {self.first}"


class _OperationWay(NamedTuple):
    first: int | None
    description: str
    number: Callable[[Entry], int]


def parse_count_from(count_from: int | str | Sequence[int] | None) -> tuple[int | None, ...]:
    """Where the jobs, the operations and the machines count from."""
    if count_from is None:
        return None, None, None
    parts = count_from if isinstance(count_from, list | tuple) else str(count_from).split(",")
    texts = [str(part).strip() for part in parts]
    if len(texts) not in (1, 3) or not set(texts) <= {"0", "1"}:
        raise InputError(
            f"count_from must be 0, 1, or one each for job, operation and machine, not {shown(count_from)}"
        )
    return tuple(map(int, texts * (3 // len(texts))))


def resolve(
    entries: Sequence[Entry], shop: Instance, firsts: tuple[int | None, ...], *, named: bool
) -> list[ScheduledOperation]:
    """The rows under the reading that agrees best with the shop. What it cannot place is left for the audit.

    Jobs that are known to be `named` are never counted, since the shop may have lost some and gained others.
    """
    sheet = entries[0].sheet
    labels, names = {entry.job for entry in entries}, [job.name for job in shop.jobs]
    job_ways = [_Way(None, by_name(labels, names))] if named else _ways(labels, names, firsts[0])
    machine_ways = _ways({entry.machine for entry in entries}, [machine.name for machine in shop.machines], firsts[2])
    readings = [
        (jobs, operations, machines)
        for jobs in job_ways
        for operations, machines in product(_operation_ways(entries, shop, jobs, firsts[1]), machine_ways)
    ]
    if len(readings) > 1:
        readings = _best(readings, entries, shop)
    jobs, operations, machines = readings[0]
    rows = _rows(entries, *readings[0])
    if any(_rows(entries, *other) != rows for other in readings[1:]):
        raise sheet.error(
            f"its numbers fit the shop as well counted from 0 as from 1; give {option('count_from', 0)}, "
            f"or a number each for job, operation and machine, as in {option('count_from', '1,1,0')}"
        )
    if (jobs.first, machines.first) != (None, None) or (operations.first != 1 and operations.description != _BY_NAME):
        taken = f"read jobs {jobs}, operations {operations.description}, machines {machines}"
        if None in firsts and operations.first is not None:
            counts = ",".join("0" if way.first == 0 else "1" for way in readings[0])
            sheet.reading.doubt(sheet.file, taken, f"say what each counts from, as in {option('count_from', counts)}")
        else:
            sheet.reading.notice(sheet.file, taken)
    return rows


def _ways(labels: Collection[str], names: Sequence[str], given: int | None) -> list[_Way]:
    named = _Way(None, by_name(labels, names))
    numbers = {label: number for label in labels if (number := number_in(label)) is not None}
    bare = all(label.removesuffix(".0").isdigit() for label in labels)
    if not numbers or (len(named.names) == len(labels) and not (bare and given is not None)):
        return [named]
    if given is None and not bare and named.names and 0 not in numbers.values():
        return [named]  # names of the shop, and some that it lacks
    counted = [
        _Way(
            first,
            named.names | {label: names[n - first] for label, n in numbers.items() if 0 <= n - first < len(names)},
        )
        for first in ((1, 0) if given is None else (given,))
    ]
    for way in counted:  # a number out of range is unknown, even if it also spells a name
        for label, number in numbers.items():
            if way.first is not None and not 0 <= number - way.first < len(names):
                way.names.pop(label, None)
    own = {number_in(name): name for name in names}
    if given is None and None not in own and len(own) == len(names) and list(own) != list(range(1, len(own) + 1)):
        named = _Way(None, {label: own[number] for label, number in numbers.items() if number in own} | named.names)
    return [named, *counted] if given is None and named.names else counted


def _operation_ways(entries: Sequence[Entry], shop: Instance, jobs: _Way, given: int | None) -> list[_OperationWay]:
    by_words = given is None or code_of(entries[0].operation, entries[0].job) is None
    if by_words and (named := _by_names(entries, shop, jobs)):
        return [named]
    codes = {}
    for entry in entries:
        codes[entry.job, entry.operation] = code = code_of(entry.operation, entry.job)
        if code is None:
            raise entry.sheet.error(
                f"the operation must be its number within the job, not {shown(entry.operation)}", entry.row
            )
    exact = {key: code[-1] for key, code in codes.items() if code}
    lettered = next((entry for entry in entries if exact[entry.job, entry.operation] % 1), None)  # as `10A` is
    last = _without_job_numbers({key: int(number) for key, number in exact.items()})
    ways = [
        _OperationWay(first, f"numbered from {first}", lambda e, first=first: last[e.job, e.operation] + 1 - first)  # type: ignore[misc]
        for first in ((1, 0) if given is None else (given,))
    ]
    sizes = {job.name: len(job.operations) for job in shop.jobs}
    counts = Counter(job for job, _ in last)
    beyond = sum(number > sizes.get(jobs.names.get(job, ""), number) for (job, _), number in last.items())
    through_the_shop = len(counts) > 1 and len(set(last.values())) == len(last)
    ways = [] if lettered else ways
    if given is None and (2 * beyond >= len(last) or through_the_shop or lettered):
        if not lettered and all(number % 10 == 0 for number in last.values()):
            ways.append(_OperationWay(None, "numbered 10, 20, 30", lambda e: last[e.job, e.operation] // 10))
        if all(count == sizes.get(jobs.names.get(job, "")) for job, count in counts.items()):
            ranks: dict[tuple[str, str], int] = {}
            seen: Counter[str] = Counter()
            for job, label in sorted(last, key=(exact if lettered else last).__getitem__):
                seen[job] += 1
                ranks[job, label] = seen[job]
            ways.append(_OperationWay(None, "in the order of their numbers", lambda e: ranks[e.job, e.operation]))
    if lettered and not ways:
        cause = f"the operation must be its number within the job, not {shown(lettered.operation)}"
        raise lettered.sheet.error(cause, lettered.row)
    return ways


def _by_names(entries: Sequence[Entry], shop: Instance, jobs: _Way) -> _OperationWay | None:
    """If most labels are names of the shop's operations. Small numbers may count them, so then all must be names."""
    own = {job.name: job for job in shop.jobs if any(step.name for step in job.operations)}
    if not (known := [entry for entry in entries if jobs.names.get(entry.job) in own]):
        return None
    known.sort(key=lambda entry: entry.start)
    found = named_steps((own[jobs.names[entry.job]], entry.operation) for entry in known)
    numbers = {id(entry): number for entry, number in zip(known, found, strict=True) if number}
    sizes = {job.name: len(job.operations) for job in shop.jobs}

    def place(entry: Entry) -> int | None:
        code = code_of(entry.operation, entry.job)
        return int(code[-1]) if code and not code[-1] % 1 else None

    others = [entry for entry in known if id(entry) not in numbers]
    counts = any((k := place(entry)) is not None and k <= sizes[jobs.names[entry.job]] for entry in others)
    if len(others) > len(numbers) or (counts and all(place(entry) is not None for entry in known)):
        return None
    for entry in others:
        job = own[jobs.names[entry.job]]
        if (k := place(entry)) is None or (k <= len(job.operations) and job.operations[k - 1].name):
            names = some(shown(step.name) for step in job.operations if step.name)
            raise entry.sheet.error(f"{job.name} has no operation {shown(entry.operation)}; it has {names}", entry.row)
    return _OperationWay(None, _BY_NAME, lambda entry: numbers.get(id(entry)) or place(entry) or 0)


def _without_job_numbers(numbers: dict[tuple[str, str], int]) -> dict[tuple[str, str], int]:
    """Where every label is such as O12, the second operation of job 1, the numbers that follow the job's."""
    rests = {key: key[1].lstrip("OoPp").removeprefix(str(number_in(key[0]))) for key in numbers}
    if all(
        label[0] in "Oo" and rest.isdecimal() and rest != label.lstrip("OoPp") for (_, label), rest in rests.items()
    ):
        return {key: int(rest) for key, rest in rests.items()}
    return numbers


def _rows(entries: Sequence[Entry], jobs: _Way, operations: _OperationWay, machines: _Way) -> list[ScheduledOperation]:
    def name(label: str, way: _Way) -> str:
        if label in way.names or way.first is None:
            return way.names.get(label) or str(label)
        return f"{label} (counted from {way.first})" if number_in(label) is not None else str(label)

    return [
        ScheduledOperation(name(e.job, jobs), operations.number(e), name(e.machine, machines), e.start, e.end)
        for e in entries
    ]


_Reading = tuple[_Way, _OperationWay, _Way]


def _best(readings: list[_Reading], entries: Sequence[Entry], shop: Instance) -> list[_Reading]:
    """Those that place most labels and fit most rows; of these, the ones that use names and that count alike."""
    chains = {job.name: job.operations for job in shop.jobs}

    def merit(reading: _Reading) -> tuple[int, int, int]:
        jobs, operations, machines = reading
        points = 0
        for entry in entries:
            chain, number = chains.get(jobs.names.get(entry.job, ""), ()), operations.number(entry)
            machine = machines.names.get(entry.machine)
            points += 3 * (bool(chain) + (machine is not None) + (1 <= number <= len(chain)))
            if machine and 1 <= number <= len(chain) and (time := chain[number - 1].times.get(machine)):
                points += 1 + (entry.end is not None and abs(entry.end - entry.start - time) <= TOLERANCE)
        firsts = [way.first for way in reading if way.first is not None]
        return points, (jobs.first is None) + (machines.first is None), -len(set(firsts))

    merits = [merit(reading) for reading in readings]
    return [reading for reading, each in zip(readings, merits, strict=True) if each == max(merits)]
