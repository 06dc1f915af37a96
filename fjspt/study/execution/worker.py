"""A worker process: it reads trials from standard input and answers on standard output, until its input ends."""

import os
import pickle
import queue
import signal
import sys
import threading
from contextlib import suppress
from typing import BinaryIO, NoReturn

from fjspt.study.execution.trial import Trial, execute


def _listen(requests: BinaryIO, trials: "queue.SimpleQueue[Trial]") -> NoReturn:
    """The input also ends when the study's process is killed, and then nothing of this worker may stay."""
    with suppress(Exception):
        while True:
            trials.put(pickle.load(requests))
    if sys.platform != "win32":
        os.killpg(os.getpid(), signal.SIGKILL)
    os._exit(1)


def main() -> None:
    # A method that prints or reads must not touch these two streams.
    requests, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    trials: queue.SimpleQueue[Trial] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(requests, trials), daemon=True).start()
    while True:
        finished = execute(trials.get())
        with suppress(OSError, ValueError):  # what the method printed may have no reader left
            sys.stdout.flush()
        pickle.dump(finished, answers)
        answers.flush()


if __name__ == "__main__":
    main()
