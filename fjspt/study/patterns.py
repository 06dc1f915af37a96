"""Patterns such as `shops/*.json`, which neither Windows' shells nor Python expand."""

import glob
import os
import re
from collections.abc import Iterable
from pathlib import Path

from fjspt.errors import InputError

_OWNER_FILE = "~$"  # Excel keeps one beside each open workbook


def expanded(paths: Iterable[Path]) -> list[Path]:
    """The paths, with each pattern replaced by its files in order. A name that exists is no pattern."""
    return [file for path in paths for file in _matches(path)]


def _matches(path: Path) -> list[Path]:
    base = next((part for part in (path, *path.parents) if os.path.lexists(part)), path)
    pattern = str(path.relative_to(base))
    if not re.search(r"[*?]|\[.+\]", pattern):
        return [path]
    found = (base / name for name in sorted(glob.glob(pattern, root_dir=base, recursive=True)))
    if files := [file for file in found if not os.path.isdir(file) and not file.name.startswith(_OWNER_FILE)]:
        return files
    raise InputError("no file has this name or matches it as a pattern", file=path)
