"""A study's runs, arranged for comparing methods: best values, bounds, RPI, and the tests on them."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import combinations
from statistics import fmean
from typing import Any, NamedTuple

from fjspt.errors import InputError
from fjspt.instances.checks import shown, suggestion
from fjspt.limits import TOLERANCE
from fjspt.schedules.result import OperatorCounts
from fjspt.study.analysis import rank_tests
from fjspt.study.records import Run, Study


class Finding(NamedTuple):
    """A test of `method` against `other`, on one instance or across them."""

    instance: str | None
    method: str
    other: str
    test: rank_tests.Test
    adjusted_p: float

    @property
    def verdict(self) -> str:
        if self.adjusted_p >= rank_tests.LEVEL:
            return "not significant"
        return "better" if self.test.lean < 0 else "worse"


class Effect(NamedTuple):
    """The mean RPI of the parameter sets in which `factor` has this level."""

    solver: str
    factor: str
    level: Any
    sets: int
    rpi: float


class Comparison:
    def __init__(self, study: Study, methods: Iterable[str] | None = None, reference: str | None = None) -> None:
        self.plan = study._plan
        self.objective = self.plan.conditions.objective
        self.instances = sorted(study.instances, key=_natural)
        self.methods = list(dict.fromkeys(_known(name, study.methods) for name in methods or study.methods))
        self.runs = [run for run in study.runs if run.method in self.methods]
        self.cells: dict[tuple[str, str], list[Run]] = defaultdict(list)
        self.best: dict[str, float] = {}
        self.bound: dict[str, float] = {}
        for run in self.runs:
            self.cells[run.instance, run.method].append(run)
            if (value := getattr(run, self.objective)) is not None:
                self.best[run.instance] = min(value, self.best.get(run.instance, value))
        for run in study.runs:  # a proof holds whichever method found it
            if run.lower_bound is not None and run.status != "infeasible":
                self.bound[run.instance] = max(run.lower_bound, self.bound.get(run.instance, run.lower_bound))
        # Across instances, only like is compared with like.
        self.ranked = [m for m in self.methods if any(self.rpis(i, m) for i in self.instances)]
        self.common = [i for i in self.instances if self.ranked and all(self.rpis(i, m) for m in self.ranked)]
        self.reference = _known(reference, self.methods) if reference else next(iter(self.ranked), None)

    def values(self, instance: str, method: str) -> list[float]:
        """The objective's value in each run that has a schedule."""
        found = (getattr(run, self.objective) for run in self.cells[instance, method])
        return [value for value in found if value is not None]

    def rpis(self, instance: str, method: str) -> list[float]:
        """(value - best) / |best| for each such run, or nothing if that would divide by a best of 0.

        Where the best may well be 0, methods that miss it must not drop out. So there the worst value divides.
        """
        values, best = self.values(instance, method), self.best.get(instance, 0.0)
        scale = abs(best)
        if self.by_worst(instance):
            scale = max((value for other in self.methods for value in self.values(instance, other)), default=0.0)
        if scale == 0 and any(value > TOLERANCE for value in values):
            return []
        return [(value - best) / scale if value - best > TOLERANCE else 0.0 for value in values]

    def by_worst(self, instance: str) -> bool:
        """Whether the best value is a tardiness or a cost of 0."""
        return self.objective in ("tardiness", "cost") and abs(self.best.get(instance, 1.0)) <= TOLERANCE

    def mean_rpis(self, method: str) -> list[float]:
        """One for each instance in common."""
        return [fmean(self.rpis(instance, method)) for instance in self.common] if method in self.ranked else []

    @cached_property
    def friedman(self) -> rank_tests.Friedman | None:
        if not self.common:
            return None
        return rank_tests.friedman(list(zip(*map(self.mean_rpis, self.ranked), strict=True)))

    @cached_property
    def across_instances(self) -> list[Finding]:
        """Every pair of methods, with the reference first."""
        means = {m: self.mean_rpis(m) for m in sorted(self.ranked, key=lambda name: name != self.reference)}
        pairs = combinations(means, 2) if len(self.common) > 1 else ()
        return _adjusted([(None, a, b, rank_tests.signed_rank(means[a], means[b])) for a, b in pairs])

    @cached_property
    def on_each_instance(self) -> list[Finding]:
        """The reference against each other method, wherever both have two runs or more."""
        tests = []
        for instance in self.instances:
            samples = {m: rpis for m in self.methods if len(rpis := self.rpis(instance, m)) > 1}
            if self.reference in samples:
                ours = samples.pop(self.reference)
                tests += [(instance, self.reference, m, rank_tests.rank_sum(ours, samples[m])) for m in samples]
        return _adjusted(tests)

    @cached_property
    def operators(self) -> dict[str, list[OperatorCounts]]:
        """Each method's counts, summed over its runs."""
        parts: dict[str, dict[str, list[OperatorCounts]]] = {method: defaultdict(list) for method in self.methods}
        for run in self.runs:
            for counts in run.operators:
                parts[run.method][counts.name].append(counts)
        sums = {method: [_summed(counts) for counts in named.values()] for method, named in parts.items()}
        return {method: counts for method, counts in sums.items() if any(each.chosen for each in counts)}

    @cached_property
    def effects(self) -> list[Effect]:
        """Parameter sets are methods that give values to the same options of the same solver."""
        families = defaultdict(list)
        for entry in self.plan.methods:
            if entry.solver and entry.name in self.ranked and self.common:
                families[entry.solver, frozenset(entry.options)].append(entry)
        effects = []
        for (solver, _), entries in families.items():
            for factor in entries[0].options:
                levels = defaultdict(list)
                for entry in entries:
                    levels[entry.options[factor]].append(fmean(self.mean_rpis(entry.name)))
                if len(levels) > 1:
                    effects += [Effect(solver, factor, x, len(levels[x]), fmean(levels[x])) for x in sorted(levels)]
        return effects


def _adjusted(tests: Sequence[tuple[str | None, str, str, rank_tests.Test]]) -> list[Finding]:
    adjusted = rank_tests.holm([test.p for *_, test in tests])
    return [Finding(*test, p) for test, p in zip(tests, adjusted, strict=True)]


def _summed(counts: list[OperatorCounts]) -> OperatorCounts:
    names, chosen, new, own, other, tenths = zip(*counts, strict=True)
    by_tenth = tuple(map(sum, zip(*tenths, strict=True)))
    return OperatorCounts(names[0], sum(chosen), sum(new), sum(own), sum(other), by_tenth)


def _known(name: str, names: Sequence[str]) -> str:
    if name not in names:
        hint = suggestion(str(name), names) or f"; there are {', '.join(names)}"
        raise InputError(f"there is no method {shown(name)} to report on{hint}")
    return name


def _natural(name: str) -> list[Any]:
    """Sorts 20J5M before 100J5M."""
    return [int(part) if n % 2 else part for n, part in enumerate(re.split(r"([0-9]{1,18})", name))]
