"""A rule that a cut, bound or narrowing step does not name switches it off, and the answers stay right."""

import ast
import re
from dataclasses import replace
from importlib import import_module
from types import SimpleNamespace

import pytest
from helpers.enumeration import known_optimum
from helpers.proofs import assert_proven, exact
from helpers.shops import name_of, tiny_shops
from helpers.suites import ROOT
from pyomo.core import Constraint

from fjspt import InputError
from fjspt.clock import Clock
from fjspt.instances import rules
from fjspt.instances.flat import flat_shop
from fjspt.instances.shop import IDLE_POLICIES
from fjspt.model import build_model
from fjspt.model.bounds.assembly import assemble
from fjspt.model.bounds.grid import deadlines, value_step
from fjspt.model.bounds.narrowing import narrow, shortlist
from fjspt.model.bounds.obstacles import obstacles
from fjspt.model.bounds.quick import quick_bound
from fjspt.model.bounds.relaxation import relaxation_bound
from fjspt.model.bounds.validity import Conditional
from fjspt.settings import FORMULATIONS

OBJECTIVES = ("energy", "makespan")
MODEL = ROOT / "fjspt/model"
SOURCES = [*sorted((MODEL / "bounds").rglob("*.py")), MODEL / "proof/probing.py"]

CLAIM_NOTHING = {
    "assembly": {"lean_model", "add_times", "assemble", "add_bill", "tick_model", "translate"},
    "batches": {"setup_charges", "setup_shares"},
    "billing": {"longest_open"},
    "landlord": {"mean_by_machine"},
    "pouring": {"other_power"},
    "timetable": {"between", "edges", "least_in_cell", "reshared", "table_rows"},
    "haulage": {"empty_shares", "longest_haul", "_ways_home"},
    "hours": {"first_free"},
    "chains": {"chains", "machine_ready", "latest_ends", "by_choice", "least_by_operation"},
    "grid": {"best_rounded", "round_up", "deadlines", "leeway", "delay_can_pay"},
    "misfits": {
        *("broken_pins", "colliding_pins", "too_long_for_any_shift", "listed"),
        *("_keeps_pin", "_named", "_why_not"),
    },
    "narrowing": {"shortlist", "narrow", "settle", "_drop"},
    "quick": {"quick_bound"},
    "startup": {"is_by_trip", "first_variables", "opening", "any_first", "first_setup_time"},
    "validity": {"holds_under"},
    "workload": {"rushes", "groups", "_work_with_setups"},
}
"""Functions that only combine declared ones, or do arithmetic for them."""


def functions(path):
    return {node.name: node for node in ast.parse(path.read_text("utf-8")).body if isinstance(node, ast.FunctionDef)}


def declared(path):
    module = import_module(".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"))
    return {name: found for name in functions(path) if isinstance(found := getattr(module, name), Conditional)}


DECLARED = {name: step for path in SOURCES for name, step in declared(path).items()}
SHOPS = [
    replace(shop, idle_policy=policy, deadline=60, name=policy)
    for shop, policy in zip(tiny_shops(3, first_seed=700, deadlines=False), IDLE_POLICIES, strict=True)
]
WITH_CHANGEOVERS = next(
    replace(shop, deadline=60)
    for shop in tiny_shops(20, deadlines=False, changeover=True)
    if {"fleet", "setup", "from_zero"} <= rules.rules_of(shop)
)


@pytest.fixture
def with_unknown_rule(monkeypatch):
    """The rule forbids nothing, so the optimum stays. It gives a copy, since a shop remembers its rules."""
    monkeypatch.setattr(rules, "RULES", (*rules.RULES, SimpleNamespace(used_as=lambda shop: "made_up")))
    return replace


def test_no_cut_or_bound_lacks_a_declaration():
    """Whatever another file can reach without passing a declaration is listed as claiming nothing."""
    texts = [path.read_text("utf-8") for path in (ROOT / "fjspt").rglob("*.py")]
    texts = [text for text in texts if "fjspt.model" in text]
    imports = [node for text in texts for node in ast.walk(ast.parse(text)) if isinstance(node, ast.ImportFrom)]
    packages = ("fjspt.model.bounds", "fjspt.model.bounds.cuts", "fjspt.model.proof")
    assert not [node for node in imports if node.module in packages], "import functions by name, to be seen here"
    for path in SOURCES:
        own, guards = functions(path), declared(path)
        reached = [alias.name for node in imports if node.module.endswith(f".{path.stem}") for alias in node.names]
        undeclared = set()
        for name in reached:
            if name in own and name not in guards and name not in undeclared:
                undeclared.add(name)
                reached += [node.id for node in ast.walk(own[name]) if isinstance(node, ast.Name)]
        assert undeclared == CLAIM_NOTHING.get(path.stem, set()), path


