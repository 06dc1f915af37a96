"""Checks of single values, which turn what a user gave into the immutable form that a shop holds."""

import difflib
from collections.abc import Iterable, Mapping
from numbers import Real
from typing import Any, NoReturn

from fjspt.errors import InputError
from fjspt.limits import MAX_MAGNITUDE, TOLERANCE

Matrix = tuple[tuple[float, ...], ...]


class FrozenDict(dict[str, Any]):
    """A dict that cannot change. Unlike a mapping proxy it pickles, hashes and reads at a dict's speed."""

    def _refuse(self, *args: Any, **kwargs: Any) -> NoReturn:
        raise TypeError("a shop is frozen; build a changed one with dataclasses.replace")

    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(frozenset(self.items()))

    def __reduce__(self) -> tuple[type, tuple[dict[str, Any]]]:
        return FrozenDict, (dict(self),)


def shown(value: object) -> str:
    """A value as a message quotes it, cut to a readable length."""
    text = repr(value) if not isinstance(value, int) or value.bit_length() < 200 else "a huge number"
    return text if len(text) <= 60 else text[:57] + "..."


def suggestion(word: str, known: Iterable[str]) -> str:
    """The end of a message that proposes the nearest known word, or nothing if none is near."""
    by_folded = {name.casefold(): name for name in known}
    near = difflib.get_close_matches(word[:200].casefold(), by_folded, n=1, cutoff=0.5)
    return f"; did you mean {by_folded[near[0]]!r}?" if near else ""


def amount(value: Any, what: str) -> float:
    """A time or a power: a finite real that is not negative."""
    if type(value) not in (float, int) and (isinstance(value, bool) or not isinstance(value, Real)):
        raise InputError(f"{what} must be a number, not {shown(value)}")
    if value < 0:
        raise InputError(f"{what} must not be negative, but is {shown(value)}")
    if not value <= MAX_MAGNITUDE:
        raise InputError(f"{what} must be a finite number of at most {MAX_MAGNITUDE:g}, but is {shown(value)}")
    return float(value)


def signed(value: Any, what: str) -> float:
    """A moment that may lie before time 0."""
    if isinstance(value, Real) and not isinstance(value, bool) and value < 0:
        if not -value <= MAX_MAGNITUDE:  # type: ignore[operator]
            raise InputError(f"{what} must be a finite number of at least {-MAX_MAGNITUDE:g}, but is {shown(value)}")
        return float(value)
    return amount(value, what)


def flag(value: Any, what: str) -> bool:
    if not isinstance(value, bool):
        raise InputError(f"{what} must be true or false, not {shown(value)}")
    return value


def label(value: Any, what: str) -> str:
    if not isinstance(value, str) or not value.strip():
        raise InputError(f"{what} must be text that is not blank, not {shown(value)}")
    return str(value)


def listed(values: Any, what: str) -> tuple[Any, ...]:
    if isinstance(values, str | bytes | Mapping) or not isinstance(values, Iterable):
        raise InputError(f"{what} must be a list, not {shown(values)}")
    return tuple(values)


def members(values: Any, kind: type, what: str) -> tuple[Any, ...]:
    """At least one value, each of the given class."""
    items = listed(values, what)
    if not items:
        raise InputError(f"{what} must not be empty")
    for item in items:
        if not isinstance(item, kind):
            raise InputError(f"{what} must hold {kind.__name__} objects, not {shown(item)}")
    return items


def vector(values: Any, what: str) -> tuple[float, ...]:
    return tuple(amount(value, f"entry {i} of {what}") for i, value in enumerate(listed(values, what), 1))


def matrix(rows: Any, what: str) -> Matrix:
    square = tuple(vector(row, f"row {i} of {what}") for i, row in enumerate(listed(rows, what), 1))
    for i, row in enumerate(square, 1):
        if len(row) != len(square):
            raise InputError(f"{what} must be square, but has {len(square)} rows and {len(row)} entries in row {i}")
    return square


def by_machine(values: Any, what: str, *, positive: bool) -> FrozenDict:
    if not isinstance(values, Mapping):
        raise InputError(f"{what}s must map machine names to numbers, not {shown(values)}")
    least = TOLERANCE if positive else -1.0
    checked = {}
    for name, value in values.items():
        # A large shop has millions of these, so a message is only put together for a doubtful one.
        if type(value) not in (float, int) or not (0 <= value <= MAX_MAGNITUDE and value > least):
            value = amount(value, f"the {what} on {shown(name)}")
            if value <= least:
                raise InputError(
                    f"the {what} on {shown(name)} must be positive (above {TOLERANCE:g}), but is {value:g}; "
                    "leave out a machine that cannot run the operation"
                )
        checked[name] = float(value)
    return FrozenDict(checked)


def only_eligible(names: Iterable[Any], times: Mapping[str, float], what: str) -> None:
    for name in names:
        if name not in times:
            hint = suggestion(str(name), map(str, times))
            raise InputError(f"{what} names {shown(name)}, which has no time for this operation{hint}")


def optional(value: object, kind: type, what: str) -> None:
    if value is not None and not isinstance(value, kind):
        raise InputError(f"{what} must be a {kind.__name__} or None, not {shown(value)}")


def store(frozen: object, **values: Any) -> None:
    """Puts checked values in place of those that a frozen dataclass was given."""
    for name, value in values.items():
        object.__setattr__(frozen, name, value)


def one_of(value: object, known: tuple[str, ...], what: str) -> None:
    if value not in known:
        hint = suggestion(str(value), known)
        raise InputError(f"the {what} must be one of {', '.join(known)}, not {shown(value)}{hint}")
