"""The tests against their definitions: every sign pattern, every split, and every order of every row."""

import math
from itertools import combinations, permutations, product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fjspt.study.analysis import p_values
from fjspt.study.analysis.rank_tests import friedman, holm, rank_sum, signed_rank, wins_ties_losses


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


@given(st.lists(st.integers(0, 2) | st.integers(0, 50), min_size=7, max_size=11), st.integers(1, 6))
def test_rank_sum_equals_the_count_of_splits(values, size):
    ranks = midranks(values)
    test = rank_sum(values[:size], values[size:])
    assert test.p == pytest.approx(two_sided(sum(ranks[:size]), [sum(part) for part in combinations(ranks, size)]))
    assert test.statistic == sum((a > b) + (a == b) / 2 for a in values[:size] for b in values[size:])


TABLES = [
    st.lists(st.lists(st.integers(0, 3), min_size=methods, max_size=methods), min_size=2, max_size=most)
    for methods, most in ((3, 4), (4, 2))
]


@settings(max_examples=50, deadline=None)
@given(st.one_of(TABLES))
def test_friedman_equals_the_formula_and_the_count_of_orders(table):
    n, k, ranks = len(table), len(table[0]), [midranks(row) for row in table]

    def between(rows):
        return sum((sum(column) - n * (k + 1) / 2) ** 2 for column in zip(*rows, strict=True))

    within = sum((rank - (k + 1) / 2) ** 2 for row in ranks for rank in row)
    outcomes = [between(rows) >= between(ranks) for rows in product(*map(permutations, ranks))]
    result = friedman(table)
    assert result.ranks == pytest.approx([sum(column) / n for column in zip(*ranks, strict=True)])
    assert result.statistic == pytest.approx((k - 1) * between(ranks) / within if within else 0)
    assert result.p == pytest.approx(sum(outcomes) / len(outcomes))


def test_ties_do_not_make_small_samples_significant():
    assert rank_sum([5] * 3, [7] * 3).p == pytest.approx(2 / 20)
    assert friedman([[0, 0, 1]] * 3).p == pytest.approx(1 / 9)
    assert signed_rank([1] * 11 + [-1] * 3, [0] * 14).p == pytest.approx(2 * (1 + 14 + 91 + 364) / 2**14)


def test_the_least_p_values_keep_their_digits():
    assert rank_sum([5] * 100, [7] * 100).p * math.comb(200, 100) == pytest.approx(2)
    assert rank_sum(range(30, 60), range(30)).p * math.comb(60, 30) == pytest.approx(2)
    assert signed_rank(range(1, 501), [0] * 500).p * 2**500 == pytest.approx(2)


@pytest.mark.parametrize(("ones", "sizes"), [((2, 9), (101, 200)), ((2, 10), (20, 1000)), ((530, 470), (1000, 1000))])
def test_large_samples_of_two_values_agree_with_the_hypergeometric_law(ones, sizes):
    first, second = ([1] * count + [0] * (size - count) for count, size in zip(ones, sizes, strict=True))
    ways = [math.comb(sizes[0], x) * math.comb(sizes[1], sum(ones) - x) for x in range(sum(ones) + 1)]
    exact = 2 * min(sum(ways[: ones[0] + 1]), sum(ways[ones[0] :])) / sum(ways)
    assert rank_sum(first, second).p == pytest.approx(exact, rel=0.1)


@pytest.mark.parametrize(
    ("limit", "test", "samples"),
    [
        ("MOST_PAIRINGS", rank_sum, (range(101), range(9, 110))),
        ("MOST_SIGNS", signed_rank, (range(501), [238.5] * 501)),
        ("MOST_STEPS", friedman, ([[0, 1, 2, 3]] * 5 + [[1, 1, 0, 2], [3, 0, 1, 2], [2, 1, 3, 0]] * 2,)),
    ],
)
def test_just_beyond_counting_the_p_value_is_close_to_the_count(monkeypatch, limit, test, samples):
    monkeypatch.setattr(p_values, limit, 10**9)
    exact = test(*samples).p
    monkeypatch.setattr(p_values, limit, 0)
    assert test(*samples).p == pytest.approx(exact, rel=0.03)
    assert 0.01 < exact < 0.4


def test_friedman_on_many_instances_agrees_with_the_multinomial_law(monkeypatch):
    monkeypatch.setattr(p_values, "MOST_STEPS", 0)
    lost = (52, 36, 32)  # how often each method is the one that loses
    table = [[column == loser for column in range(3)] for loser, times in enumerate(lost) for _ in range(times)]
    splits = [(a, b, 120 - a - b) for a in range(121) for b in range(121 - a)]
    extreme = [split for split in splits if math.hypot(*split) >= math.hypot(*lost) - 1e-9]
    exact = sum(math.comb(120, a) * math.comb(120 - a, b) for a, b, _ in extreme) / 3**120
    assert friedman(table).p == pytest.approx(exact, rel=0.1)


def test_a_sampled_p_value_is_never_zero_and_does_not_depend_on_the_order():
    assert friedman([range(16)] * 5).p == 1 / 100_001
    table = [[(7 * row * column + column) % 11 for column in range(12)] for row in range(4)]
    assert friedman(table).p == friedman([row[::-1] for row in table[::-1]]).p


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
