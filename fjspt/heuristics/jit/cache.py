"""Keeps each kernel's machine code in a file, so that compiling is a one-time cost.

The folder is named after all the sources and the processor, so that no edit or upgrade runs old code. A file is
written in one step and begins with its checksum. So no lock is needed, and whatever goes wrong costs only a compile.
"""

import hashlib
import os
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

import platformdirs

from fjspt.heuristics.jit import machine_code

_PACKAGE = Path(__file__).parent.parent
_DIGEST = hashlib.sha256().digest_size


def read(name: str) -> bytes | None:
    for folder in _folders():
        with suppress(OSError):
            content = (folder / name).read_bytes()
            if content[:_DIGEST] == _checksum(name, content[_DIGEST:]):
                return content[_DIGEST:]
    return None


def write(name: str, code: bytes) -> None:
    """Saves the code in the first folder that takes it, unless the sources have changed under this process."""
    for folder in _folders() if _key() == _KEY else ():
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            with tempfile.TemporaryDirectory(dir=folder) as drafts:
                draft = Path(drafts) / name
                draft.write_bytes(_checksum(name, code) + code)
                draft.replace(folder / name)
            return


def _checksum(name: str, code: bytes) -> bytes:
    return hashlib.sha256(name.encode() + code).digest()


def _key() -> str:
    key = hashlib.sha256(machine_code.describe_target().encode())
    for source in [*sorted(_PACKAGE.rglob("*.py")), _PACKAGE.parent / "limits.py"]:
        key.update(source.read_bytes())
    return key.hexdigest()[:16]


_KEY = _key()  # now, as the first of these sources are being imported


def _folders() -> Iterator[Path]:
    """The user's choice, or else the usual place. A folder among the temporary files stands in for either."""
    with suppress(RuntimeError):  # there is no home folder
        yield Path(os.environ.get("FJSPT_CACHE_DIR") or platformdirs.user_cache_path("fjspt", appauthor=False)) / _KEY
    if private := _private_folder():
        yield private / _KEY


@cache
def _private_folder() -> Path | None:
    """The cache holds code, so a folder among other users' files must be ours alone."""
    with suppress(OSError, AttributeError):
        private = Path(tempfile.gettempdir()) / f"fjspt-{os.getuid()}"
        private.mkdir(mode=0o700, exist_ok=True)
        if private.lstat().st_uid == os.getuid() and not private.lstat().st_mode & 0o077:
            return private
    return None
