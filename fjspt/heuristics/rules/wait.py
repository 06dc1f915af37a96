"""Waits: like a release, a wait holds a job back before the trip to its next operation."""

import numpy as np

from fjspt.instances.flat import FlatShop


def wait_delays(t: FlatShop) -> np.ndarray:
    """By operation: the wait after the one before it. A job's last operation has none to hand on."""
    return np.roll(t.wait, 1)
