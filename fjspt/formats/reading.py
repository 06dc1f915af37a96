"""One call of a reader: how the user says that the files are spelt, and the notices and doubts that it gathers."""

import gc
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date, datetime
from pathlib import Path
from typing import Any, NamedTuple

from fjspt.errors import InputError, InputNotice
from fjspt.files import PathLike
from fjspt.formats.cells.dates import NO_DAY, ORDERS, parse_start
from fjspt.formats.cells.units import SECONDS_IN
from fjspt.formats.messages import TIME_UNIT, check_choice, counted, option
from fjspt.instances.checks import amount, flag, label, shown, signed
from fjspt.instances.rules.fleet import Fleet
from fjspt.instances.timebase import TimeBase, zone_named
from fjspt.limits import MAX_VEHICLES

TEXT_FORMATS = ("fjs", "shared-time", "jsp", "taillard")
SHOP_FORMATS = ("json", "xlsx", "csv", *TEXT_FORMATS)
TARIFF_OPTIONS = ("tariff_column", "tariff_area", "tariff_unit", "tariff_timezone")


@dataclass(frozen=True)
class Request:
    """The options of `read` that are not the survey's."""

    format: str | None = None
    sheet: str | None = None
    transport: PathLike | None = None
    machines: PathLike | None = None
    jobs: PathLike | None = None
    routings: PathLike | None = None
    setups: PathLike | None = None
    shifts: PathLike | None = None
    breaks: PathLike | Sequence[PathLike] | None = None
    deadline: float | str | date | None = None
    idle_policy: str | None = None
    processing_power: float | None = None
    idle_power: float | None = None
    transport_power: float | None = None
    base_power: float | None = None
    tariff: PathLike | None = None


class Doubt(NamedTuple):
    """A reading that is very likely right. `advice` settles it; it is for the user, and does not travel with a plan."""

    file: Path
    text: str
    advice: str

    def __str__(self) -> str:
        return f"{self.file.name.encode(errors='replace').decode()}: {self.text}"


class DepotColumn(NamedTuple):
    """A workbook that fjspt wrote (`is_ours`) has these times only if the shop had them."""

    times: tuple[float, ...]
    file: Path
    is_ours: bool