def test_declarations_write_out_the_names_of_real_rules():
    known = {rule.__name__.rpartition(".")[2] for rule in rules.RULES} - {"idle_policy"} | set(IDLE_POLICIES)
    for path in SOURCES:
        for name, step in declared(path).items():
            assert all(isinstance(given, ast.Constant) for given in functions(path)[name].decorator_list[0].args), name
            assert step.rules <= known, name


def test_the_manual_says_what_is_declared():
    page = (ROOT / "docs/bounds.md").read_text("utf-8").partition("## What holds under which rules")[2]
    rows = [row.split("|") for row in page.partition("\n## ")[0].splitlines() if row.startswith("|")][2:]
    stated = {name: set(re.findall(r"`(\w+)`", row[3])) for row in rows for name in re.findall(r"`(\w+)`", row[2])}
    named = frozenset().union(*(step.rules for step in DECLARED.values()))
    assert stated == {name: named - step.rules for name, step in DECLARED.items()}


@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize("shop", SHOPS, ids=name_of)
def test_under_an_unknown_rule_nothing_is_cut_narrowed_or_bounded(with_unknown_rule, shop, objective):
    best, shop = known_optimum(shop, objective), with_unknown_rule(shop)
    assert quick_bound(shop, objective) == value_step(shop, objective) == 0
    assert relaxation_bound(shop, Clock(), objective=objective, cutoff=best.value).bound <= 0
    assert not obstacles(replace(shop, deadline=0.5))
    assert (deadlines(replace(shop, deadline=20.3)) >= 20.3).all()

    scope = narrow(shortlist(shop, objective, deadlines(shop), best.value if objective == "energy" else 60), Clock())
    assert len(scope.choices) == len(flat_shop(shop).machine)
    assert all(c.earliest == 0 and c.latest + c.time == pytest.approx(60) for c in scope.choices)
    of_formulation = {name for path in (MODEL / "formulation").rglob("*.py") for name in functions(path)}
    for formulation in FORMULATIONS:
        model = assemble(scope, formulation, Clock())
        assert {rows.name for rows in model.component_objects(Constraint)} <= of_formulation


@pytest.mark.parametrize("formulation", FORMULATIONS)
@pytest.mark.parametrize("shop", SHOPS, ids=name_of)
def test_under_an_unknown_rule_the_bare_model_proves_the_optimum(with_unknown_rule, shop, formulation):
    for objective, other in (OBJECTIVES, OBJECTIVES[::-1]):
        for start in (None, known_optimum(shop, other).schedule):
            outcome = exact(with_unknown_rule(shop), formulation=formulation, objective=objective, start=start)
            assert_proven(shop, outcome, known_optimum(shop, objective).value, objective)


def test_under_an_unknown_rule_only_a_deadline_or_the_user_gives_a_horizon(with_unknown_rule):
    shop = with_unknown_rule(SHOPS[0], deadline=None)
    outcome = exact(shop)
    assert (outcome.bound, outcome.infeasible) == (0, False)
    with pytest.raises(InputError, match="give a horizon"):
        build_model(shop)
    assert max(start.ub for start in build_model(shop, horizon=60).B.values()) < 60


@pytest.mark.parametrize("name", DECLARED)
def test_each_step_can_be_off_while_the_others_are_on(monkeypatch, name):
    monkeypatch.setattr(DECLARED[name], "rules", frozenset())
    for shop in (*SHOPS, WITH_CHANGEOVERS):
        best = known_optimum(shop)
        assert quick_bound(shop, "energy") <= best.value + 1e-9
        assert relaxation_bound(shop, Clock(), objective="energy").bound <= best.value + 1e-9
        for start in {best.schedule, known_optimum(shop, "makespan").schedule}:
            assert_proven(shop, exact(shop, start=start), best.value)
