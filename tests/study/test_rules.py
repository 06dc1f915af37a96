"""Studies of shops with vehicles, calendars and due dates."""

from dataclasses import replace

import pytest
from helpers.enumeration import known_optimum
from helpers.files import rows
from helpers.shops import tiny_shops
from helpers.studies import SHOPS, made_up

import fjspt
from fjspt import InputError, study
from fjspt.instances.rules import rules_of
from fjspt.study.analysis.comparison import Comparison
from fjspt.study.analysis.page import sections
from fjspt.study.analysis.report_rows import report_rows
from fjspt.study.fingerprint import fingerprint

DUE = next(
    shop
    for shop in tiny_shops(60, calendar=True, changeover=True, deadlines=False)
    if {"fleet", "calendar", "wait", "due"} <= rules_of(shop)
    and (best := known_optimum(shop, "tardiness"))
    and best.value
    and best.schedule.trips
)


def test_due_dates_make_it_a_study_of_tardiness_and_each_file_audits(tmp_path):
    best = known_optimum(DUE, "tardiness")
    plan = replace(best.schedule, trips=())
    result = study.run(
        DUE, {"ours": "qqd-plus", "no trips": lambda shop: plan}, seeds=1, evaluations=20_000, out=tmp_path, workers=1
    )
    assert [run.tardiness for run in result.runs] == [best.value] * 2
    for row in rows(tmp_path / "runs.csv"):
        schedule = fjspt.read_schedule(tmp_path / row["schedule"], DUE)
        found = fjspt.audit(DUE, schedule, cross_check=False)
        assert (found.violations, found.trips, found.tardiness) == ((), "listed", float(row["tardiness"]))
        assert schedule.claims["objective"] == "tardiness"


@pytest.mark.parametrize(
    ("objective", "message"), [(None, "the tardiness for 'random.* and the energy for '3J2M'"), ("tardiness", "3J2M")]
)
def test_all_shops_must_share_the_objective(tmp_path, objective, message):
    with pytest.raises(InputError, match=message):
        study.run([DUE, SHOPS[0]], "qqd-plus", seeds=1, out=tmp_path, objective=objective)


def test_a_method_that_misses_a_tardiness_of_0_is_ranked_for_it(tmp_path):
    values = {"s": {"a": [0, 0], "b": [2, 8]}, "t": {"a": [0, 0], "b": [0, 0]}, "u": {"a": [4, 4], "b": [5, 5]}}
    comparison = Comparison(study.load(made_up(tmp_path, values, objective="tardiness", lower_bound=0)))
    tables = report_rows(comparison)
    assert [row["rpi"] for row in tables["instances"]] == [0, 0.625, 0, 0, 0, 0.25]
    assert [(row["instances"], row["gap"]) for row in tables["methods"]] == [(3, 1 / 3), (3, 2 / 3)]
    assert any("of the worst instead: s, t." in note for note in sections(comparison, tables, {})[0].notes)


def test_a_function_that_refers_to_a_plain_shop_keeps_the_fingerprint_of_the_first_release():
    shop = fjspt.generate(3, 2)
    assert fingerprint(shop) == "9ba35f3febf4ef48" != fingerprint(replace(shop, breaks=[(1, 2)]))
