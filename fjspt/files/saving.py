"""Saving a file that a user names, at the cost of neither the file that is there nor the new one."""

import hashlib
import os
import shutil
import warnings
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path
from typing import Literal

from fjspt.errors import InputError, InputNotice
from fjspt.files import record
from fjspt.files.atomic import PathLike, drafted, encoded, explained, is_stream, reason, rename, write_atomically

Kind = Literal["shop", "template", "layout", "schedule", "trade-off", "report", "plot", "model"]

_LONGEST_NAME = 255  # bytes


class SavedElsewhere(InputError):
    """The file that was named is as it was, and the new content is in `instead`."""

    instead: Path


def save(path: PathLike, data: bytes | str, kind: Kind, *, blank: bool = False) -> None:
    """Only a file of this `kind`, which fjspt wrote and nobody changed, is replaced without a backup and a notice.

    A `blank` file, such as a result without a schedule, gives way to a full one, but not the other way round. The
    notice is addressed to the caller's caller.
    """
    with explained(path):
        if is_stream(Path(path)):
            return write_atomically(path, data)
        content, target = encoded(data), Path(os.path.realpath(path))
        digest, own_kind = hashlib.sha256(content).digest(), f"blank {kind}" if blank else kind
        with drafted(target, content) as draft:
            recorded = record.add(own_kind, digest)  # first, for another process that saves to the same name
            try:
                backup = _replace(draft, target, digest, {own_kind, f"blank {kind}"})
            except OSError as error:
                if not target.is_file():
                    raise
                raise _set_aside(draft, target, path, reason(error)) from None
    if backup:
        why = "the new one holds no schedule" if blank else f"it is not known as an unchanged {kind} that fjspt wrote"
        if not recorded:
            why = "fjspt cannot keep its record of the files that it wrote; set FJSPT_CACHE_DIR to another folder"
        text = f"{path}: the earlier file is kept as {_as_named(backup, path)}, because {why}"
        warnings.warn(text, InputNotice, stacklevel=3)
    return None


def retire(path: Path, kind: Kind) -> None:
    """Remove a file that is out of date. One that `save` would not replace without a backup gets one here too."""
    if path.is_file():
        if _is_dispensable(path, b"", {kind}):
            return path.unlink()
        with _claimed(path, "backup") as backup:
            rename(path, backup)
        warnings.warn(f"{path}: it is out of date, and is kept as {backup}", InputNotice, stacklevel=3)
    return None


def _replace(draft: Path, target: Path, digest: bytes, kinds: Collection[str]) -> Path | None:
    """Returns the backup, if one was needed. After an OSError, all is as it was."""
    try:
        backup = None if _is_dispensable(target, digest, kinds) else _back_up(target)
    except OSError as error:
        raise OSError(f"no backup of it could be made: {reason(error)}") from None
    try:
        rename(draft, target)
    except OSError:
        if backup and target.is_file():
            _discard(backup)
        raise
    return backup


def _is_dispensable(target: Path, new_digest: bytes, kinds: Collection[str]) -> bool:
    if not target.is_file() or target.stat().st_size == 0:
        return True
    with target.open("rb") as file:
        digest = hashlib.file_digest(file, "sha256").digest()
    return digest == new_digest or any(record.holds(kind, digest) for kind in kinds)


def _back_up(target: Path) -> Path:
    """A copy, so that the name never stands empty, and a program that holds the file open does not hold the backup."""
    with _claimed(target, "backup") as backup:
        with target.open("rb") as old, backup.open("wb") as copy:
            shutil.copyfileobj(old, copy)
            copy.flush()
            os.fsync(copy.fileno())
        with suppress(OSError):
            shutil.copystat(target, backup)
    return backup


def _set_aside(draft: Path, target: Path, path: PathLike, why: str) -> SavedElsewhere:
    try:
        with _claimed(target, "new") as spare:
            rename(draft, spare)
    except OSError:
        raise OSError(why) from None
    instead = _as_named(spare, path)
    failure = SavedElsewhere(f"not replaced, because {why}. The new file is saved as {instead}", file=path)
    failure.instead = instead
    return failure


@contextmanager
def _claimed(target: Path, word: str) -> Iterator[Path]:
    """A new empty file such as shop.WORD-1.xlsx, with the first number that is free. A failure removes it."""
    for number in count(1):
        stem, ending = target.stem, f".{word}-{number}{target.suffix}"
        while stem and len(os.fsencode(stem + ending)) > _LONGEST_NAME:
            stem = stem[:-1]
        claimed = target.with_name(stem + ending)
        if not os.path.lexists(claimed):
            with suppress(FileExistsError):
                claimed.touch(0o600, exist_ok=False)
                break
    try:
        yield claimed
    except BaseException:
        _discard(claimed)
        raise


def _discard(path: Path) -> None:
    with suppress(OSError):
        path.unlink()


def _as_named(neighbour: Path, path: PathLike) -> Path:
    """A file beside the real one, spelt as the user spelt `path` unless that is a link."""
    return neighbour if os.path.islink(path) else Path(path).with_name(neighbour.name)
