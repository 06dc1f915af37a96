"""One call of a reader: the user's answers to what a file leaves open, and the notices that it gathers."""

import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field

from fjspt.errors import InputError, InputNotice
from fjspt.instances.checks import shown, suggestion

TEXT_FORMATS = ("fjs", "shared-time", "jsp")
SHOP_FORMATS = ("json", "xlsx", "csv", *TEXT_FORMATS)
DECIMALS = ("point", "comma")
DEPOTS = ("first", "last", "none")
SECONDS_IN = {"seconds": 1, "minutes": 60, "hours": 3600, "days": 86400}
TIME_UNITS = tuple(SECONDS_IN)


@dataclass(kw_only=True)
class Reading:
    encoding: str | None = None
    decimal: str | None = None
    time_unit: str | None = None
    cannot: float | str | None = None
    first_machine: int | None = None
    depot: str | None = None
    ignore_columns: Sequence[str] = ()

    notices: list[str] = field(default_factory=list)
    # The keywords of the powers that the files leave out, each with its machines, or "trips" and "the depot".
    defaults: dict[str, list[str]] = field(default_factory=dict)
    # For times and for powers: the first unit that a heading or a cell named, and where.
    units: dict[str, tuple[str, str]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        check_choice("decimal", self.decimal, DECIMALS)
        check_choice("time_unit", self.time_unit, TIME_UNITS)
        check_choice("depot", self.depot, DEPOTS)
        check_choice("first_machine", self.first_machine, (0, 1))
        if self.cannot not in (None, "none"):
            try:
                self.cannot = float(self.cannot)
            except (TypeError, ValueError):
                raise InputError(f"cannot must be a number or 'none', not {shown(self.cannot)}") from None

    def notice(self, file: object, text: str) -> None:
        message = f"{file}: {text}"
        if message not in self.notices:
            self.notices.append(message)

    def announce(self) -> None:
        """Pass the notices on to the caller of the public function. A reading that failed has only its error."""
        for message in self.notices:
            warnings.warn(message, InputNotice, stacklevel=3)


def check_choice(keyword: str, value: object, choices: Sequence[object]) -> None:
    if value is not None and value not in choices:
        names = [str(choice) for choice in choices]
        hint = suggestion(value, names) if isinstance(value, str) else ""
        raise InputError(f"{keyword} must be one of {', '.join(names)}, not {shown(value)}{hint}")


def option(keyword: str, value: object) -> str:
    """An option as a message offers it. The Python keyword has the same name."""
    text = f'"{value}"' if " " in str(value) else value
    return f"--{keyword.replace('_', '-')} {text}"


def some(items: Iterable[object], most: int = 8) -> str:
    """A list for a message, cut to a readable length."""
    texts = [str(item) for item in items]
    return ", ".join(texts[:most]) + (f" and {len(texts) - most:,} more" if len(texts) > most else "")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}" + ("" if count == 1 else "s")


def plain(number: float) -> float:
    """A whole number without its `.0`."""
    return int(number) if isinstance(number, float) and number.is_integer() and abs(number) < 1e15 else number


@contextmanager
def placed(file: object = None, place: str | None = None) -> Iterator[None]:
    """Give an InputError from inside this file and, ahead of its own, this place."""
    try:
        yield
    except InputError as error:
        if error.file:
            raise
        within = ", ".join(part for part in (place, error.place) if part)
        raise InputError(error.cause, file=file, place=within or None) from None
