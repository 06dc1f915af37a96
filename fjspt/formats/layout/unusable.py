"""Columns whose meaning a table cannot use: they are left out with a doubt, or stop the reading if they matter."""

from collections import Counter
from collections.abc import Collection

from fjspt.formats.cells.amounts import is_blank, rough_number, spelling
from fjspt.formats.cells.sheet import text_of
from fjspt.formats.layout.headings import unit_of
from fjspt.formats.layout.meanings import IGNORE, MEANINGS
from fjspt.formats.layout.model import Column
from fjspt.formats.layout.names import code_of, loose
from fjspt.formats.layout.table import Table, listed
from fjspt.formats.layout.vocabulary import YES


def set_aside(table: Table, usable: Collection[str], binding: Collection[str] = MEANINGS) -> None:
    """Leave only the `usable` meanings. Of the others, only those that are `binding` in this table can stop it."""
    needed: dict[str, list[Column]] = {}
    for column in table.columns:
        if column.meaning in (None, IGNORE, *usable):
            continue
        assert column.meaning
        if not (column.meaning in binding and (lack := MEANINGS[column.meaning].lack)) or _is_no_rate(table, column):
            column.take(None, "likely", "the plan does not depend on it")
        elif _matters(table, column):
            needed.setdefault(lack, []).append(column)
        else:
            column.take(column.meaning, "sure", "its values change nothing")
    if needed:
        columns = [column for each in needed.values() for column in each]
        lacks = ", nor with ".join(f"{lack} ({listed(each)})" for lack, each in needed.items())
        way = f"to plan without, give {table.advice(columns, IGNORE)}"
        if table.having("machine-time") and (unsure := [each for each in columns if each.certainty == "likely"]):
            way += f", or {table.advice(unsure, 'machine-time')} if that is a machine"
        table.stop(f"this would change the plan, but fjspt cannot plan with {lacks}; {way}", columns)
        for lack, each in needed.items():
            for column in each:
                column.reason = f"fjspt cannot plan with {lack}"


def changes_nothing(table: Table, column: Column) -> bool:
    """Whether it is blank, or holds only a neutral value."""
    assert column.meaning
    cells = table.values(column)
    numbers = {0 if not spelling(cell).strip("0:") else rough_number(spelling(cell).rstrip(" %")) for cell in cells}
    if column.meaning == "shift" and {*map(spelling, cells)} <= {*YES} - {"1"}:
        return True
    return not cells or any(numbers == {neutral} for neutral in MEANINGS[column.meaning].neutral)


def _matters(table: Table, column: Column) -> bool:
    if changes_nothing(table, column):
        return False
    check = _CHECKS.get(column.meaning or "")
    applies = table.holds == "operations" or (table.holds == "machines" and column.meaning == "operator")
    return check is None or not applies or check(table, column)


def _steps(table: Table) -> list[tuple[str, str]]:
    job = ""
    jobs = [job := name or job for name in table.names(table.one("job"))]
    return list(zip(jobs, table.names(table.one("operation")), strict=True))


def _leaves_the_chain(table: Table, column: Column) -> bool:
    """Whether it names anything but each step's own neighbour in its job, be that the one before or the one after."""
    rows = list(zip(_steps(table), table.cells(column), strict=True))
    rows.sort(key=lambda row: code_of(row[0][1], row[0][0]) or ())
    for ordered in (rows, rows[::-1]):
        last: dict[str, tuple[str, str]] = {}
        for (job, step), cell in ordered:
            before, latest = last.get(job, ("", ""))
            last[job] = before, _ = (before, step) if step == latest else (latest, step)
            if not is_blank(cell) and not _is_step(text_of(cell), before or "0", job):
                break
        else:
            return False
    return True


def _is_step(named: str, step: str, job: str) -> bool:
    """`10`, `0010` and `Hub-10` all name the hub's step 10."""
    return loose(named) == loose(step) or code_of(named, job) == code_of(step, job) is not None


def _is_shared(table: Table, column: Column) -> bool:
    """Whether someone is named for more than one machine."""
    if (machine := table.one("machine")) is None:
        return True
    pairs = {pair for pair in zip(table.cells(column), table.cells(machine), strict=True) if not is_blank(pair[0])}
    return len(pairs) > len({operator for operator, _ in pairs})


def _is_no_tally(table: Table, column: Column) -> bool:
    """Whether the count of machines is anything but the number of those that can run the operation."""
    steps, machines = _steps(table), table.having("machine-time")
    rows = Counter(steps)
    can = [sum(bool(rough_number(row.at(each.index))) for each in machines) for row in table.rows] if machines else []
    counts = zip(can or map(rows.get, steps), map(rough_number, table.cells(column)), strict=True)
    return any(stated not in (None, count) for count, stated in counts)


def _is_no_rate(table: Table, column: Column) -> bool:
    """Beside the times, a mere `Rate` or `Speed` is a price or a setting."""
    timed = table.surely("time", "machine-time")
    return column.meaning == "rate" and bool(timed) and not unit_of(column.heading, "time")


_CHECKS = {"predecessor": _leaves_the_chain, "operator": _is_shared, "machine-count": _is_no_tally}
