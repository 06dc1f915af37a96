"""From an OS/MS encoding to the schedule of least energy that has its machines and its order."""

from fjspt.heuristics.compiling import compiled, kernel
from fjspt.heuristics.decoded import Decoded, new_decoded, start_early, unfold
from fjspt.heuristics.problem import FIRST_TO_LAST, Problem, Solution
from fjspt.heuristics.switch_on import Network, new_network, set_switch_on


@kernel
def decode(p: Problem, solution: Solution, d: Decoded, net: Network) -> None:
    """Algorithm 1. Starting early is best unless a machine's idle time only counts from its first operation."""
    unfold(p, solution, d)
    _start_from_zero(p, d)
    if p.policy == FIRST_TO_LAST and d.figures.idle > 0.0:
        on_time = d.figures.lateness == 0.0
        set_switch_on(p, d, net)
        start_early(p, d)
        if on_time and d.figures.lateness > 0.0:  # by rounding, in times of about 1e10
            _start_from_zero(p, d)


@compiled
def _start_from_zero(p: Problem, d: Decoded) -> None:
    for machine in range(len(d.switch_on)):
        d.switch_on[machine] = 0.0
    start_early(p, d)


def decoded(p: Problem, solution: Solution) -> Decoded:
    d = new_decoded(p)
    decode(p, solution, d, new_network(p))
    return d
