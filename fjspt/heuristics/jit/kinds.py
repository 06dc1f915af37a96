"""The kinds of value that compiled code works on, as annotations name them, and how each is passed in memory."""

from typing import Annotated, Any, NamedTuple, get_args, get_origin

import numpy as np

WORDS = 3
"""A value takes a row of so many 64-bit words: a number or an address, then an array's length and width."""

NUMBERS: dict[Any, str] = {float: "d", int: "q", bool: "q"}
"""The format of each kind of number, as `struct` and NumPy write it."""


class ArrayKind(NamedTuple):
    dtype: np.dtype
    ndim: int = 1

    def row(self, array: np.ndarray) -> tuple[int, int, int]:
        if array.dtype != self.dtype or array.ndim != self.ndim or not array.flags.c_contiguous:
            raise TypeError(f"expected a contiguous array of {self.dtype} with {self.ndim} axes")
        return array.ctypes.data, len(array), array.shape[-1]


def kind_of(annotation: Any) -> Any:
    """A number's class, a bundle's class, or the ArrayKind that an array's annotation carries."""
    return get_args(annotation)[1] if get_origin(annotation) is Annotated else annotation
