"""What runs in Dask's workers."""

import pickle

from fjspt import __version__
from fjspt.study.execution.processes import Processes

_processes = Processes()


def release_of_fjspt() -> str:
    return __version__


def execute(pickled: bytes, release: str, study: str) -> bytes:
    if release != __version__:
        raise RuntimeError(f"the worker has fjspt {__version__}, not {release}")
    return pickle.dumps(_processes.execute(pickle.loads(pickled), study))


def end(study: str) -> None:
    _processes.release(study)
