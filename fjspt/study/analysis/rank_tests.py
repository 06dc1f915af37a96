"""Rank tests, with an answer also where all values are tied or there are too few methods."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import stats

from fjspt.study.analysis import p_values

LEVEL = 0.05
_DECIMALS = 9  # what differs only further down is the noise of summing floats, and counts as a tie


class Test(NamedTuple):
    statistic: float
    p: float
    lean: int  # -1 if the first sample ranks lower, 1 if higher, else 0


class Friedman(NamedTuple):
    ranks: list[float]  # each method's mean rank; 1 is the lowest value
    statistic: float | None
    p: float | None


def _tidy(values: ArrayLike) -> NDArray[np.float64]:
    return np.round(np.asarray(values, dtype=float), _DECIMALS)


def _doubled_ranks(values: NDArray[np.float64]) -> p_values.Ranks:
    """Within each row. Tied values share the mean of their ranks."""
    return (2 * stats.rankdata(values, axis=-1)).astype(np.int64)


def wins_ties_losses(first: ArrayLike, second: ArrayLike) -> tuple[int, int, int]:
    differences = _tidy(np.subtract(first, second))
    return int(np.sum(differences < 0)), int(np.sum(differences == 0)), int(np.sum(differences > 0))


def signed_rank(first: ArrayLike, second: ArrayLike) -> Test:
    """Wilcoxon's two-sided test of paired values. Equal pairs are dropped."""
    differences = _tidy(np.subtract(first, second))
    differences = differences[differences != 0]
    ranks = _doubled_ranks(np.abs(differences))
    above, below = int(ranks[differences > 0].sum()), int(ranks[differences < 0].sum())
    return Test(min(above, below) / 2, p_values.of_signs(ranks, min(above, below)), int(np.sign(above - below)))


def rank_sum(first: ArrayLike, second: ArrayLike) -> Test:
    """Wilcoxon's two-sided test of independent samples, in Mann and Whitney's form, which allows for ties."""
    first, second = _tidy(first), _tidy(second)
    ours, theirs = np.split(_doubled_ranks(np.concatenate([first, second])), [len(first)])
    statistic = (int(ours.sum()) - len(ours) * (len(ours) + 1)) / 2
    return Test(statistic, p_values.of_split(ours, theirs), int(np.sign(2 * statistic - len(ours) * len(theirs))))


def holm(family: Sequence[float]) -> list[float]:
    """Holm's step-down adjustment: the chance of any false finding in the family stays within the level."""
    order = np.argsort(family)
    adjusted = np.empty(len(order))
    adjusted[order] = np.maximum.accumulate(np.sort(family) * np.arange(len(order), 0, -1))
    return np.minimum(adjusted, 1.0).tolist()


def friedman(table: ArrayLike) -> Friedman:
    """`table` has a row for each instance and a column for each method. The test needs 2 rows and 3 columns."""
    doubled = _doubled_ranks(_tidy(table))
    ranks, (instances, methods) = (doubled.mean(axis=0) / 2).tolist(), doubled.shape
    if instances < 2 or methods < 3:
        return Friedman(ranks, None, None)
    telling = doubled[np.ptp(doubled, axis=1) > 0] - (methods + 1)  # the rows that are not all tied, around their mean
    if not len(telling):
        return Friedman(ranks, 0.0, 1.0)
    statistic = float((methods - 1) * np.sum(telling.sum(axis=0) ** 2) / np.sum(telling**2))
    return Friedman(ranks, statistic, p_values.of_columns(telling, statistic))
