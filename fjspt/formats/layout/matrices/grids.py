"""Where the cells of a matrix stand: under labels, bare, or as a list of trips."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from fjspt.formats.cells.amounts import is_amount, is_blank
from fjspt.formats.cells.sheet import HEADER_DEPTH, Cell, Row, Sheet, text_of
from fjspt.formats.csv_text import Exact
from fjspt.formats.layout.headings import meaning_of, squeezed, unit_of
from fjspt.formats.layout.meanings import Kind
from fjspt.formats.layout.names import by_name, is_counting, loose
from fjspt.formats.layout.survey import Survey
from fjspt.formats.layout.table import Table, find_table
from fjspt.formats.layout.unusable import set_aside
from fjspt.formats.messages import counted
from fjspt.limits import MAX_MACHINES

TRAVEL_WORDS = re.compile(r"travel|transport|transfer|layout|agv|trip|move|fahr|trajet|运输|搬运|транспорт", re.I)
POWER_WORDS = re.compile(r"power|leistung|puissance|功率|мощн", re.IGNORECASE)
SETUP_WORDS = re.compile(r"set.?up|change.?over|r[uü]e?st|换[型模]", re.I)
NOT_TRAVEL_WORDS = re.compile(rf"{SETUP_WORDS.pattern}|distance|cost|energ|距离", re.I)

# Where each time stands: (from, to) -> (row, column).
_Cells = dict[tuple[str, str], tuple[Row, int]]


class Grid(NamedTuple):
    """`labels` is None for a bare matrix, whose keys in `cells` are "0", "1" and so on."""

    cells: _Cells
    labels: list[str] | None
    size: int
    unit: str | None


def holds_matrix(survey: Survey, sheet: Sheet, machines: Sequence[str]) -> bool:
    """Whether the sheet names machines both across and down, or lists trips."""
    rows = sheet.rows[: MAX_MACHINES + HEADER_DEPTH]
    down = by_name([text_of(row.cells[row.filled[0]]) for row in rows], machines)
    across = max(len(by_name(map(text_of, row.cells), machines)) for row in rows[:HEADER_DEPTH])
    return bool(_trip_table(survey, sheet)) or 2 * min(len(down), across) > max(len(machines), 2)


def linked_labels(survey: Survey, sheet: Sheet) -> list[str]:
    """The names between which the sheet has trips, if it has labels both across and down, or lists trips."""
    if table := _trip_table(survey, sheet):
        ends = (row.at(column.index) for row in sheet.rows[table.header.end :] for column in table.having("from", "to"))
        return list(dict.fromkeys(text_of(cell) for cell in ends if cell is not None))
    rows = sheet.rows[: MAX_MACHINES + HEADER_DEPTH]
    for index, row in enumerate(rows[:HEADER_DEPTH]):
        below = [each for each in rows[index + 1 :] if any(map(is_amount, each.cells[:6]))]
        down = {loose(text_of(cell)) for each in below for cell in each.cells[:3]}
        labels = [text_of(cell) for cell in row.cells if not (is_amount(cell) or is_blank(cell))]
        if len(labels := [label for label in labels if loose(label) in down]) > 1:
            return labels
        if any(map(is_amount, row.cells)):
            break
    return []


def find_grid(survey: Survey, sheet: Sheet, machines: Sequence[str], kind: Kind) -> Grid:
    table = _trip_table(survey, sheet)
    return _listed(table) if table else _square(sheet, machines, kind)


def _trip_table(survey: Survey, sheet: Sheet) -> Table | None:
    return find_table(survey, sheet, "travel", lambda said: {"from", "to"} <= said and {"time", "travel-time"} & said)


def _listed(table: Table) -> Grid:
    layout = table.survey.sheets[table.sheet]
    table.adopt(layout.certainty, layout.reason)
    ends = [table.choose("from"), table.choose("to")]
    time = table.choose("travel-time") or table.choose("time")
    if table.surely("job", "operation"):
        raise table.sheet.error("trips for single jobs belong on the sheet 'Special trips'", table.header.row)
    set_aside(table, ("from", "to", time.meaning or "" if time else ""), ("vehicles", "shift"))
    table.survey.settle()
    if time is None:
        raise table.sheet.error("no column holds the trips' times", table.header.row)
    table.voice_doubts()
    cells: _Cells = {}
    for row, pair in zip(table.rows, zip(*map(table.names, ends), strict=True), strict=True):
        if not all(pair):
            raise table.sheet.error("a trip needs both its ends", row)
        earlier = cells.setdefault(pair, (row, time.index))[0]
        if earlier.at(time.index) != row.at(time.index):
            raise table.sheet.error(
                f"{table.sheet.lines([earlier.line])} gives another time from {pair[0]!r} to {pair[1]!r}", row
            )
    labels = list(dict.fromkeys(label for pair in cells for label in pair))
    return Grid(cells, labels, len(labels), time.unit)


def _square(sheet: Sheet, machines: Sequence[str], kind: Kind) -> Grid:
    title, header, rows = _parts(sheet, machines)
    rows = _without_axis_caption(rows, machines)
    if len(rows) > 2 * MAX_MACHINES:
        raise sheet.error(f"the matrix has {len(rows):,} rows, but {needed_shape(machines)}", rows[0])
    first, down = _row_labels(header, rows)
    across = [text_of(cell) for cell in header.cells[: header.filled[-1] + 1]] if header else []
    corner = across[first - 1] if down and len(across) >= first else ""
    cornerless = down and corner in down and corner not in across[first:]
    across = across[first - 1 if cornerless else first :]
    keys = across or down or [str(k) for k in range(len(rows))]
    _check_shape(sheet, rows, first, len(keys), machines)
    spelt = by_name(down, keys)
    origins = [spelt.get(label, label) for label in down] or keys
    for labels in (keys, origins):
        if len(set(labels)) < len(labels) or not all(labels):
            raise sheet.error("a label of the matrix is blank or appears twice", header or rows[0])
    if len(origins) != len(rows):
        raise sheet.error(f"the matrix has {len(keys)} columns but {len(rows)} rows, which have no labels", rows[-1])
    cells = {(a, b): (row, first + k) for a, row in zip(origins, rows, strict=True) for k, b in enumerate(keys)}
    if squeezed(corner) == "tofrom" and not cornerless:
        sheet.notice("its corner says to/from, so each row was read as a destination")
        cells = {(b, a): at for (a, b), at in cells.items()}
    if not cornerless and NOT_TRAVEL_WORDS.search(corner) and not TRAVEL_WORDS.search(corner):
        sheet.doubt(
            f"its corner says {corner!r}, but its numbers were read as travel {kind}s", "correct one or the other"
        )
    captions = (*title, "" if cornerless else corner, sheet.title)
    unit = next((unit for text in captions if (unit := unit_of(text, kind))), None)
    return Grid(cells, list(dict.fromkeys([*keys, *origins])) if across or down else None, len(keys), unit)


def _without_axis_caption(rows: list[Row], machines: Sequence[str]) -> list[Row]:
    """Blank a first column that only says `From`."""
    left = min(row.filled[0] for row in rows)
    texts = {text_of(row.at(left)) for row in rows} - {""}
    if {meaning_of(text) for text in texts} != {"from"} or by_name(texts, machines):
        return rows
    blanked = [Row(row.line, [None] * (left + 1) + row.cells[left + 1 :]) for row in rows]
    return [row for row in blanked if row.filled] or rows


def _row_labels(header: Row | None, rows: list[Row]) -> tuple[int, list[str]]:
    """The column where the values start, and the labels before it, if there are any."""
    left = min(row.filled[0] for row in rows)
    leads = [row.at(left) for row in rows]
    words = sum(isinstance(lead, Exact) or not (is_amount(lead) or is_blank(lead)) for lead in leads)
    named = 2 * words > len(rows)
    if header and not named:
        longer = all(len(row.cells) - left > len(header.filled) for row in rows)
        named = longer or header.filled[-1] >= left + len(rows) or _is_corner(header.at(left))
    if named:
        return left + 1, list(map(text_of, leads))
    return 0 if all(len(row.cells) == len(rows) for row in rows) else left, []  # a blank diagonal is no margin


def _is_corner(cell: Cell) -> bool:
    return squeezed(text_of(cell)) in ("fromto", "tofrom")


def _parts(sheet: Sheet, machines: Sequence[str]) -> tuple[list[str], Row | None, list[Row]]:
    """The texts above the matrix, its row of labels if it has one, and its rows."""
    title: list[str] = []
    rows = list(sheet.rows)
    header = None
    while rows and len(title) < HEADER_DEPTH and not header:
        if (len(rows[0].filled) > 1 or len(machines) == 1) and _is_header(rows, machines):
            header = rows.pop(0)
        elif _is_caption(rows):
            title.append(" ".join(filter(None, map(text_of, rows.pop(0).cells))))
        else:
            break
    if not rows:
        raise sheet.error("found no travel matrix: a row for each machine, with the time to each machine")
    if wrong := NOT_TRAVEL_WORDS.search(" ".join(text for text in title if not TRAVEL_WORDS.search(text))):
        raise sheet.error(f"by its title ({wrong[0]!r}) this matrix does not hold travel times", sheet.rows[0])
    while len(rows) > max(len(machines), 2) and _is_caption(rows[-1:]):
        lead = text_of(rows[-1].cells[rows[-1].filled[0]])
        if by_name([lead], machines) or (len(rows[-1].filled) == 1 and " " not in lead):
            break
        sheet.notice(f"the note in {sheet.lines([rows.pop().line])} was not used")
    return title, header, rows


def _is_caption(rows: list[Row]) -> bool:
    """Whether the first row is mostly words, or gives the size of the matrix below it."""
    cells = [rows[0].cells[k] for k in rows[0].filled]
    sizes = [[str(len(rows) - 1)], [str(len(rows) - 2)], [str(len(rows) - 1)] * 2]
    if len(rows) > 2 and list(map(text_of, cells)) in sizes:
        return len(rows[1].filled) > len(cells)
    return 2 * sum(is_amount(cell) or is_blank(cell) for cell in cells) < len(cells)


def _is_header(rows: list[Row], machines: Sequence[str]) -> bool:
    """Whether the first row holds labels. Numbers do if they also lead the rows, after a corner with no number."""
    row = rows[0]
    if _is_corner(row.cells[row.filled[0]]):
        return True
    texts = [text_of(row.cells[k]) for k in row.filled]
    leads = [text_of(below.cells[below.filled[0]]) for below in rows[1 : 2 * MAX_MACHINES]]
    words = [text for text in texts if not (is_amount(text) or is_blank(text))]
    if len(words) == len(texts) or len(words) > 1:
        known = by_name(texts, list(dict.fromkeys([*machines, *leads])))
        return 2 * len(known) >= len(texts) or (len(texts) > 2 and is_counting(texts[1:])) or is_counting(texts)
    if texts == [str(k) for k in range(len(leads))] and all(len(each.cells) == len(leads) for each in rows):
        return len(leads) > 1  # a data frame's column numbers, above a square
    left = min((below.filled[0] for below in rows[1:]), default=0)
    labels = texts if row.at(left) is None or len(texts) == len(leads) else texts[1:]
    cornered = labels is texts or not is_amount(texts[0])
    numbers = [label for label in labels if is_amount(label)]
    fitting = is_counting(numbers) or len(by_name(labels, machines)) == len(machines)
    return cornered and fitting and len(labels) > 1 and sorted(labels) == sorted(leads)


def _check_shape(sheet: Sheet, rows: list[Row], first: int, size: int, machines: Sequence[str]) -> None:
    if sheet.ends_in_mid_line and len(rows[-1].cells) < min((len(row.cells) for row in rows[:-1]), default=0):
        raise sheet.error("the matrix's last row is short; the file seems cut off", rows[-1])
    widths = [row.filled[-1] + 1 - first for row in rows]
    for row, width in zip(rows, widths, strict=True):
        if width > size or (sheet.delimiter == " " and width != size):
            uneven = f"has {counted(len(rows), 'row')}, of which this one is {width} wide"
            found = f"is {len(rows)} x {width}" if len(set(widths)) == 1 else uneven
            raise sheet.error(f"the matrix {found}, but {needed_shape(machines)}", row)


def needed_shape(machines: Sequence[str]) -> str:
    size, more = len(machines), len(machines) + 1
    return f"travel times for {counted(size, 'machine')} are {size} x {size}, or {more} x {more} with a depot"
