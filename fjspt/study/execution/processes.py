"""Worker processes, each running one trial at a time.

The standard pools do not fit: a death breaks the whole pool, they fork or import the user's script again, and they
cannot start inside a Dask worker.
"""

import os
import pickle
import signal
import subprocess
import sys
import threading
from contextlib import suppress
from typing import Any

from fjspt.study.execution.trial import Finished, Trial, failure


def _own_group() -> dict[str, Any]:
    if sys.platform == "win32":  # where start_new_session is ignored
        return {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP}
    return {"start_new_session": True}


class _Worker:
    """It leads a process group, so Ctrl-C passes it by. Except on Windows, a kill takes a method's children too."""

    def __init__(self) -> None:
        path = os.pathsep.join(os.path.abspath(entry) for entry in sys.path)
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "fjspt.study.execution.worker"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={**os.environ, "PYTHONPATH": path},
            **_own_group(),
        )

    def ask(self, trial: Trial) -> Finished | None:
        """None if the process died."""
        assert self._process.stdin and self._process.stdout
        try:
            pickle.dump(trial, self._process.stdin)
            self._process.stdin.flush()
            return pickle.load(self._process.stdout)
        except (OSError, EOFError, pickle.UnpicklingError):  # a closed pipe is EPIPE, or EINVAL on Windows
            return None

    def alive(self) -> bool:
        return self._process.poll() is None

    def kill(self) -> None:
        if sys.platform == "win32":
            self._process.kill()
        elif self._process.returncode is None:
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(self._process.pid, signal.SIGKILL)

    def end(self) -> str:
        """Ends the process, and says what it died of."""
        self.kill()
        code = self._process.wait()
        with suppress(OSError):
            self._process.__exit__(None, None, None)
        return f"exit code {code}" if code >= 0 else f"signal {-code}, {signal.strsignal(-code)}"


class Processes:
    """Grows to one process for each thread that calls `execute`. On a cluster, several studies may share it."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._idle: list[_Worker] = []
        self._busy: dict[_Worker, str] = {}
        self._released: set[str] = set()

    def execute(self, trial: Trial, study: str = "") -> Finished:
        with self._lock:
            if study in self._released:
                return failure(trial, "the study was stopped")
            worker = self._take()
            self._busy[worker] = study
        finished = worker.ask(trial)
        with self._lock:
            del self._busy[worker]
            if finished and study not in self._released:
                self._idle.append(worker)
                return finished
        cause = worker.end()
        return finished or failure(trial, f"the worker process died ({cause})")

    def _take(self) -> _Worker:
        while self._idle:
            worker = self._idle.pop()
            if worker.alive():
                return worker
            worker.end()
        return _Worker()

    def release(self, study: str = "") -> None:
        """Ends the idle processes, and those that work for this study."""
        with self._lock:
            self._released.add(study)
            for worker, owner in self._busy.items():
                if owner == study:
                    worker.kill()
            while self._idle:
                self._idle.pop().end()
