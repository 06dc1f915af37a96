import ast
import subprocess
import sys

import pytest
from helpers.suites import ROOT

import fjspt

LAYERS = [
    {"errors", "limits", "clock", "settings"},
    {"instances", "schedules", "files"},
    {"model", "heuristics"},
    {"validate"},
    {"formats", "solver"},
    {"report", "study"},
    {"cli", "__main__"},
]
LAYER_OF = {package: layer for layer, packages in enumerate(LAYERS) for package in packages}
SOURCES = [path for path in sorted((ROOT / "fjspt").rglob("*.py")) if path != ROOT / "fjspt/__init__.py"]


def imported(path):
    """The modules of fjspt that a file imports anywhere, without the leading `fjspt.`."""
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom | ast.Import):
            prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            names = (prefix + alias.name for alias in node.names)
            yield from (name.removeprefix("fjspt.") for name in names if name.startswith("fjspt."))


def test_imports_run_one_way():
    for path in SOURCES:
        own = path.relative_to(ROOT / "fjspt").parts[0].removesuffix(".py")
        for other in {name.split(".")[0] for name in imported(path)} & LAYER_OF.keys():
            assert LAYER_OF[other] <= LAYER_OF[own], (path, other)
            assert {own, other} != {"model", "heuristics"}, path


def test_the_rule_audit_shares_nothing_with_the_solvers():
    beyond_rules = ("cross_check", "auditor")  # the latter adds the cross-check and a bound to the rules' findings
    for path in (ROOT / "fjspt/validate").glob("*.py"):
        forbidden = ["heuristics"] if path.stem in beyond_rules else ["heuristics", "model", "instances.flat"]
        assert not [name for name in imported(path) if name.startswith(tuple(forbidden))], path


def test_importing_the_package_loads_no_heavy_library():
    code = "import sys, fjspt; print(*{'numpy', 'numba', 'pyomo', 'matplotlib', 'networkx'} & sys.modules.keys())"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout == "\n"


@pytest.mark.parametrize("name", fjspt.__all__)
def test_each_public_name_exists_and_is_in_the_manual(name):
    assert getattr(fjspt, name).__name__ == name
    assert f"`{name}`" in (ROOT / "docs/python.md").read_text(encoding="utf-8")
