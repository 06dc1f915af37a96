"""`fjspt study run` and `fjspt study report`."""

import shlex
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from fjspt.cli import interrupts, terminal
from fjspt.cli.exit_code import ExitCode
from fjspt.cli.options import file_option, one_of, with_option_groups
from fjspt.cli.progress import load_solver
from fjspt.cli.shop_options import ShopOptions
from fjspt.instances.objectives import shop_for
from fjspt.report.wording import count
from fjspt.settings import OBJECTIVES

if TYPE_CHECKING:
    from fjspt.study import Run

app = typer.Typer(help="For researchers: compare methods over many shops and seeds.")

_METHODS_HELP = (
    "auto, exact, qqd, qqd-plus; the paper's variants qd, v-qd, v-q, v-ls; parameter sets such as "
    "qqd:batch=40:alpha=0.1; or taguchi, the paper's 16 sets."
)
_MOST_FAILURES_SHOWN = 10
_SECONDS_BETWEEN_LINES = 30


@app.command()
@with_option_groups
def run(
    instances: Annotated[
        list[Path],
        typer.Argument(
            metavar="SHOP...", readable=False, help="The shops: files, or names with wildcards such as *.json."
        ),
    ],
    methods: Annotated[list[str], typer.Option(metavar="A,B", help=_METHODS_HELP)],
    seeds: Annotated[int, typer.Option(metavar="N", min=1, help="Run each method with the seeds 0 to N - 1.")],
    out: Annotated[Path, file_option(metavar="DIR", help="The study's folder. Use it again to resume or extend.")],
    reading: ShopOptions,
    objective: Annotated[
        str | None, one_of(OBJECTIVES, help=f"One of {', '.join(OBJECTIVES)}. Default: as for solve.")
    ] = None,
    evaluations: Annotated[
        int | None,
        typer.Option(
            metavar="N", min=1, help="Schedules to try in each run. Without any limit: 20 x operations x machines."
        ),
    ] = None,
    time_limit: Annotated[float | None, typer.Option(metavar="S", help="Seconds for each run.")] = None,
    threads: Annotated[int, typer.Option(metavar="N", min=1, help="Threads for each run.")] = 1,
    workers: Annotated[
        int | None, typer.Option(metavar="N", min=1, help="Runs at a time. Default: as many as the cores allow.")
    ] = None,
    scheduler: Annotated[str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask scheduler.")] = None,
) -> int:
    """Run each method on each shop with each seed, and audit and save every run."""
    from fjspt import study
    from fjspt.study.methods import resolve
    from fjspt.study.patterns import expanded
    from fjspt.study.planning import Source, common_objective

    instances = expanded(instances)
    started, names = time.monotonic(), ",".join(methods)
    solvers = {method.entry.solver for method in resolve(names) if method.entry.solver}
    sources = [Source(reading.read(path, more=path is not instances[-1]), path.name) for path in instances]
    chosen = common_objective(sources, objective)
    sources = [source._replace(shop=shop_for(source.shop, chosen)) for source in sources]
    made: list[Run] = []

    def on_progress(done: int, total: int, finished: "Run | None") -> None:
        if finished:
            made.append(finished)
            _tell_failure(made)
        elif done < total:
            if done:
                terminal.notice(f"Resuming: {done:,} of {total:,} runs are done.")
            for solver in sorted(solvers) if scheduler is None else ():
                load_solver(solver, chosen, [source.shop for source in sources])
        show(done, total)

    with _progress_bar() as show, interrupts.deferred() as stop:
        result = study.run(
            sources,
            names,
            seeds=seeds,
            out=out,
            objective=chosen,
            evaluations=evaluations,
            time_limit=time_limit,
            threads=threads,
            workers=workers,
            scheduler=scheduler,
            progress=on_progress,
            stop=stop,
        )
    failed = sum(each.status == "failed" for each in made)
    work = f"Made {count(len(made), 'run')} in {time.monotonic() - started:.1f} s" if made else "No new runs"
    terminal.say(f"{work}{f', of which {failed:,} failed' if failed else ''}.")
    if result._table_behind:
        terminal.say(f"{out / 'runs.csv'} is out of date. Close it, and the same command brings it up to date.")
    else:
        terminal.say(f"{out / 'runs.csv'} holds {count(len(result.runs), 'run')}.")
    if result.interrupted:
        terminal.say("The same command resumes the study.")
        return ExitCode.INTERRUPTED
    terminal.say(f"Next: fjspt study report {shlex.quote(str(out))}")
    return ExitCode.NOT_MET if failed else ExitCode.DONE


@app.command()
def report(
    folder: Annotated[Path, typer.Argument(metavar="DIR", readable=False, help="The study's folder.")],
    out: Annotated[Path | None, file_option(metavar="DIR", help="Write here instead of the study's folder.")] = None,
    methods: Annotated[str | None, typer.Option(metavar="A,B", help="Compare only these methods.")] = None,
    reference: Annotated[
        str | None, typer.Option(metavar="NAME", help="The method to test on each shop. Default: the first.")
    ] = None,
) -> None:
    """Write a study's statistics and figures as CSV, Markdown and one HTML page."""
    from fjspt import study
    from fjspt.study.analysis.page import method_table

    written = study.report(folder, out=out, methods=methods, reference=reference)
    table = method_table(written.tables["methods"])
    terminal.say_table(table.headings, table.rows)
    for note in written.notes:
        terminal.notice(f"Note: {note}")
    terminal.say(f"Wrote {written.html}, and beside it the same as Markdown, CSV and PNG.")


def _tell_failure(made: list["Run"]) -> None:
    last = made[-1]
    if last.status == "failed" and sum(each.status == "failed" for each in made) <= _MOST_FAILURES_SHOWN:
        terminal.notice(f"Failed: {last.method} on {last.instance}, seed {last.seed}: {last.error}")


@contextmanager
def _progress_bar() -> Iterator[Callable[[int, int], None]]:
    """A bar on a terminal, from the first call on; elsewhere a line now and then."""
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeElapsedColumn, TimeRemainingColumn

    columns = (BarColumn(), MofNCompleteColumn(), "runs", TimeElapsedColumn(), "spent", TimeRemainingColumn(), "left")
    bar = Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False)
    last_line = time.monotonic()

    def show(done: int, total: int) -> None:
        nonlocal last_line
        if terminal.is_terminal(sys.stderr):
            if not bar.task_ids:
                bar.add_task("", total=total, completed=done)
                bar.start()
            bar.update(bar.task_ids[0], completed=done)
        elif time.monotonic() - last_line > _SECONDS_BETWEEN_LINES:
            last_line = time.monotonic()
            terminal.notice(f"{done:,} of {total:,} runs are done.")

    try:
        yield show
    finally:
        if bar.task_ids:
            with suppress(OSError):  # the terminal may have been closed
                bar.stop()
