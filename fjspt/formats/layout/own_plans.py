"""The titles and headings of the work lists that fjspt writes, and how a reader knows them."""

from fjspt.formats.layout.headings import split_unit
from fjspt.formats.layout.meanings import IGNORE
from fjspt.formats.layout.table import OWN_PLAN, OWN_PLAN_SETUPS, Table

ORDERS_TITLE, TRIPS_TITLE, TOURS_TITLE = "Orders", "Trips", "Vehicle lists"
EXACT = "Exact times"
"""Dates are written to the second. Where that is not the whole truth, this column has the times in full."""

SWITCHING = ("Switch on", "Switch off", "On again")
"""Before a row's operation, after it, and after that where no further operation follows."""

SPARE = ("Pinned", "Late by", "Held up by", "Due", "Deadline")
"""What a machine's list can do without on paper."""

ORDER_LIST = (
    *("Machine", "Order", "Part", "Quantity", "Operation", "Step name", SWITCHING[0], "Set-up starts"),
    *("Day", "Start", "End", *SWITCHING[1:], "Run time", "Pauses"),
    *("Comes from", "Arrives", "Wait after", "Goes to", "Set-up from", "Set-up to"),
    *SPARE,
)
"""The headings for a shop that is not plain, without their units. A list has those that its shop needs."""

_READ = ("Machine", "Order", "Operation", "Start", "End")


def is_order_list(table: Table) -> bool:
    headings = {split_unit(column.heading)[0] for column in table.columns}
    return headings >= {*_READ[:4]} and (table.sheet.ours or headings >= {"Run time", "Comes from", "Goes to"})


def set_derived_aside(table: Table) -> None:
    """Columns that follow from the others stay as they were when those are edited, so they are not read."""
    derived = {*OWN_PLAN[5:], *OWN_PLAN_SETUPS, *SWITCHING, EXACT, "-"}
    if is_order_list(table):
        table.sheet.ours = True
        derived |= {*ORDER_LIST} - {*_READ}
    for column in table.columns:
        if split_unit(column.heading)[0] in derived and column.certainty != "given":
            column.take(IGNORE, "sure", "it follows from the others")
