"""A schedule from a table, or from plain columns of text."""

import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence

from fjspt.errors import InputError
from fjspt.formats.cells.amounts import Amounts, is_amount
from fjspt.formats.cells.headings import is_total, role_of, squeezed, unit_of
from fjspt.formats.cells.sheet import Row, Sheet, text_of
from fjspt.formats.cells.table import HEADER_DEPTH, Table, find_table, roles_in
from fjspt.formats.json_text import INSTANCE_FORMAT
from fjspt.formats.reading import option, some
from fjspt.formats.schedule_json import MAX_ROWS, MAX_TIME
from fjspt.formats.tables.contents import pick_sheet
from fjspt.formats.tables.names import by_name
from fjspt.formats.tables.numbering import Entry, holds_durations, resolve
from fjspt.formats.tables.routing import find_routing
from fjspt.formats.tables.settings import read_version, stated_format
from fjspt.formats.tables.steps import code_of
from fjspt.formats.tables.work_list import DERIVED_HEADINGS, TRIPS_TITLE
from fjspt.instances.checks import shown
from fjspt.instances.shop import Instance
from fjspt.limits import TOLERANCE
from fjspt.schedules.schedule import ScheduledOperation

_NEEDED = ("job", "operation", "machine", "start")
_SUMMARY = re.compile(
    r"(instance|jobs|machines|operations|makespan|cmax|objective|optimal|energy|status|bound|solver|seed)\d*"
)
_NAME_THEM = option("columns", "job,operation,machine,start,end")


def parse_columns(columns: str | Sequence[str] | None) -> list[str] | None:
    """The headings that the user gives to a file's columns. `-` skips one."""
    if columns is None:
        return None
    headings = [word.strip() for word in (columns.split(",") if isinstance(columns, str) else columns)]
    roles = [role_of(heading) for heading in headings if heading not in ("", "-")]
    if not {*_NEEDED} <= {*roles} <= {*_NEEDED, "end", "time"} or len(set(roles)) < len(roles):
        raise InputError(
            "columns must name job, operation, machine and start once each, and may name end or duration, "
            f"with - for a column to skip, not {shown(columns)}"
        )
    return headings


def read_rows(
    sheets: Sequence[Sheet],
    shop: Instance,
    wanted: str | None,
    columns: list[str] | None,
    firsts: tuple[int | None, ...],
) -> list[ScheduledOperation]:
    tables, guessed = _find_tables(sheets, shop, wanted, columns)
    entries = _joined(tables, shop)
    if not all(entry.operation for entry in entries):
        tables[0].sheet.notice("no column numbers the operations, so each job's are taken in the order of their starts")
        entries, firsts = _numbered_by_start(entries), (firsts[0], 1, firsts[2])
    rows = resolve(entries, shop, firsts)
    if not guessed:
        return rows
    sheet, headings = tables[0].sheet, [*_NEEDED, "end"][: len(tables[0].header.filled)]
    if holds_durations(rows, shop):
        headings[-1] = "duration"
        rows = [row if row.end is None else row._replace(end=row.start + row.end) for row in rows]
    sheet.notice(f"no headings, so the columns were read as {', '.join(headings)}; otherwise name them: {_NAME_THEM}")
    return rows


