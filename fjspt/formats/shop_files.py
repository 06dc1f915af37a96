"""Reading a shop, whatever the format."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from datetime import date, time
from typing import Any

from fjspt.errors import InputError
from fjspt.files import PathLike
from fjspt.formats import instance_json, json_text, overrides
from fjspt.formats.cells.sheet import Row, Sheet
from fjspt.formats.cells.source import Source
from fjspt.formats.layout.answers import Map
from fjspt.formats.layout.kinds import kind_of, may_be_table
from fjspt.formats.layout.model import Layout
from fjspt.formats.layout.rosters import Roster
from fjspt.formats.layout.shop import find_further_roster, find_further_trips, find_shop
from fjspt.formats.layout.survey import Survey
from fjspt.formats.layout.travel import Trips, find_trips
from fjspt.formats.messages import check_choice, placed
from fjspt.formats.reading import SHOP_FORMATS, TEXT_FORMATS
from fjspt.formats.tables.shop_reader import Draft, read_table_shop
from fjspt.formats.tables.travel import read_travel
from fjspt.formats.tables.values import Facts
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
    start: str | date | time | None = None,
    map: Map | None = None,
    layout: Layout | PathLike | None = None,
    strict: bool = False,
) -> Instance:
    """The shop in a JSON, XLSX, CSV or text file. Bad input is an InputError, and a notice an InputNotice warning.

    `transport`, `machines` and `jobs` are further files: the travel matrix, the machines' powers, and the jobs'
    releases and deadlines. `deadline` and `idle_policy` replace the shop's, and each of the powers applies everywhere.

    A guess that is very likely right is a doubt. The shop keeps them as `doubts`, and with `strict` they are errors.
    The rest settle what a file leaves open, and a message names the one that is needed:

    - `map`: what columns mean, as in `{"Run hrs": "time:hours", "Pcs": "ignore"}`
    - `layout`: a Layout from `read_layout`, or the file that it was saved to
    - `start`: the date and time of time 0, from which dates are counted
    - `format`: "json", "xlsx", "csv", "fjs", "shared-time", "jsp" or "taillard"
    - `cannot`: the number that stands for "cannot", or "none"
    - `first_machine`: 0 or 1, for the text formats
    - `depot`: the "first" or "last" row of the travel matrix, or "none" for a shop without one
    - `sheet`: the one with the processing times
    - `ignore_columns`: headings to leave out
    - `encoding`: the code page; `decimal`: "point" or "comma"
    - `time_unit`: "seconds", "minutes", "hours" or "days", to which durations are converted
    """
    call = ShopReading(**locals())
    shop = call.shop()
    call.survey.reading.announce()
    return shop


def read_layout(path: PathLike, **options: Any) -> Layout:
    """How `read`, with these options, understands the sheets and columns of a shop's files.

    What would stop the reading of a table is among the layout's `problems`, and is not raised.
    """
    call = ShopReading(path, **options)
    try:
        call.shop()
    except InputError:
        if not call.survey.sheets:
            raise
    return call.survey.layout()


@dataclass(frozen=True)
class _Request:
    """The options of `read` that are not the survey's."""

    format: str | None = None
    sheet: str | None = None
    transport: PathLike | None = None
    machines: PathLike | None = None
    jobs: PathLike | None = None
    deadline: float | None = None
    idle_policy: str | None = None
    processing_power: float | None = None
    idle_power: float | None = None
    transport_power: float | None = None


