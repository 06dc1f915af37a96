"""A shop's tariff as a sheet."""

from fjspt.formats.tables.calendar.writer import Rows, moment_cells
from fjspt.instances.shop import Instance


def price_heading(shop: Instance, name: str) -> str:
    return f"{name} (per kWh)" if shop.time_unit else name


def price_rows(shop: Instance) -> Rows:
    """The last price has no end. The others have one, so that a row that is taken out leaves a hole."""
    assert shop.tariff
    moments, prices = zip(*shop.tariff.prices, strict=True)
    begins = moment_cells(shop.timebase, moments)
    yield "From", "To", price_heading(shop, "Price")
    yield from zip(begins, [*begins[1:], None], prices, strict=True)
