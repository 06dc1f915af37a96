"""Steps that are done outside. They take no machine, and the job waits for them."""

import re
from collections.abc import Sequence

from fjspt.formats.cells.amounts import is_amount, is_blank, spelling
from fjspt.formats.csv_text import Exact
from fjspt.formats.layout.headings import spaced, unit_of
from fjspt.formats.layout.model import Column
from fjspt.formats.layout.names import is_machine_word, loose, names_none
from fjspt.formats.layout.routings.wide import Known
from fjspt.formats.layout.table import Table, called
from fjspt.formats.layout.vocabulary import CONTROL_KEY, LEAD_TIME, NO, OUTSIDE_KEYS, OUTSIDE_WORDS, YES


def settle_outside(table: Table, known: Known) -> None:
    """The column that marks such steps, and the one with how long they take."""
    for column in table.columns:
        if column.certainty != "likely" or column.meaning not in (None, "other", "machine") or not column.sample:
            continue
        heading, marks = spaced(column.heading), {*map(spelling, table.distinct(column))}
        is_flag = re.fullmatch(rf"(is )?({OUTSIDE_WORDS})", heading) and marks <= {*YES, *NO, "", "-"}
        is_kind = re.search(r"\b(type|kind|class|art|typ)\b", heading) and any(map(_says_outside, marks))
        if is_flag or is_kind or (re.fullmatch(CONTROL_KEY, heading) and marks & {*OUTSIDE_KEYS}):
            column.take("outside", "sure", "it marks the steps that are done outside")
    spare = [each for each in table.having(None, "other", "time") if each.certainty == "likely" and each.sample]
    leads = [each for each in spare if re.search(LEAD_TIME, spaced(each.heading)) and table.has_amounts(each)]
    for column in leads if leads and outside_rows(table, known) else ():
        in_days = re.search(r"\bdays?\b|tage|plifz", spaced(column.heading))
        column.take("outside-time", "likely", "it says how long a step takes outside")
        column.unit = unit_of(column.heading, "time")
        if in_days and not column.unit:
            column.unit, column.unit_is_given = "days", True  # a saved layout must keep it
    table.choose("outside-time")


def outside_rows(table: Table, known: Known) -> dict[int, bool]:
    """Each such row, and whether it says so. One that has a time but no machine is only presumed to be one."""
    if (machine := table.one("machine")) is None or not table.distinct(machine):
        return {}
    is_literal = machine.unit == "name" or (table.is_ours and not table.sheet.ours)
    own = known.declared if table.sheet.ours else {}
    names = {
        cell for cell in table.distinct(machine) if type(cell) is str and _says_outside(cell) and loose(cell) not in own
    }
    said = {k for k, cell in enumerate(table.cells(machine)) if cell in names and not is_literal}
    denied: set[int] = set()
    for column in table.having("outside"):
        texts = {cell: spelling(cell) for cell in table.distinct(column)}
        marks = {cell for cell, text in texts.items() if text in (*YES, *OUTSIDE_KEYS) or _says_outside(text)}
        said.update(k for k, cell in enumerate(table.cells(column)) if cell in marks)
        denied.update(k for k, cell in enumerate(table.cells(column)) if texts.get(cell) in NO)
    blanks = {None, *(cell for cell in table.distinct(machine) if _is_none(cell, known, is_literal=is_literal))}
    lengths = table.having("time", "lot-time", "wait", "outside-time", "other")
    lengths = [each for each in lengths if each.meaning != "other" or re.search(LEAD_TIME, spaced(each.heading))]
    blank = (
        k
        for k, (row, cell) in enumerate(zip(table.rows, table.cells(machine), strict=True))
        if cell in blanks and any(not is_blank(row.at(each.index)) for each in lengths)
    )
    presumed = (k for k in (*blank, *_led_only(table, lengths)) if k not in denied)
    return dict.fromkeys(presumed, False) | dict.fromkeys(said, True)


def _led_only(table: Table, lengths: Sequence[Column]) -> list[int]:
    """The rows that have a lead time in place of any other."""
    leads = [each for each in lengths if each.meaning == "outside-time" or re.search(LEAD_TIME, spaced(each.heading))]
    work = [each for each in table.having("time", "lot-time", "rate", "setup") if each not in leads]
    return [
        k
        for k, row in enumerate(table.rows if leads and work else ())
        if any(is_amount(row.at(each.index)) for each in leads) and all(row.at(each.index) is None for each in work)
    ]


def _says_outside(name: str) -> bool:
    """As `Outside: Acme` and `Hardening (external)` do. An `External grinder` is a machine."""
    parts = re.split(r"[:()\[\]]| [-–] ", name[:200])
    is_bought = re.match(r"(sub ?con|outsourc|fremd)\w* ", spaced(name))
    return bool(is_bought) or any(
        re.fullmatch(OUTSIDE_WORDS, spaced(part)) for part in parts if not _is_side(part, name)
    )


def _is_side(part: str, name: str) -> bool:
    """A `Grinder (external)` works on the outside of a part."""
    return part != name and any(map(is_machine_word, spaced(name).split()))


def _is_none(cell: object, known: Known, *, is_literal: bool) -> bool:
    is_text = isinstance(cell, str) and not isinstance(cell, Exact)
    return is_text and not is_literal and names_none(str(cell)) and loose(str(cell)) not in known.declared


def voice_outside(table: Table, rows: dict[int, bool]) -> None:
    for is_said in {*rows.values()}:
        machine = table.having("machine")[0]
        lines = table.sheet.lines(table.rows[k].line for k in sorted(rows) if rows[k] == is_said)
        if is_said:
            table.sheet.notice(
                f"steps that are done outside use no machine, and take as long for any quantity: {lines}"
            )
        else:
            text = f"steps without a machine, or with only a lead time, were taken to be done outside: {lines}"
            table.sheet.doubt(
                text, f"write Outside under {called(machine)} if that is right, or else name the machine and its time"
            )
