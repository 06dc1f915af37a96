"""Reading and writing a schedule, whatever the format."""

from collections.abc import Sequence

from fjspt.errors import InputError
from fjspt.files import PathLike
from fjspt.formats import schedule_json
from fjspt.formats.cells.files import read_sheets
from fjspt.formats.cells.listing import read_listing
from fjspt.formats.reading import Reading, placed
from fjspt.formats.source import Source
from fjspt.formats.tables.numbering import parse_count_from
from fjspt.formats.tables.schedule_reader import parse_columns, read_rows
from fjspt.formats.tables.work_list import TRIPS_TITLE
from fjspt.instances.checks import shown
from fjspt.instances.shop import Instance
from fjspt.schedules.schedule import Schedule


def read_schedule(
    path: PathLike,
    shop: Instance,
    *,
    count_from: int | str | Sequence[int] | None = None,
    columns: str | Sequence[str] | None = None,
    schedule_sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    time_unit: str | None = None,
) -> Schedule:
    """The schedule in a JSON, XLSX, CSV or text file, right or wrong: judging it is the audit's job.

    The options settle what a table leaves open, and a message names the one that is needed:

    - `count_from`: 0 or 1, or one each for job, operation and machine
    - `columns`: what the columns hold, as in "job,operation,machine,start,end"; "-" skips one
    - `schedule_sheet`: the sheet to read
    - `encoding`, `decimal` and `time_unit`: as for `read`
    """
    if not isinstance(shop, Instance):
        raise InputError(f"read_schedule takes a path and then the shop, not {shown(shop)}")
    firsts, headings = parse_count_from(count_from), parse_columns(columns)
    reading = Reading(encoding=encoding, decimal=decimal, time_unit=time_unit)
    source = Source(path, reading)
    if source.is_workbook or not source.is_json:
        listing = None if source.is_workbook or headings else read_listing(source)
        sheets = [listing] if listing else read_sheets(source, derived=[TRIPS_TITLE])
        schedule = Schedule(tuple(read_rows(sheets, shop, schedule_sheet, headings, firsts)))
    else:
        with placed(path):
            schedule, notices = schedule_json.from_text(source.text)
        if count_from is not None or columns is not None:
            notices.append("--count-from and --columns have no effect on JSON, which has names and counts from 1")
        for notice in notices:
            source.notice(notice)
    reading.announce()
    return schedule
