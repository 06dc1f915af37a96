"""The step between the values that an optimum can take, where the data prove one.

For fixed machines and order, the best timing solves difference constraints, so its starts are sums of the shop's
times. If all times are multiples of one step, so is the shortest makespan, and likewise for energy.
"""

import math
from collections.abc import Iterable, Iterator

import numpy as np

from fjspt.instances.flat import Floats, flat_fleet, flat_setups, flat_shop
from fjspt.instances.rules import rules_of
from fjspt.instances.shop import Instance
from fjspt.limits import TOLERANCE
from fjspt.model.bounds.validity import holds_under
from fjspt.model.outcome import SUM_ERROR

_PARTS = 9_000_000  # steps are sought among the multiples of 1 / _PARTS: six decimals, and seconds given in hours


@holds_under("transport depot release deadline fleet setup from_zero first_to_last until_makespan", otherwise=0.0)
def value_step(shop: Instance, objective: str, makespan_cap: float | None = None) -> float:
    """A number of which the optimum is a multiple; 0 if none is known."""
    t, step = flat_shop(shop), _time_step(shop)
    if objective == "makespan" or not step:
        return step
    if shop.idle_policy == "first_to_last":  # an operation may be delayed right up to a deadline
        limits = np.append(t.deadline, [] if makespan_cap is None else [makespan_cap])
        step = _common_step([np.array([step]), limits[np.isfinite(limits)]])
    scaled = set(zip(t.energy_layout.tolist(), t.energy_scale.tolist(), strict=True))
    layout_step = {layout: _common_step([t.layouts[layout]]) for layout, _ in scaled if t.layouts[layout].any()}
    if not step or not all(layout_step.values()):
        return 0.0
    trips = np.array([layout_step.get(layout, 0.0) * scale for layout, scale in scaled])
    powers = [t.idle_power, *(power for _, power in _changeovers(shop))]
    return _common_step([t.energy, t.depot_energy, np.concatenate(powers) * step, trips])


def round_up(bound: float, step: float, error: float = 0.0) -> float:
    """The least multiple of `step` that a bound proves, if the bound may be too high by `error`."""
    if not step:
        return bound - error
    multiple = math.ceil((bound - error - SUM_ERROR * abs(bound)) / step)
    return multiple * round(step * _PARTS) / _PARTS


def deadlines(shop: Instance, makespan_cap: float | None = None, *, grace: float = TOLERANCE) -> Floats:
    """By job: its latest end, moved down to the last moment at which a schedule without needless delay can end.

    Off the grid a job that ends up to `grace` later is in time, which a bound must allow for.
    """
    due = np.minimum(flat_shop(shop).deadline, math.inf if makespan_cap is None else makespan_cap)
    on_grid = _deadlines_on_grid(shop, due)
    return due + grace if on_grid is None else on_grid


@holds_under("transport depot release deadline fleet setup from_zero first_to_last until_makespan")
def _deadlines_on_grid(shop: Instance, due: Floats) -> Floats | None:
    step = _time_step(shop)
    if step <= 2 * TOLERANCE:
        return None
    on_grid = np.floor((due + TOLERANCE) / step) * step
    return np.maximum(due, on_grid) if shop.idle_policy == "first_to_last" else on_grid


def _time_step(shop: Instance) -> float:
    """The largest number of which every duration and release is a multiple; 0 if there is none."""
    t = flat_shop(shop)
    changeovers = (times for times, _ in _changeovers(shop))
    return _common_step([t.time, t.release, t.depot_time, *t.layouts[np.unique(t.time_layout)], *changeovers])


def _changeovers(shop: Instance) -> Iterator[tuple[Floats, Floats]]:
    """The times and the powers of set-ups, and of empty runs."""
    if "setup" in rules_of(shop):
        s = flat_setups(shop)
        yield np.append(s.table[s.table > 0], s.own), s.power
    if shop.fleet:
        yield flat_fleet(shop).empty_time, np.array([flat_fleet(shop).empty_power])


def _common_step(arrays: Iterable[Floats]) -> float:
    divisor = 0
    for values in arrays:
        parts = values.ravel() * _PARTS
        whole = np.rint(parts)
        if (whole > 2.0**62).any() or (np.abs(parts - whole) > 2e-15 * parts).any():
            return 0.0
        divisor = math.gcd(divisor, int(np.gcd.reduce(whole.astype(np.int64))))
    return divisor / _PARTS
