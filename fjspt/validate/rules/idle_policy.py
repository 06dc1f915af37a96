"""When a machine is switched on, and so which idling it pays for. No schedule can break this rule."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from fjspt.instances.shop import Instance, Machine
from fjspt.validate.findings import later
from fjspt.validate.placement import Run
from fjspt.validate.rules.setup import Setup


class IdleStretch(NamedTuple):
    """A time when a machine is switched on and neither works nor is set up."""

    machine: str
    start: float
    end: float
    energy: float


def switched_on(shop: Instance, queue: Sequence[Run | Setup], makespan: float) -> tuple[float, float]:
    """From when until when the machine with these runs and set-ups, in order of start, is on."""
    if not queue:
        return 0.0, 0.0
    on = queue[0].start if shop.idle_policy == "first_to_last" else 0.0
    off = makespan if shop.idle_policy == "until_makespan" else max(run.end for run in queue)
    return on, off


def idle_stretches(
    shop: Instance, machine: Machine, queue: Sequence[Run | Setup], makespan: float
) -> Iterator[IdleStretch]:
    for start, end in _gaps(shop, queue, makespan):
        yield IdleStretch(machine.name, start, end, (end - start) * machine.idle_power)


def _gaps(shop: Instance, queue: Sequence[Run | Setup], makespan: float) -> Iterator[tuple[float, float]]:
    free, off = switched_on(shop, queue, makespan)
    for run in queue:
        if later(run.start, free):
            yield free, run.start
        free = max(free, run.end)
    if later(off, free):
        yield free, off
