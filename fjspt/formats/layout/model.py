"""The layout: how the sheets and columns of a file were understood."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from fjspt.files import PathLike, check_output, save
from fjspt.formats import json_text
from fjspt.formats.cells.units import DATE_FORMS, RATES
from fjspt.formats.layout.meanings import IGNORE, UNITS

LAYOUT_FORMAT = "fjspt-layout"
UNSETTLED = "?"
UNUSED = "unused"
"""In a saved layout: it was of no use, which is no doubt any more. Unlike `ignore`, it is looked at again."""

Certainty = Literal["given", "sure", "likely", "open"]
"""The user said so; the file says so; a guess, with a doubt; or a question that stops the reading."""


@dataclass(eq=False, kw_only=True)
class Column:
    """`meaning` is None for a column that is not used. `key` is how `--map` names it, and `index` counts from 0."""

    index: int
    heading: str
    key: str
    meaning: str | None = None
    unit: str | None = None
    certainty: Certainty = "sure"
    reason: str = ""
    sample: str = ""
    was_heading_for: str | None = field(default=None, repr=False)  # what the heading alone says
    was_seen: bool = field(default=False, repr=False)  # the saved layout has it as unused
    unit_is_given: bool = field(default=False, repr=False)
    is_for_lot: bool = field(default=False, repr=False)  # its times do not grow with the quantity
    # The columns with the time of day for its dates, and with the unit for each of its rows.
    clock: "Column | None" = field(default=None, repr=False)
    units: "Column | None" = field(default=None, repr=False)

    def take(self, meaning: str | None, certainty: Certainty, reason: str) -> None:
        """The user's word keeps its certainty."""
        if meaning in (None, IGNORE):
            self.unit = None
        self.meaning = meaning
        if self.certainty != "given" or meaning is None:
            self.certainty, self.reason = certainty, reason

    @property
    def taken_for(self) -> str:
        """The meaning and the unit, as `--map` writes them."""
        if self.certainty == "open":
            return UNSETTLED
        return f"{self.meaning}:{self.unit}" if self.unit else self.meaning or UNUSED

    @property
    def to_save(self) -> str:
        """A unit that the heading states is left to the heading, so that the next file's cells are checked too."""
        is_guess = self.unit in (*DATE_FORMS, *RATES, *UNITS["quantity"], *UNITS["priority"])
        return self.taken_for if self.unit_is_given or is_guess else self.taken_for.partition(":")[0]


@dataclass(eq=False, kw_only=True)
class SheetLayout:
    """`title` is None for a file of text. `holds` is None for a sheet that is not used."""

    file: str
    title: str | None
    holds: str | None = None
    certainty: Certainty = "likely"
    reason: str = "nothing in it is known"
    columns: list[Column] = field(default_factory=list)
    was_seen: bool = field(default=False, repr=False)

    @property
    def taken_for(self) -> str:
        return UNSETTLED if self.certainty == "open" else self.holds or UNUSED


@dataclass(frozen=True, kw_only=True)
class Layout:
    """Which sheet and column was taken for what, in which unit, how surely and why. Print it to see that.

    `problems` are the messages that stop the reading, and `doubts` those with which it goes on. `options` are the
    ones that said how the files are spelt.
    """

    sheets: tuple[SheetLayout, ...]
    problems: tuple[str, ...] = ()
    doubts: tuple[str, ...] = ()
    options: Mapping[str, Any] = field(default_factory=dict)

    def __str__(self) -> str:
        return "\n".join(self.lines())

    def lines(self) -> Iterator[str]:
        for sheet in self.sheets:
            where = sheet.file if sheet.title is None else f"{sheet.file}, sheet {sheet.title!r}"
            yield f"{where}: {_in_words(sheet, sheet.holds)} ({sheet.certainty}: {sheet.reason})"
            rows = [
                (_cut(each.key), _in_words(each, each.meaning), _cut(each.sample), f"{each.certainty}: {each.reason}")
                for each in sheet.columns
            ]
            yield from _aligned([("Column", "Taken for", "Sample", "How sure, and why"), *rows] if rows else [])

    def described(self) -> list[dict[str, Any]]:
        """All that it says, as JSON values."""
        shown = ("heading", "key", "meaning", "unit", "certainty", "reason", "sample")
        return [
            {name: getattr(sheet, name) for name in ("file", "title", "holds", "certainty", "reason")}
            | {"columns": [{name: getattr(each, name) for name in shown} for each in sheet.columns]}
            for sheet in self.sheets
        ]

    def save(self, path: PathLike) -> None:
        """Write it as JSON, for the option `layout`. What it guessed then counts as the user's word."""
        check_output(path, suffixes=[".json"])
        save(path, json_text.dumps(self.to_document()), "layout")

    def to_document(self) -> dict[str, Any]:
        """What is saved. An empty column that means nothing is left out, so that it is noticed once it is filled."""
        sheets = [
            {
                "title": sheet.title,
                "holds": sheet.taken_for,
                "columns": {each.key: each.to_save for each in sheet.columns if each.sample or each.meaning},
            }
            for sheet in self.sheets
        ]
        return {"format": LAYOUT_FORMAT, "version": 1, "options": dict(self.options), "sheets": sheets}


def _in_words(part: Column | SheetLayout, meaning: str | None) -> str:
    return part.taken_for if meaning or part.certainty == "open" else "not used"


def _cut(text: str, most: int = 30) -> str:
    return text if len(text) <= most else text[: most - 3] + "..."


def _aligned(rows: list[tuple[str, str, str, str]]) -> Iterator[str]:
    from rich.cells import cell_len

    widths = [max(map(cell_len, cells)) for cells in zip(*rows, strict=True)]
    for row in rows:
        padded = (cell + " " * (width - cell_len(cell)) for cell, width in zip(row, widths, strict=True))
        yield "  " + "  ".join(padded).rstrip()
