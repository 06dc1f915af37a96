"""The bound of the model without sequencing, which stays small enough for HiGHS where the whole model does not."""

import math
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from fjspt.clock import Clock
from fjspt.instances.flat import Floats, flat_shop
from fjspt.instances.shop import Instance
from fjspt.model.bounds.assembly import add_times, lean_model, translate
from fjspt.model.bounds.chains import least_by_operation
from fjspt.model.bounds.cuts.feeding import Group, add_feeding_cuts
from fjspt.model.bounds.cuts.startup import is_by_trip
from fjspt.model.bounds.grid import deadlines, round_up, value_step
from fjspt.model.bounds.narrowing import Shortlist, narrow, shortlist
from fjspt.model.bounds.quick import quick_bound
from fjspt.model.bounds.tally import Tally
from fjspt.model.bounds.validity import holds_under
from fjspt.model.formulation.families import Model
from fjspt.model.formulation.scope import Scope
from fjspt.model.highs.programme import PROVE_ONLY, Programme
from fjspt.model.outcome import OnProgress, Outcome, OutOfTime

_SECONDS_EACH = 4e-5  # for each choice and trip: the least that building and solving the linear programme takes
_MOST = 150_000  # choices and trips
_LARGE = 3000  # rows or choices and trips: linear programmes come first, and presolving costs more than it gains
_MOST_GUESSES = 4
_SMALL = 4000  # choices and trips, above which a second wrong guess would cost too much


@holds_under(
    "transport depot release deadline fleet setup calendar pin wait due from_zero first_to_last until_makespan "
    "restart base_load tariff outset",
    otherwise=Outcome(bound=-math.inf),
)
def relaxation_bound(
    shop: Instance,
    clock: Clock,
    *,
    objective: str,
    cutoff: float | None = None,
    on_progress: OnProgress | None = None,
) -> Outcome:
    """`cutoff` is the value of a known schedule. A shop too large for the time left gets the bound 0 at once.

    The cost gets no bound, since without sequencing the model has no prices.
    """
    if objective == "cost":
        return Outcome(bound=-math.inf)
    if 10 * len(flat_shop(shop).job_of) > _affordable(clock):
        return Outcome(bound=0.0)
    tally = Tally(value_step(shop, objective), cutoff, 0.0, on_progress)
    rounds = _Rounds(tally, clock)
    with suppress(OutOfTime):
        for beyond, listed in _shortlists(shop, objective, deadlines(shop), tally):
            if listed.size > _affordable(clock) or not rounds.refute(listed, beyond):
                break
            if beyond == math.inf:
                return Outcome(bound=tally.bound, infeasible=True)
            tally.offer_bound(beyond, 0.0)
    return Outcome(bound=tally.bound)


def _affordable(clock: Clock) -> float:
    return min(_MOST, clock.remaining() / _SECONDS_EACH)


def _shortlists(shop: Instance, objective: str, ends_by: Floats, tally: Tally) -> Iterator[tuple[float, Shortlist]]:
    """Rising values, each with the shortlist for the schedules below it. The last is the cutoff, or infinite.

    A low value leaves a small and tight model, which either yields the bound or proves that value.
    """

    def below(value: float) -> Shortlist:
        return shortlist(shop, objective, ends_by, tally.below(value))

    cutoff, t = math.inf if tally.value is None else tally.value, flat_shop(shop)
    whole = below(cutoff)
    margin = float(t.idle_power.mean() * least_by_operation(t, t.time).mean())  # the price of one wait
    if objective == "energy" and margin > 0:
        floor = quick_bound(shop, objective)
        for attempt in range(_MOST_GUESSES):
            guess = round_up(floor + margin, tally.step) + tally.step
            worth_it = min(whole.size / 2, _SMALL if attempt else math.inf)
            if guess >= cutoff or (listed := below(guess)).size > worth_it:
                break
            yield guess, listed
            margin *= 3
    yield cutoff, whole


class _Rounds:
    """Solves the relaxation, adds the cuts that its solution breaks, and solves it again."""

    def __init__(self, tally: Tally, clock: Clock) -> None:
        self.tally, self.clock = tally, clock

    def refute(self, listed: Shortlist, beyond: float) -> bool:
        """Raises the bound, and tells whether the shortlist is proven to hold no schedule of a value below `beyond`."""
        scope = narrow(listed, self.clock)
        if scope is None or not scope.is_legible:
            return scope is None
        m = lean_model(scope, self.clock)
        if is_by_trip(scope):  # otherwise the shop is too large for more
            if listed.size > _LARGE and self._bound_linearly(translate(m, scope, self.clock), beyond):
                return True
            add_times(m, scope, self.clock)
        added: set[Group] = set()
        while True:
            status = self._solve(m, scope, beyond)
            if status == "infeasible":
                return True
            if status != "solved" or scope.objective != "energy" or not add_feeding_cuts(m, scope, added):
                return False

    def _offer(self, bound: float, programme: Programme, beyond: float) -> bool:
        """Tells whether no schedule has a value below `beyond`."""
        self.tally.offer_bound(min(bound, beyond), programme.error)
        return max(self.tally.bound, bound - programme.error) >= beyond

    def _bound_linearly(self, programme: Programme, beyond: float) -> bool:
        return self._offer(programme.linear_bound(self.clock), programme, beyond)

    def _solve(self, m: Model, scope: Scope, beyond: float) -> str:
        programme = translate(m, scope, self.clock)

        def watch(bound: float) -> bool:
            return math.isfinite(bound) and self._offer(bound, programme, beyond)

        options: dict[str, Any] = PROVE_ONLY | {"gap": self.tally.gap_to_close(programme.error)}
        if programme.rows > _LARGE:
            if self._bound_linearly(programme, beyond):
                return "infeasible"
            options["presolve"] = "off"
        answer = programme.solve(self.clock, watch=watch, **options)
        if answer.status == "infeasible" and "presolve" not in options:  # too grave a claim to rest on presolving
            options["presolve"] = "off"
            answer = programme.solve(self.clock, **options)
        return "infeasible" if self._offer(answer.bound, programme, beyond) else answer.status
