"""The storage that kernels work on. They allocate nothing, so all of it is made here, beforehand."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from fjspt.heuristics.compiling import compiled

# Unsigned, which spares the hot loops Numba's test for a negative index.
Indices = NDArray[np.uint32]


def indices(*shape: int) -> Indices:
    return np.zeros(shape, np.uint32)


@compiled
def copy(source: NDArray[Any], target: NDArray[Any], first: int, stop: int) -> None:
    for i in range(np.uint64(first), np.uint64(stop)):
        target[i] = source[i]


@compiled
def relocate(items: Indices, source: int, target: int) -> None:
    """Moves one item to another index, shifting those between by one."""
    item = items[source]
    for i in range(np.uint64(source), np.uint64(target)):
        items[i] = items[i + np.uint64(1)]
    for i in range(source, target, -1):
        items[np.uint64(i)] = items[np.uint64(i - 1)]
    items[target] = item
