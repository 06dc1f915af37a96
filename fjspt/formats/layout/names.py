"""Matching the names of jobs and machines between the places where people spell them."""

import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence

from fjspt.formats.cells.amounts import is_blank
from fjspt.formats.cells.sheet import Sheet
from fjspt.formats.csv_text import Exact
from fjspt.formats.layout.headings import is_total, meaning_of, spaced
from fjspt.formats.layout.vocabulary import AT_FIRST, EVERY, MACHINE_WORDS
from fjspt.formats.messages import some

Machines = Mapping[str, Sequence[str]]
"""The machines that each name stands for: a machine's own, or a group's."""

MAY_LIST = re.compile(r"[,;/|&+(\[（]| or ")
"""A name with one of these may be taken for a list of names, or for one with a unit."""

_LIKE_NO_MACHINE = ("?", "tbd", "tba", "any", "all", "unassigned", "na")
_LIKE_A_NAME = ("x", "na", "inf")
_CODE = re.compile(r"(?:(?:operation|oper|op|o|step|task|job|j|t|s)?[\s_.,#(\[{-]*\d{1,30}+[)\]}]?){1,3}", re.ASCII)
_LETTERED = re.compile(r"(?:operation|op|step)?[ _-]?(\d{1,9})([a-z])(?:[ .:_-]+\D.*)?", re.ASCII | re.DOTALL)
_LEADING = re.compile(r"(?:operation|op|step)?[ _-]?(\d{1,9})[ .:_-]+\D.*", re.ASCII | re.DOTALL)
_MACHINE_NAME = re.compile(
    rf"((?!set|qty|quant|energ|cost|price|kw|rate|wait|idle|count|time|load|util)[a-z]+ )?{MACHINE_WORDS}"
    r"( ?(machine|maschine|cent(re|er)|station|cell))?( \w| \d+)?|(machine|mc|wc|station|cell|line|resource) (\w|\d+)"
)
_NUMBERED = re.compile(r"(?:m|mc|machine|j|job)?[ _#-]?(\d{1,9})(?:\.0)?", re.ASCII | re.IGNORECASE)
_PUNCTUATION = re.compile(r"(?<!\d)[ _.-]|[ _.-](?!\d)|(?<=[^\W\d])0+(?=\d)")
_WORD = re.compile(r"[a-zà-ɏа-я]{4,}")


def loose(name: str) -> str:
    """A name without the differences of case and spacing that typing brings."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def number_in(name: str) -> int | None:
    """The 3 of `3`, `M3` or `Job 03`."""
    match = _NUMBERED.fullmatch(name)
    return int(match[1]) if match else None


def is_machine_word(name: str) -> bool:
    """Whether the name is that of a usual machine, such as `Lathe`, `Milling 2` or `Station B`."""
    return bool(_MACHINE_NAME.fullmatch(spaced(name)))


def names_none(name: str) -> bool:
    """Among times `X` is a blank, but machines may be called X, Y and Z."""
    return is_blank(name) and loose(name) not in _LIKE_A_NAME


def is_vague(name: str) -> bool:
    """Whether it may stand for no machine in particular, as `-` and `tbd` do."""
    return names_none(name) or loose(name) in _LIKE_NO_MACHINE


def code_of(label: str, job: str) -> tuple[float, ...] | None:
    """The numbers that put a label such as `20`, `O12`, `O1,2` or `20 Mill` in order. A plain name has none.

    `10A` is 10.01, and so follows 10.
    """
    if label.isascii() and label.isdigit() and len(label) < 30:
        return (int(label),)
    text = loose(label[:200]).removesuffix(".0")
    for candidate in (text, text.removeprefix(loose(job))):
        if _CODE.fullmatch(candidate):
            return tuple(map(int, re.findall(r"\d+", candidate, re.ASCII)))
    if lettered := _LETTERED.fullmatch(text):
        return (int(lettered[1]) + (ord(lettered[2]) - ord("a") + 1) / 100,)
    return (int(leading[1]),) if (leading := _LEADING.fullmatch(text)) else None


def has_name_after_number(label: str) -> bool:
    return bool(_LEADING.fullmatch(loose(label)))


def with_part(pairs: Iterable[tuple[str, str]]) -> dict[tuple[str, str], str]:
    """A job's name for each pair of an order and a part: the order's, and the part's too if the order has several."""
    distinct = dict.fromkeys(pairs)
    parts = Counter(order for order, part in distinct if part)
    return {(order, part): f"{order} {part}" if part and parts[order] > 1 else order for order, part in distinct}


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
        sheet.doubt(f"its numbers were taken to count from 0, so that 0 is {numbered[1]}", "use the shop's names")
        return {label: numbered[number + 1] for label, number in numbers.items()}
    return {label: numbered[number] for label, number in numbers.items() if number in numbered} | found


