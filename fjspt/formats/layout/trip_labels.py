"""What the labels of a schedule's trips mean. Jobs, operations and machines count as they do in its operations."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence

from fjspt.formats.layout.names import by_name, code_of, loose, number_in
from fjspt.formats.layout.numbering import Entry
from fjspt.formats.layout.table import Table
from fjspt.formats.messages import some
from fjspt.instances.shop import Instance
from fjspt.schedules.schedule import ScheduledOperation

_NUMBERED = re.compile(r"\D{0,20}?(\d{1,9})(?:\.0)?", re.ASCII)


class Labels:
    """`rows` are what the `entries` were read as, with None for one that was left out. `named` jobs are not counted."""

    def __init__(
        self, entries: Sequence[Entry], rows: Sequence[ScheduledOperation | None], shop: Instance, *, named: bool
    ) -> None:
        read = [(entry, row) for entry, row in zip(entries, rows, strict=True) if row]
        self.job = _namer({entry.job: row.job for entry, row in read}, [job.name for job in shop.jobs], named=named)
        self.machine = _namer({entry.machine: row.machine for entry, row in read}, [m.name for m in shop.machines])
        self._numbers = {(row.job, _last(entry.operation, entry.job)): row.operation for entry, row in read}
        self._named = {(row.job, loose(entry.operation)): row.operation for entry, row in read}
        self.jobs = {job.name for job in shop.jobs}
        self._shift = next((number - last for (_, last), number in self._numbers.items() if last is not None), 0)

    def operation(self, job: str, label: str) -> int | None:
        if (last := _last(label, job)) is None:
            return self._named.get((self.job(job), loose(label)))
        return self._numbers.get((self.job(job), last), last + self._shift)


def _last(label: str, job: str) -> int | None:
    return int(code[-1]) if (code := code_of(label, job)) and not code[-1] % 1 else None


def _namer(known: Mapping[str, str], names: Sequence[str], *, named: bool = False) -> Callable[[str], str]:
    """Gives the shop's name for a label, or else the label itself."""
    index, found = {name: k for k, name in enumerate(names)}, dict(known)
    counted = ((number_in(label), index.get(name)) for label, name in known.items() if label != name)
    first = next((number - k for number, k in counted if number is not None and k is not None), None)
    numbered = {number_in(name): name for name in names}
    if named:
        numbered = {}
    elif first is not None or None in numbered:
        numbered = dict(enumerate(names, 1 if first is None else first))

    def name(label: str) -> str:
        if label not in found:
            found[label] = by_name([label], names).get(label) or numbered.get(number_in(label), str(label))
        return found[label]

    return name


def vehicle_numbers(labels: Iterable[str], shop: Instance, table: Table) -> dict[str, int]:
    """Vehicles are alike, so any that are named or counted otherwise are numbered from 1."""
    distinct = [label for label in dict.fromkeys(labels) if label]
    numbers = {label: int(found[1]) for label in distinct if (found := _NUMBERED.fullmatch(label))}
    size, values = shop.fleet.vehicles if shop.fleet else len(distinct), numbers.values()
    bare = all(label.removesuffix(".0").isdigit() for label in distinct)
    stems = {re.sub(r"[\W\d_]", "", label).casefold() for label in distinct} - {""}
    if len(numbers) == len(distinct) and len(stems) <= 1 and (bare or min(values) <= size):
        if 0 in values and max(values) < size and not table.is_ours:
            table.sheet.notice("the vehicles were read as numbered from 0; answers count them from 1")
            return {label: number + 1 for label, number in numbers.items()}
        return numbers
    numbers = {label: number for number, label in enumerate(sorted(distinct, key=lambda each: (len(each), each)), 1)}
    table.sheet.notice(f"the vehicles were numbered: {some(f'{label!r} is {n}' for label, n in numbers.items())}")
    return numbers
