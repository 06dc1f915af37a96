"""The options to offer where no heading says which column is the job, the machine or the time."""

from collections.abc import Sequence

from fjspt.formats.layout.by_content import counts_steps, holds_words, is_numbered
from fjspt.formats.layout.model import Column
from fjspt.formats.layout.table import Table, listed

_FREE = (None, "other", "name", "group", "description")


def _free(table: Table) -> list[Column]:
    """The columns that may have the missing meaning, those whose heading says least first."""
    columns = [column for column in table.columns if column.meaning in _FREE and column.sample]
    return sorted(columns, key=lambda column: _FREE.index(column.meaning) not in (0, 2, 3))


def ask_for_job(table: Table) -> None:
    headed = any(column.heading for column in table.columns)
    cause = "no heading is known to mean the job" if headed else "the table has no headings"
    free = _free(table)
    if headed:
        free.sort(key=lambda column: not holds_words(table, column))
    if not free:
        table.stop(f"{cause}; add a column headed 'job'", [])
        return
    free[0].meaning = "job"
    ways = table.advice(free[0], "job") + (f" {long_form(table)}" if len(free) <= 4 else "")
    table.stop(f"{cause}; say which column is which, as in {ways.rstrip()}", free[:1])


def ask_for(table: Table, meaning: str) -> None:
    """Stop for want of the machine's column, or of the one with its time or power."""
    free = [column for column in _free(table) if table.one("operation") or not counts_steps(table, column)]
    if meaning == "machine":
        free.sort(key=lambda column: (column.meaning == "other", not holds_words(table, column)))
    else:
        vague = [column for column in table.having("processing-power") if column.certainty == "likely"]
        free = [column for column in (*vague, *free) if table.has_amounts(column)]
    way = f"say which of {listed(free)} does, as in {table.advice(free[0], meaning)}" if free else "add one"
    table.stop(f"no column is known to hold the {meaning.replace('-', ' ')}; {way}", [])


def long_form(table: Table, numeric: Sequence[Column] = ()) -> str:
    """The options that would make it a table with a row for each choice of machine, going by what the columns hold."""
    free = _free(table)
    numeric = numeric or [column for column in free if table.has_amounts(column)]
    times = table.having("time") or numeric[-1:]
    rest = [column for column in free if column not in times]
    spare = not table.one("operation") and len(rest) > (not table.one("machine"))
    steps = [column for column in rest if spare and (counts_steps(table, column) or is_numbered(table, column))][:1]
    machines = table.having("machine") or sorted((each for each in rest if each not in steps), key=table.has_amounts)
    chosen = {"operation": steps, "machine": machines, "time": times}
    return " ".join(table.advice(each[0], name) for name, each in chosen.items() if each and each[0].meaning != name)
