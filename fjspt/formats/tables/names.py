"""Matching the names of jobs and machines between the places where people spell them."""

import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Iterable, Sequence

from fjspt.formats.cells.headings import is_total, role_of
from fjspt.formats.cells.sheet import Sheet
from fjspt.formats.csv_text import Exact
from fjspt.formats.reading import some

_NUMBERED = re.compile(r"(?:m|mc|machine|j|job)?[ _#-]?(\d{1,9})(?:\.0)?", re.ASCII | re.IGNORECASE)
_JOINT = re.compile(r"(?<=[^\W\d])[ _-](?=\d)")


def loose(name: str) -> str:
    """A name without the differences of case and spacing that typing brings."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def number_in(name: str) -> int | None:
    """The 3 of `3`, `M3` or `Job 03`."""
    match = _NUMBERED.fullmatch(name)
    return int(match[1]) if match else None


def is_counting(names: Collection[str]) -> bool:
    """Whether the names are numbered from 0 or 1 without a gap, in any order."""
    numbers = {number_in(name) for name in names}
    return any(numbers == set(range(first, first + len(names))) for first in (0, 1))


def by_name(labels: Iterable[str], names: Sequence[str]) -> dict[str, str]:
    """The name that each label spells, exactly or else loosely. Labels that spell none are left out."""
    exact = {name: name for name in names}
    keys = [loose(name) for name in names]
    counts = Counter(keys)
    near = {key: name for key, name in zip(keys, names, strict=True) if counts[key] == 1}
    return {label: name for label in labels if (name := exact.get(label) or near.get(loose(label)))}


def match(labels: Collection[str], names: Sequence[str], sheet: Sheet) -> dict[str, str]:
    """As `by_name`, but where the names are numbered, `3` also means `M3`, and labels may count from 0."""
    found = by_name(labels, names)
    numbered = {number_in(name): name for name in names}
    if len(found) == len(labels) or None in numbered or len(numbered) < len(names):
        return found
    numbers = {label: number for label in labels if (number := number_in(label)) is not None}
    if 0 in numbers.values() and 0 not in numbered and is_counting(names) and max(numbers.values()) < len(names):
        sheet.notice(f"its numbers count from 0, so 0 is {numbered[1]}")
        return {label: numbered[number + 1] for label, number in numbers.items()}
    return {label: numbered[number] for label, number in numbers.items() if number in numbered} | found


class Spellings(dict[str, str]):
    """Gives each name as it was first spelt, so that `lathe` and `Lathe` are one."""

    def __init__(self) -> None:
        self._first: dict[str, str] = {}

    def __missing__(self, name: str) -> str:
        first = self[name] = name if isinstance(name, Exact) else self._first.setdefault(loose(name), name)
        return first

    def report(self, sheet: Sheet) -> None:
        if merged := [f"{name!r} as {first!r}" for name, first in self.items() if name != first]:
            sheet.notice(f"names that differ only in case or spacing are one: read {some(merged)}")
        kin: dict[str, str] = {}
        pairs = [(kin.setdefault(_JOINT.sub("", key), name), name) for key, name in self._first.items()]
        if apart := [f"{one!r} and {other!r}" for one, other in pairs if one != other]:
            sheet.notice(f"similar names were kept apart: {some(apart)}; if they are one, spell them alike")


def safe_names(names: Collection[str]) -> dict[str, str]:
    """The names as a table must hold them: Exact where a reader would merge one or take it for something else."""
    counts = Counter(map(loose, names))
    counting = is_counting(names) and all(name.isdigit() for name in names)

    def is_safe(name: str) -> bool:
        like_heading = role_of(name) or role_of(name.rstrip("0123456789")) in ("time", "start", "end")
        like_more = re.search(r"[,;/|&+(\[（]| or ", name) or is_total(name)  # a list, a unit or a sum
        return name.isprintable() and counts[loose(name)] == 1 and not (counting or like_heading or like_more)

    return {name: name if is_safe(name) else Exact(name) for name in names}
