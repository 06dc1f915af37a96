"""No operation starts before its job's release, which is time 0 unless stated."""

from collections.abc import Iterator

from fjspt.instances.shop import Job
from fjspt.instances.timebase import TimeBase
from fjspt.validate.findings import Violation, later
from fjspt.validate.placement import Run, judged, too_early


def violations(base: TimeBase, job: Job, runs: list[Run]) -> Iterator[Violation]:
    for run in judged(runs):
        if later(job.release, run.start):
            zero = f"the plan's start at {base.moment(0)}" if base.has_dates else "time 0"
            cause = f"the job's release at {base.moment(job.release)}" if job.release else zero
            yield too_early(base, "release", run, job.release, cause)
