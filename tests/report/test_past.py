"""A schedule that was planned again: its past, its `now` and its moves, in the plots, the page and the summary."""

from dataclasses import replace

import pytest
from helpers.results import result_of

import fjspt
from fjspt import Depot, Fleet, Instance, Job, Machine, Operation, Schedule, Transport
from fjspt.cli.summaries import say_result
from fjspt.report import plot_gantt, plot_load
from fjspt.report.critical_chain import critical_chain
from fjspt.schedules.changes import Released
from fjspt.schedules.schedule import StepRecord
from fjspt.validate.changes import changes_between
from fjspt.validate.timeline import timeline

EITHER = {"Saw": 4, "Mill": 4}
SHOP = Instance(
    name="shop",
    machines=[Machine("Saw", 2, 1), Machine("Mill", 2, 1, breaks=[(1, 4)])],
    jobs=[
        Job("A", [Operation({"Saw": 4}), Operation(EITHER, name="Finish")], due=12),
        Job("Rush", [Operation({"Saw": 4})]),
    ],
    transport=Transport([[0, 2], [2, 0]], 1),
    depot=Depot([1, 1]),
    fleet=Fleet(2),
)
# Old ran while its machine was closed, and was cancelled on its way to the saw.
PAST = [("A", 1, "Saw", 1, 5), ("Old", 1, "Mill", 1, 4)]
LEFT = [("A", 1, 1, 0), ("Old", 1, 2, 0), ("Old", 2, 2, 4)]
PLAN = Schedule([*PAST, ("A", 2, "Saw", 5, 9), ("Old", 2, "Saw", 9, 11)], trips=LEFT)
ANSWER = Schedule(
    [*PAST, ("A", 2, "Mill", 9, 13), ("Rush", 1, "Saw", 12, 16)],
    trips=[*LEFT, ("A", 2, 1, 7), ("Rush", 1, 2, 11)],
    now=5,
    records=[StepRecord("Old", 1, "Mill"), StepRecord("Old", 2, "Saw")],
)


@pytest.fixture(scope="module")
def result():
    changes = changes_between(SHOP, PLAN, ANSWER, [Released("A", 2, "the saw is needed")])
    return result_of(SHOP, ANSWER, tardiness=1, changes=replace(changes, energy_before=20))


@pytest.mark.parametrize("plot", [plot_gantt, plot_load])
def test_a_plot_greys_the_past_and_marks_now(plot):
    ax = plot(SHOP, ANSWER)
    marks = {each.get_gid(): each for each in (*ax.patches, *ax.lines)}
    assert (marks["past"].get_x(), marks["past"].get_width(), marks["now"].get_xdata()[0]) == (0, 5, 5)
    assert "Now: 5" in [text.get_text() for text in ax.get_legend().get_texts()]


def test_the_critical_path_reaches_one_link_into_the_past():
    chain = critical_chain(SHOP, timeline(SHOP, ANSWER))
    assert chain == [("trip", ("Old", 2)), ("empty", ("Rush", 1)), ("trip", ("Rush", 1)), ("run", ("Rush", 1))]


def test_the_summary_names_every_change(result, capsys):
    say_result(SHOP, result)
    energy = result.energy.total
    assert {" ".join(line.split()) for line in capsys.readouterr().out.splitlines()} >= {
        "New jobs Rush",
        "Finished or cancelled Old",
        "Now late A",
        "Tardiness from 0 to 1, 1 more",
        f"Energy from 20 to {energy:g}, {energy - 20:g} more",
        "1 operation has moved to another machine:",
        "- A, operation 2 (Finish): from Saw at 5 to Mill at 9",
        "- A, operation 2 (Finish): the saw is needed",
    }


def test_the_page_shows_the_past_and_the_moves(opened, result):
    page = opened(SHOP, result)
    assert "from Saw at 5 to Mill at 9" in page.text_content("#changes")
    past, now = (page.locator(f"#lanes .{name}").bounding_box() for name in ("past", "now"))
    assert past["x"] + past["width"] == pytest.approx(now["x"], abs=5)
    assert page.locator("#lanes .moved").count() == 1
    assert page.locator("#lists .done", has_text="Old").count() == 2  # its operation, and the trip that has arrived
    page.locator("#changes").get_by_text("Show").last.click()
    assert "Moved from Saw at 5" in page.text_content("#tip")

    audited = opened(SHOP, fjspt.audit(SHOP, ANSWER, cross_check=False), ANSWER)
    assert "is history" in audited.text_content("header") and audited.locator("#lanes .now").count() == 1
