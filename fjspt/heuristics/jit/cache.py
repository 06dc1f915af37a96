"""Keeps each kernel's machine code in a file, so that compiling is a one-time cost.

The folder is named after all the sources and the processor, so that no edit or upgrade runs old code. A file is
written in one step and begins with its checksum. So no lock is needed, and whatever goes wrong costs only a compile.
"""

import hashlib
import os
from contextlib import suppress
from pathlib import Path

from fjspt.files.atomic import drafted, reason, rename
from fjspt.files.cache_folders import cache_folders, usual_folder
from fjspt.heuristics.jit import machine_code

_PACKAGE = Path(__file__).parent.parent
_DIGEST = hashlib.sha256().digest_size


def read(name: str) -> bytes | None:
    return next(filter(None, (_code_in(folder / _KEY / name) for folder in cache_folders())), None)


def write(name: str, code: bytes) -> str | None:
    """Saves the code in the first folder that takes it. Returns what the user should be told, if anything."""
    if _key() != _KEY:  # the sources have changed under this process
        return None
    trouble = None if usual_folder() else "cannot be saved, since there is no home folder"
    outcome = "so the next run compiles it again"
    for folder in cache_folders():
        entry = folder / _KEY / name
        damaged = os.path.lexists(entry) and not _code_in(entry)
        try:
            entry.parent.mkdir(parents=True, exist_ok=True)
            if damaged:
                entry.unlink(missing_ok=True)  # or its permissions would be handed on
            with drafted(entry, _checksum(name, code) + code) as draft:
                rename(draft, entry)
        except OSError as error:
            trouble = trouble or f"cannot be saved in {folder} ({reason(error)})"
            continue
        if trouble:
            outcome = f"so it is kept in {folder}"
        elif damaged:
            trouble, outcome = f"could not be read from {folder}", "so it was compiled and saved again"
        break
    return trouble and f"the compiled search {trouble}, {outcome}. FJSPT_CACHE_DIR names another folder for it"


def _code_in(entry: Path) -> bytes | None:
    with suppress(OSError):
        content = entry.read_bytes()
        if content[:_DIGEST] == _checksum(entry.name, content[_DIGEST:]):
            return content[_DIGEST:]
    return None


def _checksum(name: str, code: bytes) -> bytes:
    return hashlib.sha256(name.encode() + code).digest()


def _key() -> str:
    key = hashlib.sha256(machine_code.describe_target().encode())
    for source in [*sorted(_PACKAGE.rglob("*.py")), _PACKAGE.parent / "limits.py"]:
        with suppress(FileNotFoundError):  # an editor's lock is a link to nowhere, and an upgrade removes files
            key.update(source.read_bytes())
    return key.hexdigest()[:16]


_KEY = _key()  # now, as the first of these sources are being imported
