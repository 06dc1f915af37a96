"""A user's Matplotlib settings change nothing in the files that we write, and we change nothing in the settings."""

import io
import os
import subprocess
import sys

import matplotlib
import pytest
from helpers.results import front, searched
from helpers.studies import made_up
from helpers.suites import SUITES, figure1
from matplotlib.figure import Figure
from matplotlib.texmanager import TexManager

import fjspt
from fjspt import report

SPOILING = {
    "text.usetex": True,
    "font.family": "No Such Font",
    "font.size": 40,
    "axes.facecolor": "black",
    "figure.autolayout": True,
    "savefig.bbox": "tight",
    "savefig.transparent": True,
    "svg.fonttype": "none",
    "svg.image_inline": False,
    "pdf.use14corefonts": True,
}
SHOP, PLAN = SUITES / "figure1" / "figure1.json", SUITES / "figure1" / "schedule-a.json"
SCRIPT = f"""
import os, fjspt
before = dict(os.environ, MPLCONFIGDIR=""), os.getcwd()
shop = fjspt.read({str(SHOP)!r})
plan = fjspt.read_schedule({str(PLAN)!r}, shop)
fjspt.report.write_plot(shop, fjspt.audit(shop, plan, cross_check=False), "theirs.png", schedule=plan)
assert before == (dict(os.environ, MPLCONFIGDIR=""), os.getcwd())
import matplotlib
print(matplotlib.get_backend(auto_select=False), matplotlib.rcParams["font.size"])
"""


@pytest.mark.parametrize("suffix", ["png", "svg", "pdf"])
def test_files_are_the_same_under_any_settings(tmp_path, suffix):
    shop = fjspt.generate(3, 2, 2)
    result = searched(shop, 5)
    report.write_plot(shop, result, tmp_path / f"plain.{suffix}", kind="archive")
    with matplotlib.rc_context(SPOILING):
        before = dict(dict.items(matplotlib.rcParams))
        report.write_plot(shop, result, tmp_path / f"theirs.{suffix}", kind="archive")
        assert dict(dict.items(matplotlib.rcParams)) == before
    assert (tmp_path / f"theirs.{suffix}").read_bytes() == (tmp_path / f"plain.{suffix}").read_bytes()


@pytest.mark.parametrize(
    ("variables", "rc_file", "afterwards"),
    [
        ({"MPLBACKEND": "module://matplotlib_inline.backend_inline"}, b"text.usetex: True\nno colon", "10.0"),
        ({"MPLBACKEND": "nonsense", "MPLCONFIGDIR": "matplotlibrc/x"}, "font.size: 9".encode("utf-16"), "None 10.0"),
        ({"MPLBACKEND": "pgf"}, b"font.size: 30", "pgf 30.0"),
    ],
    ids=["Jupyter's backend and TeX", "all broken", "all usable"],
)
def test_matplotlib_starts_whatever_it_is_told_and_keeps_what_it_can_use(tmp_path, variables, rc_file, afterwards):
    (tmp_path / "matplotlibrc").write_bytes(rc_file)
    command = [sys.executable, "-c", SCRIPT]
    outcome = subprocess.run(command, cwd=tmp_path, env=os.environ | variables, capture_output=True, text=True)
    assert outcome.stdout.endswith(f"{afterwards}\n"), outcome.stderr
    shop, plan = figure1()
    report.write_plot(shop, fjspt.audit(shop, plan, cross_check=False), tmp_path / "plain.png", schedule=plan)
    assert (tmp_path / "theirs.png").read_bytes() == (tmp_path / "plain.png").read_bytes()


def test_a_studys_figures_are_the_same_under_any_settings(tmp_path):
    folder = made_up(tmp_path / "study", {"s": {"a": [100, 120], "b": [150, 150]}})
    fjspt.study.report(folder, out=tmp_path / "plain")
    (tmp_path / "matplotlibrc").write_text("".join(f"{key}: {value}\n" for key, value in SPOILING.items()))
    environment = os.environ | {"MPLBACKEND": "module://matplotlib_inline.backend_inline"}
    subprocess.run(
        [sys.executable, "-m", "fjspt", "study", "report", "study"], cwd=tmp_path, env=environment, check=True
    )
    assert (folder / "report-rpi.png").read_bytes() == (tmp_path / "plain" / "report-rpi.png").read_bytes()


def test_figures_for_the_user_follow_the_users_style_but_never_run_tex(monkeypatch):
    monkeypatch.setattr(TexManager, "make_dvi", lambda *_: pytest.fail("TeX was run"))
    shop = fjspt.generate(3, 2, 2)
    result = searched(shop, 5)
    with matplotlib.rc_context({"text.usetex": True, "axes.facecolor": "ivory"}):
        for ax in (
            report.plot_gantt(shop, result.schedule),
            report.plot_energy(shop, result.schedule),
            report.plot_convergence(result),
            report.plot_archive(result),
            report.plot_tradeoff(front(shop, 5)),
        ):
            ax.figure.savefig(io.BytesIO(), format="png", dpi=30)
            assert ax.get_facecolor() == matplotlib.colors.to_rgba("ivory")
        ours, theirs = Figure().subplots(2)
        report.plot_archive(result, ax=ours)
        assert theirs.title.get_usetex()
