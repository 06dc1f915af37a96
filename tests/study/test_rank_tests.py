"""The tests against their definitions: every sign pattern, every split, and Friedman's formula."""

import math
from itertools import combinations, product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fjspt.study.rank_tests import friedman, holm, rank_sum, signed_rank, wins_ties_losses


def midranks(values):
    return [sum(other < value for other in values) + (values.count(value) + 1) / 2 for value in values]


def two_sided(observed, outcomes):
    tails = sum(each <= observed for each in outcomes), sum(each >= observed for each in outcomes)
    return min(1, 2 * min(tails) / len(outcomes))


@given(st.lists(st.integers(-4, 4), min_size=1, max_size=7))
def test_signed_rank_equals_the_count_of_sign_patterns(differences):
    kept = [d for d in differences if d]
    ranks = midranks([abs(d) for d in kept])
    positive = sum(rank for rank, d in zip(ranks, kept, strict=True) if d > 0)
    patterns = [sum(signed) for signed in product(*((0, rank) for rank in ranks))]
    test = signed_rank([0.1 * d + 0.7 for d in differences], [0.7] * len(differences))
    assert test.p == pytest.approx(two_sided(positive, patterns))
    assert test.statistic == min(positive, sum(ranks) - positive)
    assert test.lean == (2 * positive > sum(ranks)) - (2 * positive < sum(ranks))


@given(st.lists(st.integers(0, 50), min_size=4, max_size=9, unique=True), st.integers(2, 3))
def test_rank_sum_equals_the_count_of_splits(values, size):
    ranks = midranks(values)
    test = rank_sum(values[:size], values[size:])
    assert test.p == pytest.approx(two_sided(sum(ranks[:size]), [sum(part) for part in combinations(ranks, size)]))
    assert test.statistic == sum(a > b for a in values[:size] for b in values[size:])


def test_rank_sum_with_ties_follows_the_normal_approximation():
    first, second = [1, 1, 2, 2, 3, 3, 3, 4, 4, 5], [3, 3, 4, 4, 5, 5, 6, 6, 6, 7]
    u = sum((a > b) + (a == b) / 2 for a in first for b in second)
    ties = sum((first + second).count(value) ** 3 - (first + second).count(value) for value in {*first, *second})
    deviation = math.sqrt(100 / 12 * (21 - ties / (20 * 19)))
    assert rank_sum(first, second) == pytest.approx((u, math.erfc((50 - u - 0.5) / deviation / math.sqrt(2)), -1))


@given(st.lists(st.lists(st.integers(0, 3), min_size=3, max_size=3), min_size=2, max_size=6))
def test_friedman_equals_the_formula(table):
    n, ranks = len(table), [midranks(row) for row in table]
    sums = [sum(column) for column in zip(*ranks, strict=True)]
    spread = sum((rank - 2) ** 2 for row in ranks for rank in row)
    statistic = 2 * sum((total - 2 * n) ** 2 for total in sums) / spread if spread else 0
    result = friedman(table)
    assert result.ranks == pytest.approx([total / n for total in sums])
    assert (result.statistic, result.p) == pytest.approx((statistic, math.exp(-statistic / 2)), abs=1e-6)


@given(st.lists(st.floats(0, 1), max_size=6))
def test_holm_equals_closed_testing_with_bonferroni(p_values):
    families = [part for size in range(len(p_values)) for part in combinations(range(len(p_values)), size + 1)]
    closed = [
        min(1, max(len(family) * min(p_values[j] for j in family) for family in families if i in family))
        for i in range(len(p_values))
    ]
    assert holm(p_values) == pytest.approx(closed)


def test_equal_samples_differ_in_nothing():
    assert signed_rank([0.1 + 0.2] * 20, [0.3] * 20) == (0, 1, 0)
    assert rank_sum([0.1 + 0.2] * 20, [0.3] * 20) == (200, 1, 0)
    assert wins_ties_losses([0.1 + 0.2, 1, 1, 3], [0.3, 2, 2, 2]) == (2, 1, 1)


def test_too_few_methods_or_instances_give_ranks_but_no_test():
    assert friedman([[1, 2], [1, 1]]) == ([1.25, 1.75], None, None)
    assert friedman([[3, 1, 2]]) == ([3, 1, 2], None, None)
