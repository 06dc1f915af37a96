"""The options of `fjspt solve` and `fjspt replan`: how to search, and what to save."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

import typer

from fjspt.cli.options import Seed, Threads, file_option, one_of
from fjspt.cli.pictures import PANEL
from fjspt.schedules.result import Elite, Result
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
