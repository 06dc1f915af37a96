"""SciPy's rank tests, with defined answers where it has none: all values tied, or too few methods."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import stats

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


def wins_ties_losses(first: ArrayLike, second: ArrayLike) -> tuple[int, int, int]:
    differences = _tidy(np.subtract(first, second))
    return int(np.sum(differences < 0)), int(np.sum(differences == 0)), int(np.sum(differences > 0))


def signed_rank(first: ArrayLike, second: ArrayLike) -> Test:
    """Wilcoxon's two-sided test of paired values. Equal pairs are dropped."""
    differences = _tidy(np.subtract(first, second))
    differences = differences[differences != 0]
    if len(differences) < 2:
        return Test(0.0, 1.0, int(np.sign(differences.sum())))
    result = stats.wilcoxon(differences)
    balance = np.sum(stats.rankdata(np.abs(differences)) * np.sign(differences))
    return Test(float(result.statistic), float(result.pvalue), int(np.sign(balance)))


def rank_sum(first: ArrayLike, second: ArrayLike) -> Test:
    """Wilcoxon's two-sided test of independent samples, in Mann and Whitney's form, which allows for ties."""
    first, second = _tidy(first), _tidy(second)
    middle = len(first) * len(second) / 2
    if np.ptp(np.concatenate([first, second])) == 0:
        return Test(middle, 1.0, 0)
    result = stats.mannwhitneyu(first, second)
    return Test(float(result.statistic), float(result.pvalue), int(np.sign(result.statistic - middle)))


def holm(p_values: Sequence[float]) -> list[float]:
    """Holm's step-down adjustment: the chance of any false finding in the family stays within the level."""
    order = np.argsort(p_values)
    adjusted = np.empty(len(order))
    adjusted[order] = np.maximum.accumulate(np.sort(p_values) * np.arange(len(order), 0, -1))
    return np.minimum(adjusted, 1.0).tolist()


def friedman(table: ArrayLike) -> Friedman:
    """`table` has a row for each instance and a column for each method. The test needs 2 rows and 3 columns."""
    values = _tidy(table)
    ranks = stats.rankdata(values, axis=1).mean(axis=0).tolist()
    if values.shape[0] < 2 or values.shape[1] < 3:
        return Friedman(ranks, None, None)
    if not np.ptp(values, axis=1).any():
        return Friedman(ranks, 0.0, 1.0)
    result = stats.friedmanchisquare(*values.T)
    return Friedman(ranks, float(result.statistic), float(result.pvalue))
