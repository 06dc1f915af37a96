"""Random numbers inside kernels: SplitMix64 (Steele, Lea and Flood, 2014) on a state that the caller owns.

NumPy's generators need Numba's runtime, and cost ten times as much for a whole number.
"""

import numpy as np
from numpy.typing import NDArray

from fjspt.heuristics.compiling import compiled

Rng = NDArray[np.uint64]


def new_rng(seed: int, stream: int = 0) -> Rng:
    """Only the first word is the state. The rest keeps two threads' states out of one cache line."""
    return np.random.SeedSequence([seed, stream]).generate_state(16, np.uint64).astype(np.uint64)


@compiled
def uniform(rng: Rng) -> float:
    """In [0, 1)."""
    rng[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = rng[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return np.int64((bits ^ (bits >> np.uint64(31))) >> np.uint64(11)) * 2.0**-53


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
