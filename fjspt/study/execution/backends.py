"""What a study needs of the place where its trials run, and the usual place: processes of this machine."""

import concurrent.futures
from typing import Protocol

from fjspt.study.execution.processes import Processes
from fjspt.study.execution.trial import Finished, Trial

POLL_SECONDS = 0.1


class Backend(Protocol):
    def room(self) -> int:
        """How many more trials it takes now."""

    def submit(self, trial: Trial) -> None: ...

    def collect(self) -> list[Finished]:
        """The trials that have finished, after a short wait for one."""

    def close(self) -> None:
        """Ends the trials that are still running."""


class Local:
    def __init__(self, workers: int) -> None:
        self._workers = workers
        self._processes = Processes()
        self._threads = concurrent.futures.ThreadPoolExecutor(workers)
        self._running: set[concurrent.futures.Future[Finished]] = set()

    def room(self) -> int:
        return 2 * self._workers - len(self._running)  # so that no worker waits while a run is saved

    def submit(self, trial: Trial) -> None:
        self._running.add(self._threads.submit(self._processes.execute, trial))

    def collect(self) -> list[Finished]:
        done, self._running = concurrent.futures.wait(self._running, POLL_SECONDS, "FIRST_COMPLETED")
        return [future.result() for future in done]

    def close(self) -> None:
        self._processes.release()
        self._threads.shutdown()