class Spellings(dict[str, str]):
    """Gives each name as it was first spelt, so that `lathe` and `Lathe` are one."""

    def __init__(self) -> None:
        self._first: dict[str, str] = {}

    def __missing__(self, name: str) -> str:
        first = self[name] = name if isinstance(name, Exact) else self._first.setdefault(loose(name), name)
        return first

    def report(self, sheet: Sheet, kind: str, declared: Collection[str] = ()) -> None:
        """Names that were merged, and names that are nearly one another, unless a list has `declared` both."""
        if merged := [f"{name!r} as {first!r}" for name, first in self.items() if name != first]:
            sheet.notice(f"names that differ only in case or spacing are one: read {some(merged)}")
        pairs = [] if all(key in declared for key in self._first) else _near_pairs(self._first)
        pairs = [pair for pair in pairs if not all(loose(name) in declared for name in pair)]
        if apart := [f"{one!r} and {other!r}" for one, other in pairs]:
            sheet.doubt(
                f"{kind}s with similar names were kept apart: {some(apart)}", "if they are one, spell them alike"
            )


def _near_pairs(names: Mapping[str, str]) -> list[tuple[str, str]]:
    """Of these names, by their loose spellings, those that differ in punctuation or by one slip within a word.

    A number, a short code or a first or last letter is how names are told apart on purpose, as in `Mill 2` or `MillB`.
    """
    seen: dict[str, str] = {}
    pairs: dict[tuple[str, str], None] = {}
    numbers = {key: re.sub(r"\D+0*", "", key).lstrip("0") for key in names}
    shared = Counter(numbers.values())
    for key, name in names.items():
        if shared[numbers[key]] == 1:
            continue
        tight = _PUNCTUATION.sub("", key)
        variants = {tight}
        for word in _WORD.finditer(tight[:60]):
            variants.update(tight[:k] + tight[k + 1 :] for k in range(word.start(), word.end()))
        for variant in variants:
            other = seen.setdefault(variant, key)
            if other != key and _is_slip(other, key):
                pairs[names[other], name] = None
    return list(pairs)


def _is_slip(one: str, other: str) -> bool:
    if _PUNCTUATION.sub("", one) == _PUNCTUATION.sub("", other):
        return True
    words = [re.findall(r"[^\W\d_]+", name) for name in (one, other)]
    differ = [(a, b) for a, b in zip(*words, strict=False) if a != b]
    if len(words[0]) != len(words[1]) or len(differ) != 1:
        return False
    short, long = sorted(differ[0], key=len)
    changed = sum(a != b for a, b in zip(short, long, strict=False))
    if len(short) < len(long):
        return len(long) >= 4
    return len(long) >= 4 and (
        sorted(short) == sorted(long) or (changed == 1 and short[0] + short[-1] == long[0] + long[-1])
    )


def safe_names(names: Collection[str]) -> dict[str, str]:
    """The names as a table must hold them: Exact where a reader would merge one or take it for something else."""
    counts = Counter(map(loose, names))
    counting = is_counting(names) and all(name.isdigit() for name in names)

    def is_safe(name: str) -> bool:
        like_heading = meaning_of(name) or meaning_of(name.rstrip("0123456789")) in ("time", "start", "end")
        like_more = MAY_LIST.search(name) or is_total(name) or is_vague(name)
        return name.isprintable() and counts[loose(name)] == 1 and not (counting or like_heading or like_more)

    return {name: name if is_safe(name) else Exact(name) for name in names}


def safe_families(names: Collection[str]) -> dict[str | None, str | None]:
    """As `safe_names`. A family may also look like a blank, or like a word that a sheet of changeovers knows."""
    safe = safe_names(names)
    special = (name for name in names if is_blank(name) or loose(name) in (*EVERY, *AT_FIRST))
    return {None: None, **safe, **{name: Exact(name) for name in special}}  # type: ignore[dict-item]
