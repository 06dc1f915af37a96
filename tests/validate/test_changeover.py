"""The rules `vehicle` and `setup`, against schedules that CP-SAT proved and a separate scorer recomputed."""

import json

import pytest
from helpers.suites import SUITES, expected

import fjspt
from fjspt.formats.schedule_json import from_text
from fjspt.validate.rule_audit import check_rules

TINY = SUITES / "tiny"
LISTED = {
    json.loads(line)["instance"]: from_text(line)[0] for line in (TINY / "schedules.jsonl").read_text().splitlines()
}


@pytest.mark.parametrize("row", expected(TINY), ids=lambda row: row["file"])
def test_each_listed_schedule_has_the_listed_figures(row):
    shop = fjspt.read(TINY / row["file"])
    found = check_rules(shop, LISTED[shop.name])
    assert found.violations == ()
    figures = (*found.energy[1:], found.makespan, found.num_idle)
    assert figures == tuple(float(row[key]) for key in ("processing", "idle", "transport", "makespan", "num_idle"))
