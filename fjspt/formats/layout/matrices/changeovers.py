"""A sheet of changeovers: where the time from each family to each stands, and for which machines it holds."""

import re
from collections.abc import Iterator, Mapping, Sequence
from difflib import get_close_matches
from typing import NamedTuple

from fjspt.formats.cells.amounts import is_amount, is_blank
from fjspt.formats.cells.sheet import HEADER_DEPTH, Row, Sheet, text_of
from fjspt.formats.csv_text import Exact
from fjspt.formats.layout import forms
from fjspt.formats.layout.headings import is_total, meaning_of, spaced, squeezed, unit_of, unit_word
from fjspt.formats.layout.matrices.grids import SETUP_WORDS
from fjspt.formats.layout.names import Machines, by_name, is_machine_word, loose, match, number_in
from fjspt.formats.layout.own_words import find_worded, meaning_by
from fjspt.formats.layout.routings.setup_columns import beyond_setup
from fjspt.formats.layout.survey import Survey, sheet_option
from fjspt.formats.layout.table import Table
from fjspt.formats.layout.unusable import set_aside
from fjspt.formats.layout.vocabulary import CHANGEOVER_WORDS, EVERY
from fjspt.formats.messages import some
from fjspt.instances.checks import shown, suggestion

CORNER = "From \\ to"

_NO_MATRIX = (
    "found no changeover times: they need a matrix with the families above and to the left, "
    "or the headings from, to and time"
)
_SAYS_TRAVEL = re.compile(r"travel|transport|distance|\btrips?\b|fahrzeit|运输", re.IGNORECASE)
_SAYS_NO_TIME = re.compile(r"\b(costs?|prices?|energy|kwh|power|scrap|waste)\b|kosten|[€$£]", re.IGNORECASE)


class Block(NamedTuple):
    """Times for these `machines`, or for all. `cells` go by the family before, which is None for any, and after."""

    sheet: Sheet
    unit: str | None
    machines: Sequence[str] | None
    cells: dict[tuple[str | None, str], tuple[Row, int]]


class _Entry(NamedTuple):
    machine: str
    before: str | None
    after: str
    row: Row
    column: int


def says_changeovers(survey: Survey, sheet: Sheet) -> bool:
    """Whether its headings, or a text above or in the corner of a matrix, speak of set-ups."""
    if table := changeover_list(survey, sheet):
        return bool(table.having("setup") or SETUP_WORDS.search(" ".join(_texts(table.header.above))))
    start = _header_index(sheet.rows, 0)
    if start is None or len(sheet.rows[start].filled) < 3:
        return False
    header = sheet.rows[start]
    return bool(SETUP_WORDS.search(" ".join([*_texts(sheet.rows[:start]), text_of(header.cells[header.filled[0]])])))


def changeover_list(survey: Survey, sheet: Sheet) -> Table | None:
    """Rows of from, to and time, or of a family and the time to set up for it."""

    def fits(meanings: set[str]) -> object:
        by_family = "family" in meanings and not meanings & {"job", "part", "operation"}
        return meanings & {"time", "setup"} and (meanings >= {"from", "to"} or by_family)

    if CORNER in sheet.rows[0].cells[:2]:
        return None
    return find_worded(survey, sheet, "setups", CHANGEOVER_WORDS, fits)


def find_blocks(survey: Survey, sheet: Sheet, machines: Machines) -> list[Block]:
    """A sheet has one list, or matrices one below the other."""
    table = changeover_list(survey, sheet)
    parts = [_listed(table)] if table else list(_matrices(survey, sheet, machines))
    if not parts and not sheet.ours:
        raise sheet.error(_NO_MATRIX + survey.way_without(sheet))
    blocks = []
    for captions, unit, entries in parts:
        _check_captions(survey, sheet, captions)
        unit = unit or next((unit for text in (*captions, sheet.title) if (unit := unit_of(text, "time"))), None)
        by_label = _by_machine(sheet, entries, doubtful=table is not None)
        named = _named(sheet, [label for label in by_label if label], machines)
        titled = _titled(survey, sheet, captions, machines) if "" in by_label and not sheet.ours else None
        blocks += [Block(sheet, unit, named.get(label, () if label else titled), at) for label, at in by_label.items()]
    return blocks


