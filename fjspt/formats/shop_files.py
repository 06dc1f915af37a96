"""Reading a shop, whatever the format."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import fields, replace
from datetime import date, time
from typing import TYPE_CHECKING, Any

from fjspt.errors import InputError
from fjspt.files import PathLike
from fjspt.formats import instance_json, overrides
from fjspt.formats.cells.frames import PathOrFrames, stand_in
from fjspt.formats.cells.source import Source
from fjspt.formats.messages import check_choice, flag_of
from fjspt.formats.reading import SHOP_FORMATS, TARIFF_OPTIONS, Reading, Request, given, without_collecting
from fjspt.formats.vehicles import with_fleet
from fjspt.instances.shop import IDLE_POLICIES, Instance

if TYPE_CHECKING:
    from fjspt.formats.layout.answers import Map
    from fjspt.formats.layout.model import Layout
    from fjspt.formats.layout.survey import Survey

_ANSWERS = ("map", "layout", "ignore_columns")


def read(
    path: PathOrFrames,
    *,
    format: str | None = None,
    transport: PathOrFrames | None = None,
    machines: PathOrFrames | None = None,
    jobs: PathOrFrames | None = None,
    routings: PathOrFrames | None = None,
    setups: PathOrFrames | None = None,
    shifts: PathOrFrames | None = None,
    breaks: PathOrFrames | Sequence[PathOrFrames] | None = None,
    deadline: float | str | date | None = None,
    soft_deadlines: bool = False,
    idle_policy: str | None = None,
    processing_power: float | None = None,
    idle_power: float | None = None,
    transport_power: float | None = None,
    vehicles: int | str | None = None,
    empty_power: float | None = None,
    cannot: float | str | None = None,
    first_machine: int | None = None,
    depot: str | None = None,
    sheet: str | None = None,
    ignore_columns: str | Sequence[str] | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    time_unit: str | None = None,
    start: str | date | time | None = None,
    timezone: str | None = None,
    date_order: str | None = None,
    map: Map | None = None,
    layout: Layout | PathLike | None = None,
    strict: bool = False,
    base_power: float | None = None,
    tariff: PathOrFrames | None = None,
    tariff_column: str | None = None,
    tariff_area: str | None = None,
    tariff_unit: str | None = None,
    tariff_timezone: str | None = None,
    now: float | str | date | None = None,
) -> Instance:
    """The shop in a JSON, XLSX, CSV or text file. Bad input is an InputError, and a notice an InputNotice warning.

    In place of any table's file there may be a pandas DataFrame, or a dict of them by sheet name.
    `transport`, `machines`, `jobs` and `setups` are further files: the travel matrix, the machines' powers, the jobs'
    or orders' quantities and dates, and the changeover times. If the orders come first, `routings` has their steps.
    `shifts` and `breaks` are tables of working hours, and of holidays and maintenance.
    `deadline`, which may be a date, and `idle_policy` replace the shop's, and each of the powers applies everywhere.
    `soft_deadlines` turns the jobs' deadlines into due dates.
    `vehicles` sets the fleet, or takes it away as "none", and `empty_power` is what one draws on an empty run.
    `tariff` is a file of prices that replaces the shop's own, or "none". `base_power` is what the plant itself draws.
    For planning again, prices need only begin by `now`, and the time before the first is then free. Changeover
    times are then kept also for families that no job has, since a machine may still be set up for one.

    A guess that is very likely right is a doubt. The shop keeps them as `doubts`, and with `strict` they are errors.
    The rest settle what a file leaves open, and a message names the one that is needed:

    - `map`: what columns mean, as in `{"Run hrs": "time:hours", "Pcs": "ignore"}`
    - `layout`: a Layout from `read_layout`, or the file that it was saved to
    - `start`: the date and time of time 0, from which dates are counted; `timezone`: the IANA zone of the clocks
    - `date_order`: "day-first" or "month-first", for dates such as 03/04/2027
    - `format`: "json", "xlsx", "csv", "fjs", "shared-time", "jsp" or "taillard"
    - `cannot`: the number that stands for "cannot", or "none"
    - `first_machine`: 0 or 1, for the text formats
    - `depot`: the "first" or "last" row of the travel matrix, or "none" for a shop without one
    - `sheet`: the one with the processing times
    - `ignore_columns`: headings to leave out
    - `encoding`: the code page; `decimal`: "point" or "comma"
    - `time_unit`: "seconds", "minutes", "hours" or "days", which the shop's times are in or are converted to
    - `tariff_column`, `tariff_area`: the column with the prices, and the area whose rows are wanted
    - `tariff_unit`: such as "EUR/MWh" or "ct/kWh"; `tariff_timezone`: the zone of the prices' times
    """
    call = ShopReading(**locals())
    shop = call.shop()
    call.reading.announce()
    return shop


def read_layout(path: PathOrFrames, **options: Any) -> Layout:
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


class ShopReading:
    """One call of `read`. Its survey has the layout afterwards, also if the reading stopped.

    A lone JSON file needs no survey, and so is read without loading the readers of tables.
    """

    def __init__(self, path: PathOrFrames, **options: Any) -> None:
        self.asked = Request(**{key.name: stand_in(options.pop(key.name, None), key.name) for key in fields(Request)})
        check_choice("format", self.asked.format, SHOP_FORMATS)
        check_choice("idle_policy", self.asked.idle_policy, IDLE_POLICIES)
        options = given(options)
        self._survey = _new_survey(**options) if options.keys() & _ANSWERS else None
        self.reading = self._survey.reading if self._survey else Reading(**options)
        self.source = Source(stand_in(path, "shop"), self.reading)

    @property
    def survey(self) -> Survey:
        self._survey = self._survey or _new_survey(reading=self.reading)
        return self._survey

    def shop(self) -> Instance:
        if self._survey is None and self.asked.tariff is None and self._is_lone_json():
            with without_collecting():
                shop, doubts = self._completed(self._from_files()), self.reading.settled_doubts()
        else:
            with self.survey.work():
                shop, doubts = self._completed(self._from_files()), self.survey.close()
        return replace(shop, doubts=doubts) if doubts else shop

    def _completed(self, shop: Instance) -> Instance:
        """With the options that change a shop of any format."""
        asked, reading, file, stated_deadline = self.asked, self.reading, self.source.path, shop.deadline
        shop = replace(shop, depot=None) if reading.depot == "none" else shop
        shop = overrides.with_rules(shop, asked.deadline, asked.idle_policy, reading)
        powers = {key: getattr(asked, key) for key in ("processing_power", "idle_power", "transport_power")}
        shop = overrides.with_powers(shop, powers, reading, file)
        shop = with_fleet(shop, reading, file)
        shop = shop if asked.base_power is None else replace(shop, base_power=asked.base_power)
        shop = self._with_tariff(shop, stated_deadline)
        overrides.report_defaults(shop, reading, file)
        if not (self._survey and self._survey.mapped.more):  # a schedule that follows may need them
            overrides.report_timebase(shop, reading, file)
        return shop

    def _with_tariff(self, shop: Instance, stated_deadline: float | None) -> Instance:
        has_sheet = self._survey and any(sheet.holds == "prices" for sheet in self._survey.sheets.values())
        if self.asked.tariff is None and not has_sheet:
            for keyword in (keyword for keyword in TARIFF_OPTIONS if getattr(self.reading, keyword)):
                self.source.notice(f"{flag_of(keyword)} has no effect without --tariff")
            if not self.reading.stated_tariff:
                return shop
        from fjspt.formats.tariffs import with_tariff

        return with_tariff(shop, self.survey, self.asked.tariff, self.source.path, stated_deadline)

    def _is_lone_json(self) -> bool:
        asked, reading = self.asked, self.reading
        files = asked.transport, asked.machines, asked.jobs, asked.routings, asked.setups, asked.shifts, asked.breaks
        others = asked.sheet, asked.format, reading.first_machine, reading.cannot
        return all(option is None for option in (*files, *others)) and self.source.is_json

    def _from_files(self) -> Instance:
        if self._is_lone_json():
            return instance_json.read_shop(self.source)
        from fjspt.formats.shop_parts import ShopParts

        return ShopParts(self.source, self.asked, self.survey).shop()


def _new_survey(**options: Any) -> Survey:
    from fjspt.formats.layout.survey import Survey

    return Survey(**options)
