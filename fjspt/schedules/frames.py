"""Rows as a pandas DataFrame. pandas is optional, so it is imported only here, on demand."""

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from fjspt.errors import InputError
from fjspt.instances.checks import shown
from fjspt.instances.shop import Instance

if TYPE_CHECKING:
    from pandas import DataFrame


def frame_of(rows: Iterable[Sequence[Any]], types: Mapping[str, Any]) -> "DataFrame":
    """`types` has each column's dtype, which thus holds also where there are no rows, or only missing values."""
    pandas, rows = _pandas(), list(rows)
    return pandas.DataFrame(
        {name: pandas.Series([row[k] for row in rows], dtype=dtype) for k, (name, dtype) in enumerate(types.items())}
    )


def of_operations(rows: Iterable[Sequence[Any]], shop: Instance | None) -> "DataFrame":
    frame = _timed(rows, {"job": str, "operation": int, "machine": str}, ("start", "end"), shop)
    jobs = shop.jobs if shop else ()
    names = {(job.name, n): step.name for job in jobs for n, step in enumerate(job.operations, 1) if step.name}
    if names:
        frame["step_name"] = list(map(names.get, zip(frame["job"], frame["operation"], strict=True)))
    return frame


def of_trips(rows: Iterable[Sequence[Any]], shop: Instance | None) -> "DataFrame":
    return _timed(rows, {"job": str, "operation": int, "vehicle": int}, ("depart", "arrive"), shop)


def _timed(
    rows: Iterable[Sequence[Any]], keys: dict[str, type], times: Sequence[str], shop: Instance | None
) -> "DataFrame":
    """The `times` follow the `keys`. If the shop has a start, they are Timestamps in its zone."""
    if shop is not None and not isinstance(shop, Instance):
        raise InputError(f"shop must be an Instance, not {shown(shop)}")
    if not (shop and shop.start):
        return frame_of(rows, keys | dict.fromkeys(times, float))
    zone = shop.timebase.zone
    dtype = _pandas().DatetimeTZDtype("us", zone) if zone else "datetime64[us]"
    dated = ([*row[: len(keys)], *(at if at is None else shop.to_date(at) for at in row[len(keys) :])] for row in rows)
    return frame_of(dated, keys | dict.fromkeys(times, dtype))


def _pandas() -> Any:
    try:
        import pandas
    except ImportError:
        raise ImportError("a DataFrame needs pandas; install it with: pip install 'fjspt[pandas]'") from None
    return pandas
