"""Bundles: dataclasses of arrays, numbers and other bundles that kernels take as one pointer.

Numba passes a named tuple by value, seven words for each array, which made the search take minutes to compile, and
its own reference types count references at every access. A bundle keeps a table of its fields' addresses instead.
Kernels can change its numbers and the contents of its arrays; only Python can give it another array.
"""

import hashlib
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any, dataclass_transform

import numba
import numpy as np
from llvmlite import ir
from numba import extending, types
from numba.core import cgutils
from numba.core.imputils import lower_getattr_generic, lower_setattr_generic
from numba.core.typing.templates import AttributeTemplate, infer_getattr
from numba.np.arrayobj import populate_array

_WORDS = 4  # for each field: a number or an address, then an array's shape
_NUMBERS: dict[Any, Any] = {float: np.float64, int: np.int64, bool: np.bool_}


@dataclass_transform(eq_default=False)
class Bundle:
    """Subclass it as a dataclass. With `constant=True`, kernels may assume that its numbers do not change."""

    _constant: bool
    _kinds: dict[str, Any]
    _table: np.ndarray
    _address: int

    def __init_subclass__(cls, constant: bool = False) -> None:
        cls._constant = constant
        cls._kinds = {field.name: field.type for field in fields(dataclass(eq=False)(cls))}  # type: ignore[arg-type]
        for row, (name, kind) in enumerate(cls._kinds.items()):
            setattr(cls, name, _number(row, kind) if kind in _NUMBERS else _reference(row, name))

    def __new__(cls, *args: Any, **kwargs: Any) -> Any:
        bundle = super().__new__(cls)
        bundle._table = np.zeros((len(cls._kinds) + 2, _WORDS), np.int64)  # spare rows part two threads' tables
        bundle._address = bundle._table.ctypes.data
        return bundle

    def __reduce__(self) -> tuple[type, tuple[Any, ...]]:
        return type(self), tuple(getattr(self, name) for name in self._kinds)

    @cached_property
    def _numba_type_(self) -> "_BundleType":
        members = tuple((name, numba.typeof(getattr(self, name))) for name in self._kinds)
        return _BundleType(type(self).__name__, members, self._constant)


def _number(row: int, kind: type) -> property:
    def get(bundle: Bundle) -> Any:
        return bundle._table[row].view(_NUMBERS[kind]).item(0)

    def put(bundle: Bundle, value: Any) -> None:
        bundle._table[row].view(_NUMBERS[kind])[0] = value

    return property(get, put)


def _reference(row: int, name: str) -> property:
    def put(bundle: Bundle, value: Any) -> None:
        if isinstance(value, Bundle):
            bundle._table[row, 0] = value._address
        elif value.flags.c_contiguous:
            bundle._table[row, : 1 + value.ndim] = value.ctypes.data, *value.shape
        else:
            raise TypeError(f"{name} must be a contiguous array")
        vars(bundle)[name] = value
        vars(bundle).pop("_numba_type_", None)

    return property(lambda bundle: vars(bundle)[name], put)


class _BundleType(types.Type):
    def __init__(self, name: str, members: tuple[tuple[str, Any], ...], constant: bool) -> None:
        # Numba tells types apart by name.
        super().__init__(f"{name}_{hashlib.sha256(repr((members, constant)).encode()).hexdigest()[:10]}")
        self.members, self.constant = members, constant

    def word(self, context: Any, builder: Any, bundle: Any, name: str, offset: int, kind: Any) -> Any:
        """A pointer, to a value of that kind, into the field's row of the table."""
        row = [member for member, _ in self.members].index(name)
        return cgutils.pointer_add(
            builder, bundle, 8 * (_WORDS * row + offset), context.get_data_type(kind).as_pointer()
        )


extending.register_model(_BundleType)(extending.models.OpaqueModel)


@extending.unbox(_BundleType)
def _unbox(kind: _BundleType, bundle: Any, c: Any) -> Any:
    address = c.pyapi.object_getattr_string(bundle, "_address")
    pointer = c.pyapi.long_as_voidptr(address)
    c.pyapi.decref(address)
    return extending.NativeValue(pointer)


@infer_getattr
class _Members(AttributeTemplate):
    key = _BundleType

    def generic_resolve(self, bundle: _BundleType, name: str) -> Any:  # type: ignore[override]
        return dict(bundle.members).get(name)


@lower_getattr_generic(_BundleType)
def _get(context: Any, builder: Any, kind: _BundleType, bundle: Any, name: str) -> Any:
    member = dict(kind.members)[name]

    def load(offset: int, of: Any, fixed: bool = True) -> Any:
        value = builder.load(kind.word(context, builder, bundle, name, offset, of))
        if fixed:  # lets LLVM lift the load out of loops that write to arrays
            value.set_metadata("invariant.load", builder.module.add_metadata([]))
        return context.data_model_manager[of].from_data(builder, value)

    if not isinstance(member, types.Array):
        return load(0, member, kind.constant or isinstance(member, _BundleType))
    array = context.make_array(member)(context, builder)
    shape = [load(1 + axis, types.intp) for axis in range(member.ndim)]
    strides = [ir.IntType(64)(context.get_abi_sizeof(context.get_data_type(member.dtype)))]
    for length in shape[:0:-1]:
        strides.insert(0, builder.mul(strides[0], length))
    data = builder.bitcast(load(0, types.voidptr), array.data.type)
    populate_array(array, data=data, shape=shape, strides=strides, itemsize=strides[-1], meminfo=None)
    return array._getvalue()


@lower_setattr_generic(_BundleType)
def _set(context: Any, builder: Any, signature: Any, args: Any, name: str) -> None:
    (kind, given), (bundle, value) = signature.args, args
    member = dict(kind.members)[name]
    if kind.constant or not isinstance(member, types.Number | types.Boolean):
        raise TypeError(f"a kernel cannot set {kind}.{name}")
    value = context.data_model_manager[member].as_data(builder, context.cast(builder, value, given, member))
    builder.store(value, kind.word(context, builder, bundle, name, 0, member))