def _texts(rows: Sequence[Row]) -> list[str]:
    return [" ".join(dict.fromkeys(text_of(row.cells[k]) for k in row.filled)) for row in rows]


def _is_said(survey: Survey, sheet: Sheet) -> bool:
    """Whether the user has named this very sheet, and not only its file."""
    return bool(survey.said(sheet)) and survey.sheets[sheet].reason != "by --setups"


def _check_captions(survey: Survey, sheet: Sheet, captions: Sequence[str]) -> None:
    """The user's word overrules a sheet's title, but not what stands above the numbers."""
    for text in [*captions, *([] if _is_said(survey, sheet) else [sheet.title or ""])]:
        if wrong := _SAYS_NO_TIME.search(text) or (not SETUP_WORDS.search(text) and _SAYS_TRAVEL.search(text)):
            cause = f"by its title ({wrong[0]!r}) this does not hold changeover times"
            raise sheet.error(cause + survey.way_without(sheet), sheet.rows[0])


_Part = tuple[list[str], str | None, list[_Entry]]
"""The texts above some times, their unit if a heading has it, and where they stand."""


def _listed(table: Table) -> _Part:
    sheet, layout = table.sheet, table.survey.sheets[table.sheet]
    table.adopt(layout.certainty, layout.reason)
    before, after = table.choose("from"), table.choose("to") or table.choose("family")
    time, machine = table.choose("setup") or table.choose("time"), table.choose("machine") or table.choose("group")
    used = [str(column.meaning) for column in (before, after, time, machine) if column]
    set_aside(table, used, ("setup-power", "setup-energy", "teardown", "operator"))
    forms.settle_times(table, [time] if time else [])
    table.survey.settle()
    if not (after and time):
        raise sheet.error("a list of changeovers needs the columns from, to and time", table.header.row)
    table.voice_doubts()
    entries = []
    for row, *names in zip(table.rows, *map(table.names, (machine, before, after)), strict=True):
        if not names[2] or (before and not names[1]):
            raise sheet.error("a changeover needs both its families; write * for any family before", row)
        entries.append(_Entry(names[0], None if _is_every(names[1]) else names[1], names[2], row, time.index))
    return _texts(table.header.above), time.unit, entries


def _is_every(label: str) -> bool:
    return not isinstance(label, Exact) and loose(label) in EVERY


def _header_index(rows: Sequence[Row], start: int) -> int | None:
    """The first row that reaches as far to the right as the next, or would with a corner, and is no caption."""
    for index in range(start, min(start + HEADER_DEPTH, len(rows) - 1)):
        row, below = rows[index], rows[index + 1]
        texts = [text_of(row.cells[k]) for k in row.filled]
        if CORNER in texts[:2]:
            return index
        is_axis = {*map(meaning_of, texts)} <= {"from", "to"} or (len(texts) > 1 and len({*texts}) == 1)
        reaches = row.filled[-1] + _lacks_corner(row, below) >= below.filled[-1] > below.filled[0]
        if (
            reaches
            and not is_axis
            and any(map(is_amount, (cell for each in rows[index + 1 :][:3] for cell in each.cells)))
        ):
            return index
    return None


def _lacks_corner(header: Row, below: Row) -> bool:
    lead = below.at(0)
    return lead is not None and lead in header.cells and header.filled[0] == 0 < header.filled[-1] < below.filled[-1]


