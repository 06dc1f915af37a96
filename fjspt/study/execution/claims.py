"""What a user's method says about its own search, checked so that the journal and the report can take it."""

from numbers import Real
from typing import Annotated, Any

import msgspec
from msgspec import Meta

from fjspt.errors import InputError
from fjspt.instances.checks import shown
from fjspt.schedules.result import OperatorCounts, Progress, Result

_Count = Annotated[int, Meta(ge=0, le=10**15)]
_Amount = Annotated[float, Meta(ge=0, le=1e100)]  # neither infinite nor NaN, and sums of them stay finite
_Signed = Annotated[float, Meta(ge=-1e100, le=1e100)]
_Tenths = Annotated[tuple[_Count, ...], Meta(min_length=10, max_length=10)]


class _Claims(msgspec.Struct):
    evaluations: _Count
    seconds: _Amount
    trace: list[tuple[_Amount, _Count, _Amount | None, Any]]
    operators: list[tuple[str, _Count, _Count, _Count, _Count, _Tenths]]


class _CostClaims(_Claims):
    trace: list[tuple[_Amount, _Count, _Signed | None, Any]]


def search_record(result: Result, objective: str) -> dict[str, Any]:
    """The result's fields that a study takes on trust, in plain numbers. A trace of another objective is dropped."""
    given = {name: getattr(result, name) for name in _Claims.__struct_fields__}
    if result.objective != objective:
        given["trace"] = ()
    try:
        kind = _CostClaims if objective == "cost" else _Claims
        claims = msgspec.convert(msgspec.to_builtins(given, enc_hook=_plain), kind, strict=False)
    except (msgspec.ValidationError, TypeError) as error:
        raise InputError(f"the method's Result cannot be recorded: {error}") from None
    return {
        "evaluations": claims.evaluations,
        "seconds": claims.seconds,
        "trace": tuple(Progress(*point) for point in claims.trace),
        "operators": tuple(OperatorCounts(*counts) for counts in claims.operators),
    }


def _plain(value: Any) -> Any:
    if isinstance(value, Real):
        return float(value)  # a whole one converts back
    if hasattr(value, "tolist"):  # NumPy's arrays and text
        return value.tolist()
    raise TypeError(f"{shown(value)} is not a plain number or text")
