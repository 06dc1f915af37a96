from dataclasses import replace

import pyomo.environ as pyo
import pytest
from helpers.enumeration import known_optimum
from helpers.proofs import read_back
from helpers.suites import SUITES

import fjspt
from fjspt import InputError, Instance, Job, Machine, Operation
from fjspt.model import build_model, schedule_from_model, write_model
from fjspt.settings import FORMULATIONS
from fjspt.validate.rule_audit import check_rules

SHOP = Instance(
    [Machine("Lathe"), Machine("Mill 1", 3), Machine("Mill_1", 5), Machine("铣床", 6)],
    [
        Job("Shaft", [Operation({"Lathe": 3}), Operation({"Lathe": 9, "Mill 1": 5, "Mill_1": 5})]),
        Job("=x" * 200, [Operation({"Mill 1": 4, "Mill_1": 4, "铣床": 4})]),
    ],
)


@pytest.mark.parametrize("suffix", [".lp", ".mps"])
@pytest.mark.parametrize("formulation", FORMULATIONS)
def test_a_written_model_has_the_optimum_and_readable_names(tmp_path, formulation, suffix):
    path = tmp_path / f"model{suffix}"
    write_model(SHOP, path, formulation=formulation)
    highs = read_back(path)
    assert highs.getInfo().objective_function_value == pytest.approx(known_optimum(SHOP).value)
    assert "X(Shaft,2,Lathe)" in highs.allVariableNames()
    assert "eq10_job_order(Shaft,2)" in path.read_text(encoding="ascii")
    assert max(map(len, path.read_text().split())) <= 255


def test_the_makespan_model_is_written_too(tmp_path):
    write_model(build_model(SHOP, objective="makespan"), tmp_path / "model.lp")
    assert read_back(tmp_path / "model.lp").getInfo().objective_function_value == pytest.approx(8)


def test_the_positional_model_names_the_papers_equations():
    model = build_model(fjspt.read(SUITES / "figure1" / "figure1.json"), formulation="positional")
    numbers = {int(rows.name[2:4]) for rows in model.component_objects(pyo.Constraint) if rows.name.startswith("eq")}
    assert numbers == set(range(6, 17))
    assert all(rows.doc for rows in model.component_objects(pyo.Constraint))


def test_a_constraint_of_ones_own_is_honoured():
    model = build_model(SHOP, horizon=100)
    model.night_shift = pyo.Constraint(expr=model.B["Shaft", 1] >= 50)
    with pytest.raises(InputError, match="solve it first"):
        schedule_from_model(model)
    pyo.SolverFactory("highs").solve(model)
    later = replace(SHOP, jobs=[replace(SHOP.jobs[0], release=50), SHOP.jobs[1]])
    found = check_rules(later, schedule_from_model(model))
    assert found.feasible
    assert found.energy.total == pytest.approx(known_optimum(later).value)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda path: build_model(SHOP, formulation="pairs"), "precedence, positional"),
        (lambda path: build_model(SHOP, horizon=5), "horizon of 5"),
        (lambda path: build_model(replace(SHOP, deadline=5)), "Shaft needs at least 8"),
        (lambda path: build_model("shop.json"), "Instance"),
        (lambda path: write_model(SHOP, path / "model.txt"), r"\.lp, \.mps"),
        (lambda path: write_model(build_model(SHOP), path / "model.lp", objective="makespan"), "already built"),
        (lambda path: schedule_from_model(pyo.ConcreteModel()), "from build_model"),
    ],
)
def test_bad_calls_are_refused(tmp_path, call, cause):
    with pytest.raises(InputError, match=cause):
        call(tmp_path)
