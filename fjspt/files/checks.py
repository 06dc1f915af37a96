"""What can be told about an output path before any work is done."""

import os
from collections.abc import Collection, Iterable
from pathlib import Path

from fjspt.errors import InputError
from fjspt.files.atomic import PathLike, draft_name, is_stream
from fjspt.instances.checks import shown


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
    if is_stream(path):
        return None
    target = Path(os.path.realpath(path))
    if not target.parent.is_dir():
        return f"there is no folder {str(path.parent)!r}"
    probe = draft_name(target)
    probe.touch(exist_ok=False)
    probe.unlink()
    return None


def is_locked(path: Path) -> bool:
    """Whether a program holds the file as Excel does on Windows. Ask only about a path that `check_output` allows."""
    try:
        if path.is_file():
            os.close(os.open(path, os.O_WRONLY))
    except OSError as error:
        return isinstance(error, PermissionError)
    return False
