"""Which rows and columns of a travel matrix are which machines, and which is the depot."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from fjspt.formats.cells.amounts import is_blank
from fjspt.formats.cells.sheet import Row, Sheet
from fjspt.formats.layout.headings import squeezed
from fjspt.formats.layout.matrices.grids import Grid, find_grid, needed_shape
from fjspt.formats.layout.meanings import Kind
from fjspt.formats.layout.names import is_counting, match, number_in
from fjspt.formats.layout.survey import Survey
from fjspt.formats.messages import option, some
from fjspt.instances.checks import shown, suggestion

_DEPOT = re.compile(
    r"(depot|lu|load|loadunload|loading|loadingunloading|warehouse|stores?|storage|stock|io|input|start|dock|lager"
    r"|source|origin|仓库|装卸站|склад)(station|area|bay|\d+)?|m?0"
)


class Trips(NamedTuple):
    """Where the value of each trip stands, by the labels of its ends. `keys` are the machines' labels, in order."""

    sheet: Sheet
    kind: Kind
    unit: str | None
    cells: dict[tuple[str, str], tuple[Row, int]]
    keys: list[str]
    depot: str | None


def find_trips(survey: Survey, sheet: Sheet, machines: Sequence[str], *, ordered: bool, kind: Kind = "time") -> Trips:
    """Unless the order of the `machines` is the user's own (`ordered`), the matrix needs labels."""
    grid = find_grid(survey, sheet, machines, kind)
    if grid.labels is None:
        keys, depot = _by_position(sheet, [str(k) for k in range(grid.size)], machines, ordered)
    else:
        keys, depot = _by_label(sheet, grid, grid.labels, machines, ordered)
    return Trips(sheet, kind, grid.unit, _both_ways(sheet, grid, keys), keys, depot)


def _by_position(sheet: Sheet, keys: list[str], machines: Sequence[str], ordered: bool) -> tuple[list[str], str | None]:
    """The key of each machine, and of the depot."""
    choice = sheet.reading.depot
    if len(keys) - len(machines) not in (0, 1):
        raise sheet.error(f"the matrix is {len(keys)} x {len(keys)}, but {needed_shape(machines)}", sheet.rows[0])
    if not ordered:
        raise sheet.error(
            "the matrix does not name its machines, and the shop leaves their order open; "
            "label its rows and columns, or list the machines in order with --machines FILE"
        )
    if len(keys) == len(machines):
        if choice in ("first", "last"):
            raise sheet.error(f"{option('depot', choice)} was given, but the matrix has no row to spare for a depot")
        return keys, None
    if choice is None:
        sheet.doubt(
            "the travel matrix has one row more than there are machines, so the first is the depot, where jobs start",
            f"give {option('depot', 'first')} if that is right, or else {option('depot', 'last')}, "
            f"or {option('depot', 'none')} to leave those trips out",
        )
    return (keys[:-1], keys[-1]) if choice == "last" else (keys[1:], keys[0])


def _by_label(
    sheet: Sheet, grid: Grid, labels: list[str], machines: Sequence[str], ordered: bool
) -> tuple[list[str], str | None]:
    found = match(labels, machines, sheet)
    label_of = {name: label for label, name in found.items()}
    spare = [label for label in labels if label not in found]
    if not found and is_counting(labels):
        sheet.doubt("its labels are numbers, which were taken as the machines in the shop's order", "use their names")
        return _by_position(sheet, sorted(labels, key=lambda label: number_in(label) or 0), machines, ordered)
    if len(label_of) < len(found):
        twice = next(label for label, name in found.items() if label_of[name] != label)
        raise sheet.error(f"the labels {twice!r} and {label_of[found[twice]]!r} both mean {found[twice]!r}")
    for name in machines:
        if name not in label_of:
            hint = suggestion(name, spare) or f"; its labels are {some(map(shown, labels))}"
            raise sheet.error(f"the travel matrix has no machine {name!r}{hint}")
    depot = _depot(sheet, spare, {origin for origin, _ in grid.cells})
    if unused := [shown(label) for label in spare if label != depot]:
        sheet.notice(f"labels that are no machine of the shop were not used: {some(unused)}")
    return [label_of[name] for name in machines], depot


def _depot(sheet: Sheet, spare: list[str], origins: set[str]) -> str | None:
    choice = sheet.reading.depot
    if not spare or choice == "none":
        return None
    if choice:
        return spare[0 if choice == "first" else -1]
    likely = [label for label in spare if _DEPOT.fullmatch(squeezed(label))]
    if len(likely) == 1 and (likely[0] in origins or not origins.intersection(spare)):
        return likely[0]
    if likely or len(spare) == 1:
        raise sheet.error(
            f"the shop has no machine {some(map(shown, spare))}; give {option('depot', 'first')} if that is "
            f"the depot, where jobs start, or {option('depot', 'none')} to leave it out"
        )
    return None


def _both_ways(sheet: Sheet, grid: Grid, keys: list[str]) -> dict[tuple[str, str], tuple[Row, int]]:
    """Mirror a matrix that gives each pair of machines in one direction only."""
    cells = {pair: row.at(column) for pair, (row, column) in grid.cells.items()}
    pairs = [(a, b) for (a, b), cell in cells.items() if a != b and not is_blank(cell)]
    if any(cells.get((b, a)) is not None for a, b in pairs) or not any({a, b} <= {*keys} for a, b in pairs):
        return grid.cells
    sheet.doubt("each trip is given in one direction only, and was taken to be as long in the other", "fill in both")
    return grid.cells | {(b, a): grid.cells[a, b] for a, b in pairs}
