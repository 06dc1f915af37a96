"""What kind of file a shop is in."""

import re

from fjspt.formats.cells.amounts import is_amount
from fjspt.formats.cells.delimited import read_delimited
from fjspt.formats.cells.sheet import HEADER_DEPTH
from fjspt.formats.cells.source import Source
from fjspt.formats.layout.lists.orders import find_orders
from fjspt.formats.layout.routings.operations import find_operations
from fjspt.formats.layout.survey import Survey
from fjspt.formats.layout.table import any_table


def format_of(survey: Survey, source: Source) -> str | None:
    """One of "xlsx", "json" and "csv", or None for text without known headings."""
    if source.is_workbook:
        return "xlsx"
    if source.is_json:
        return "json"
    if is_taillard(source):
        return None
    sheet = read_delimited(source, survey.meanings_in, most=HEADER_DEPTH)
    if (table := find_operations(survey, sheet)) is None:
        shaped = any_table(survey, sheet, "operations")
        return "csv" if shaped and any(column.certainty == "given" for column in shaped.columns) else None
    # Between spaces, words such as "jobs machines operations" may only explain the header of a text shop.
    header = table.header.row
    below = [row for row in sheet.rows if row.line > header.line][:3]
    uneven = any(len(row.cells) > len(header.cells) for row in below)
    return None if sheet.delimiter in (" ", "\t") and uneven and all(map(is_amount, below[0].cells)) else "csv"


def is_taillard(source: Source) -> bool:
    """Whether it has the titles of Taillard's two matrices."""
    head = source.text[:2_000_000]
    return all(re.search(rf"(?im)^ *{title} *:?[ \r]*$", head) for title in ("(processing )?times", "machines"))


def may_be_table(survey: Survey, source: Source) -> bool:
    """Whether text that fits no dialect is a table under unknown headings or none, and not a damaged text shop."""
    sheet = read_delimited(source, survey.meanings_in, most=HEADER_DEPTH)
    if sheet.delimiter != " " and (find_operations(survey, sheet, likely=True) or find_orders(survey, sheet)):
        return True
    return any_table(survey, sheet, "operations") is not None
