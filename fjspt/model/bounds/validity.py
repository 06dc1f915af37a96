"""Each cut, bound and narrowing step names the rules under which it is proven, and is off under any other.

The names are written out at each one, and never shared: to add a name is to claim a proof for that one step.

Most proofs carry over by one of these arguments. A fleet, pins and waits only delay jobs, add energy or forbid
schedules, and due dates bind nothing. Set-ups only delay too, but one can fill a wait and may draw less than idling, so
a step that prices a wait takes the lower of the two powers. Under a calendar, a step that concerns one machine counts
its open time; one that compares the clocks of several does not carry over. Restarts, a base load and prices forbid no
schedule, so all that concerns time alone holds, and the waiting of a machine that can be switched off counts as free.
An outset delays too, and moves where jobs and vehicles begin. But a machine that has worked idles only from `since`.
"""

from collections.abc import Callable
from copy import copy
from functools import update_wrapper
from typing import Any, Generic, ParamSpec, TypeVar

from fjspt.instances.rules import rules_of
from fjspt.instances.shop import Instance
from fjspt.model.formulation.scope import Scope

Arguments = ParamSpec("Arguments")
Value = TypeVar("Value")


class Conditional(Generic[Arguments, Value]):
    """A function of a shop or a scope that runs only if `rules` names every rule of that shop."""

    def __init__(self, function: Callable[Arguments, Value], rules: frozenset[str], otherwise: Value) -> None:
        update_wrapper(self, function)
        self._function, self.rules, self._otherwise = function, rules, otherwise

    def holds_for(self, shop: Instance) -> bool:
        return rules_of(shop) <= self.rules

    def __call__(self, *args: Arguments.args, **kwargs: Arguments.kwargs) -> Value:
        subject = next(given for given in (*args, *kwargs.values()) if isinstance(given, Instance | Scope))
        if self.holds_for(subject.shop if isinstance(subject, Scope) else subject):
            return self._function(*args, **kwargs)
        return copy(self._otherwise)


def holds_under(
    rules: str, *, otherwise: Any = None
) -> Callable[[Callable[Arguments, Value]], Conditional[Arguments, Value]]:
    """`rules` are names with spaces between. Under any other the function gives `otherwise`, true of every shop."""
    return lambda function: Conditional(function, frozenset(rules.split()), otherwise)
