"""The command line. It parses, calls the library and prints; commands import the library only when they run."""

import gc
import os
import sys
import threading
from collections.abc import Sequence
from typing import NoReturn

from fjspt.cli import interrupts, terminal
from fjspt.cli.exit_code import ExitCode
from fjspt.errors import InputError, InternalError


def main() -> NoReturn:
    interrupts.install()
    terminal.tolerate_any_encoding()
    gc.set_threshold(100_000)  # the libraries and a large shop are millions of objects, and hardly any garbage
    code = run(sys.argv[1:])
    interrupts.ignore()
    terminal.flush()
    if any(thread.name.startswith("fjspt-") for thread in threading.enumerate()) or (
        code == ExitCode.INTERRUPTED and threading.active_count() > 1
    ):
        os._exit(code)  # neither wait for an abandoned compile or run of HiGHS, nor tear the interpreter down under it
    gc.freeze()  # spares the interpreter a last walk through all of them
    sys.exit(code)


def run(arguments: Sequence[str]) -> int:
    """Run one command, and turn whatever ends it into a message and an exit code."""
    try:
        with terminal.warnings_as_notices():
            from fjspt.cli.app import dispatch

            code = dispatch(arguments)
    except (KeyboardInterrupt, Exception) as error:
        code = _explain(error)
    if interrupts.stop.is_set() or code == ExitCode.INTERRUPTED:
        terminal.notice("Interrupted.")
        return ExitCode.INTERRUPTED
    return code


def _explain(error: BaseException) -> ExitCode:
    if isinstance(error, InputError):
        terminal.error(str(error))
    elif isinstance(error, MemoryError):
        terminal.error("there is not enough memory for this input")
    elif isinstance(error, OSError) and error.strerror:
        terminal.error(f"{error.filename}: {error.strerror}" if error.filename else error.strerror)
    elif isinstance(error, KeyboardInterrupt) or (interrupts.stop.is_set() and not isinstance(error, InternalError)):
        return ExitCode.INTERRUPTED  # a library that is interrupted while it loads may raise anything
    else:
        import traceback

        for line in "".join(traceback.format_exception(error)).splitlines()[:-1]:
            terminal.notice(line)
        terminal.error(str(error if isinstance(error, InternalError) else InternalError(repr(error))))
        return ExitCode.INTERNAL_ERROR
    return ExitCode.BAD_INPUT