class ShopReading:
    """One call of `read`. Its survey has the layout afterwards, also if the reading stopped."""

    def __init__(self, path: PathLike, **options: Any) -> None:
        self.asked = _Request(**{each.name: options.pop(each.name, None) for each in fields(_Request)})
        check_choice("format", self.asked.format, SHOP_FORMATS)
        check_choice("idle_policy", self.asked.idle_policy, IDLE_POLICIES)
        self.survey = Survey(**options)
        self.reading = self.survey.reading
        self.source = Source(path, self.reading)

    def shop(self) -> Instance:
        asked, reading, file = self.asked, self.reading, self.source.path
        with self.survey.work():
            shop = self._from_files()
            shop = replace(shop, depot=None) if reading.depot == "none" else shop
            shop = overrides.with_rules(shop, asked.deadline, asked.idle_policy)
            powers = {key: getattr(asked, key) for key in ("processing_power", "idle_power", "transport_power")}
            shop = overrides.with_powers(shop, powers, reading, file)
            overrides.report_defaults(shop, reading, file)
            doubts = self.survey.close()
        return replace(shop, doubts=doubts) if doubts else shop

    def _from_files(self) -> Instance:
        asked, survey = self.asked, self.survey
        listed = None if asked.machines is None else self._roster(asked.machines, "machines")
        travel = [] if asked.transport is None else self._travel_sheets(Source(asked.transport, self.reading))
        draft = self._draft(listed, travel)
        orders = None if asked.jobs is None else self._roster(asked.jobs, "jobs")
        survey.settle()
        machines, jobs = Facts(), Facts()
        power = draft.take_machines(listed, machines) if listed else None
        if orders:
            draft.take_jobs(orders, jobs)
        draft.shop = jobs.about_jobs(machines.about_machines(draft.shop, self.reading))
        if travel:
            draft.shop = self._with_travel_file(draft, travel)
        if power is not None:
            draft.shop = overrides.with_transport_power(draft.shop, power, self.reading)
        return draft.finished(self.reading)

    def _roster(self, path: PathLike, holds: str) -> Roster:
        return find_further_roster(self.survey, self.survey.read_sheets(Source(path, self.reading)), holds)

    def _draft(self, listed: Roster | None, travel: Sequence[Sheet]) -> Draft:
        source, survey, reading = self.source, self.survey, self.reading
        format = self.asked.format or kind_of(survey, source)
        if (format == "xlsx") != source.is_workbook:
            raise source.error(
                "this is not an XLSX workbook" if format == "xlsx" else f"this is a workbook, not {format}"
            )
        if format is None or format in TEXT_FORMATS:
            try:
                return self._checked(self._text_draft(format, has_travel=bool(travel)), "text")
            except InputError:
                if format or not may_be_table(survey, source):
                    raise
        if format == "json":
            with placed(source.path):
                document = json_text.parse(source.text)
                shop = instance_json.from_document(document, name=source.name)
            reading.defaults = instance_json.default_powers(document)
            return self._checked(Draft(shop), format)
        wanted = self.asked.sheet if format == "xlsx" else None
        layout = find_shop(survey, survey.read_sheets(source), wanted, listed, travel)
        return self._checked(read_table_shop(layout, source), format or "csv")

    def _checked(self, draft: Draft, kind: str) -> Draft:
        for flag, value, applies in (
            ("--sheet", self.asked.sheet, kind == "xlsx"),
            ("--first-machine", self.reading.first_machine, kind == "text"),
            ("--cannot", self.reading.cannot, kind != "json"),
        ):
            if value is not None and not applies:
                self.source.notice(f"{flag} has no effect on this kind of file")
        return draft

    def _text_draft(self, dialect: str | None, *, has_travel: bool) -> Draft:
        shop, block = read_text_shop(self.source, dialect, has_travel=has_travel)
        if block and has_travel:
            self.source.notice("the matrix after the jobs was not used, since --transport replaces it")
        elif block:
            self.survey.take(self.survey.add(block), "travel", "sure", "the block after the jobs")
            shop = _with_trips(shop, find_trips(self.survey, block, _machines(shop), ordered=True))
        return Draft(shop)

    def _travel_sheets(self, source: Source) -> list[Sheet]:
        if source.is_workbook or not source.is_json:
            return self.survey.read_sheets(source)
        with placed(source.path):
            rows = matrix(json_text.parse(source.text), "a travel matrix in JSON")
        if not rows:
            raise source.error("the travel matrix is empty")
        numbered = [Row(k, list(row)) for k, row in enumerate(rows, 1)]
        return [self.survey.add(Sheet(source.path, self.reading, numbered, delimiter=" "))]

    def _with_travel_file(self, draft: Draft, sheets: Sequence[Sheet]) -> Instance:
        shop = draft.shop
        trips = find_further_trips(self.survey, sheets, _machines(shop), ordered=draft.ordered)
        changed, sheet = _with_trips(shop, trips), trips.sheet
        if changed.transport is shop.transport and changed.depot is shop.depot:
            raise sheet.error("the travel matrix is blank")
        if changed.transport is shop.transport:
            sheet.notice("it has times from the depot, but none between machines")
        if shop.depot and changed.depot is shop.depot and self.reading.depot != "none":
            sheet.notice("the matrix has no depot, so the shop keeps its own; --depot none removes it")
        if own := sum(transport.times is not None for transport in overrides.own_transports(shop)):
            sheet.notice(f"{own:,} jobs or operations keep their own travel times")
        return changed


def _machines(shop: Instance) -> list[str]:
    return [machine.name for machine in shop.machines]


def _with_trips(shop: Instance, trips: Trips) -> Instance:
    changed = overrides.with_travel(shop, read_travel(trips, _machines(shop)), trips.sheet.reading)
    if changed.transport and not shop.transport:
        return replace(changed, transport=replace(changed.transport, power=DEFAULT_TRANSPORT_POWER))
    return changed
