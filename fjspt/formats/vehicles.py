"""A shop's fleet, from its files and the options, and the return times that only a fleet has a use for."""

from dataclasses import replace
from pathlib import Path

from fjspt.errors import InputError
from fjspt.formats.messages import option, plain
from fjspt.formats.reading import Reading
from fjspt.instances.rules import rules_of
from fjspt.instances.shop import Fleet, Instance


def with_fleet(shop: Instance, reading: Reading, file: Path) -> Instance:
    """It comes last, since what a fleet needs depends on the transport power that the options leave."""
    stated = vars(shop.fleet) if shop.fleet else reading.stated_fleet
    vehicles = reading.vehicles or stated.get("vehicles", "none")
    power = stated.get("empty_power") if reading.empty_power is None else reading.empty_power
    if vehicles == "none":
        if reading.empty_power is not None or (power is not None and not reading.vehicles):
            reading.notice(file, "the power of empty runs has no effect without a fleet, which --vehicles N sets")
        return _with_return_times(replace(shop, fleet=None) if shop.fleet else shop, reading)
    if power is None and shop.transport and isinstance(shop.transport.power, tuple):
        example = option("empty_power", plain(max(map(max, shop.transport.power))))
        cause = f"the transport power is a matrix, so the power of empty runs must be given, as in {example}"
        raise InputError(cause, file=file)
    if reading.vehicles and not rules_of(shop) & {"transport", "depot"}:
        reading.notice(file, "--vehicles changes nothing, since the shop has no travel times")
    fleet = Fleet(vehicles, power)  # type: ignore[arg-type]
    if power is None and shop.depot and not (shop.transport and shop.transport.power is not None):
        reading.defaults.setdefault("transport_power", []).append("empty runs")
    return _with_return_times(shop if fleet == shop.fleet else replace(shop, fleet=fleet), reading)


def _with_return_times(shop: Instance, reading: Reading) -> Instance:
    """Without a fleet a matrix's depot column is left out, so that the shop stays one that version 1 can hold."""
    if not (shop.depot and reading.depot_column):
        return shop
    times, file, is_ours = reading.depot_column
    if is_ours:
        return replace(shop, depot=replace(shop.depot, return_times=times))
    if times == shop.depot.times:
        return shop
    if not any(times):  # as in the classic text that fjspt writes for a shop without a fleet
        if shop.fleet:
            text = "every time back to the depot is 0, so the way back was taken to be as long as the way there"
            reading.doubt(file, text, "fill in the depot's column")
        return shop
    if shop.fleet:
        return replace(shop, depot=replace(shop.depot, return_times=times))
    text = "the times back to the depot differ from those from it, and were left out, also of a converted file"
    reading.notice(file, f"{text}; only a fleet needs them, and --vehicles N keeps them")
    return shop
