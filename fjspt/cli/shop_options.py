"""The options of the commands that read a shop or a schedule. The readers check their values."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, fields, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import fjspt
from fjspt.cli.options import file_option, one_of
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

    def read(self, path: Path, *, more: object = False) -> Instance:
        """With `more` files to come, what `--map` names may be in one of those."""
        options = self.given()
        if self.map or more:
            options["map"], self.answers.more = self.answers, bool(more)
        return fjspt.read(path, **options)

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
        flags = {flag: str(value) if isinstance(value, Path) else value for flag, value in self._flags().items()}
        flags |= {"--breaks": list(map(str, self.breaks))} if self.breaks else {}
        return replace(result, rules={**result.rules, "flags": flags})

    def differences(self, shop: Instance, rules: Mapping[str, Any]) -> tuple[dict[str, Any], list[str]]:
        """The flags to add and those to leave out, to read the shop under the rules that a result records."""
        now, recorded = self._flags(), rules.get("flags")
        then = dict.fromkeys(now) | dict(recorded) if isinstance(recorded, Mapping) else {}
        # These are recorded by value, whether they came from the file or from a flag.
        vehicles = shop.fleet and shop.fleet.vehicles
        for name, value in (("deadline", shop.deadline), ("idle_policy", shop.idle_policy), ("vehicles", vehicles)):
            if name in rules:
                then[_flag(name)] = rules[name]
                if rules[name] == value:
                    del then[_flag(name)]
        files = {flag for flag, value in now.items() if isinstance(value, Path) or flag == "--breaks"}
        add = {  # a file has many paths
            flag: value for flag, value in then.items() if value not in (None, now.get(flag)) and flag not in files
        }
        return add, [flag for flag, value in then.items() if value is None and flag in now]

    def _flags(self) -> dict[str, Any]:
        unrecorded = ("format", "encoding", "strict")
        return {_flag(name): value for name, value in self.given().items() if name not in unrecorded}


@dataclass(frozen=True)
class ScheduleOptions:
    """Each field is the keyword of `fjspt.read_schedule` with that name."""

    count_from: Annotated[
        str | None, _answer("0|1", "What a schedule's numbers count from; 0,0,1 for job, operation, machine.")
    ] = None
    columns: Annotated[str | None, _answer("A,B", "A schedule's columns, as in job,machine,operation,start.")] = None
    schedule_sheet: Annotated[str | None, _answer("NAME", "The sheet with the schedule.")] = None

    def read(self, path: Path, shop: Instance, shop_options: ShopOptions) -> Schedule:
        spelling = {name: value for name, value in shop_options.given().items() if name in _SPELLING}
        shop_options.answers.more = False
        return fjspt.read_schedule(path, shop, **_given(self), **spelling, map=shop_options.answers)


def _given(options: Any) -> dict[str, Any]:
    values = {each.name: getattr(options, each.name) for each in fields(options)}
    return {name: value for name, value in values.items() if value is not None and value is not False}


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")
