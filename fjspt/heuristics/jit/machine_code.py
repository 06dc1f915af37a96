"""LLVM's side, through llvmlite: from a kernel's modules to machine code for this processor, and into memory."""

import ctypes
import os
from collections.abc import Callable, Iterable
from typing import Any

import llvmlite
import llvmlite.binding as llvm

from fjspt.errors import InternalError

ENTRY = "fjspt_entry"
CHECKS_INDICES = os.environ.get("NUMBA_BOUNDSCHECK") == "1"

_C_FUNCTIONS = ("sqrt", "log", "exp", "pow")


def describe_target() -> str:
    """All that decides, beside the sources, whether machine code is right for this process."""
    return f"{llvmlite.__version__} {llvm.get_process_triple()} {_processor()} {CHECKS_INDICES}"


def build(modules: Iterable[str]) -> bytes:
    """Links the modules, and optimises them once, as a whole."""
    machine = _target_machine()
    whole, *others = map(llvm.parse_assembly, modules)
    for module in others:
        whole.link_in(module)
    for symbol in (*whole.functions, *whole.global_variables):
        if not symbol.is_declaration and symbol.name != ENTRY:
            symbol.linkage = "internal"
    tuning = llvm.create_pipeline_tuning_options(speed_level=2)
    tuning.loop_vectorization, tuning.loop_unrolling, tuning.loop_interleaving = True, False, False
    passes = llvm.create_pass_builder(machine, tuning)
    passes.getModulePassManager().run(whole, passes)
    # A later process has no Numba to supply anything, only the C library.
    for symbol in (*whole.functions, *whole.global_variables):
        if symbol.is_declaration and not symbol.name.startswith("llvm.") and symbol.name not in _C_FUNCTIONS:
            raise InternalError(f"a kernel needs {symbol.name}, which is not part of it")
    return bytes(machine.emit_object(whole))


def load(code: bytes) -> Callable[[Any], int]:
    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), _target_machine())
    engine.add_object_file(llvm.ObjectFileRef.from_data(code))
    engine.finalize_object()
    address = engine.get_function_address(ENTRY)
    engine.detach()  # the code is never freed, since a thread may still run it while Python shuts down
    return ctypes.CFUNCTYPE(ctypes.c_int, ctypes.c_void_p)(address)


def _processor() -> tuple[str, str]:
    try:
        features = llvm.get_host_cpu_features().flatten()
    except RuntimeError:  # LLVM cannot tell on every platform
        features = ""
    return llvm.get_host_cpu_name(), features


def _target_machine() -> Any:
    """A new one, since an engine takes its machine over. The settings are those that Numba's own engine uses."""
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    target = llvm.Target.from_triple(llvm.get_process_triple())
    reloc = "static" if target.name.startswith("x86") else "pic" if target.name.startswith("ppc") else "default"
    cpu, features = _processor()
    return target.create_target_machine(cpu, features, opt=2, reloc=reloc, codemodel="jitdefault", jit=True)
