"""A shop's rules in a few lines, as `fjspt info` shows them."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from fjspt.formats.messages import some
from fjspt.instances.rules import fleet, setup, tariff
from fjspt.instances.shop import Instance, Operation
from fjspt.instances.timebase import iso_text
from fjspt.report.units import Units
from fjspt.report.wording import BETTER, SWITCHED_ON, count, number, rough

Facts = Iterator[tuple[str, str]]

_MOST_LINES = 8


def rule_counts(shop: Instance) -> dict[str, Any]:
    operations, machines = _operations(shop), shop.machines
    return {
        "vehicles": shop.fleet and shop.fleet.vehicles,
        "families": len(_families(shop)),
        "setups": bool(setup.used_as(shop)),
        "time_unit": shop.time_unit,
        "start": shop.start and iso_text(shop.start),
        "timezone": shop.timezone,
        "shifts": len(shop.shifts) + sum(len(machine.shifts) for machine in machines),
        "breaks": len(shop.breaks) + sum(len(machine.breaks) for machine in machines),
        "due_dates": sum(job.due is not None for job in shop.jobs),
        "pins": sum(operation.start is not None for operation in operations),
        "waits": sum(bool(operation.wait) for operation in operations),
        "restarts": sum(machine.restart is not None for machine in machines),
        "base_power": shop.base_power,
        "tariff": shop.tariff and tariff.recorded(shop.tariff),
    }


def shop_facts(shop: Instance, shortest: float, bound: float, cost_bound: float | None) -> Facts:
    units, operations = Units(shop.timebase), _operations(shop)
    choices = sum(len(operation.times) for operation in operations) / len(operations)
    layouts = [shop.transport, *(job.transport for job in shop.jobs), *(each.transport for each in operations)]
    travel = "times between machines" if any(layout and layout.times for layout in layouts) else "none between machines"
    usual = {machine.name: machine.processing_power for machine in shop.machines}
    processing = [*{each.powers.get(name, usual[name]) for each in operations for name in each.times}]
    idle = [machine.idle_power for machine in shop.machines]
    if shop.time_unit:
        zone = shop.timezone or "clocks that never change"
        start = f" from {units.moment(0)} ({shop.start.year}; {zone})" if shop.start else ""
        yield "Times", f"in {shop.time_unit}{start}"
    yield "Flexibility", f"an operation can run on {choices:.3g} of the machines, on average"
    yield "Powers", f"processing {_powers(processing, units)}, idle {_powers(idle, units)}"
    yield "Travel", travel + (", and a trip from the depot" if shop.depot else "")
    yield from _fleet_and_setups(shop, units)
    yield from _calendar(shop, units)
    yield from _dates(shop, units)
    yield from _power(shop, units)
    yield "Idle policy", f"{shop.idle_policy}: a machine in use is on {SWITCHED_ON[shop.idle_policy]}"
    yield "Work", f"{units.length(shortest)} in all, if every operation runs on its fastest machine"
    least = units.bound("energy", bound, number)
    yield "Lower bound", f"{least}: no schedule {BETTER['energy']} than that, even if no machine ever waits"
    if cost_bound is not None:
        yield "", f"{units.bound('cost', cost_bound, number)}: no schedule {BETTER['cost']} than that"


def _operations(shop: Instance) -> list[Operation]:
    return [operation for job in shop.jobs for operation in job.operations]


def _families(shop: Instance) -> set[str | None]:
    return {setup.family_of(job, operation) for job in shop.jobs for operation in job.operations} - {None}


def _span(values: Sequence[float], shown: Callable[[float], str] = number) -> str:
    return " to ".join(dict.fromkeys((shown(min(values)), shown(max(values)))))


def _powers(values: Sequence[float], units: Units) -> str:
    return _span(values) + " kW" * units.known


def _for_some(values: Sequence[float], shown: Callable[[float], str], noun: str) -> str:
    return f"{_span(values, shown)} for {count(len(values), noun)}" if values else ""


def _fleet_and_setups(shop: Instance, units: Units) -> Facts:
    if shop.fleet:
        start = "at the depot" if shop.depot else "where first needed"
        power = _powers([fleet.empty_power(shop)], units)
        yield "Fleet", f"{count(shop.fleet.vehicles, 'vehicle')}, starting {start}; power {power} when empty"
    if families := _families(shop):
        yield "Families", f"{len(families):,}"
    if setup.used_as(shop):
        own = [[setup.own_time(each, name) for name in each.times] for each in _operations(shop) if each.setup]
        tables = [
            [time for row in each.setups.values() for time in row.values()] for each in shop.machines if each.setups
        ]
        parts = [
            f"{_span([time for times in groups for time in times], units.length)} {words} {count(len(groups), noun)}"
            for groups, words, noun in ((own, "for", "operation"), (tables, "between families on", "machine"))
            if groups
        ]
        power = _powers([setup.power_of(each) for each in shop.machines], units)
        yield "Set-ups", "; ".join([*parts, f"power {power}"])


def _power(shop: Instance, units: Units) -> Facts:
    if restarts := [machine.restart for machine in shop.machines if machine.restart]:
        times = _for_some([each.time for each in restarts], units.length, "machine")
        yield "Restarts", f"{times}; power {_powers([each.power for each in restarts], units)}"
    if shop.base_power:
        yield "Base load", f"{_powers([shop.base_power], units)}, from time 0 until the last operation ends"
    if shop.tariff:
        (moments, prices), period = zip(*shop.tariff.prices, strict=True), shop.tariff.period
        amounts, flat = _span(prices) + " per kWh" * units.known, rough(tariff.transport_price(shop.tariff))
        yield "Tariff", f"{count(len(prices), 'price')}, {amounts}; trips pay {flat}"
        after = f"they repeat every {units.length(period)}" if period else f"the last from {units.moment(moments[-1])}"
        yield "", f"the first from {units.moment(moments[0])}, and {after}"


def _calendar(shop: Instance, units: Units) -> Facts:
    """A line for the shop, and one for each set of machines that have the same of their own."""
    for title, field, shown in (
        ("Shifts", "shifts", str),
        ("Breaks", "breaks", lambda each: _span(each, units.moment)),
    ):
        owners: dict[Any, list[str]] = {}
        for machine in shop.machines:
            owners.setdefault(getattr(machine, field), []).append(machine.name)
        lines = [("", getattr(shop, field)), *((f"{some(names)}: ", own) for own, names in owners.items())]
        texts = [lead + _first([*map(shown, own)]) for lead, own in lines if own]
        for k, text in enumerate(texts[:_MOST_LINES]):
            yield "" if k else title, text
        if texts[_MOST_LINES:]:
            yield "", f"and those of further machines, in {count(len(texts) - _MOST_LINES, 'set')}"
    if unbroken := [machine.name for machine in shop.machines if not machine.pauses]:
        yield "Cannot pause", some(unbroken)


def _first(texts: Sequence[str], most: int = 4) -> str:
    return "; ".join([*texts[:most], *[f"and {len(texts) - most:,} more"] * (len(texts) > most)])


def _dates(shop: Instance, units: Units) -> Facts:
    jobs, operations = shop.jobs, _operations(shop)
    yield "Releases", _for_some([job.release for job in jobs if job.release], units.moment, "job") or "none"
    own = _for_some([job.deadline for job in jobs if job.deadline is not None], units.moment, "job")
    common = "" if shop.deadline is None else f"{units.moment(shop.deadline)} for the shop"
    yield "Deadlines", "; ".join(filter(None, (own, common))) or "none"
    if dues := [job.due for job in jobs if job.due is not None]:
        weights = _span([job.weight for job in jobs if job.due is not None])
        yield (
            "Due dates",
            f"{_for_some(dues, units.moment, 'job')}; they may be missed, and lateness has weight {weights}",
        )
    if pins := [each.start for each in operations if each.start is not None]:
        yield "Pinned", _for_some(pins, units.moment, "operation")
    if waits := [each.wait for each in operations if each.wait]:
        yield "Waits", _for_some(waits, units.length, "operation")
