"""The Matplotlib plots, held against the paper's worked example."""

import io
import warnings
from dataclasses import replace
from itertools import combinations

import matplotlib
import numpy as np
import pytest
from helpers.results import front, result_of, searched, too_late
from helpers.schedules import edited
from helpers.shops import AWKWARD, named_shop
from helpers.suites import figure1
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.figure import Figure

import fjspt
from fjspt import InputError, InputNotice, report
from fjspt.report import fonts, palette
from fjspt.validate.rule_audit import check_rules


def part(ax, name):
    return next(artist for artist in ax.get_children() if artist.get_gid() == name)


def spans(ax, name):
    """Each box of this name as (lane, start, end)."""
    boxes = [path.get_extents() for path in part(ax, name).get_paths()]
    return sorted((round(box.y0 + 0.1), box.x0, box.x1) for box in boxes)


@pytest.fixture
def drawn(monkeypatch):
    """Renders axes, and returns each text that reached the picture. None may be taken for mathematics."""

    def render(ax):
        texts, draw = [], RendererAgg.draw_text

        def record(self, gc, x, y, text, prop, angle, ismath=False, mtext=None):
            assert not ismath
            texts.append(text)
            draw(self, gc, x, y, text, prop, angle, ismath, mtext)

        with monkeypatch.context() as patch:
            patch.setattr(RendererAgg, "draw_text", record)
            ax.figure.savefig(io.BytesIO(), format="png", dpi=72)
        return texts

    return render


def test_the_gantt_chart_shows_operations_idle_time_trips_and_the_critical_path():
    shop, schedule = figure1()
    ax = report.plot_gantt(shop, schedule)
    assert spans(ax, "operations") == sorted((int(row.machine[1]) - 1, row.start, row.end) for row in schedule)
    assert spans(ax, "idle") == [(0, 7, 9), (0, 12, 14), (1, 2, 8)]
    trips = [end[0] - start[0] for start, end in part(ax, "trips").get_segments()]
    assert (len(trips), sum(trips)) == (7, 9)
    assert spans(ax, "critical") == [(0, 0, 2), (0, 2, 7), (1, 8, 10), (1, 10, 13), (1, 13, 15), (1, 15, 17)]


def test_deadlines_and_late_operations_are_marked():
    shop, result = too_late()
    shop = replace(shop, jobs=[*shop.jobs[:2], replace(shop.jobs[2], deadline=13), shop.jobs[3]])
    ax = report.plot_gantt(shop, result.least_late.schedule)
    assert part(ax, "shop deadline").get_xdata()[0] == 15
    assert part(ax, "Job's deadline").get_offsets()[:, 0].tolist() == [13]
    assert spans(ax, "faults") == [(0, 14, 16), (1, 15, 17)]
    assert ax.texts[0].get_text().startswith("Not feasible: 2 jobs late")


def test_overlapping_operations_do_not_hide_each_other():
    shop, schedule = figure1()
    ax = report.plot_gantt(shop, edited(schedule, {("J1", 2): {"start": 4, "end": 7}}))
    first, second = (path.get_extents() for path in part(ax, "faults").get_paths())
    assert first.x1 == second.x1
    assert not first.fully_overlaps(second)


def test_labels_appear_where_they_fit(drawn):
    shop = fjspt.generate(100, 3)
    schedule = searched(shop, 1).schedule
    ax = report.plot_gantt(shop, schedule)
    row = schedule.operations[252]
    assert not any(text.startswith(row.job) for text in drawn(ax))
    ax.set_xlim(row.start - 20, row.end + 20)
    assert f"{row.job} · {row.operation}" in drawn(ax)


@pytest.mark.parametrize("plot", [report.plot_gantt, report.plot_energy])
def test_names_are_drawn_as_typed(drawn, plot):
    with warnings.catch_warnings(action="ignore", category=InputNotice):
        has_chinese = fonts.literal(["车床"])[0] == ["车床"]
    names = [name for name in AWKWARD if has_chinese or name.isascii()]
    shop = named_shop(names)
    with warnings.catch_warnings(action="error"):
        texts = drawn(plot(shop, searched(shop, 1).schedule))
    assert set(names) <= set(texts)
    assert texts.count("_name") >= (2 if plot is report.plot_gantt else 1)  # its lane, and the legend


def test_characters_that_no_font_has_give_one_message(drawn):
    shop = named_shop(["A\U000efffd", "B\U000efffc", "C\x07"])
    with pytest.warns(InputNotice) as caught:
        assert "A□" in drawn(report.plot_gantt(shop, searched(shop, 1).schedule))
    assert len({str(warning.message) for warning in caught}) == 1


def test_the_energy_plot_adds_up_to_the_published_parts():
    ax = report.plot_energy(*figure1(), lower_bound=170)
    totals = {name: sum(bar.get_width() for bar in ax.patches if bar.get_gid() == name) for name in palette.PARTS}
    assert totals == {"processing": 165, "idle": 5, "transport": 9}
    whole = sum(bars[0].get_width() for bars in ax.containers if len(bars) == 1)
    assert part(ax, "bound").get_xdata()[0] / whole == pytest.approx(170 / 179)


