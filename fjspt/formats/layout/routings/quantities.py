"""Whether the times are for a piece or for a lot, and so whether a quantity multiplies them."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from fjspt.formats.cells.amounts import rough_number
from fjspt.formats.cells.sheet import Cell, text_of
from fjspt.formats.cells.units import RATES
from fjspt.formats.layout import forms
from fjspt.formats.layout.companions import holds_units, unit_texts
from fjspt.formats.layout.headings import spaced, unit_of, with_plain_count
from fjspt.formats.layout.meanings import IGNORE
from fjspt.formats.layout.model import Column
from fjspt.formats.layout.table import Table, called, listed
from fjspt.formats.layout.unusable import changes_nothing
from fjspt.formats.layout.vocabulary import (
    A_LOT,
    A_PIECE,
    LOT_SIZE,
    OF_A_PART,
    RUN_TIME,
    STANDARD_BASES,
    WHOLE_JOB,
)
from fjspt.formats.messages import confirming


class Basis(NamedTuple):
    """What a time is for: so many `pieces`, or with None a whole lot."""

    pieces: float | None


def _basis_in(text: str) -> Basis | None:
    """What a heading or a unit says, such as `Cycle time`, `min/100 pcs` or `Time per lot`."""
    words = spaced(with_plain_count(text).replace("/", " per "))
    if found := re.search(A_PIECE, words):
        return Basis(float(found["count"] or 1))
    return Basis(None) if re.search(A_LOT, words) else Basis(1) if unit_of(text, "time") in RATES else None


def basis_of(column: Column) -> Basis | None:
    return Basis(None) if column.is_for_lot else Basis(1) if column.unit in RATES else _basis_in(column.heading)


def _named_bases(table: Table, column: Column) -> dict[Cell, Basis | None]:
    """Those of a column of units, or of one that says only `piece`, `lot` or `100`."""
    if holds_units(table, column):
        return {cell: _basis_in(text) for cell, text in unit_texts(table, column).items()}
    codes = STANDARD_BASES if re.fullmatch("(std|standard) basis", spaced(column.heading)) else {}
    texts = {cell: text_of(cell).lower() for cell in table.values(column)}
    return {
        cell: _basis_in(f"{text} time") or _basis_in(f"per {codes.get(text, text)}") for cell, text in texts.items()
    }


def bases_by_row(table: Table, time: Column) -> list[Basis]:
    """For a table in long form. The list is empty unless a row needs more than a plain product."""
    columns = [*filter(None, [time.units]), *table.having("basis")]
    named = [(column, bases) for column in columns if any((bases := _named_bases(table, column)).values())]
    usual = basis_of(time)
    if not (
        named or table.having("lot-time", "base-quantity", "lot-size") or (usual and usual.pieces not in (1, None))
    ):
        return []
    found = [usual or Basis(1)] * len(table.rows)
    for column, bases in named:
        stays = column.meaning == "basis" and len(named) > 1  # a unit that says `lot` wins over a count of pieces
        pairs = zip(found, map(bases.get, table.cells(column)), strict=True)
        found = [old if stays and old.pieces is None else new or old for old, new in pairs]
    return found


def names_parts(column: Column) -> bool:
    """Whether the heading under which the steps are grouped is that of a part or its routing, and not of an order."""
    return column.was_heading_for == "part" or bool(re.search(OF_A_PART, spaced(column.heading)))


def settle_lot_times(table: Table) -> None:
    """A time for the lot adds to that for the pieces. Where it stands alone, it is the time."""
    for column in () if table.having("time", "lot-time", "rate") else table.having("other"):
        if column.certainty != "given" and re.match(r"total (time|hours|hrs|min)", spaced(column.heading)):
            column.take("time", "likely", "no other column holds times")
            column.unit = table.stated_unit(column)
    timed = [column for column in table.having("time", "lot-time") if table.has_amounts(column)]
    lots = [each for each in table.having("time", "lot-time") if each.meaning == "lot-time" or _says_lot(each)]
    pieces = [column for column in timed if column not in lots] or [
        column for column in table.having("rate") if table.has_amounts(column) and column.unit
    ]
    for column in lots:
        if pieces:
            column.take("lot-time", "sure", column.reason)
        else:
            column.meaning, column.is_for_lot = "time", True
    table.choose("lot-time")
    for column in table.having(None, "other", "unit"):
        if column.certainty in ("given", "open") or holds_units(table, column):
            continue
        is_named = re.fullmatch(r"(time |std |standard )?(per|basis)|pro|je", spaced(column.heading))
        bases = _named_bases(table, column) if is_named or len(table.distinct(column)) < 6 else {}
        if bases and all(bases.values()) and (is_named or Basis(None) in bases.values()):
            column.take("basis", "sure", "it says what each row's time is for")
        elif bases and is_named:
            cause = f"{called(column)} seems to say what the times are for, but not each cell is 'piece' or 'lot'"
            table.stop(f"{cause}; write those, or give {table.advice(column, IGNORE)}", [column])


def _says_lot(column: Column) -> bool:
    """A total is for the lot too, but may already hold the time for the pieces."""
    is_total = re.search("total|gesamt", spaced(column.heading))
    return column.certainty != "given" and _basis_in(column.heading) == Basis(None) and not is_total


def settle_quantity(table: Table, *, ordered: bool = False) -> None:
    """Leave one column as the quantity. Beside it, or where the quantities are `ordered` elsewhere, a lot size is
    what a time in the routing is for.
    """
    columns = [column for column in table.having("quantity") if column.sample]
    sizes = [each for each in columns if each.certainty != "given" and re.search(LOT_SIZE, spaced(each.heading))]
    time = table.one("time")
    for column in sizes if ordered or len(sizes) < len(columns) else ():
        basis = basis_of(time) if time else None
        if table.having("lot-time") or basis == Basis(None):
            column.take("lot-size", "likely", "a time for a lot is needed for each so many pieces")
        elif not any(rough_number(cell) not in (None, 0, 1) for cell in table.distinct(column)):
            column.take(None, "sure", "its values change nothing")
        elif time and not basis:
            column.take("base-quantity", "likely", "the times are for so many pieces")
        else:
            column.take(None, "likely", "the quantity stands in another column")
    for column in table.having("quantity"):
        if not column.sample or (ordered and changes_nothing(table, column)):
            column.take(None, "sure", "its values change nothing")
        elif re.search(r"\blabel\b", spaced(column.heading)):
            column.unit = column.unit or "label"
    for meaning in ("quantity", "base-quantity", "lot-size"):
        table.choose(meaning)


def multiplies(steps: Table | None, counts: Sequence[tuple[Table, Column]], *, joined: bool) -> bool:
    """Whether the times of `steps` are to be multiplied by the quantities in the last of these columns.

    The orders are `joined` if they have taken the routings of their parts. An open question is left as a problem.
    """
    times = steps.having("time", "machine-time") if steps else []
    stated = {basis_of(column) for column in times}
    by_row = bool(steps and steps.one("time") and bases_by_row(steps, times[0]))
    per_piece = by_row or (bool(times) and all(basis and basis.pieces for basis in stated))
    if not counts:
        if steps:
            _plan_one_piece(steps, times, per_piece=per_piece, joined=joined)
        return False
    table, column = counts[-1]
    if steps and joined and (own := steps.one("quantity")) and table is not steps:
        ways = f"{steps.advice(own, 'base-quantity')} if the times are for so many, or {steps.advice(own, IGNORE)}"
        steps.stop(f"the orders have quantities, and so has the routing under {called(own)}; give {ways}", [own])
    elif column.unit is None and (per_piece or stated == {Basis(None)}):
        column.unit = "multiplies" if per_piece else "label"
    elif column.unit is None and not all(changes_nothing(*each) for each in counts):
        _guess(steps, times, table, column, joined=joined)
    if steps and column.unit == "multiplies":
        _check_energy(steps)
        _check_rates(steps, [each for each in times if each.unit in RATES and not each.unit_is_given])
    elif steps and column.unit == "label":
        forms.refuse_rates(steps, times)
    return column.unit != "label"


def _check_rates(steps: Table, rates: Sequence[Column]) -> None:
    """A rate for a shift or a day does not say how many hours that has."""
    bare = [each for each in rates if each.was_heading_for == "rate" and not unit_of(each.heading, "time")]
    if vague := [each for each in rates if re.search(r"\b(shift|schicht|day|tag|week|woche)\b", spaced(each.heading))]:
        cause = f"{listed(vague)} is a rate, but it is not known for how many hours of work"
        daily = " ".join(steps.advice(each, f"{each.meaning}:per-day") for each in vague)
        steps.stop(f"{cause}; write the pieces per hour, or give {daily} if it is for 24 hours", vague)
    elif bare := [each for each in bare if not each.units]:
        way = " ".join(steps.advice(each, f"{each.meaning}:{each.unit}") for each in bare)
        steps.sheet.doubt(f"{listed(bare)} was taken for pieces an hour", confirming(way))


def _guess(steps: Table | None, times: Sequence[Column], table: Table, column: Column, *, joined: bool) -> None:
    """A part's routing has times for a piece. Those of an order may as well be for the whole of it."""
    what = f"the times under {listed(times[:3])}" if len(times) == 1 else "the times"
    heading = spaced(times[0].heading) if len(times) == 1 else ""
    piece, whole = (table.advice(column, f"quantity:{unit}") for unit in ("multiplies", "label"))
    if not joined and re.search(WHOLE_JOB, heading):
        column.unit = "label"
        text = f"{what} were taken to be for the whole job, and not multiplied by {called(column)}"
        table.sheet.doubt(text, confirming(whole, piece))
    elif joined or column.reason == "by --map" or re.search(RUN_TIME, heading):
        column.unit = "multiplies"
        text = f"{what} were taken to be for one piece, and multiplied by {called(column)}"
        table.sheet.doubt(text, confirming(piece, whole))
    else:
        cause = f"{called(column)} holds quantities, but {what} may be for one piece or for the whole job"
        table.stop(f"{cause}; give {piece} if they are for one piece, or {whole} if for the whole job", [column])


