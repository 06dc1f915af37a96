"""The base load: the plant draws it until the last operation ends, whether or not any machine is open."""

from fjspt.heuristics.jit.kernels import inlined
from fjspt.heuristics.rules.tariff import Rates, bill_until


@inlined
def base_bill(rates: Rates, base_power: float, makespan: float) -> float:
    return base_power * bill_until(rates, makespan)
