"""Which columns of a table in long form hold the machine, the time and the powers."""

import re
from itertools import pairwise

from fjspt.formats.cells.amounts import is_blank
from fjspt.formats.cells.units import RATES
from fjspt.formats.layout.by_content import holds_words, numbers_in
from fjspt.formats.layout.companions import settle_unit_columns
from fjspt.formats.layout.headings import guess, spaced, squeezed
from fjspt.formats.layout.meanings import IGNORE
from fjspt.formats.layout.model import Column
from fjspt.formats.layout.routings.outside import settle_outside
from fjspt.formats.layout.routings.proposals import ask_for
from fjspt.formats.layout.routings.quantities import basis_of, settle_lot_times
from fjspt.formats.layout.routings.wide import Known, evidence
from fjspt.formats.layout.table import Table, called, listed
from fjspt.formats.layout.vocabulary import WHOLE_JOB

POWERS = ("processing-power", "idle-power", "setup-power", "operation-power")
VALUES = {
    "operations": ("time", "machine-time"),
    "powers": ("operation-power", "machine-power"),
    "setup-times": ("setup", "machine-setup"),
}
"""What the values mean in each kind of table that has a row for each operation: in long form, and in wide."""


def is_long(table: Table, known: Known) -> bool:
    _settle_erp_words(table)
    machines = {column for column in table.columns if evidence(table, column, known)}
    named = [column for column in table.having("machine") if column not in machines]
    named = [column for column in named if not (machines and table.is_empty(column))]
    values = table.having(*POWERS) if table.holds == "powers" else table.having(VALUES[table.holds][0])
    values = [column for column in values or table.having("lot-time") if column not in machines]
    given = [column for column in named if column.certainty == "given"]
    if table.having("machine-time", VALUES[table.holds][1]) or (len(given) > 1 and all(map(table.has_amounts, given))):
        return False
    sure_of_values = bool(values) and values[0].certainty != "likely"
    if not named:
        return sure_of_values and not machines and table.holds != "setup-times"
    if named[0].certainty == "likely":
        return not machines and (bool(values) or holds_words(table, named[0]))
    return sure_of_values or not machines or not table.has_amounts(named[0])


def settle_long(table: Table, known: Known) -> None:
    _refuse_both_forms(table, known)
    machine = _choose_machine(table)
    if table.holds == "powers":
        for column in table.having("processing-power"):
            column.meaning = "operation-power"
    meaning = VALUES[table.holds][0]
    if table.holds == "operations":
        settle_outside(table, known)
        settle_lot_times(table)
        _settle_second_machines(table)
    value = _choose_value(table, meaning)
    if (machine is None or value is None) and not table.survey.problems:
        ask_for(table, "machine" if machine is None else meaning)
    for each in (*POWERS, "energy"):
        table.choose(each)
    if machine and (power := table.one("processing-power")) and not table.one("operation-power"):
        pairs = {pair for pair in zip(table.cells(machine), table.cells(power), strict=True) if pair[1] is not None}
        if len(pairs) > len({name for name, _ in pairs}):
            power.meaning, power.reason = "operation-power", "it differs between the operations of one machine"
    if value and meaning == "time":
        _settle_rate(table, value)
        settle_unit_columns(table, value)


def _refuse_both_forms(table: Table, known: Known) -> None:
    """Columns with the times of single machines, in a table that also has a column for the machine."""
    timed = [column for column in table.columns if evidence(table, column, known)]
    timed = [column for column in timed if not {*(numbers_in(table, column) or ())} <= {0, 1}]
    if timed and (named := table.having("machine")):
        table.stop(
            f"{called(named[0])} seems to name each row's machine, but {listed(timed)} to hold the times on machines; "
            f"give {table.advice(timed, IGNORE)} or {table.advice(named[0], IGNORE)}",
            timed,
        )


def _fill_from_group(table: Table) -> None:
    """Where a row names only its work centre, any machine of that will do."""
    machine, *others = [*table.having("machine"), *table.having("group")] or [None]  # type: ignore[list-item]
    wider = [each for each in others if each.meaning == "group" or re.search("cent|^wc|platz", spaced(each.heading))]
    wider = [each for each in wider if each.certainty != "given" or each.meaning == "group"]
    if not (machine and machine.sample and wider and None in table.cells(machine)):
        return
    k = machine.index
    table.take_rows([row.with_cell(k, row.at(wider[0].index)) if row.at(k) is None else row for row in table.rows])
    wider[0].take(None, "sure", f"it stands in where {called(machine)} is blank")


