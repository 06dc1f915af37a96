"""The decorators that mark compiled code, and the call from Python into it."""

import ctypes
import struct
import threading
import warnings
from collections.abc import Callable, Iterable
from functools import update_wrapper
from typing import Any, TypeVar, cast, get_args

from fjspt.errors import InputNotice, InternalError
from fjspt.heuristics.jit import cache, machine_code
from fjspt.heuristics.jit.bundle import row_of
from fjspt.heuristics.jit.kinds import NUMBERS, kind_of

Function = TypeVar("Function", bound=Callable[..., Any])

_parts: dict[Callable[..., Any], bool] = {}  # all that compiled code can call, and whether each is inlined
_loading = threading.Lock()
_warned = threading.Event()  # trouble with the cache is told once in a process


def compiled(function: Function) -> Function:
    """A part of a kernel, compiled for the kinds of value that it is given. From Python it runs as plain Python."""
    _parts[function] = False
    return function


def inlined(function: Function) -> Function:
    """A part so small and hot that it is copied into each caller."""
    _parts[function] = True
    return function


def kernel(function: Function) -> Function:
    """A part that Python too runs as machine code, without the GIL. Its annotations say what it takes and gives."""
    return cast(Function, compiled(Kernel(function)))


def load(kernels: Iterable[Any], on_compile: Callable[[], None] | None = None) -> None:
    """Gets kernels ready ahead of their first call. `on_compile` is called once, first, if any is not in the cache."""
    trouble = None
    with _loading:
        for one in kernels:
            if one.entry is None:
                if (code := cache.read(one.name)) is None:
                    if on_compile:
                        on_compile()
                        on_compile = None
                    from fjspt.heuristics.jit.compiling import compile_kernel

                    code = compile_kernel(one, _parts.copy())
                    trouble = cache.write(one.name, code) or trouble
                one.entry = machine_code.load(code)
    if trouble and not _warned.is_set():
        _warned.set()
        warnings.warn(trouble, InputNotice, stacklevel=1)


class Kernel:
    """Its machine code takes a table with a row for each argument, and leaves the results at the table's head."""

    def __init__(self, function: Callable[..., Any]) -> None:
        update_wrapper(self, function)
        self.function = function
        self.name = f"{function.__module__}.{function.__name__}"
        *self.kinds, gives = map(kind_of, function.__annotations__.values())
        self.results = get_args(gives) or ((gives,) if gives else ())
        self.entry: Callable[[Any], int] | None = None
        self._rows = struct.Struct("".join(NUMBERS.get(kind, "q") + "qq" for kind in self.kinds))
        self._head = struct.Struct("".join(NUMBERS[kind] for kind in self.results))
        self._table = ctypes.c_int64 * (max(self._rows.size, self._head.size) // 8)

    def __call__(self, *arguments: Any) -> Any:
        if self.entry is None:
            load([self])
        assert self.entry is not None
        table = self._table()
        rows = (row_of(value, kind) for value, kind in zip(arguments, self.kinds, strict=True))
        self._rows.pack_into(table, 0, *(word for row in rows for word in row))
        if self.entry(table):
            raise InternalError(f"{self.name} went beyond the end of an array")
        results = self._head.unpack_from(table)
        return results if len(results) > 1 else results[0] if results else None