@pytest.mark.parametrize("objective", ["energy", "makespan"])
def test_the_archive_has_a_cell_for_each_elite_and_a_star_on_the_best(objective):
    result = replace(searched(fjspt.generate(4, 3, 3)), objective=objective)
    ax = report.plot_archive(result)
    cells = part(ax, "cells")
    shown = {
        tuple(path.vertices[0] + 0.5): value for path, value in zip(cells.get_paths(), cells.get_array(), strict=True)
    }
    assert shown == {(elite.num_idle, elite.num_trans): getattr(elite, objective) for elite in result.archive}
    assert shown[tuple(ax.lines[0].get_xydata()[0])] == min(shown.values())


def test_convergence_and_tradeoff_plot_their_figures():
    shop = fjspt.generate(5, 3, 3, seed=2)
    result, tradeoff = searched(shop), front(shop)
    best, bound = report.plot_convergence(result).lines
    assert (best.get_ydata()[-1], bound.get_ydata()[-1]) == (result.energy.total, result.lower_bound)
    curve = report.plot_tradeoff(tradeoff).lines[0].get_xydata().tolist()
    assert curve == [[point.makespan, point.energy.total] for point in tradeoff.points]


def test_plots_draw_into_given_axes_and_leave_matplotlib_as_it_was(drawn):
    shop = fjspt.generate(3, 2, 2)
    result, before = searched(shop, 5), dict(dict.items(matplotlib.rcParams))
    calls = {
        report.plot_gantt: (shop, result.schedule),
        report.plot_energy: (shop, result.schedule),
        report.plot_convergence: (result,),
        report.plot_archive: (result,),
        report.plot_tradeoff: (front(shop, 5),),
    }
    for ax, (plot, arguments) in zip(Figure().subplots(5), calls.items(), strict=True):
        assert plot(*arguments, ax=ax) is ax
        assert ax.has_data()
    assert "Makespan" in drawn(ax)
    assert dict(dict.items(matplotlib.rcParams)) == before


@pytest.mark.filterwarnings("ignore::fjspt.InputNotice")
@pytest.mark.parametrize(("suffix", "start"), [("png", b"\x89PNG"), ("SVG", b"<?xml"), ("pdf", b"%PDF")])
def test_the_suffix_chooses_the_format(tmp_path, suffix, start):
    shop = named_shop(AWKWARD[:3])
    report.write_plot(shop, searched(shop, 1), tmp_path / f"plot.{suffix}")
    assert (tmp_path / f"plot.{suffix}").read_bytes().startswith(start)


@pytest.mark.parametrize(
    ("kind", "name", "cause"),
    [
        ("archive", "a.png", "no archive"),
        ("convergence", "a.png", "no record"),
        ("tradeoff", "a.png", "needs a trade-off"),
        ("pie", "a.png", "kind must be one of"),
        ("gantt", "a.jpg", "suffix"),
    ],
)
def test_what_cannot_be_plotted_is_refused(tmp_path, kind, name, cause):
    shop, schedule = figure1()
    with pytest.raises(InputError, match=cause):
        report.write_plot(shop, result_of(shop, schedule), tmp_path / name, kind=kind)
    assert list(tmp_path.iterdir()) == []


def test_an_incomplete_schedule_has_a_gantt_chart_but_no_energy(tmp_path):
    shop, whole = figure1()
    schedule = edited(whole, {("J1", 2): None, ("J2", 1): {"machine": "M9"}, ("J3", 1): {"end": None}})
    assert len(spans(report.plot_gantt(shop, schedule), "operations")) == 10
    with pytest.raises(InputError, match="no energy"):
        report.write_plot(shop, check_rules(shop, schedule), tmp_path / "a.png", kind="energy", schedule=schedule)


# Linear RGB as seen without one kind of cone: Machado, Oliveira and Fernandes (2009), at full severity.
VISION = {
    "normal": np.eye(3),
    "protanopia": [[0.152, 1.053, -0.205], [0.115, 0.786, 0.099], [-0.004, -0.048, 1.052]],
    "deuteranopia": [[0.367, 0.861, -0.228], [0.280, 0.673, 0.047], [-0.012, 0.043, 0.969]],
    "tritanopia": [[1.256, -0.077, -0.179], [-0.078, 0.931, 0.148], [0.005, 0.691, 0.304]],
}


@pytest.mark.parametrize("vision", VISION)
def test_colours_stay_apart_for_colour_blind_readers(vision):
    def cielab(colour):
        linear = ((np.array(matplotlib.colors.to_rgb(colour)) + 0.055) / 1.055) ** 2.4
        to_xyz = np.array([[0.4124, 0.3576, 0.1805], [0.2126, 0.7152, 0.0722], [0.0193, 0.1192, 0.9505]])
        x, y, z = np.cbrt(to_xyz @ np.clip(VISION[vision] @ linear, 0, 1) / to_xyz.sum(axis=1))
        return np.array([116 * y - 16, 500 * (x - y), 200 * (y - z)])

    for colours in ([*palette.SERIES, palette.IDLE], palette.PARTS.values()):
        assert min(np.linalg.norm(cielab(a) - cielab(b)) for a, b in combinations(colours, 2)) > 15


def test_a_job_keeps_its_colour_when_others_come_and_go():
    monday = [f"WO-{number}" for number in range(4101, 4121)]
    before, after = palette.job_series(monday), palette.job_series([*monday[:4], *monday[6:], "WO-4121"])
    assert all(after[name] == before[name] for name in after.keys() & before.keys())
    tens = [f"J{10 * number}" for number in range(10)]
    assert len(set(palette.job_series(tens).values())) == 10
