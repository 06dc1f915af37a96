"""The power that the plant draws over time. Vehicles run on batteries or fuel, so trips add nothing to it."""

from collections.abc import Iterator
from typing import NamedTuple

from fjspt.validate.findings import later
from fjspt.validate.rules.tariff import Draw, draws
from fjspt.validate.timeline import Timeline

KINDS = ("base_load", "idle", "restarts", "setup", "processing")


class Level(NamedTuple):
    """From `start` until the next level, the plant draws these powers, one for each of KINDS."""

    start: float
    powers: tuple[float, ...]


class Peak(NamedTuple):
    """The highest load, and the first time for which it holds."""

    power: float
    start: float
    end: float


def load(events: Timeline) -> list[Level]:
    """The last level draws nothing. Moments that count as equal are one, so that no sliver makes a peak."""
    changes = sorted(
        change
        for kind, (start, end, power) in _all_draws(events)
        for change in ((start, kind, power, 1), (end, kind, -power, -1))
    )
    levels: list[Level] = []
    powers, drawing = [0.0] * len(KINDS), [0] * len(KINDS)
    for moment, kind, power, more in changes:
        drawing[kind] += more
        powers[kind] = powers[kind] + power if drawing[kind] else 0.0
        if levels and not later(moment, levels[-1].start):
            moment = levels.pop().start
        levels.append(Level(moment, tuple(powers)))
    return levels


def peak(levels: list[Level]) -> Peak | None:
    """None if nothing draws any power."""
    totals = [float(f"{sum(level.powers):.9g}") for level in levels]
    if (most := max(totals, default=0.0)) <= 0:
        return None
    first = totals.index(most)
    after = next(k for k in range(first, len(totals)) if totals[k] != most)
    return Peak(most, levels[first].start, levels[after].start)


def _all_draws(events: Timeline) -> Iterator[tuple[int, Draw]]:
    shop = events.shop
    if shop.base_power and events.makespan > 0:
        yield KINDS.index("base_load"), Draw(0.0, events.makespan, shop.base_power)
    for lane in events.lanes:
        spans = [("processing", run.start, run.end, run.energy) for run in lane.runs]
        spans += [("setup", each.start, each.end, each.energy) for each in lane.setups]
        spans += [
            ("idle" if each.restart is None else "restarts", each.draws_from, each.end, each.energy)
            for each in lane.idle
        ]
        for kind, *span in spans:
            yield from ((KINDS.index(kind), draw) for draw in draws(shop, lane.machine, *span))
