"""The sheet for trips that differ from the shop's travel matrix: those of one job or operation, and power matrices."""

from collections.abc import Iterator, Sequence
from typing import Any

from fjspt.formats.cells.amounts import Amounts
from fjspt.formats.cells.sheet import Row, Sheet, text_of
from fjspt.formats.layout.contents import SPECIAL_TRIPS
from fjspt.formats.layout.headings import squeezed
from fjspt.formats.layout.names import by_name
from fjspt.formats.tables.routings.step_values import Work
from fjspt.instances.checks import shown
from fjspt.instances.shop import Instance, Transport

TITLE = "Special trips"
_JOB, _OPERATION, _WHAT, _ANY, _FROM = range(len(SPECIAL_TRIPS))

Owner = tuple[str | None, int | None]
"""A job's name and an operation's number. Both are None for the whole shop."""


def special_rows(shop: Instance) -> Iterator[tuple[Owner, str, float | None, int | None, Sequence[float]]]:
    """Each row's owner, what it gives, its value for any trip, and else a machine's index and the values from it."""
    owners: list[tuple[Owner, Transport | None]] = []
    if shop.transport and (isinstance(shop.transport.power, tuple) or shop.transport == Transport()):
        owners.append(((None, None), Transport(power=shop.transport.power)))
    for job in shop.jobs:
        owners.append(((job.name, None), job.transport))
        owners.extend(((job.name, n), step.transport) for n, step in enumerate(job.operations, 1) if step.transport)
    for owner, transport in owners:
        if transport is None:
            continue
        for what, value in (("time", transport.times), ("power", transport.power)):
            if isinstance(value, tuple):
                yield from ((owner, what, None, k, values) for k, values in enumerate(value))
        if isinstance(transport.power, float) or transport == Transport():
            yield owner, "power", transport.power, None, ()  # type: ignore[misc]


def read_special_trips(sheet: Sheet, jobs: dict[str, list[Work]], machines: Sequence[str]) -> dict[Owner, Transport]:
    header, *rows = sheet.rows
    labels = [text_of(cell) for cell in header.cells[len(SPECIAL_TRIPS) :]]
    job_names = by_name({text_of(row.at(_JOB)) for row in rows}, list(jobs))
    names = by_name({*labels, *(text_of(row.at(_FROM)) for row in rows)}, machines)
    columns = {names.get(label): k for k, label in enumerate(labels, len(SPECIAL_TRIPS))}
    amounts = {kind: Amounts(sheet, kind) for kind in ("time", "power")}
    parts: dict[Owner, dict[str, Any]] = {}
    for row in rows:
        what = squeezed(text_of(row.at(_WHAT))).removesuffix("s")
        if what not in amounts:
            raise sheet.error("expected 'time' or 'power'", row, _WHAT)
        part = parts.setdefault(_owner(sheet, row, jobs, job_names), {})
        origin, value = text_of(row.at(_FROM)), amounts[what].optional(row, _ANY)
        if what in part and not (origin and isinstance(part[what], dict) and names.get(origin) not in part[what]):
            raise sheet.error(f"an earlier row already gives this {what}", row)
        if (value is not None and origin) or (not origin and row.filled[-1] > _FROM):
            raise sheet.error("fill in either 'Any trip', or 'From' and a value for each machine", row)
        if origin:
            if missing := [name for name in machines if name not in columns] or (origin not in names and [origin]):
                raise sheet.error(f"machine {shown(missing[0])} must be both in the shop and in this header", row)
            values = [amounts[what].required(row, columns[name]) for name in machines]
            part.setdefault(what, {})[names[origin]] = values
        elif value is not None:
            part[what] = value if what == "power" else dict.fromkeys(machines, [value] * len(machines))
    return {owner: _transport(sheet, owner, part, machines) for owner, part in parts.items()}


def _owner(sheet: Sheet, row: Row, jobs: dict[str, list[Work]], job_names: dict[str, str]) -> Owner:
    job, label = text_of(row.at(_JOB)), text_of(row.at(_OPERATION))
    if not job and not label:
        return None, None
    if job not in job_names:
        raise sheet.error(f"there is no job {shown(job)}", row, _JOB)
    if not label:
        return job_names[job], None
    for number, step in enumerate(jobs[job_names[job]], 1):
        if step.label == label:
            return job_names[job], number
    raise sheet.error(f"job {job!r} has no operation {shown(label)}", row, _OPERATION)


def _transport(sheet: Sheet, owner: Owner, part: dict[str, Any], machines: Sequence[str]) -> Transport:
    for what, value in part.items():
        if isinstance(value, dict):
            if missing := [name for name in machines if name not in value]:
                whose = f"job {owner[0]!r}" if owner[0] else "the shop"
                raise sheet.error(f"the {what}s for {whose} have no row from {missing[0]!r}")
            part[what] = [value[name] for name in machines]
    return Transport(part.get("time"), part.get("power"))
