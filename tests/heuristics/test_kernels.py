"""Machine code against the Python that it was made from, and what a solve loads."""

import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from helpers.schedules import random_encoding, random_plan
from helpers.shops import random_shop
from helpers.suites import SUITES
from hypothesis import given
from hypothesis import strategies as st

import fjspt
from fjspt.heuristics.decoder import decode, decode_into
from fjspt.heuristics.forward import new_decoded
from fjspt.heuristics.jit.kernels import Kernel
from fjspt.heuristics.problem import Solution, new_problem
from fjspt.heuristics.switch_on import new_network
from fjspt.solver import methods


@given(st.integers(0, 10**6))
def test_a_kernel_computes_what_its_python_does(seed):
    p = new_problem(random_shop(seed, jobs=6, machines=4))
    solution, by_python = random_encoding(p, seed), new_decoded(p)
    decode_into.function(p, solution, by_python, new_network(p))
    by_machine = decode(p, solution)
    assert (by_machine.start == by_python.start).all()
    assert repr(by_machine.figures) == repr(by_python.figures)


def test_values_that_a_kernel_would_misread_are_refused():
    p, good = new_problem(random_shop(1)), np.zeros(4, np.uint32)
    for wrong in (good.astype(np.int64), good[::2], good.reshape(2, 2)):
        with pytest.raises(TypeError, match="contiguous array of uint32"):
            Solution(good, wrong)
    with pytest.raises(TypeError, match="expected a Solution"):
        decode(p, p)


@pytest.mark.parametrize(
    ("method", "objective", "rules"),
    [
        ("qqd", "energy", {}),
        ("qqd-plus", "energy", {}),
        ("qqd-plus", "makespan", {}),
        ("qqd-plus", "energy", {"deadline": 90}),
        ("qqd-plus", "energy", {"idle_policy": "until_makespan"}),
    ],
)
def test_just_the_kernels_that_a_solve_calls_are_loaded_before_its_clock_starts(monkeypatch, method, objective, rules):
    loaded, called, call = set(), set(), Kernel.__call__
    monkeypatch.setattr(methods, "load", lambda kernels, on_compile: loaded.update(kernels))
    monkeypatch.setattr(Kernel, "__call__", lambda kernel, *given: (called.add(kernel), call(kernel, *given))[1])
    shop = replace(fjspt.generate(20, 8, seed=1), **rules)
    budget = {"evaluations": 300_000 if "plus" in method else 99, "threads": 1}
    fjspt.solve(shop, method=method, objective=objective, start_from=random_plan(shop, 1)[0], **budget)
    assert {kernel.name for kernel in called} == {kernel.name for kernel in loaded}


def test_a_shop_that_meets_the_quick_bound_loads_no_heavy_library():
    path = SUITES / "paper" / "100J5M.json"
    fjspt.solve(fjspt.read(path), method="qqd-plus", evaluations=1)  # fills the cache
    heavy = "{'numba', 'scipy', 'pyomo', 'highspy', 'networkx', 'matplotlib', 'openpyxl'}"
    code = f"""
import sys, fjspt
print(fjspt.solve(fjspt.read(sys.argv[1]), evaluations=10**6).status, *{heavy} & sys.modules.keys())
"""
    assert subprocess.run([sys.executable, "-c", code, path], capture_output=True, text=True).stdout == "optimal\n"