def _plan_one_piece(steps: Table, times: Sequence[Column], *, per_piece: bool, joined: bool) -> None:
    way = (
        "give the orders a column 'Quantity'"
        if joined
        else "give the orders with --jobs FILE, or add a column 'Quantity'"
    )
    forms.refuse_rates(steps, times, way)
    by_part = names_parts(steps.having("job")[0])
    text = "there are no quantities, so one piece is planned for each " + ("part" if by_part > joined else "job")
    if per_piece and (by_part or joined) and not any(column.certainty == "given" for column in times):
        steps.sheet.doubt(text, way)
    elif per_piece or (by_part and not joined):
        steps.sheet.notice(f"{text}; {way}")


def _check_energy(steps: Table) -> None:
    """An energy becomes a power by the time in its row, so the two must be for the same amount."""
    if (energy := steps.one("energy")) is None or steps.is_empty(energy):
        return
    basis = _basis_in(energy.heading)
    if basis == Basis(None):
        cause = f"{called(energy)} is for a lot, but the times are multiplied by the quantity"
        steps.stop(f"{cause}; write the energy for a piece, or give {steps.advice(energy, IGNORE)}", [energy])
    elif energy.certainty != "given" and (basis is None or steps.having("lot-time")):
        text = f"{called(energy)} was taken to be for the time in its row, so it grows with the quantity as that does"
        steps.sheet.doubt(text, confirming(steps.advice(energy, "energy")))
