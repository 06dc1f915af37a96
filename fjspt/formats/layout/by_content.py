"""What a column's cells say about it, in whatever language its heading is."""

import re
from collections.abc import Collection, Iterable
from itertools import islice

from fjspt.formats.cells.amounts import is_blank, is_date, rough_number
from fjspt.formats.cells.sheet import Cell, text_of
from fjspt.formats.layout.model import Column
from fjspt.formats.layout.names import by_name, code_of, number_in
from fjspt.formats.layout.table import Table

_SAMPLE = 200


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


def varies(table: Table, column: Column) -> bool:
    """Whether it differs within some job."""
    return any(len(cells) > 1 for cells in by_job(table, column).values())


def numbers_in(table: Table, column: Column) -> list[float] | None:
    """Its different numbers, or None unless it holds numbers and nothing else."""
    numbers = []
    for cell in table.distinct(column):
        if (number := rough_number(cell)) is not None:
            numbers.append(number)
        elif not is_blank(cell):
            return None
    return numbers or None


def holds_counts(table: Table, column: Column, most: int) -> bool:
    numbers = numbers_in(table, column)
    return numbers is not None and all(number % 1 == 0 and 0 <= number <= most for number in numbers)


def holds_words(table: Table, column: Column) -> bool:
    return bool(column.sample) and not table.has_amounts(column) and not any(map(is_date, table.distinct(column)))


def is_numbered(table: Table, column: Column) -> bool:
    """Whether its cells could be the labels of steps, such as `20` or `O12`."""
    return all(code_of(text_of(cell), "") and not is_date(cell) for cell in islice(table.distinct(column), _SAMPLE))


def counts_steps(table: Table, column: Column) -> bool:
    """Whether every job has the numbers 1, 2, 3 in this column, or 0, 1, 2, or 10, 20, 30."""
    if len(table.distinct(column)) < 2 or not is_numbered(table, column):
        return False
    last = {cell: (code_of(text_of(cell), "") or (-1,))[-1] for cell in table.distinct(column)}
    series = [sorted(last[cell] for cell in cells) for cells in by_job(table, column).values()]
    return any(
        all(numbers == [first + stride * k for k in range(len(numbers))] for numbers in series)
        for first, stride in ((1, 1), (0, 1), (10, 10))
    )


def begins_anew(table: Table, column: Column) -> bool:
    """Whether each of a job's values in this column has steps of its own, which begin with the same number."""
    operation = table.one("operation")
    if operation is None or not is_numbered(table, operation):
        return False
    keys = (*table.having("job"), *table.having("part"), column, operation)
    first: dict[tuple[Cell, ...], tuple[float, ...]] = {}
    for *key, label in set(zip(*(carried(table.cells(each)) for each in keys), strict=True)):
        code = code_of(text_of(label), "") or ()
        first[*key] = min(code, first.get((*key,), code))
    return len({(key[0], code) for key, code in first.items()}) == len({key[0] for key in first})


def names_other_jobs(table: Table, column: Column) -> bool:
    """Whether it lists jobs of this very table, as a column of predecessors does. Numbers prove nothing."""
    job = table.having("job")[0]
    if not holds_words(table, column):
        return False
    jobs = set(map(text_of, table.distinct(job)))
    named = ({part.strip() for part in re.split("[,;]", text_of(cell))} for cell in table.distinct(column))
    if not all(names <= jobs or all(map(is_blank, names)) for names in named):
        return False
    return any(not is_blank(cell) and cell != name for name, cells in by_job(table, column).items() for cell in cells)


def names_most_of(table: Table, column: Column, names: Collection[str]) -> bool:
    """Whether most of its cells are among these names."""
    labels = [text_of(cell) for cell in islice(table.distinct(column), _SAMPLE)]
    worded = [label for label in labels if not label.isdigit() or number_in(label) not in range(len(names) + 1)]
    return 2 * len(by_name(worded, list(names))) > len(labels)
