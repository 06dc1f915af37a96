"""A Matplotlib axis of a shop's times, labelled with dates or hours. Its data stay the shop's numbers."""

from collections.abc import Sequence
from typing import Any

from matplotlib.axis import Axis
from matplotlib.ticker import FuncFormatter, Locator

from fjspt.instances.timebase import TimeBase
from fjspt.report import figures
from fjspt.report.clock import date_ticks, elapsed_ticks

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


def _anywhere(base: TimeBase, time: float) -> str:
    return base.moment(time) if base.has_dates else base.length(time)
