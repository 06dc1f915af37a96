"""Columns beside the times that concern a step or its job: releases and deadlines, travel times, waits and energies."""

import re

from fjspt.formats.cells.amounts import is_blank, rough_number
from fjspt.formats.cells.sheet import text_of
from fjspt.formats.layout.by_content import holds_words, varies
from fjspt.formats.layout.headings import spaced
from fjspt.formats.layout.meanings import IGNORE
from fjspt.formats.layout.routings.steps import Step
from fjspt.formats.layout.table import Table, called
from fjspt.formats.layout.unusable import changes_nothing
from fjspt.formats.messages import TIME_UNIT


def check_job_dates(table: Table, jobs: list[str], steps: dict[str, list[Step]]) -> None:
    """A release or a deadline is the job's if it stands in all its rows, in its first, or at the step that it binds."""
    for column in table.having("release", "deadline", "soft-due"):
        cells, way = table.cells(column), table.advice(column, IGNORE)
        blank = {cell for cell in table.distinct(column) if is_blank(cell)} | {None}
        blank |= {cell for cell in table.distinct(column) if column.meaning == "release" and rough_number(cell) == 0}
        named = table.cells(table.having("job")[0])
        for job, chain in steps.items() if len(blank) > 1 or None in cells else ():
            dated = [step for step in chain if any(cells[k] not in blank for k in step.rows)]
            if not dated or chain[0 if column.meaning == "release" else -1] in dated:
                continue
            row = next(k for k in dated[0].rows if cells[k] not in blank)
            where = f"job {job!r} has the {column.meaning} {text_of(cells[row])} at step {dated[0].label!r} only"
            if dated != chain[:1]:
                cause = f"{where}, but fjspt plans with a {column.meaning} for the whole job; write it in all its rows"
                raise table.sheet.error(f"{cause}, or give {way} to plan without", table.rows[row], column.index)
            if named[chain[-1].rows[-1]] is not None:
                table.sheet.doubt(f"{where}, and it was taken for the whole job's", "write it in all the job's rows")
                break


def settle_travel(table: Table, steps: dict[str, list[Step]]) -> None:
    """A step's travel time is for the trip after it if the jobs' last steps have none, and the other way round."""
    if (column := table.one("travel-time")) is None:
        return
    cells = table.cells(column)
    travels = {cell for cell in table.distinct(column) if not is_blank(cell) and rough_number(cell) != 0}
    first, last = (any(cells[k] in travels for chain in steps.values() for k in chain[end].rows) for end in (0, -1))
    if first != last:
        column.meaning = "travel-after" if first else "travel-before"
        column.reason = f"each job's {'last' if first else 'first'} step has none"
    elif travels:
        table.stop(
            f"{called(column)} may be the trip to the next step or from the one before; "
            f"give {table.advice(column, 'travel-after')} or {table.advice(column, 'travel-before')}",
            [column],
        )


def settle_waits(table: Table) -> None:
    """A queue time is an ERP system's allowance for waiting for the machine, which a plan works out for itself."""
    for column in table.having("wait"):
        heading = spaced(column.heading)
        if column.certainty == "given" or changes_nothing(table, column):
            continue
        if re.search("queue|wartezeit", heading):
            table.stop(
                f"{called(column)} may be an allowance for waiting for the machine, which the plan works out itself; "
                f"give {table.advice(column, IGNORE)} if it is, or {table.advice(column, 'wait-before')} if the job "
                "must wait so long before each step",
                [column],
            )
        elif re.search(r"\b(before|pre|vor)\b", heading):
            column.meaning = "wait-before"


def settle_step_names(table: Table) -> None:
    """A description that changes from step to step is the step's, unless it is said to be something else's."""
    for column in () if table.having("step-name") else table.having("description", "name"):
        heading = spaced(column.heading)
        of_step = re.search(r"\b(op|oper|operation|step|activity)\b|vorgang|ltxa", heading) or varies(table, column)
        of_other = re.search(
            r"machine|work ?cent|wc|resource|part|item|material|product|arbeitsplatz|maschine", heading
        )
        if column.certainty != "given" and holds_words(table, column) and of_step and not of_other:
            column.take("step-name", "sure", "it describes the steps")
            return


def settle_energy(table: Table) -> None:
    """An operation's energy becomes its power, for which the time must be known in hours."""
    energy, time = table.one("energy"), table.one("time")
    if energy is None or time is None or table.is_empty(energy):
        return
    if powers := table.having("operation-power", "processing-power"):
        table.stop(
            f"both {called(energy)} and {called(powers[0])} say what an operation uses; "
            f"leave one out, as in {table.advice(energy, IGNORE)}",
            [energy],
        )
    elif energy.unit and not table.survey.reading.shop_unit:
        cause = f"{called(energy)} is in {energy.unit}, but the unit of the times is not known"
        table.stop(f"{cause}; name it, as in {TIME_UNIT}", [energy])