def _find_tables(
    sheets: Sequence[Sheet], shop: Instance, wanted: str | None, columns: list[str] | None
) -> tuple[list[Table], bool]:
    """The tables that hold the schedule, and whether the meaning of their columns is a guess."""
    file, reading = sheets[0].file, sheets[0].reading
    if any(stated_format(sheet) == INSTANCE_FORMAT for sheet in sheets):
        raise InputError("this is a shop, but a schedule is needed here", file=file)
    if ours := [sheet for sheet in sheets if stated_format(sheet)]:
        read_version(ours[0])
        sheets = [sheet for sheet in sheets if sheet is not ours[0] and sheet.title != TRIPS_TITLE] or ours
    candidates = [pick_sheet(sheets, wanted)] if wanted is not None and sheets[0].title else sheets
    tables = [] if columns else [table for sheet in candidates if (table := find_table(sheet, _is_header))]
    guessed = not tables and not columns
    if not tables and len(candidates) > 1:
        raise InputError(
            "no sheet has the headings job, operation, machine and start; "
            f"name the one to read, as in {option('schedule_sheet', candidates[0].title)}",
            file=file,
        )
    tables = tables or [_without_header(candidates[0], shop, columns)]
    used = [table.sheet.title for table in tables]
    if len(used) > 1:
        reading.notice(file, f"read one schedule from the sheets {some(map(repr, used), 30)}")
    if unused := [repr(sheet.title) for sheet in sheets if sheet.title not in used]:
        reading.notice(file, f"sheets not used: {some(unused, 30)}")
    return tables, guessed


def _joined(tables: list[Table], shop: Instance) -> list[Entry]:
    """The rows of all the tables, which may be one for each machine, but not rival schedules."""
    parts = [list(_entries(table, shop)) for table in tables]
    steps = [{(entry.job, entry.operation) for entry in part if entry.operation} for part in parts]
    if sum(map(len, steps)) > len(set().union(*steps)):
        titles = [table.sheet.title for table in tables]
        cause = f"the sheets {some(map(repr, titles))} hold the same operations"
        raise InputError(f"{cause}; choose one, as in {option('schedule_sheet', titles[0])}", file=tables[0].sheet.file)
    if not any(parts):
        raise tables[0].sheet.error("the file holds no schedule: there are no rows below the header")
    return [entry for part in parts for entry in part]


def _numbered_by_start(entries: list[Entry]) -> list[Entry]:
    seen: Counter[str] = Counter()
    numbered = []
    for entry in sorted(entries, key=lambda entry: entry.start):
        seen[entry.job] += 1
        numbered.append(entry._replace(operation=entry.operation or str(seen[entry.job])))
    return numbered


def _drop_closing_figures(sheet: Sheet, shop: Instance) -> None:
    """Lines such as `Makespan: 17` below the rows."""
    names, lines = {job.name for job in shop.jobs} | {machine.name for machine in shop.machines}, []
    while len(sheet.rows) > 2:
        cells = [text_of(sheet.rows[-1].cells[k]) for k in sheet.rows[-1].filled]
        figure = any(_SUMMARY.fullmatch(squeezed(word)) for cell in cells for word in cell.split())
        if not figure or names.intersection(cells) or sum(map(is_amount, cells)) > 1:
            break
        lines.append(sheet.rows.pop().line)
    if lines:
        sheet.notice(f"text below the rows was not used: line {some(lines[::-1])}")


def _is_header(roles: Collection[str]) -> bool:
    return "job" in roles and "start" in roles


def _without_header(sheet: Sheet, shop: Instance, columns: list[str] | None) -> Table:
    """A table made of the rows that look like data, under the given headings or the usual ones."""
    headings = columns or [*_NEEDED, "end"]
    roles = [role_of(heading) for heading in headings]
    job, operation, start = (roles.index(role) for role in ("job", "operation", "start"))
    names = {each.name for each in shop.jobs}

    def is_summary(row: Row) -> bool:
        lead = text_of(row.at(job))
        return lead not in names and (
            bool(_SUMMARY.fullmatch(squeezed(lead))) or is_total(lead) or lead.startswith("#")
        )

    def is_data(row: Row) -> bool:
        wide_enough = len(row.cells) > max(start, operation)
        return wide_enough and not is_summary(row) and bool(code_of(text_of(row.at(operation)), ""))

    if not columns and find_routing(sheet):
        raise sheet.error("there is no column headed 'start'; if this is a shop, a schedule is needed here")
    first = next((k for k, row in enumerate(sheet.rows[:HEADER_DEPTH]) if is_data(row)), None)
    if first is None:
        raise sheet.error("found no schedule: expected rows of job, operation, machine, start and perhaps end")
    if first and not columns and not is_summary(sheet.rows[first - 1]):
        _check_preamble(sheet, first)
    rows = [row for row in sheet.rows[first:] if not is_summary(row)]
    width = Counter(len(row.cells) for row in rows).most_common(1)[0][0]
    if not columns and max(row.filled[-1] for row in rows[:5]) >= len(headings):
        raise sheet.error(
            "there are no headings, and more columns than job, operation, machine, start and end; "
            f"name them, with - for one to skip, as in {option('columns', 'job,operation,machine,start,end,-')}",
            rows[0],
        )
    if skipped := [row.line for k, row in enumerate(sheet.rows) if k < first or is_summary(row)]:
        sheet.notice(f"text around the rows was not used: line {some(skipped)}")
    headings = headings if columns else headings[: max(width, len(_NEEDED))]
    sheet.rows = [Row(rows[0].line, [*headings, *[None] * (width - len(headings))]), *rows]
    return Table(sheet, 0)


