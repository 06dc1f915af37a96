"""Which columns of a table in long form hold the machine, the time and the powers."""

import re

from fjspt.formats.cells.sheet import text_of
from fjspt.formats.cells.units import RATES, SECONDS_IN
from fjspt.formats.layout.by_content import holds_units, holds_words, numbers_in
from fjspt.formats.layout.headings import unit_of
from fjspt.formats.layout.meanings import IGNORE
from fjspt.formats.layout.model import Column
from fjspt.formats.layout.proposals import ask_for
from fjspt.formats.layout.table import Table, called, listed
from fjspt.formats.layout.wide import Known, evidence

POWERS = ("processing-power", "idle-power", "setup-power", "operation-power")
VALUES = {
    "operations": ("time", "machine-time"),
    "powers": ("operation-power", "machine-power"),
    "setup-times": ("setup", "machine-setup"),
}
"""What the values mean in each kind of table that has a row for each operation: in long form, and in wide."""


def is_long(table: Table, known: Known) -> bool:
    machines = {column for column in table.columns if evidence(table, column, known)}
    named = [column for column in table.having("machine") if column not in machines]
    named = [column for column in named if not (machines and table.is_empty(column))]
    values = table.having(*POWERS) if table.holds == "powers" else table.having(VALUES[table.holds][0])
    values = [column for column in values if column not in machines]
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
        _choose_unit(table, value)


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


def _choose_machine(table: Table) -> Column | None:
    """Of `Machine` and `Work centre`, the first must settle the second, or they would be two things needed at once."""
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


def _choose_value(table: Table, meaning: str) -> Column | None:
    rivals = [column for column in table.having(meaning) if table.has_amounts(column)]
    if len(rivals) > 1 and all(re.search(r"\d", each.heading) and each.certainty == "likely" for each in rivals):
        table.stop(f"{listed(rivals)} seem to be several steps or choices in one row; give each a row", rivals)
    elif rivals and rivals[0].certainty == "sure":  # `Time` beside `Labour time` does not say which is meant
        for column in rivals[1:]:
            column.certainty = "sure" if table.cells(column) != table.cells(rivals[0]) else column.certainty
    elif not table.having(meaning) and meaning == "time" and (rate := table.one("rate")):
        rate.meaning, rate.unit = "time", unit_of(rate.heading, "time") or "per-hour"
    return table.choose(meaning)


def _choose_unit(table: Table, time: Column) -> None:
    """A column that gives each row's unit of time. It is known by its cells."""
    for column in table.having("unit", None, "other"):
        if column.meaning != "unit" and (column.certainty == "open" or not holds_units(table, column)):
            continue
        units = {unit_of(text_of(cell).lower(), "time") for cell in table.distinct(column)} if column.sample else {None}
        if rates := sorted(unit for unit in units if unit in RATES):
            column.take(IGNORE, "sure", "it says that the times are rates")
            time.unit = time.unit if time.unit_is_given else rates[0]
        elif not units <= {*SECONDS_IN}:
            column.take(None, "likely", "it holds no units of time")
        elif column.meaning != "unit":
            column.take("unit", "likely", "it holds units of time")
    table.choose("unit")
