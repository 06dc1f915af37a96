"""Keeps the user's Matplotlib settings from breaking our files, and our drawing from changing those settings."""

import locale
import os
import sys
import tempfile
import threading
from collections.abc import Iterator
from contextlib import ExitStack, chdir, contextmanager, suppress
from importlib import import_module
from typing import Any

from fjspt.errors import InputError

_lock = threading.RLock()  # the environment and rcParams belong to the whole process


@contextmanager
def default_settings() -> Iterator[None]:
    """Within this block Matplotlib is loaded and has its own defaults. Both draw and save a figure inside it."""
    with _lock:
        matplotlib = load_matplotlib()
        defaults = {key: value for key, value in matplotlib.rcParamsDefault.items() if key != "backend"}
        with matplotlib.rc_context({**defaults, "svg.hashsalt": "fjspt"}):  # with a salt, the same plot is the same SVG
            yield


def load_matplotlib() -> Any:
    """Call this before any import from Matplotlib, which raises on a backend or a matplotlibrc that it cannot use.

    Settings that it can use take effect as after a plain import, for the user's own figures.
    """
    with _lock:
        if "matplotlib" in sys.modules:
            return import_module("matplotlib")
        with _environment("MPLBACKEND", ""):
            try:
                matplotlib = _import_afresh()
            except (OSError, ValueError, locale.Error):
                matplotlib = _import_without_rc_file()
        if backend := os.environ.get("MPLBACKEND"):
            with suppress(ValueError):
                matplotlib.rcParams["backend"] = backend
        return matplotlib


def _import_without_rc_file() -> Any:
    """A matplotlibrc in the working folder outranks every variable, so the only way past it is to step out."""
    try:
        with ExitStack() as stack:
            stack.enter_context(_environment("MATPLOTLIBRC", os.devnull))
            if os.path.exists("matplotlibrc"):
                stack.enter_context(chdir(stack.enter_context(tempfile.TemporaryDirectory())))
            return _import_afresh()
    except OSError as error:
        raise InputError(f"Matplotlib cannot start, so nothing can be plotted: {error}") from None


def _import_afresh() -> Any:
    """An import that failed leaves submodules behind, which are tied to a package that no longer exists."""
    for name in [name for name in sys.modules if name.startswith("matplotlib.")]:
        del sys.modules[name]
    return import_module("matplotlib")


@contextmanager
def _environment(name: str, value: str) -> Iterator[None]:
    before = os.environ.get(name)
    os.environ[name] = value
    try:
        yield
    finally:
        if before is None:
            del os.environ[name]
        else:
            os.environ[name] = before
