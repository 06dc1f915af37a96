"""No operation starts before its job's release, which is time 0 unless stated."""

from collections.abc import Iterator

from fjspt.instances.shop import Job
from fjspt.validate.findings import Violation, figure, later
from fjspt.validate.placement import Run, too_early


def violations(job: Job, runs: list[Run]) -> Iterator[Violation]:
    for run in runs:
        if later(job.release, run.start):
            cause = f"the job's release at {figure(job.release)}" if job.release else "time 0"
            yield too_early("release", run, job.release, cause)
