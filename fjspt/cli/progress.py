"""What the terminal shows while the solver is busy."""

import sys
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress

from fjspt.cli import interrupts, terminal
from fjspt.instances.shop import Instance
from fjspt.report.units import Units
from fjspt.report.wording import rough
from fjspt.schedules.result import Progress


def _announce_compile() -> None:
    terminal.notice("Compiling the search for this kind of shop. That may take a minute, but is done only once.")


def load_solver(method: str, objective: str, shops: Sequence[Instance]) -> None:
    """Load or compile the kernels, before the solve's clock starts."""

    def load() -> None:
        from fjspt.solver import prepare

        prepare(method, objective, shops, on_compile=_announce_compile)

    with status_line(lambda: "getting ready"):
        interrupts.abandonable(load)


def load_retiming() -> None:
    """Load or compile the audit's search for start times."""
    from fjspt.heuristics.jit.kernels import load
    from fjspt.heuristics.plus.shifting.anneal import anneal_timed

    load([anneal_timed], _announce_compile)


@contextmanager
def live_progress(shop: Instance, objective: str | None) -> Iterator[Callable[[Progress], None] | None]:
    """Gives the solver's progress callback, or None where there is no terminal to show it on.

    A trade-off gives no `objective`, since it follows now the bill and now the makespan.
    """
    latest: list[Progress] = []

    def remember(progress: Progress) -> None:
        latest[:] = [progress]

    with status_line(lambda: _describe(Units(shop.timebase), objective, latest[0]) if latest else "searching") as shown:
        yield remember if shown else None


def _describe(units: Units, objective: str | None, now: Progress) -> str:
    if interrupts.stop.is_set():
        return "stopping"
    if now.best is None:
        return "no schedule yet"
    gap = f"at most {units.gap('cost', now.best, now.bound)} from the best"  # only a cost has a bound below 0
    best = f"{objective} {units.value(objective, now.best, rough)}, " if objective else ""
    return f"{best}{gap}   (Ctrl-C stops and keeps it)"


@contextmanager
def status_line(describe: Callable[[], str]) -> Iterator[bool]:
    """One line on standard error with a running time, if that is a terminal. It leaves no trace."""
    if not terminal.is_terminal(sys.stderr):
        yield False
        return

    from rich.console import Console
    from rich.live import Live
    from rich.text import Text

    started = time.monotonic()

    def line() -> Text:
        return Text(f"{time.monotonic() - started:5.1f} s   {describe()}", no_wrap=True, overflow="crop")

    live = Live(get_renderable=line, console=Console(stderr=True), transient=True, redirect_stdout=False)
    try:
        live.start()
        yield True
    finally:
        with suppress(OSError):  # the terminal may have been closed
            live.stop()
