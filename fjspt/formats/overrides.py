"""Changes to a shop after its file is read: travel times from elsewhere, and the user's rules and powers."""

from collections.abc import Callable
from dataclasses import asdict, replace
from datetime import date, timedelta
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fjspt.errors import InputError
from fjspt.formats.cells import dates
from fjspt.formats.messages import TIME_UNIT, counted, flag_of, option, plain, some
from fjspt.formats.reading import Reading
from fjspt.instances.checks import amount, shown
from fjspt.instances.rules.transport import DEFAULT_TRANSPORT_POWER
from fjspt.instances.shop import (
    DEFAULT_IDLE_POWER,
    DEFAULT_PROCESSING_POWER,
    Depot,
    Instance,
    Operation,
    Transport,
)

if TYPE_CHECKING:
    from fjspt.formats.tables.travel import Travel

_DEFAULTS = {
    "processing_power": DEFAULT_PROCESSING_POWER,
    "idle_power": DEFAULT_IDLE_POWER,
    "transport_power": DEFAULT_TRANSPORT_POWER,
}


def own_transports(shop: Instance) -> list[Transport]:
    """Those of single jobs and operations."""
    of_operations = [operation.transport for job in shop.jobs for operation in job.operations]
    return list(filter(None, [*(job.transport for job in shop.jobs), *of_operations]))


def with_travel(shop: Instance, travel: "Travel", reading: Reading) -> Instance:
    """The shop with these times. The powers that it has stay, and a new depot takes that of the other trips."""
    transport, depot = shop.transport, shop.depot
    unset = reading.defaults.setdefault("transport_power", [])
    if travel.times is not None:
        transport = replace(transport or Transport(), times=travel.times)
        unset += ["trips"] * (transport.power is None)
    if travel.depot is not None:
        power = depot.power if depot else transport and transport.power
        unset += ["the depot"] * (not isinstance(power, float))
        depot = Depot(travel.depot, power if isinstance(power, float) else DEFAULT_TRANSPORT_POWER)
        reading.depot_column = travel.depot_column
    return replace(shop, transport=transport, depot=depot)


def with_transport_power(shop: Instance, power: float, reading: Reading) -> Instance:
    """The shop with this power for its own trips and those from its depot."""
    reading.defaults.pop("transport_power", None)
    transport = replace(shop.transport or Transport(), power=power)
    return replace(shop, transport=transport, depot=shop.depot and replace(shop.depot, power=power))


def with_timebase(shop: Instance, reading: Reading) -> Instance:
    base = reading.timebase
    return shop if base == shop.timebase else replace(shop, **asdict(base))


def report_timebase(shop: Instance, reading: Reading, file: Path) -> None:
    """Say so if the start or the zone that the user gave is of no use."""
    if reading.has_date and not shop.start:
        way = TIME_UNIT
        reading.notice(file, f"the start has no effect until the unit of the times is known, as from {way}")
    elif reading.timezone and not shop.start:
        reading.notice(file, "--timezone has no effect without the date of time 0, which --start gives")


def with_rules(shop: Instance, deadline: float | str | date | None, idle_policy: Any, reading: Reading) -> Instance:
    if deadline is not None:
        time = _time_of(deadline, reading) if isinstance(deadline, str | date) else deadline
        shop = replace(shop, deadline=amount(time, "deadline"))
    if reading.soft_deadlines:
        shop = replace(shop, soft_deadlines=True)
    return shop if idle_policy is None else replace(shop, idle_policy=idle_policy)


def _time_of(deadline: str | date, reading: Reading) -> float:
    """A bare date means that day's end."""
    text = deadline.strip() if isinstance(deadline, str) else deadline.isoformat()
    if not (found := dates.typed_moment(text, reading.date_order)):
        raise InputError(f'deadline must be a number, or a date such as "2027-03-05 14:00", not {shown(deadline)}')
    when, is_bare = found
    if not reading.timebase.has_dates:
        ways = [option("start", f"{when:%Y-%m}-01 06:00")] * (not reading.has_date)
        ways += [TIME_UNIT] * (not reading.shop_unit)
        raise InputError(f"the deadline is a date, so the shop needs a start and a unit, as in {' '.join(ways)}")
    try:
        time = reading.time_of(when + timedelta(days=is_bare))
    except (InputError, OverflowError) as error:
        raise InputError(f"the deadline {shown(text)} {getattr(error, 'cause', 'lies too far ahead')}") from None
    if time < 0:
        raise InputError(f"the deadline {shown(text)} lies before the start, {reading.timebase.moment(0)}")
    return time


def with_powers(shop: Instance, powers: dict[str, float | None], reading: Reading, file: Path) -> Instance:
    """The shop with each given power everywhere, also where a job or an operation had its own."""
    given = {key: amount(value, key) for key, value in powers.items() if value is not None}
    for key in given:
        reading.defaults.pop(key, None)
    if on_machines := {key: value for key, value in given.items() if key != "transport_power"}:
        shop = replace(shop, machines=[replace(machine, **on_machines) for machine in shop.machines])  # type: ignore[arg-type]
    own = sum(bool(operation.powers) for job in shop.jobs for operation in job.operations)
    if "processing_power" in given and own:
        reading.notice(file, f"--processing-power also replaces the own powers of {counted(own, 'operation')}")
        shop = _with_operations(shop, lambda operation: replace(operation, powers={}))
    if "transport_power" in given:
        shop = _with_one_transport_power(shop, given["transport_power"], reading, file)
    return shop


def _with_operations(shop: Instance, change: Callable[[Operation], Operation]) -> Instance:
    return replace(shop, jobs=[replace(job, operations=[change(each) for each in job.operations]) for job in shop.jobs])


def _with_one_transport_power(shop: Instance, power: float, reading: Reading, file: Path) -> Instance:
    def times_only(owner: Any) -> Any:
        times = owner.transport and owner.transport.times
        return replace(owner, transport=Transport(times) if times else None) if owner.transport else owner

    own = own_transports(shop)
    if not (own or shop.transport or shop.depot):
        reading.notice(file, "--transport-power has no effect, since the shop has no travel times")
        return shop
    if count := sum(transport.power is not None for transport in own):
        reading.notice(file, f"--transport-power also replaces the own powers of {count:,} jobs or operations")
        shop = _with_operations(replace(shop, jobs=[times_only(job) for job in shop.jobs]), times_only)
    empty = shop.fleet.empty_power if shop.fleet else reading.stated_fleet.get("empty_power")
    if empty is not None and reading.empty_power is None and reading.vehicles != "none":
        reading.notice(file, f"empty runs keep their own power of {plain(empty)}; --empty-power sets it")
    return with_transport_power(shop, power, reading)


def report_defaults(shop: Instance, reading: Reading, file: Path) -> None:
    """One doubt for all the powers that nobody gave and that matter."""
    defaults = dict(reading.defaults)
    if names := defaults.get("processing_power"):
        operations = [operation for job in shop.jobs for operation in job.operations]
        if all(operation.powers for operation in operations):
            needed = {name for each in operations for name in each.times if name not in each.powers}
            defaults["processing_power"] = [name for name in names if name in needed]
    parts, flags = [], []
    for key, value in _DEFAULTS.items():
        if names := defaults.get(key):
            everyone = len(names) == len(shop.machines) if key != "transport_power" else "trips" in names
            parts.append(f"{key.removesuffix('_power')} {plain(value)}" + ("" if everyone else f" ({some(names)})"))
            flags.append(flag_of(key))
    if parts:
        reading.doubt(file, f"using default powers: {', '.join(parts)}", f"set them with {', '.join(flags)}")
