"""Releases: a job is held back before the trip to its first operation."""

import numpy as np

from fjspt.instances.flat import FlatShop


def release_delays(t: FlatShop) -> np.ndarray:
    """By operation: the job's release for its first, otherwise 0."""
    delay = np.zeros(len(t.job_of))
    delay[t.first_op[:-1]] = t.release
    return delay
