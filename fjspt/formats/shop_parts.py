"""A shop put together from its main file and any further ones. A lone JSON file needs none of this."""

from collections.abc import Sequence
from dataclasses import replace

from fjspt.errors import InputError
from fjspt.files import PathLike
from fjspt.formats import instance_json, json_text, overrides
from fjspt.formats.cells.sheet import Row, Sheet
from fjspt.formats.cells.source import Source
from fjspt.formats.layout.calendar.sheets import without_calendars
from fjspt.formats.layout.further import find_further_changeovers, find_further_roster, find_further_trips
from fjspt.formats.layout.kinds import format_of, may_be_table
from fjspt.formats.layout.lists.rosters import Roster, settle_roster
from fjspt.formats.layout.matrices.changeovers import find_blocks
from fjspt.formats.layout.matrices.travel import Trips, find_trips
from fjspt.formats.layout.settings import take_timebase
from fjspt.formats.layout.shop import find_shop
from fjspt.formats.layout.survey import Survey
from fjspt.formats.layout.table import Table
from fjspt.formats.messages import placed
from fjspt.formats.prices.sheets import without_prices
from fjspt.formats.reading import TEXT_FORMATS, Request
from fjspt.formats.tables.calendar.reader import with_calendars
from fjspt.formats.tables.draft import Draft
from fjspt.formats.tables.setups import Setups, families_of, with_setups
from fjspt.formats.tables.shop_reader import read_table_shop
from fjspt.formats.tables.travel import read_travel
from fjspt.formats.tables.values import Facts
from fjspt.formats.text.shop_reader import read_text_shop
from fjspt.instances.checks import matrix
from fjspt.instances.rules.transport import DEFAULT_TRANSPORT_POWER
from fjspt.instances.shop import Instance


class ShopParts:
    def __init__(self, source: Source, asked: Request, survey: Survey) -> None:
        self.source, self.asked, self.survey, self.reading = source, asked, survey, survey.reading

    def shop(self) -> Instance:
        survey = self.survey
        why = "by --jobs" if self.asked.jobs is not None else "it is the first file, beside --routings"
        self._take_routings()
        asked, listing = self.asked, self._table(self.asked.machines, "machines")
        listed = settle_roster(listing, "given", "by --machines") if listing else None
        ordering = self._table(asked.jobs, "jobs")
        travel = [] if asked.transport is None else self._travel_sheets(Source(asked.transport, self.reading))
        draft = self._draft(listed, ordering, travel)
        orders = ordering and settle_roster(ordering, "given", why, draft.routed())
        survey.settle()
        machines, jobs = Facts(), Facts()
        power = draft.take_machines(listed, machines) if listed else None
        if orders:
            draft.take_jobs(orders, jobs)
        draft.shop = jobs.about_jobs(machines.about_machines(draft.shop, self.reading))
        draft.complete_jobs(survey)
        if travel:
            draft.shop = self._with_travel_file(draft, travel)
        if power is not None:
            draft.shop = overrides.with_transport_power(draft.shop, power, self.reading)
        draft.complete_machines(self.reading)
        machines_by_name = draft.machines_by_name()
        for sheet in self._changeover_sheets(draft):
            draft.setups.blocks += find_blocks(survey, sheet, machines_by_name)
        draft.shop = with_setups(draft.shop, draft.setups, survey)
        draft.shop = overrides.with_timebase(draft.shop, self.reading)
        draft.shop = with_calendars(draft.shop, survey, asked, machines_by_name, draft.machine_tables)
        return draft.finished(self.reading)

    def _changeover_sheets(self, draft: Draft) -> list[Sheet]:
        if self.asked.setups is None:
            return draft.changeovers
        if draft.changeovers or any(machine.setups for machine in draft.shop.machines):
            self.source.notice("its own changeover times were not used, since --setups replaces them")
        for sheet in draft.changeovers:
            self.survey.take(sheet, None, "sure", "--setups replaces it")
        source = Source(self.asked.setups, self.reading)
        if source.is_json:
            raise source.error("--setups takes a table; in JSON, changeover times belong in the shop's own file")
        return find_further_changeovers(self.survey, self.survey.read_sheets(source))

    def _take_routings(self) -> None:
        """They become the main file, unless that is a workbook, which may have more than the orders."""
        is_one_table = None in frames.by_title if (frames := self.source.frames) else not self.source.is_workbook
        if self.asked.routings is None or not is_one_table:
            return
        if self.asked.jobs is not None:
            raise self.source.error("with --routings this is the table of orders, so leave out --jobs or --orders")
        orders, self.source = self.source, Source(self.asked.routings, self.reading)
        self.asked, self.source.name = replace(self.asked, jobs=frames or orders.path, routings=None), orders.name

    def _sheets(self, path: PathLike | None) -> list[Sheet]:
        return [] if path is None else self.survey.read_sheets(Source(path, self.reading))

    def _table(self, path: PathLike | None, holds: str) -> Table | None:
        return None if path is None else find_further_roster(self.survey, self._sheets(path), holds)

    def _draft(self, listed: Roster | None, orders: Table | None, travel: Sequence[Sheet]) -> Draft:
        source, survey = self.source, self.survey
        format = self.asked.format or format_of(survey, source)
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
            return self._checked(_exact(instance_json.read_shop(source)), format)
        wanted = self.asked.sheet if format == "xlsx" else None
        sheets = survey.read_sheets(source) + self._sheets(self.asked.routings)
        sheets = without_prices(survey, sheets)
        take_timebase(survey, sheets)
        layout = find_shop(survey, without_calendars(survey, sheets), wanted, listed, orders, travel)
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
        return _exact(shop)

    def _travel_sheets(self, source: Source) -> list[Sheet]:
        if not source.is_json:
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


def _exact(shop: Instance) -> Draft:
    return Draft(shop, setups=Setups(has_families=bool(families_of(shop))))


def _machines(shop: Instance) -> list[str]:
    return [machine.name for machine in shop.machines]


def _with_trips(shop: Instance, trips: Trips) -> Instance:
    changed = overrides.with_travel(shop, read_travel(trips, _machines(shop)), trips.sheet.reading)
    if changed.transport and not shop.transport:
        return replace(changed, transport=replace(changed.transport, power=DEFAULT_TRANSPORT_POWER))
    return changed
