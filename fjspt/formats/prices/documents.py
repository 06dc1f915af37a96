"""Prices in JSON: a tariff as a shop's file holds it, or the records that a portal's interface returns."""

from collections.abc import Iterator, Mapping
from typing import Any

from fjspt.errors import InputError
from fjspt.formats.cells.sheet import Cell, Row, Sheet
from fjspt.formats.cells.source import Source
from fjspt.formats.instance_json import tariff_from
from fjspt.formats.prices.steps import Listing, lengths_of
from fjspt.formats.prices.words import TIMES, kind_of
from fjspt.instances.timebase import TimeBase


def tariff_in(document: Any, base: TimeBase) -> Listing | None:
    """From a list of pairs, a tariff, or anything that has one as `tariff`. None for other documents."""
    entry = {"prices": document} if isinstance(document, list) else document
    if isinstance(entry, Mapping) and "tariff" in entry:
        _check_base(entry, base)
        return listing_from(base, entry["tariff"])
    pairs = entry.get("prices") if isinstance(entry, Mapping) else None
    is_tariff = isinstance(pairs, list) and not any(isinstance(pair, Mapping) for pair in pairs)
    return listing_from(base, entry) if is_tariff else None


def listing_from(base: TimeBase, entry: Any) -> Listing:
    tariff = tariff_from(base, entry)
    begins = [moment for moment, _ in tariff.prices]
    lengths = None if tariff.period else lengths_of(begins)
    end = begins[-1] + lengths[-1] if lengths else None
    return Listing(tariff.prices, tariff.period, end, transport_price=tariff.transport_price)


def _check_base(document: Mapping[str, Any], base: TimeBase) -> None:
    """Another shop's numbers mean the same only under the same start and unit."""
    own = TimeBase(*map(document.get, ("time_unit", "start", "timezone")))
    if own.time_unit not in (None, base.time_unit) or (own.start and own.start != base.start):
        since = f" from {own.start:%Y-%m-%d %H:%M}" if own.start else ""
        way = "give the file that its prices came from"
        raise InputError(f"its times count in {own.time_unit}{since}, unlike this shop's; {way}")


def sheet_of(source: Source, document: Any) -> Sheet:
    """The records as rows under their keys. A text beside them that names their unit becomes a title."""
    lists = list(_lists(document))
    longest = max(lists, key=len, default=[])
    records = [record for each in lists if each[0].keys() == longest[0].keys() for record in each]
    if not records:
        raise source.error('found no prices; a tariff is written as in {"prices": [[0, 0.31], [480, 0.18]]}')
    keys = list(dict.fromkeys(key for record in records for key in record))
    unit = document.get("unit") if isinstance(document, Mapping) else None
    rows = [Row(0, [_cell(unit)]), Row(0, [*keys])]
    rows += [Row(k, [_cell(record.get(key)) for key in keys]) for k, record in enumerate(records, 1)]
    return Sheet(source.path, source.reading, [row for row in rows if row.filled])


def _lists(value: Any) -> Iterator[list[dict[str, Any]]]:
    """Each list of records, wherever it stands. Lists of equal length side by side are the columns of one."""
    if isinstance(value, Mapping):
        columns = {
            key: each for key, each in value.items() if isinstance(each, list) and each and _cell(each[0]) is not None
        }
        if len(columns) > 1 and len({*map(len, columns.values())}) == 1:
            yield [dict(zip(columns, cells, strict=True)) for cells in zip(*columns.values(), strict=True)]
    elif isinstance(value, list) and value and all(isinstance(each, Mapping) for each in value):
        records = [dict(_fields(each)) for each in value]
        yield from [records] * any(kind_of(_cell(each)) in TIMES for each in records[0].values())
    for each in value.values() if isinstance(value, Mapping) else value if isinstance(value, list) else ():
        yield from _lists(each)


def _fields(record: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
    for key, value in record.items():
        if isinstance(value, Mapping):
            yield from ((f"{key} {inner}", each) for inner, each in _fields(value))
        elif not isinstance(value, list):
            yield key, value


def _cell(value: Any) -> Cell:
    if isinstance(value, str):
        return value.strip() or None
    return value if type(value) in (int, float) else None
