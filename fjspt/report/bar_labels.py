"""Labels on the bars of a Gantt chart. Which of them fit is known only when the chart is drawn."""

import re
from collections.abc import Iterable
from functools import cache
from typing import Any, NamedTuple

from matplotlib.artist import Artist
from matplotlib.text import Text

from fjspt.report.fonts import literal
from fjspt.report.wording import shorten

_SIZE = 7.5
_PADDING = 3  # points, as is _SIZE
_SHORTEST_CUT = 5  # characters; fewer no longer tell names apart


class Box(NamedTuple):
    start: float
    end: float
    top: float
    bottom: float


class BarLabel(NamedTuple):
    bar: Box
    job: str
    operation: int
    colour: str


class BarLabels(Artist):
    """Draws on each bar the longest that fits of: the job and the operation's number, the job, the job cut short.

    An order number is what tells a job from its like, so it is shown alone rather than cut.
    """

    zorder = 5

    def __init__(self, labels: Iterable[BarLabel]) -> None:
        super().__init__()
        self._labels = list(labels)
        jobs = list({label.job for label in self._labels})
        names, self._style = literal(shorten(job, 60) for job in jobs)
        self._names = dict(zip(jobs, names, strict=True))
        self.set_in_layout(False)

    def draw(self, renderer: Any) -> None:
        ax: Any = self.axes
        point = renderer.points_to_pixels(1)
        if not self.get_visible():
            return
        text = Text(fontsize=_SIZE, ha="center", va="center_baseline", transform=ax.transData, **self._style)
        text.set_figure(ax.figure)
        text.set_clip_box(ax.bbox)

        @cache
        def width(words: str) -> float:
            text.set_text(words)
            return text.get_window_extent(renderer).width

        left, right = sorted(ax.get_xlim())
        across, down = ax.bbox.width / (right - left), ax.bbox.height / abs(ax.viewLim.height)
        for label in self._labels:
            start, end, top, bottom = label.bar
            start, end = max(start, left), min(end, right)
            room = (end - start) * across - _PADDING * point
            if room <= 0 or (bottom - top) * down < _SIZE * point:
                continue
            for words in self._wordings(label):
                # Measuring is slow, and no letters are narrower than this.
                if len(words) * _SIZE * point / 3 < room and width(words) <= room:
                    text.set(text=words, position=((start + end) / 2, (top + bottom) / 2), color=label.colour)
                    text.draw(renderer)
                    break

    def _wordings(self, label: BarLabel) -> Iterable[str]:
        name = self._names[label.job]
        yield f"{name} · {label.operation}"
        yield name
        if order_number := re.search(r"\d{3,}$", name):
            yield order_number[0]
        for length in range(min(len(name) - 1, 24), _SHORTEST_CUT - 1, -2):
            yield shorten(name, length)
