"""Which rows of a table make up each operation, and the order of the operations within their job."""

import re
from dataclasses import dataclass, field
from itertools import pairwise

from fjspt.formats.cells.amounts import is_blank
from fjspt.formats.cells.sheet import text_of
from fjspt.formats.layout.by_content import begins_anew, by_job, counts_steps, holds_words, numbers_in
from fjspt.formats.layout.headings import spaced
from fjspt.formats.layout.meanings import IGNORE
from fjspt.formats.layout.model import Column
from fjspt.formats.layout.names import Spellings, code_of, has_name_after_number, loose, with_part
from fjspt.formats.layout.table import Table, called
from fjspt.formats.messages import some
from fjspt.limits import MAX_OPERATIONS

_USUAL_FIRST_STEPS = (0, 1, 5, 10, 100, 1000)
_OF_A_CHOICE = re.compile(
    r"\b(machines?|work ?cent\w+|wc|resource|department|dept|plant|hall|area|tools?|fixture|program|costs?|price|rate"
    r"|prio\w*|rank|alt\w*|option|pref\w*|primary|notes?|comments?|remarks?|status)\b"
    r"|\b(id|uuid|row|index|location|mode|vendor)$|maschine|kosten|bemerkung|备注"
)


@dataclass(slots=True)
class Step:
    """An operation. `rows` are indices into the table's rows."""

    label: str
    rows: list[int] = field(default_factory=list)


def jobs_by_row(table: Table) -> tuple[list[str], dict[str, list[str]]]:
    """Each row's job, and the jobs of each order that has several parts. A blank name continues the row above."""
    spellings, order = Spellings(), ""
    orders = [order := spellings[name] if name else order for name in table.names(table.one("job"))]
    if not table.sheet.ours:
        spellings.report(table.sheet, "job")
    jobs = orders
    for column in table.having("part"):
        spellings, last = Spellings(), ("", "")
        pairs = [
            last := (job, spellings[part] if part else last[1] * (job == last[0]))
            for job, part in zip(jobs, table.names(column), strict=True)
        ]
        names = with_part(pairs)
        jobs = list(map(names.__getitem__, pairs))
    split: dict[str, list[str]] = {}
    for order, job in dict.fromkeys(zip(orders, jobs, strict=True)) if jobs is not orders else ():
        if job != order:
            split.setdefault(order, []).append(job)
    if split:
        table.sheet.notice(f"each part of an order is a job of its own: {some(map(repr, next(iter(split.values()))))}")
    return jobs, split


def find_steps(table: Table, jobs: list[str], work: list[Column], *, wide: bool) -> dict[str, list[Step]]:
    """Each job's steps, in order. A row with neither a step nor anything in the `work` columns only names its job."""
    operation, filled = table.one("operation"), [table.cells(column) for column in work]
    found: dict[str, dict[object, Step]] = {}
    last: dict[str, Step] = {}
    idle: dict[str, int] = {}
    above, label, count = "", "", 0
    for index, (job, own) in enumerate(zip(jobs, table.names(operation), strict=True)):
        label, above = own or (label if job == above and not wide else ""), job
        if not own and all(cells[index] is None for cells in filled):
            idle.setdefault(job, table.rows[index].line)
            continue
        if not job or (operation and not label):
            column = operation if job else table.one("job")
            assert column
            missing = f"the {column.meaning} is missing under {called(column)}"
            raise table.sheet.error(missing, table.rows[index], column.index)
        step = last.get(job)
        if step is None or wide or not label or step.label != label:
            step = last[job] = _step_for(table, found.setdefault(job, {}), job, label, index, step, wide=wide)
            if (count := count + (not step.rows)) > MAX_OPERATIONS:
                raise table.sheet.error(f"there are more than the limit of {MAX_OPERATIONS:,} operations")
        step.rows.append(index)
    if left := [f"{line} ({job[:40]!r})" for job, line in idle.items() if job and job not in found]:
        table.sheet.doubt(
            f"rows without an operation were not used: {table.sheet.lines(left)}", "complete or remove them"
        )
    if not found:
        raise table.sheet.error("there are no operations below the header", table.header.row)
    ordered = {job: _in_order(table, job, steps) for job, steps in found.items()}
    if table.holds == "operations":
        _check_numbers(table, ordered)
    _check_alternatives(table, ordered)
    return ordered


def _step_for(
    table: Table, steps: dict[object, Step], job: str, label: str, index: int, last: Step | None, *, wide: bool
) -> Step:
    """Without a number, a row is a new step; in long form only if its name is new."""
    key: object = code_of(label, job) or (loose(label) if label and not wide else len(steps))
    step = steps.get(key) or steps.setdefault(key, Step(label))
    if isinstance(key, str) and step.rows and step is not last:
        cause = "may be the same one or a second visit; number the operations"
    elif step.rows and has_name_after_number(label) and loose(step.label) != loose(label):
        cause = f"has the same number as {label!r}; number them apart"
    else:
        return step
    earlier = f"the operation {step.label!r} of {table.sheet.lines([table.rows[step.rows[0]].line])}"
    raise table.sheet.error(f"job {job!r}: {earlier} {cause}", table.rows[index])


