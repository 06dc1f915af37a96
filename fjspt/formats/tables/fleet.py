"""What the settings and the sheet of vehicles say about the fleet."""

from fjspt.formats.layout.lists.fleet import POWERS
from fjspt.formats.layout.meanings import IGNORE
from fjspt.formats.layout.table import Table
from fjspt.formats.messages import counted, plain
from fjspt.formats.tables.values import values_of
from fjspt.limits import MAX_VEHICLES


def count_of_vehicles(table: Table) -> float | None:
    """The sum of the column that counts them."""
    column = table.one("vehicles")
    by_row = values_of(table, column, endless=True)
    counts = [count for count in by_row if count is not None]
    if column and counts and (any(count % 1 for count in counts) or not 1 <= sum(counts) <= MAX_VEHICLES):
        cause = f"the number of vehicles must be a whole number from 1 to {MAX_VEHICLES:,}, not {plain(sum(counts))}"
        way = f"for as many as are needed, give {table.advice(column, IGNORE)}"
        raise table.sheet.error(f"{cause}; {way}", table.rows[0], column.index)
    named = [each for each in zip(table.rows, table.names(table.one("vehicle")), by_row, strict=True) if each[1]]
    if counts and len(named) > 1:
        for row, name, count in named:
            if count is None:
                raise table.sheet.error(f"the number of {name!r} is missing; write it, or 0 for none", row)
    return sum(counts) or None


def read_fleet(table: Table, amounts: dict[str, float]) -> None:
    """Add the sheet's values to the `amounts` of the settings, with which they must agree."""
    stated = {"vehicles": count_of_vehicles(table)}
    if column := table.one("vehicle"):
        names = [name for name in table.names(column) if name]
        if len({*names}) < len(names) and not table.one("vehicles"):
            twice = next(name for name in names if names.count(name) > 1)
            raise table.sheet.error(f"vehicle {twice!r} is listed twice; give each a name of its own")
        if len(names) > MAX_VEHICLES:
            raise table.sheet.error(f"there are more than the limit of {MAX_VEHICLES:,} vehicles")
        if stated["vehicles"] is None:
            if not names:
                raise table.sheet.error("no vehicle has a name; name each, or give their number under 'Count'")
            stated["vehicles"] = len(names)
            table.sheet.notice(f"it lists {counted(len(names), 'vehicle')}, which plans number from 1")
    for meaning in POWERS:
        powers = values_of(table, table.one(meaning))
        stated[meaning.replace("-", "_")] = next((power for power in powers if power is not None), None)
    for key, value in stated.items():
        if value is not None and amounts.setdefault(key, value) != value:
            cause = f"it gives {plain(value)} for the {key.replace('_', ' ')}, but the settings {plain(amounts[key])}"
            raise table.sheet.error(f"{cause}; make them agree, or give {table.survey.ignoring_sheet(table.origin)}")
