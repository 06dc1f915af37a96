"""Where trials run: in processes of this machine, or in the same processes under the workers of a Dask cluster."""

import concurrent.futures
import pickle
import time
import uuid
import warnings
from contextlib import suppress
from typing import Any, Protocol

from fjspt import __version__
from fjspt.errors import InputError, InputNotice
from fjspt.study.processes import Processes
from fjspt.study.trial import Finished, Trial, failure

_POLL_SECONDS = 0.1
_CONNECT_SECONDS = 10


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
        done, self._running = concurrent.futures.wait(self._running, _POLL_SECONDS, "FIRST_COMPLETED")
        return [future.result() for future in done]

    def close(self) -> None:
        self._processes.release()
        self._threads.shutdown()


class Cluster:
    """Trials and results travel as messages. The scheduler hands the trials of a lost worker to another."""

    def __init__(self, address: str, most: int | None) -> None:
        try:
            import distributed
        except ImportError:
            raise InputError("a scheduler needs Dask; install it with: pip install 'fjspt[dask]'") from None
        self._dask, self._address, self._most = distributed, address, most
        self._study = uuid.uuid4().hex
        self._running: dict[Any, Trial] = {}
        self._threads, self._counted_at = 0, -float("inf")
        try:
            distributed.comm.get_address_host_port(address)  # a Client hangs for a minute on a malformed one
            self._client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, TypeError) as error:
            raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
        try:
            self._check_workers()
        except BaseException:
            self._client.close()
            raise

    def _check_workers(self) -> None:
        releases = self._client.run(_release_of_fjspt, on_error="return")
        for worker, release in releases.items():
            if release != __version__ and not isinstance(release, OSError):
                raise InputError(f"the Dask worker at {worker} needs fjspt {__version__}, but answers: {release}")
        if not releases:
            warnings.warn(f"the scheduler at {self._address} has no workers yet; waiting", InputNotice, stacklevel=1)

    def _lost(self) -> InputError:
        return InputError(f"lost the Dask scheduler at {self._address}; finished runs are kept, so run again to resume")

    def room(self) -> int:
        if self._most:
            return self._most - len(self._running)
        if time.monotonic() - self._counted_at > 2 and self._client.status == "running":
            with suppress(OSError):
                self._threads, self._counted_at = sum(self._client.nthreads().values()), time.monotonic()
        return 2 * max(1, self._threads) - len(self._running)

    def submit(self, trial: Trial) -> None:
        if self._client.status != "running":
            raise self._lost()
        key = f"fjspt-{uuid.uuid4().hex}"
        self._running[self._client.submit(_execute_here, pickle.dumps(trial), self._study, key=key)] = trial

    def collect(self) -> list[Finished]:
        deadline = time.monotonic() + _POLL_SECONDS
        while not (done := [future for future in self._running if future.done()]) and time.monotonic() < deadline:
            time.sleep(_POLL_SECONDS / 20)
        if self._client.status != "running":
            raise self._lost()
        return [finished for future in done if (finished := self._fetch(future))]

    def _fetch(self, future: Any) -> Finished | None:
        """None if the result was lost with its worker, and is being made again."""
        try:
            finished = pickle.loads(future.result(timeout=2))
        except TimeoutError:
            return None
        except concurrent.futures.CancelledError:
            raise self._lost() from None
        except Exception as error:
            finished = failure(self._running[future], f"{type(error).__name__}: {error}")
        del self._running[future]
        return finished

    def close(self) -> None:
        with suppress(OSError), self._client:
            if self._client.status == "running":
                self._client.run(_release_here, self._study, on_error="ignore")


# The rest runs in Dask's workers.
_processes = Processes()


def _release_of_fjspt() -> str:
    return __version__


def _execute_here(pickled: bytes, study: str) -> bytes:
    trial = pickle.loads(pickled)
    if trial.method.release != __version__:
        return pickle.dumps(failure(trial, f"the worker has fjspt {__version__}, not {trial.method.release}"))
    return pickle.dumps(_processes.execute(trial, study))


def _release_here(study: str) -> None:
    _processes.release(study)
