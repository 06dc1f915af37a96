"""Steps that are done outside, as waits. A job can wait only between two operations, so its ends need more."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from fjspt.formats.cells.sheet import Sheet
from fjspt.formats.messages import OVERDUE, plain, some
from fjspt.formats.tables.routings.reader import Routes
from fjspt.formats.tables.values import with_job_facts
from fjspt.instances.shop import Instance, Job


class Ends(NamedTuple):
    """How long a job waits before its first operation, and after its last."""

    before: float
    after: float


def fold_waits(routes: Routes) -> dict[str, Ends]:
    """Give each wait to the last operation before it that takes time. Returns what is left at the jobs' ends."""
    ends, idle = {}, []
    for job, chain in list(routes.jobs.items()):
        if not any(work.wait or work.wait_before or work.is_outside for work in chain):
            continue
        kept, last, before = [], None, 0.0
        for work in chain:
            is_outside, takes_time = work.is_outside or (work.wait and not work.values), any(work.values.values())
            earlier = work.wait_before + (0 if takes_time else work.wait + (work.travel or 0))
            if last:
                last.wait += earlier
            else:
                before += earlier
            last = work if takes_time else last
            kept += [] if is_outside else [work]
        if last:
            routes.jobs[job], ends[job], last.wait = kept, Ends(before, last.wait), 0.0
        else:
            idle.append(job)
            del routes.jobs[job]
    if not routes.jobs:
        raise routes.sheet.error("every step is done outside, so there is nothing to plan")
    if idle:
        text = f"jobs that are done wholly outside are not planned: {some(map(repr, idle), len(idle))}"
        routes.sheet.doubt(text, "take them off the list, or name a machine")
    return {job: each for job, each in ends.items() if any(each)}


def with_ends(shop: Instance, ends: Mapping[str, Ends], sheet: Sheet) -> Instance:
    """A job is released later by its first wait, and due earlier by its last."""

    def moved(job: Job) -> Job:
        before, after = ends[job.name]
        dates = {key: time - after for key in ("deadline", "due") if (time := getattr(job, key)) is not None}
        if dates.get("deadline", 0) < 0 and not sheet.reading.soft_deadlines:
            raise sheet.error(f"the deadline of job {job.name!r}, less its last wait of {plain(after)}, {OVERDUE}")
        return with_job_facts(job, {"release": job.release + before, **dates})

    planned = [job.name for job in shop.jobs if job.name in ends]
    if late := [repr(name) for name in planned if ends[name].before]:
        sheet.notice(f"jobs that begin with a wait are released that much later: {some(late)}")
    if early := [repr(name) for name in planned if ends[name].after]:
        text = "jobs that end with a wait are due that much earlier, but the makespan and the shop's deadline omit it"
        sheet.doubt(f"{text}: {some(early)}", "to count it there, add a last step, such as an inspection")
    return replace(shop, jobs=[moved(job) if job.name in ends else job for job in shop.jobs])
