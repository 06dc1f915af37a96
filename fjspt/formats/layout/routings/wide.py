"""Which columns of a table in wide form are machines."""

import re
from collections import Counter
from collections.abc import Collection, Mapping
from typing import NamedTuple

from fjspt.formats.cells.amounts import is_amount, is_blank, spelling
from fjspt.formats.csv_text import Exact
from fjspt.formats.layout.by_content import by_job, counts_steps, holds_words, numbers_in
from fjspt.formats.layout.headings import spaced, split_unit, unit_of
from fjspt.formats.layout.meanings import IGNORE, MEANINGS
from fjspt.formats.layout.model import Certainty, Column
from fjspt.formats.layout.names import is_machine_word, loose, number_in
from fjspt.formats.layout.routings.proposals import long_form
from fjspt.formats.layout.table import OWN_SETUP_COLUMNS, OWN_STEP_COLUMNS, Table, called, listed
from fjspt.formats.layout.vocabulary import NO, YES
from fjspt.instances.checks import suggestion

_TIME_WORDS = re.compile(r"(?i)^(processing |run )?time( on| at)?[ _-]+|[ _-]*(time|min|mins|minutes|hrs|hours|sec)$")
_OTHER_UNIT = r"(pcs|pieces|stk|stück|ea|kg|lbs?|mm|cm|inch|°c|rpm|eur|usd|gbp|[%€$£¥])"
_ONLY_A_UNIT = re.compile(rf"\W*{_OTHER_UNIT}\W*")
_WITH_A_UNIT = re.compile(rf".+([ _(\[]{_OTHER_UNIT}[)\]]?|[(\[](g|bar|k?wh?|[km]j)[)\]])")
_STEP = re.compile(r"(o|op|oper|operation|step|task) \d+")
_PAIRED = re.compile(r"(time|duration|start|end) \d+")


class Known(NamedTuple):
    """By their loose names, the machines that a list has `declared`, and those that a travel matrix has `linked`."""

    declared: Mapping[str, str]
    linked: Mapping[str, str]


def machine_name(column: Column, known: Known) -> str:
    """The heading without its unit. `Saw time` is the saw's if that is listed."""
    if loose(column.heading) in known.declared:
        return column.heading
    name = split_unit(column.heading)[0] or f"M{column.index + 1}"
    stem = _TIME_WORDS.sub("", name)
    return stem if stem != name and (loose(stem) in known.declared or loose(stem) in known.linked) else name


def evidence(table: Table, column: Column, known: Known) -> str | None:
    """Why the column is certainly a machine's, if it is."""
    if column.certainty in ("given", "open") or not column.heading or column.meaning in ("job", "part", "operation"):
        return None
    if table.sheet.ours and type(column.heading) is str and column.heading in OWN_SETUP_COLUMNS + OWN_STEP_COLUMNS:
        return None  # a machine of that name would be marked as exact text
    name = machine_name(column, known)
    stem = _TIME_WORDS.sub("", name)
    numeric = table.has_amounts(column) or table.is_empty(column)
    if isinstance(name, Exact) or (loose(name) in known.declared and (numeric or column.certainty != "sure")):
        return "it is in the list of machines"
    if column.certainty == "sure" or (table.holds == "operations" and _WITH_A_UNIT.fullmatch(loose(column.heading))):
        return None
    if loose(name) in known.linked:
        return "it is in the travel matrix"
    if number_in(name) is not None or (number_in(stem) is not None and not stem.isdigit()):
        return "it is numbered like one"
    return "its heading names one" if numeric and is_machine_word(stem) and not _is_unlisted(name, known) else None


def _is_unlisted(name: str, known: Known) -> bool:
    return any(names and loose(name) not in names for names in known)


def reserve_declared(table: Table, known: Known) -> None:
    """A listed machine's column has no other meaning, whatever the machine is called."""
    for column in table.columns[2:]:
        name = known.declared.get(loose(column.heading))
        is_key = column.meaning in ("job", "part", "operation") and column.certainty != "given"
        if is_key and type(name) is type(column.heading) and not holds_words(table, column):
            column.take(None, "likely", "a machine has this name")


def settle_wide(table: Table, known: Known, meaning: str) -> None:
    """Give the machines' columns this `meaning`. One that is only presumed needs that nothing speaks against it."""
    for column in table.columns:
        if reason := evidence(table, column, known):
            _take(table, column, meaning, "sure", reason)
            column.unit = None if loose(column.heading) in known.declared else column.unit
        elif column.meaning == "rate" and column.certainty == "likely":
            column.take(meaning, "likely", column.reason)
            column.unit = unit_of(column.heading, "time") or "per-hour"
        elif column.certainty == "given" and (
            column.meaning in ("machine", "machine-time", "machine-power", meaning)
            or (column.meaning == "time" and not column.was_heading_for)
        ):
            _take(table, column, meaning, "given", "")
    _settle_pieces(table)
    candidates = [column for column in table.columns if _may_be_machine(table, column)]
    if any(_PAIRED.fullmatch(spaced(column.heading)) for column in candidates):
        paired = [column for column in candidates if _PAIRED.fullmatch(spaced(column.heading))]
        table.stop(f"{called(paired[0])} is no machine; give each choice of machine its own row", paired)
        return
    _refuse_times(table, meaning)
    certain = table.having(meaning)
    disputed: dict[str, list[Column]] = {}
    for column in candidates:
        by_heading, others = _against_heading(column, candidates), _against(table, column, known, certain, candidates)
        if by_heading and others:
            column.take(None, "likely", f"it is no machine, since {by_heading}, and {others}")
        elif by_heading or others:
            disputed.setdefault(by_heading or others or "", []).append(column)
        else:
            _take(table, column, meaning, "likely", "it holds numbers, and its heading means nothing else")
    for objection, columns in disputed.items():
        table.stop(
            f"{listed(columns)} may be no machine, since {objection}; give {table.advice(columns, IGNORE)} to leave "
            f"it out, or {table.advice(columns, meaning)} if it holds the times on a machine of that name"
            + ("" if certain else f". If each row names its machine, give {long_form(table, columns)} or the like"),
            columns,
        )
    _check_names(table, known, meaning)


