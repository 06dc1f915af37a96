"""Lower bounds: one at once, and a stronger one from HiGHS where time allows."""

from fjspt.clock import Clock
from fjspt.instances.shop import Instance
from fjspt.model.outcome import OnProgress, Outcome, meets
from fjspt.model.quick import quick_bound

__all__ = ["Outcome", "meets", "quick_bound", "relaxation_bound"]


def relaxation_bound(
    shop: Instance,
    clock: Clock,
    *,
    objective: str,
    cutoff: float | None = None,
    on_progress: OnProgress | None = None,
) -> Outcome:
    """The bound of the model without sequencing. `cutoff` is the value of a known schedule.

    A shop too large for the time left gets the bound 0 at once.
    """
    from fjspt.model.relaxation import relax

    return relax(shop, clock, objective, cutoff, on_progress)
