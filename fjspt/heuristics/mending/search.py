"""A local search on drafts. It only touches operations that are new, out of place or in the way of those."""

from collections.abc import Callable
from dataclasses import replace
from itertools import chain, takewhile
from random import Random

import numpy as np

from fjspt.clock import Clock
from fjspt.heuristics.archive import bill
from fjspt.heuristics.mending.drafts import Drafts, Flags, Timed
from fjspt.heuristics.mending.moves import go_elsewhere, go_home, make_way
from fjspt.heuristics.mending.rebooking import rebook, rebooked
from fjspt.heuristics.problem import Problem, known_until, new_problem
from fjspt.heuristics.rules.calendar import with_usable_choices
from fjspt.heuristics.rules.deadline import new_deadlines
from fjspt.heuristics.timed.codec import TimedCodec
from fjspt.heuristics.timed.decoder import decode_timed
from fjspt.instances.shop import Instance
from fjspt.schedules.schedule import Schedule

KERNELS = [decode_timed, rebook]

TRIES_PER_OPERATION, MOST_TRIES = 120, 4000
MOST_WORK = 3_000_000  # tries times operations; a try times the whole shop
EVALUATIONS_PER_TRY, FEWEST_TRIES = 40, 50  # where the search has a number of evaluations
STRAYING = 0.15  # the share of the tries that move any operation at all

Rank = Callable[[Timed], tuple[float, ...]]


class Mender:
    """`plan` is the plan in force, which may lack operations of the shop and need not be feasible."""

    _fitted: Timed

    def __init__(self, shop: Instance, objective: str, plan: Schedule, seed: int, evaluations: int | None) -> None:
        shop = with_usable_choices(shop)
        self._drafts = Drafts(TimedCodec(shop, new_problem(shop, objective)), plan)
        self._rng, size = Random(seed), shop.num_operations
        self._tries = min(TRIES_PER_OPERATION * size, MOST_TRIES, MOST_WORK // size)
        if evaluations is not None:
            self._tries = min(self._tries, max(FEWEST_TRIES, evaluations // EVALUATIONS_PER_TRY))

    def fitted(self, start: Schedule, clock: Clock) -> Schedule | None:
        """The best of `start`, which need not be feasible, and of the plan in force booked anew; mended.

        There is none if it ends where the search no longer knows the shifts.
        """
        drafts = self._drafts
        others = rebooked(drafts)
        tried = chain([drafts.of(start)[0], next(others)], takewhile(lambda _: not clock.expired(), others))
        timed = (drafts.timed(draft, drafts.p) for draft in tried)
        self._fitted = self._descend(drafts.p, min(timed, key=self._rank), self._rank, drafts.placed, clock)
        is_known = self._fitted.figures.makespan <= known_until(drafts.codec.shop)
        return drafts.schedule(self._fitted) if is_known else None

    def nearest(self, found: Schedule, clock: Clock) -> Schedule:
        """A schedule that is no worse than what a search has found from the fitted one, and moves as little."""
        drafts = self._drafts
        timed = drafts.timed(drafts.of(found)[0], drafts.p)
        if self._rank(timed) != self._rank(self._fitted):
            timed = self._descend(drafts.p, timed, self._rank, drafts.placed, clock)
        return drafts.schedule(min(self._fitted, timed, key=self._rank))

    def keeping(self, until: float, clock: Clock) -> Schedule:
        """A schedule that keeps its pins, and then as much as it can of what the plan starts before that time."""
        drafts = self._drafts
        frozen = drafts.placed & (drafts.home.wanted < until)
        p = replace(drafts.p, deadlines=new_deadlines(drafts.p.first_op, np.full(drafts.p.jobs, np.inf)))

        def rank(timed: Timed) -> tuple[float, ...]:
            return round(timed.figures.lateness, 9), _count(timed.moved & frozen)

        # From early to late, what cannot be kept makes way, unless it holds up nothing.
        timed, seen = drafts.timed(drafts.home, p), ~frozen
        while len(missed := np.flatnonzero(timed.moved & ~seen)):
            op = int(missed[drafts.home.wanted[missed].argmin()])
            seen[op] = True
            timed = min(drafts.timed(make_way(drafts, timed, op, until), p), timed, key=rank)
        return drafts.schedule(self._descend(p, timed, rank, frozen, clock, enough=(0, 0)))

    def _rank(self, timed: Timed) -> tuple[float, ...]:
        """After the objectives come the operations moved, those on another machine, and how far they moved in time."""
        p, home, f, moved = self._drafts.p, self._drafts.home, timed.figures, timed.moved
        first = f.makespan if p.for_makespan else f.tardiness
        figures = (float(f"{figure:.11g}") for figure in (f.lateness, first, bill(p, f)))
        changed = _count(moved & (timed.draft.choice != home.choice))
        shift = round(float(abs(timed.start - home.wanted)[moved].sum()), 6)
        return *figures, _count(moved), changed, shift, f.makespan

    def _descend(
        self, p: Problem, best: Timed, rank: Rank, watched: Flags, clock: Clock, enough: tuple[float, ...] = ()
    ) -> Timed:
        """Takes every move that is no worse. The `watched` operations are those that ought to be at home."""
        drafts, rng = self._drafts, self._rng
        least = rank(best)
        for _ in range(self._tries):
            astray = best.moved & watched
            troubled = np.flatnonzero(astray | ~drafts.placed if not enough or not astray.any() else astray)
            if clock.expired() or least == enough or not (len(troubled) or best.figures.lateness):
                break
            troubled = troubled[np.argsort(best.start[troubled])]  # the first ones often cause the others' trouble
            strays = not len(troubled) or rng.random() < STRAYING
            op = rng.randrange(p.size) if strays else int(troubled[int(len(troubled) * rng.random() ** 2)])
            move = go_home if astray[op] and rng.random() < 0.5 else go_elsewhere
            trial = drafts.timed(move(drafts, best, op, rng), p)
            if (ranked := rank(trial)) <= least:
                best, least = trial, ranked
        return best


def _count(flags: Flags) -> int:
    return int(np.count_nonzero(flags))
