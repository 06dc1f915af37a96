"""The values that concern the whole shop."""

from dataclasses import dataclass, field

from fjspt.formats.layout.headings import squeezed
from fjspt.formats.layout.settings import AMOUNTS
from fjspt.formats.layout.table import Table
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
