"""Writing files so that nothing is lost: early checks, and atomic replacement."""

import os
import secrets
import shutil
from collections.abc import Collection, Iterable
from contextlib import suppress
from pathlib import Path

from fjspt.errors import InputError
from fjspt.instances.checks import shown

PathLike = str | os.PathLike[str]


def check_output(
    path: PathLike, *, inputs: Iterable[PathLike | None] = (), suffixes: Collection[str] | None = None
) -> None:
    """Refuse, before any work is done, a path that cannot or must not be written."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected the path of a file to write, not {shown(path)}")
    try:
        cause = _objection(Path(path), inputs, suffixes)
    except OSError as error:
        cause = f"cannot write here: {error.strerror}"
    if cause:
        raise InputError(cause, file=path)


def _objection(path: Path, inputs: Iterable[PathLike | None], suffixes: Collection[str] | None) -> str | None:
    if path.is_dir():
        return "this is a folder; name a file"
    if path.exists() and any(given and os.path.exists(given) and path.samefile(given) for given in inputs):
        return "this is an input file, and will not be overwritten; choose another name"
    if suffixes is not None and path.suffix.lower() not in suffixes:
        return f"the suffix chooses the format, and must be one of {', '.join(suffixes)}"
    if path.exists() and not os.access(path, os.W_OK):
        return "the file is read-only"
    if _is_stream(path):
        return None
    target = Path(os.path.realpath(path))
    if not target.parent.is_dir():
        return f"there is no folder {str(path.parent)!r}"
    probe = _beside(target)
    probe.touch(exist_ok=False)
    probe.unlink()
    return None


def _is_stream(path: Path) -> bool:
    """A device or a pipe, which must be written to and not replaced."""
    return path.exists() and not path.is_file() and not path.is_dir()


def _beside(target: Path) -> Path:
    return target.with_name(f".fjspt-{secrets.token_hex(6)}.tmp")


def write_atomically(path: PathLike, data: bytes | str) -> None:
    """Afterwards the file holds either all of `data` or what it held before. Text is written as UTF-8."""
    try:
        content = data.encode() if isinstance(data, str) else data
        if _is_stream(Path(path)):
            Path(path).write_bytes(content)
        else:
            _replace(Path(os.path.realpath(path)), content)
    except UnicodeEncodeError as error:
        raise InputError(f"cannot write {error.object[error.start]!r}, which is no character", file=path) from None
    except OSError as error:
        raise InputError(f"cannot write the file: {error.strerror}", file=path) from None


def _replace(target: Path, content: bytes) -> None:
    temporary = _beside(target)
    try:
        with temporary.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        with suppress(OSError):
            shutil.copymode(target, temporary)
        temporary.replace(target)
    finally:
        temporary.unlink(missing_ok=True)
