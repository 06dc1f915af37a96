"""The sheets of a file of either kind."""

from fjspt.formats.sheets.delimited import read_delimited
from fjspt.formats.sheets.sheet import Sheet
from fjspt.formats.source import Source


def read_sheets(source: Source) -> list[Sheet]:
    if source.is_workbook:
        from fjspt.formats.sheets.workbook import read_workbook

        return read_workbook(source)
    return [read_delimited(source)]
