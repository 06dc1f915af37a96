"""Teaches Numba our bundles and arrays.

Its own arrays take seven words, test every index for being negative, and make most of the code that LLVM then has to
clear away. Ours are an address, a length and a width.
"""

import operator
from functools import cache
from typing import Any

import numba
from llvmlite import ir
from numba import extending, types
from numba.core import cgutils
from numba.core.imputils import lower_getattr_generic, lower_setattr_generic
from numba.core.typing.templates import AbstractTemplate, AttributeTemplate, infer_getattr, infer_global

from fjspt.heuristics.jit.kinds import NUMBERS, WORDS, ArrayKind
from fjspt.heuristics.jit.machine_code import CHECKS_INDICES

_WORD = ir.IntType(64)
_NUMBER_TYPES = {float: types.float64, int: types.int64, bool: types.boolean}


class _BundleType(types.Type):
    def __init__(self, bundle: Any) -> None:
        super().__init__(f"{bundle.__module__}.{bundle.__name__}")
        self.bundle = bundle


class _ArrayType(types.Type):
    def __init__(self, kind: ArrayKind) -> None:
        self.kind, self.stored = kind, numba.from_dtype(kind.dtype)
        # Small whole numbers are read as ints. Numba would make a float of an unsigned one plus a signed one.
        self.item = types.int64 if kind.dtype.itemsize < 8 and kind.dtype.kind in "iu" else self.stored
        super().__init__(f"Array{kind.ndim}_{self.stored}")

    def at(self, index: Any) -> Any:
        """The type of an item or a row."""
        return numba_type(self.kind._replace(ndim=1)) if self.kind.ndim == 2 and index == types.int64 else self.item


@cache
def numba_type(kind: Any) -> Any:
    if kind in NUMBERS:
        return _NUMBER_TYPES[kind]
    return _ArrayType(kind) if isinstance(kind, ArrayKind) else _BundleType(kind)


extending.register_model(_BundleType)(extending.models.OpaqueModel)


@extending.register_model(_ArrayType)
class _ArrayModel(extending.models.StructModel):
    def __init__(self, manager: Any, array: _ArrayType) -> None:
        super().__init__(manager, array, [("data", types.voidptr), ("length", types.int64), ("width", types.int64)])


def word(builder: Any, table: Any, number: int, of: Any) -> Any:
    """A pointer to the table's word with that number, as one to a value of that LLVM type."""
    return builder.bitcast(builder.gep(table, [_WORD(8 * number)], inbounds=True), of.as_pointer())


def read_row(context: Any, builder: Any, table: Any, row: int, kind: Any, owner: str | None = None) -> Any:
    """The value in a row. Only a number with an `owner` can change while a kernel runs."""

    def load(offset: int, of: Any) -> Any:
        value = builder.load(word(builder, table, WORDS * row + offset, of))
        if owner:
            return _apart(builder, value, owner)
        value.set_metadata("invariant.load", builder.module.add_metadata([]))  # lets LLVM lift it out of loops
        return value

    if kind is bool:
        return builder.icmp_signed("!=", load(0, _WORD), _WORD(0))
    held = context.get_value_type(numba_type(kind))
    if isinstance(kind, ArrayKind):
        return cgutils.make_anonymous_struct(builder, [load(i, of) for i, of in enumerate(held.elements)], held)
    return load(0, held)


def to_word(context: Any, builder: Any, value: Any, given: Any, kind: type) -> Any:
    return context.cast(builder, value, given, types.float64 if kind is float else types.int64)


def _apart(builder: Any, access: Any, name: str) -> Any:
    """Tells LLVM that loads and stores under different names never touch the same memory."""
    add = builder.module.add_metadata
    node = add([name, add(["fjspt"]), _WORD(0)])
    access.set_metadata("tbaa", add([node, node, _WORD(0)]))
    return access


@infer_getattr
class _Fields(AttributeTemplate):
    key = _BundleType

    def generic_resolve(self, holder: _BundleType, name: str) -> Any:  # type: ignore[override]
        return numba_type(holder.bundle.kinds[name]) if name in holder.bundle.kinds else None


