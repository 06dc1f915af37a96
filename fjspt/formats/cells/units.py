"""The units in which times, powers and energies are written."""

from fjspt.formats.cells.dates import ORDERS
from fjspt.instances.timebase import SECONDS_IN

RATES = {"per-second": "seconds", "per-minute": "minutes", "per-hour": "hours", "per-day": "days"}
"""Pieces in a unit of time. Such a number is read as the time for one piece."""

CLOCK_FORMS = {"h:mm": "hours", "mm:ss": "minutes", "h.mm": "hours", "mm.ss": "minutes", "hhmm": "hours"}
"""Ways to write a length of time in two parts, each with the unit of its first part."""

DATE_FORMS = ("date", *ORDERS, "day.month", "serial", "clock")
"""Ways to write a moment by the calendar or the clock, which is then counted from the start of the plan."""

PLAIN = "number"
"""The numbers are what they say, however much they look like something else."""

WATTS_IN = {"W": 1, "kW": 1e3, "MW": 1e6, "hp": 745.7}
JOULES_IN = {"J": 1, "kJ": 1e3, "MJ": 1e6, "Wh": 3.6e3, "kWh": 3.6e6, "MWh": 3.6e9}

TIME_UNIT_WORDS = {
    word: unit
    for unit, words in {
        "seconds": "s sec secs second seconds sek sekunden secondes segundos 秒 с сек 초",
        "minutes": "min mins minute minutes minuten minutos minuti 分 分钟 мин 분",
        "hours": "h hr hrs hour hours std stunde stunden heure heures hora horas ore 小时 ч час",
        "days": "d day days tag tage jour jours dia dias 天",
    }.items()
    for word in words.split()
}
UNIT_WORDS = TIME_UNIT_WORDS | {unit.lower(): unit for unit in (*WATTS_IN, *JOULES_IN)}


def time_unit_of(unit: str | None) -> str | None:
    """The unit of time in which a column of this unit comes out."""
    return unit if unit in SECONDS_IN else (RATES | CLOCK_FORMS).get(unit or "")


def kw_per(energy_unit: str, time_unit: str) -> float:
    """The power, in kW, that uses one of these units of energy in one of these units of time."""
    return JOULES_IN[energy_unit] / 1000 / SECONDS_IN[time_unit]
