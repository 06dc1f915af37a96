"""Turns a result for the work that was left into one for the whole schedule."""

from dataclasses import replace
from functools import partial
from typing import Any

from fjspt.instances.objectives import bill_of
from fjspt.instances.shop import Instance
from fjspt.schedules.records import with_records
from fjspt.schedules.result import Elite, LateSchedule, Progress, Result
from fjspt.schedules.schedule import Schedule
from fjspt.solver.options import Options
from fjspt.solver.solving import recorded_rules, with_figures
from fjspt.solver.vetting import vet
from fjspt.validate.remainder import Remainder


def shifted(news: Progress, settled: float) -> Progress:
    return news._replace(best=None if news.best is None else news.best + settled, bound=news.bound + settled)


def rejoined(shop: Instance, left: Remainder, result: Result) -> Result:
    """Its schedules are audited once more, against the shop as the user gave it."""
    objective = result.objective
    figures = {"lower_bound": objective, "start_value": objective, "baseline": bill_of(shop)}
    figures |= {"energy_bound": "energy", "cost_bound": "cost"}
    result = replace(
        result,
        **_with_settled(left, result, figures),
        rules=recorded_rules(shop),
        trace=tuple(shifted(news, left.settled(objective)) for news in result.trace),
        archive=tuple(_elite(shop, left, each) for each in result.archive),
    )
    if late := result.least_late:
        whole = vet(shop, _whole(shop, left, late), objective)
        return replace(result, least_late=late._replace(schedule=whole.schedule, energy=whole.energy))
    if result.schedule:
        whole = vet(shop, left.whole(result.schedule), objective)
        bound = whole.value if result.status == "optimal" else result.lower_bound
        result = replace(with_figures(result, shop, whole), lower_bound=bound)
    return result


def only_history(left: Remainder, options: Options) -> Result:
    """With no work left there is only one schedule."""
    shop = left.whole_shop
    whole = vet(shop, left.whole(Schedule(())), options.objective)
    result = Result(
        instance=shop.name,
        status="optimal",
        objective=options.objective,
        lower_bound=whole.value,
        method=options.method,
        seed=options.seed,
        options=options.as_recorded(),
        rules=recorded_rules(shop),
        timebase=shop.timebase,
        trace=(Progress(0.0, 0, whole.value, whole.value),),
    )
    return with_figures(result, shop, whole)


def _with_settled(left: Remainder, owner: object, figures: dict[str, str]) -> dict[str, Any]:
    """`figures` gives, for some of the owner's fields, what they measure."""
    values = {name: getattr(owner, name) for name in figures}
    return {name: value + left.settled(figures[name]) for name, value in values.items() if value is not None}


def _elite(shop: Instance, left: Remainder, elite: Elite) -> Elite:
    counts = {name: name for name in ("energy", "cost", "tardiness", "num_idle", "num_trans")}
    return replace(elite, **_with_settled(left, elite, counts), _build=partial(_whole, shop, left, elite))


def _whole(shop: Instance, left: Remainder, found: Elite | LateSchedule) -> Schedule:
    return with_records(shop, left.whole(found.schedule))
