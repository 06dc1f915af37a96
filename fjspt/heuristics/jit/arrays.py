"""The arrays that kernels work on. They allocate nothing, so all of these are made beforehand.

In compiled code an array has only a length and items. There are no slices, no iteration and no negative indices.
"""

import math
from typing import Annotated, Any

import numpy as np
from numpy.typing import NDArray

from fjspt.heuristics.jit.kernels import compiled, inlined
from fjspt.heuristics.jit.kinds import ArrayKind

Floats = Annotated[NDArray[np.float64], ArrayKind(np.dtype(np.float64))]
Ints = Annotated[NDArray[np.int64], ArrayKind(np.dtype(np.int64))]
Indices = Annotated[NDArray[np.uint32], ArrayKind(np.dtype(np.uint32))]  # half the size, and read as ints all the same
FloatRows = Annotated[NDArray[np.float64], ArrayKind(np.dtype(np.float64), 2)]
IntRows = Annotated[NDArray[np.int64], ArrayKind(np.dtype(np.int64), 2)]
IndexRows = Annotated[NDArray[np.uint32], ArrayKind(np.dtype(np.uint32), 2)]

VECTOR = 8
"""The floats in a cache line, and the most that a processor takes at once."""


def indices(*shape: int) -> NDArray[np.uint32]:
    return np.zeros(shape, np.uint32)


def floats(*shape: int) -> NDArray[np.float64]:
    """Zeros that begin at a cache line, which a loop over whole vectors needs for its speed."""
    size = math.prod(shape)
    spare = np.zeros(size + VECTOR)
    first = -spare.ctypes.data // 8 % VECTOR
    return spare[first : first + size].reshape(shape)


@inlined
def copy(source: NDArray[Any], target: NDArray[Any], first: int, stop: int) -> None:
    for i in range(first, stop):
        target[i] = source[i]


@inlined
def fill(items: NDArray[Any], value: float) -> None:
    for i in range(len(items)):
        items[i] = value


@inlined
def relocate(items: Indices, source: int, target: int) -> None:
    """Moves one item to another index, shifting those between by one."""
    item = items[source]
    for i in range(source, target):
        items[i] = items[i + 1]
    for i in range(source, target, -1):
        items[i] = items[i - 1]
    items[target] = item


@compiled
def largest(items: Floats) -> float:
    most = items[0]
    for i in range(len(items)):
        most = max(most, items[i])
    return most
