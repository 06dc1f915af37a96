"""Numba's side: from a kernel and the parts that it calls to LLVM's modules.

`numba.njit` optimises each function and makes machine code of it, and does so again inside each of its callers. Here
Numba only types and translates each part, once, and `machine_code.build` optimises the kernel as a whole.
"""

from collections.abc import Callable, Iterator, Mapping
from functools import cache
from typing import TYPE_CHECKING, Any

from llvmlite import ir
from numba import extending, types
from numba.core import cgutils, compiler, typed_passes, untyped_passes
from numba.core.codegen import CodeLibrary
from numba.core.compiler_lock import global_compiler_lock
from numba.core.compiler_machinery import PassManager
from numba.core.registry import cpu_target
from numba.core.typing.templates import AbstractTemplate, infer_global

from fjspt.heuristics.jit import machine_code
from fjspt.heuristics.jit.lowering import numba_type, read_row, to_word, word

if TYPE_CHECKING:
    from fjspt.heuristics.jit.kernels import Kernel


def compile_kernel(kernel: "Kernel", parts: Mapping[Callable[..., Any], bool]) -> bytes:
    """`parts` are all that it may call, each with whether to copy it into its callers."""
    with global_compiler_lock:
        for part, inline in parts.items():
            _make_callable(part, inline)
        result = _compile(kernel, False, tuple(map(numba_type, kernel.kinds)))
        return machine_code.build([_entry(kernel, result), *_modules(result.library, set())])


class _Text(CodeLibrary):
    """Stands in for Numba's library of machine code, and only keeps the text and what it links to."""

    def __init__(self, name: str, inline: bool) -> None:
        super().__init__(cpu_target.target_context.codegen(), name)
        self._inline, self._text = inline, ""
        self.links: list[Any] = []

    def add_linking_library(self, library: Any) -> None:
        self.links.append(library)

    def add_ir_module(self, module: ir.Module) -> None:
        for function in module.functions:
            if self._inline and not function.is_declaration:
                function.attributes.add("alwaysinline")
        self._text = str(module)

    def get_llvm_str(self) -> str:
        return self._text

    finalize = get_function = get_asm_str = None  # type: ignore[assignment]


class _Pipeline(compiler.CompilerBase):
    """Numba's passes, less those for closures, array expressions and reference counts, which kernels do not have."""

    def define_pipelines(self) -> list[PassManager]:
        passes = PassManager("fjspt")
        for step in (
            *(untyped_passes.TranslateByteCode, untyped_passes.FixupArgs, untyped_passes.IRProcessing),
            *(typed_passes.NopythonTypeInference, typed_passes.NativeLowering, typed_passes.NoPythonBackend),
        ):
            passes.add_pass(step)
        passes.finalize()
        return [passes]


@cache
def _compile(part: Any, inline: bool, given: tuple[Any, ...]) -> Any:
    function = getattr(part, "function", part)  # a kernel is a part of other kernels
    flags: Any = compiler.Flags()
    flags.no_compile = flags.no_cpython_wrapper = flags.no_cfunc_wrapper = True
    flags.nrt, flags.error_model = False, "numpy"  # so an allocation does not compile, and dividing by 0 raises nothing
    contexts, library = (cpu_target.typing_context, cpu_target.target_context), _Text(function.__name__, inline)
    return compiler.compile_extra(*contexts, function, given, None, flags, {}, library, _Pipeline)


@cache
def _make_callable(part: Callable[..., Any], inline: bool) -> None:
    @infer_global(part)
    class Call(AbstractTemplate):
        def generic(self, args: Any, kws: Any) -> Any:
            return None if kws else _compile(part, inline, tuple(map(types.unliteral, args))).signature

    @extending.lower_builtin(part, types.VarArg(types.Any))
    def call(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        result = _compile(part, inline, signature.args)
        context.add_linking_libs([result.library])
        return context.call_internal(builder, result.fndesc, signature, args)


def _modules(library: Any, seen: set[Any]) -> Iterator[str]:
    if library not in seen:
        seen.add(library)
        yield library.get_llvm_str()
        for other in getattr(library, "links", ()):  # one of Numba's own already holds all that it calls
            yield from _modules(other, seen)


def _entry(kernel: "Kernel", result: Any) -> str:
    """The function that Python calls: it reads the table of arguments, and gives 0 unless an index was out of range."""
    context, gives = result.target_context, result.signature.return_type
    module = context.create_module(kernel.name)
    entry = ir.Function(module, ir.FunctionType(cgutils.int32_t, [cgutils.voidptr_t]), machine_code.ENTRY)
    builder, [table] = ir.IRBuilder(entry.append_basic_block()), entry.args
    arguments = [read_row(context, builder, table, row, kind, "arguments") for row, kind in enumerate(kernel.kinds)]
    status, value = context.call_internal_no_propagate(builder, result.fndesc, result.signature, arguments)
    values = zip(cgutils.unpack_tuple(builder, value), gives, strict=True) if kernel.results[1:] else [(value, gives)]
    for number, (kind, (one, given)) in enumerate(zip(kernel.results, values, strict=False)):
        held = to_word(context, builder, one, given, kind)
        builder.store(held, word(builder, table, number, held.type))
    builder.ret(builder.zext(status.is_error, cgutils.int32_t))
    return str(module)
