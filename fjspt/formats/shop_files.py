"""Reading and writing a shop, whatever the format."""

from collections.abc import Sequence
from dataclasses import replace

from fjspt.errors import InputError
from fjspt.files import PathLike
from fjspt.formats import instance_json, json_text, overrides
from fjspt.formats.cells.amounts import is_amount
from fjspt.formats.cells.delimited import read_delimited
from fjspt.formats.cells.files import read_sheets
from fjspt.formats.cells.sheet import Row, Sheet
from fjspt.formats.cells.table import HEADER_DEPTH
from fjspt.formats.reading import SHOP_FORMATS, TEXT_FORMATS, Reading, check_choice, placed
from fjspt.formats.source import Source
from fjspt.formats.tables import facts
from fjspt.formats.tables.contents import take_matrices
from fjspt.formats.tables.routing import find_routing
from fjspt.formats.tables.shop_reader import Draft, finish, read_table_shop
from fjspt.formats.tables.travel import read_travel
from fjspt.formats.text.shop_reader import read_text_shop
from fjspt.instances.checks import matrix
from fjspt.instances.rules.transport import DEFAULT_TRANSPORT_POWER
from fjspt.instances.shop import IDLE_POLICIES, Instance


def read(
    path: PathLike,
    *,
    format: str | None = None,
    transport: PathLike | None = None,
    machines: PathLike | None = None,
    jobs: PathLike | None = None,
    deadline: float | None = None,
    idle_policy: str | None = None,
    processing_power: float | None = None,
    idle_power: float | None = None,
    transport_power: float | None = None,
    cannot: float | str | None = None,
    first_machine: int | None = None,
    depot: str | None = None,
    sheet: str | None = None,
    ignore_columns: str | Sequence[str] | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    time_unit: str | None = None,
) -> Instance:
    """The shop in a JSON, XLSX, CSV or text file. Bad input is an InputError, and a notice an InputNotice warning.

    `transport`, `machines` and `jobs` are further files: the travel matrix, the machines' powers, and the jobs'
    releases and deadlines. `deadline` and `idle_policy` replace the shop's, and each of the powers applies everywhere.

    The rest settle what a file leaves open, and a message names the one that is needed:

    - `format`: "json", "xlsx", "csv", "fjs", "shared-time" or "jsp"
    - `cannot`: the number that stands for "cannot", or "none"
    - `first_machine`: 0 or 1, for the text formats
    - `depot`: the "first" or "last" row of the travel matrix, or "none" for a shop without one
    - `sheet`: the one with the processing times
    - `ignore_columns`: headings to leave out
    - `encoding`: the code page; `decimal`: "point" or "comma"
    - `time_unit`: "seconds", "minutes", "hours" or "days", to which durations are converted
    """
    check_choice("format", format, SHOP_FORMATS)
    check_choice("idle_policy", idle_policy, IDLE_POLICIES)
    ignored = [ignore_columns, *ignore_columns.split(",")] if isinstance(ignore_columns, str) else ignore_columns
    reading = Reading(
        encoding=encoding,
        decimal=decimal,
        time_unit=time_unit,
        cannot=cannot,
        first_machine=first_machine,
        depot=depot,
        ignore_columns=ignored or (),
    )
    source = Source(path, reading)
    listed = None if machines is None else _further_facts(Source(machines, reading), "machine")
    draft = _read_draft(source, format or _detect(source), sheet, listed, has_travel=transport is not None)
    shop = draft.shop
    if listed:
        shop = facts.with_machine_facts(shop, listed)
    if jobs is not None:
        shop = facts.with_job_facts(shop, _further_facts(Source(jobs, reading), "job"))
    if transport is not None:
        shop = _with_travel_file(shop, Source(transport, reading), ordered=draft.ordered)
    if listed and (power := facts.transport_power(listed)) is not None:
        shop = overrides.with_transport_power(shop, power, reading)
    shop = finish(draft._replace(shop=shop), reading.defaults)
    shop = overrides.with_rules(replace(shop, depot=None) if depot == "none" else shop, deadline, idle_policy)
    powers = {"processing_power": processing_power, "idle_power": idle_power, "transport_power": transport_power}
    shop = overrides.with_powers(shop, powers, reading, source.path)
    overrides.report_defaults(shop, reading, source.path)
    reading.announce()
    return shop


