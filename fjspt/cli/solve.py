"""`fjspt solve`."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

import typer

import fjspt
from fjspt.cli import comparisons, interrupts, summaries, terminal
from fjspt.cli.exit_code import ExitCode
from fjspt.cli.options import AsJson, InstanceFile, Seed, Threads, file_option, one_of, with_option_groups
from fjspt.cli.outputs import Outputs
from fjspt.cli.pictures import PANEL, Pictures
from fjspt.cli.progress import live_progress, load_solver
from fjspt.cli.shop_options import ScheduleOptions, ShopOptions
from fjspt.errors import InputError
from fjspt.instances.objectives import shop_for
from fjspt.instances.shop import Instance
from fjspt.schedules.result import Elite, Result
from fjspt.schedules.schedule import Schedule
from fjspt.settings import CRITICAL_PATHS, FORMULATIONS, METHODS, OBJECTIVES, SearchSettings

_SETTINGS = "For researchers: the method and its settings"
_OBJECTIVE_HELP = (
    "What to keep low: energy, cost, makespan (the time until the last job ends) or tardiness (the lateness of all "
    "jobs). Default: tardiness with due dates, else cost with a tariff, else energy."
)
_TIME_HELP = "Seconds to search. Default: 10 for solve, and 2 for replan."
_METHOD_HELP = (
    "qqd is the search of Qin et al. (2025), and qqd-plus a stronger one. exact solves a mathematical model (a MILP). "
    "auto runs qqd-plus and the model together. Without a limit, exact gets 60 s and qqd the paper's budget."
)
_PATH_HELP = f"qqd: what finds the longest chain of work, {' or '.join(CRITICAL_PATHS)}. Only the speed differs."
_DEFAULT_ALTERNATIVES = 10


def _setting(name: str, help: str, metavar: str = "X") -> Any:
    default = getattr(SearchSettings, name)
    return typer.Option(metavar=metavar, help=f"{help} Default: {default}.", rich_help_panel=_SETTINGS)


def _switch(flag: str, help: str) -> Any:
    return typer.Option(flag, help=help, rich_help_panel=_SETTINGS)


@dataclass(frozen=True)
class MethodOptions:
    """Each field is the keyword of `fjspt.solve` with that name."""

    objective: Annotated[str | None, one_of(OBJECTIVES, help=_OBJECTIVE_HELP)] = None
    time_limit: Annotated[float | None, typer.Option(metavar="S", help=_TIME_HELP)] = None
    evaluations: Annotated[
        int | None,
        typer.Option(metavar="N", min=1, help="Stop after trying N schedules, so that a run repeats exactly."),
    ] = None
    seed: Seed = 0
    threads: Threads = None
    method: Annotated[str, one_of(METHODS, help=_METHOD_HELP, panel=_SETTINGS)] = "auto"
    formulation: Annotated[
        str | None,
        one_of(
            FORMULATIONS, help=f"How the exact model orders the work: {' or '.join(FORMULATIONS)}.", panel=_SETTINGS
        ),
    ] = None
    critical_path: Annotated[str, one_of(CRITICAL_PATHS, help=_PATH_HELP, panel=_SETTINGS)] = "compiled"


@dataclass(frozen=True)
class SettingOptions:
    batch: Annotated[
        int | None,
        _setting("batch", "qqd: how many random schedules it starts with, and how many states it learns for.", "N"),
    ] = None
    alpha: Annotated[
        float | None, _setting("alpha", "How fast the search at first learns which kinds of change pay.")
    ] = None
    gamma: Annotated[float | None, _setting("gamma", "How much later gains count in that learning.")] = None
    epsilon: Annotated[float | None, _setting("epsilon", "The chance, at first, of a random kind of change.")] = None
    epsilon_decay: Annotated[float | None, _setting("epsilon_decay", "The factor on epsilon after each step.")] = None
    no_archive: Annotated[
        bool, _switch("--no-archive", "Keep only the best schedule, and no archive of alternatives.")
    ] = False
    no_learning: Annotated[bool, _switch("--no-learning", "Choose each kind of change at random.")] = False
    no_local_search: Annotated[
        bool, _switch("--no-local-search", "qqd: make blind changes, not the paper's six aimed ones.")
    ] = False

    def settings(self) -> SearchSettings | None:
        given: dict[str, Any] = {}
        for name, value in vars(self).items():
            if value is True:
                given[name.removeprefix("no_")] = False
            elif value is not None and value is not False:
                given[name] = value
        return SearchSettings(**given) if given else None


@dataclass(frozen=True)
class Saving:
    output: Annotated[
        Path | None, file_option("-o", "--output", help="Save the schedule as JSON, CSV or XLSX.", panel=PANEL)
    ] = None
    alternatives: Annotated[
        int | None,
        typer.Option(
            metavar="N", min=1, help="List the N best of the other schedules that were found.", rich_help_panel=PANEL
        ),
    ] = None
    save_alternatives: Annotated[
        Path | None,
        file_option(metavar="DIR", help=f"Save those listed (default: {_DEFAULT_ALTERNATIVES}) there.", panel=PANEL),
    ] = None
    save_least_late: Annotated[
        Path | None, file_option(help="If no schedule meets the deadlines, save the nearest miss.", panel=PANEL)
    ] = None

    def listed(self, result: Result) -> tuple[Elite, ...]:
        return result.archive[: self.alternatives or (_DEFAULT_ALTERNATIVES if self.save_alternatives else 0)]


@with_option_groups
def solve(
    instance: InstanceFile,
    how: MethodOptions,
    saving: Saving,
    pictures: Pictures,
    reading: ShopOptions,
    schedule_reading: ScheduleOptions,
    tuning: SettingOptions,
    start_from: Annotated[
        Path | None, file_option(metavar="SCHEDULE", help="Start from this schedule; the answer is never worse.")
    ] = None,
    as_json: AsJson = False,
) -> ExitCode:
    """Make a schedule, and say how near it is to the best."""
    kinds = ("gantt", "energy", "load", "convergence") + (() if how.method == "exact" else ("archive",))
    if how.method == "exact" and (saving.alternatives or saving.save_alternatives):
        raise InputError("--method exact finds only one schedule, so it has no alternatives to list or save")
    outputs = Outputs([instance, start_from, *reading.files()])
    outputs.reserve_schedule(saving.output)
    outputs.reserve_schedule(saving.save_least_late)
    pictures.reserve(outputs, kinds)
    outputs.reserve_series(saving.save_alternatives, "alternative")
    settings = tuning.settings()

    shop = shop_for(reading.read(instance, more=start_from), how.objective)
    start = schedule_reading.read(start_from, shop, reading) if start_from else None
    objective = _checked_objective(shop, how, settings, start, start_from)
    load_solver(how.method, objective, [shop])
    with interrupts.deferred() as stop:
        with live_progress(shop, objective) as progress:
            result = fjspt.solve(shop, **vars(how), start_from=start, settings=settings, progress=progress, stop=stop)
        result = reading.recorded_in(result)
        with interrupts.saving():
            _save(outputs, saving, shop, result)
        _print(shop, result, saving, as_json)
        outputs.announce()
        outputs.write_series("alternative", saving.save_alternatives, [e.schedule for e in saving.listed(result)], shop)
        undrawable = ("convergence", "archive") if result.least_late else kinds
        impossible, sole_copy = () if result.schedule else undrawable, not (outputs.holds_schedule or as_json)
        pictures.draw(outputs, kinds, shop, result, impossible=impossible, sole_copy=sole_copy)
    outputs.finish()
    return ExitCode.DONE if result.schedule else ExitCode.NOT_MET


def _checked_objective(
    shop: Instance, how: MethodOptions, settings: SearchSettings | None, start: Schedule | None, file: Path | None
) -> str:
    """Refuse now what the solver would refuse only after a first compile."""
    from fjspt.solver import check_options

    options = check_options(shop, **vars(how), settings=settings)
    try:
        check_options(shop, start_from=start)
    except InputError as error:
        raise error.in_file(file) from None
    return options.objective


def _save(outputs: Outputs, saving: Saving, shop: Instance, result: Result) -> None:
    outputs.write_schedule("the schedule", saving.output, result, shop)
    late = result.least_late.schedule if result.least_late else None
    outputs.write_schedule("the least-late schedule", saving.save_least_late, late, shop)


def _print(shop: Instance, result: Result, saving: Saving, as_json: bool) -> None:
    from fjspt.formats.schedule_json import result_document

    if as_json:
        terminal.say_json(result_document(result))
        if result.schedule is None:
            summaries.offer_way_out(shop, terminal.notice)
        return
    summaries.say_result(shop, result)
    if listed := saving.listed(result):
        comparisons.say_alternatives(shop, listed, len(result.archive))
    if result.least_late and not saving.save_least_late:
        terminal.notice("--save-least-late FILE saves the least-late schedule.")
