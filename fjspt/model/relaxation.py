"""The bound of the model without sequencing, which stays small enough for HiGHS where the whole model does not."""

from contextlib import suppress
from typing import Any

from fjspt.clock import Clock
from fjspt.instances.shop import Instance
from fjspt.instances.tables import tables
from fjspt.model.assembly import assemble, translate
from fjspt.model.grid import deadlines, round_up, value_step
from fjspt.model.highs import PROVE_ONLY
from fjspt.model.narrowing import narrow, shortlist
from fjspt.model.outcome import OnProgress, Outcome, OutOfTime
from fjspt.model.plan import solved_machines
from fjspt.model.tally import Tally

_SECONDS_EACH = 1e-4  # to build and solve the linear programme, for each choice and trip, at the very least
_MOST = 100_000


def relax(
    shop: Instance,
    clock: Clock,
    objective: str,
    cutoff: float | None,
    on_progress: OnProgress | None,
    makespan_cap: float | None,
) -> Outcome:
    affordable = min(_MOST, clock.remaining() / _SECONDS_EACH)
    if 4 * len(tables(shop).job_of) > affordable:
        return Outcome(bound=0.0)
    tally = Tally(value_step(shop, objective, makespan_cap), cutoff, 0.0, on_progress)
    target = None if cutoff is None else round_up(cutoff, tally.step) - tally.step  # only better schedules matter
    listed = shortlist(shop, objective, deadlines(shop, makespan_cap), target)
    if listed.size > affordable:
        return Outcome(bound=0.0)
    with suppress(OutOfTime):
        scope = narrow(listed, clock)
        if scope is None:
            return _nothing_left(tally)
        m = assemble(scope, None, clock)
        programme = translate(m, scope, clock)
        options: dict[str, Any] = PROVE_ONLY
        answer = programme.solve(
            clock,
            watch=lambda bound: tally.offer_bound(bound, programme.error),
            mip_abs_gap=tally.gap_to_close(programme.error),
            **options,
        )
        if answer.status == "infeasible":
            return _nothing_left(tally)
        tally.offer_bound(answer.bound, programme.error)
        if answer.value is not None:
            return Outcome(bound=tally.bound, machines=tuple(solved_machines(m, shop)))
    return Outcome(bound=tally.bound)


def _nothing_left(tally: Tally) -> Outcome:
    """No schedule beats the cutoff or, without one, none exists."""
    if tally.value is None:
        return Outcome(bound=tally.bound, infeasible=True)
    tally.offer_bound(tally.value, 0.0)
    return Outcome(bound=tally.bound)
