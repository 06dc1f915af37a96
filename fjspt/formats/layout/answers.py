"""What the user says about sheets and columns: with `map`, with a saved layout, or with `ignore_columns`."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Any, Literal

from fjspt.errors import InputError
from fjspt.files import PathLike
from fjspt.formats import json_text
from fjspt.formats.cells.source import Source
from fjspt.formats.cells.units import UNIT_WORDS
from fjspt.formats.layout.headings import meaning_of, split_unit, squeezed
from fjspt.formats.layout.meanings import IGNORE, MEANINGS, SHEET_MEANINGS, UNITS
from fjspt.formats.layout.model import LAYOUT_FORMAT, UNSETTLED, UNUSED, Layout
from fjspt.formats.layout.names import loose
from fjspt.formats.messages import option, placed, some
from fjspt.formats.reading import Reading
from fjspt.instances.checks import listed, shown, suggestion

Map = str | Sequence[str] | Mapping[str, str]

SAVED_OPTIONS = (
    *("encoding", "decimal", "time_unit", "cannot", "depot", "first_machine", "timezone", "date_order"),
    *("tariff_area", "tariff_unit", "tariff_timezone"),
)
_USUAL = ("job", "part", "operation", "machine", "time", "machine-time", "deadline", IGNORE)
_SCOPED = re.compile(r"\[([^\[\]]+)\]\s*(.*)", re.DOTALL)


@dataclass(eq=False)
class Answer:
    """`heading` is None for a whole sheet. `scope` is a sheet's title or what it holds, or None for any sheet.

    An answer from a saved layout also knows what its sheet `held`, by which it finds one that was renamed.
    """

    origin: Literal["--map", "the saved layout", "--ignore-columns"]
    scope: str | None
    heading: str | None
    value: str
    held: str | None = None
    used: bool = False

    def for_column(self) -> tuple[str, str | None] | None:
        """The meaning and the unit, unless the value is only one for a sheet."""
        word, _, unit = (part.strip() for part in self.value.partition(":"))
        names = {squeezed(name): name for name in (IGNORE, *MEANINGS)}
        if (name := names.get(squeezed(word)) or meaning_of(word)) is None:
            return None
        known = {each.lower(): each for each in (UNITS[MEANINGS[name].kind] if name in MEANINGS else ())}
        spelt = UNIT_WORDS.get(unit.lower(), unit).lower().replace("hh:", "h:").replace("hh.", "h.")
        if unit and spelt not in known:
            takes = f"its units are {', '.join(known.values())}" if known else "it has none"
            raise InputError(f"{shown(unit)} is no unit for {name}; {takes}")
        return name, known.get(spelt)

    def for_sheet(self) -> str | None:
        return next((name for name in (IGNORE, *SHEET_MEANINGS) if squeezed(name) == squeezed(self.value)), None)


class Answers:
    """The user's `map`. The command line gives one to the readers of several files, and says when `more` follow."""

    def __init__(self, map: Map | None = None) -> None:
        self.given = [_parsed(key, value) for key, value in _pairs(map)]
        self.seen: dict[str, None] = {}  # headings and titles
        self.more = False

    def check(self, *, only_near: bool = False) -> None:
        """Refuse an answer that named nothing. `only_near` is for when not all files have been seen."""
        for answer in () if self.more else self.given:
            name = answer.heading or answer.scope or ""
            hint = suggestion(name, self.seen)
            if answer.used or (only_near and (name in self.seen or not get_close_matches(name, self.seen, cutoff=0.8))):
                continue
            what = "sheet" if answer.heading is None else "column"
            within = f" in {answer.scope!r}" if answer.scope and answer.heading else ""
            listing = f"; there are {some(map(repr, self.seen), 30)}" if self.seen else ", since no table was read"
            hint = hint if name not in self.seen else " that can have this meaning"
            raise InputError(f"there is no {what} {shown(name)}{within}{hint or listing}", place="--map")


def _pairs(map: Map | None) -> Iterator[tuple[Any, Any]]:
    if isinstance(map, Mapping):
        yield from map.items()
        return
    for entry in [map] if isinstance(map, str) else listed(map or (), "map"):
        if not isinstance(entry, str) or "=" not in entry:
            example = option("map", "Run hrs=time:hours")
            raise InputError(f"expected a heading and its meaning, as in {example}, not {shown(entry)}", place="--map")
        yield entry.rpartition("=")[::2]


