"""`runs.csv`. It is only a copy of the journal, so a study goes on while Excel, say, has locked it."""

import math
import time
import warnings
from collections.abc import Callable, Iterable
from pathlib import Path

from fjspt.errors import InputError, InputNotice
from fjspt.files import write_atomically
from fjspt.formats.csv_text import csv_text
from fjspt.study.records import Run, columns_of

_SECONDS_BETWEEN_TRIES = 10.0


class RunTable:
    def __init__(self, file: Path, all_runs: Callable[[], Iterable[Run]]) -> None:
        self._file, self._all_runs = file, all_runs
        self.behind = False
        self._failed_at = -math.inf
        self._columns = columns_of([])

    def add(self, run: Run) -> None:
        """For a run that is in the journal already."""
        if not self.behind and not set(columns_of([run])) <= set(self._columns):
            self.rewrite()
        elif not self.behind:
            try:
                with open(self._file, "a", encoding="utf-8", newline="") as table:
                    table.write(csv_text([self._cells(run)]))
            except OSError as error:
                self._fall_behind(f"cannot write the file: {error.strerror}")
        elif time.monotonic() - self._failed_at >= _SECONDS_BETWEEN_TRIES:
            self.rewrite()

    def rewrite(self) -> None:
        runs = list(self._all_runs())
        self._columns = columns_of(runs)
        text = csv_text([self._columns, *map(self._cells, runs)])
        try:
            write_atomically(self._file, text)
            self.behind = False
        except InputError as error:
            self._fall_behind(error.cause)

    def _fall_behind(self, cause: str) -> None:
        if not self.behind:
            text = (
                f"{self._file}: {cause}. No run is lost: close the file if it is open, "
                "and it catches up during the study or when the study is run again"
            )
            warnings.warn(text, InputNotice, stacklevel=1)
        self.behind, self._failed_at = True, time.monotonic()

    def _cells(self, run: Run) -> list[object]:
        return [getattr(run, name) for name in self._columns]
