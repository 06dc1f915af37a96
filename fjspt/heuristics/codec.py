"""Between a shop's schedules and the encodings that a search works on."""

from typing import Protocol

from fjspt.heuristics.decoder import decode
from fjspt.heuristics.forward import Figures
from fjspt.heuristics.problem import Problem, Solution, encode, new_problem
from fjspt.instances.rules import POWER_RULES, rules_of
from fjspt.instances.shop import Instance
from fjspt.schedules.schedule import Schedule, from_starts, to_starts


class Codec(Protocol):
    shop: Instance
    problem: Problem
    width: int  # of each of a solution's two vectors
    times: int  # the length of its `times`

    def figures(self, solution: Solution, p: Problem | None = None) -> Figures:
        """`p` is for a problem with another objective or other deadlines than the codec's."""

    def schedule(self, solution: Solution) -> Schedule: ...

    def encode(self, schedule: Schedule) -> Solution:
        """Keeps its machines, its vehicles and its order."""


def has_tasks(shop: Instance, objective: str) -> bool:
    """Whether the shop needs the graph of `heuristics.tasks`, since the paper's encoding cannot hold its rules."""
    return objective == "tardiness" or not rules_of(shop).isdisjoint(("fleet", "setup", "calendar", "pin", "outset"))


def is_timed(shop: Instance) -> bool:
    """Whether start times are decisions, so that the shop needs the encoding of `heuristics.timed`.

    The graph's own way to switch machines on late does not allow for those that are on already.
    """
    return not rules_of(shop).isdisjoint(POWER_RULES) or rules_of(shop) >= {"outset", "first_to_last"}


def new_codec(shop: Instance, objective: str) -> Codec:
    if not (has_tasks(shop, objective) or is_timed(shop)):
        return PlainCodec(shop, new_problem(shop, objective))
    from fjspt.heuristics.rules.calendar import with_usable_choices
    from fjspt.heuristics.tasks.codec import TaskCodec
    from fjspt.heuristics.timed.codec import TimedCodec

    shop = with_usable_choices(shop)
    return (TimedCodec if is_timed(shop) else TaskCodec)(shop, new_problem(shop, objective))


class PlainCodec:
    times = 0

    def __init__(self, shop: Instance, problem: Problem) -> None:
        self.shop, self.problem, self.width = shop, problem, problem.size

    def figures(self, solution: Solution, p: Problem | None = None) -> Figures:
        return decode(p or self.problem, solution).figures

    def schedule(self, solution: Solution) -> Schedule:
        d = decode(self.problem, solution)
        return from_starts(self.shop, d.timing.machine[: self.width].tolist(), d.start.tolist())

    def encode(self, schedule: Schedule) -> Solution:
        return encode(self.problem, *to_starts(self.shop, schedule))
