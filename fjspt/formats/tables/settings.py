"""The sheet of settings: a row for each value that concerns the whole shop."""

from dataclasses import dataclass, field

from fjspt.formats.cells.amounts import Amounts
from fjspt.formats.cells.headings import role_of, split_unit, squeezed, unit_of
from fjspt.formats.cells.sheet import Row, Sheet, text_of
from fjspt.formats.json_text import INSTANCE_FORMAT, SCHEDULE_FORMAT, check_version
from fjspt.formats.reading import placed, some
from fjspt.instances.checks import shown, suggestion
from fjspt.instances.rules.idle_policy import IDLE_POLICIES, IdlePolicy

_KINDS = {
    "deadline": "time",
    "transport_power": "power",
    "depot_power": "power",
    "processing_power": "power",
    "idle_power": "power",
}
_KEYS = {squeezed(key): key for key in (*_KINDS, "format", "version", "name", "idle_policy", "real_times")}


@dataclass
class Settings:
    name: str | None = None
    idle_policy: IdlePolicy = "from_zero"
    amounts: dict[str, float] = field(default_factory=dict)
    real_times: set[float] = field(default_factory=set)


def _key(row: Row) -> str | None:
    text = split_unit(text_of(row.cells[row.filled[0]]))[0]
    return _KEYS.get(squeezed(text)) or (role if (role := role_of(text)) in _KINDS else None)


def holds_settings(sheet: Sheet) -> bool:
    rows = sheet.rows
    return len(rows) < 60 and any(_key(row) not in (None, "name", "version") and len(row.cells) <= 4 for row in rows)


def stated_format(sheet: Sheet) -> str | None:
    """The name of the format, on a sheet that fjspt wrote."""
    named = (row.at(1) for row in sheet.rows[:5] if row.at(0) == "Format")
    return next((str(name) for name in named if name in (INSTANCE_FORMAT, SCHEDULE_FORMAT)), None)


def read_version(sheet: Sheet) -> None:
    """Refuse a workbook from a later fjspt."""
    for row in sheet.rows[:5]:
        if row.at(0) == "Version":
            with placed(sheet.file):
                check_version(Amounts(sheet, "version").required(row, 1))


def read_settings(sheet: Sheet) -> Settings:
    if stated_format(sheet):
        read_version(sheet)
    settings, unused = Settings(), []
    seen: dict[str, Row] = {}
    for row in sheet.rows:
        key, column = _key(row), row.filled[0] + 1
        label, cell = text_of(row.cells[column - 1]), row.at(column)
        if cell is None or label == "Setting":
            continue
        if key is None:
            unused.append(shown(label) + suggestion(label, [key.replace("_", " ") for key in _KEYS.values()]))
        elif key == "real_times":
            settings.real_times.add(Amounts(sheet, "time").required(row, column))
        elif seen.setdefault(key, row).at(column) != cell:
            raise sheet.error(f"row {seen[key].line} gives another value for {label!r}", row, column)
        elif key in _KINDS:
            value = Amounts(sheet, _KINDS[key], unit_of(label, _KINDS[key])).optional(row, column)
            settings.amounts.update({} if value is None else {key: value})
        elif key == "name":
            settings.name = text_of(cell)
        elif key == "idle_policy":
            settings.idle_policy = _policy(sheet, row, column)
    if unused:
        sheet.notice(f"rows not used: {some(unused, 30)}")
    return settings


def _policy(sheet: Sheet, row: Row, column: int) -> IdlePolicy:
    text = text_of(row.at(column))
    for policy in IDLE_POLICIES:
        if squeezed(policy) == squeezed(text):
            return policy
    raise sheet.error(f"the idle policy must be one of {', '.join(IDLE_POLICIES)}, not {shown(text)}", row, column)
