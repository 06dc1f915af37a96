"""Numbers such as 9999, which people write for "this machine cannot"."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from typing import NamedTuple

from fjspt.formats.cells.sheet import Sheet
from fjspt.formats.messages import counted, option, plain


class Suspect(NamedTuple):
    """`strong` if the number is too likely a placeholder to be read as a time without the user's word."""

    value: float
    places: int
    strong: bool

    @property
    def question(self) -> str:
        return f'{plain(self.value)} ({counted(self.places, "place")}) may stand for "cannot"'

    @property
    def doubt(self) -> str:
        return f'{plain(self.value)} ({counted(self.places, "place")}) was read as a time, and not as "cannot"'

    @property
    def advice(self) -> str:
        return f'give {option("cannot", plain(self.value))} for "cannot", or {option("cannot", "none")} for a real time'


def _looks_made_up(value: float) -> bool:
    """All nines, a power of ten, or the largest of a machine integer."""
    return bool(re.fullmatch(r"99+(\.9+)?|100+|32767|65535", str(plain(value))))


def doubt_longest(sheet: Sheet, times: Iterable[float], what: str) -> None:
    """Among trips and set-ups, such a number may be meant to forbid one."""
    if (longest := max(times, default=0)) >= 999 and _looks_made_up(longest):
        way = 'if it stands for "cannot", note that fjspt only avoids it, and cannot forbid it'
        sheet.doubt(f"{plain(longest)} was read as a {what} time", way)


def suspects(operations: Collection[Mapping[str, float]], real: Iterable[float] = ()) -> list[Suspect]:
    """The doubtful times among these, but for the `real` ones."""
    counts: Counter[float] = Counter()
    for times in operations:
        counts.update(times.values())
    values = sorted(counts, reverse=True)
    total = counts.total()
    ordinary = [value for value in values if not _looks_made_up(value)]
    found = []
    for value in {*values[:1], *(value for value in values if _looks_made_up(value))} - set(real):
        made_up = _looks_made_up(value)
        ratio = value / next((other for other in ordinary if other != value), value)
        common = counts[value] > 1 and counts[value] >= total / 10
        if made_up and value >= 999:
            doubtful = ratio >= 1 or "9" in str(value)
            strong = ratio >= 1.5 or (ratio >= 1 and common)
        elif made_up:
            doubtful = ratio >= 2 or (ratio >= 1 and common and counts[value] > 3)
            strong = ratio >= 2 and counts[value] > 1
        else:
            doubtful = ratio >= 10 or (ratio >= 5 and common)
            strong = ratio >= 10 and counts[value] > 1
        if doubtful:
            # Where it is an operation's only time it does not mean "cannot", as no machine would be left.
            alone = [min(each) == max(each) for times in operations if value in (each := times.values())]
            if made_up or not all(alone):
                found.append(Suspect(value, counts[value], strong and 2 * sum(alone) <= len(alone)))
    return sorted(found, key=lambda suspect: (not suspect.strong, -suspect.value))
