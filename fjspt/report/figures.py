"""What all Matplotlib figures share. Nothing here touches pyplot or rcParams, so no display is needed."""

import io
from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, cast

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.text import Text
from matplotlib.ticker import FuncFormatter, MaxNLocator
from matplotlib.transforms import ScaledTranslation

from fjspt.report.fonts import literal
from fjspt.report.palette import GRID, INK, MUTED
from fjspt.report.wording import number

Plot = TypeVar("Plot", bound=Callable[..., Axes])

_DPI = 150
_NO_DATE: dict[str, dict[str, Any]] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}


def axes(ax: Axes | None = None, size: tuple[float, float] = (7.5, 4.5), *, grid: str | None = "y") -> Axes:
    """`ax` in the house style, or such axes on a new figure of `size` inches."""
    if ax is None:
        ax = Figure(figsize=size, dpi=_DPI, layout=ConstrainedLayoutEngine(w_pad=0.12, h_pad=0.12)).add_subplot()
    ax.spines[["top", "right"]].set_visible(False)
    ax.spines[["left", "bottom"]].set_color(MUTED)
    ax.tick_params(color=MUTED, labelcolor=INK, labelsize=9)
    ax.set_axisbelow(True)
    if grid:
        (ax.xaxis if grid == "x" else ax.yaxis).grid(True, color=GRID)
    return ax


def without_tex(plot: Plot) -> Plot:
    """A figure that is handed to the user follows the user's style, but our labels are not TeX, which may be absent."""

    @wraps(plot)
    def plain(*arguments: Any, **options: Any) -> Axes:
        given = options.get("ax")
        others = [] if given is None else [other for other in given.figure.axes if other is not given]
        ax = plot(*arguments, **options)
        for ours in {ax, *ax.figure.axes}.difference(others):  # a colour bar has axes of its own
            for text in ours.findobj(Text):  # ticks that are made later copy the first
                text.set_usetex(False)
        return ax

    return cast(Plot, plain)


def title(ax: Axes, heading: str, detail: str = "") -> None:
    """A heading above the axes, and a quieter line below it. Both may hold users' text."""
    (heading, detail), style = literal([heading, detail])
    ax.set_title(heading, loc="left", fontsize=11.5, color=INK, pad=22 if detail else 8, **style)
    if detail:
        ax.annotate(detail, (0, 1), (0, 7), "axes fraction", "offset points", fontsize=9, color=MUTED, **style)


def names_on(axis: Axis, positions: list[int], names: list[str], **text: Any) -> None:
    """Label these positions with users' names, as typed."""
    labels, style = literal(names)
    axis.set_ticks(positions, labels, **style, **text)
    axis.set_tick_params(length=0)


def numbers_on(axis: Axis, label: str, *, whole: bool = False) -> None:
    """Ticks written out in full, with neither an offset nor a power of ten to add in one's head."""
    axis.set_label_text(label, fontsize=9.5, color=INK)
    axis.set_major_locator(MaxNLocator("auto", steps=[1, 2, 5, 10], integer=whole, min_n_ticks=1))
    axis.set_major_formatter(FuncFormatter(lambda value, _: number(value)))


def legend(ax: Axes, entries: list[tuple[Artist, str]], *, columns: int = 6) -> None:
    """A legend under the axes. Labels may be users' names, also those with a leading underscore."""
    if not entries:
        return
    entries = [entry for column in range(columns) for entry in entries[column::columns]]  # to be read by rows
    labels, style = literal([label for _, label in entries])
    below = ax.transAxes + _points_down(ax, 34)
    box = ax.legend(
        [handle for handle, _ in entries],
        ["-"] * len(entries),
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        bbox_transform=below,
        ncols=min(columns, len(entries)),
        frameon=False,
        fontsize=8.5,
        columnspacing=1.4,
        handlelength=1.5,
    )
    for text, label in zip(box.get_texts(), labels, strict=True):
        text.set(text=label, color=INK, **style)


def _points_down(ax: Axes, points: float) -> ScaledTranslation:
    return ScaledTranslation(0, -points / 72, ax.figure.dpi_scale_trans)


def image(ax: Axes, format: str) -> bytes:
    """The whole figure of `ax` as "png", "svg" or "pdf". Draw it and call this within `default_settings`."""
    buffer = io.BytesIO()
    ax.figure.figure.savefig(buffer, format=format, dpi=_DPI, metadata=_NO_DATE.get(format))
    return buffer.getvalue()


def width(ax: Axes) -> float:
    """In inches."""
    return ax.bbox.width / ax.figure.dpi