def _in_order(table: Table, job: str, steps: dict[object, Step]) -> list[Step]:
    """By their numbers where they all have one, and otherwise as listed."""
    codes = [key for key in steps if isinstance(key, tuple)]
    if codes and len(codes) < len(steps):
        odd = next(step for key, step in steps.items() if not isinstance(key, tuple))
        cause = f"job {job!r}: {odd.label!r} has no number, but other operations do"
        raise table.sheet.error(cause, table.rows[odd.rows[0]])
    if not codes and len(steps) > 1:
        table.sheet.notice("the operations have no numbers, so they run in the order of their rows")
    return [steps[code] for code in sorted(codes)] if codes else list(steps.values())


def _check_numbers(table: Table, jobs: dict[str, list[Step]]) -> None:
    """A job that begins late or skips a number may have lost a row, or be another's under a misspelt name."""
    codes = {job: [code for step in steps if (code := code_of(step.label, job))] for job, steps in jobs.items()}
    gaps = [job for job, each in codes.items() if any(1 < int(b[-1]) - int(a[-1]) < 5 for a, b in pairwise(each))]
    if gaps:
        table.sheet.doubt(
            f"the step numbers have gaps in job {some(map(repr, gaps))}",
            "add any row that is missing, or number the steps without gaps",
        )
    lettered = (job for job, each in codes.items() if any(a[0] < b[0] < int(a[0]) + 1 for a, b in pairwise(each)))
    if job := next(lettered, None):
        text = f"steps that differ by a letter, as in job {job!r}, run one after another"
        table.sheet.notice(f"{text}; give them one number if they are choices of machine")
    firsts = {job: int(each[0][0]) for job, each in codes.items() if each and jobs[job][0].label[0].isdigit()}
    every = [code for each in codes.values() for code in each]
    if firsts and not (len(set(every)) == len(every) and sum(len(each) > 1 for each in codes.values()) > 1):
        least = min(firsts.values())
        usual = max(least, 1) if least in _USUAL_FIRST_STEPS else 0
        if late := [f"{job!r} at step {first}" for job, first in firsts.items() if first > usual]:
            table.sheet.doubt(
                f"jobs under {called(table.having('job')[0])} begin late: {some(late)}",
                "add any step that is missing, and check how the jobs' names are spelt",
            )


def refuse_unnamed_order(table: Table) -> None:
    """Without step numbers the rows' order holds, unless a column that means nothing to us would give another."""
    operation = table.one("operation")
    if operation and any(code_of(text_of(cell), "") for cell in table.distinct(operation)):
        return
    for column in table.having(None):
        if column.certainty == "likely" and counts_steps(table, column):
            series = [[code_of(text_of(cell), "") or () for cell in cells] for cells in by_job(table, column).values()]
            repeats = not operation and sum(map(len, series)) < len(table.rows) > len(series) < sum(map(len, series))
            if repeats or any(numbers != sorted(numbers) for numbers in series):
                table.stop(
                    f"{called(column)} seems to number the steps; give {table.advice(column, 'operation')} if it "
                    f"does, or {table.advice(column, IGNORE)} to take them in the order of the rows",
                    [column],
                )


def _check_alternatives(table: Table, jobs: dict[str, list[Step]]) -> None:
    """The rows of one step are its choices of machine. If a name differs between them, they are more than that."""
    shared = [(job, step) for job, steps in jobs.items() for step in steps if len(step.rows) > 1]
    operation = table.one("operation")
    for column in table.columns if shared and operation else ():
        if not _names_steps(table, column):
            continue
        cells = table.cells(column)
        for job, step in shared:
            names = {loose(text_of(cells[k])): k for k in step.rows if not is_blank(cells[k])}
            if len(names) > 1:
                one, other, *_ = names.values()
                assert operation
                ways = [f"{table.advice(column, 'part')} if each is made on its own"] * _has_parts(table, column)
                ways += [f"{table.advice(operation, IGNORE)} to run all rows in their order"]
                ways += [f"{table.advice(column, IGNORE)} if they are one operation that either machine can do"]
                raise table.sheet.error(
                    f"job {job!r}: the rows of step {step.label!r} name different operations under {called(column)}, "
                    f"{text_of(cells[one])!r} and {text_of(cells[other])!r}; number them apart, or give "
                    + ", or ".join(ways),
                    table.rows[other],
                    column.index,
                )


def _has_parts(table: Table, column: Column) -> bool:
    """Whether the column splits the jobs into chains of several steps."""
    return begins_anew(table, column) and sum(map(len, by_job(table, column).values())) < len(table.rows)


def _names_steps(table: Table, column: Column) -> bool:
    """Whether the column is about the work, and not about the choice of machine. Numbers are, if they name parts."""
    if column.meaning == "step-name":
        return True
    if column.meaning or not column.sample or _OF_A_CHOICE.search(spaced(column.heading)):
        return False
    return _has_parts(table, column) if numbers_in(table, column) else holds_words(table, column)
