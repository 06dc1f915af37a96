"""The times of a job's operations for its quantity."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from fjspt.instances.shop import Job, Operation


class Lot(NamedTuple):
    """A machine takes `time` for so many `pieces`, and `fixed` for each lot, of at most `size` pieces."""

    time: float
    pieces: float = 1
    fixed: float = 0
    size: float | None = None

    def time_for(self, quantity: float) -> float:
        lots = math.ceil(round(quantity / self.size, 9)) if self.size else 1
        return float(f"{self.time * quantity / self.pieces + self.fixed * lots:.13g}")  # without a float's noise


class Batch(NamedTuple):
    """A step's own quantity, and its `lots` on the machines where the time is more than a plain product."""

    quantity: float | None
    lots: Mapping[str, Lot]


def for_quantity(job: Job, batches: Sequence[Batch]) -> Job:
    """The job, whose times are so far for one piece."""

    def scaled(operation: Operation, batch: Batch) -> Operation:
        quantity = batch.quantity or job.quantity or 1
        if quantity == 1:
            return operation
        lots = {name: batch.lots.get(name) or Lot(time) for name, time in operation.times.items()}
        return replace(operation, times={name: lot.time_for(quantity) for name, lot in lots.items()})

    return replace(
        job, operations=list(map(scaled, job.operations, batches or [Batch(None, {})] * len(job.operations)))
    )
