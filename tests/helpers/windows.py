"""Windows' behaviour, imitated."""

import errno
import os
from pathlib import Path


def hold_open(monkeypatch, path, winerror=32, times=None):
    """As Excel holds a file: it can be read, but neither opened for writing nor replaced (the first `times` times)."""
    held, refusals, replace, open_file = Path(path).resolve(), [], os.replace, os.open

    def refusing_replace(source, target):
        if Path(target).resolve() == held and len(refusals) != times:
            refusals.append(PermissionError(errno.EACCES, "Access is denied"))
            refusals[-1].winerror = winerror
            raise refusals[-1]
        replace(source, target)

    def refusing_open(name, flags, *more, **options):
        if Path(name).resolve() == held and flags & (os.O_WRONLY | os.O_RDWR):
            raise PermissionError(errno.EACCES, "Permission denied")
        return open_file(name, flags, *more, **options)

    monkeypatch.setattr(os, "replace", refusing_replace)
    monkeypatch.setattr(os, "open", refusing_open)
