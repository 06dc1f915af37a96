"""The options of the commands that read a shop or a schedule. The readers check their values."""

import warnings
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, fields, replace
from datetime import datetime
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import fjspt
from fjspt.cli.options import file_option, one_of
from fjspt.errors import InputError
from fjspt.instances.checks import shown, signed
from fjspt.instances.shop import IDLE_POLICIES, Instance
from fjspt.report.wording import SWITCHED_ON
from fjspt.schedules.result import Result
from fjspt.schedules.schedule import Schedule

if TYPE_CHECKING:
    from fjspt.formats.layout.answers import Answers

_SHOP = "The shop"
_READING = "Where a file can be read in several ways"
_POLICY_HELP = "When a machine is on. " + " ".join(f"{name}: {when}." for name, when in SWITCHED_ON.items())
_SPELLING = ("encoding", "decimal", "time_unit", "start", "timezone", "date_order", "strict")  # of a schedule too


def _rule(metavar: str, help: str) -> Any:
    return typer.Option(metavar=metavar, help=help, rich_help_panel=_SHOP)


def _answer(metavar: str, help: str) -> Any:
    return typer.Option(metavar=metavar, help=help, rich_help_panel=_READING)


@dataclass(frozen=True)
class ShopOptions:
    """Each field is the keyword of `fjspt.read` with that name."""

    transport: Annotated[
        Path | None, file_option(help="Travel times between the machines, with or without a depot.", panel=_SHOP)
    ] = None
    machines: Annotated[Path | None, file_option(help="A table of machines and their powers.", panel=_SHOP)] = None
    jobs: Annotated[
        Path | None, file_option("--jobs", "--orders", help="Orders or jobs, with quantities and dates.", panel=_SHOP)
    ] = None
    routings: Annotated[
        Path | None, file_option("--routings", "--routing", help="The steps, if SHOP has the orders.", panel=_SHOP)
    ] = None
    setups: Annotated[Path | None, file_option(help="Changeover times between families.", panel=_SHOP)] = None
    shifts: Annotated[Path | None, file_option(help="A table of working hours.", panel=_SHOP)] = None
    breaks: Annotated[list[Path] | None, file_option(help="Holidays or maintenance; may be repeated.", panel=_SHOP)] = (
        None
    )
    start: Annotated[str | None, _rule("DATE", 'The date and time of time 0: "2027-03-01 06:00".')] = None
    timezone: Annotated[str | None, _rule("ZONE", "The zone of the shop's clocks, such as Europe/Berlin.")] = None
    deadline: Annotated[str | None, _rule("T", "Every job must end by this time or date.")] = None
    soft_deadlines: Annotated[
        bool,
        typer.Option(
            "--soft-deadlines",
            help="Treat the jobs' deadlines as due dates, which they may miss.",
            rich_help_panel=_SHOP,
        ),
    ] = False
    idle_policy: Annotated[str | None, one_of(IDLE_POLICIES, help=_POLICY_HELP, panel=_SHOP)] = None
    processing_power: Annotated[float | None, _rule("X", "Every machine's power while it works.")] = None
    idle_power: Annotated[float | None, _rule("X", "Every machine's power while it is on and waits.")] = None
    transport_power: Annotated[float | None, _rule("X", "The power of every trip.")] = None
    vehicles: Annotated[str | None, _rule("N", "So many vehicles carry the jobs; none for no limit.")] = None
    empty_power: Annotated[float | None, _rule("X", "A vehicle's power on an empty run.")] = None
    base_power: Annotated[float | None, _rule("X", "What the plant itself draws until the last job ends.")] = None
    tariff: Annotated[
        Path | None, file_option(help="Prices of electricity, such as a day-ahead export; or none.", panel=_SHOP)
    ] = None

    map: Annotated[
        list[str] | None, _answer("COLUMN=MEANING", 'As in "Run hrs=time:hours" or "Pcs=ignore"; may be repeated.')
    ] = None
    layout: Annotated[Path | None, file_option(help="A layout from 'fjspt info --save-layout'.", panel=_READING)] = None
    strict: Annotated[
        bool, typer.Option("--strict", help="Stop at every doubt about the reading.", rich_help_panel=_READING)
    ] = False
    date_order: Annotated[str | None, _answer("ORDER", "For 03/04/2027: day-first or month-first.")] = None
    format: Annotated[str | None, _answer("NAME", "json, xlsx, csv, fjs, shared-time, jsp or taillard.")] = None
    first_machine: Annotated[int | None, _answer("0|1", "What machines count from, in a text shop.")] = None
    depot: Annotated[
        str | None, _answer("ROW", "The travel table's row for the depot, where jobs enter: first, last or none.")
    ] = None
    cannot: Annotated[str | None, _answer("X", "The time that stands for 'cannot run here', or none.")] = None
    sheet: Annotated[str | None, _answer("NAME", "The sheet with the processing times.")] = None
    ignore_columns: Annotated[str | None, _answer("A,B", "Columns to leave out, as with --map.")] = None
    encoding: Annotated[str | None, _answer("NAME", "The text's encoding, such as cp1252.")] = None
    decimal: Annotated[str | None, _answer("MARK", "The decimal mark: point or comma.")] = None
    time_unit: Annotated[str | None, _answer("UNIT", "Of the times: seconds, minutes, hours or days.")] = None
    tariff_column: Annotated[str | None, _answer("NAME", "The column with the prices, or a part of its name.")] = None
    tariff_area: Annotated[str | None, _answer("NAME", "The area whose rows have the prices, such as DK1.")] = None
    tariff_unit: Annotated[str | None, _answer("UNIT", "Of the prices, such as EUR/MWh or ct/kWh.")] = None
    tariff_timezone: Annotated[str | None, _answer("ZONE", "Of the prices' times, such as UTC or Europe/Oslo.")] = None

    def read(self, path: Path, *, more: bool = False, now: float | datetime | None = None) -> Instance:
        """With `more` tables to come, what `--map` names may be in one of those."""
        options: dict[str, Any] = self.given() | {"now": now}
        if self.map or more:
            options["map"], self.answers.more = self.answers, more
        return fjspt.read(path, **options)

    def moment(self, text: str, flag: str) -> float | datetime:
        """The value of an option that is a time of the shop or a date. A bare date is that day's start."""
        from fjspt.formats.cells.dates import typed_moment

        try:
            number = float(text)
        except ValueError:
            if found := typed_moment(text, self.date_order):
                return found[0]
            example = 'a number, or a date and time such as "2027-03-02 10:00"'
            raise InputError(f"{flag} must be {example}, not {shown(text)}") from None
        return signed(number, flag)

    @cached_property
    def answers(self) -> "Answers":
        from fjspt.formats.layout.answers import Answers

        return Answers(self.map)

    def given(self) -> dict[str, Any]:
        counted = self.vehicles and self.vehicles.isdecimal() and len(self.vehicles) < 10
        given = _given(self) | ({"vehicles": int(str(self.vehicles))} if counted else {})
        given |= {"tariff": "none"} if str(self.tariff).lower() == "none" and self.tariff else {}
        with suppress(ValueError):  # then it is a date
            given |= {"deadline": float(self.deadline or "")}
        return given

    def files(self) -> list[Path]:
        return [*(value for value in self.given().values() if isinstance(value, Path)), *(self.breaks or ())]

    def recorded_in(self, result: Result) -> Result:
        """The result with these options among its rules, so that a later audit can name those it lacks."""
        flags = {flag: str(value) if isinstance(value, Path) else value for flag, value in self.flags().items()}
        flags |= {"--breaks": list(map(str, self.breaks))} if self.breaks else {}
        return replace(result, rules={**result.rules, "flags": flags})

    def flags(self) -> dict[str, Any]:
        """Those that bear on the shop's rules, by their flags."""
        from fjspt.formats.messages import flag_of

        unrecorded = ("format", "encoding", "strict")
        return {flag_of(name): value for name, value in self.given().items() if name not in unrecorded}


