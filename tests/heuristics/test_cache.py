"""The compile cache, tried on a copy of the package with one tiny kernel in two files."""

import os
import shutil
import subprocess
import sys

import pytest
from helpers.suites import ROOT

SCRIPT = """
import sys
from fjspt.heuristics import caller
from fjspt.heuristics.jit import kernels
kernels.load([caller.answer], lambda: print("compiling"))
print(caller.answer(1), *{"numba"} & sys.modules.keys())
"""
CALLER = """
from fjspt.heuristics.callee import part
from fjspt.heuristics.jit.kernels import kernel
@kernel
def answer(more: int) -> int:
    return part() + more
"""


class Install:
    def __init__(self, folder):
        self.folder, self.cache, self.package = folder, folder / "cache", folder / "fjspt/heuristics"
        shutil.copytree(ROOT / "fjspt", folder / "fjspt", ignore=shutil.ignore_patterns("__pycache__"))
        (self.package / "caller.py").write_text(CALLER)
        self.set_part(40)

    def set_part(self, value):
        text = f"from fjspt.heuristics.jit.kernels import compiled\n@compiled\ndef part():\n    return {value}\n"
        (self.package / "callee.py").write_text(text)

    def start(self, script=SCRIPT, **environment):
        environment = {**os.environ, "FJSPT_CACHE_DIR": str(self.cache), "TMPDIR": str(self.folder), **environment}
        command = [sys.executable, "-B", "-c", script]
        return subprocess.Popen(command, cwd=self.folder, env=environment, stdout=subprocess.PIPE, text=True)

    def run(self, script=SCRIPT, **environment):
        return self.start(script, **environment).communicate()[0].split()


@pytest.fixture
def install(tmp_path):
    return Install(tmp_path)


def test_two_first_runs_both_work_a_later_one_needs_no_numba_and_a_changed_callee_compiles_again(install):
    assert all("41" in process.communicate()[0] for process in [install.start(), install.start()])
    assert install.run() == ["41"]
    install.set_part(41)
    assert install.run() == ["compiling", "42", "numba"]


def test_code_is_not_filed_under_sources_that_were_edited_since_the_import(install):
    edit = "import pathlib, fjspt.heuristics.jit.cache; p = pathlib.Path('fjspt/heuristics/callee.py');"
    assert install.run(edit + "p.write_text(p.read_text().replace('40', '50'))" + SCRIPT)[1] == "51"
    install.set_part(40)
    assert install.run() == ["compiling", "41", "numba"]


def test_indices_can_be_checked(install):
    script = """
import numpy as np
from fjspt import InternalError
from fjspt.heuristics.jit.arrays import FloatRows
from fjspt.heuristics.jit.kernels import kernel
@kernel
def item(rows: FloatRows, row: int, column: int) -> float:
    return rows[row, column]
for place in ((1, 2), (2, 0), (0, 3), (-1, 0)):
    try:
        print(item(np.arange(6.0).reshape(2, 3), *place))
    except InternalError:
        print("refused")
"""
    assert install.run(script, NUMBA_BOUNDSCHECK="1") == ["5.0", "refused", "refused", "refused"]
