from html.parser import HTMLParser

import pytest
from helpers.files import rows
from helpers.studies import made_up
from markdown_it import MarkdownIt

from fjspt import InputError, study
from fjspt.formats.csv_text import csv_cell
from fjspt.schedules.result import OperatorCounts
from fjspt.study import Run
from fjspt.study.analysis import figures
from fjspt.study.analysis.comparison import Comparison
from fjspt.study.analysis.report_rows import report_rows
from fjspt.study.methods import resolve

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


def tables_of(folder, values, methods=None, reference=None, **options):
    return report_rows(Comparison(study.load(made_up(folder, values, **options)), methods, reference))


def column(table, key):
    return [row[key] for row in table]


@pytest.mark.parametrize("objective", ["energy", "makespan", "tardiness"])
def test_rpi_mean_best_gap_and_rank(tmp_path, objective):
    values = {"s10": {"a": [100, 120], "b": [150, 150]}, "s9": {"a": [250, 250], "b": [200, 400]}}
    tables = tables_of(tmp_path, values, objective=objective, lower_bound=90)
    cells = tables["instances"]
    assert column(cells, "instance") == ["s9", "s9", "s10", "s10"]
    assert column(cells, "best") == [250, 200, 100, 150]
    assert column(cells, "mean") == [250, 300, 110, 150]
    assert column(cells, "sd") == pytest.approx([0, 20000**0.5, 200**0.5, 0])
    assert column(cells, "rpi") == pytest.approx([0.25, 0.5, 0.1, 0.5])
    assert column(cells, "gap") == pytest.approx([0.64, (0.55 + 0.775) / 2, (0.1 + 0.25) / 2, 0.4])
    assert column(tables["methods"], "rpi") == pytest.approx([0.175, 0.5])
    assert column(tables["methods"], "rank") == [1, 2]


def test_verdicts_are_corrected_and_point_the_right_way(tmp_path):
    def values(count):
        return {f"s{n}": {"a": [90 - n], "b": [100], "c": [200 + 3 * n]} for n in range(count)}

    # Winning on all n instances has p = 2 / 2^n, and there are three pairs.
    few = tables_of(tmp_path / "few", values(6))["wilcoxon"]
    assert [(row["p"], row["p_holm"], row["verdict"]) for row in few] == [(1 / 32, 3 / 32, "not significant")] * 3
    many = tables_of(tmp_path / "many", values(8), reference="b")["wilcoxon"]
    assert [(row["method"], row["verdict"], row["against"], row["wins"]) for row in many] == [
        ("b", "worse", "a", 0),
        ("b", "better", "c", 8),
        ("a", "better", "c", 8),
    ]


def test_each_instance_is_tested_against_the_reference(tmp_path):
    low, high = [1, 2, 3, 4, 5], [6, 7, 8, 9, 10]
    values = {"s1": {"a": low, "b": high}, "s2": {"a": high, "b": low}, "s3": {"a": low, "b": low}}
    found = tables_of(tmp_path, values)["wilcoxon-by-instance"]
    assert column(found, "verdict") == ["better", "worse", "not significant"]
    assert column(found, "p_holm") == pytest.approx([3 * 2 / 252, 3 * 2 / 252, 1])


def test_a_method_gains_nothing_by_failing_on_a_hard_instance(tmp_path):
    values = {
        "easy": {"a": [10, 10], "b": [11, "failed"], "c": ["failed", "failed"]},
        "hard": {"a": [50, 100], "b": ["unknown", None]},
    }
    methods = tables_of(tmp_path, values)["methods"]
    assert column(methods, "rpi") == [0, pytest.approx(0.1), None]
    counted = [[row[key] for key in ("schedules", "no_schedule", "failed", "missing")] for row in methods]
    assert counted == [[4, 0, 0, 0], [1, 1, 1, 1], [0, 0, 2, 2]]
    assert [note.split(": ")[-1] for note in study.report(tmp_path).notes[1:]] == ["c.", "hard."]


def test_narrowing_the_methods_moves_the_best(tmp_path):
    values = {"s": {"a": [10], "b": [20], "c": [30]}}
    assert column(tables_of(tmp_path, values, ["c", "b"])["methods"], "rpi") == [0.5, 0]
    with pytest.raises(InputError, match="no method 'z'"):
        study.report(tmp_path, methods="a,z")


