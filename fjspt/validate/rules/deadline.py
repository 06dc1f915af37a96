"""A job ends by its own deadline and by the shop's."""

from collections.abc import Iterator

from fjspt.instances.shop import Instance, Job
from fjspt.validate.findings import Violation, later
from fjspt.validate.placement import Run, judged


def violations(shop: Instance, job: Job, runs: list[Run]) -> Iterator[Violation]:
    """The earlier of the two deadlines is the one reported."""
    candidates = (job.deadline, "its"), (shop.deadline, "the shop's")
    deadlines = [(time, whose) for time, whose in candidates if time is not None]
    if deadlines and (runs := judged(runs)):
        deadline, whose = min(deadlines)
        last = max(runs, key=lambda run: run.end)
        if later(last.end, deadline):
            amount, base = last.end - deadline, shop.timebase
            message = (
                f"{job.name} ends at {base.moment(last.end)}, {base.length(amount)} after "
                f"{whose} deadline of {base.moment(deadline)}"
            )
            yield Violation("deadline", message, (last.step,), amount)
