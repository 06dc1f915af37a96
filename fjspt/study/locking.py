"""Keeps a second study out of a folder, where the file system allows that."""

import os
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from fjspt.errors import InputError, InputNotice

LOCK = ".lock"


@contextmanager
def sole_use(folder: Path) -> Iterator[None]:
    """Makes the folder if need be. The lock ends with the process."""
    from filelock import FileLock, Timeout

    # Without flock, newer releases of filelock take the file itself for the lock, and one left over bars the folder.
    native = {"fallback_to_soft": False} if hasattr(FileLock, "fallback_to_soft") else {}
    lock = FileLock(folder / LOCK, blocking=False, **native)  # type: ignore[arg-type]
    try:
        folder.mkdir(parents=True, exist_ok=True)
        lock.acquire()
    except Timeout:
        raise InputError("another study is running in this folder", file=folder) from None
    except (OSError, NotImplementedError) as error:
        cause = getattr(error, "strerror", None) or error
        if not (os.path.isdir(folder) and os.access(folder, os.W_OK)):
            raise InputError(f"cannot keep a study here: {cause}", file=folder) from None
        text = f"{folder / LOCK}: cannot be locked ({cause}); going on, so start no second study in this folder"
        warnings.warn(text, InputNotice, stacklevel=1)
    try:
        yield
    finally:
        with suppress(OSError):
            lock.release()
