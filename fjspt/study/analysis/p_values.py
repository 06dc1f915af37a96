"""How likely chance alone makes ranks as lopsided as those observed, given their ties.

Ranks come doubled, which makes the mid-ranks of ties whole. The textbook approximations are too bold for small samples
with ties, so each function counts the equally likely outcomes for as long as that is quick.
"""

import math
from collections import Counter
from collections.abc import Callable
from operator import add
from typing import Literal

import numpy as np
from numpy.typing import NDArray
from scipy import stats

Ranks = NDArray[np.int64]

MOST_SIGNS = 500  # pairs that differ
MOST_PAIRINGS = 100 * 100  # the product of two samples' sizes
MOST_STEPS = 300_000  # in counting Friedman's outcomes
MOST_SHUFFLED_ROWS = 100
_DRAWS, _BATCH = 100_000, 1000
LEAST_SAMPLED = 1 / (_DRAWS + 1)


def of_signs(ranks: Ranks, smaller_sum: int) -> float:
    """Two-sided, if each rank is as likely positive as negative. `smaller_sum` is that of the ranks of one sign."""
    if len(ranks) > MOST_SIGNS:
        step = np.diff(np.unique(ranks), prepend=0).max()
        return _normal(ranks.sum() / 2 - smaller_sum, step, np.sum((ranks / 2) ** 2))
    ways = np.zeros(smaller_sum + 1)  # to each sum
    ways[0] = 1
    for rank in ranks:
        ways[rank:] += ways[:-rank]
    return min(1.0, 2 * float(ways.sum()) / 2 ** len(ranks))


def of_split(first: Ranks, second: Ranks) -> float:
    """Two-sided, if every split of all the ranks into samples of these sizes is as likely."""
    few, many = sorted((first, second), key=len)
    ranks, observed = np.sort(np.concatenate([few, many])), int(few.sum())
    if len(few) * ranks.mean() < observed:  # the nearer end has fewer sums to count
        ranks, observed = -ranks[::-1], -observed
    if len(few) * len(many) <= MOST_PAIRINGS:
        ways = _ways_to_choose(ranks.tolist(), len(few), observed) / float(math.comb(len(ranks), len(few)))
        return min(1.0, 2 * float(min(ways.sum(), 1 - ways[:-1].sum())))
    levels, counts = np.unique(ranks, return_counts=True)
    if len(few) >= 50 and counts.max() <= len(ranks) / 20:  # else the sum is skewed, or has few values
        variance = ranks.var(ddof=1) * len(few) * len(many) / len(ranks)
        return _normal(len(few) * ranks.mean() - observed, np.diff(levels).max(), variance)
    way: Literal["count", "marginals"] = "count" if len(few) < 10 * len(levels) else "marginals"  # the quicker one
    sums = _sampled(lambda rng: rng.multivariate_hypergeometric(counts, len(few), _BATCH, method=way) @ levels)
    return min(1.0, 2 * min(_share(sums <= observed), _share(sums >= observed)))


def _ways_to_choose(ranks: list[int], size: int, most: int) -> NDArray[np.float64]:
    """How many choices of `size` of the ascending ranks have each sum, from the least possible up to `most`."""
    width = most - sum(ranks[:size]) + 1
    ways = np.zeros((size + 1, width))  # by how many are chosen, and by how far their sum is above the least
    ways[0, 0] = 1
    for seen, rank in enumerate(ranks):
        for chosen in reversed(range(max(0, size - len(ranks) + seen), min(seen + 1, size))):
            if (above := rank - ranks[chosen]) < width:
                ways[chosen + 1, above:] += ways[chosen, : width - above]
    return ways[size]


def of_columns(table: Ranks, statistic: float) -> float:
    """That the columns' sums differ as much, if each row is as likely in any order. `statistic` is Friedman's."""
    observed = int(np.sum(table.sum(axis=0) ** 2))
    rows = sorted(np.sort(table).tolist())  # so that the order of methods and instances changes no draw
    if chances := _column_sums(rows):
        return min(1.0, sum(chance for sums, chance in chances.items() if sum(x * x for x in sums) >= observed))
    if len(rows) > MOST_SHUFFLED_ROWS:
        return float(stats.chi2.sf(statistic, table.shape[1] - 1))

    def draw(rng: np.random.Generator) -> Ranks:
        return np.sum(sum(rng.permuted(np.tile(row, (_BATCH, 1)), axis=1) for row in rows) ** 2, axis=1)

    return _share(_sampled(draw) >= observed)


def _column_sums(rows: list[list[int]]) -> dict[tuple[int, ...], float] | None:
    """The chance of each sorted set of column sums, or None if there are too many."""
    chances, steps = {tuple(rows[0]): 1.0}, 0
    for row in rows[1:]:
        steps += len(chances) * math.factorial(len(row)) // math.prod(map(math.factorial, Counter(row).values()))
        if steps > MOST_STEPS:
            return None
        orders: set[tuple[int, ...]] = {()}
        for rank in row:
            orders = {(*order[:at], rank, *order[at:]) for order in orders for at in range(len(order) + 1)}
        before, chances = chances, {}
        for sums, chance in before.items():
            for order in orders:
                after = tuple(sorted(map(add, sums, order)))
                chances[after] = chances.get(after, 0.0) + chance / len(orders)
    return chances


def _normal(distance: float, step: float, variance: float) -> float:
    """Two-sided. Ties make a sum move in long steps, and half of the longest corrects for that."""
    return math.erfc((distance - step / 2) / math.sqrt(2 * variance)) if distance > step / 2 else 1.0


def _sampled(draw: Callable[[np.random.Generator], Ranks]) -> Ranks:
    rng = np.random.default_rng(0)
    return np.concatenate([draw(rng) for _ in range(_DRAWS // _BATCH)])


def _share(hits: NDArray[np.bool_]) -> float:
    """The observed outcome counts as one more draw, so the share is never 0."""
    return (int(hits.sum()) + 1) / (len(hits) + 1)
