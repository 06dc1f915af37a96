"""The files that a command is going to write: all checked before the work, and written without losing any."""

import json
import os
import re
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

import fjspt
from fjspt.cli import terminal
from fjspt.errors import InputError
from fjspt.instances.shop import Instance
from fjspt.report.wording import count
from fjspt.schedules.result import Result
from fjspt.schedules.schedule import Schedule


class Outputs:
    """Reserve every path first. A write that fails later does not keep the others from being tried."""

    def __init__(self, inputs: Iterable[Path | None]) -> None:
        self._inputs = [path for path in inputs if path]
        self._reserved: list[Path] = []
        self._saved: list[str] = []
        self._failures: list[InputError] = []
        self.holds_schedule = False

    def reserve(self, path: Path | None, suffixes: Sequence[str] | None = None) -> None:
        from fjspt.files import check_output, is_locked

        if path is None:
            return
        check_output(path, inputs=self._inputs, suffixes=suffixes)
        if any(_same_file(path, other) for other in self._reserved):
            raise InputError("two outputs would be written to this one file", file=path)
        self._reserved.append(path)
        if is_locked(path):
            terminal.notice(f"Note: {path} is open in another program. Close it, or the new file gets another name.")

    def reserve_schedule(self, path: Path | None) -> None:
        from fjspt.formats.writing import SCHEDULE_SUFFIXES

        self.reserve(path, SCHEDULE_SUFFIXES)

    def protect(self, path: Path | None) -> None:
        """A further input, which only the outputs reserved so far may replace."""
        self._inputs += [path] if path else []

    def reserve_series(self, folder: Path | None, stem: str) -> None:
        """For the files `stem`-1.json, `stem`-2.json, ... in a folder that may be new. Call it after the others."""
        if folder is None:
            return
        if not os.path.lexists(folder):
            self.reserve(folder)
        elif not folder.is_dir():
            raise InputError("this is not a folder", file=folder)
        else:
            coming = [path.name for path in self._reserved if _same_file(path.parent, folder)]
            for name in sorted({f"{stem}-1.json", *coming, *(path.name for path in folder.glob(f"{stem}-*"))}):
                if re.fullmatch(rf"{stem}-\d+\.json", os.path.normcase(name)):  # and so not a backup
                    self.reserve(folder / name)

    def write(self, what: str, path: Path | None, writer: Callable[[Path], Any]) -> bool:
        """Whether the file was written, if need be under another name."""
        written = path and self._attempt(path, writer)
        if written:
            self._saved.append(f"Saved {what}: {written}")
        return bool(written)

    def _attempt(self, path: Path, writer: Callable[[Path], Any]) -> Path | None:
        """Where the file was written. A failure is kept for the end."""
        from fjspt.files import SavedElsewhere

        try:
            writer(path)
        except InputError as failure:
            self._failures.append(failure.in_file(path))
            return failure.instead if isinstance(failure, SavedElsewhere) else None
        except OSError as failure:
            self._failures.append(InputError(f"cannot be written: {failure.strerror or failure}", file=path))
            return None
        return path

    def write_schedule(self, what: str, path: Path | None, subject: Result | Schedule | None, shop: Instance) -> None:
        """Without a schedule, a result is saved only where it replaces no plan."""
        if path is None:
            return
        empty = isinstance(subject, Result) and subject.schedule is None
        if subject is None or (empty and not _takes_empty_result(path)):
            self.skip(path, "there is no schedule to save there")
        else:
            what = "the result, without a schedule" if empty else what
            self.holds_schedule |= self.write(what, path, partial(_write_schedule, subject, shop))

    def write_series(
        self, noun: str, folder: Path | None, subjects: Sequence[Result | Schedule], shop: Instance
    ) -> None:
        if folder is None:
            return
        if not subjects:
            self.skip(folder, f"there is no {noun}")
            return
        if not self._attempt(folder, partial(Path.mkdir, exist_ok=True)):
            return
        saved = 0
        for subject in subjects:
            path = folder / f"{noun}-{saved + 1}.json"
            if not self._attempt(path, partial(_write_schedule, subject, shop)):
                break  # on a full disk the rest would each repeat the message
            saved += 1
        if saved:
            self.holds_schedule = True
            self._saved.append(f"Saved {count(saved, noun)} as {noun}-N.json: {folder}")
            if (folder / f"{noun}-{saved + 1}.json").exists():
                self._saved.append(f"Note: those from {noun}-{saved + 1}.json on are an earlier run's.")

    def skip(self, path: Path, reason: str) -> None:
        fate = "keeps its earlier content" if path.exists() else "was not written"
        self._saved.append(f"Note: {path} {fate}: {reason}.")

    def announce(self) -> None:
        """Say what has been saved since the last call."""
        while self._saved:
            terminal.notice(self._saved.pop(0))

    def finish(self) -> None:
        self.announce()
        for failure in self._failures[:-1]:
            terminal.error(str(failure))
        if self._failures:
            raise self._failures[-1]


def _write_schedule(subject: Result | Schedule, shop: Instance, path: Path) -> None:
    fjspt.write_schedule(subject, path, shop)


def _same_file(one: Path, other: Path) -> bool:
    with suppress(OSError):
        return one.samefile(other)
    return os.path.normcase(os.path.realpath(one)) == os.path.normcase(os.path.realpath(other))


def _takes_empty_result(path: Path) -> bool:
    """Only a new or empty file, or another result without a schedule, gives way."""
    if not path.is_file() or path.stat().st_size == 0:
        return True
    try:
        earlier = json.loads(path.read_bytes())
        return earlier["format"] == "fjspt-schedule" and earlier["operations"] is None
    except (OSError, ValueError, KeyError, TypeError, RecursionError):
        return False