def _parsed(key: Any, value: Any) -> Answer:
    if not (isinstance(key, str) and isinstance(value, str) and key.strip()):
        raise InputError(f"expected a heading and its meaning, not {shown(key)} and {shown(value)}", place="--map")
    scoped = _SCOPED.fullmatch(key.strip())
    answer = Answer("--map", scoped and scoped[1], (scoped[2] or None) if scoped else key.strip(), value.strip())
    if answer.heading is None and not answer.for_sheet():  # a heading such as `[min]`
        answer.scope, answer.heading = None, key.strip()
    with placed(place=option("map", f"{key}={value}")):
        return _checked(answer)


def _checked(answer: Answer) -> Answer:
    if (answer.heading and answer.for_column()) or (not (answer.heading and answer.scope) and answer.for_sheet()):
        return answer
    names = [IGNORE, *(SHEET_MEANINGS if answer.heading is None else MEANINGS)]
    usual = names if answer.heading is None else _USUAL
    hint = suggestion(answer.value.partition(":")[0], names) or f"; the usual ones are {', '.join(usual)}"
    raise InputError(f"there is no meaning {shown(answer.value)}{hint}")


def ignoring(headings: str | Sequence[str] | None) -> list[Answer]:
    names = [headings, *headings.split(",")] if isinstance(headings, str) else headings or ()
    return [Answer("--ignore-columns", None, name, IGNORE) for name in names]


def saved(layout: Layout | PathLike | None) -> tuple[list[Answer], Mapping[str, Any]]:
    """The answers and the options that a layout holds."""
    if layout is None:
        return [], {}
    if isinstance(layout, Layout):
        return _from_document(layout.to_document())
    source = Source(layout, Reading())
    with placed(source.path):
        return _from_document(json_text.parse(source.text))


def _from_document(document: Any) -> tuple[list[Answer], Mapping[str, Any]]:
    if not isinstance(document, Mapping) or document.get("format") != LAYOUT_FORMAT:
        raise InputError("this is no layout; 'fjspt info SHOP --save-layout FILE' writes one")
    json_text.check_kind(document, LAYOUT_FORMAT, latest=1)
    top = json_text.fields(document, ("sheets",), ("format", "version", "options"))
    with placed(place="options"):
        options = json_text.fields(top.get("options", {}), (), SAVED_OPTIONS)
        Reading(**options)
    answers = []
    for number, entry in enumerate(listed(top["sheets"], "sheets"), 1):
        with placed(place=f"sheet {number}"):
            sheet = json_text.fields(entry, ("holds",), ("title", "columns"))
            title, holds, columns = sheet.get("title"), sheet["holds"], sheet.get("columns", {})
            texts = [
                "" if title is None else title,
                holds,
                *(columns.values() if isinstance(columns, Mapping) else [None]),
            ]
            if not all(isinstance(text, str) for text in texts):
                raise InputError('expected texts, as in "holds": "operations", "columns": {"Run hrs": "time:hours"}')
            for heading, value in ((None, holds), *columns.items()):
                answer = Answer("the saved layout", title, heading, value, holds)
                if value != UNSETTLED:
                    answers.append(answer if value == UNUSED else _checked(answer))
    return answers, options


def columns_named(answers: Iterable[Answer], headings: Mapping[int, str]) -> Iterator[tuple[Answer, list[int]]]:
    """The columns that each answer names: by the heading as it is, then loosely, then as `#3` for the third."""
    ways: tuple[Callable[[str], str], ...] = (str, loose, squeezed, lambda heading: squeezed(split_unit(heading)[0]))
    indices: list[dict[str, list[int]]] = [{} for _ in ways]
    for k, heading in headings.items():
        for way, index in zip(ways, indices, strict=True):
            index.setdefault(way(heading), []).append(k)
    for answer in answers:
        name = answer.heading or ""
        # Next week's `Time (h)` is not the saved `Time`.
        keys = (name, loose(name), squeezed(name), squeezed(name))[: 3 if answer.held else 4]
        if answer.origin == "--ignore-columns":
            yield answer, [k for k, heading in headings.items() if squeezed(heading) == squeezed(name)]
        elif (place := position(name)) is not None and name not in indices[0]:
            yield answer, [place]
        else:
            yield (
                answer,
                next((index[key] for key, index in zip(keys, indices, strict=False) if key and key in index), []),
            )


def position(heading: str | None) -> int | None:
    """The index of the column that `#3` names."""
    return int(heading[1:]) - 1 if heading and re.fullmatch(r"#[1-9]\d{0,4}", heading, re.ASCII) else None