@dataclass(frozen=True)
class ScheduleOptions:
    """Each field is the keyword of `fjspt.read_schedule` with that name."""

    count_from: Annotated[
        str | None, _answer("0|1", "What a schedule's numbers count from; 0,0,1 for job, operation, machine.")
    ] = None
    columns: Annotated[str | None, _answer("A,B", "A schedule's columns, as in job,machine,operation,start.")] = None
    schedule_sheet: Annotated[str | None, _answer("NAME", "The sheet with the schedule.")] = None

    def read(self, path: Path, shop: Instance, reading: ShopOptions, *, more: bool = False) -> Schedule:
        spelling = {name: value for name, value in reading.given().items() if name in _SPELLING}
        if reading.map:
            spelling["map"], reading.answers.more = reading.answers, more
        return fjspt.read_schedule(path, shop, **_given(self), **spelling)

    def read_with_shop(
        self, path: Path, shop_file: Path, reading: ShopOptions, present: float | datetime | None = None
    ) -> tuple[Instance, Schedule]:
        """If the schedule was planned again, the shop is read as it was then: with that moment as `now`."""
        try:
            with warnings.catch_warnings(record=True) as notices:
                shop = reading.read(shop_file, more=may_be_table(path), now=present)
                schedule = self.read(path, shop, reading)
            if (now := schedule.now) is None:
                _repeat(notices)
                return shop, schedule
        except InputError:
            if (now := self._now_of(path, shop_file, replace(reading, tariff=Path("none")))) is None:
                _repeat(notices)
                raise
        shop = reading.read(shop_file, more=may_be_table(path), now=now)
        return shop, self.read(path, shop, reading)

    def _now_of(self, path: Path, shop_file: Path, reading: ShopOptions) -> float | None:
        with suppress(InputError), warnings.catch_warnings(action="ignore"):
            return self.read(path, reading.read(shop_file, more=may_be_table(path), now=0), reading, more=True).now
        return None


def may_be_table(plan: Path | None) -> bool:
    return plan is not None and plan.suffix.lower() != ".json"


def _repeat(notices: Sequence[warnings.WarningMessage]) -> None:
    for notice in notices:
        warnings.showwarning(notice.message, notice.category, notice.filename, notice.lineno)


def _given(options: Any) -> dict[str, Any]:
    values = {each.name: getattr(options, each.name) for each in fields(options)}
    return {name: value for name, value in values.items() if value is not None and value is not False}
