"""Which orders of the jobs are tried first, and how the passes that improve them are made."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fjspt.heuristics.jit.rng import Rng
from fjspt.heuristics.plus.annealing.heat import between
from fjspt.heuristics.plus.lineup import tuning
from fjspt.heuristics.plus.lineup.anneal import Style
from fjspt.heuristics.plus.lineup.orders import by_apparent_cost, by_dates
from fjspt.heuristics.plus.lineup.sweep import Booked, Booker, Sweep
from fjspt.heuristics.problem import Solution, mean_power
from fjspt.heuristics.tasks.codec import TaskCodec


class Planner:
    """`best` is the least late and tardy order so far."""

    best: Booked

    def __init__(self, codec: TaskCodec, kernel_rng: Rng, rng: np.random.Generator) -> None:
        self._p, self._k, self._rng = codec.problem, codec.plant, rng
        self._booker, self._time = Booker(codec, kernel_rng), float(codec.problem.time.mean())

    def first_solutions(self) -> Iterator[Solution]:
        p, k, book = self._p, self._k, self._booker.book
        dated, greeds = by_dates(p, k), tuning.GREEDS
        self.best = book(dated, style := Style(greeds[0]))
        yield self.best.solution
        if p.for_tardiness:
            orders = by_apparent_cost(p, k, self._booker.line.graph, dated)
            yield from (self.consider(book(order, style)) for order in orders)
        order = self.best.order
        yield from (self.consider(book(order, replace(style, greed=greed))) for greed in greeds[1:])
        if not p.hurries:
            yield from self.frugal_solutions()

    def frugal_solutions(self) -> Iterator[Solution]:
        """The best order, with the jobs on machines that take less energy."""
        power = mean_power(self._p) or 1.0
        for thrift in tuning.THRIFTS:
            yield self._booker.book(self.best.order, replace(self.best.style, thrift=thrift / power)).solution

    def consider(self, booked: Booked) -> Solution:
        if booked.cost <= self.best.cost:
            self.best = booked
        return booked.solution

    def sweep(self, evaluations: float) -> Sweep:
        """From the best order. A window holds the jobs that are in the shop together, or more if there is the time."""
        p, rng = self._p, self._rng
        affordable = math.sqrt(min(evaluations, 1e12) / p.jobs / tuning.MOVES_PER_PAIR)
        window = round(min(max(affordable, tuning.JOBS_PER_MACHINE * p.machines, tuning.WINDOWS[0]), tuning.WINDOWS[1]))
        window = p.jobs if window * tuning.WHOLE >= p.jobs else window
        cut = window < p.jobs  # so there are jobs beyond it to care for
        prices = cut * between(rng, *tuning.WORK_PRICE), between(rng, *tuning.END_PRICE) * cut
        style = replace(
            self.best.style,
            work_price=prices[0],
            end_price=prices[1],
            hope=tuning.HOPE * self._time,
            reach=tuning.REACH,
            focus=tuning.FOCUS,
        )
        hot = between(rng, *tuning.HOT) * self._time
        return Sweep(self.best.order, style, window, hot, hot / tuning.COOLING)
