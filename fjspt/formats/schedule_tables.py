"""Reading a schedule that is a workbook, a table or a program's listing."""

from collections.abc import Sequence
from dataclasses import replace

from fjspt.formats.cells.sheet import Sheet, text_of
from fjspt.formats.cells.source import Source
from fjspt.formats.json_text import SCHEDULE_FORMAT
from fjspt.formats.layout.bare_plans import parse_columns
from fjspt.formats.layout.listing import read_listing
from fjspt.formats.layout.numbering import parse_count_from
from fjspt.formats.layout.plans import find_plan
from fjspt.formats.layout.settings import stated_format
from fjspt.formats.layout.survey import Survey
from fjspt.formats.layout.tagged import read_tagged
from fjspt.formats.layout.typed_times import take_typed_times
from fjspt.formats.tables.schedule_reader import read_plan, with_actual
from fjspt.formats.tables.work_summary import DOUBT, VEHICLES, compare
from fjspt.instances.shop import Instance
from fjspt.schedules.schedule import Schedule


def read_tables(
    survey: Survey,
    source: Source,
    shop: Instance,
    count_from: int | str | Sequence[int] | None,
    columns: str | Sequence[str] | None,
    sheet: str | None,
) -> tuple[Schedule, str | None]:
    """Also gives the number of vehicles that a work list says it was made for."""
    firsts, headings = parse_count_from(count_from), parse_columns(columns)
    sheets = _sheets(survey, source, bare=headings is not None)
    summary = [row for each in sheets if stated_format(each) == SCHEDULE_FORMAT for row in each.rows]
    stated = {text_of(row.at(0)): text_of(row.at(1)) for row in summary}
    compare(stated, shop, source)
    typed = take_typed_times(survey, [] if headings else sheets, shop)
    schedule = with_actual(read_plan(*find_plan(survey, sheets, shop, sheet, headings), shop, firsts), typed, shop)
    if recorded := [text_of(row.at(1)) for row in summary if row.at(0) == DOUBT]:
        schedule = replace(schedule, claims={"doubts": recorded})
    return schedule, stated.get(VEHICLES)


def _sheets(survey: Survey, source: Source, *, bare: bool) -> list[Sheet]:
    """The user names the columns of a `bare` file, so its lines have neither tags nor labels."""
    if not (source.is_workbook or bare) and (found := read_tagged(source) or [*filter(None, [read_listing(source)])]):
        return list(map(survey.add, found))
    return survey.read_sheets(source)
