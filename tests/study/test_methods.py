import functools
import re
from itertools import combinations, product

import pytest

from fjspt import InputError, SearchSettings
from fjspt.study.fingerprint import fingerprint
from fjspt.study.methods import resolve


def entries(methods):
    return {method.entry.name: (method.entry.solver, method.entry.options) for method in resolve(methods)}


def test_names_options_and_aliases():
    assert entries("QQD, qqd, v-q:batch=40:alpha=.1, quick=qqd-plus:time-limit=2,exact:formulation=positional,") == {
        "qqd": ("qqd", {}),
        "v-q:batch=40:alpha=.1": ("qqd", {"learning": False, "batch": 40, "alpha": 0.1}),
        "quick": ("qqd-plus", {"time_limit": 2}),
        "exact:formulation=positional": ("exact", {"formulation": "positional"}),
    }


def test_taguchi_holds_every_pair_of_levels_once():
    levels = {
        "batch": [40, 60, 80, 100],
        "alpha": [0.1, 0.2, 0.3, 0.4],
        "gamma": [0.6, 0.7, 0.8, 0.9],
        "epsilon": [0.8, 0.85, 0.9, 0.95],
    }
    design = [options for _, options in entries("taguchi").values()]
    for a, b in combinations(levels, 2):
        assert sorted((row[a], row[b]) for row in design) == list(product(levels[a], levels[b]))


@pytest.mark.parametrize(
    ("methods", "message"),
    [
        ("qqd-plsu", "did you mean 'qqd-plus'"),
        ("", "at least one method"),
        ("qqd:alfa=1", "did you mean 'alpha'"),
        ("qqd:alpha=2", "alpha must be a number from 0 to 1"),
        ("qqd:alpha=nan", "alpha must be a number from 0 to 1"),
        ("qqd:batch=1.5", "batch must be a whole number"),
        ("qqd:batch=1:batch=2", "given twice"),
        ("qqd:archive=maybe", "true or false"),
        ("qqd:time_limit=0", "positive number of seconds"),
        ("exact:formulation=x", "one of precedence, positional"),
        ("taguchi:alpha=0.1", "sets alpha itself"),
        ("a=qqd,a=qd", "two different methods"),
        ([lambda shop: None], "has no name"),
        ({"mine": lambda shop, budget: None}, "may take seed"),
        ({"mine": 3}, "a name or a function"),
    ],
)
def test_bad_methods_are_refused(methods, message):
    with pytest.raises(InputError, match=re.escape(message)):
        resolve(methods)


def defined(source):
    space = {"__name__": "script", "functools": functools, "SearchSettings": SearchSettings}
    exec(source, space)
    return fingerprint(space["mine"])


SCRIPT = """
STEPS, UNUSED = 5, 1
@functools.cache
def helper(n): return helper(n - 1) if n else {"a", "b"}
def make(settings):
    return lambda shop, depth=2, more=0: (helper(STEPS), settings, depth + 1)
mine = functools.partial(make(SearchSettings(batch=3)), more=7)
"""


def test_a_fingerprint_ignores_layout_and_what_is_not_used():
    assert defined("# a comment\n\n" + SCRIPT.replace("5, 1", "5, 2")) == defined(SCRIPT)


@pytest.mark.parametrize(
    "edit", [("5, 1", "6, 1"), ("n - 1", "n + 1"), ("depth=2", "depth=3"), ("+ 1", "+ 2"), ("=3", "=4"), ("=7", "=8")]
)
def test_a_fingerprint_sees_code_and_values(edit):
    assert defined(SCRIPT.replace(*edit)) != defined(SCRIPT)
