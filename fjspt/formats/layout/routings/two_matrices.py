"""A job shop as two matrices, each with a row for each job and a column for each step: the machines, and the times."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from fjspt.errors import InputError
from fjspt.formats.cells.amounts import is_amount, is_blank
from fjspt.formats.cells.sheet import Row, Sheet, Unreadable, text_of
from fjspt.formats.layout.headings import spaced, unit_of
from fjspt.formats.layout.names import Spellings, is_counting, number_in
from fjspt.formats.layout.survey import Survey, sheet_option

_STEP = re.compile(r"((o|op|oper|operation|step|task|stage|ag|arbeitsgang|vorgang|工序) ?)?\d+")
_TITLES = {
    "machine-order": re.compile(r"^(?!.*(time|zeit|时间)).*(machine|sequence|rout|order|maschine|机器)"),
    "step-times": re.compile(r"^(?!.*(set ?up|travel|transport)).*(time|duration|zeit|dauer|时间)"),
}


class Visit(NamedTuple):
    """A step: its machine, and where its time stands."""

    machine: str
    row: Row
    column: int


@dataclass
class TwoMatrices:
    times: Sheet
    unit: str | None
    steps: dict[str, list[Visit]]
    machines: list[str]


def find_two_matrices(survey: Survey, sheets: Sequence[Sheet]) -> TwoMatrices | None:
    found = []
    for holds, title in _TITLES.items():
        titled = [sheet for sheet in sheets if title.search(spaced(sheet.title or "")) and _is_by_step(sheet)]
        found.append([sheet for sheet in sheets if survey.said(sheet) == holds] or titled)
    if [len(each) for each in found] != [1, 1]:
        alike = [sheet for sheet in sheets if _has_header(sheet) and not is_amount(sheet.rows[0].cells[-1])]
        if len(alike) == len(sheets) == 2 and alike[0].rows[0].cells[1:] == alike[1].rows[0].cells[1:]:
            ways = (sheet_option(sheet, holds) for sheet, holds in zip(alike, _TITLES, strict=True))
            cause = "its sheets have a column for each step; say which has the machines and which the times"
            raise InputError(f"{cause}, as in {' '.join(ways)}", file=alike[0].file)
        return None
    (order,), (times,) = found
    for sheet, holds in zip((order, times), _TITLES, strict=True):
        survey.take(sheet, holds, "sure", "by its title, and a column for each step")
    machines, durations, spellings = _by_job(order), _by_job(times), Spellings()
    if odd := machines.keys() ^ durations.keys():
        raise times.error(f"job {min(odd)!r} must have a row both here and on the sheet {order.title!r}")
    routes = {}
    for job, (row, first) in durations.items():
        named, left = machines[job]
        for k, cell in enumerate(named.cells):
            if isinstance(cell, Unreadable):
                raise order.error(f"{cell.text!r} {cell.cause}", named, k)
        steps = range(max(len(row.cells) - first, len(named.cells) - left))
        if odd_step := [k for k in steps if is_blank(row.at(first + k)) != is_blank(named.at(left + k))]:
            raise times.error(
                f"a step needs both a time here and a machine on {order.title!r}", row, first + odd_step[0]
            )
        cells = [(k, named.at(left + k)) for k in steps]
        routes[job] = [Visit(spellings[text_of(cell)], row, first + k) for k, cell in cells if not is_blank(cell)]
    names = list(dict.fromkeys(spellings.values()))
    spellings.report(order, "machine")
    names = sorted(names, key=lambda name: number_in(name) or 0) if is_counting(names) else names
    return TwoMatrices(times, unit_of(times.rows[0].at(0), "time") or unit_of(times.title, "time"), routes, names)


def _is_by_step(sheet: Sheet) -> bool:
    return _has_header(sheet) or all(is_amount(cell) for row in sheet.rows[:5] for cell in row.cells[1:])


def _has_header(sheet: Sheet) -> bool:
    corner, *steps = sheet.rows[0].cells
    numbered = bool(steps) and all(_STEP.fullmatch(spaced(text_of(cell))) for cell in steps)
    counts = [text_of(cell) for cell in steps] in ([str(k + first) for k in range(len(steps))] for first in (0, 1))
    return numbered and (
        not any(map(is_amount, steps)) or (counts and (corner is None or spaced(text_of(corner)) in ("job", "jobs")))
    )


def _by_job(sheet: Sheet) -> dict[str, tuple[Row, int]]:
    """Each job's row, and the column of its first step."""
    headed = _has_header(sheet)
    rows = sheet.rows[headed:]
    corner = spaced(text_of(sheet.rows[0].at(0)))
    if not ((headed and not _STEP.fullmatch(corner)) or not all(is_amount(row.at(0)) for row in rows)):
        return {str(number): (row, 0) for number, row in enumerate(rows, 1)}
    jobs: dict[str, tuple[Row, int]] = {}
    for row in rows:
        if row.at(0) is None or jobs.setdefault(text_of(row.at(0)), (row, 1))[0] is not row:
            raise sheet.error("each row needs a job of its own in the first column", row, 0)
    return jobs
