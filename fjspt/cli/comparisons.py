"""Several schedules side by side: the archive's alternatives, and the points of a trade-off."""

from collections.abc import Iterable, Sequence

from fjspt.cli.summaries import say_doubts, say_result
from fjspt.cli.terminal import say, say_table
from fjspt.instances.shop import Instance
from fjspt.report.units import Units
from fjspt.report.wording import IGNORES_DUES, frugal, number, size
from fjspt.schedules.result import Elite, Result
from fjspt.schedules.tradeoff import Tradeoff


def say_alternatives(shop: Instance, shown: Sequence[Elite], total: int) -> None:
    units = Units(shop.timebase)
    say()
    say(f"Alternatives ({len(shown):,} of {total:,}), which differ in how often machines stand idle and jobs move:")
    _say_rows(
        {
            "Rank": str(rank),
            **_tardiness(units, elite),
            **_cost(units, elite),
            units.heading("Energy"): units.amount(elite.energy),
            units.end_heading: units.moment(elite.makespan),
            "Times idle": f"{elite.num_idle:,}",
            "Moves": f"{elite.num_trans:,}",
        }
        for rank, elite in enumerate(shown, 1)
    )


def say_tradeoff(shop: Instance, tradeoff: Tradeoff) -> None:
    if tradeoff.failure:
        say_result(shop, tradeoff.failure)
        return
    say(f"{shop.name}: {size(shop)}")
    bill = tradeoff.points[0].objective
    if len(tradeoff.points) == 1:
        say(f"One schedule was both the fastest and the {frugal(bill)} found.", bold=True)
    else:
        say(f"{len(tradeoff.points)} schedules, from the fastest to the {frugal(bill)} found.", bold=True)
    say_doubts(shop.doubts)
    units = Units(shop.timebase)
    parts = units.heading("Energy"), "Processing", "Idle", "Transport"
    prices = [number(float(f"{units.per_hour(bill, price):.4g}")) for price in tradeoff.prices]
    _say_rows(
        {
            "Point": str(place),
            units.end_heading: units.moment(point.makespan or 0),
            **_cost(units, point),
            **dict(zip(parts, map(units.amount, point.energy or ()), strict=True)),
            "Gap": "0%" if point.status == "optimal" else units.gap(bill, point.value or 0, point.lower_bound),
            "Price": price,
            **_tardiness(units, point),
        }
        for place, (point, price) in enumerate(zip(tradeoff.points, [*prices, "-"], strict=True), 1)
    )
    paid = "money" if bill == "cost" else "kWh" if units.known else "energy"
    say(f"Price: the {paid} paid for each {'hour' if units.known else 'unit of time'} gained on the next point.")
    part = "share or amount" if any(point.lower_bound < 0 for point in tradeoff.points) else "share"
    say(f"Gap: at most this {part} of the {bill} could be saved without ending later.")
    if tradeoff.points[0].tardiness is not None:
        say(IGNORES_DUES)
    say(f"No schedule ends before {units.earliest(tradeoff.makespan_bound, number)}.")


def _tardiness(units: Units, plan: Elite | Result) -> dict[str, str]:
    return {} if plan.tardiness is None else {"Tardiness": units.length(plan.tardiness)}


def _cost(units: Units, plan: Elite | Result) -> dict[str, str]:
    return {} if plan.cost is None else {"Cost": units.cost(plan.cost)}


def _say_rows(rows: Iterable[dict[str, str]]) -> None:
    cells = list(rows)
    say_table(list(cells[0]), (list(row.values()) for row in cells))