def test_main_effects_recover_an_additive_model(tmp_path):
    design = {method.entry.name: method.entry.options for method in resolve("taguchi")}
    values = {name: [100 + (row["batch"] - 40) + 50 * (row["gamma"] - 0.6)] for name, row in design.items()}
    effects = tables_of(tmp_path, {"s": values}, options=design)["effects"]
    by_factor = {name: [100 * row["rpi"] for row in effects if row["factor"] == name] for name in design["taguchi-01"]}
    assert by_factor["batch"] == pytest.approx([7.5, 27.5, 47.5, 67.5])
    assert by_factor["gamma"] == pytest.approx([30, 35, 40, 45])
    assert by_factor["alpha"] + by_factor["epsilon"] == pytest.approx([37.5] * 8)
    panels = figures.effects(Comparison(study.load(tmp_path))).figure.axes
    for panel, levels in zip(panels, by_factor.values(), strict=True):
        assert list(panel.lines[0].get_ydata()) == levels
        assert panel.get_ylim()[0] < min(levels) <= max(levels) < panel.get_ylim()[1]


def test_the_mean_curve_holds_each_value_until_the_next():
    traces = [((0, 1, 10), (1, 100, 4)), ((0, 2, 20), (1, 50, 8), (2, 201, 2))]
    runs = [Run(instance="s", method="a", seed=0, status="feasible", trace=trace) for trace in traces]
    curve = dict(zip(*figures.mean_curve(runs, by_evaluations=True), strict=True))
    assert [curve[x] for x in (2, 49, 50, 100, 200, 201)] == [15, 15, 9, 6, 6, 3]


OPERATORS = (OperatorCounts("x", 30, 1, 2, 3, (3,) * 10), OperatorCounts("y", 10, 0, 0, 2, (1,) * 10))


def test_the_bars_show_shares(tmp_path):
    comparison = Comparison(study.load(made_up(tmp_path, {"s": {"a": [1, 2]}}, operators=OPERATORS)))
    assert [bar.get_width() for bar in figures.successes(comparison).patches] == [75, 25]
    assert [bar.get_width() for bar in figures.updates(comparison).patches] == [25, 62.5, 12.5]
    assert [bar.get_height() for bar in figures.choices(comparison).patches] == [75] * 10 + [25] * 10


@pytest.mark.parametrize(
    "values",
    [
        {"s": {"a": [5]}},
        {name: {method: [5, 5] for method in "abc"} for name in "st"},
        {"s": {"a": [0, 0], "b": [0, 3]}},
        {"s": {"a": ["failed"], "b": ["infeasible"]}},
        {"s": {"a": [5]}, "t": {"b": [5]}},
    ],
)
def test_thin_studies_report_without_false_findings(tmp_path, values):
    written = study.report(made_up(tmp_path, values))
    tests = written.tables["wilcoxon"] + written.tables["wilcoxon-by-instance"] + written.tables["friedman"]
    assert all(row["p"] == 1 for row in tests)
    for file in written.files:
        if file.suffix in (".md", ".csv"):
            assert not {"nan", "inf", "None"} & set(file.read_text().replace(",", " ").replace("%", " ").split())


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.texts = [], []
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.texts.append(data)


def test_names_stay_text_and_the_page_stands_alone(tmp_path):
    names = ["=A1", "<script>x</script>", "a|b \\| *c* _d_", "[e](f) &amp; `g`", "$\\h$ ~~i~~"]
    values = {name: {method: [1 + n] for n, method in enumerate(names)} for name in names[:2]}
    folder = made_up(tmp_path, values, operators=OPERATORS, trace=((0.1, 1, 9), (0.2, 5, 1)))
    (folder / "report-effects.png").write_text("from an earlier report")
    html = Page(study.report(folder).html.read_text(encoding="utf-8"))
    markdown = Page(MarkdownIt("js-default", {"html": True}).render((folder / "report.md").read_text(encoding="utf-8")))
    for page in (html, markdown):
        assert set(names) <= set(page.texts)
        assert not {"script", "a", "em", "code"} & {tag for tag, _ in page.tags}
    assert [found["src"][:14] for tag, found in html.tags if tag == "img"] == ["data:image/png"] * 5
    linked = {found["src"] for tag, found in markdown.tags if tag == "img"}
    assert linked | {"report-effects.backup-1.png"} == {file.name for file in folder.glob("*.png")}
    cells = column(rows(folder / "report-methods.csv"), "method")
    assert (cells[0], list(map(csv_cell, cells))) == ("'=A1", names)
