"""A Matplotlib axis of a shop's times, labelled with dates or hours. Its data stay the shop's numbers."""

from collections.abc import Sequence
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.patches import Patch
from matplotlib.ticker import FuncFormatter, Locator

from fjspt.instances.timebase import TimeBase
from fjspt.report import figures, palette
from fjspt.report.clock import date_ticks, elapsed_ticks
from fjspt.report.units import Units

_INCHES_APART = 0.7


class _Ticks(Locator):
    def __init__(self, base: TimeBase) -> None:
        self._base = base
        self.labels: dict[float, str] = {}

    def __call__(self) -> Sequence[float]:
        axis: Any = self.axis
        start, end = sorted(map(float, axis.get_view_interval()))
        ticks = date_ticks if self._base.has_dates else elapsed_ticks
        self.labels = dict(ticks(self._base, start, end, figures.width(axis.axes) / _INCHES_APART))
        return list(self.labels)


def times_on(axis: Axis, base: TimeBase, label: str) -> None:
    """Dates take the place of the label."""
    figures.numbers_on(axis, "" if base.has_dates else label)
    if base.time_unit:
        ticks = _Ticks(base)
        axis.set_major_locator(ticks)
        axis.set_major_formatter(FuncFormatter(lambda time, _: ticks.labels.get(time) or _anywhere(base, time)))


def past(ax: Axes, base: TimeBase, now: float | None) -> list[tuple[Artist, str]]:
    """Grey what lies before `now`, and mark that moment. Gives the entries for the legend."""
    if now is None:
        return []
    start, end = ax.get_xlim()
    ax.axvspan(start, max(start, min(now, end)), color=palette.PAST, alpha=0.55, lw=0, zorder=4.5, gid="past")
    line = ax.axvline(now, color=palette.NOW, lw=1.8, zorder=7, gid="now")
    ax.set_xlim(start, end)
    return [(Patch(color=palette.PAST), "The past"), (line, f"Now: {Units(base).moment(now)}")]


def _anywhere(base: TimeBase, time: float) -> str:
    return base.moment(time) if base.has_dates else base.length(time)
