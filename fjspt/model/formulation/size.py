"""How large a shop's model would be, from counts alone."""

import numpy as np

from fjspt.errors import InputError
from fjspt.instances.flat import flat_shop
from fjspt.instances.rules import refuse_later_rules, rules_of
from fjspt.instances.shop import Instance

MAX_ROWS = 300_000


def model_size(shop: Instance, formulation: str) -> int:
    """About the number of constraints, before any machine choice is ruled out."""
    t = flat_shop(shop)
    by_machine, widths = np.bincount(t.machine), np.diff(t.first_choice)
    trips = int((widths[:-1] * widths[1:])[np.diff(t.job_of) == 0].sum())
    squares = int(by_machine @ by_machine)
    sequencing = 2 * squares + 5 * len(t.machine) if formulation == "positional" else squares - len(t.machine)
    if "setup" in rules_of(shop):
        sequencing += 2 * squares
    if shop.fleet:  # as for trips, the variables of the empty runs count too
        sequencing += 2 * len(widths) ** 2 + len(t.machine) ** 2
    return sequencing + trips + 7 * len(t.machine) + 4 * len(widths)


def check_size(shop: Instance, formulation: str) -> None:
    """Refuses a model that is too large, or that cannot state one of the shop's rules."""
    if formulation == "positional":
        refuse_later_rules(shop, "the positional model", "the formulation precedence")
    rows = model_size(shop, formulation)
    if rows > MAX_ROWS:
        raise InputError(
            f"the {formulation} model of this shop ({shop.num_operations:,} operations) would have about {rows:,} "
            f"constraints, and the limit is {MAX_ROWS:,}; use the method auto, which gives a schedule and a proven "
            "bound at any size"
        )
