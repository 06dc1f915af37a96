"""Which operation a schedule's label means, where the shop's operations have names such as `20 Turn`."""

import re
from collections import Counter
from collections.abc import Iterable
from functools import lru_cache

from fjspt.formats.layout.names import loose
from fjspt.instances.shop import Instance, Job

_Name = tuple[str | None, str | None]
"""A name's number and its words. None stands for any."""

_NUMBER = re.compile(r"(?:(?:operation|op|step)[ ._-]*)?0*(\d{1,9}[a-z]?)(?:\.0)?(?:[ .:_-]+(\D.*))?", re.DOTALL)


@lru_cache(maxsize=4096)
def _parts(label: str) -> tuple[str, str]:
    """The number and the words, either of which may be blank."""
    found = _NUMBER.fullmatch(text := loose(label))
    return (found[1], found[2] or "") if found else ("", text)


def _index(job: Job) -> dict[_Name, list[int]]:
    """The job's operations under each name in full, under its number alone, and under its words alone."""
    index: dict[_Name, list[int]] = {}
    for k, step in enumerate(job.operations, 1):
        number, words = _parts(step.name or "")
        for key in ((number, words), (number, None), (None, words)) if step.name else ():
            index.setdefault(key, []).append(k)
    return index


def step_spellings(shop: Instance) -> set[str]:
    """The names of the shop's operations, and their words alone."""
    names = {step.name for job in shop.jobs for step in job.operations if step.name}
    return {*map(loose, names), *(_parts(name)[1] for name in names)} - {""}


def named_steps(rows: Iterable[tuple[Job, str]]) -> list[int | None]:
    """The operation of each row's job and label. Where a job has a name several times, the rows take them in turn."""
    seen: Counter[tuple[str, str]] = Counter()
    indexes: dict[str, dict[_Name, list[int]]] = {}
    found = []
    for job, label in rows:
        index = indexes.get(job.name) or indexes.setdefault(job.name, _index(job))
        number, words = _parts(label)
        loosely: list[_Name] = [(number, ""), ("", words)] if number and words else [(number or None, words or None)]
        numbers = next((index[key] for key in ((number, words), *loosely) if key in index), None)
        found.append(numbers[min(seen[job.name, label], len(numbers) - 1)] if numbers else None)
        seen[job.name, label] += 1
    return found