@lower_getattr_generic(_BundleType)
def _get_field(context: Any, builder: Any, holder: _BundleType, table: Any, name: str) -> Any:
    kinds = holder.bundle.kinds
    changes = kinds[name] in NUMBERS and not holder.bundle.constant
    return read_row(context, builder, table, list(kinds).index(name), kinds[name], f"{holder}.{name}" * changes)


@lower_setattr_generic(_BundleType)
def _set_field(context: Any, builder: Any, signature: Any, args: Any, name: str) -> None:
    (holder, given), (table, value) = signature.args, args
    kinds = holder.bundle.kinds
    if holder.bundle.constant or kinds[name] not in NUMBERS:
        raise TypeError(f"a kernel cannot set {holder}.{name}")
    value = to_word(context, builder, value, given, kinds[name])
    place = word(builder, table, WORDS * list(kinds).index(name), value.type)
    _apart(builder, builder.store(value, place), f"{holder}.{name}")


def _index_type(array: Any, index: Any) -> Any:
    """What the index is cast to, or None if it cannot index this."""
    parts = getattr(index, "types", [index])
    if not isinstance(array, _ArrayType) or not all(isinstance(part, types.Integer) for part in parts):
        return None
    return {1: types.int64, 2: types.UniTuple(types.int64, 2)}[len(parts)] if len(parts) <= array.kind.ndim else None


@infer_global(operator.getitem)
class _GetItem(AbstractTemplate):
    def generic(self, args: Any, kws: Any) -> Any:
        index = _index_type(*args)
        return None if index is None else args[0].at(index)(args[0], index)


@infer_global(operator.setitem)
class _SetItem(AbstractTemplate):
    def generic(self, args: Any, kws: Any) -> Any:
        index = _index_type(*args[:2])
        return None if index is None else types.none(args[0], index, args[0].at(index))


@infer_global(len)
class _Length(AbstractTemplate):
    def generic(self, args: Any, kws: Any) -> Any:
        return types.int64(*args) if isinstance(args[0], _ArrayType) else None


@extending.lower_builtin(len, _ArrayType)
def _length(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    return builder.extract_value(args[0], 1)


def _pointer(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    """To the item, or to a row's first."""
    kind, (array, index) = signature.args[0], args[:2]
    indices = [index] if signature.args[1] == types.int64 else cgutils.unpack_tuple(builder, index, 2)
    for axis, one in enumerate(indices if CHECKS_INDICES else (), 1):
        with cgutils.if_unlikely(builder, builder.icmp_unsigned(">=", one, builder.extract_value(array, axis))):
            context.call_conv.return_exc(builder)
    offset = indices[0] if kind.kind.ndim == 1 else builder.mul(indices[0], builder.extract_value(array, 2))
    data = builder.bitcast(builder.extract_value(array, 0), context.get_data_type(kind.stored).as_pointer())
    return builder.gep(data, [builder.add(offset, indices[1]) if indices[1:] else offset], inbounds=True)


@extending.lower_builtin(operator.getitem, _ArrayType, types.Any)
def _get_item(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    kind, gives, pointer = signature.args[0], signature.return_type, _pointer(context, builder, signature, args)
    if isinstance(gives, _ArrayType):
        row = builder.insert_value(args[0], builder.bitcast(pointer, cgutils.voidptr_t), 0)
        return builder.insert_value(row, builder.extract_value(row, 2), 1)
    if isinstance(gives, types.Record):
        return pointer
    return context.cast(builder, _apart(builder, builder.load(pointer), str(kind.stored)), kind.stored, gives)


@extending.lower_builtin(operator.setitem, _ArrayType, types.Any, types.Number)
def _set_item(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    kind, pointer = signature.args[0], _pointer(context, builder, signature, args)
    _apart(builder, builder.store(context.cast(builder, args[2], kind.item, kind.stored), pointer), str(kind.stored))
    return context.get_dummy_value()
