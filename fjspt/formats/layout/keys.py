"""Which columns of a table of operations name the job and number its steps."""

from collections.abc import Iterable, Sequence
from itertools import islice, pairwise

from fjspt.formats.cells.amounts import is_date, rough_number
from fjspt.formats.cells.sheet import Cell, text_of
from fjspt.formats.layout.headings import squeezed
from fjspt.formats.layout.meanings import IGNORE
from fjspt.formats.layout.model import Column
from fjspt.formats.layout.names import code_of
from fjspt.formats.layout.table import Table, called, listed


def settle_keys(table: Table) -> None:
    """Afterwards one column is the `job`, and at most one the `operation`. A `part` may split the jobs."""
    candidates = [column for column in job_columns(table) if not table.is_empty(column)]
    for column in table.having("job", "part"):
        column.meaning = None
    if not candidates:
        return
    job, *rivals = candidates
    job.meaning = "job"
    for rival in rivals:  # `Order` beside `Job` is a sequence, if it counts within the jobs
        if squeezed(rival.heading) == "order" and rival.certainty != "given" and _varies(table, rival):
            rival.meaning = "operation" if counts_steps(table, rival) else None
    _settle_operation(table)
    for rival in rivals:
        if rival.meaning is None:
            _settle_rival(table, job, rival)


def job_columns(table: Table) -> list[Column]:
    """The best first: a part names the job only where no column surely does."""
    return list(dict.fromkeys([*table.surely("job"), *table.having("job", "part")]))


def carried(cells: Iterable[Cell]) -> list[Cell]:
    """A blank continues the row above."""
    last: Cell = None
    return [last := last if cell is None else cell for cell in cells]


def by_job(table: Table, column: Column) -> dict[Cell, list[Cell]]:
    """The column's different cells in each job, in their order."""
    job = table.one("job")
    found: dict[Cell, list[Cell]] = {}
    for name, cell in dict.fromkeys(zip(carried(table.cells(job)), table.cells(column), strict=True)) if job else ():
        if cell is not None:
            found.setdefault(name, []).append(cell)
    return found


def _varies(table: Table, column: Column) -> bool:
    return any(len(cells) > 1 for cells in by_job(table, column).values())


def is_numbered(table: Table, column: Column) -> bool:
    return all(code_of(text_of(cell), "") and not is_date(cell) for cell in islice(table.distinct(column), 200))


def counts_steps(table: Table, column: Column) -> bool:
    """Whether every job has the numbers 1, 2, 3 in this column, or 0, 1, 2, or 10, 20, 30."""
    if len(table.distinct(column)) < 2 or None in map(rough_number, table.distinct(column)):
        return False
    series = [sorted(rough_number(cell) or 0 for cell in cells) for cells in by_job(table, column).values()]
    return any(
        all(numbers == [first + stride * k for k in range(len(numbers))] for numbers in series)
        for first, stride in ((1, 1), (0, 1), (10, 10))
    )


def _settle_operation(table: Table) -> None:
    """Of `Step` and `Operation`, the one with numbers gives the order, and the other is the step's name."""
    columns = [column for column in table.having("operation") if not table.is_empty(column)]
    given = [column for column in columns if column.certainty == "given"]
    numbered = [
        column
        for column in given or columns
        if is_numbered(table, column) and (column.certainty != "likely" or _varies(table, column))
    ]
    counting = [column for column in numbered if counts_steps(table, column)] if numbered[1:] else []
    named = [column for column in columns if column.certainty != "likely"]
    chosen = next(iter(counting or numbered or named or table.having("step-name")), None)
    for column in table.having("operation"):
        overruled = chosen in numbered and column in numbered[: numbered.index(chosen)]
        if column is not chosen and column in named and not overruled:
            column.take("step-name", "sure", "another column gives the order")
        elif column is not chosen:
            column.take(None, "likely", "it does not number the steps")
    if chosen is None:
        return
    chosen.meaning = "operation"
    for other in numbered:
        if other is chosen or _same_order(table, chosen, other):
            continue
        ways = [table.advice(column, "operation") for column in (chosen, other)]
        if other in counting:
            cause = f"{listed([chosen, other])} may each give the order of the steps, and they disagree"
            table.stop(f"{cause}; choose one with {' or '.join(ways)}", [other])
        elif not counting:
            text = f"the steps run in the order of {called(chosen)}, though {called(other)} gives another"
            table.sheet.doubt(text, f"give {ways[0]} if that is right, or else {ways[1]}")


def _same_order(table: Table, one: Column, other: Column) -> bool:
    job = table.having("job")[0]
    rows = set(zip(*(carried(table.cells(column)) for column in (job, one, other)), strict=True))
    codes = sorted((text_of(name), code_of(text_of(a), "") or (), code_of(text_of(b), "") or ()) for name, a, b in rows)
    return all(a[0] != b[0] or a[2] < b[2] or a[1] == b[1] for a, b in pairwise(codes))


def _settle_rival(table: Table, job: Column, rival: Column) -> None:
    """`Part` beside `Order`. An order with several parts is as many jobs, if each part's steps begin anew."""
    if rival.certainty == "given":
        rival.meaning = "part"
    elif not _varies(table, rival):
        if rival.was_heading_for == "part":
            rival.take("part", "sure", "by its heading")
        else:
            rival.take(None, "likely", f"{called(job)} was taken for the job")
    elif _begins_anew(table, [job, *table.having("part"), rival]):
        rival.take("part", rival.certainty, "each part of a job has its own steps")
    elif rival.certainty == "sure":
        name, cells = next(pair for pair in by_job(table, rival).items() if len(pair[1]) > 1)
        table.stop(
            f"job {text_of(name)!r} has both {text_of(cells[0])!r} and {text_of(cells[1])!r} under {called(rival)}; "
            f"give {table.advice(rival, 'part')} if each is made on its own, or {table.advice(rival, IGNORE)} if the "
            "rows are one chain of steps",
            [rival],
        )


def _begins_anew(table: Table, keys: Sequence[Column]) -> bool:
    operation = table.one("operation")
    if operation is None or not is_numbered(table, operation):
        return False
    first: dict[tuple[Cell, ...], tuple[int, ...]] = {}
    for *key, label in set(zip(*(carried(table.cells(column)) for column in (*keys, operation)), strict=True)):
        code = code_of(text_of(label), "") or ()
        first[*key] = min(code, first.get((*key,), code))
    return len({(key[0], code) for key, code in first.items()}) == len({key[0] for key in first})
