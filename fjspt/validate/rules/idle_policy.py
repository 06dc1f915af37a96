"""When a machine is switched on, and so which idling it pays for. No schedule can break this rule."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from fjspt.instances.open_time import open_times
from fjspt.instances.shop import Instance, Machine
from fjspt.validate.findings import later
from fjspt.validate.placement import Run
from fjspt.validate.rules.setup import Setup


class IdleStretch(NamedTuple):
    """A time when a machine is switched on and neither works nor is set up. Its `time` is the open time in it.

    If the machine is switched off for it, it draws nothing until its `restart` begins.
    """

    machine: str
    start: float
    end: float
    energy: float
    time: float
    restart: float | None = None

    @property
    def draws_from(self) -> float:
        return self.start if self.restart is None else self.restart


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
    hours = open_times(shop)[machine.name]
    for start, end in _gaps(shop, queue, makespan):
        if later(time := hours.between(start, end), 0.0):
            yield IdleStretch(machine.name, start, end, time * machine.idle_power, time)


def _gaps(shop: Instance, queue: Sequence[Run | Setup], makespan: float) -> Iterator[tuple[float, float]]:
    free, off = switched_on(shop, queue, makespan)
    if free < 0 and any(isinstance(each, Run) and each.history for each in queue):
        free = 0.0  # under no policy does idling before the shop's start count
    for run in queue:
        if later(run.start, free):
            yield free, run.start
        free = max(free, run.end)
    if later(off, free):
        yield free, off
