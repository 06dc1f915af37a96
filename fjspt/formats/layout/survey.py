"""The work on one layout: the user's answers, what each sheet was taken for, and the problems that were met."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from fjspt.errors import InputError
from fjspt.files import PathLike
from fjspt.formats.cells.delimited import read_delimited
from fjspt.formats.cells.sheet import HEADER_DEPTH, Row, Sheet, text_of
from fjspt.formats.cells.source import Source
from fjspt.formats.layout import answers
from fjspt.formats.layout.answers import Answer, Answers, Map, position
from fjspt.formats.layout.headings import guess, meaning_of, squeezed
from fjspt.formats.layout.meanings import IGNORE
from fjspt.formats.layout.model import UNUSED, Certainty, Layout, SheetLayout
from fjspt.formats.layout.names import Spellings, loose
from fjspt.formats.messages import confirming, counted, option, some
from fjspt.formats.reading import Reading, given, without_collecting


class Survey:
    """`options` are those of a Reading. They win over a saved layout's, as `map` wins over its meanings.

    A `reading` that has already begun takes their place.
    """

    def __init__(
        self,
        map: Map | Answers | None = None,
        layout: Layout | PathLike | None = None,
        ignore_columns: str | Sequence[str] | None = None,
        reading: Reading | None = None,
        **options: Any,
    ) -> None:
        saved, defaults = answers.saved(layout)
        self.reading = reading or Reading(**{**defaults, **given(options)})
        self.mapped = map if isinstance(map, Answers) else Answers(map)
        self.answers = [*saved, *answers.ignoring(ignore_columns), *self.mapped.given]  # the last one wins
        self.problems: list[InputError] = []
        self.sheets: dict[Sheet, SheetLayout] = {}
        self.families = Spellings()  # of all the tables, since several name the same ones
        self._named = {
            squeezed(each.heading): found[0]
            for each in self.answers
            if each.heading and position(each.heading) is None and (found := each.for_column()) and found[0] != IGNORE
        }

    def read_sheets(self, source: Source) -> list[Sheet]:
        """The sheets to look at: neither hidden, nor ignored by the user."""
        if not source.is_workbook:
            return [self.add(read_delimited(source, self.meanings_in))]
        sheets = [self.add(sheet) for sheet in _sheets_of(source)]
        self._take_answers_about(sheets)
        for sheet in sheets:
            if sheet.hidden and self.said(sheet) != IGNORE:
                self.sheets[sheet].certainty, self.sheets[sheet].holds = "likely", None
                self.sheets[sheet].reason = "it is hidden"
        if kept := [sheet for sheet in sheets if not sheet.hidden and self.said(sheet) != IGNORE]:
            return kept
        raise source.error("every sheet is ignored or hidden")

    def add(self, sheet: Sheet) -> Sheet:
        self.sheets[sheet] = SheetLayout(file=sheet.file.name, title=sheet.title)
        return sheet

    def _take_answers_about(self, sheets: Sequence[Sheet]) -> None:
        """A title without its square brackets names the sheet too, if no heading is spelt like it."""
        self.mapped.seen.update(dict.fromkeys(sheet.title or "" for sheet in sheets))
        cells = (cell for sheet in sheets for row in sheet.rows[:HEADER_DEPTH] for cell in row.cells)
        headings = {squeezed(text_of(cell)) for cell in cells} if self.mapped.given else set()
        for answer in self.answers:
            bare = answer.origin == "--map" and not answer.scope and squeezed(answer.heading or "") not in headings
            title = answer.scope if answer.heading is None else answer.heading if bare else None
            for sheet in (sheet for sheet in sheets if title and loose(title) == loose(sheet.title or "")):
                self.sheets[sheet].was_seen = answer.value == UNUSED
                if holds := answer.for_sheet():
                    layout, answer.used = self.sheets[sheet], True
                    layout.holds, layout.certainty, layout.reason = holds, "given", f"by {answer.origin}"

    def said(self, sheet: Sheet) -> str | None:
        """What the user says that the sheet holds."""
        layout = self.sheets[sheet]
        return layout.holds if layout.certainty == "given" else None

    def take(self, sheet: Sheet, holds: str | None, certainty: Certainty, reason: str) -> SheetLayout:
        layout = self.sheets[sheet]
        if layout.certainty != "given" or layout.holds != holds:
            layout.holds, layout.certainty, layout.reason = holds, certainty, reason
        return layout

    def answers_for(self, sheet: Sheet, holds: str) -> Iterator[Answer]:
        """The answers about columns that apply to this sheet, were it to hold this."""
        titles = {loose(each.title or "") for each in self.sheets}
        for answer in self.answers:
            scope = answer.scope and loose(answer.scope)
            if answer.heading is None or not (answer.value == UNUSED or answer.for_column()):
                continue
            if answer.held:
                applies = scope == loose(sheet.title or "") if scope in titles else answer.held == holds
            elif scope:
                applies = scope in (loose(sheet.title or ""), loose(sheet.file.name), holds)
            else:  # `#3` is the third column of the main table only
                main = holds == "operations" or (holds == "schedule" and not answer.used)
                applies = main or position(answer.heading) is None
            if applies:
                yield answer

    def meanings_in(self, row: Row, *, likely: bool = False) -> set[str]:
        """What the row's cells would mean as headings: surely, or perhaps only `likely`."""
        cells = [cell for cell in row.cells[:2000] if type(cell) is str]
        found = {self._named.get(squeezed(cell)) or meaning_of(cell) for cell in cells}
        found |= {each.meaning for each in map(guess, cells) if each} if likely else set()
        return {meaning for meaning in found if meaning}

    def ignoring_sheet(self, sheet: Sheet) -> str:
        return sheet_option(sheet, IGNORE)

    def way_without(self, sheet: Sheet) -> str:
        """The end of a message about a sheet that the user may leave out. A file of its own has no such option."""
        return f"; to plan without, give {self.ignoring_sheet(sheet)}" if sheet.title else ""

    def set_aside(self, sheet: Sheet, flag: str) -> None:
        """The file of this option takes the sheet's place."""
        self.take(sheet, None, "sure", f"{flag} replaces it")
        sheet.notice(f"it was not used, since {flag} replaces it")

    @contextmanager
    def work(self) -> Iterator[None]:
        """A misspelt `map` may be the true cause of whatever stops the reading, and so comes first."""
        try:
            with without_collecting():
                yield
        except InputError as error:
            if error not in self.problems and not self.problems:
                self.problems.append(error)
            try:
                self.mapped.check(only_near=True)
            except InputError as misspelt:
                self.problems.insert(0, misspelt)
            first, *others = self.problems
            more = f" ('fjspt info' shows {counted(len(others), 'more problem')})" if others else ""
            if idle := [each.heading for each in self.mapped.given if not each.used and first.place != "--map"]:
                more += f" (so far no column is named {some(map(repr, filter(None, idle)))})" * (not self.mapped.more)
            raise InputError(first.cause + more, file=first.file, place=first.place) from None

    def settle(self) -> None:
        """Go on only if the layout has no open question."""
        if self.problems:
            raise self.problems[0]

    def close(self) -> tuple[str, ...]:
        """After the reading: its doubts, with those about the sheets that were not used."""
        for sheet, layout in self.sheets.items():
            if layout.holds is None and layout.certainty == "likely" and not layout.was_seen:
                way = confirming(self.ignoring_sheet(sheet))
                sheet.reading.doubt(sheet.file, f"the sheet {sheet.title!r} was not used, since {layout.reason}", way)
            elif layout.holds not in (None, IGNORE) and sheet.hidden_lines:
                sheet.doubt(f"hidden rows are read like any other: {some(sheet.hidden_lines)}", "show or delete them")
        self.mapped.check()
        return self.reading.settled_doubts()

    def layout(self) -> Layout:
        options = {key: value for key in answers.SAVED_OPTIONS if (value := getattr(self.reading, key)) is not None}
        sheets = tuple(replace(sheet) for sheet in self.sheets.values())
        doubts = tuple(map(str, self.reading.doubts))
        return Layout(sheets=sheets, problems=tuple(map(str, self.problems)), doubts=doubts, options=options)


def _sheets_of(source: Source) -> list[Sheet]:
    if source.frames:
        from fjspt.formats.cells.frame_sheets import read_frames

        return read_frames(source)
    from fjspt.formats.cells.workbook import read_workbook

    return read_workbook(source)


def sheet_option(sheet: Sheet, holds: str) -> str:
    """The option that says what the sheet holds."""
    return option("map", f"[{sheet.title}]={holds}")
