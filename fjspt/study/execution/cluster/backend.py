"""The cluster as a study's backend. All talk with Dask is on another thread, so nothing keeps a study from stopping."""

import asyncio
import concurrent.futures
import logging
import queue
import threading
import warnings
from typing import Any

from fjspt.errors import InputError, InputNotice
from fjspt.study.execution.backends import POLL_SECONDS
from fjspt.study.execution.trial import Finished, Trial

_CLOSE_SECONDS = 3.0


class Cluster:
    """Trials and results travel as messages."""

    def __init__(self, address: str, most: int | None) -> None:
        try:
            from fjspt.study.execution.cluster.link import Link
        except ImportError:
            raise InputError("a scheduler needs Dask; install it with: pip install 'fjspt[dask]'") from None
        self._most = most
        self._notices: queue.SimpleQueue[str] = queue.SimpleQueue()
        self._link = Link(address, self._notices.put)
        self._running: set[concurrent.futures.Future[Finished]] = set()
        self._loop, self._closing = asyncio.new_event_loop(), asyncio.Event()
        self._serving = asyncio.run_coroutine_threadsafe(self._link.serve(), self._loop)
        self._thread = threading.Thread(target=self._talk, daemon=True)
        self._thread.start()

    def _talk(self) -> None:
        def from_elsewhere(record: logging.LogRecord) -> bool:
            return record.thread != self._thread.ident

        log = logging.getLogger("distributed.client")  # it has a traceback for each mishap that we put in a sentence
        log.addFilter(from_elsewhere)
        try:
            with asyncio.Runner(loop_factory=lambda: self._loop) as runner:
                runner.run(self._closing.wait())
                runner.run(self._link.close())
        finally:
            log.removeFilter(from_elsewhere)

    def room(self) -> int:
        threads = self._link.threads
        return 0 if threads is None else (self._most or 2 * max(1, threads)) - len(self._running)

    def submit(self, trial: Trial) -> None:
        self._running.add(asyncio.run_coroutine_threadsafe(self._link.execute(trial), self._loop))

    def collect(self) -> list[Finished]:
        watched: set[concurrent.futures.Future[Any]] = {self._serving, *self._running}
        done = concurrent.futures.wait(watched, POLL_SECONDS, "FIRST_COMPLETED").done
        while not self._notices.empty():
            warnings.warn(self._notices.get(), InputNotice, stacklevel=1)
        # The runs that have finished are handed over before the error that ends the study is raised.
        ready = [future for future in done if not future.exception()] or done
        self._running.difference_update(ready)
        return [future.result() for future in ready]

    def close(self) -> None:
        self._serving.cancel()
        for future in self._running:
            future.cancel()
        self._loop.call_soon_threadsafe(self._closing.set)
        self._thread.join(_CLOSE_SECONDS)
