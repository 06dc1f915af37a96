"""A schedule without headings, among other lines of a program's output."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from fjspt.errors import InputError
from fjspt.formats.cells.amounts import is_amount
from fjspt.formats.cells.sheet import HEADER_DEPTH, Row, Sheet, text_of
from fjspt.formats.layout.headings import is_total, meaning_of, squeezed
from fjspt.formats.layout.names import code_of
from fjspt.formats.layout.routings.operations import find_operations
from fjspt.formats.layout.rows import Header
from fjspt.formats.layout.survey import Survey
from fjspt.formats.layout.table import Table
from fjspt.formats.messages import option, some
from fjspt.instances.checks import shown
from fjspt.instances.shop import Instance
from fjspt.schedules.schedule import ScheduledOperation

_NEEDED = ("job", "operation", "machine", "start")
_SUMMARY = re.compile(
    r"(instance|jobs|machines|operations|makespan|cmax|objective|optimal|energy|status|bound|solver|seed)\d*"
)
NAME_THEM = option("columns", "job,operation,machine,start,end")


def _meaning(heading: str) -> str | None:
    return "job" if (meaning := meaning_of(heading)) == "part" else meaning


def parse_columns(columns: str | Sequence[str] | None) -> list[str] | None:
    """The headings that the user gives to a file's columns. `-` skips one."""
    if columns is None:
        return None
    headings = [word.strip() for word in (columns.split(",") if isinstance(columns, str) else columns)]
    roles = [_meaning(heading) for heading in headings if heading not in ("", "-")]
    if not {*_NEEDED} <= {*roles} <= {*_NEEDED, "end", "time"} or len(set(roles)) < len(roles):
        raise InputError(
            "columns must name job, operation, machine and start once each, and may name end or duration, "
            f"with - for a column to skip, not {shown(columns)}"
        )
    return headings


def drop_closing_figures(sheet: Sheet, shop: Instance) -> None:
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


def without_header(survey: Survey, sheet: Sheet, shop: Instance, columns: list[str] | None) -> Table:
    """A table made of the rows that look like data, under the given headings or the usual ones."""
    headings = columns or [*_NEEDED, "end"]
    roles = [_meaning(heading) for heading in headings]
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

    if not columns and find_operations(survey, sheet):
        raise sheet.error("there is no column headed 'start'; if this is a shop, a schedule is needed here")
    first = next((k for k, row in enumerate(sheet.rows[:HEADER_DEPTH]) if is_data(row)), None)
    if first is None:
        raise sheet.error("found no schedule: expected rows of job, operation, machine, start and perhaps end")
    if first and not columns and not is_summary(sheet.rows[first - 1]):
        _check_preamble(survey, sheet, first)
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
    header = Row(rows[0].line, [*headings, *[None] * (width - len(headings))])
    return Table(survey, replace(sheet, rows=[header, *rows]), Header(header, [], 1), "schedule", sheet)


def _check_preamble(survey: Survey, sheet: Sheet, first: int) -> None:
    """Refuse to skip what stands above the rows if it says that they are something else."""
    above, width = sheet.rows[first - 1], len(sheet.rows[first].cells)
    if (
        len(above.cells) == width
        and not any(map(is_amount, above.cells))
        and (sheet.delimiter != " " or survey.meanings_in(above))
    ):
        headings = some(shown(text_of(cell)) for cell in above.cells)
        raise sheet.error(f"the headings {headings} are not all known; say what they hold, as in {NAME_THEM}", above)
    even = width <= 5 and len({len(row.cells) for row in sheet.rows[first:]}) == 1
    if len(above.cells) > 1 and all(map(is_amount, above.cells)) and not even:
        raise sheet.error("this looks like a shop, but a schedule is needed here", above)


def settle_last_column(table: Table, rows: Sequence[ScheduledOperation], shop: Instance) -> str:
    """Whether a guessed column holds the "end" or the "time". An end is the processing time only for a start at 0."""
    chains = {job.name: job.operations for job in shop.jobs}
    times = [
        (row.end, chains[row.job][row.operation - 1].times.get(row.machine))
        for row in rows
        if row.start > 0 and 1 <= row.operation <= len(chains.get(row.job, ()))
    ]
    last = "time" if times and all(end == time is not None for end, time in times) else "end"
    headings = [*_NEEDED, {"time": "duration"}.get(last, last)][: len(table.header.row.filled)]
    way = f"give {option('columns', ','.join(headings))} if that is right, or else another order"
    table.sheet.doubt(f"there are no headings, so the columns were read as {', '.join(headings)}", way)
    return last
