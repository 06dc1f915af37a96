"""The order in which searches and proofs are tried. Their budgets count work, so that the answer never varies."""

from fjspt.validate.dispatch import obstacles
from fjspt.validate.dispatch.insertion import Insertion
from fjspt.validate.dispatch.obstacles import Obstacle
from fjspt.validate.dispatch.sweep import sweep
from fjspt.validate.dispatch.windows import Tours, Windows

# In places looked at, of which a second has about two million.
_BUILDING = 200_000, 300  # at least, and for each trip
_MENDING = 4_000_000
_SHORTENING = 3_000, 600_000  # for each trip, and at most

# In array items, of which a second has about a hundred million.
_KNOTS = 20_000_000
_SWEEPS = 120_000_000
_LEAST = 30_000_000

_SUSPECTS = 6
_WIDTHS = (40, 400, 4_000)
_SWEPT_TRIPS = 2_000
_LEAST_TRIPS = 60


def decide(w: Windows) -> Tours | Obstacle | None:
    """Tours that make every trip in time, or why there are none, or None if that stays open."""
    loose = w.loosened()
    if obstacle := obstacles.crowd(loose) or obstacles.overload(loose):
        return obstacle
    search = Insertion(w)
    search.build(_BUILDING[0] + _BUILDING[1] * len(w))
    search.mend(_BUILDING[0])
    if search.left:
        if obstacle := obstacles.knot(loose, sorted(search.left)[:_SUSPECTS], _KNOTS):
            return obstacle
        if outcome := _swept(w, loose):
            return outcome if isinstance(outcome, Obstacle) else _shortest(w, outcome)
        search.mend(_MENDING)
    if search.left:
        return None
    search.shorten(min(_SHORTENING[0] * len(w), _SHORTENING[1]))
    return _shortest(w, search.tours)


def _swept(w: Windows, loose: Windows) -> Tours | Obstacle | None:
    budget = _SWEEPS
    for width in _WIDTHS if len(w) <= _SWEPT_TRIPS else ():
        tours, exact, work = sweep(w, width, budget)
        if tours:
            return tours
        if exact:
            tours, exact, _ = sweep(loose, _WIDTHS[-1], _SWEEPS)
            return obstacles.exhausted(w) if exact and not tours else None
        budget -= work
        if work * 4 > budget:  # the next would not get to the end
            break
    return None


def _shortest(w: Windows, tours: Tours) -> Tours:
    if len(w) > _LEAST_TRIPS or not (empty := w.empty_time(tours)):
        return tours
    width = min(_WIDTHS[-1], _LEAST // (150 * len(w) * w.vehicles))
    return sweep(w, width, 2 * _LEAST, below=empty * (1 - 1e-9)).tours or tours