def _check_preamble(sheet: Sheet, first: int) -> None:
    """Refuse to skip what stands above the rows if it says that they are something else."""
    above, width = sheet.rows[first - 1], len(sheet.rows[first].cells)
    if (
        len(above.cells) == width
        and not any(map(is_amount, above.cells))
        and (sheet.delimiter != " " or roles_in(above))
    ):
        headings = some(shown(text_of(cell)) for cell in above.cells)
        raise sheet.error(f"the headings {headings} are not all known; say what they hold, as in {_NAME_THEM}", above)
    even = width <= 5 and len({len(row.cells) for row in sheet.rows[first:]}) == 1
    if len(above.cells) > 1 and all(map(is_amount, above.cells)) and not even:
        raise sheet.error("this looks like a shop, but a schedule is needed here", above)


def _entries(table: Table, shop: Instance) -> Iterator[Entry]:
    sheet = table.sheet
    _drop_closing_figures(sheet, shop)
    rows = table.body()
    if len(rows) > MAX_ROWS:
        raise sheet.error(f"the schedule has {len(rows):,} rows; the limit is {MAX_ROWS:,}")
    job, machine, start = table.column("job"), table.column("machine"), table.column("start", sole=True)
    operation = table.numbering_column("operation", rows, lambda label: code_of(label, ""))
    end = table.column("end", sole=True)
    length = table.column("time") if end is None else None
    titled = by_name([sheet.title or ""], [each.name for each in shop.machines]).get(sheet.title or "", "")
    unnumbered = operation is None and all(role_of(table.header.cells[k]) for k in table.header.filled)
    if (operation is None and not unnumbered) or (machine is None and not titled):
        missing = "machine" if operation is not None or unnumbered else "operation"
        raise sheet.error(
            f"there is no column headed {missing!r}; rename one, or name them all: {_NAME_THEM}", table.header
        )
    assert start is not None
    times = {
        k: Amounts(sheet, "time", unit_of(table.header.at(k), "time"), least=-TOLERANCE, most=MAX_TIME)
        for k in (start, end, length)  # a MILP solver's zero can be -1e-13
    }
    names = ["", titled]
    for row in rows:
        # The name that the rows are grouped by stands in front, and perhaps on its first row only.
        for side, column in enumerate((job, machine)):
            if column is not None:
                names[side] = table.name(row, column) or (names[side] if column == table.header.filled[0] else "")
        label = table.name(row, operation)
        if not label and row.at(start) is None:
            continue
        if not ((label or unnumbered) and all(names)):
            raise sheet.error("a row needs its job, its operation and its machine", row)
        begins, ends = times[start].required(row, start), times[end].optional(row, end)
        if (duration := times[length].optional(row, length)) is not None:
            ends = begins + duration
        yield Entry(names[0], label, names[1], begins, ends, sheet, row)
    table.used.update(k for k in table.header.filled if table.heading(k) in (*DERIVED_HEADINGS, "-"))
    table.report_unused(rows)
