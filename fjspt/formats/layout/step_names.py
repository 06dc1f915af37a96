"""Which operation a schedule's label means, where the shop's operations have names such as `20 Turn`."""

import re
from collections import Counter
from collections.abc import Iterable

from fjspt.formats.layout.names import loose
from fjspt.instances.shop import Instance, Job

_NUMBER = re.compile(r"(?:(?:operation|op|step)[ ._-]*)?0*(\d{1,9}[a-z]?)(?:\.0)?(?:[ .:_-]+(\D.*))?", re.DOTALL)


def _parts(label: str) -> tuple[str, str]:
    """The number and the words, either of which may be blank."""
    found = _NUMBER.fullmatch(text := loose(label))
    return (found[1], found[2] or "") if found else ("", text)


def numbers_named(job: Job, label: str) -> list[int]:
    """The job's operations that have the label as their name, or else as its number or its words alone."""
    names = [_parts(step.name) if step.name else None for step in job.operations]
    number, words = wanted = _parts(label)
    whole = [k for k, name in enumerate(names, 1) if name == wanted]
    return whole or [
        k
        for k, name in enumerate(names, 1)
        if name and (name[0] == number and not (words and name[1]) if number and name[0] else name[1] == words != "")
    ]


def step_spellings(shop: Instance) -> set[str]:
    """The names of the shop's operations, and their words alone."""
    names = {step.name for job in shop.jobs for step in job.operations if step.name}
    return {*map(loose, names), *(_parts(name)[1] for name in names)} - {""}


def named_steps(rows: Iterable[tuple[Job, str]]) -> list[int | None]:
    """The operation of each row's job and label. Where a job has a name several times, the rows take them in turn."""
    seen: Counter[tuple[str, str]] = Counter()
    known: dict[tuple[object, str], list[int]] = {}
    found = []
    for job, label in rows:
        routing = tuple(step.name for step in job.operations)
        if (numbers := known.get((routing, label))) is None:
            numbers = known[routing, label] = numbers_named(job, label)
        found.append(numbers[min(seen[job.name, label], len(numbers) - 1)] if numbers else None)
        seen[job.name, label] += 1
    return found
