"""The idle policy: which of a machine's waits are paid for, and at what price."""

from fjspt.heuristics.jit.arrays import Floats
from fjspt.heuristics.jit.bundle import Bundle
from fjspt.heuristics.jit.kernels import compiled, inlined


class Idling(Bundle, constant=True):
    power: Floats  # by machine
    starts_late: bool  # first_to_last: when to switch a machine on is a decision, which `switch_on.py` makes
    stays_on: bool  # until_makespan


def new_idling(power: Floats, policy: str) -> Idling:
    return Idling(power, policy == "first_to_last", policy == "until_makespan")


@inlined
def wait_energy(idling: Idling, machine: int, since: float, until: float) -> float:
    return idling.power[machine] * (until - since)


@inlined
def switched_on(idling: Idling, first_start: float) -> float:
    """From when a machine is on whose first operation starts then."""
    return first_start if idling.starts_late else 0.0


@compiled
def switched_off(idling: Idling, last_end: float, makespan: float) -> float:
    """Until when a machine is on whose last operation ends then. For one that is not used, both are 0."""
    return makespan if idling.stays_on and last_end > 0.0 else last_end
