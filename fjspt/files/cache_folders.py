"""Where fjspt keeps what it can do without: compiled code, and the record of the files that it wrote."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path


def cache_folders() -> Iterator[Path]:
    """The folders to try, in order. One among the temporary files stands in for the usual one."""
    for find in (usual_folder, _private_folder):
        if folder := find():
            yield folder


def usual_folder() -> Path | None:
    """The user's choice, or else the platform's place. That is None for a user without a home folder."""
    if chosen := os.environ.get("FJSPT_CACHE_DIR"):
        return Path(chosen)
    import platformdirs

    with suppress(RuntimeError, OSError):
        folder = platformdirs.user_cache_path("fjspt", appauthor=False)
        if folder.is_absolute():  # some versions leave a "~" that they cannot expand
            return folder
    return None


def _private_folder() -> Path | None:
    """The cache holds code, so a folder among other users' files must be ours alone. Windows cannot tell us that."""
    if not hasattr(os, "getuid"):
        return None
    with suppress(OSError):
        private = Path(tempfile.gettempdir()) / f"fjspt-{os.getuid()}"
        private.mkdir(mode=0o700, exist_ok=True)
        if private.lstat().st_uid == os.getuid() and not private.lstat().st_mode & 0o077:
            return private
    return None
