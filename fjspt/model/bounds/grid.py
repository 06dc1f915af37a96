"""The step between the values that an optimum can take, where the data prove one.

For fixed machines and order, the best timing solves difference constraints, so its starts are sums of the shop's
times. If all times are multiples of one step, so is the shortest makespan, and likewise for energy and tardiness.
The same holds under a calendar once each operation's slot is fixed too, so its openings and closings count as times.
And it holds under restarts and prices, once it is fixed which stretches are switched off, which job ends last, and in
which period each phase begins. Then the bill is linear. Restarts and changes of price count as times, and so do
the moments of an outset.
"""

import math
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress

import numpy as np

from fjspt.instances.flat import Floats, flat_fleet, flat_outset, flat_power, flat_setups, flat_shop
from fjspt.instances.memo import once_per_shop
from fjspt.instances.rules import POWER_RULES, rules_of
from fjspt.instances.shifts import DAY, weekly_minutes
from fjspt.instances.shop import Instance
from fjspt.limits import TOLERANCE
from fjspt.model.bounds.validity import holds_under
from fjspt.model.outcome import SUM_ERROR, OutOfTime

_PARTS = 9_000_000  # steps are sought among the multiples of 1 / _PARTS: six decimals, and seconds given in hours


@holds_under(
    "transport depot release deadline fleet setup calendar pin wait due from_zero first_to_last until_makespan "
    "restart base_load tariff outset",
    otherwise=0.0,
)
def value_step(
    shop: Instance, objective: str, makespan_cap: float | None = None, *, least_tardy: bool = False
) -> float:
    """A number of which the optimum is a multiple; 0 if none is known.

    With `least_tardy` it is the optimum among the schedules of least tardiness.
    """
    t, step = flat_shop(shop), _time_step(shop)
    if objective == "makespan" or not step:
        return step
    if objective == "tardiness":
        step = _due_step(shop)
        return step and _common_step([t.weight[np.isfinite(t.due)] * step])
    if objective == "energy" and shop.tariff:  # machines are then switched off by the cost
        return 0.0
    power, step = flat_power(shop), start_step(shop, makespan_cap, least_tardy=least_tardy)
    scaled = set(zip(t.energy_layout.tolist(), t.energy_scale.tolist(), strict=True))
    layout_step = {layout: _common_step([t.layouts[layout]]) for layout, _ in scaled if t.layouts[layout].any()}
    if not step or not all(layout_step.values()):
        return 0.0
    trips = np.array([layout_step.get(layout, 0.0) * scale for layout, scale in scaled])
    powers = [t.idle_power, power.restart_power, np.array([shop.base_power]), *(p for _, p in _changeovers(shop))]
    if objective == "energy":
        return _common_step([t.energy, t.lead_energy, np.concatenate(powers) * step, trips])
    drawn, rates = np.unique(np.concatenate([*powers, t.energy / t.time])), np.abs(power.rates)
    if rates.any() and not _common_step([rates / shop.timebase.hours(1.0)]):
        return 0.0
    rate = _common_step([rates / shop.timebase.hours(1.0)]) * shop.timebase.hours(1.0)
    carried = np.concatenate([t.lead_energy.ravel(), trips, [flat_fleet(shop).empty_power * step]])
    return _common_step([drawn * step * rate, carried * power.transport_rate])


@holds_under(
    "transport depot release deadline fleet setup calendar pin wait due from_zero first_to_last until_makespan "
    "restart base_load tariff outset",
    otherwise=0.0,
)
def start_step(shop: Instance, makespan_cap: float | None = None, *, least_tardy: bool = False) -> float:
    """A number of which all starts are multiples in some schedule with the least bill; 0 if none is known."""
    t, step = flat_shop(shop), _time_step(shop)
    if not (step and delay_can_pay(shop)):
        return step
    limits = np.concatenate((t.deadline, t.due if least_tardy else [], [makespan_cap or math.inf]))
    return _common_step([np.array([step]), np.abs(limits[np.isfinite(limits)]), flat_power(shop).moments])


def delay_can_pay(shop: Instance) -> bool:
    """Whether a later start than the earliest can lower the bill."""
    return shop.idle_policy == "first_to_last" or bool(rules_of(shop) & POWER_RULES - {"base_load"})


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
    ends_by = np.minimum(flat_shop(shop).deadline, math.inf if makespan_cap is None else makespan_cap)
    on_grid = _deadlines_on_grid(shop, ends_by)
    return ends_by + grace if on_grid is None else on_grid


def leeway(shop: Instance, *, with_due_dates: bool = False) -> float:
    """By how much the tolerance can shorten restarts, or let work overrun closings, pins or due dates. 0 on a grid."""
    return 0.0 if _is_on_grid(shop, with_due_dates) else TOLERANCE * shop.num_operations


@holds_under(
    "transport depot release deadline fleet setup calendar pin wait due from_zero first_to_last until_makespan "
    "restart base_load tariff outset",
    otherwise=False,
)
def _is_on_grid(shop: Instance, with_due_dates: bool) -> bool:
    return (_due_step(shop) if with_due_dates else _time_step(shop)) > 2 * TOLERANCE


@holds_under(
    "transport depot release deadline fleet setup calendar pin wait due from_zero first_to_last until_makespan "
    "restart base_load tariff outset"
)
def _deadlines_on_grid(shop: Instance, ends_by: Floats) -> Floats | None:
    if not _is_on_grid(shop, False):
        return None
    step = _time_step(shop)
    on_grid = np.floor((ends_by + TOLERANCE) / step) * step
    return np.maximum(ends_by, on_grid) if delay_can_pay(shop) else on_grid


@once_per_shop
def _time_step(shop: Instance) -> float:
    """A number of which every duration, release, pin, opening and closing is a multiple; 0 if there is none."""
    t = flat_shop(shop)
    changeovers = (times for times, _ in _changeovers(shop))
    durations = [t.time, t.wait, t.lead_time, *t.layouts[np.unique(t.time_layout)], *changeovers]
    durations.append(np.array([machine.restart.time for machine in shop.machines if machine.restart]))
    return _common_step([*durations, t.release, t.pin[t.pin > 0], _calendar_times(shop), flat_outset(shop).moments()])


def _due_step(shop: Instance) -> float:
    due, step = flat_shop(shop).due, _time_step(shop)
    return step and _common_step([np.array([step]), np.abs(due[np.isfinite(due)])])


def _calendar_times(shop: Instance) -> Floats:
    """Times of which each opening and closing is a sum of multiples."""
    owners = (shop, *shop.machines)
    times = [time for owner in owners for span in owner.breaks for time in span if time > 0]  # type: ignore[attr-defined]
    if shifts := [shift for owner in owners for shift in owner.shifts]:  # type: ignore[attr-defined]
        base = shop.timebase
        start = base.to_date(0.0)
        seconds = [60.0 * minute for span in weekly_minutes(shifts) for minute in (*span, DAY)]
        seconds.append(3600 * start.hour + 60 * start.minute + start.second + start.microsecond / 1e6)
        if base.timezone:  # since 1973, all clocks change at a whole minute and by whole minutes
            seconds.append(60 if start.year >= 1973 else 1)
        times += [each / base.unit_seconds for each in seconds]
    return np.array(times, float)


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


def best_rounded(bounds: Iterable[float], step: float, known: float, on_bound: Callable[[float], None]) -> float:
    """The best of these bounds, each rounded up, until they end or time is up. `on_bound` is told each better one."""
    with suppress(OutOfTime):
        for found in bounds:
            if (bound := max(found, round_up(found, step))) > known:
                on_bound(known := bound)
    return known
