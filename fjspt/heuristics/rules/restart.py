"""Restarts: an idle stretch with enough open time takes the cheaper way, which may be to switch the machine off."""

import math

from fjspt.heuristics.jit.arrays import Floats
from fjspt.heuristics.jit.bundle import Bundle
from fjspt.heuristics.jit.kernels import inlined
from fjspt.limits import SAME_BILL, TOLERANCE


class Restarts(Bundle, constant=True):
    # By machine, as in `FlatPower`.
    time: Floats
    power: Floats


@inlined
def restart_time(restarts: Restarts, machine: int) -> float:
    """0 for a machine that cannot be switched off."""
    return restarts.time[machine] if restarts.time[machine] < math.inf else 0.0


@inlined
def may_switch_off(restarts: Restarts, machine: int, wait: float) -> bool:
    return wait >= restarts.time[machine] - TOLERANCE


@inlined
def switches_off(on: float, off: float) -> bool:
    """Given the bills of both ways. In a tie the machine stays on."""
    return off < on - SAME_BILL * (1.0 + abs(on))