@dataclass(kw_only=True)
class Reading:
    encoding: str | None = None
    decimal: str | None = None
    time_unit: str | None = None
    start: Any = None
    timezone: str | None = None
    date_order: str | None = None
    soft_deadlines: bool = False
    cannot: float | str | None = None
    first_machine: int | None = None
    depot: str | None = None
    strict: bool = False
    vehicles: int | str | None = None
    empty_power: float | None = None
    tariff_column: str | None = None
    tariff_area: str | None = None
    tariff_unit: str | None = None
    tariff_timezone: str | None = None
    now: float | str | date | None = None

    notices: dict[str, None] = field(default_factory=dict, init=False)
    doubts: dict[Doubt, None] = field(default_factory=dict, init=False)
    # The keywords of the powers that the files leave out, each with its machines, or "trips" and "the depot".
    defaults: dict[str, list[str]] = field(default_factory=dict, init=False)
    # The keywords of a Fleet that the tables state, and a travel matrix's times back to the depot.
    stated_fleet: dict[str, float] = field(default_factory=dict, init=False)
    depot_column: DepotColumn | None = field(default=None, init=False)
    # What the shop's own file says of its tariff, under the keys of JSON. It is added once the deadline is known.
    stated_tariff: dict[str, Any] = field(default_factory=dict, init=False)
    stated_base: TimeBase = field(default_factory=TimeBase, init=False)  # what that tariff's numbers count from
    # For times and for powers: the first unit that a heading named, and where.
    units: dict[str, tuple[str, str]] = field(default_factory=dict, init=False)
    # The unit of the shop's times, the moment of its time 0 and its zone, if the user or the files tell them.
    shop_unit: str | None = field(default=None, init=False)
    origin: datetime | None = field(default=None, init=False)
    zone: str | None = field(default=None, init=False)
    _bases: dict[object, TimeBase] = field(default_factory=dict, init=False)

    def __post_init__(self) -> None:
        check_choice("decimal", self.decimal, ("point", "comma"))
        check_choice("time_unit", self.time_unit, tuple(SECONDS_IN))
        check_choice("date_order", self.date_order, ORDERS)
        flag(self.soft_deadlines, "soft_deadlines")
        check_choice("depot", self.depot, ("first", "last", "none"))
        check_choice("first_machine", self.first_machine, (0, 1))
        if self.cannot not in (None, "none"):
            try:
                self.cannot = float(self.cannot)
            except (TypeError, ValueError):
                raise InputError(f"cannot must be a number or 'none', not {shown(self.cannot)}") from None
        if self.vehicles not in (None, "none"):
            self.vehicles = _count_of_vehicles(self.vehicles)
        if self.empty_power is not None:
            self.empty_power = amount(self.empty_power, "empty_power")
        for keyword in TARIFF_OPTIONS:
            if (text := getattr(self, keyword)) is not None:
                label(text, keyword)
        if self.timezone is not None:
            zone_named(self.timezone)
        self.shop_unit, self.zone = self.time_unit, self.timezone
        self.origin = None if self.start is None else parse_start(self.start, self.date_order)

    def adopt(self, time_unit: str | None = None, start: datetime | None = None, timezone: str | None = None) -> None:
        """Take what a file states about the shop's times. The user's start and zone win over the file's."""
        if time_unit and self.time_unit not in (None, time_unit):
            cause = f"the shop states that its times are in {time_unit}, not in {self.time_unit}"
            raise InputError(f"{cause}; give {option('time_unit', time_unit)}, or leave that option out")
        if time_unit:
            self.time_unit = self.shop_unit = time_unit
        if start and self.origin and not self.has_date:  # the user names only the hour
            self.origin = datetime.combine(start.date(), self.origin.time(), start.tzinfo)
        self.origin, self.zone = self.origin or start, self.zone or timezone

    @property
    def has_date(self) -> bool:
        """Whether the start is known, and as more than a time of day."""
        return self.origin is not None and self.origin.date() != NO_DAY.date()

    @property
    def timebase(self) -> TimeBase:
        """It has a start only once both the date and the unit are known."""
        known = (self.shop_unit, self.origin, self.zone) if self.has_date and self.shop_unit else (self.shop_unit,)
        if known not in self._bases:  # each dated cell asks for it
            self._bases[known] = TimeBase(*known)
        return self._bases[known]

    def time_of(self, when: datetime) -> float:
        """The shop's time of a moment. If the start is only a time of day, the moment must count from its day."""
        assert self.origin and self.shop_unit
        if not self.has_date:
            return (when - self.origin).total_seconds() / SECONDS_IN[self.shop_unit]
        base = self.timebase
        if when.tzinfo and not base.zone:
            example = option("timezone", "Europe/Berlin")
            raise InputError(f"has an offset from UTC; name the zone of the shop's clocks, as in {example}")
        return base.to_time(when)

    def asking_for_clock(self, start: str | None, zone: str | None = None) -> str | None:
        """What the user must still say before dates can be read, with this example of a `start` and of a `zone`."""
        needs = {"when the plan starts": option("start", start)} if start else {}
        needs |= {"the zone of the shop's clocks": option("timezone", zone)} if zone else {}
        needs |= {} if self.shop_unit else {"the unit of the shop's times": TIME_UNIT}
        return f"say {' and '.join(needs)}, as in {' '.join(needs.values())}" if needs else None

    @property
    def prices_needed_from(self) -> float:
        """Time 0, or the moment from which the shop is planned again."""
        if isinstance(self.now, str | date):
            return max(0.0, self.timebase.to_time(self.now, "now"))
        return max(0.0, signed(self.now or 0.0, "now"))

    def notice(self, file: object, text: str) -> None:
        """Something that is certain, and worth knowing."""
        self.notices[f"{file}: {text}"] = None

    def doubt(self, file: Path, text: str, advice: str) -> None:
        self.doubts[Doubt(file, text, advice)] = None
        self.notice(file, f"{text}; {advice}")

    def settled_doubts(self) -> tuple[str, ...]:
        """The doubts as they travel with the answer. For a strict reading there must be none."""
        if self.strict and self.doubts:
            first, *others = self.doubts
            more = f", and has {counted(len(others), 'more doubt')}" if others else ""
            raise InputError(
                f"{first.text}; {first.advice} (--strict stops here{more}; without it the reading goes on)",
                file=first.file,
            )
        return tuple(map(str, self.doubts))

    def announce(self) -> None:
        """Pass the notices on to the caller of the public function. A reading that failed has only its error."""
        for message in self.notices:
            warnings.warn(message, InputNotice, stacklevel=3)


def _count_of_vehicles(given: Any) -> int:
    try:
        return Fleet(int(given) if isinstance(given, str) else given).vehicles
    except (InputError, ValueError):
        wanted = f"a whole number from 1 to {MAX_VEHICLES:,}, or 'none' for as many as are needed"
        raise InputError(f"vehicles must be {wanted}, not {shown(given)}") from None


def given(options: Mapping[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in options.items() if value is not None}


@contextmanager
def without_collecting() -> Iterator[None]:
    """A reading keeps nearly all that it makes, so Python's search for garbage would cost a quarter and find none."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()
