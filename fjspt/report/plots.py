"""All plots by name, and writing one to a file."""

import os
from pathlib import Path

from matplotlib.axes import Axes

from fjspt.errors import InputError
from fjspt.files import check_output, save
from fjspt.instances.checks import shown
from fjspt.instances.shop import Instance
from fjspt.report import PLOT_KINDS, PLOT_SUFFIXES, charts, energy_chart, figures, gantt, load_chart
from fjspt.report.isolation import default_settings
from fjspt.report.subjects import Subject, checked, shown_schedule
from fjspt.schedules.result import Result
from fjspt.schedules.schedule import Schedule
from fjspt.schedules.tradeoff import Tradeoff

plot_archive = figures.without_tex(charts.plot_archive)
plot_convergence = figures.without_tex(charts.plot_convergence)
plot_energy = figures.without_tex(energy_chart.plot_energy)
plot_gantt = figures.without_tex(gantt.plot_gantt)
plot_load = figures.without_tex(load_chart.plot_load)
plot_tradeoff = figures.without_tex(charts.plot_tradeoff)


def write_plot(
    shop: Instance,
    subject: Subject,
    path: str | os.PathLike[str],
    *,
    kind: str | None = None,
    schedule: Schedule | None = None,
) -> None:
    """Write one of PLOT_KINDS as PNG, SVG or PDF, by the suffix of `path`. An Audit needs its `schedule`.

    Without `kind`, a Tradeoff gives its own plot and anything else the Gantt chart.
    """
    if kind is not None and kind not in PLOT_KINDS:
        raise InputError(f"kind must be one of {', '.join(PLOT_KINDS)}, not {shown(kind)}")
    check_output(path, suffixes=PLOT_SUFFIXES)
    with default_settings():
        ax = _plot(*checked(shop, subject, schedule), kind, schedule)
        picture = figures.image(ax, Path(path).suffix[1:].lower())
    save(path, picture, "plot")


def _plot(shop: Instance, subject: Subject, kind: str | None, schedule: Schedule | None) -> Axes:
    bound = None
    if isinstance(subject, Tradeoff):
        if kind not in (None, "tradeoff"):
            raise InputError(f"a trade-off has no {kind} plot; each of its points has")
        return plot_tradeoff(subject)
    if isinstance(subject, Result):
        if kind == "convergence":
            return plot_convergence(subject)
        if kind == "archive":
            return plot_archive(subject)
        schedule = shown_schedule(subject)
        bound = subject.lower_bound if subject.objective == "energy" and subject.schedule else None
    if kind not in (None, "gantt", "energy", "load"):
        raise InputError(f"the {kind} plot needs {'a trade-off with points' if kind == 'tradeoff' else 'a solve'}")
    if schedule is None:
        raise InputError("there is no schedule to plot")
    if kind == "energy":
        return plot_energy(shop, schedule, lower_bound=bound)
    return plot_load(shop, schedule) if kind == "load" else plot_gantt(shop, schedule)
