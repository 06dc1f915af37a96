"""How kernels are compiled, and the cache that makes that a one-time cost.

Numba's own cache misses changes to a callee in another file, fails without a writable folder, and trusts what it
finds. So ours lives in a folder named after all kernel sources, is filled under a lock, and is checksummed.
"""

import hashlib
import os
import sys
import tempfile
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import platformdirs
from filelock import FileLock
from numba.core import event

Function = TypeVar("Function", bound=Callable[..., Any])

_config: Any = numba.config
_loading = threading.Lock()
_loaded: set[Callable[[], None]] = set()


def compiled(function: Function) -> Function:
    """A part of a kernel: other compiled code can call it, Python cannot."""
    return _njit(function, no_cpython_wrapper=True)


def inlined(function: Function) -> Function:
    """A part so small and hot that it is copied into each caller, at the price of a longer compile."""
    return _njit(function, no_cpython_wrapper=True, forceinline=True)


def kernel(function: Function) -> Function:
    """A compiled function that Python can call. It releases the GIL, and is cached."""
    folder, theirs = _folder(), _config.CACHE_DIR
    _config.CACHE_DIR = str(folder or theirs)
    try:
        return _njit(function, nogil=True, cache=folder is not None)
    finally:
        _config.CACHE_DIR = theirs


def _njit(function: Function, **options: Any) -> Function:
    # Without Numba's runtime an allocation does not compile, and passing arrays costs no reference counting.
    options |= {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
    return cast(Function, numba.njit(**options)(function))


def load(warm_up: Callable[[], None], on_compile: Callable[[], None] | None = None) -> None:
    """Loads or compiles the kernels that `warm_up` calls. `on_compile` is called once if any has to be compiled."""
    with _loading:
        if warm_up not in _loaded:
            with _guarded_cache(), event.install_listener("numba:compile", _FirstCompile(on_compile)):
                warm_up()
            _loaded.add(warm_up)


class _FirstCompile(event.Listener):
    def __init__(self, notify: Callable[[], None] | None) -> None:
        self._notify = notify

    def on_start(self, event: event.Event) -> None:
        notify, self._notify = self._notify, None
        if notify:
            notify()

    def on_end(self, event: event.Event) -> None:
        pass


@contextmanager
def _guarded_cache() -> Iterator[None]:
    """Holds the cache's lock, first removing every file that no finished compile has vouched for."""
    folder = _folder()
    if folder is None:
        yield
        return
    folder.mkdir(parents=True, exist_ok=True)
    manifest = folder / "checksums"
    with FileLock(folder / "lock"):
        vouched = set(manifest.read_bytes().split()) if manifest.exists() else set()
        for path in folder.rglob("*.nb[ic]"):
            if _checksum(path) not in vouched:
                # An index and its data files only make sense together.
                for part in path.parent.glob(path.name.split("-")[0] + "-*"):
                    part.unlink()
        yield
        present = {_checksum(path) for path in folder.rglob("*.nb[ic]")}
        if present != vouched:
            manifest.write_bytes(b"\n".join(sorted(present)))


def _checksum(path: Path) -> bytes:
    content = path.read_bytes() if path.exists() else b""
    return hashlib.sha256(path.name.encode() + content).hexdigest().encode()


@cache
def _folder() -> Path | None:
    """The first writable place for this very code's cache, or None: then every process compiles."""
    package = Path(__file__).parent
    key = hashlib.sha256(f"{package} {sys.version} {numba.__version__} {_config.BOUNDSCHECK}".encode())
    for source in [*sorted(package.rglob("*.py")), package.parent / "limits.py"]:
        text = source.read_bytes()
        if b"numba" in text or b"heuristics.compiling" in text or source.name == "limits.py":
            key.update(text)
    for root in _roots():
        folder = root / key.hexdigest()[:16]
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
            return folder
    return None


def _roots() -> Iterator[Path]:
    if chosen := os.environ.get("FJSPT_CACHE_DIR"):
        yield Path(chosen)
    yield platformdirs.user_cache_path("fjspt", appauthor=False)
    # The cache holds code, so a folder among other users' temporary files must be ours alone.
    with suppress(OSError, AttributeError):
        private = Path(tempfile.gettempdir()) / f"fjspt-{os.getuid()}"
        private.mkdir(mode=0o700, exist_ok=True)
        if private.lstat().st_uid == os.getuid() and not private.lstat().st_mode & 0o077:
            yield private
