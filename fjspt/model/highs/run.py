"""One run of HiGHS, on a thread of its own.

HiGHS fixes a thread's number of workers at its first solve, and in places goes long without asking whether to stop.
This way each solve is a first, the caller keeps to its clock and gets Ctrl-C, and no exception passes through HiGHS.
"""

import math
from collections import deque
from collections.abc import Callable, Mapping
from threading import Event, Thread
from typing import Any

import highspy
import numpy as np

from fjspt.clock import Clock
from fjspt.errors import InternalError
from fjspt.instances.flat import Floats

_POLL = 0.02
_GRACE = 0.3  # seconds that HiGHS gets to stop, after which it is left to end by itself


class Run:
    def __init__(self, options: Mapping[str, Any]) -> None:
        self.highs = highspy.Highs()
        self.bound = -math.inf
        self.solutions: deque[Floats] = deque(maxlen=1)  # the latest, until it is taken
        self._stop, self._done = Event(), Event()
        for name, value in ({"output_flag": False} | dict(options)).items():
            if self.highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:
                raise InternalError(f"HiGHS refuses the option {name} = {value!r}")

    def finish(self, clock: Clock, is_enough: Callable[[], bool], *, whole: bool) -> bool:
        """Waits for HiGHS, the clock or `is_enough`, and tells whether HiGHS has ended and can be questioned."""
        self.highs.setOptionValue("time_limit", max(clock.remaining(), 1e-3))
        if whole:
            self.highs.cbMipInterrupt.subscribe(self._on_bound)
            self.highs.cbMipImprovingSolution.subscribe(self._on_solution)
        else:
            self.highs.cbSimplexInterrupt.subscribe(self._on_pause)
        Thread(target=self._work, name="fjspt-highs").start()
        try:
            while not self._done.wait(_POLL) and not clock.expired() and not is_enough():
                pass
        finally:
            self._stop.set()
        return self._done.wait(_GRACE)

    def _work(self) -> None:
        try:
            self.highs.run()
        finally:
            self.highs.clearCallbacks()
            self._done.set()
            self.highs.resetThreadScheduler(True)

    def _on_pause(self, event: Any) -> None:
        event.interrupt(self._stop.is_set())

    def _on_bound(self, event: Any) -> None:
        self.bound = event.data_out.mip_dual_bound
        self._on_pause(event)

    def _on_solution(self, event: Any) -> None:
        self.solutions.append(np.array(event.data_out.mip_solution))
