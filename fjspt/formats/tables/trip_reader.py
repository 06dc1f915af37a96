"""A schedule's trips, from the tables of its layout."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from fjspt.formats.cells.amounts import is_blank
from fjspt.formats.cells.sheet import Row
from fjspt.formats.layout.meanings import IGNORE
from fjspt.formats.layout.plan_trips import titled_vehicle
from fjspt.formats.layout.plans import PlanTable
from fjspt.formats.layout.table import Table, called
from fjspt.formats.layout.trip_labels import Labels, vehicle_numbers
from fjspt.formats.messages import counted, some
from fjspt.formats.tables.plan_moments import Moments
from fjspt.formats.tables.values import values_of
from fjspt.instances.checks import shown
from fjspt.instances.shop import Instance
from fjspt.limits import TOLERANCE
from fjspt.schedules.schedule import ScheduledOperation, ScheduledTrip

Placed = Mapping[tuple[str, int], str]
"""The machine of each operation."""


class _Stated(NamedTuple):
    """A trip whose vehicle is still a label. Its `number` orders those that depart together."""

    job: str
    operation: int | None
    vehicle: str
    depart: float
    arrive: float | None
    number: float
    table: Table
    row: Row
    places: tuple[str, str] = ("", "")


def read_trips(
    plans: Sequence[PlanTable],
    tables: Sequence[Table],
    read: Mapping[int, ScheduledOperation | None],
    labels: Labels,
    shop: Instance,
) -> tuple[ScheduledTrip, ...]:
    """`read` has the operation that each row of the `plans` became, by the row's id."""
    placed = {(row.job, row.operation): row.machine for row in read.values() if row}
    on_rows = [trip for plan in plans for trip in _on_the_rows(plan.table, read)]
    listed = [trip for table in tables for trip in _listed(table, labels)]
    if on_rows and listed:
        table = on_rows[0].table
        way = f"give {table.advice(table.having('vehicle', 'depart'), IGNORE)} to read only the sheet"
        raise table.sheet.error(f"the trips stand both in these rows and on a sheet of their own; {way}")
    if not (stated := on_rows or _checked(_with_operations(listed, placed, shop), placed, labels, shop)):
        return ()
    vehicles = vehicle_numbers((trip.vehicle for trip in stated), shop, stated[0].table)
    if any(trip.number for trip in stated):
        stated.sort(key=lambda trip: (vehicles[trip.vehicle], trip.number))
    return tuple(ScheduledTrip(t.job, t.operation or 0, vehicles[t.vehicle], t.depart, t.arrive) for t in stated)


def _on_the_rows(table: Table, read: Mapping[int, ScheduledOperation | None]) -> list[_Stated]:
    """A trip leads to the operation of its row, unless all depart after that has begun."""
    vehicle, depart = table.one("vehicle"), table.one("depart")
    if not (vehicle and depart):
        return []
    departs, trips, later = Moments(table, depart), [], []
    for row, label, number in zip(
        table.rows, table.names(vehicle), values_of(table, table.one("trip-number")), strict=True
    ):
        if (operation := read.get(id(row))) and not is_blank(label):
            time = departs.required(row)
            trips.append(_Stated(operation.job, operation.operation, label, time, None, number or 0, table, row))
            later.append(time > operation.start + TOLERANCE)
    cells = zip(table.rows, table.names(vehicle), table.cells(depart), strict=True)
    _doubt_unmanned(table, [row.line for row, label, time in cells if is_blank(label) and not is_blank(time)])
    if trips and all(later) and not table.is_ours:
        table.sheet.notice(f"by the times under {called(depart)}, each row has the trip that follows its operation")
        return [trip._replace(operation=(trip.operation or 0) + 1) for trip in trips]
    return trips


