"""Replacing a file in one step: the content goes to a draft beside it, which then takes its name."""

import os
import secrets
import shutil
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from fjspt.errors import InputError

PathLike = str | os.PathLike[str]

_IN_USE = (5, 32, 33)  # Windows: access denied, sharing violation, lock violation
_PAUSES = (0.05, 0.2)  # seconds; virus scanners and indexers hold a file for a moment


def write_atomically(path: PathLike, data: bytes | str) -> None:
    """Afterwards the file holds either all of `data` or what it held before. Text is written as UTF-8."""
    with explained(path):
        content = encoded(data)
        if is_stream(Path(path)):
            Path(path).write_bytes(content)
        else:
            target = Path(os.path.realpath(path))
            with drafted(target, content) as draft:
                rename(draft, target)


def encoded(data: bytes | str) -> bytes:
    return data.encode() if isinstance(data, str) else data


def is_stream(path: Path) -> bool:
    """A device or a pipe, which must be written to and not replaced."""
    return path.exists() and not path.is_file() and not path.is_dir()


def draft_name(target: Path) -> Path:
    return target.with_name(f".fjspt-{secrets.token_hex(6)}.tmp")


@contextmanager
def drafted(target: Path, content: bytes) -> Iterator[Path]:
    """A file beside `target`, complete on the disk and with its permissions. It is removed unless it is renamed."""
    draft = draft_name(target)
    try:
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        with suppress(OSError):
            shutil.copymode(target, draft)
        yield draft
    finally:
        with suppress(OSError):
            draft.unlink()


def rename(draft: Path, target: Path) -> None:
    for pause in _PAUSES:
        try:
            return os.replace(draft, target)
        except OSError as error:
            if not _is_in_use(error):
                raise
        time.sleep(pause)
    return os.replace(draft, target)


def reason(error: OSError) -> str:
    if _is_in_use(error):
        return "it is open in another program, or protected"
    return error.strerror or str(error)


def _is_in_use(error: OSError) -> bool:
    return getattr(error, "winerror", None) in _IN_USE


@contextmanager
def explained(path: PathLike) -> Iterator[None]:
    """Turns a failure to write into an InputError."""
    try:
        yield
    except UnicodeEncodeError as error:
        raise InputError(f"cannot write {error.object[error.start]!r}, which is no character", file=path) from None
    except OSError as error:
        raise InputError(f"cannot write the file: {reason(error)}", file=path) from None
