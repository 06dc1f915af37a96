"""From an OS/MS encoding to the schedule of least energy that has its machines and its order."""

from fjspt.heuristics.forward import Decoded, new_decoded, start_early, unfold
from fjspt.heuristics.jit.arrays import fill
from fjspt.heuristics.jit.kernels import kernel
from fjspt.heuristics.problem import Problem, Solution
from fjspt.heuristics.switch_on import Network, new_network, set_switch_on


def decode(p: Problem, solution: Solution) -> Decoded:
    d = new_decoded(p)
    decode_into(p, solution, d, new_network(p))
    return d


@kernel
def decode_into(p: Problem, solution: Solution, d: Decoded, net: Network) -> None:
    """Algorithm 1. Starting early is best unless a machine's idle time only counts from its first operation."""
    unfold(p, solution, d)
    fill(d.switch_on, 0.0)
    start_early(p, d)
    if p.idling.starts_late and d.figures.idle > 0.0:
        on_time = d.figures.lateness == 0.0
        set_switch_on(p, d, net)
        start_early(p, d)
        if on_time and d.figures.lateness > 0.0:  # by rounding, in times of about 1e10
            fill(d.switch_on, 0.0)
            start_early(p, d)
