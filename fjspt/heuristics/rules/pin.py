"""Pins: a pinned operation never starts sooner. If it cannot start by then it is late, as after a deadline."""

import numpy as np

from fjspt.heuristics.forward import is_later
from fjspt.heuristics.jit.arrays import Floats
from fjspt.heuristics.jit.bundle import Bundle
from fjspt.heuristics.jit.kernels import inlined
from fjspt.instances.flat import FlatShop


class Pins(Bundle, constant=True):
    # By operation: the pin, and without one -inf and inf.
    earliest: Floats
    latest: Floats
    exist: bool


def new_pins(t: FlatShop) -> Pins:
    free = np.isnan(t.pin)
    return Pins(np.where(free, -np.inf, t.pin), np.where(free, np.inf, t.pin), not free.all())


@inlined
def overrun(pins: Pins, op: int, start: float) -> float:
    """By how much an operation that starts then misses its pin."""
    return start - pins.latest[op] if is_later(start, pins.latest[op]) else 0.0
