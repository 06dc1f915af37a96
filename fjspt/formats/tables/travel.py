"""The travel times of a shop, from a matrix that is matched to its machines and may have a depot."""

import re
from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

from fjspt.formats.cells.amounts import Amounts
from fjspt.formats.cells.headings import squeezed
from fjspt.formats.cells.sheet import Sheet
from fjspt.formats.reading import option, plain, some
from fjspt.formats.tables.matrix import Grid, find_grid, needed_shape
from fjspt.formats.tables.names import is_counting, match, number_in
from fjspt.formats.tables.placeholders import looks_made_up
from fjspt.instances.checks import shown, suggestion

_DEPOT = re.compile(
    r"(depot|lu|load|loadunload|loading|loadingunloading|warehouse|stores?|storage|stock|io|input|start|dock|lager"
    r"|source|origin|仓库|装卸站|склад)(station|area|bay|\d+)?|m?0"
)


class Travel(NamedTuple):
    """Either part is None if the sheet leaves it blank."""

    times: list[list[float]] | None
    depot: list[float] | None


def read_travel(sheet: Sheet, machines: Sequence[str], *, ordered: bool = True, kind: str = "time") -> Travel:
    """The matrix in the order of `machines`. Unless that order is the user's own (`ordered`), labels are needed."""
    grid = find_grid(sheet, machines, kind)
    if grid.labels is None:
        keys, depot = _by_position(sheet, [str(k) for k in range(grid.size)], machines, ordered)
    else:
        keys, depot = _by_label(sheet, grid, grid.labels, machines, ordered)
    amounts = Amounts(sheet, kind, grid.unit, endless=True)
    values = {pair: amounts.optional(*at) for pair, at in grid.cells.items()}
    given = {pair: value for pair, value in values.items() if value is not None}
    _complete(sheet, given, keys, grid)

    def row_of(origin: str) -> list[float]:
        for key in keys:
            if key != origin and (origin, key) not in given:
                names = dict(zip(keys, map(repr, machines), strict=True))
                cause = f"the {kind} from {names.get(origin, 'the depot')} to {names[key]} is missing; write 0 for none"
                raise sheet.error(cause, *grid.cells.get((origin, key), ()))
        return [given.get((origin, key), 0.0) for key in keys]

    has_times = any((a, b) in given for a in keys for b in keys)
    has_depot = depot is not None and any((depot, key) in given for key in keys)
    _doubt(sheet, given, keys)
    return Travel([row_of(key) for key in keys] if has_times else None, row_of(depot) if depot and has_depot else None)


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
        sheet.notice(
            "the travel matrix has one row more than there are machines, so the first is the depot, where jobs start; "
            f"otherwise give {option('depot', 'last')}, or {option('depot', 'none')} to leave those trips out"
        )
    return (keys[:-1], keys[-1]) if choice == "last" else (keys[1:], keys[0])


def _by_label(
    sheet: Sheet, grid: Grid, labels: list[str], machines: Sequence[str], ordered: bool
) -> tuple[list[str], str | None]:
    found = match(labels, machines, sheet)
    label_of = {name: label for label, name in found.items()}
    spare = [label for label in labels if label not in found]
    if not found and is_counting(labels):
        sheet.notice("its labels are numbers, which were taken as the machines in the shop's order")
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


def _complete(sheet: Sheet, given: dict[tuple[str, str], float], keys: list[str], grid: Grid) -> None:
    """Mirror a matrix that gives each pair of machines in one direction only."""
    pairs = [(a, b) for a, b in given if a != b]
    blank = all((b, a) not in grid.cells or grid.cells[b, a][0].at(grid.cells[b, a][1]) is None for a, b in pairs)
    if blank and any(a in keys and b in keys for a, b in pairs[: 2 * len(keys) + 2]):
        given.update({(b, a): given[a, b] for a, b in pairs})
        sheet.notice("each trip is given in one direction only, and was taken to be as long in the other")


def _doubt(sheet: Sheet, given: dict[tuple[str, str], float], keys: list[str]) -> None:
    pairs = [(given.get((a, b)), given.get((b, a))) for a, b in combinations(keys, 2)]
    if len(pairs) > 1 and all(0 in pair and any(pair) for pair in pairs):
        sheet.notice("every trip is 0 in one direction; if it is the same both ways, leave those cells blank")
    trips = {value for (a, b), value in given.items() if a != b}
    if trips and max(trips) >= 999 and looks_made_up(max(trips)):
        sheet.notice(f"{plain(max(trips))} was read as a travel time: a trip can be long, but not forbidden")
