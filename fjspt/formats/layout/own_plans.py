"""The titles and headings of the work lists that fjspt writes, and how a reader knows them."""

from collections.abc import Mapping
from datetime import datetime, timedelta

from fjspt.formats.cells.sheet import Cell, text_of
from fjspt.formats.layout.headings import split_unit, squeezed
from fjspt.formats.layout.meanings import IGNORE
from fjspt.formats.layout.model import Column
from fjspt.formats.layout.table import OWN_PLAN, OWN_PLAN_SETUPS, Table

ORDERS_TITLE, TRIPS_TITLE, TOURS_TITLE = "Orders", "Trips", "Vehicle lists"
EXACT = "Exact times"
"""Dates are written to the second. Where that is not the whole truth, this column has the times in full."""

AS_WRITTEN = "As written"
"""A workbook's hidden column with a mark for each of the row's times, so that those that were typed over are known."""

ACTUAL = ("Actual start", "Actual end")
"""Empty columns for a planner to fill."""

STATUS, NOW, RECORD = "Status", "Now", "Record"
"""For planning again: whether a row is history, the schedule's `now`, and the row's record as in the schedule file."""

CANCELLED = "cancelled"
"""The status of a row without times, which stands for a trip that had left when its job was cancelled."""

TOOK = "trip_took"
"""A further key of a record, in a lone table: the time of the trip, where that is history and not the shop's."""

SWITCHING = ("Switch on", "Switch off", "On again")
"""Before a row's operation, after it, and after that where no further operation follows."""

SPARE = ("Pinned", "Late by", "Held up by", "Due", "Deadline")
"""What a machine's list can do without on paper."""

ORDER_LIST = (
    *("Machine", "Order", "Part", "Quantity", "Operation", "Step name", STATUS, SWITCHING[0], "Set-up starts"),
    *("Day", "Start", "End", *ACTUAL, *SWITCHING[1:], "Run time", "Pauses"),
    *("Comes from", "Arrives", "Wait after", "Goes to", "Set-up from", "Set-up to"),
    *SPARE,
)
"""The headings for a shop that is not plain, without their units. A list has those that its shop needs."""

_READ = ("Machine", "Order", "Operation", "Start", "End")
_SPELT = {squeezed(heading): heading for heading in (*ORDER_LIST, NOW, RECORD)}


def _as_written(column: Column) -> str:
    """Its heading without a unit, also if its case or its hyphens have been changed."""
    heading = split_unit(column.heading)[0]
    return _SPELT.get(squeezed(heading)) or _SPELT.get(squeezed(split_unit(heading.lower())[0]), heading)


def is_order_list(table: Table) -> bool:
    headings = set(map(_as_written, table.columns))
    return headings >= {*_READ[:4]} and (table.sheet.ours or headings >= {"Run time", "Comes from", "Goes to"})


def own_column(table: Table, heading: str) -> Column | None:
    return next((each for each in table.columns if _as_written(each) == heading and table.is_ours), None)


def set_derived_aside(table: Table) -> None:
    """Columns that follow from the others stay as they were when those are edited, so they are not read."""
    derived = {*OWN_PLAN[5:], *OWN_PLAN_SETUPS, *SWITCHING, EXACT, AS_WRITTEN, "-"}
    if is_order_list(table):
        table.sheet.ours = True
        derived |= {*ORDER_LIST} - {*_READ}
    derived |= {STATUS, NOW, RECORD} if table.is_ours else set()
    for column in table.columns:
        if _as_written(column) in derived and column.certainty != "given":
            column.take(IGNORE, "sure", "it follows from the others")


def mark_of(cell: object) -> str:
    """The same for a cell before and after a spreadsheet has saved it."""
    if isinstance(cell, datetime):
        return (cell + timedelta(seconds=0.5)).isoformat(" ", "seconds")
    return f"{cell + 0.0:.12g}" if isinstance(cell, int | float) else str(cell or "")


def marks(cells: Mapping[str, object]) -> str:
    return "|".join(f"{heading}={mark_of(cell)}" for heading, cell in cells.items())


def marks_in(cell: Cell) -> dict[str, str]:
    return dict(part.partition("=")[::2] for part in text_of(cell).split("|") if part)
