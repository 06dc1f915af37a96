"""The files that a command is going to write: all checked before the work, and written without losing any."""

import json
import os
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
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
        from fjspt.files import check_output

        if path is None:
            return
        check_output(path, inputs=self._inputs, suffixes=suffixes)
        if any(_same_file(path, other) for other in self._reserved):
            raise InputError("two outputs would be written to this one file", file=path)
        self._reserved.append(path)

    def reserve_schedule(self, path: Path | None) -> None:
        from fjspt.formats.writing import SCHEDULE_SUFFIXES

        self.reserve(path, SCHEDULE_SUFFIXES)

    def reserve_series(self, folder: Path | None, stem: str) -> None:
        """For the files `stem`-1.json, `stem`-2.json, ... in a folder that may be new. Call it after the others."""
        if folder is None:
            return
        if not os.path.lexists(folder):
            self.reserve(folder)
        elif not folder.is_dir():
            raise InputError("this is not a folder", file=folder)
        else:
            pattern = f"{stem}-[0-9]*.json"
            coming = [path for path in self._reserved if path.match(pattern) and _same_file(path.parent, folder)]
            for path in {folder / f"{stem}-1.json", *folder.glob(pattern), *(folder / path.name for path in coming)}:
                self.reserve(path)

    def write(self, what: str, path: Path | None, writer: Callable[[Path], Any]) -> bool:
        """Whether the file was written."""
        if path is None:
            return False
        try:
            writer(path)
        except InputError as failure:
            self._failures.append(failure.in_file(path))
        except OSError as failure:
            self._failures.append(InputError(f"cannot be written: {failure.strerror or failure}", file=path))
        else:
            self._saved.append(f"Saved {what}: {path}")
            return True
        return False

    def write_schedule(self, what: str, path: Path | None, subject: Result | Schedule | None, shop: Instance) -> None:
        """Without a schedule, a result is saved only where it replaces no plan."""
        if path is None:
            return
        empty = isinstance(subject, Result) and subject.schedule is None
        if subject is None or (empty and not _takes_empty_result(path)):
            self.skip(path, "there is no schedule to save there")
        else:
            what = "the result, without a schedule" if empty else what
            self.holds_schedule |= self.write(what, path, lambda target: fjspt.write_schedule(subject, target, shop))

    def write_series(
        self, noun: str, folder: Path | None, subjects: Sequence[Result | Schedule], shop: Instance
    ) -> None:
        def write_all(target: Path) -> None:
            target.mkdir(exist_ok=True)
            for place, subject in enumerate(subjects, 1):
                fjspt.write_schedule(subject, target / f"{noun}-{place}.json", shop)

        if folder and not subjects:
            self.skip(folder, f"there is no {noun}")
        elif folder:
            self.holds_schedule |= self.write(f"{count(len(subjects), noun)} as {noun}-N.json", folder, write_all)
            if (folder / f"{noun}-{len(subjects) + 1}.json").exists():
                self._saved.append(f"Note: those from {noun}-{len(subjects) + 1}.json on are an earlier run's.")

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
