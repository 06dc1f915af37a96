"""The load, the switch-offs and the cost in the plots and the page."""

from dataclasses import replace

import pytest
from helpers.priced import DAY, PLAN, priced_result
from helpers.suites import figure1

from fjspt import Progress, Schedule, Tariff
from fjspt.report import plot_convergence, plot_energy, plot_gantt, plot_load, plot_tradeoff, write_plot
from fjspt.report.units import Units, money
from fjspt.schedules.result import Elite
from fjspt.schedules.tradeoff import Tradeoff

EARLY = Schedule((("A", 1, "Saw", 0, 60), ("A", 2, "Oven", 60, 180), ("B", 1, "Oven", 0, 60)))  # costs 21
FRONT = Tradeoff(points=(priced_result(DAY, EARLY, lower_bound=20), priced_result()), makespan_bound=180, seconds=1)


def named(ax, name):
    [shapes] = [each for each in (*ax.collections, *ax.lines) if each.get_gid() == name]
    return shapes


def spans(ax, name):
    return sorted(tuple(path.get_extents().intervalx) for path in named(ax, name).get_paths())


def key(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def test_the_load_lies_under_the_prices():
    ax = plot_load(DAY, PLAN)
    [outline] = named(ax, "processing").get_paths()
    for time, power in (30, 6), (100, 2), (200, 17), (300, 22), (400, 2), (500, 17), (570, 22):
        assert outline.contains_point((time, power - 0.1)) and not outline.contains_point((time, power + 0.1))
    assert named(ax, "peak").get_xydata().tolist() == [[300, 22]]
    assert key(ax) == ["Processing", "Restarts", "Base load", "Peak load 22 kW, on Mon 4 Jan 10:00 for 2 h"]
    [prices] = ax.child_axes
    assert named(prices, "prices").get_xydata().tolist()[:3] == [[0, 0.3], [240, -0.1], [360, 0.2]]
    ax.set_xlim(100, 200)
    assert prices.get_xlim() == (100, 200)


def test_any_schedule_has_a_load():
    shop, schedule = figure1()
    assert not plot_load(shop, schedule).child_axes
    assert plot_load(DAY, Schedule(())).get_legend() is None


def test_a_machine_that_is_off_is_not_idle():
    ax = plot_gantt(DAY, PLAN)
    assert (spans(ax, "switched off"), spans(ax, "idle")) == ([(0, 240), (360, 540)], [])
    assert spans(ax, "restarts") == [(180, 240), (480, 540)]
    assert {"Idle 50", "of which restarts 30", "of which base load 20"} <= set(key(plot_energy(DAY, PLAN)))


def test_a_result_for_the_energy_is_drawn_without_the_tariff(tmp_path):
    write_plot(DAY, priced_result(replace(DAY, tariff=None), objective="energy"), tmp_path / "load.svg", kind="load")
    assert 'id="restarts"' in (picture := (tmp_path / "load.svg").read_text()) and 'id="prices"' not in picture


def test_costs_are_not_turned_into_hours():
    assert plot_tradeoff(FRONT).lines[0].get_ydata().tolist() == pytest.approx([21, 12.3])
    result = priced_result(trace=(Progress(1, 1, 12.3, -4),), lower_bound=-4)
    assert key(plot_convergence(result)) == ["Best found 12.30", "Lower bound -4.00"]


def test_bounds_round_down_and_gaps_up_on_both_sides_of_zero():
    assert [money(amount) for amount in (1234.5, -2.345678, 0.012345, 0.5, -1e-12)] == [
        *("1,234.50", "-2.35", "0.0123", "0.50", "0.00")
    ]
    units = Units(DAY.timebase)
    assert (units.bound("cost", 2.349), units.bound("cost", -2.341)) == ("2.34", "-2.35")
    assert units.savable("cost", 10, 9) == "at most 10% of its cost"
    assert units.savable("cost", -10, -12.001) == units.savable("cost", 0, -2.001) == "at most 2.01 in cost"


def test_the_page_shows_the_load_and_when_to_switch(opened):
    elites = (Elite(2, 1, 6840, 600, lambda: PLAN, cost=12.3), Elite(0, 1, 4200, 180, lambda: EARLY, cost=21))
    page = opened(DAY, priced_result(baseline=21, archive=elites))
    answer = page.inner_text("header")
    assert "at most 18.7% from the least cost" in answer and "saves 8.70 (41.4%): with every start" in answer
    assert "Peak load 22 kW, Mon 4 Jan 10:00 to 12:00" in page.inner_text("#load-key")
    costs = page.locator("#meters tbody td:nth-last-child(2)").all_inner_texts()
    assert costs == ["1.20", "7.50", "3.60", "0.00", "12.30"]
    oven = page.locator("#lists details:last-child tbody tr").all_inner_texts()
    assert [row.split("\t")[-2:] for row in oven] == [["09:00", "12:00"], ["14:00", ""]]
    page.locator("#load .peak").hover(force=True)
    assert "Price -0.1 per kWh, Mon 4 Jan 10:00 to 12:00" in page.inner_text("#tip")
    page.select_option("#view", "1")
    page.wait_for_selector("body[data-schedule='1']")
    assert "Peak load 26 kW" in page.inner_text("#load-key")


def test_the_page_of_a_tradeoff_is_in_money(opened):
    page = opened(DAY, FRONT)
    assert "ends 7 h sooner than the cheapest, and costs 8.70 more" in page.inner_text("header")
    assert page.locator("#tradeoff tbody tr").first.inner_text().split("\t")[2:5] == ["21.00", "70", "1.2429"]


def test_a_negative_cost_keeps_its_axis(opened):
    paid = replace(DAY, tariff=Tariff([(0, -0.1)]))
    trace = (Progress(0, 1, -5, -40), Progress(1, 2, -15.4, -20))
    page = opened(paid, priced_result(paid, lower_bound=-20, trace=trace))
    assert "at most 4.60 from the least cost" in page.inner_text("h1")
    assert "-20" in page.locator("#trace text").all_text_contents()
