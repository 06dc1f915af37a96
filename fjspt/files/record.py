"""The record of what fjspt wrote, by which it knows its own unchanged files without putting a mark in them.

An entry is an empty file in the cache folder, named after a kind and a digest of the content. So processes need no
lock, and nothing can be half written. An entry that is missing, for whatever reason, costs only a backup.
"""

import hashlib
import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from fjspt.files.cache_folders import cache_folders

MOST_ENTRIES = 10_000


def holds(kind: str, digest: bytes) -> bool:
    return any(os.path.isfile(folder / _name(kind, digest)) for folder in _folders())


def add(kind: str, digest: bytes) -> bool:
    """Whether any folder took the entry."""
    for folder in _folders():
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            (folder / _name(kind, digest)).touch()
            _forget_oldest(folder)
            return True
    return False


def _folders() -> Iterator[Path]:
    return (folder / "written" for folder in cache_folders())


def _name(kind: str, digest: bytes) -> str:
    return hashlib.sha256(digest + kind.encode()).hexdigest()[:32]


def _forget_oldest(folder: Path) -> None:
    """A quarter goes at once, so that this is seldom done. Only what looks like an entry is ever removed."""
    with suppress(OSError):  # another process is at the same work
        if len(os.listdir(folder)) > MOST_ENTRIES:
            entries = sorted(folder.glob("[0-9a-f]" * 32), key=lambda entry: entry.stat().st_mtime_ns)
            for entry in entries[: -(MOST_ENTRIES * 3 // 4)]:
                entry.unlink(missing_ok=True)
