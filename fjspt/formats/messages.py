"""The pieces from which the readers' messages are put together."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager

from fjspt.errors import InputError
from fjspt.instances.checks import shown, suggestion

OVERDUE = "lies before the start, so that no plan can keep it; to plan it as late, give --soft-deadlines"
TIME_UNIT = "--time-unit minutes"
DATE_ORDER = "give --date-order day-first if the day comes first, or --date-order month-first if the month does"


def check_choice(keyword: str, value: object, choices: Sequence[object]) -> None:
    if value is not None and value not in choices:
        names = [str(choice) for choice in choices]
        hint = suggestion(value, names) if isinstance(value, str) else ""
        raise InputError(f"{keyword} must be one of {', '.join(names)}, not {shown(value)}{hint}")


def option(keyword: str, value: object) -> str:
    """An option as a message offers it. The Python keyword has the same name."""
    text = f'"{value}"' if " " in str(value) or keyword == "map" else value
    return f"{flag_of(keyword)} {text}"


def flag_of(keyword: str) -> str:
    return "--" + keyword.replace("_", "-")


def confirming(right: str, other: str | None = None) -> str:
    """The advice for a doubt: the option that confirms the guess, and perhaps the one for the other reading."""
    return f"give {right} if that is right" + (f", or else {other}" if other else "")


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
