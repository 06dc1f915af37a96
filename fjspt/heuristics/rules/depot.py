"""The depot: a job's first trip is a trip like any other, in a layout whose rows are all the same."""

import numpy as np

from fjspt.instances.flat import FlatShop


def depot_layouts(t: FlatShop) -> np.ndarray:
    """The layouts of the first trips' times and of their energies. Without a depot both are 0."""
    return np.array([np.tile(row, (len(row), 1)) for row in (t.depot_time, t.depot_energy)])
