"""Which of a cluster's workers are fit for trials: those that keep answering, and with our release of fjspt."""

import asyncio
import math
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any, Literal

from fjspt import __version__
from fjspt.errors import InputError
from fjspt.study.execution.cluster import remote

PATIENCE = 60.0
"""Seconds of silence after which a worker or the scheduler is given up."""

_SECONDS_BETWEEN_CALLS = 10.0
_HEAD_START = 5.0  # for the first workers to answer, so that the quickest does not get all the first trials

State = Literal["new", "fit", "silent", "wrong"]


class _Worker:
    def __init__(self, client: Any, address: str, threads: int) -> None:
        self.threads = threads
        self.answer: object = None  # its release, or the error that asking for it raised
        self._asked_at = math.inf  # of the first call that is still unanswered
        self.calling = asyncio.create_task(self._keep_calling(client, address))

    async def _keep_calling(self, client: Any, address: str) -> None:
        while True:
            self._asked_at = min(self._asked_at, time.monotonic())
            with suppress(OSError):
                answers = await client.run(remote.release_of_fjspt, workers=[address], on_error="return")
                if not isinstance(answers[address], OSError):
                    self.answer, self._asked_at = answers[address], math.inf
            await asyncio.sleep(_SECONDS_BETWEEN_CALLS)

    def state(self) -> State:
        if time.monotonic() - self._asked_at > PATIENCE:
            return "silent"
        return "new" if self.answer is None else "fit" if self.answer == __version__ else "wrong"


class Roster:
    def __init__(self, client: Any, address: str, notify: Callable[[str], None]) -> None:
        self._client, self._address, self._notify = client, address, notify
        self._workers: dict[str, _Worker] = {}
        self._states: dict[str, State] = {}
        self._waiting = False
        self.threads = 0  # of the fit workers

    def having(self, *states: State) -> set[str]:
        return {address for address, state in self._states.items() if state in states}

    async def begin(self, threads: Mapping[str, int]) -> None:
        """Refuses a cluster that starts out with a worker of another release."""
        self._enrol(threads)
        deadline = time.monotonic() + _HEAD_START
        while any(worker.answer is None for worker in self._workers.values()) and time.monotonic() < deadline:
            await asyncio.sleep(0.02)
        for address, worker in self._workers.items():
            if worker.state() == "wrong":
                raise InputError(mismatch(f"worker at {address}", worker.answer))
        self.update(threads)

    def update(self, threads: Mapping[str, int]) -> None:
        """`threads` are by worker, as the scheduler has just listed them."""
        before = self.having("fit", "new")
        self._enrol(threads)
        states = {address: worker.state() for address, worker in self._workers.items()}
        for address, state in states.items() - self._states.items():
            if state == "wrong":
                self._notify(f"{mismatch(f'worker at {address}', self._workers[address].answer)}; it gets no runs")
            elif state == "silent":
                self._notify(f"the Dask worker at {address} does not answer; its runs go to others")
        self._states = states
        self.threads = sum(self._workers[address].threads for address in self.having("fit"))
        waiting = not self.having("fit", "new")
        if waiting and not self._waiting:
            lack = f"has had no usable worker since {time.strftime('%H:%M:%S')}" if before else "has no workers yet"
            self._notify(f"the scheduler at {self._address} {lack}; waiting")
        self._waiting = waiting

    def _enrol(self, threads: Mapping[str, int]) -> None:
        for address in self._workers.keys() - threads.keys():
            self._workers.pop(address).calling.cancel()
        for address in threads.keys() - self._workers.keys():
            self._workers[address] = _Worker(self._client, address, threads[address])


def mismatch(who: str, answer: object) -> str:
    return f"the Dask {who} needs fjspt {__version__}, but answers: {answer}"