def _take(table: Table, column: Column, meaning: str, certainty: Certainty, reason: str) -> None:
    timed = column.meaning == "time" and loose(column.heading) != loose(_TIME_WORDS.sub("", column.heading))
    column.take(meaning, certainty, reason)
    if not column.unit_is_given:
        stated = timed or split_unit(column.heading)[1] or "/" in column.heading
        column.unit = unit_of(table.header.row.at(column.index), MEANINGS[meaning].kind) if stated else None


def _settle_pieces(table: Table) -> None:
    """A heading that is only a unit, such as `Pcs` or `kg`, says what the column counts, and not that it multiplies."""
    for column in table.columns:
        free = column.certainty != "given" and column.meaning in (None, "quantity")
        if free and _ONLY_A_UNIT.fullmatch(loose(column.heading)):
            column.take(None, "sure", "its heading is a unit")
            if column.sample:
                unused = f"{called(column)} is no machine, and the times were not multiplied by it"
                other = f"or {table.advice(column, 'quantity:multiplies')} if they are for one piece"
                table.sheet.doubt(unused, f"give {table.advice(column, IGNORE)} if that is right, {other}")


def _may_be_machine(table: Table, column: Column) -> bool:
    """Its cells could be times, and it has no meaning, or only a likely one that would change nothing."""
    if column.certainty != "likely" or column.meaning in ("job", "part", "operation"):
        return False
    if column.meaning and MEANINGS[column.meaning].lack and not _WITH_A_UNIT.fullmatch(loose(column.heading)):
        return False
    if not column.heading:
        job = table.one("job")
        return bool(job and column.index > job.index) and 5 * sum(map(is_amount, table.cells(column))) > len(table.rows)
    return table.has_amounts(column) or (table.is_empty(column) and column.reason == "its heading is not known")


def _against_heading(column: Column, candidates: Collection[Column]) -> str | None:
    if not column.heading:
        return "it has numbers but no heading"
    if _WITH_A_UNIT.fullmatch(loose(column.heading)):
        return "its unit is none of time"
    if _STEP.fullmatch(spaced(column.heading)):
        return "its heading is that of a step"
    if column.meaning == "time" and len(candidates) > 1 and all(each.meaning == "time" for each in candidates):
        return None  # as in `Hermle time`, `Mazak time`
    return "its heading speaks of something else" if column.meaning not in (None, "machine") else None


def _against(
    table: Table, column: Column, known: Known, certain: Collection[Column], candidates: Collection[Column]
) -> str | None:
    name = machine_name(column, known)
    if _is_unlisted(name, known):
        where = "list of machines" if known.declared and loose(name) not in known.declared else "travel matrix"
        names = (known.declared if "list" in where else known.linked).values()
        spare = {*names} - {machine_name(each, known) for each in certain}
        return f"the {where} does not have it{suggestion(name, spare).replace('; ', ' (').replace('?', '?)')}"
    if not table.one("operation") and counts_steps(table, column):
        return "it numbers the steps"
    if any(map(is_blank, table.cells(column))):
        return None
    if len(certain) > 1 and all(number_in(machine_name(each, known)) is not None for each in certain):
        return "the other machines are numbered"
    values, numbers = by_job(table, column), numbers_in(table, column) or [0]
    if len(values) < len(table.rows) - 1 and all(len(cells) == 1 for cells in values.values()) and all(numbers):
        return "it has one value for each job"
    others = (max(numbers_in(table, each) or [0]) for each in (*certain, *candidates) if each is not column)
    if len(certain) + len(candidates) < 20 and 0 < 10 * max(others, default=0) <= min(numbers):
        return "its numbers are far larger than the other columns'"
    texts = [each for each in table.having(None) if holds_words(table, each)]
    if texts and not certain and not any(None in table.cells(each) for each in candidates):
        return f"{called(texts[0])} may name the machines"
    return None


def _refuse_times(table: Table, meaning: str) -> None:
    """A column of times beside those of the machines: one of the two is something else."""
    marks = {spelling(cell) for column in table.having(meaning) for cell in table.distinct(column)}
    ticks = all(is_blank(mark) or mark in (*YES, *NO) for mark in marks)
    for column in table.surely("time"):
        if table.has_amounts(column):
            if ticks:
                cause = f"the machines seem only to be ticked, with the time under {called(column)}; "
                cause += "put the time in place of each tick, or list the machines in one cell under 'Machine'"
            else:
                cause = f"both {called(column)} and the machines' columns may hold the times; give "
                cause += f"{table.advice(column, IGNORE)} if the machines' do"
            table.stop(cause, [column])


def _check_names(table: Table, known: Known, meaning: str) -> None:
    columns = [column for column in table.columns if column.meaning == meaning]
    spelt = {column: machine_name(column, known) for column in columns}
    keys = {column: (name,) if isinstance(name, Exact) else loose(name) for column, name in spelt.items()}
    counts = Counter(keys.values())
    if twice := [column for column in columns if counts[keys[column]] > 1]:
        way = f"rename one, or give {table.advice(twice[-1], IGNORE)}"
        table.stop(f"two columns are headed {spelt[twice[0]]!r}; {way}", twice[-1:])
