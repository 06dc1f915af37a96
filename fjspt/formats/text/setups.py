"""Set-up times after the jobs: for each machine, a matrix from each operation (the row) to each operation."""

from collections.abc import Sequence
from dataclasses import replace

from fjspt.formats.cells.amounts import Amounts
from fjspt.formats.cells.sheet import Row, Sheet
from fjspt.formats.layout.placeholders import doubt_longest
from fjspt.formats.messages import placed
from fjspt.instances.shop import Instance


def fits(rows: Sequence[Row], operations: int, machines: int) -> bool:
    return len(rows) == operations * machines and all(len(row.cells) == operations for row in rows)


def with_setups(shop: Instance, sheet: Sheet, places: Sequence[int]) -> Instance:
    """Each operation becomes a family of its own. `places` says where each stands among those that the file lists."""
    jobs = [
        replace(job, operations=[replace(each, family=f"{job.name}.{n}") for n, each in enumerate(job.operations, 1)])
        for job in shop.jobs
    ]
    operations = list(zip(places, (each for job in jobs for each in job.operations), strict=True))
    amounts, size, machines = Amounts(sheet, "time"), len(sheet.rows[0].cells), []
    for k, machine in enumerate(shop.machines):
        own = {str(each.family): place for place, each in operations if machine.name in each.times}
        setups = {
            before: {after: amounts.required(sheet.rows[k * size + a], b) for after, b in own.items() if a != b}
            for before, a in own.items()
        }
        machines.append(replace(machine, setups=setups))
    sheet.notice("the block after the jobs was read as each machine's set-up times, from the row's operation")
    doubt_longest(sheet, (max(row.values()) for machine in machines for row in machine.setups.values()), "set-up")
    with placed(sheet.file):
        return replace(shop, machines=machines, jobs=jobs)
