"""Bundles: dataclasses of arrays, numbers and other bundles that kernels take as one pointer.

Numba passes a named tuple by value, seven words for each array, which is slow to compile, and its own reference types
count references at every access. A bundle keeps a table of its fields' values and addresses instead. Kernels can
change its numbers and the contents of its arrays; only Python can give it another array.
"""

from dataclasses import dataclass, fields
from typing import Any, ClassVar, dataclass_transform

import numpy as np

from fjspt.heuristics.jit.kinds import NUMBERS, WORDS, ArrayKind, kind_of

_SPARE_ROWS = 3  # keep two threads' tables out of one cache line


@dataclass_transform(eq_default=False)
class Bundle:
    """Subclass it as a dataclass. With `constant=True`, kernels may assume that its numbers do not change."""

    constant: ClassVar[bool]
    kinds: ClassVar[dict[str, Any]]
    address: int
    _table: np.ndarray

    def __init_subclass__(cls, constant: bool = False) -> None:
        cls.constant = constant
        cls.kinds = {field.name: kind_of(field.type) for field in fields(dataclass(eq=False)(cls))}  # type: ignore[arg-type]
        for row, (name, kind) in enumerate(cls.kinds.items()):
            setattr(cls, name, _number(row, kind) if kind in NUMBERS else _reference(row, name, kind))

    def __new__(cls, *args: Any, **kwargs: Any) -> Any:
        bundle = super().__new__(cls)
        bundle._table = np.zeros((len(cls.kinds) + _SPARE_ROWS, WORDS), np.int64)
        bundle.address = bundle._table.ctypes.data
        return bundle

    def __reduce__(self) -> tuple[type, tuple[Any, ...]]:
        return type(self), tuple(getattr(self, name) for name in self.kinds)


def row_of(value: Any, kind: Any) -> tuple[Any, int, int]:
    """The words that stand for a value. Kernels trust them, so an array or a bundle of another kind is refused."""
    if isinstance(kind, ArrayKind):
        return kind.row(value)
    if kind in NUMBERS:
        return value, 0, 0
    if type(value) is not kind:
        raise TypeError(f"expected a {kind.__name__}, not a {type(value).__name__}")
    return value.address, 0, 0


def _number(row: int, kind: type) -> property:
    def get(bundle: Bundle) -> Any:
        return kind(bundle._table[row].view(NUMBERS[kind]).item(0))

    def put(bundle: Bundle, value: Any) -> None:
        bundle._table[row].view(NUMBERS[kind])[0] = value

    return property(get, put)


def _reference(row: int, name: str, kind: Any) -> property:
    def put(bundle: Bundle, value: Any) -> None:
        bundle._table[row] = row_of(value, kind)
        vars(bundle)[name] = value

    return property(lambda bundle: vars(bundle)[name], put)
