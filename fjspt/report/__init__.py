"""Plots and the one-file report. The names load on first use, so that only a plot pays for importing Matplotlib."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from fjspt.report.charts import plot_archive, plot_convergence, plot_tradeoff
    from fjspt.report.energy_chart import plot_energy
    from fjspt.report.gantt import plot_gantt
    from fjspt.report.load_chart import plot_load
    from fjspt.report.page import write_report
    from fjspt.report.plots import write_plot

PLOT_KINDS = ("gantt", "energy", "convergence", "archive", "tradeoff", "load")
PLOT_SUFFIXES = (".png", ".svg", ".pdf")

__all__ = [
    "PLOT_KINDS",
    "PLOT_SUFFIXES",
    "plot_archive",
    "plot_convergence",
    "plot_energy",
    "plot_gantt",
    "plot_load",
    "plot_tradeoff",
    "write_plot",
    "write_report",
]


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module 'fjspt.report' has no attribute {name!r}")
    if name == "write_report":
        return import_module("fjspt.report.page").write_report
    from fjspt.report.isolation import load_matplotlib

    load_matplotlib()
    return getattr(import_module("fjspt.report.plots"), name)
