"""The compile cache, tried on a copy of its module with one tiny kernel in two files."""

import os
import shutil
import subprocess
import sys

import pytest
from helpers.suites import ROOT

SCRIPT = """
from toy.heuristics import compiling, caller
compiling.load(caller.answer, lambda: print("compiling"))
print(caller.answer())
"""


class Install:
    def __init__(self, folder):
        self.folder, self.cache, self.package = folder, folder / "cache", folder / "toy/heuristics"
        self.package.mkdir(parents=True)
        shutil.copy(ROOT / "fjspt/heuristics/compiling.py", self.package)
        shutil.copy(ROOT / "fjspt/limits.py", self.package.parent)
        imports = "from toy.heuristics.compiling import kernel\nfrom toy.heuristics.callee import part\n"
        (self.package / "caller.py").write_text(imports + "@kernel\ndef answer():\n    return part()\n")
        self.set_part(41)

    def set_part(self, value):
        text = f"from toy.heuristics.jit.kernels import compiled\n@compiled\ndef part():\n    return {value}\n"
        (self.package / "callee.py").write_text(text)

    def start(self, **environment):
        environment = {**os.environ, "FJSPT_CACHE_DIR": str(self.cache), **environment}
        command = [sys.executable, "-B", "-c", SCRIPT]
        return subprocess.Popen(command, cwd=self.folder, env=environment, stdout=subprocess.PIPE, text=True)

    def run(self, **environment):
        return self.start(**environment).communicate()[0].split()


@pytest.fixture
def install(tmp_path):
    return Install(tmp_path)


def test_two_first_runs_compile_once_and_a_changed_callee_compiles_again(install):
    outputs = [process.communicate()[0].split() for process in [install.start(), install.start()]]
    assert sorted(outputs) == [["41"], ["compiling", "41"]]
    install.set_part(42)
    assert install.run() == ["compiling", "42"]


def test_a_damaged_cache_is_rebuilt(install):
    install.run()
    for pattern in ("*.nbc", "*.nbi", "checksums"):
        [path] = install.cache.rglob(pattern)
        path.write_bytes(path.read_bytes()[:40])
        assert install.run() == ["compiling", "41"]
    assert install.run() == ["41"]


def test_a_cache_folder_that_cannot_be_written_is_passed_over(install):
    (install.folder / "file").touch()
    blocked = str(install.folder / "file/cache")
    environment = {
        "FJSPT_CACHE_DIR": blocked,
        "XDG_CACHE_HOME": blocked,
        "HOME": blocked,
        "TMPDIR": str(install.folder),
    }
    assert install.run(**environment) == ["compiling", "41"]
    assert install.run(**environment) == ["41"]
    assert not list(install.package.rglob("*.nb?"))
