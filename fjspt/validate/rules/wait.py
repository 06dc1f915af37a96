"""A job neither goes on nor leaves before the wait after an operation is over. That counts as `precedence`."""

from collections.abc import Iterator
from itertools import pairwise

from fjspt.instances.shop import Job
from fjspt.instances.timebase import TimeBase
from fjspt.validate.findings import Violation, later
from fjspt.validate.placement import Run, too_early


def ready(job: Job, run: Run) -> float:
    """When the job is free again after this run."""
    return run.end + job.operations[run.operation - 1].wait


def violations(base: TimeBase, job: Job, runs: list[Run]) -> Iterator[Violation]:
    """An operation waits for the one before it in its job, and for that one's wait."""
    for before, run in pairwise(runs):
        if not run.history and later(free := ready(job, before), run.start):
            what = (
                f"operation {before.operation}"
                if free == before.end
                else f"the wait after operation {before.operation}"
            )
            yield too_early(base, "precedence", run, free, f"{what} ends at {base.moment(free)}", before)
