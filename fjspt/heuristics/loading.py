"""Gets a search's kernels ready, by running it once on a toy shop, so that no time limit pays for a compile."""

from collections.abc import Callable

from fjspt.clock import Clock
from fjspt.heuristics.compiling import load
from fjspt.heuristics.search import Budget
from fjspt.instances.shop import Instance, Job, Machine, Operation
from fjspt.settings import SearchSettings

_TOY = Instance([Machine("A"), Machine("B")], [Job(name, [Operation({"A": 1, "B": 2})] * 2) for name in "XY"])


def prepare_qqd(on_compile: Callable[[], None] | None = None) -> None:
    load(_run_qqd, on_compile)


def prepare_plus(on_compile: Callable[[], None] | None = None) -> None:
    load(_run_plus, on_compile)


def _run_qqd() -> None:
    from fjspt.heuristics.qqd.search import QQD

    search = QQD(_TOY, "energy", 0, SearchSettings())
    search.run(Budget(Clock(), 1))
    search.add(search.best().solution)


def _run_plus() -> None:
    from fjspt.heuristics.plus.search import QQDPlus

    QQDPlus(_TOY, "makespan", 0, SearchSettings(), 1).run(Budget(Clock(), 500))
