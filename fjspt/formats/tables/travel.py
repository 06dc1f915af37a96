"""The travel matrix: labelled, bare, or as a list of trips; with or without a depot."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from fjspt.formats.output import Exact
from fjspt.formats.reading import counted, option, plain, some
from fjspt.formats.sheets.amounts import Amounts, is_amount, is_blank
from fjspt.formats.sheets.headings import squeezed, unit_of
from fjspt.formats.sheets.sheet import Row, Sheet, text_of
from fjspt.formats.sheets.table import HEADER_DEPTH, Table, find_table
from fjspt.formats.tables.names import by_name, is_counting, match, number_in
from fjspt.formats.tables.placeholders import looks_made_up
from fjspt.instances.checks import shown, suggestion
from fjspt.limits import MAX_MACHINES

TRAVEL_WORDS = re.compile(r"travel|transport|transfer|layout|agv|trip|move|fahr|trajet|运输|搬运|транспорт", re.I)
NOT_TRAVEL_WORDS = re.compile(r"set.?up|change.?over|r[uü]e?st|distance|cost|energ|距离", re.I)
_DEPOT = re.compile(
    r"(depot|lu|load|loadunload|loading|loadingunloading|warehouse|stores?|storage|stock|io|input|start|dock|lager"
    r"|source|origin|仓库|装卸站|склад)(station|area|bay|\d+)?|m?0"
)

# Where each time stands: (from, to) -> (row, column).
_Cells = dict[tuple[str, str], tuple[Row, int]]


class Travel(NamedTuple):
    """Either part is None if the sheet leaves it blank."""

    times: list[list[float]] | None
    depot: list[float] | None


class _Grid(NamedTuple):
    """`labels` is None for a bare matrix, whose keys in `cells` are "0", "1" and so on."""

    cells: _Cells
    labels: list[str] | None
    size: int
    unit: str | None


def holds_matrix(sheet: Sheet, machines: Sequence[str]) -> bool:
    """Whether the sheet names machines both across and down, or lists trips."""
    rows = sheet.rows[: MAX_MACHINES + HEADER_DEPTH]
    down = by_name([text_of(row.cells[row.filled[0]]) for row in rows], machines)
    across = max(len(by_name(map(text_of, row.cells), machines)) for row in rows[:HEADER_DEPTH])
    return bool(_trip_table(sheet)) or 2 * min(len(down), across) > max(len(machines), 2)


def read_travel(sheet: Sheet, machines: Sequence[str], *, ordered: bool = True, kind: str = "time") -> Travel:
    """The matrix in the order of `machines`. Unless that order is the user's own (`ordered`), labels are needed."""
    table = _trip_table(sheet)
    grid = _listed(table) if table else _square(sheet, machines, kind)
    if grid.labels is None:
        keys, depot = _by_position(sheet, [str(k) for k in range(grid.size)], machines, ordered)
    else:
        keys, depot = _by_label(sheet, grid.labels, machines, ordered)
    amounts = Amounts(sheet, kind, grid.unit)
    values = {pair: amounts.optional(*at) for pair, at in grid.cells.items()}
    given = {pair: value for pair, value in values.items() if value is not None}
    _complete(sheet, given, keys, grid)

    def row_of(origin: str) -> list[float]:
        for key in keys:
            if key != origin and (origin, key) not in given:
                names = dict(zip(keys, map(repr, machines), strict=True))
                cause = f"the {kind} from {names.get(origin, 'the depot')} to {names[key]} is missing; write 0 for none"
                raise sheet.error(cause, *grid.cells.get((origin, key), ()))
        return [given.get((origin, key), 0.0) for key in keys]

    has_times = any((a, b) in given for a in keys for b in keys)
    has_depot = depot is not None and any((depot, key) in given for key in keys)
    _doubt(sheet, given)
    return Travel([row_of(key) for key in keys] if has_times else None, row_of(depot) if depot and has_depot else None)


def _trip_table(sheet: Sheet) -> Table | None:
    return find_table(sheet, lambda roles: "from" in roles and "to" in roles and {"time", "travel_time"} & {*roles})


def _listed(table: Table) -> _Grid:
    origin, destination, time = table.column("from"), table.column("to"), table.column("travel_time", "time", sole=True)
    assert time is not None
    if {"job", "operation"} & table.roles.keys():
        raise table.sheet.error("trips for single jobs belong on the sheet 'Special trips'", table.header)
    cells: _Cells = {}
    rows = table.body()
    for row in rows:
        pair = table.name(row, origin), table.name(row, destination)
        if not all(pair):
            raise table.sheet.error("a trip needs both its ends", row)
        earlier = cells.setdefault(pair, (row, time))[0]
        if earlier.at(time) != row.at(time):
            raise table.sheet.error(f"line {earlier.line} gives another time from {pair[0]!r} to {pair[1]!r}", row)
    table.report_unused(rows)
    labels = list(dict.fromkeys(label for pair in cells for label in pair))
    return _Grid(cells, labels, len(labels), unit_of(table.header.at(time), "time"))


