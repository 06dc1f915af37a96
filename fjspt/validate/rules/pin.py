"""A pinned operation starts exactly at its stated time."""

from collections.abc import Iterator

from fjspt.instances.shop import Job
from fjspt.instances.timebase import TimeBase
from fjspt.validate.findings import Violation, later, named
from fjspt.validate.placement import Run, judged


def violations(base: TimeBase, job: Job, runs: list[Run], now: float | None) -> Iterator[Violation]:
    for run in judged(runs):
        pinned = job.operations[run.operation - 1].start
        if pinned is None or (now is not None and later(now, pinned)):  # one that has passed is released
            continue
        if later(run.start, pinned) or later(pinned, run.start):
            message = f"{named(run.step)} starts at {base.moment(run.start)}, but is pinned to {base.moment(pinned)}"
            yield Violation("pinned", message, (run.step,), abs(run.start - pinned))
