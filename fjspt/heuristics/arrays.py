"""The storage that kernels work on. They allocate nothing, so all of it is made here, beforehand."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from fjspt.heuristics.compiling import compiled, inlined

# Unsigned, which spares the hot loops Numba's test for a negative index.
Indices = NDArray[np.uint32]


@compiled
def signed(index: Any) -> int:
    """Numba's own int() keeps an index unsigned, and a tuple or a function then has to be typed for both kinds."""
    return np.int64(index)  # type: ignore[return-value]


def indices(*shape: int) -> Indices:
    return np.zeros(shape, np.uint32)


@inlined
def copy(source: NDArray[Any], target: NDArray[Any], first: int, stop: int) -> None:
    for i in range(np.uint64(first), np.uint64(stop)):
        target[i] = source[i]


@inlined
def relocate(items: Indices, source: int, target: int) -> None:
    """Moves one item to another index, shifting those between by one."""
    item = items[source]
    for i in range(np.uint64(source), np.uint64(target)):
        items[i] = items[i + np.uint64(1)]
    for i in range(source, target, -1):
        items[np.uint64(i)] = items[np.uint64(i - 1)]
    items[target] = item
