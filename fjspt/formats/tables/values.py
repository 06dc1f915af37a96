"""The amounts in a table's columns, and the facts that they state about jobs and machines."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from fjspt.formats.cells.amounts import Amounts
from fjspt.formats.layout.meanings import IGNORE, MEANINGS
from fjspt.formats.layout.model import Column
from fjspt.formats.layout.table import Table, listed
from fjspt.formats.layout.unusable import changes_nothing
from fjspt.formats.messages import plain
from fjspt.formats.reading import Reading
from fjspt.formats.schedule_json import MAX_TIME
from fjspt.instances.shop import Instance
from fjspt.limits import TOLERANCE

PLAN_RANGE = {"least": -TOLERANCE, "most": MAX_TIME}  # a MILP solver's zero can be -1e-13


def amounts_of(table: Table, column: Column, **options: Any) -> Amounts:
    assert column.meaning
    kind = MEANINGS[column.meaning].kind
    needed = column.meaning in ("time", "start") or (column.meaning == "machine-time" and column.certainty != "likely")
    usual: dict[str, Any] = {
        "unit": column.unit,
        "endless": column.meaning == "deadline",
        "closes": column.meaning == "deadline",
        "way_out": "" if needed else f"; to go on without this column, give {table.advice(column, IGNORE)}",
    }
    return Amounts(table.sheet, "time" if kind == "moment" else kind, **(usual | options))


def values_of(table: Table, column: Column | None, **options: Any) -> list[float | None]:
    """The amount in each row."""
    if column is None:
        return [None] * len(table.rows)
    read, k = amounts_of(table, column, **options).of, column.index
    return [read(cell, row, k) for cell, row in zip(table.cells(column), table.rows, strict=True)]


class Facts(dict[str, dict[str, Any]]):
    """For each job or machine, its fields as the tables give them. They must agree."""

    def gather(self, table: Table, subjects: Sequence[Iterable[str]], meanings: Iterable[str]) -> "Facts":
        """`subjects` are the names that each row is about."""
        for column in table.having(*meanings):
            key = (column.meaning or "").replace("-", "_")
            if key == "setup" and changes_nothing(table, column):
                continue
            values: Sequence[Any] = table.families(column) if key == "family" else values_of(table, column)
            for names, value, row in zip(subjects, values, table.rows, strict=True):
                if value is None:
                    continue
                for name in names:
                    if (earlier := self.setdefault(name, {}).setdefault(key, value)) != value:
                        keys = listed(
                            table.having("machine")
                            if "power" in key or table.holds == "machines"
                            else table.having("job", "part")
                        )
                        cause = f"{name!r}{keys and f' under {keys}'} has two values for its {key.replace('_', ' ')}"
                        way = f"make them agree, or give {table.advice(column, IGNORE)}"
                        raise table.sheet.error(
                            f"{cause}: {plain(earlier)} and {plain(value)}; {way}", row, column.index
                        )
        return self

    def taken(self, key: str) -> dict[str, Any]:
        """Remove a fact that is no field of theirs, and return it for each name that has it."""
        return {name: values.pop(key) for name, values in self.items() if key in values}

    def transport_power(self, table: Table) -> float | None:
        """The vehicles' power, which some keep in the table of machines."""
        powers = set(self.taken("transport_power").values())
        if len(powers) > 1:
            raise table.sheet.error("the transport power differs by machine; give one value, or a matrix")
        return powers.pop() if powers else None

    def about_machines(self, shop: Instance, reading: Reading) -> Instance:
        for key in ("processing_power", "idle_power"):
            reading.defaults[key] = [name for name in reading.defaults.get(key, ()) if key not in self.get(name, ())]
        return replace(shop, machines=self._changed(shop.machines)) if self else shop

    def about_jobs(self, shop: Instance) -> Instance:
        return replace(shop, jobs=self._changed(shop.jobs)) if self else shop

    def _changed(self, items: Sequence[Any]) -> list[Any]:
        return [replace(item, **self[item.name]) if item.name in self else item for item in items]