def _square(sheet: Sheet, machines: Sequence[str], kind: str) -> _Grid:
    title, header, rows = _parts(sheet, machines)
    if len(rows) > 2 * MAX_MACHINES:
        raise sheet.error(f"{len(rows):,} rows are too many for a travel matrix of {len(machines)} machines", rows[0])
    left = min(row.filled[0] for row in rows)
    leads = [text_of(row.at(left)) for row in rows]
    named = not all(is_amount(lead) or is_blank(lead) for lead in leads) or all(
        isinstance(r.at(left), Exact) for r in rows
    )
    across = [text_of(cell) for cell in header.cells[: header.filled[-1] + 1]] if header else []
    if header and not named:
        named = len(across) > left + len(rows) or all(len(row.cells) > len(header.filled) for row in rows)
    if not named and all(len(row.cells) == len(rows) for row in rows):
        left = 0  # a blank diagonal
    first = left + named
    down = leads if named else None
    if header:
        corner = across[left] if len(across) > left else ""
        if named and corner and corner in leads and corner not in across[first:]:
            across = [""] * first + across[left:]  # the header has no corner cell
        title.append(across[left] if named and len(across) > left else "")
        across = across[first:]
    labels = across or down
    size = len(labels) if labels else len(rows)
    _check_shape(sheet, rows, first, size, machines)
    keys = labels or [str(k) for k in range(size)]
    for names in (keys, down or []):
        if len(set(names)) < len(names) or not all(names):
            raise sheet.error("a label of the matrix is blank or appears twice", header or rows[0])
    spelt = by_name(down or [], keys)
    origins = [spelt.get(label, label) for label in down] if down else keys
    if len(origins) != len(rows):
        raise sheet.error(f"the matrix has {size} columns but {len(rows)} rows, and no labels on its rows", rows[-1])
    cells = {(a, b): (row, first + k) for a, row in zip(origins, rows, strict=True) for k, b in enumerate(keys)}
    if header and squeezed(title[-1]) == "tofrom":
        sheet.notice("its corner says to/from, so each row was read as a destination")
        cells = {(b, a): at for (a, b), at in cells.items()}
    unit = next((unit for text in (*title, sheet.title) if (unit := unit_of(text, kind))), None)
    return _Grid(cells, labels and list(dict.fromkeys([*labels, *origins])), size, unit)


def _parts(sheet: Sheet, machines: Sequence[str]) -> tuple[list[str], Row | None, list[Row]]:
    """The texts above the matrix, its row of labels if it has one, and its rows."""
    title: list[str] = []
    rows = list(sheet.rows)
    header = None
    while rows and len(title) < HEADER_DEPTH:
        cells = [rows[0].cells[k] for k in rows[0].filled]
        texts = [text_of(cell) for cell in cells]
        if header and by_name(texts[:1], [*map(text_of, header.cells), *machines]):
            break
        if len(cells) > 1 or len(machines) == 1:
            if not header and _is_header(rows, machines):
                header = rows.pop(0)
                continue
            if 2 * sum(is_amount(cell) or is_blank(cell) for cell in cells) >= len(cells):
                break
        if len(cells) == 1 and is_amount(cells[0]) and texts[0] not in map(str, (len(rows) - 1, len(rows) - 2)):
            break  # a lone number is a size line, or else the first row of a triangle
        if header:
            break
        title.append(" ".join(texts))
        del rows[0]
    if not rows:
        raise sheet.error("found no travel matrix: a row for each machine, with the time to each machine")
    if wrong := NOT_TRAVEL_WORDS.search(" ".join(text for text in title if not TRAVEL_WORDS.search(text))):
        raise sheet.error(f"by its title ({wrong[0]!r}) this matrix does not hold travel times", sheet.rows[0])
    while (
        len(rows) > len(machines) and len(rows[-1].filled) == 1 and " " in text_of(rows[-1].cells[rows[-1].filled[0]])
    ):
        sheet.notice(f"the note in line {rows.pop().line} was not used")
    if sheet.delimiter and len(rows[0].filled) == 2 and len(rows) > 3 and not header:
        if [text_of(cell) for cell in rows[0].cells] == [str(len(rows) - 1)] * 2:
            del rows[0]  # a size line with both sides
    return title, header, rows


def _is_header(rows: list[Row], machines: Sequence[str]) -> bool:
    """Whether the first row holds labels. Numbers do only if they also lead the rows, after a corner with no number."""
    row = rows[0]
    texts = [text_of(row.cells[k]) for k in row.filled]
    leads = [text_of(below.cells[below.filled[0]]) for below in rows[1:]]
    words = [text for text in texts if not (is_amount(text) or is_blank(text))]
    if len(words) == len(texts) or len(words) > 1:
        known = by_name(texts, [*machines, *leads])
        return 2 * len(known) >= len(texts) or is_counting(texts[1:]) or is_counting(texts)
    left = min((below.filled[0] for below in rows[1:]), default=0)
    labels = texts if row.at(left) is None or len(texts) == len(leads) else texts[1:]
    cornered = labels is texts or not is_amount(texts[0])
    known = is_counting(labels) or len(by_name(labels, machines)) == len(machines)
    return cornered and known and sorted(labels) == sorted(leads)