def _listed(table: Table, labels: Labels) -> Iterator[_Stated]:
    start, skipped = table.having("start")[0], list[int]()
    names = (table.names(table.one(meaning)) for meaning in ("job", "operation", "vehicle", "from", "to"))
    arrivals = (end := table.one("end")) and Moments(table, end)
    numbers, departs = values_of(table, table.one("trip-number")), Moments(table, start)
    column, unmanned = table.one("vehicle"), list[int]()
    above = "" if column else titled_vehicle(table.origin)
    is_grouped = not column or (not table.is_ours and column.index == table.header.row.filled[0])
    for row, number, job, step, vehicle, *places in zip(table.rows, numbers, *names, strict=True):
        above = vehicle = vehicle or above * is_grouped
        is_empty_run = labels.job(job) not in labels.jobs and (
            is_blank(job) or job.lower().startswith(("empty", "leer"))
        )
        if is_empty_run or is_blank(vehicle):
            (skipped if is_empty_run else unmanned).append(row.line)
            continue
        if (operation := labels.operation(job, step)) is None and table.one("operation"):
            raise table.sheet.error(
                f"a trip needs the number of the operation that it leads to, not {shown(step)}", row
            )
        depart, arrive = departs.required(row), arrivals.optional(row) if arrivals else None
        yield _Stated(labels.job(job), operation, vehicle, depart, arrive, number or 0, table, row, (*places,))
    _doubt_unmanned(table, unmanned)
    if skipped and not table.is_ours:
        table.sheet.notice(
            f"rows without a job were left out, since empty runs follow from the trips: line {some(skipped)}"
        )


def _doubt_unmanned(table: Table, lines: Sequence[int]) -> None:
    """Our own tables list every move, also of a plan that has no trips."""
    if lines and not table.is_ours:
        text = f"trips without a vehicle were left out, so their times are not checked: line {some(lines)}"
        table.sheet.doubt(text, "give each its vehicle")


def _with_operations(trips: list[_Stated], placed: Placed, shop: Instance) -> list[_Stated]:
    """Where no column says which operation a trip leads to, a job's trips are its moves, in order."""
    open_ones: dict[str, list[int]] = {}
    for k in sorted((k for k, trip in enumerate(trips) if trip.operation is None), key=lambda k: trips[k].depart):
        open_ones.setdefault(trips[k].job, []).append(k)
    moves: dict[str, list[int]] = {}
    for job, number in sorted(placed) if open_ones else ():
        if placed.get((job, number - 1)) != placed[job, number] and (number > 1 or shop.depot):
            moves.setdefault(job, []).append(number)
    for job, indices in open_ones.items():
        first = trips[indices[0]]
        if len(indices) != len(moves.get(job, ())):
            cause = f"job {job!r} has {counted(len(indices), 'trip')} for {counted(len(moves.get(job, ())), 'move')}"
            raise first.table.sheet.error(f"{cause}; add a column 'To operation' that says where each leads", first.row)
        first.table.sheet.notice("no column names the trips' operations, so each job's are taken in order of departure")
        for k, number in zip(indices, moves[job], strict=True):
            trips[k] = trips[k]._replace(operation=number)
    return trips


def _checked(trips: list[_Stated], placed: Placed, labels: Labels, shop: Instance) -> list[_Stated]:
    """A Schedule cannot hold a trip's places, so they must be its operations'. What is no machine is the depot."""
    machines, kept = {machine.name for machine in shop.machines} | {*placed.values()}, []
    for trip in trips:
        number = trip.operation or 0
        ends = placed.get((trip.job, number - 1)), placed.get((trip.job, number))
        for meaning, label, machine in zip(("from", "to"), trip.places, ends, strict=True):
            from_depot = meaning == "from" and number == 1
            if label and (
                labels.machine(label) in machines if from_depot else machine not in (None, labels.machine(label))
            ):
                column, place = trip.table.having(meaning)[0], "the depot" if from_depot else machine
                cause = f"the trip to operation {number} of {trip.job} goes {meaning} {shown(label)}"
                way = f"correct one of them, or give {trip.table.advice(trip.table.having('from', 'to'), IGNORE)}"
                cause += f", but by the operations it goes {meaning} {place}; {way} to go by the operations"
                raise trip.table.sheet.error(cause, trip.row, column.index)
        if all(trip.places) and ends[0] and ends[0] == ends[1] and trip.arrive in (None, trip.depart):
            trip.table.sheet.notice("trips from a machine to itself were left out, since they need no vehicle")
        else:
            kept.append(trip)
    return kept
