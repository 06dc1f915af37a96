"""An operation starts in open time, and on a machine that does not pause it ends before the next closed time."""

from collections.abc import Iterator

from fjspt.instances.open_time import last_shift_time, open_times, shifts_of
from fjspt.instances.shop import Instance, Machine
from fjspt.limits import MAX_YEARS
from fjspt.validate.findings import Violation, later, named
from fjspt.validate.placement import Run, judged


def violations(shop: Instance, machine: Machine, runs: tuple[Run, ...]) -> Iterator[Violation]:
    """A start before time 0 breaks the release, and is reported as that alone."""
    hours, base = open_times(shop)[machine.name], shop.timebase
    if hours.is_always:
        return
    for run in judged(runs):
        if shifts_of(shop, machine) and run.end > last_shift_time(shop):
            message = (
                f"{named(run.step)} ends more than {MAX_YEARS} years after the start, where no shifts are laid out"
            )
            yield Violation("break", message, (run.step,))
        elif later(opens := hours.next_open(run.start), run.start):
            message = (
                f"{named(run.step)} starts at {base.moment(run.start)}, when {machine.name} is closed; "
                f"it opens at {base.moment(opens)}"
            )
            yield Violation("break", message, (run.step,), opens - run.start)
        elif not machine.pauses and (closed := hours.closed(run.start, run.end)):
            closes, opens = closed[0]
            message = (
                f"{named(run.step)} starts at {base.moment(run.start)} and is not done when {machine.name} closes "
                f"from {base.moment(closes)} to {base.moment(opens)}; that machine cannot pause"
            )
            yield Violation("break", message, (run.step,), hours.between(closes, run.end))
