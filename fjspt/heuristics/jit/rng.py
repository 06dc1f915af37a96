"""Random numbers inside kernels: SplitMix64 (Steele, Lea and Flood, 2014) on a state that the caller owns.

NumPy's generators need Numba's runtime, and cost ten times as much for a whole number.
"""

from typing import Annotated

import numpy as np
from numpy.typing import NDArray

from fjspt.heuristics.jit.kernels import compiled
from fjspt.heuristics.jit.kinds import ArrayKind

Rng = Annotated[NDArray[np.uint64], ArrayKind(np.dtype(np.uint64))]

_STEP, _MIX, _REMIX = map(np.uint64, (0x9E3779B97F4A7C15, 0xBF58476D1CE4E5B9, 0x94D049BB133111EB))


def new_rng(seed: int, stream: int = 0) -> Rng:
    """Only the first word is the state. The rest keeps two threads' states out of one cache line."""
    return np.random.SeedSequence([seed, stream]).generate_state(16, np.uint64).astype(np.uint64)


@compiled
def uniform(rng: Rng) -> float:
    """In [0, 1)."""
    rng[0] = bits = rng[0] + _STEP
    bits = (bits ^ (bits >> 30)) * _MIX
    bits = (bits ^ (bits >> 27)) * _REMIX
    return np.int64((bits ^ (bits >> 31)) >> 11) * 2.0**-53


@compiled
def chance(rng: Rng, probability: float) -> bool:
    return uniform(rng) < probability


@compiled
def below(rng: Rng, count: int) -> int:
    """One of 0 ... count - 1."""
    return int(uniform(rng) * count)


@compiled
def other_than(rng: Rng, first: int, stop: int, taken: int) -> int:
    """One of first ... stop - 1 that is not `taken`; `taken` itself if there is no other."""
    if stop - first < 2:
        return taken
    drawn = first + below(rng, stop - first - 1)
    return drawn + (drawn >= taken)
