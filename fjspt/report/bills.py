"""What a result says of its cost or energy, beyond the objective's own bound."""

from functools import partial

from fjspt.instances.shop import Instance
from fjspt.report.units import Units, bill_in
from fjspt.report.wording import BETTER, number, share
from fjspt.schedules.result import Result

_AS_GOOD = {"makespan": "that ends as soon", "tardiness": "that is as punctual"}


def second_bound(shop: Instance, result: Result) -> tuple[str, str] | None:
    """A bound on the bill where that comes after the makespan or the tardiness, and what it means."""
    units, (bill, value) = Units(shop.timebase), bill_in(result)
    bound, scope = getattr(result, f"{bill}_bound"), _AS_GOOD.get(result.objective)
    if bound is None and bill == "cost" != result.objective and not result.changes:  # history may lie below it
        from fjspt.model.bounds.quick import quick_bound

        bound, scope = quick_bound(shop, bill), "at all"
    if bound is None:
        return None
    rest = f"none of the {bill}" if value - bound <= 1e-7 * abs(value) else units.savable(bill, value, bound, "the")
    meaning = f"no schedule {scope} {BETTER[bill]} than that, so {rest} could be saved"
    return units.bound(bill, bound, value=value), meaning


def timing_saves(shop: Instance, result: Result) -> str | None:
    """What the start times and the switch-offs save, to follow the word "saves"."""
    if result.baseline is None:
        return None
    units, (bill, value) = Units(shop.timebase), bill_in(result)
    before, saved = units.value(bill, result.baseline), result.baseline - value
    shows = saved > 0 and before != units.value(bill, value)
    amount = units.value(bill, saved) + share(saved, result.baseline) if shows else "nothing"
    verb = "cost" if bill == "cost" else "use"
    return f"{amount}: with every start as early as possible and no switching off, the same work would {verb} {before}"


def start_saves(shop: Instance, result: Result) -> str | None:
    """What was gained on the schedule that the search started from, to follow the word "saves"."""
    if result.start_value is None or result.value is None or result.changes:
        return None
    shown, saved = partial(Units(shop.timebase).value, result.objective), result.start_value - result.value
    amount = shown(saved) + share(saved, result.start_value) if saved > 0 and number(saved) != "0" else "nothing"
    return f"{amount} on the given schedule, whose {result.objective} is {shown(result.start_value)}"
