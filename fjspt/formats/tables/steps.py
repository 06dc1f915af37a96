"""The operations that a table lists, and their order within each job."""

import re
from dataclasses import dataclass, field
from itertools import pairwise

from fjspt.errors import InputError
from fjspt.formats.cells.sheet import Row, Sheet
from fjspt.formats.reading import some
from fjspt.formats.tables.names import loose
from fjspt.limits import MAX_OPERATIONS

_CODE = re.compile(r"(?:(?:operation|oper|op|o|step|task|job|j|t|s)?[\s_.,#(\[{-]*\d{1,30}+[)\]}]?){1,3}", re.ASCII)
_LEADING = re.compile(r"(?:operation|op|step)?[ _-]?(\d{1,9})[ .:_-]+\D.*", re.ASCII | re.DOTALL)


@dataclass(slots=True)
class Step:
    """An operation. `values` holds its time, or its power, on each machine that has one."""

    label: str
    row: Row
    values: dict[str, float] = field(default_factory=dict)
    powers: dict[str, float] = field(default_factory=dict)


def code_of(label: str, job: str) -> tuple[int, ...] | None:
    """The numbers that put a label such as `20`, `O12`, `O1,2` or `20 Mill` in order. A plain name has none."""
    if label.isascii() and label.isdigit() and len(label) < 30:
        return (int(label),)
    text = loose(label[:200]).removesuffix(".0")
    for candidate in (text, text.removeprefix(loose(job))):
        if _CODE.fullmatch(candidate):
            return tuple(map(int, re.findall(r"\d+", candidate, re.ASCII)))
    return (int(leading[1]),) if (leading := _LEADING.fullmatch(text)) else None


class Steps:
    """Collects the operations of each job from rows in any order."""

    def __init__(self, sheet: Sheet) -> None:
        self.sheet = sheet
        self.jobs: dict[str, dict[object, Step]] = {}
        self._count = 0
        self._last: dict[str, Step] = {}

    def find(self, job: str, label: str, row: Row, *, wide: bool) -> Step:
        """The operation that this row belongs to. In wide form, a row with a plain name is always a new one."""
        last = self._last.get(job)
        if last and not wide and last.label == label:
            return last
        steps = self.jobs.setdefault(job, {})
        key: object = code_of(label, job) or ((loose(label), len(steps)) if wide else loose(label))
        if key not in steps:
            self._count += 1
            if self._count > MAX_OPERATIONS:
                raise self.sheet.error(f"there are more than the limit of {MAX_OPERATIONS:,} operations", row)
            steps[key] = Step(label, row)
        elif isinstance(key, str) and steps[key] is not last:
            raise self._repeat(job, steps[key], row, "may be the same one or a second visit; number the operations")
        elif _LEADING.fullmatch(loose(label)) and loose(steps[key].label) != loose(label):
            raise self._repeat(job, steps[key], row, f"has the same number as {label!r}")
        self._last[job] = steps[key]
        return steps[key]

    def _repeat(self, job: str, step: Step, row: Row, cause: str) -> InputError:
        return self.sheet.error(f"job {job!r}: the operation {step.label!r} of line {step.row.line} {cause}", row)

    def in_order(self) -> dict[str, list[Step]]:
        """By their numbers where a job's operations all have one, and otherwise as listed."""
        ordered, listed, gaps = {}, [], []
        for job, steps in self.jobs.items():
            codes = [key for key in steps if isinstance(key, tuple) and isinstance(key[0], int)]
            if codes and len(codes) < len(steps):
                odd = next(step for step in steps.values() if not code_of(step.label, job))
                raise self.sheet.error(f"job {job!r}: {odd.label!r} has no number, but other operations do", odd.row)
            codes.sort()
            ordered[job] = [steps[code] for code in codes] if codes else list(steps.values())
            if not codes and len(steps) > 1 and ordered[job][0].label:
                listed.append(job)
            if any(1 < b[-1] - a[-1] < 5 for a, b in pairwise(codes)):
                gaps.append(job)
        if listed:
            self.sheet.notice("operations have names and no numbers, so they run in the order of their rows")
        starts = {job: steps[0].label for job, steps in ordered.items()}
        if {"0", "1"} & {*starts.values()}:
            gaps += [job for job, label in starts.items() if label in ("2", "3") and job not in gaps[:10]]
        if gaps:
            self.sheet.notice(f"the operation numbers have gaps in job {some(map(repr, gaps))}; is a row missing?")
        return ordered
