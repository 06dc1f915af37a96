"""How other people's plans show that an operation pauses: in several rows, or with an end that leaves the day open."""

from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import timedelta

from fjspt.formats.layout.names import by_name
from fjspt.formats.layout.numbering import Entry
from fjspt.formats.messages import some
from fjspt.instances.open_time import OpenTime, open_times
from fjspt.instances.shop import Instance
from fjspt.instances.timebase import TimeBase
from fjspt.limits import TOLERANCE
from fjspt.schedules.schedule import ScheduledOperation

_DAY, _INSTANT, _LONGEST = timedelta(days=1), timedelta(milliseconds=2), timedelta(days=10_000)


def without_pieces(entries: list[Entry], shop: Instance) -> list[Entry]:
    """Rows of one operation are one if the machine is open during each, and closed all the time between them.

    Rows that name no operation are joined only if their job then has as many rows as operations.
    """
    hours = open_times(shop)
    if all(each.is_always for each in hours.values()):
        return entries
    machines = by_name({entry.machine for entry in entries}, list(hours))
    latest: dict[tuple[str, str, str], tuple[int, Entry]] = {}
    firsts: dict[int, int] = {}  # for each further piece, by the index of each
    for k, entry in sorted(enumerate(entries), key=lambda pair: pair[1].start):
        key = entry.job, entry.operation, entry.machine
        if key in latest and entry.machine in machines and _goes_on(latest[key][1], entry, hours[machines[key[2]]]):
            firsts[k] = latest[key][0]
        latest[key] = firsts.get(k, k), entry
    counts = Counter(entry.job for k, entry in enumerate(entries) if k not in firsts)
    sizes = {job.name: len(job.operations) for job in shop.jobs}
    whole = {label for label, job in by_name(counts, list(sizes)).items() if counts[label] == sizes[job]}
    firsts = {k: first for k, first in firsts.items() if entries[k].operation or entries[k].job in whole}
    if firsts:
        lines = some(entries[k].row.line for k in sorted(firsts))
        entries[0].sheet.notice(f"rows that go on with an operation after closed time were joined to it: line {lines}")
    ends = {first: entries[k].end for k, first in firsts.items()}
    return [entry._replace(end=ends.get(k, entry.end)) for k, entry in enumerate(entries) if k not in firsts]


def _goes_on(before: Entry, entry: Entry, hours: OpenTime) -> bool:
    if before.end is None or entry.end is None or not before.start < before.end < entry.start < entry.end:
        return False
    closed = hours.closed(before.start, before.end) or hours.closed(entry.start, entry.end)
    return not closed and hours.between(before.end, entry.start) <= TOLERANCE


def with_ends_meant(
    entries: Sequence[Entry], rows: Sequence[ScheduledOperation], shop: Instance, base: TimeBase
) -> Iterator[ScheduledOperation]:
    """Where an end can be read in several ways and one of them is the shop's, that one."""
    chains, hours = {job.name: job.operations for job in shop.jobs}, open_times(shop)
    for entry, row in zip(entries, rows, strict=True):
        steps = chains.get(row.job, ()) if entry.end_form else ()
        time = steps[row.operation - 1].times.get(row.machine) if 1 <= row.operation <= len(steps) else None
        if time is None or row.end is None:
            yield row
            continue
        end = hours[row.machine].end_after(row.start, time)
        if entry.end_form == "length":
            fits = abs(row.end - row.start - time) <= TOLERANCE
        elif (end - row.start) * base.unit_seconds > _LONGEST.total_seconds():
            fits = False
        else:
            apart = base.to_date(end).replace(tzinfo=None) - base.to_date(row.end).replace(tzinfo=None) + _INSTANT
            fits = apart % _DAY < 2 * _INSTANT and (entry.end_form == "clock" or apart.days == -1)
        yield row._replace(end=end) if fits and abs(end - row.end) > TOLERANCE else row