def _matrices(survey: Survey, sheet: Sheet, machines: Machines) -> Iterator[_Part]:
    rows, start, common = sheet.rows, 0, list[str]()
    while (index := _header_index(rows, start)) is not None:
        header = rows[index]
        if _lacks_corner(header, rows[index + 1]):
            header = Row(header.line, [None, *header.cells])
        lead, has_machines = _label_column(header, rows[index + 1 :])
        across = {k: text_of(header.cells[k]) for k in header.filled if k > lead}
        end = next((k for k in range(index + 2, len(rows)) if _ends_matrix(rows[k], lead, across)), len(rows))
        body = rows[index + 1 : end]
        units = [] if body[0].at(lead) else [cell for cell in body[0].cells if not is_blank(cell)]
        if body[0].at(lead) is None and all(map(unit_word, units)):
            del body[0]
        numbered = all(is_amount(row.at(lead)) and not isinstance(row.at(lead), Exact) for row in body)
        if numbered and (
            is_amount(header.at(lead)) or not any(is_amount(label) or label in machines for label in across.values())
        ):
            raise sheet.error(_NO_MATRIX + survey.way_without(sheet), header)
        corner = "" if has_machines else text_of(header.at(lead))
        captions = [*filter(None, [corner]), *_texts(rows[start:index])[::-1]]
        entries = list(_entries(sheet, body, lead, has_machines, across))
        down = {loose(entry.before or "") for entry in entries}
        if squeezed(text_of(header.at(lead))) == "tofrom":
            sheet.notice("its corner says to/from, so each row was read as the family after")
            entries = [each._replace(before=each.after, after=each.before or "") for each in entries]
        elif not has_machines and not down & {*map(loose, across.values())} and by_name(across.values(), [*machines]):
            entries = [each._replace(machine=each.after, before=None, after=each.before or "") for each in entries]
        common = common if start else _texts(rows[:index])
        yield (
            captions,
            next(filter(None, (unit_of(text, "time") for text in (*units, *captions, *common))), None),
            entries,
        )
        start = end
    if start and (left := rows[start:]):
        if any(is_amount(cell) for row in left for cell in row.cells[1:]):
            raise sheet.error("these numbers belong to no matrix; put a row of families above them", left[0])
        sheet.notice(f"text below the matrix was not used: {sheet.lines(row.line for row in left)}")


def _label_column(header: Row, rows: Sequence[Row]) -> tuple[int, bool]:
    """The column with the families before, and whether the one to its left names machines."""
    left = min(row.filled[0] for row in (header, *rows[:2]))
    second = header.at(left + 1)
    is_corner = second is None or squeezed(text_of(second)) in ("fromto", "tofrom") or meaning_of(second) == "family"
    if meaning_of(header.at(left)) in ("machine", "group") and (is_corner or meaning_by(CHANGEOVER_WORDS, second)):
        return left + 1, True
    is_axis = {meaning_of(row.at(left)) for row in rows if row.at(left) is not None} == {"from"}
    return left + is_axis, False


def _ends_matrix(row: Row, lead: int, across: Mapping[int, str]) -> bool:
    """Whether it is a caption or the next matrix's row of labels."""
    values = [row.cells[k] for k in row.filled if k > lead]
    if isinstance(row.at(lead), Exact) or (not values and text_of(row.at(lead)) in across.values()):
        return False
    repeats = list(map(text_of, values)) == list(across.values()) and text_of(row.at(lead)) not in across.values()
    words = [cell for cell in values if not (is_amount(cell) or is_blank(cell))]
    return not values or (repeats and (len(values) > 1 or bool(words))) or len(words) == len(values) > 1


def _entries(
    sheet: Sheet, rows: Sequence[Row], lead: int, has_machines: bool, across: Mapping[int, str]
) -> Iterator[_Entry]:
    for row in rows:
        if stray := [k for k in row.filled if k > lead and k not in across]:
            raise sheet.error("this cell has no family above it", row, stray[0])
        if row.at(lead) is None:
            raise sheet.error("this row of the matrix has no family", row, lead)
        machine, before = text_of(row.at(lead - 1)) if has_machines else "", text_of(row.at(lead))
        for k, after in across.items():
            if not any(is_total(label) and not isinstance(label, Exact) for label in (before, after)):
                yield _Entry(machine, None if _is_every(before) else before, after, row, k)


