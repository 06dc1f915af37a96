"""All that a column or a sheet can mean. `vocabulary` has the headings that say so.

To plan with a further meaning, add it to the usable ones of its table, and read it in `formats/tables`. Until then
a meaning with a `lack` stops the reading, unless the user says to ignore the column.
"""

from typing import Literal, NamedTuple

from fjspt.formats.cells.units import CLOCK_FORMS, DATE_FORMS, JOULES_IN, PLAIN, RATES, SECONDS_IN, WATTS_IN

Kind = Literal["name", "machines", "number", "time", "moment", "power", "energy", "quantity", "priority", "calendar"]

IGNORE = "ignore"
UNITS: dict[Kind, tuple[str, ...]] = {
    "name": (),
    "machines": ("list", "name"),
    "number": (),
    "time": (*SECONDS_IN, *CLOCK_FORMS, *RATES, PLAIN),
    "moment": (*SECONDS_IN, *CLOCK_FORMS, *DATE_FORMS, PLAIN),
    "power": tuple(WATTS_IN),
    "energy": tuple(JOULES_IN),
    "quantity": ("multiplies", "label"),
    "priority": ("1-first", "9-first"),
    "calendar": (*SECONDS_IN, *DATE_FORMS, PLAIN),
}


class Meaning(NamedTuple):
    """`lack` names what a plan would miss without such a column, unless that holds only a `neutral` value."""

    kind: Kind
    lack: str = ""
    neutral: tuple[float, ...] = ()


_TRAVEL = Meaning("time", "travel times in this place", (0,))
_SETUP = Meaning("time", "set-up times in this place", (0,))
_WAIT = Meaning("time", "waits in this place", (0,))
_CALENDAR = Meaning("calendar", "shifts and breaks in this place, outside a sheet 'Shifts' or 'Breaks'")
_RESTART = "restarts in this place, outside the table of machines"
MEANINGS = {
    **dict.fromkeys(("job", "part", "operation", "step-name", "group", "unit", "from", "to"), Meaning("name")),
    **dict.fromkeys(("family", "vehicle"), Meaning("name")),
    **dict.fromkeys(("name", "idle-policy", "description", "other", "timezone", "time-of-day"), Meaning("name")),
    "machine": Meaning("machines"),
    "time": Meaning("time"),
    "machine-time": Meaning("time"),
    "machine-power": Meaning("power"),
    "start": Meaning("moment"),
    "end": Meaning("moment"),
    "release": Meaning("moment", "a release in this place", (0,)),
    "deadline": Meaning("moment", "a deadline in this place"),
    "processing-power": Meaning("power", "a processing power in this place, outside a row that names its machine"),
    "operation-power": Meaning("power", "an operation's power in this place"),
    "idle-power": Meaning("power", "an idle power in this place"),
    "transport-power": Meaning("power", "a transport power in this place"),
    "depot-power": Meaning("power"),
    "energy": Meaning("energy", "an energy in this place, outside a row that names its machine"),
    "travel-time": _TRAVEL,
    "travel-after": _TRAVEL,
    "travel-before": _TRAVEL,
    "real-times": Meaning("time"),
    "count": Meaning("number"),
    "setup": _SETUP,
    "machine-setup": _SETUP,
    "setup-power": Meaning("power", "a set-up power in this place"),
    "vehicles": Meaning("number", "a number of vehicles in this place"),
    "empty-power": Meaning("power", "a power of empty runs in this place"),
    "depart": Meaning("moment"),
    "trip-number": Meaning("number"),
    **dict.fromkeys(("days", "last-day", "weekday", "shift-start", "shift-end"), _CALENDAR),
    **dict.fromkeys(("break", "break-start", "break-end", "pauses"), _CALENDAR),
    "shift": Meaning("name", _CALENDAR.lack),
    **dict.fromkeys(("routing", "basis", "outside"), Meaning("name")),
    "quantity": Meaning("quantity", "quantities in this place", (1,)),
    "base-quantity": Meaning("number", "times for several pieces in this place, outside the long form", (1,)),
    "lot-size": Meaning("number", "sizes of lots in this place, outside the long form", (1,)),
    "lot-time": Meaning("time", "a second time for the lot in this place, outside the long form", (0,)),
    "rate": Meaning("time", "rates in this place"),
    "soft-due": Meaning("moment", "a due date in this place"),
    "weight": Meaning("number", "weights in this place", (1,)),
    "priority": Meaning("priority", "priorities in this place"),
    "pinned-start": Meaning("moment", "a pinned start in this place"),
    "wait": _WAIT,
    "wait-before": _WAIT,
    "outside-time": _WAIT,
    "machine-count": Meaning("number", "several machines at once, or a count outside the table of machines", (1,)),
    "alternative": Meaning("machines", "a second column of machines in this place, outside the long form"),
    "alternative-time": Meaning("time", "times on an alternate machine that no column names"),
    "restart-time": Meaning("time", _RESTART, (0,)),
    "restart-power": Meaning("power", _RESTART, (0,)),
    "restart-energy": Meaning("energy", _RESTART, (0,)),
    "base-power": Meaning("power", "a base load in this place, outside the settings", (0,)),
    "transport-price": Meaning("number", "a price for transport in this place, outside the settings"),
    "price-period": Meaning("time"),
    **dict.fromkeys(("price", "tariff"), Meaning("number", "prices in this place, outside a sheet 'Prices'")),
    "hour": Meaning("number"),
    "area": Meaning("name"),
    # No table can use these yet.
    "teardown": Meaning("time", "times for tearing down, unless they are part of the set-up times", (0,)),
    "setup-energy": Meaning("energy", "the energy of a set-up, only with a machine's set-up power", (0,)),
    "second-machine": Meaning("name", "operations that need a second machine at once"),
    "load": Meaning("number", "vehicles that carry several jobs at once", (1,)),
    "operator": Meaning("name", "operators, who can be at only one machine at a time"),
    "efficiency": Meaning("number", "factors on the times", (1, 100)),
    "restart": Meaning("number", "switching off, other than by a restart's time and its power or energy", (0,)),
    "predecessor": Meaning(
        "name", "assemblies: jobs that wait for other jobs, or steps that do not follow one another", (0,)
    ),
}

SHEET_MEANINGS = (
    *("operations", "powers", "machines", "jobs", "travel", "travel-power", "settings", "special-trips"),
    *("machine-order", "step-times", "setups", "setup-times", "vehicles", "schedule", "trips", "shifts", "breaks"),
    "prices",
)
