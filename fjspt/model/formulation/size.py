"""How large a shop's model would be, from counts alone."""

import numpy as np

from fjspt.errors import InputError
from fjspt.instances.flat import flat_calendar, flat_power, flat_shop
from fjspt.instances.objectives import bill_of
from fjspt.instances.rules import refuse_later_rules, rules_of
from fjspt.instances.shop import Instance

MAX_ROWS = 300_000


def model_size(shop: Instance, formulation: str, objective: str | None = None) -> int:
    """About the number of constraints, before any choice is ruled out. Without an objective it counts the bill's."""
    t = flat_shop(shop)
    by_machine, widths = np.bincount(t.machine), np.diff(t.first_choice)
    trips = int((widths[:-1] * widths[1:])[np.diff(t.job_of) == 0].sum())
    squares = int(by_machine @ by_machine)
    sequencing = 2 * squares + 5 * len(t.machine) if formulation == "positional" else squares - len(t.machine)
    if "setup" in rules_of(shop):
        sequencing += 2 * squares
    if shop.fleet:  # as for trips, the variables of the empty runs count too
        sequencing += 2 * len(widths) ** 2 + len(t.machine) ** 2
    if "calendar" in rules_of(shop):
        sequencing += _slots(shop) + len(t.machine) + 4 * len(widths)
    if objective in (None, bill_of(shop)) and rules_of(shop) & {"restart", "tariff"}:
        sequencing += squares + 8 * len(t.machine) + _price_rows(shop)
    return (
        sequencing
        + trips
        + int(np.isfinite(t.pin).sum() + np.isfinite(t.due).sum())
        + 7 * len(t.machine)
        + 4 * len(widths)
    )


def _price_rows(shop: Instance) -> int:
    """For each moment of each stretch, and each period: two rows and a variable, and a share in its group's."""
    if not shop.tariff:
        return 0
    stretches = len(flat_shop(shop).machine) + len(shop.machines) * (shop.idle_policy == "until_makespan")
    return 4 * (3 + len(rules_of(shop) & {"restart", "setup"})) * stretches * len(flat_power(shop).rates)


def _slots(shop: Instance) -> int:
    """Two for each choice and span, until its machine could have done all work after the last release or pin."""
    t, hours = flat_shop(shop), flat_calendar(shop)
    work, fixed = np.minimum.reduceat(t.time, t.first_choice[:-1]).sum(), np.nanmax([*t.release, *t.pin])
    spans = []
    for first, stop in zip(hours.first, hours.stop, strict=True):
        before = hours.before[first:stop]
        spans.append(before.searchsorted(before[hours.closes[first:stop].searchsorted(fixed)] + work) + 1)
    return 2 * int(np.array(spans)[t.machine].sum())


def check_size(shop: Instance, formulation: str, objective: str | None = None) -> None:
    """Refuses a model that is too large, or that cannot state one of the shop's rules or the objective."""
    if formulation == "positional":
        refuse_later_rules(shop, "the positional model", "the formulation precedence", objective or "energy")
    rows = model_size(shop, formulation, objective)
    if rows > MAX_ROWS:
        prices, advice = "", ""
        if objective in (None, "cost") and rows - _price_rows(shop) <= MAX_ROWS:
            prices = f" and {len(flat_power(shop).rates):,} prices before its deadline"
            advice = "give an earlier deadline or fewer prices, or "
        raise InputError(
            f"the {formulation} model of this shop ({shop.num_operations:,} operations{prices}) would have about "
            f"{rows:,} constraints, and the limit is {MAX_ROWS:,}; {advice}use the method auto, which gives a schedule "
            "and a proven bound at any size"
        )
