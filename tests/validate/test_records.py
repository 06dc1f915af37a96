"""The record schedules in benchmarks/records, and the separate checker that vouches for them."""

import re
import runpy

import pytest
from helpers.files import rows
from helpers.suites import ROOT, shared

import fjspt

pytestmark = pytest.mark.filterwarnings("ignore::fjspt.InputNotice")
checked_makespan = runpy.run_path(str(ROOT / "benchmarks/check_solution.py"))["checked_makespan"]


@pytest.mark.parametrize("path", sorted((ROOT / "benchmarks/records").iterdir()), ids=lambda path: path.stem)
def test_both_checkers_find_a_record_below_the_published_one_and_as_the_manual_says(path):
    name = path.stem.split("-")[0]
    source = shared(f"data/fjspt/{name}.dat")
    published = next(row for row in rows(source.with_name("two-vehicles.csv")) if row["file"] == source.name)
    shop = fjspt.read(source, vehicles=2)
    found = fjspt.audit(shop, fjspt.read_schedule(path, shop), cross_check=False)
    assert found.feasible
    assert float(published["lower_bound"]) <= found.makespan < float(published["best_makespan"])
    assert checked_makespan(source, path.read_text(), 2) == found.makespan
    assert re.search(rf"\| {name} \|.*\*\*{found.makespan:g}\*\*", (ROOT / "docs/benchmarks.md").read_text("utf-8"))


def test_the_separate_checker_agrees_with_the_audit_on_every_shifted_line(tmp_path):
    source = shared("data/fjspt/Mk2.dat")
    shop, text = fjspt.read(source, vehicles=2), source.with_name("Mk2-two-vehicles.sol").read_text()
    assert checked_makespan(source, text, 2) == 124
    lines, path, verdicts = [line.split() for line in text.strip().splitlines()], tmp_path / "plan.sol", set()
    for shifted in lines:
        moved = [*shifted[:-2], *(str(float(time) + 1) for time in shifted[-2:])]
        path.write_text("\n".join(" ".join(moved if line is shifted else line) for line in lines))
        feasible = fjspt.audit(shop, fjspt.read_schedule(path, shop), cross_check=False).feasible
        verdicts.add(feasible)
        if feasible:
            assert checked_makespan(source, path.read_text(), 2) in (124, 125)
        else:
            with pytest.raises(ValueError, match=r"early|overlap|late|wrongly"):
                checked_makespan(source, path.read_text(), 2)
    assert verdicts == {True, False}