def _check_shape(sheet: Sheet, rows: list[Row], first: int, size: int, machines: Sequence[str]) -> None:
    widths = [row.filled[-1] + 1 - first for row in rows]
    spaced = sheet.delimiter == " "
    for row, width in zip(rows, widths, strict=True):
        if width > size or (spaced and width != size):
            uniform = len(set(widths)) == 1
            found = (
                f"{len(rows)} x {width}" if uniform else f"{counted(len(rows), 'row')}, and {width} entries in this one"
            )
            raise sheet.error(f"the matrix has {found}, but {_needed(machines)}", row)


def _needed(machines: Sequence[str]) -> str:
    count = len(machines)
    return (
        f"travel times for {counted(count, 'machine')} are {count} x {count}, or {count + 1} x {count + 1} with a depot"
    )


def _by_position(sheet: Sheet, keys: list[str], machines: Sequence[str], ordered: bool) -> tuple[list[str], str | None]:
    """The key of each machine, and of the depot."""
    choice = sheet.reading.depot
    if len(keys) - len(machines) not in (0, 1):
        raise sheet.error(f"the matrix is {len(keys)} x {len(keys)}, but {_needed(machines)}", sheet.rows[0])
    if not ordered:
        raise sheet.error(
            "the matrix does not name its machines, and the shop leaves their order open; "
            "label its rows and columns, or list the machines in order with --machines FILE"
        )
    if len(keys) == len(machines):
        if choice in ("first", "last"):
            raise sheet.error(f"{option('depot', choice)} was given, but the matrix has no row to spare for a depot")
        return keys, None
    if choice is None:
        sheet.notice(
            "the travel matrix has one row more than there are machines, so the first is the depot, where jobs start; "
            f"otherwise give {option('depot', 'last')}, or {option('depot', 'none')} to leave those trips out"
        )
    return (keys[:-1], keys[-1]) if choice == "last" else (keys[1:], keys[0])


def _by_label(sheet: Sheet, labels: list[str], machines: Sequence[str], ordered: bool) -> tuple[list[str], str | None]:
    found = match(labels, machines, sheet)
    label_of = {name: label for label, name in found.items()}
    spare = [label for label in labels if label not in found]
    if not found and is_counting(labels):
        sheet.notice("its labels are numbers, which were taken as the machines in the shop's order")
        return _by_position(sheet, sorted(labels, key=lambda label: number_in(label) or 0), machines, ordered)
    if len(label_of) < len(found):
        twice = next(label for label, name in found.items() if label_of[name] != label)
        raise sheet.error(f"the labels {twice!r} and {label_of[found[twice]]!r} both mean {found[twice]!r}")
    for name in machines:
        if name not in label_of:
            hint = suggestion(name, spare) or f"; its labels are {some(map(shown, labels))}"
            raise sheet.error(f"the travel matrix has no machine {name!r}{hint}")
    depot = _depot(sheet, labels, spare)
    if unused := [shown(label) for label in spare if label != depot]:
        sheet.notice(f"labels that are no machine of the shop were not used: {some(unused)}")
    return [label_of[name] for name in machines], depot


def _depot(sheet: Sheet, labels: list[str], spare: list[str]) -> str | None:
    choice = sheet.reading.depot
    if not spare or choice == "none":
        return None
    if choice:
        return spare[0 if choice == "first" else -1]
    likely = [label for label in spare if _DEPOT.fullmatch(squeezed(label))]
    if len(likely) == 1:
        return likely[0]
    if likely or len(spare) == 1:
        label = (likely or spare)[0]
        end = "first" if labels.index(label) < len(labels) / 2 or len(spare) > 1 else "last"
        raise sheet.error(
            f"{label!r} is no machine of the shop; give {option('depot', end)} if it is the depot, where jobs start, "
            f"or {option('depot', 'none')} to leave it out"
        )
    return None


def _complete(sheet: Sheet, given: dict[tuple[str, str], float], keys: list[str], grid: _Grid) -> None:
    """Mirror a matrix that gives each pair of machines in one direction only."""
    pairs = [(a, b) for a, b in given if a != b]
    blank = all((b, a) not in grid.cells or grid.cells[b, a][0].at(grid.cells[b, a][1]) is None for a, b in pairs)
    if blank and any(a in keys and b in keys for a, b in pairs[: 2 * len(keys) + 2]):
        given.update({(b, a): given[a, b] for a, b in pairs})
        sheet.notice("each trip is given in one direction only, and was taken to be as long in the other")


def _doubt(sheet: Sheet, given: dict[tuple[str, str], float]) -> None:
    trips = {value for (a, b), value in given.items() if a != b}
    if trips and max(trips) >= 999 and looks_made_up(max(trips)):
        sheet.notice(f"{plain(max(trips))} was read as a travel time: a trip can be long, but not forbidden")
