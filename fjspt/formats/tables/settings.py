"""The values that concern the whole shop."""

from dataclasses import dataclass, field

from fjspt.formats.cells.amounts import spelling
from fjspt.formats.cells.price_units import split_price, unit_in
from fjspt.formats.layout.headings import squeezed
from fjspt.formats.layout.settings import AMOUNTS
from fjspt.formats.layout.table import Table
from fjspt.formats.prices.columns import price_reader
from fjspt.formats.tables.fleet import count_of_vehicles
from fjspt.formats.tables.values import values_of
from fjspt.instances.checks import shown
from fjspt.instances.rules.idle_policy import IDLE_POLICIES, IdlePolicy


@dataclass
class Settings:
    name: str | None = None
    idle_policy: IdlePolicy = "from_zero"
    amounts: dict[str, float] = field(default_factory=dict)
    real_times: set[float] = field(default_factory=set)
    tariff: dict[str, float] = field(default_factory=dict)


def read_settings(table: Table | None) -> Settings:
    settings = Settings()
    if table is None:
        return settings
    for column in table.having(*AMOUNTS, "real-times"):
        value = values_of(table, column)[0]
        if value is not None and column.meaning == "real-times":
            settings.real_times.add(value)
        elif value is not None:
            settings.amounts[str(column.meaning).replace("-", "_")] = value
    if period := settings.amounts.pop("price_period", None):
        settings.tariff["period"] = period
    for column in table.having("transport-price"):
        own = split_price(spelling(table.rows[0].at(column.index)))
        unit = own[1] if own and own[1].energy else unit_in(column.heading)
        if (price := price_reader(table, unit)(table.rows[0], column)) is not None:
            settings.tariff["transport_price"] = price
    if vehicles := count_of_vehicles(table):
        settings.amounts["vehicles"] = vehicles
    for column in table.having("name"):
        settings.name = table.names(column)[0]
    for column in table.having("idle-policy"):
        text, policies = table.names(column)[0], {squeezed(policy): policy for policy in IDLE_POLICIES}
        if squeezed(text) not in policies:
            cause = f"the idle policy must be one of {', '.join(IDLE_POLICIES)}, not {shown(text)}"
            raise table.sheet.error(cause, table.rows[0], column.index)
        settings.idle_policy = policies[squeezed(text)]
    return settings
