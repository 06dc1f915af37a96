"""What a result says of its cost or energy, beyond the objective's own bound."""

from fjspt.instances.shop import Instance
from fjspt.report.units import Units, bill_in
from fjspt.report.wording import share
from fjspt.schedules.result import Result

_BASELINE = "the same machines and order, started as early as possible and never switched off"


def second_bound(shop: Instance, result: Result) -> str | None:
    """What is proven of the bill where it comes after the makespan or the tardiness. A cost always gets a bound."""
    units, (bill, value) = Units(shop.timebase), bill_in(result)
    bound, scope = getattr(result, f"{bill}_bound"), "this"
    if bound is None and bill == "cost" != result.objective:
        from fjspt.model.bounds.quick import quick_bound

        bound, scope = quick_bound(shop, bill), "any"
    if bound is None:
        return None
    rest = f"none of the {bill}" if value - bound <= 1e-7 * abs(value) else units.savable(bill, value, bound, "the")
    return f"{units.bound(bill, bound, value=value)} at {scope} {result.objective}, so {rest} could be saved"


def timing_saves(shop: Instance, result: Result, nothing: str) -> str | None:
    """What the start times and the switch-offs save."""
    if result.baseline is None:
        return None
    units, (bill, value) = Units(shop.timebase), bill_in(result)
    before, saved = units.value(bill, result.baseline), result.baseline - value
    shows = saved > 0 and before != units.value(bill, value)
    amount = units.value(bill, saved) + share(saved, result.baseline) if shows else nothing
    return f"{amount} on the {bill} of {before} with {_BASELINE}"
