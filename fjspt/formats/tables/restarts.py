"""The restarts in a table of machines: a time, with a power or an energy."""

import math

from fjspt.formats.cells.units import kw_per
from fjspt.formats.layout.lists.rosters import RESTART
from fjspt.formats.layout.meanings import IGNORE
from fjspt.formats.layout.table import Table, called
from fjspt.formats.messages import TIME_UNIT, placed, plain
from fjspt.formats.tables.values import Facts
from fjspt.instances.shop import Restart


def take_restarts(table: Table, facts: Facts) -> None:
    """Put each machine's parts of a restart together. One without any stays on."""
    times, powers, energies = (facts.taken(meaning.replace("-", "_")) for meaning in RESTART)
    way = f"or give {table.advice(table.having(*RESTART), IGNORE)} to leave all machines on"
    for name in dict.fromkeys([*times, *powers, *energies]):
        time, power = times.get(name), powers.get(name)
        if time is None and not (power or energies.get(name)):
            continue
        if time is None or (power is None and name not in energies):
            lacking = "time" if time is None else "power or energy"
            raise table.sheet.error(
                f"the restart of {name!r} has no {lacking}; add it under 'Restart {lacking.split()[0]}', {way}"
            )
        if time == 0:
            cause = (
                f"the restart of {name!r} takes no time; leave its cells blank if it stays on, or write a short time"
            )
            raise table.sheet.error(f"{cause}, {way}")
        if name in energies:
            implied = float(f"{_scale(table) * energies[name] / time:.12g}")
            if power is not None and not math.isclose(power, implied, rel_tol=0.02):
                cause = f"the restart of {name!r} has the power {plain(power)}, but its energy means {implied:g}"
                raise table.sheet.error(f"{cause}; give {table.advice(table.having('restart-energy'), IGNORE)}")
            power = implied if power is None else power
        with placed(table.sheet.file, f"machine {name!r}"):
            facts[name]["restart"] = Restart(time, power or 0.0)


def _scale(table: Table) -> float:
    """From the energy over the time to the power. Where the shop has a unit of time, energies are kWh."""
    column, unit = table.having("restart-energy")[0], table.survey.reading.shop_unit
    if unit is None and column.unit:
        cause = f"{called(column)} is in {column.unit}, so the unit of the times is needed"
        raise table.sheet.error(f"{cause}; name it, as in {TIME_UNIT}")
    if unit and not column.unit:
        table.doubt_unit(column, "kWh")
    return kw_per(column.unit or "kWh", unit) if unit else 1.0
