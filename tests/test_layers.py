import ast
import subprocess
import sys
from functools import cache
from graphlib import TopologicalSorter

import pytest
from helpers.suites import ROOT

import fjspt
from fjspt.instances.rules import RULES

LAYERS = [
    {"errors", "limits", "clock", "settings"},
    {"instances", "schedules", "files"},
    {"model", "heuristics"},
    {"validate"},
    {"formats", "solver"},
    {"report", "study"},
    {"cli", "__main__"},
]
MODEL_LAYERS = ["outcome", "highs", "formulation", "bounds", "proof", "export", "__init__"]
RULE_FOLDERS = ["heuristics/rules", "instances/rules", "validate/rules", "model/formulation/rules"]
LAYER_OF = {package: layer for layer, packages in enumerate(LAYERS) for package in packages}
SOURCES = [path for path in sorted((ROOT / "fjspt").rglob("*.py")) if path != ROOT / "fjspt/__init__.py"]


def statements(tree, for_types):
    yield tree
    if for_types or not (isinstance(tree, ast.If) and ast.unparse(tree.test) == "TYPE_CHECKING"):
        for child in ast.iter_child_nodes(tree):
            if not isinstance(child, ast.expr):
                yield from statements(child, for_types)


@cache
def imported(path, *, for_types=True):
    """The modules of fjspt that a file imports anywhere, without the leading `fjspt.`."""
    names = []
    for node in statements(ast.parse(path.read_text(encoding="utf-8")), for_types):
        if isinstance(node, ast.ImportFrom | ast.Import):
            prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            names += [prefix + alias.name for alias in node.names]
    return [name.removeprefix("fjspt.") for name in names if name.startswith("fjspt.")]


def test_imports_run_one_way():
    for path in SOURCES:
        own = path.relative_to(ROOT / "fjspt").parts[0].removesuffix(".py")
        for other in {name.split(".")[0] for name in imported(path)} & LAYER_OF.keys():
            assert LAYER_OF[other] <= LAYER_OF[own], (path, other)
            assert {own, other} != {"model", "heuristics"}, path


def test_imports_run_one_way_within_the_model():
    for path in (ROOT / "fjspt/model").rglob("*.py"):
        own = path.relative_to(ROOT / "fjspt/model").parts[0].removesuffix(".py")
        for other in {name.split(".")[1] for name in imported(path) if name.startswith("model.")}:
            assert MODEL_LAYERS.index(other) <= MODEL_LAYERS.index(own), (path, other)


def test_the_steps_of_reading_import_only_earlier_ones():
    for folder, later in (("cells", ("layout", "tables")), ("layout", ("tables",))):
        for path in (ROOT / "fjspt/formats" / folder).rglob("*.py"):
            assert not [name for name in imported(path) if name.startswith(tuple(f"formats.{x}" for x in later))], path


def test_no_modules_import_each_other_in_a_circle():
    """Imports inside functions count. Those for type checkers alone never run, and do not."""
    names = (".".join(path.relative_to(ROOT / "fjspt").with_suffix("").parts) for path in SOURCES)
    paths = {name.removesuffix(".__init__"): path for name, path in zip(names, SOURCES, strict=True)}
    needs = {
        module: {name if name in paths else name.rpartition(".")[0] for name in imported(path, for_types=False)}
        for module, path in paths.items()
    }
    TopologicalSorter(needs).prepare()


@pytest.mark.parametrize("folder", RULE_FOLDERS)
def test_each_rule_has_its_file(folder):
    files = {path.stem for path in (ROOT / "fjspt" / folder).glob("*.py")} - {"__init__"}
    assert files == {rule.__name__.rpartition(".")[2] for rule in RULES}


def test_the_rule_audit_shares_nothing_with_the_solvers():
    beyond_rules = ("cross_check", "auditor")  # the latter adds the cross-check and a bound to the rules' findings
    for path in (ROOT / "fjspt/validate").rglob("*.py"):
        forbidden = ["heuristics"] if path.stem in beyond_rules else ["heuristics", "model", "instances.flat"]
        proposing = ("heuristics.timed.retiming",) if path.stem == "cross_check" else ()  # starts, and no figures
        names = [name for name in imported(path) if not name.startswith(proposing)]
        assert not [name for name in names if name.startswith(tuple(forbidden))], path


def test_importing_the_package_and_building_a_shop_load_no_heavy_library():
    code = (
        "import sys; from fjspt import Depot, Instance, Job, Machine, Operation, Transport;"
        "Instance([Machine('M')], [Job('J', [Operation({'M': 1})], 1, 9)], Transport([[0]]), Depot([1]));"
        "print(*{'numpy', 'numba', 'pyomo', 'matplotlib', 'networkx'} & sys.modules.keys())"
    )
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout == "\n"


@pytest.mark.parametrize("name", fjspt.__all__)
def test_each_public_name_exists_and_is_in_the_manual(name):
    assert getattr(fjspt, name).__name__ == name
    assert f"`{name}`" in (ROOT / "docs/python.md").read_text(encoding="utf-8")
