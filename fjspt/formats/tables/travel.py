"""The travel times of a shop, from a matrix whose layout is known."""

from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

from fjspt.formats.cells.amounts import Amounts
from fjspt.formats.layout.matrices.travel import Trips
from fjspt.formats.layout.placeholders import doubt_longest
from fjspt.formats.reading import DepotColumn


class Travel(NamedTuple):
    """A part is None if the sheet leaves it blank."""

    times: list[list[float]] | None
    depot: list[float] | None
    depot_column: DepotColumn | None


def read_travel(trips: Trips, machines: Sequence[str]) -> Travel:
    """The matrix in the order of `machines`."""
    sheet, keys, depot = trips.sheet, trips.keys, trips.depot
    amounts = Amounts(sheet, trips.kind, trips.unit, endless=True)
    given = {pair: value for pair, at in trips.cells.items() if (value := amounts.optional(*at)) is not None}

    def row_of(origin: str) -> list[float]:
        for key in keys:
            if key != origin and (origin, key) not in given:
                names = dict(zip(keys, map(repr, machines), strict=True))
                trip = f"the {trips.kind} from {names.get(origin, 'the depot')} to {names[key]}"
                raise sheet.error(f"{trip} is missing; write 0 for none", *trips.cells.get((origin, key), ()))
        return [given.get((origin, key), 0.0) for key in keys]

    has_times = any((a, b) in given for a in keys for b in keys)
    has_depot = depot is not None and any((depot, key) in given for key in keys)
    _doubt(trips, given)
    times = [row_of(key) for key in keys] if has_times else None
    if not (depot and has_depot):
        return Travel(times, None, None)
    outward = row_of(depot)
    back = tuple(given.get((key, depot), time) for key, time in zip(keys, outward, strict=True))
    has_column = any((key, depot) in given for key in keys)
    return Travel(times, outward, DepotColumn(back, sheet.file, sheet.ours) if has_column else None)


def _doubt(trips: Trips, given: dict[tuple[str, str], float]) -> None:
    pairs = [(given.get((a, b)), given.get((b, a))) for a, b in combinations(trips.keys, 2)]
    if len(pairs) > 1 and all(0 in pair and any(pair) for pair in pairs):
        trips.sheet.doubt("every trip is 0 in one direction", "if it is the same both ways, write that")
    doubt_longest(trips.sheet, (value for (a, b), value in given.items() if a != b), "travel")