def _choose_machine(table: Table) -> Column | None:
    """Of `Machine` and `Work centre`, the first must settle the second, or they would be two things needed at once."""
    _fill_from_group(table)
    columns = table.having("machine") or table.having("group")
    filled = [column for column in columns if not table.is_empty(column)] or columns
    for rival in columns:
        best = filled[0]
        if rival is best:
            rival.meaning = "machine"
            continue
        pairs = {pair for pair in zip(table.cells(best), table.cells(rival), strict=True) if pair[1] is not None}
        names = {name for name, _ in pairs}
        if rival.certainty == best.certainty and (len(pairs) > len(names) or None in names):
            way = f"choose one, as in {table.advice(rival, IGNORE)}"
            table.stop(f"the columns {listed([best, rival])} may each be the machine, and disagree; {way}", [rival])
        else:
            rival.take(None, "likely", f"{called(best)} was taken for the machine")
    return next(iter(filled), None)


def _is_beside(time: Column, other: Column) -> bool:
    """Whether the other is plainly something else: a total beside the time for a piece, or a person's time."""
    words = spaced(other.heading)
    is_total = basis_of(time) and re.search(f"{WHOLE_JOB}|total|gesamt", words)
    return bool(is_total or (re.match("machine|maschine", spaced(time.heading)) and re.match("labou?r|person", words)))


def _choose_value(table: Table, meaning: str) -> Column | None:
    rivals = [column for column in table.having(meaning) if table.has_amounts(column)]
    if len(rivals) > 1 and all(re.search(r"\d", each.heading) and each.certainty == "likely" for each in rivals):
        table.stop(f"{listed(rivals)} seem to be several steps or choices in one row; give each a row", rivals)
    elif rivals and rivals[0].certainty == "sure":  # `Time` beside `Labour time` does not say which is meant
        for column in rivals[1:]:
            if _is_beside(rivals[0], column):
                column.take(None, "likely", f"{called(rivals[0])} was taken for the time")
            elif table.cells(column) != table.cells(rivals[0]):
                column.certainty = "sure"
    elif not table.having(meaning) and meaning == "time" and (rate := table.one("rate")):
        rate.meaning, rate.unit = "time", rate.unit or "per-hour"
        rate.take("time", "sure", "it is a rate, and no column holds times")
    return table.choose(meaning)


def _settle_erp_words(table: Table) -> None:
    """SAP heads the time on the machine `Machine`. Dynamics heads the machine `No.`, after a `Type` that says so."""
    named = [column for column in table.having("machine") if column.certainty == "sure"]
    for column in named if named[1:] and not table.having("time") else ():
        if squeezed(column.heading) in ("machine", "maschine") and numbers_in(table, column):
            column.take("time", "likely", "another column names the machine")
    for kind, column in pairwise(table.columns) if not table.having("machine", "group") else ():
        kinds = (guess(cell) for cell in table.distinct(kind))
        if column.meaning == "name" and kind.sample and all(each and each.meaning == "machine" for each in kinds):
            column.take("machine", "sure", f"{called(kind)} says so")


def _settle_second_machines(table: Table) -> None:
    for column in table.having(None, "other"):
        is_free = column.certainty == "likely" and holds_words(table, column)
        if is_free and re.fullmatch(r"(alt|alternate|alternative)( \d)?", spaced(column.heading)):
            column.take("alternative", "likely", "by its heading")
        elif is_free and re.fullmatch(r"(machine|work ?cent\w+|wc|maschine) [2-9]", spaced(column.heading)):
            column.meaning = "second-machine"
    for column in table.having("second-machine"):
        if column.certainty != "given" and not table.is_empty(column):
            table.stop(
                f"{called(column)} seems to name a second machine that is needed at once, which fjspt cannot plan; "
                f"give {table.advice(column, IGNORE)} to plan without it, or {table.advice(column, 'alternative')} "
                "if either machine will do",
                [column],
            )
    times, machines = table.having("alternative-time"), table.having("alternative")
    if len(times) not in (0, len(machines)) and not all(map(table.is_empty, times)):
        cause = f"it is not clear which alternate machine has the times under {listed(times)}"
        table.stop(f"{cause}; give each machine a row of its own, or give {table.advice(times, IGNORE)}", times)


def _settle_rate(table: Table, time: Column) -> None:
    """Beside the times, a rate serves for the rows that have no time."""
    for column in table.having("rate"):
        pairs = zip(table.cells(time), table.cells(column), strict=True)
        if column.unit in RATES and any(is_blank(length) and not is_blank(rate) for length, rate in pairs):
            column.take("rate", "sure", "it stands where a row has no time")
        else:
            column.take(None, "likely", f"{called(time)} was taken for the time")
    table.choose("rate")
