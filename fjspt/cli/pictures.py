"""The options for plots and the HTML report."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer

from fjspt import report as drawing
from fjspt.cli import interrupts
from fjspt.cli.options import file_option
from fjspt.cli.outputs import Outputs
from fjspt.errors import InputError
from fjspt.instances.shop import Instance
from fjspt.schedules.schedule import Schedule

PANEL = "Output"


@dataclass(frozen=True)
class Pictures:
    report: Annotated[
        Path | None, file_option(metavar="FILE.html", help="Write a one-file report to pass on.", panel=PANEL)
    ] = None
    plot: Annotated[
        list[str] | None,
        typer.Option(
            metavar="[KIND=]FILE",
            help="Draw a PNG, SVG or PDF; may be repeated. KIND is gantt (the schedule; the default), energy (where "
            "it goes) or load (the power over time). After a search it may also be convergence (its progress) or "
            "archive (the alternatives that it found).",
            rich_help_panel=PANEL,
        ),
    ] = None

    def reserve(self, outputs: Outputs, kinds: Sequence[str]) -> None:
        outputs.reserve(self.report, (".html", ".htm"))
        for _, path in self._plots(kinds):
            outputs.reserve(path, drawing.PLOT_SUFFIXES)

    def draw(
        self,
        outputs: Outputs,
        kinds: Sequence[str],
        shop: Instance,
        subject: Any,
        *,
        schedule: Schedule | None = None,
        impossible: Sequence[str] = (),
        sole_copy: bool = False,
    ) -> None:
        """The kinds that are `impossible` for want of a schedule are skipped. The report still says why.

        After a signal, what is not soon ready is given up, but not a report that is the schedule's `sole_copy`.
        """
        if self.report:
            report = partial(drawing.write_report, shop, subject, schedule=schedule)
            if sole_copy:
                outputs.write("the report", self.report, report)
            else:
                _unless_stopping(outputs, "the report", self.report, report)
        for kind, path in self._plots(kinds):
            if kind not in impossible:
                plot = partial(drawing.write_plot, shop, subject, kind=kind, schedule=schedule)
                _unless_stopping(outputs, f"the {kind} plot", path, plot)
            else:
                outputs.skip(path, "there is no schedule to draw")

    def _plots(self, kinds: Sequence[str]) -> list[tuple[str, Path]]:
        plots = []
        for request in self.plot or ():
            kind, equals, name = request.partition("=")
            if not (equals and kind.isalpha()):
                kind, name = kinds[0], request
            if kind not in kinds:
                raise InputError(f"there is no plot {kind!r} here; the kinds are {', '.join(kinds)}", place="--plot")
            plots.append((kind, Path(name)))
        return plots


def _unless_stopping(outputs: Outputs, what: str, path: Path, draw: Callable[[Path], Any]) -> None:
    try:
        outputs.write(what, path, lambda target: interrupts.abandonable(partial(draw, target), grace=interrupts.GRACE))
    except KeyboardInterrupt:
        outputs.skip(path, "the command was stopped; 'fjspt audit' draws a saved schedule")
