"""Which columns name the job and number its steps."""

from itertools import pairwise

from fjspt.formats.cells.sheet import text_of
from fjspt.formats.layout import by_content
from fjspt.formats.layout.by_content import by_job, carried, counts_steps, is_numbered, varies
from fjspt.formats.layout.headings import squeezed
from fjspt.formats.layout.meanings import IGNORE
from fjspt.formats.layout.model import Column
from fjspt.formats.layout.names import code_of, is_counting
from fjspt.formats.layout.table import Table, called, listed
from fjspt.formats.messages import confirming


def choose_job(table: Table) -> list[Column]:
    """Leave the best column as the `job`, and return its rivals. A part names the job only where no column surely does.

    `Order` beside `Job` is no rival, but the order of the steps, unless it holds the orders' numbers.
    """
    columns = list(dict.fromkeys([*table.surely("job"), *table.having("job", "part")]))
    for column in columns:
        column.meaning = None
    job, *rivals = [column for column in columns if table.distinct(column)] or [None]  # type: ignore[list-item]
    if job is not None:
        job.meaning = "job"
        if job.was_heading_for == "part" and job.certainty == "sure" and table.holds == "operations":
            job.reason = "the steps are listed by part"
    for rival in rivals:
        if squeezed(rival.heading) == "order" and rival.certainty != "given":
            sole = not table.one("operation") and (varies(table, rival) or by_content.holds_counts(table, rival, 10))
            rival.meaning = "operation" if sole or counts_steps(table, rival) else None
    return [rival for rival in rivals if rival.meaning is None]


def settle_keys(table: Table) -> None:
    """Afterwards at most one column is the `job`, and one the `operation`. A `part` may split the jobs."""
    rivals = choose_job(table)
    if table.one("job"):
        _settle_operation(table)
        for rival in rivals:
            _settle_rival(table, rival)


def _settle_operation(table: Table) -> None:
    """Of `Step` and `Operation`, the one with numbers gives the order, and the other is the step's name."""
    for column in table.having("operation")[::-1]:
        is_name = column.certainty != "given" and squeezed(column.heading).endswith("name")
        if is_name and any(each.sample for each in table.having("operation") if each is not column):
            column.take("step-name", "sure", "by its heading")
    columns = [column for column in table.having("operation") if not table.is_empty(column)]
    given = [column for column in columns if column.certainty == "given"]
    numbered = [
        column
        for column in given or columns
        if is_numbered(table, column) and (column.certainty != "likely" or varies(table, column))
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
            table.sheet.doubt(text, confirming(ways[0], ways[1]))


def _same_order(table: Table, one: Column, other: Column) -> bool:
    job = table.having("job")[0]
    rows = set(zip(*(carried(table.cells(column)) for column in (job, one, other)), strict=True))
    codes = sorted((text_of(name), code_of(text_of(a), "") or (), code_of(text_of(b), "") or ()) for name, a, b in rows)
    return all(a[0] != b[0] or a[2] < b[2] or a[1] == b[1] for a, b in pairwise(codes))


def _settle_rival(table: Table, rival: Column) -> None:
    """`Part` beside `Order`. An order with several parts is as many jobs, if each part's steps begin anew."""
    job = table.having("job")[0]
    taken = f"{called(job)} was taken for the job"
    in_each_row = not table.one("operation") and sum(map(len, by_job(table, rival).values())) == len(table.rows)
    if rival.certainty == "given":
        rival.meaning = "part"
    elif not varies(table, rival):
        if _may_be_quantity(table, rival):
            rival.take("quantity", "likely", "it holds numbers")
        elif rival.was_heading_for == "part":
            rival.take("part", "sure", "by its heading")
        else:
            rival.take(None, "likely", taken)
    elif by_content.begins_anew(table, rival):
        rival.take("part", rival.certainty, "each part of a job has its own steps")
    elif rival.certainty == "likely":
        rival.take(None, "likely", taken)
    elif in_each_row and rival.was_heading_for == "job":  # Odoo's `Work order` is a step of its manufacturing order
        rival.take("operation", "likely", "it differs in each row of a job")
    elif in_each_row and by_content.holds_counts(table, job, 100):
        table.stop(
            f"{called(job)} may number the steps of each {called(rival)}; give {table.advice(job, 'operation')} if "
            f"it does, or {table.advice(rival, 'part')} if it numbers orders with several parts",
            [rival],
        )
    else:
        name, cells = next(pair for pair in by_job(table, rival).items() if len(pair[1]) > 1)
        table.stop(
            f"job {text_of(name)!r} has both {text_of(cells[0])!r} and {text_of(cells[1])!r} under {called(rival)}; "
            f"give {table.advice(rival, 'part')} if each is made on its own, or {table.advice(rival, IGNORE)} if the "
            "rows are one chain of steps",
            [rival],
        )


def _may_be_quantity(table: Table, column: Column) -> bool:
    """`Parts`, `Lot` and `Batch` may say how many as well as which."""
    word = squeezed(column.heading)
    counts = by_content.holds_counts(table, column, 9999)
    return counts and (word.endswith("s") or word in ("lot", "batch")) and not is_counting({*table.names(column)})
