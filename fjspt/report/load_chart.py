"""The plant's load over time, under the prices."""

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from fjspt.instances.prices import price_steps
from fjspt.instances.shop import Instance
from fjspt.report import figures, palette
from fjspt.report.scene import audited, time_span
from fjspt.report.time_axis import past, times_on
from fjspt.report.units import Units
from fjspt.report.wording import LOAD_NAMES, shorten
from fjspt.schedules.schedule import Schedule
from fjspt.validate.findings import Audit
from fjspt.validate.load import KINDS, Level, Peak, load, peak
from fjspt.validate.rule_audit import with_found_trips
from fjspt.validate.timeline import timeline

_PRICES = 0.3  # of the height


def plot_load(shop: Instance, schedule: Schedule, *, ax: Axes | None = None) -> Axes:
    """The power that the machines and the base load draw, stacked by kind, with the peak marked.

    A tariff's prices lie above it, in axes of their own that follow `ax.set_xlim`.
    """
    found = audited(shop, schedule)
    events = timeline(shop, with_found_trips(schedule, found))
    levels, units, span = load(events), Units(shop.timebase), time_span(shop, events)
    highest = peak(levels)
    top = 1.12 * highest.power if highest else 1.0
    ax = figures.axes(ax, (11, 5.6 if shop.tariff else 4.2), grid="y")
    ax.set(xlim=span, ylim=(0, top / (0.96 - _PRICES) if shop.tariff else top))
    ax.xaxis.grid(True, color=palette.GRID)
    ax.spines["left"].set_bounds(0, top)
    times_on(ax.xaxis, shop.timebase, "Time")
    figures.numbers_on(ax.yaxis, "Load" + " (kW)" * units.known)
    ax.set_yticks([tick for tick in MaxNLocator(6, steps=[1, 2, 5, 10]).tick_values(0, top) if 0 <= tick <= top])
    ax.yaxis.label.set_y(top / ax.get_ylim()[1] / 2)
    key = _stack(ax, levels)
    if highest:
        key.append((_mark(ax, highest), f"Peak load {units.peak(*highest)}"))
    key += past(ax, shop.timebase, schedule.now)
    if shop.tariff:
        above = ax.inset_axes((0, 1 - _PRICES, 1, _PRICES), sharex=ax)
        _prices(above, shop, span[1])
        past(above, shop.timebase, schedule.now)
    figures.title(ax, f"{shorten(shop.name, 40)}: the plant's load", _detail(units, found))
    figures.legend(ax, key, columns=6 if figures.width(ax) > 8 else 2)
    return ax


def _stack(ax: Axes, levels: list[Level]) -> list[tuple[Artist, str]]:
    """Each kind is drawn from 0 up to its top, the highest first, so that no seams show between them."""
    moments = [level.start for level in levels]
    powers = np.array([level.powers for level in levels]).reshape(-1, len(KINDS))
    key: list[tuple[Artist, str]] = []
    for kind, own, tops in reversed([*zip(KINDS, powers.T, powers.cumsum(axis=1).T, strict=True)]):
        if own.any():
            ax.fill_between(moments, tops, step="post", color=palette.LOAD[kind], lw=0, gid=kind)
            key.append((Patch(color=palette.LOAD[kind]), LOAD_NAMES[kind]))
    return key


def _mark(ax: Axes, highest: Peak) -> Line2D:
    ax.axhline(highest.power, color=palette.INK, lw=0.7, ls=":")
    middle = (highest.start + highest.end) / 2
    return ax.plot(middle, highest.power, "o", ms=5, color=palette.INK, clip_on=False, gid="peak")[0]


def _prices(ax: Axes, shop: Instance, until: float) -> None:
    moments, prices = price_steps(shop, until)
    moments, prices = [*moments, max(until, moments[-1])], [*prices, prices[-1]]
    figures.axes(ax, grid="y")
    ax.xaxis.grid(True, color=palette.GRID)
    ax.tick_params(axis="x", bottom=False, labelbottom=False)
    ax.spines["bottom"].set_visible(False)
    ax.axhline(0, color=palette.MUTED, lw=0.8)
    ax.fill_between(moments, prices, step="post", color=palette.PRICE, alpha=0.12, lw=0)
    ax.step(moments, prices, where="post", color=palette.PRICE, lw=1.2 if len(prices) < 500 else 0.6, gid="prices")
    figures.numbers_on(ax.yaxis, "Price" + " per kWh" * bool(shop.time_unit))
    ax.locator_params("y", nbins=5)


def _detail(units: Units, found: Audit) -> str:
    parts = [] if found.feasible else ["This schedule is not feasible"]
    if found.cost is not None:
        parts.append(f"Cost {units.cost(found.cost)}")
    if found.energy:
        trips = f", of which {units.energy(found.energy.transport)} for trips is not shown"
        parts.append(f"Energy {units.energy(found.energy.total)}{trips * bool(found.energy.transport)}")
    return "  ·  ".join(parts)
