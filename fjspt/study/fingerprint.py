"""Tells whether a user's function is still the one that made the runs in a folder.

It covers the function's code, the plain values that it refers to, and the functions of its own module that it calls.
Comments, line numbers and the file's name do not count, so that a script can be edited and a cell run again.
"""

import dataclasses
import dis
import hashlib
from enum import Enum
from functools import partial
from pathlib import PurePath
from types import CodeType, FunctionType, MethodType
from typing import Any


def fingerprint(function: Any) -> str:
    return hashlib.sha256(repr(_outline(function, set())).encode()).hexdigest()[:16]


def _outline(value: Any, open_ids: set[int]) -> Any:
    """Nested plain data whose repr is the same in every process."""
    if isinstance(value, None | bool | int | float | complex | str | bytes | range):
        return value
    if id(value) in open_ids:
        return "again"
    return [type(value).__name__, *(_outline(part, open_ids | {id(value)}) for part in _parts(value))]


def _parts(value: Any) -> list[Any]:
    match value:
        case list() | tuple():
            return list(value)
        case set() | frozenset():
            return sorted(value, key=repr)
        case dict():
            return list(value.items())
        case partial():
            return [value.func, value.args, value.keywords]
        case MethodType():
            return [value.__func__, getattr(value.__self__, "__dict__", None)]
        case CodeType():
            return [value.co_code, value.co_consts, value.co_names]
        case FunctionType():
            return _function_parts(value)
        case type():
            return [value.__qualname__]
        case PurePath() | Enum():
            return [str(value)]
    if callable(value):  # a cached or compiled function, or an object with __call__
        return [getattr(value, "__wrapped__", value.__call__ if isinstance(value.__call__, MethodType) else None)]
    if dataclasses.is_dataclass(value):
        return [getattr(value, field.name) for field in dataclasses.fields(value) if not _is_unused(value, field)]
    return [value.tolist()] if type(value).__module__ == "numpy" and hasattr(value, "tolist") else []


def _is_unused(owner: Any, field: dataclasses.Field[Any]) -> bool:
    """A shop gains keywords with each new rule. Those that it does not use must not change its fingerprint."""
    is_keyword = field.kw_only is True and type(owner).__module__.startswith("fjspt.instances.")
    return is_keyword and getattr(owner, field.name) == field.default


def _function_parts(function: FunctionType) -> list[Any]:
    if (function.__module__ or "").partition(".")[0] == "fjspt":
        return [function.__qualname__]
    used = [function.__globals__[name] for name in _names(function.__code__) if name in function.__globals__]
    own = [value for value in used if not callable(value) or getattr(value, "__module__", "") == function.__module__]
    closed = [cell.cell_contents for cell in function.__closure__ or ()]
    return [function.__code__, function.__defaults__, function.__kwdefaults__, closed, own]


def _names(code: CodeType) -> list[str]:
    """The global names that `code` reads."""
    inner = [name for constant in code.co_consts if isinstance(constant, CodeType) for name in _names(constant)]
    return [step.argval for step in dis.get_instructions(code) if step.opname == "LOAD_GLOBAL"] + inner