def _detect(source: Source) -> str | None:
    """The format, or None for text in a dialect yet to be told."""
    if source.is_workbook:
        return "xlsx"
    if source.is_json:
        return "json"
    sheet = read_delimited(source, most=HEADER_DEPTH)
    if (table := find_routing(sheet)) is None:
        return None
    # Between spaces, words such as "jobs machines operations" may only explain the header of a text shop.
    below = [row for row in sheet.rows if row.line > table.header.line][:3]
    uneven = any(len(row.cells) > len(table.header.cells) for row in below)
    return None if sheet.delimiter in (" ", "\t") and uneven and all(map(is_amount, below[0].cells)) else "csv"


def _read_draft(
    source: Source, format: str | None, sheet: str | None, listed: facts.Facts | None, *, has_travel: bool
) -> Draft:
    reading = source.reading
    if (format == "xlsx") != source.is_workbook:
        raise source.error("this is not an XLSX workbook" if format == "xlsx" else f"this is a workbook, not {format}")
    is_text = format is None or format in TEXT_FORMATS
    for flag, value, applies in (
        ("--sheet", sheet, format == "xlsx"),
        ("--first-machine", reading.first_machine, is_text),
        ("--cannot", reading.cannot, format != "json"),
    ):
        if value is not None and not applies:
            source.notice(f"{flag} has no effect on this kind of file")
    if format == "json":
        with placed(source.path):
            document = json_text.parse(source.text)
            shop = instance_json.from_document(document, name=source.name)
        reading.defaults = instance_json.default_powers(document)
        return Draft(shop)
    if not is_text:
        return read_table_shop(source, sheet if format == "xlsx" else None, listed, has_travel=has_travel)
    shop, block = read_text_shop(source, format, has_travel=has_travel)
    if block and has_travel:
        source.notice("the matrix after the jobs was not used, since --transport replaces it")
    elif block:
        shop = _with_matrix(shop, block, ordered=True)
    return Draft(shop)


def _further_facts(source: Source, kind: str) -> facts.Facts:
    sheets = read_sheets(source)
    for expected in (False, True):
        for sheet in sheets:
            if not find_routing(sheet) and (table := facts.find_facts(sheet, kind, expected=expected)):
                _only(sheet, sheets)
                found = facts.read_facts(table, kind)
                if not found.rows:
                    raise sheet.error("there are no rows below the header", table.header)
                return found
    headings = "machine, processing power and idle power" if kind == "machine" else "job, release and deadline"
    raise source.error(f"found no table of {kind}s: it needs the headings {headings}")


def _only(sheet: Sheet, sheets: Sequence[Sheet]) -> None:
    if len(sheets) > 1:
        sheet.notice("of this workbook, only this sheet was used")


def _with_travel_file(shop: Instance, source: Source, *, ordered: bool) -> Instance:
    if not source.is_workbook and source.is_json:
        with placed(source.path):
            sheets = [_matrix_sheet(source)]
    else:
        sheets = read_sheets(source)
    names = [machine.name for machine in shop.machines]
    sheet = sheets[0] if len(sheets) == 1 else take_matrices(list(sheets), names)[0]
    if sheet is None:
        raise source.error("found no sheet with travel times; call it 'Travel times'")
    _only(sheet, sheets)
    changed = _with_matrix(shop, sheet, ordered=ordered)
    if changed.transport is shop.transport and changed.depot is shop.depot:
        raise sheet.error("the travel matrix is blank")
    if changed.transport is shop.transport:
        sheet.notice("it has times from the depot, but none between machines")
    if shop.depot and changed.depot is shop.depot and source.reading.depot != "none":
        source.notice("the matrix has no depot, so the shop keeps its own; --depot none removes it")
    if own := sum(transport.times is not None for transport in overrides.own_transports(shop)):
        source.notice(f"{own:,} jobs or operations keep their own travel times")
    return changed


def _matrix_sheet(source: Source) -> Sheet:
    """A matrix given as a JSON list of rows."""

    rows = matrix(json_text.parse(source.text), "a travel matrix in JSON")
    if not rows:
        raise InputError("the travel matrix is empty")
    return Sheet(source.path, source.reading, [Row(k, list(row)) for k, row in enumerate(rows, 1)], delimiter=" ")


def _with_matrix(shop: Instance, sheet: Sheet, *, ordered: bool) -> Instance:
    travel = read_travel(sheet, [machine.name for machine in shop.machines], ordered=ordered)
    changed = overrides.with_travel(shop, travel, sheet.reading)
    if changed.transport and not shop.transport:
        return replace(changed, transport=replace(changed.transport, power=DEFAULT_TRANSPORT_POWER))
    return changed