def _by_machine(
    sheet: Sheet, entries: list[_Entry], *, doubtful: bool
) -> dict[str, dict[tuple[str | None, str], tuple[Row, int]]]:
    """A blank machine is every machine, unless each name stands once, at the head of its rows."""
    heads = [label for label in {entry.row.line: entry.machine for entry in entries}.values() if label]
    if entries and entries[0].machine and len({*heads}) == len(heads) and not all(each.machine for each in entries):
        last = ""
        carried = [entry._replace(machine=(last := entry.machine or last)) for entry in entries]
        if len({entry[:3] for entry in carried}) == len(carried):
            entries = carried
            if doubtful:
                text = "a blank machine was taken to be that of the row above"
                sheet.doubt(text, "fill it in, with 'all' for every machine")
    found: dict[str, dict[tuple[str | None, str], tuple[Row, int]]] = {}
    for machine, before, after, row, k in entries:
        cells = found.setdefault("" if _is_every(machine) else machine, {})
        earlier, column = cells.setdefault((before, after), (row, k))
        if earlier.at(column) != row.at(k):
            raise sheet.error(
                f"{sheet.lines([earlier.line])} gives another time from {before or '*'!r} to {after!r}", row, k
            )
    return found


def _named(sheet: Sheet, labels: Sequence[str], machines: Machines) -> dict[str, Sequence[str]]:
    """The machines that each label names or lists. A plant's sheet may have some that this shop lacks."""
    whole = by_name(labels, list(machines))
    lists = {each: [each] if each in whole else re.split(r"\s*[,;/|&+]\s*", each) for each in labels}
    parts = list(dict.fromkeys(part for each in lists.values() for part in each))
    found = match(parts, list(machines), sheet)
    if unknown := [part for part in parts if part not in found]:
        hint = suggestion(unknown[0], machines.keys() - found.values())
        if not found:
            raise sheet.error(f"the shop has no machine {shown(unknown[0])}{hint}")
        text = f"the changeovers of machines that the shop lacks were left out: {some(map(shown, unknown))}{hint}"
        sheet.doubt(text, "spell them as the shop does, or remove their rows")
    return {
        label: [name for part in each for name in machines.get(found.get(part, ""), ())]
        for label, each in lists.items()
    }


def _titled(survey: Survey, sheet: Sheet, captions: Sequence[str], machines: Machines) -> list[str] | None:
    """The machines that the nearest caption or the sheet's title names, or None for all."""
    keys = {spaced(name): name for name in sorted(machines, key=len, reverse=True) if spaced(name)}
    numbered = {number_in(name): name for name in machines}
    texts = [*captions, sheet.title or ""]
    for text in texts:
        rest, named = f" {spaced(text)} ", list[str]()
        for key, name in keys.items():
            if f" {key} " in rest:
                rest, named = rest.replace(f" {key} ", " | "), [*named, name]
        numbers = map(int, re.findall(r"\b(?:m|machine) (\d{1,9})\b", rest))
        named += [numbered[number] for number in numbers if number in numbered]
        if named and not re.fullmatch(r"(sheet|tabelle|feuil|hoja) \d+", spaced(text)):
            sheet.notice(f"by {shown(text)}, these changeovers are those of {some(map(repr, named))}")
            return [machine for name in named for machine in machines[name]]
    for text in () if _is_said(survey, sheet) else texts:
        rest = beyond_setup(text)
        near = [keys[key] for key in get_close_matches(rest, keys, n=1, cutoff=0.65)]
        if near or is_machine_word(rest) or re.fullmatch(r"m \d+", rest):
            every = f", or give {sheet_option(sheet, 'setups')} if it is for all" if sheet.title else ""
            hint = f" (did you mean {near[0]!r}?)" if near else ""
            raise sheet.error(f"{shown(text)} seems to name a machine that the shop lacks{hint}; correct it{every}")
    return None
