"""What can be chosen for a solve: the names of its options, and the settings of the search."""

from dataclasses import dataclass
from numbers import Integral, Real

from fjspt.errors import InputError

METHODS = ("auto", "exact", "qqd", "qqd-plus")
OBJECTIVES = ("energy", "makespan", "tardiness", "cost")
FORMULATIONS = ("precedence", "positional")
CRITICAL_PATHS = ("compiled", "networkx")


def paper_budget(operations: int, machines: int) -> int:
    """The number of evaluations that the paper gives QQD."""
    return 20 * operations * machines


@dataclass(frozen=True, kw_only=True)
class SearchSettings:
    """The defaults are those of Qin et al. (2025). The three switches each swap one part, for ablations."""

    batch: int = 100  # qqd: random solutions at the start, and states of the Q table
    alpha: float = 0.4  # the learning rate at the start
    gamma: float = 0.8  # the discount
    epsilon: float = 0.8  # the chance of a random operator at the start
    epsilon_decay: float = 0.999
    archive: bool = True  # off: the parent is always the single best solution
    learning: bool = True  # off: operators are drawn uniformly
    local_search: bool = True  # qqd; off: two blind mutations stand in for LS1-LS6

    def __post_init__(self) -> None:
        if isinstance(self.batch, bool) or not isinstance(self.batch, Integral) or not 1 <= self.batch <= 100_000:
            raise InputError(f"batch must be a whole number from 1 to 100,000, not {self.batch!r}")
        for name in ("alpha", "gamma", "epsilon", "epsilon_decay"):
            value = getattr(self, name)
            if not isinstance(value, Real) or not 0 <= float(value) <= 1:
                raise InputError(f"{name} must be a number from 0 to 1, not {value!r}")
        for name in ("archive", "learning", "local_search"):
            if not isinstance(getattr(self, name), bool):
                raise InputError(f"{name} must be true or false, not {getattr(self, name)!r}")
