"""What the report says, and how much it holds. None of this needs a browser."""

import subprocess
import sys
from dataclasses import replace

import pytest
from helpers.results import result_of, too_late
from helpers.schedules import edited, random_plan
from helpers.suites import figure1
from hypothesis import given
from hypothesis import strategies as st

import fjspt
from fjspt import InputError, Schedule
from fjspt.report import answers, views, wording, write_report
from fjspt.schedules.result import Elite
from fjspt.schedules.tradeoff import Tradeoff
from fjspt.validate.rule_audit import check_rules


def words(answer):
    return " ".join([answer.headline, *answer.sentences])


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"lower_bound": 170}, "at most 5.1% from the best"),  # 9 / 179 is 5.03%
        ({"status": "optimal", "lower_bound": 179}, "none uses less energy"),
        ({"objective": "makespan", "lower_bound": 15}, "no schedule can end before 15"),
        ({"objective": "makespan", "status": "optimal", "lower_bound": 17}, "none ends sooner"),
        ({"start_value": 200}, "saves 21 (10.5%)"),
        ({"interrupted": True}, "stopped early"),
    ],
)
def test_the_answer_of_a_solve(changes, said):
    assert said in words(answers.of_result(figure1()[0], result_of(*figure1(), **changes)))


def test_only_a_proof_is_called_one():
    assert "This is proven" in words(answers.of_result(*too_late("infeasible")))
    assert "does not prove" in words(answers.of_result(*too_late("unknown")))


def test_an_audit_says_what_retiming_saves():
    shop, schedule = figure1()
    assert "would save nothing" in words(answers.of_audit(shop, fjspt.audit(shop, schedule)))
    # M2 waits 10 longer for its last operation, at an idle power of 0.5.
    slack = edited(schedule, {("J1", 3): {"start": 25, "end": 27}})
    assert "would save 5 (2.7%)" in words(answers.of_audit(shop, fjspt.audit(shop, slack)))


def test_a_wrong_claim_leaves_the_schedule_feasible():
    shop, schedule = figure1()
    audit = check_rules(shop, Schedule(schedule.operations, {"makespan": 16}))
    assert answers.of_audit(shop, audit).headline == "This schedule is feasible, but its file makes 1 wrong claim"


def test_a_tradeoff_without_points_says_why(tmp_path):
    shop, failure = too_late()
    write_report(shop, Tradeoff(points=(), makespan_bound=16, seconds=1, failure=failure), tmp_path / "r.html")
    assert "M2 has &lt;too much&gt; work." in (tmp_path / "r.html").read_text(encoding="utf-8")


def test_only_the_elites_that_fit_are_decoded(monkeypatch):
    shop = fjspt.generate(20, 4)
    decoded = []

    def elite(n):
        return Elite(n, 0, 5000.0 + n, 1.0, lambda: decoded.append(n) or random_plan(shop, n)[0])

    result = replace(result_of(shop, random_plan(shop, 0)[0]), archive=tuple(map(elite, range(3000))))
    monkeypatch.setattr(views, "MOST_BYTES", 20_000)
    held = views.of_result(shop, result)
    assert 18_000 < sum(len("".join(view.values())) for view in held.schedules) <= 20_000
    assert decoded == list(range(len(held.schedules) - 1))
    assert len(held.archive["cells"]) == 3000


def test_wrong_arguments_are_refused_and_nothing_is_written(tmp_path):
    shop, schedule = figure1()
    with pytest.raises(InputError, match="schedule="):
        write_report(shop, check_rules(shop, schedule), tmp_path / "r.html")
    with pytest.raises(InputError, match="Result, Tradeoff or Audit"):
        write_report(shop, schedule, tmp_path / "r.html")
    with pytest.raises(InputError, match="no folder"):
        write_report(shop, result_of(shop, schedule), tmp_path / "absent" / "r.html")
    assert list(tmp_path.iterdir()) == []


def test_a_report_needs_no_matplotlib_and_a_plot_no_pyplot():
    code = (
        "import sys; from fjspt.report import write_report; assert 'matplotlib' not in sys.modules;"
        "import fjspt; from fjspt.report import plot_gantt;"
        "plot_gantt(fjspt.generate(1, 1), fjspt.Schedule(())); assert 'matplotlib.pyplot' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", code], check=True)


@given(st.floats(0, 1e12))
def test_printed_numbers_read_back(value):
    def read(text):
        return float(text.replace(",", ""))

    assert read(wording.number(value)) == pytest.approx(value, rel=1e-11, abs=1e-6)
    assert value * (1 - 1e-6) - 2e-6 <= read(wording.at_least(value)) <= value * (1 + 1e-9) + 1e-9


@given(st.floats(1e-12, 1))
def test_at_most_is_never_an_understatement(fraction):
    shown = float(wording.percent(fraction, up=True).rstrip("%")) / 100
    assert fraction * (1 - 1e-9) <= shown <= fraction * 1.1 + 1e-8


def test_a_shortened_name_keeps_its_number():
    assert wording.shorten("Machining centre 12", 12) == "Machining…12"
    assert wording.shorten("Pump housing", 6) == "Pump…"
