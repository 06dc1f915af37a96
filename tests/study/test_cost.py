"""Studies of shops with prices."""

from dataclasses import replace

import pytest
from helpers.files import rows
from helpers.priced import DAY, PLAN, priced_result
from helpers.studies import made_up

import fjspt
from fjspt import InputNotice, Progress, Tariff, study
from fjspt.study.analysis.comparison import Comparison
from fjspt.study.analysis.page import sections
from fjspt.study.analysis.report_rows import report_rows

PAID = replace(DAY, tariff=Tariff([(0, -0.1)]))


def test_a_tariff_makes_it_a_study_of_the_cost(tmp_path):
    answer = priced_result(PAID, trace=(Progress(0.1, 1, -15.4, -99),))
    [run] = study.run(PAID, {"mine": lambda shop: answer}, seeds=1, out=tmp_path).runs
    [row] = rows(tmp_path / "runs.csv")
    assert (run.trace, float(row["cost"])) == (((0.1, 1, -15.4),), pytest.approx(-15.4))
    assert fjspt.audit(PAID, fjspt.read_schedule(tmp_path / row["schedule"], PAID), cross_check=False).violations == ()


def test_the_objective_energy_sets_the_tariff_aside_for_every_method(tmp_path):
    with pytest.warns(InputNotice, match="set aside"):
        [run] = study.run(PAID, {"mine": lambda shop: PLAN}, seeds=1, out=tmp_path, objective="energy").runs
    assert (run.energy, run.cost) == (114 * 60, None)


def test_lower_is_better_on_both_sides_of_zero(tmp_path):
    values = {"s": {"a": [-4, -4], "b": [-2, -3]}, "t": {"a": [0, 0], "b": [2, 8]}}
    comparison = Comparison(study.load(made_up(tmp_path, values, objective="cost", lower_bound=-6)))
    tables = report_rows(comparison)
    assert [row["rpi"] for row in tables["instances"]] == [0, 0.375, 0, 0.625]
    assert [(row["lower_bound"], row["gap"]) for row in tables["instances"][:3]] == [(-6, 0.5), (-6, 1.5), (-6, None)]
    assert any("of the worst instead: t." in note for note in sections(comparison, tables, {})[0].notes)
