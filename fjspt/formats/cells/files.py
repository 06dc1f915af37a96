"""The sheets of a file of either kind."""

from collections.abc import Collection

from fjspt.formats.cells.delimited import read_delimited
from fjspt.formats.cells.sheet import Sheet
from fjspt.formats.source import Source


def read_sheets(source: Source, *, derived: Collection[str] = ()) -> list[Sheet]:
    """In a workbook that we wrote, the sheets with the titles in `derived` are not read."""
    if source.is_workbook:
        from fjspt.formats.cells.workbook import read_workbook

        return read_workbook(source, derived)
    return [read_delimited(source)]
