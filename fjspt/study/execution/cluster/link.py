"""The exchange with a Dask scheduler. Dask's own calls may wait for ever, so each is watched here."""

import asyncio
import pickle
import time
import uuid
from collections.abc import Awaitable, Callable
from contextlib import suppress
from typing import Any

import distributed

from fjspt import __version__
from fjspt.errors import InputError
from fjspt.study.execution.backends import POLL_SECONDS
from fjspt.study.execution.cluster import remote
from fjspt.study.execution.cluster.roster import PATIENCE, Roster, mismatch
from fjspt.study.execution.trial import Finished, Trial, failure

_CONNECT_SECONDS = 10.0
_CLOSE_SECONDS = 1.0
_SURVEY_SECONDS = 0.5
_MOST_ATTEMPTS = 5


class Link:
    def __init__(self, address: str, notify: Callable[[str], None]) -> None:
        self._address, self._notify = address, notify
        self._study = uuid.uuid4().hex
        self._client: Any = None
        self._roster: Roster | None = None
        self._stuck: set[str] = set()  # the keys of the trials and results that are on silent workers
        self._pending: set[asyncio.Future[Any]] = set()

    @property
    def threads(self) -> int | None:
        """Those that can take trials, or None until the cluster has been checked."""
        return self._roster.threads if self._roster else None

    async def serve(self) -> None:
        """Connects, and keeps track of the workers until it is cancelled. It raises if the scheduler is lost."""
        await self._connect()
        workers = Roster(self._client, self._address, self._notify)
        await workers.begin(await self._answer(self._client.nthreads()))
        self._roster = workers
        while True:
            await asyncio.sleep(_SURVEY_SECONDS)
            self._check_connected()
            workers.update(await self._answer(self._client.nthreads()))
            silent = workers.having("silent")
            views = [await self._answer(view()) for view in (self._client.processing, self._client.has_what) if silent]
            self._stuck = {key for view in views for worker in silent for key in view.get(worker, ())}

    async def _connect(self) -> None:
        unreachable = f"cannot reach a Dask scheduler at {self._address}"
        try:
            distributed.comm.get_address_host_port(self._address)  # a Client hangs for a minute on a malformed one
            self._client = distributed.Client(
                self._address, timeout=_CONNECT_SECONDS, set_as_default=False, asynchronous=True
            )
            async with asyncio.timeout(1.1 * _CONNECT_SECONDS):  # the Client's limit leaves out the handshake
                await self._client
        except TimeoutError:
            cause = "there is no answer. Give the scheduler's port, usually 8786, and not that of its dashboard"
            raise InputError(f"{unreachable}: {cause}") from None
        except Exception as error:  # whatever else listens there can answer anything
            raise InputError(f"{unreachable}: {error}") from None
        try:
            await self._answer(self._client.run_on_scheduler(remote.release_of_fjspt))
        except ImportError as error:
            raise InputError(mismatch(f"scheduler at {self._address}", error)) from None

    async def _answer(self, question: Awaitable[Any]) -> Any:
        task, deadline = self._started(question), time.monotonic() + PATIENCE
        while not (await asyncio.wait([task], timeout=POLL_SECONDS))[0]:
            self._check_connected()
            if time.monotonic() > deadline:
                raise self._lost(f", which was silent for {PATIENCE:g} s")
        try:
            return task.result()
        except OSError:
            raise self._lost() from None

    def _started(self, work: Awaitable[Any]) -> asyncio.Future[Any]:
        """A task that can be left behind. Cancelling it could hit others, since Dask fetches results in batches."""
        task = asyncio.ensure_future(work)
        self._pending.add(task)
        task.add_done_callback(self._pending.discard)
        task.add_done_callback(lambda _: task.cancelled() or task.exception())
        return task

    def _check_connected(self) -> None:
        if self._client.status != "running":
            raise self._lost()

    def _lost(self, how: str = "") -> InputError:
        return InputError(
            f"lost the Dask scheduler at {self._address}{how}; finished runs are kept, so run again to resume"
        )

    async def execute(self, trial: Trial) -> Finished:
        """Any worker may take the trial while all are fit. An error then counts only if a fit one repeats it."""
        erred = False
        for _ in range(_MOST_ATTEMPTS):
            while (allowed := self._allowed(erred)) == set():
                await asyncio.sleep(POLL_SECONDS)
            try:
                if answer := await self._attempt(trial, allowed):
                    return pickle.loads(answer)
            except Exception as error:
                self._check_connected()
                if allowed or isinstance(error, distributed.KilledWorker):
                    return failure(trial, f"{type(error).__name__}: {error}")
                erred = True
            self._check_connected()
        return failure(trial, f"the run was lost with its worker {_MOST_ATTEMPTS} times")

    def _allowed(self, erred: bool) -> set[str] | None:
        """None stands for any worker, also one that has yet to join."""
        assert self._roster
        return self._roster.having("fit") if erred or self._roster.having("new", "silent", "wrong") else None

    async def _attempt(self, trial: Trial, allowed: set[str] | None) -> bytes | None:
        """None if it must be made elsewhere. The scheduler itself moves the trials of a worker that has died."""
        assert self._roster
        key, workers = f"fjspt-{uuid.uuid4().hex}", allowed and sorted(allowed)
        future = self._client.submit(
            remote.execute, pickle.dumps(trial), __version__, self._study, key=key, workers=workers
        )
        try:
            task = self._started(future.result())
            while not (await asyncio.wait([task], timeout=POLL_SECONDS))[0]:
                if key in self._stuck or (allowed and not allowed & self._roster.having("fit")):
                    return None
            if task.cancelled() or (task.exception() and future.status != "error"):  # lost on its way
                return None
            return task.result()
        finally:
            future.release()

    async def close(self) -> None:
        """Ends the study's processes on the workers that answer in time."""
        if self._client is None:
            return
        with suppress(OSError):
            if self._roster and self._client.status == "running":
                await asyncio.wait_for(self._client.run(remote.end, self._study, on_error="ignore"), _CLOSE_SECONDS)
        with suppress(OSError):
            await self._client.close(timeout=_CLOSE_SECONDS)
        self._client.status = "closed"  # or its finaliser tries again
