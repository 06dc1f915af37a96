"""The set-ups of a shop, once all its tables are read: what the families are, and which time holds where."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from fjspt.formats.cells.units import time_unit_of
from fjspt.formats.layout.matrices.changeovers import Block
from fjspt.formats.layout.meanings import IGNORE
from fjspt.formats.layout.model import Column
from fjspt.formats.layout.names import by_name, match
from fjspt.formats.layout.survey import Survey
from fjspt.formats.layout.table import Table, called, listed
from fjspt.formats.messages import confirming, some
from fjspt.formats.tables.changeovers import labels_of, near, sides_of, with_changeovers
from fjspt.instances.rules import setup
from fjspt.instances.shop import Instance, Job, Operation


@dataclass
class Setups:
    """What the tables say beyond the values that stand in the shop's own fields."""

    tables: list[Table] = field(default_factory=list)
    blocks: list[Block] = field(default_factory=list)
    # Each machine's time for an operation that has none of its own.
    usual: dict[str, float] = field(default_factory=dict)
    # The part that each job makes, and the column that says so.
    parts: dict[str, str] = field(default_factory=dict)
    part_column: tuple[Table, Column] | None = None
    # Whether the main file has the shop field by field, as JSON and our workbook do, and whether with families.
    exact: bool = True
    has_families: bool = False

    def columns(self, *meanings: str | None, holds: Sequence[str] = ()) -> list[tuple[Table, Column]]:
        tables = (table for table in self.tables if not holds or table.holds in holds)
        return [(table, column) for table in tables for column in table.having(*meanings)]


def with_setups(shop: Instance, found: Setups, survey: Survey) -> Instance:
    if not (found.blocks or found.usual or found.columns("family", "setup", "machine-setup")):
        return shop
    timed = bool(found.blocks or any(found.usual.values()) or setup.used_as(shop))
    if not timed:
        shop = _without_families(shop, found)
    elif not (found.has_families or found.columns("family", holds=("operations", "jobs"))):
        shop = _with_implied_families(shop, found)
    after_any: Mapping[str, Mapping[str, float]] = {}
    if found.blocks:
        _check_blocks(shop, found, survey)
        shop, after_any = with_changeovers(shop, found.blocks)
    if timed:
        _doubt_names(shop, found, survey)
    if found.exact and not found.usual and not any(after_any.values()):
        return shop
    return replace(shop, jobs=[_settled(job, found, after_any) for job in shop.jobs])


def families_of(shop: Instance) -> list[str]:
    """Those of the jobs and their operations."""
    named = (family for job in shop.jobs for family in (job.family, *(each.family for each in job.operations)))
    return [family for family in dict.fromkeys(named) if family]


def _without_families(shop: Instance, found: Setups) -> Instance:
    """Without set-up times a column of families changes nothing, and the shop stays one that version 1 can hold."""
    columns = found.columns("family")
    if not columns or found.has_families or any(table.is_ours for table, _ in columns):
        return shop
    for table, column in columns:
        if column.sample and column.certainty != "given" and not column.was_seen:
            way = confirming(table.advice(column, IGNORE))
            table.sheet.doubt(f"{called(column)} was not used, since the shop has no set-up times", way)
        column.reason = "but the shop has no set-up times"
    return replace(
        shop,
        machines=[replace(machine, family=None) for machine in shop.machines],
        jobs=[
            replace(job, family=None, operations=[replace(each, family=None) for each in job.operations])
            for job in shop.jobs
        ],
    )


def _with_implied_families(shop: Instance, found: Setups) -> Instance:
    """The parts, unless a matrix has more labels of jobs."""
    labels, names = labels_of(found.blocks), [job.name for job in shop.jobs]
    of_parts = by_name(labels, list(dict.fromkeys(found.parts.values())))
    of_jobs = match(labels, names, found.blocks[0].sheet) if labels and len(of_parts) < len(labels) else {}
    if len(of_jobs) > len(of_parts) and not any(label[0] in "Mm" and label[1:].isdigit() for label in of_jobs):
        found.blocks[0].sheet.notice("its labels are jobs, so each job is a family of its own")
        families = {name: name for name in names} | {name: label for label, name in of_jobs.items()}
    elif found.part_column:
        (table, column), families = found.part_column, found.parts
        text = f"the part under {called(column)} is the family, so work on one part shares a set-up"
        table.sheet.notice(f"{text}; a column 'Family', even a blank one, prevents that")
    else:
        return shop
    return replace(shop, jobs=[replace(job, family=families.get(job.name) or None) for job in shop.jobs])


def _check_blocks(shop: Instance, found: Setups, survey: Survey) -> None:
    sheet, families = found.blocks[0].sheet, families_of(shop)
    known = [*dict.fromkeys([*families, *filter(None, (each.family for each in shop.machines))])]
    sides = [labels_of(found.blocks), *(sides_of(found.blocks) if len(known) > 1 else ())]
    if survey.reading.now is None and (labels := next((side for side in sides if not by_name(side, known)), None)):
        unused = found.columns(None, holds=("operations", "jobs"))
        ways = [table.advice(column, "family") for table, column in unused if by_name([column.sample], labels)]
        way = f"give {ways[0]} if that column has them" if ways else "give the jobs a column 'Family' with these names"
        has = f", which are {some(map(repr, families))}" if families else ""
        cause = f"its labels ({some(map(repr, labels))}) are none of the shop's families{has}"
        raise sheet.error(f"{cause}; {way}{survey.way_without(sheet)}")
    unit = survey.reading.shop_unit
    converted = any(time_unit_of(each.unit) not in (None, unit) for _, each in found.columns("time", "machine-time"))
    for block in found.blocks if unit and converted else ():
        if block.unit is None:
            text = f"the changeovers name no unit, and were taken to be in {unit}"
            block.sheet.doubt(text, f"write ({unit}) in the title or the heading if that is right")


def _doubt_names(shop: Instance, found: Setups, survey: Survey) -> None:
    columns = [(table, column) for table, column in found.columns("family") if not table.sheet.ours]
    if columns:
        survey.families.report(columns[0][0].sheet, "set-up")
    known = {*families_of(shop), *(before for machine in shop.machines for before in machine.setups)}
    strangers = list(dict.fromkeys(each.family for each in shop.machines if each.family and each.family not in known))
    for table, column in columns if strangers else ():
        if table.holds == "machines" and column.certainty != "given":
            names = some(near(name, known) for name in strangers[:20])
            text = f"{listed([column])} was taken for what each machine is set up for, though no job has {names}"
            table.sheet.doubt(text, confirming(table.advice(column, "family")))


def _settled(job: Job, found: Setups, after_any: Mapping[str, Mapping[str, float]]) -> Job:
    """With the times that hold where an operation has none. What all operations or machines share is said once."""
    shared = {operation.family for operation in job.operations}
    lifts = not found.exact and job.family is None and len(shared) == 1

    def settled(operation: Operation) -> Operation:
        family, own = setup.family_of(job, operation) or "", operation.setup
        if not isinstance(own, float):
            usual = {name: after_any.get(name, {}).get(family, found.usual.get(name)) for name in operation.times}
            times = {name: time for name, time in (usual | dict(own or {})).items() if time}
            own = next(iter(times.values())) if len(times) == len(usual) and len({*times.values()}) == 1 else times
        if (own or None) == operation.setup and not (lifts and operation.family):
            return operation
        return replace(operation, setup=own or None, family=None if lifts else operation.family)

    return replace(job, operations=list(map(settled, job.operations)), family=shared.pop() if lifts else job.family)
