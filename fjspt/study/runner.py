"""Runs instances × methods × seeds into a folder."""

import os
import pickle
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from itertools import islice
from pathlib import Path
from typing import Any

import cloudpickle

from fjspt.errors import InputError
from fjspt.formats import read
from fjspt.instances.checks import listed, shown
from fjspt.instances.objectives import shop_for
from fjspt.instances.shop import Instance
from fjspt.study.execution.backends import Backend, Local
from fjspt.study.execution.trial import Trial
from fjspt.study.folder import Folder
from fjspt.study.methods import Method, Methods, budget, checked, resolve
from fjspt.study.patterns import expanded
from fjspt.study.planning import Fitted, Request, Source, common_objective, fit
from fjspt.study.records import Conditions, Key, Plan, Run, Study, storable

MAX_RUNS = 1_000_000

Shop = Instance | str | os.PathLike[str]
OnProgress = Callable[[int, int, Run | None], None]


def run(
    instances: Shop | Iterable[Shop | Source],
    methods: Methods,
    *,
    seeds: int | Iterable[int],
    out: str | os.PathLike[str],
    objective: str | None = None,
    evaluations: int | None = None,
    time_limit: float | None = None,
    threads: int = 1,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: OnProgress | None = None,
    stop: threading.Event | None = None,
) -> Study:
    """Makes every run that the folder `out` lacks or that failed there, and returns the whole study.

    `instances` are shops, files or patterns such as "shops/*.json". `methods` are names such as "v-q" or
    "qqd:batch=40", or functions, in a list or in a dict by name. A function gets the shop, and by name whichever it
    takes of `seed`, `evaluations`, `time_limit`, `objective` and `threads`; it returns a Schedule, a Result or None.
    `seeds=N` means 0 to N - 1. Without `evaluations` or `time_limit`, a run has the paper's budget of
    20 × operations × machines evaluations. Without an `objective`, it is the one that `solve` chooses for all shops.

    `progress(done, total, run)` is called at the start, with None, and after each run is saved. Ctrl-C, or setting
    `stop`, drops the runs in progress and returns the study with `interrupted` set.
    """
    from fjspt.solver.options import whole

    limits = _limits(evaluations=evaluations, time_limit=time_limit, threads=threads)
    workers = None if workers is None else whole(workers, "workers", 1, MAX_RUNS)
    sources = _sources(instances)
    conditions = Conditions(objective=common_objective(sources, objective), **limits)
    sources = [source._replace(shop=shop_for(source.shop, conditions.objective)) for source in sources]
    request = Request(conditions, sources, resolve(methods), _seeds(seeds))
    if len(request.sources) * len(request.methods) * len(request.seeds) > MAX_RUNS:
        raise InputError(f"a study holds at most {MAX_RUNS:,} runs")
    functions = {method.entry.name: _pickled(method) for method in request.methods}

    folder = Folder(Path(out))
    with folder.locked():
        fitted, done = _open(folder, request)
        trials = list(_trials(request, fitted, functions))
        pending = [trial for trial in trials if trial.key not in done]
        try:
            if progress:
                progress(len(trials) - len(pending), len(trials), None)
            left = len(pending)
            if pending:
                with closing(_backend(request, pending, workers, scheduler)) as backend:
                    for saved in _work(backend, pending, folder, stop or threading.Event()):
                        left -= 1
                        if progress:
                            progress(len(trials) - left, len(trials), saved)
        except KeyboardInterrupt:
            left = 1
        finally:
            folder.tidy()
        return folder.study(interrupted=left > 0)


def _limits(**given: Any) -> dict[str, Any]:
    options = checked(**given)
    return {name: getattr(options, name) for name, value in given.items() if value is not None}


def _sources(instances: Shop | Iterable[Shop | Source]) -> list[Source]:
    """The command line reads its files itself, and passes Sources."""
    given = [instances] if isinstance(instances, Instance | str | os.PathLike) else listed(instances, "instances")
    if not given:
        raise InputError("a study needs at least one instance")
    return [Source(shop, file and storable(file)) for item in given for shop, file in _sources_of(item)]


def _sources_of(item: Shop | Source) -> list[Source]:
    if isinstance(item, str | os.PathLike):
        return [Source(read(file), file.name) for file in expanded([Path(item)])]
    if isinstance(item, Instance):
        return [Source(item, None)]
    if isinstance(item, Source):
        return [item]
    raise InputError(f"an instance must be an Instance or a file, not {shown(item)}")


def _seeds(seeds: int | Iterable[int]) -> list[int]:
    from fjspt.solver.options import whole

    if not isinstance(seeds, Iterable):
        return list(range(whole(seeds, "seeds", 1, MAX_RUNS)))
    chosen = [whole(seed, "a seed", 0, 2**63 - 1) for seed in islice(seeds, MAX_RUNS + 1)]
    if not chosen:
        raise InputError("a study needs at least one seed")
    return list(dict.fromkeys(chosen))


def _pickled(method: Method) -> bytes | None:
    try:
        return cloudpickle.dumps(method.function) if method.function else None
    except Exception as error:
        raise InputError(f"cannot be sent to a worker: {error}", place=f"method {shown(method.entry.name)}") from None


def _open(folder: Folder, request: Request) -> tuple[Fitted, set[Key]]:
    """Saves the plan that holds the request. A folder without a single result has nothing to mix, and starts anew."""
    earlier = folder.plan() if folder.has_plan() else None
    done = {key for key, run in folder.runs().items() if run.status != "failed"}
    if earlier is None or not done:
        earlier = Plan(conditions=request.conditions)
    try:
        fitted = fit(request, earlier, done, folder.shop)
    except InputError as error:
        raise error.in_file(folder.path) from None
    folder.save_plan(fitted.plan, {e: shop for e, shop in fitted.shops.items() if e not in earlier.instances})
    folder.tidy()
    return fitted, done


def _trials(request: Request, fitted: Fitted, functions: dict[str, bytes | None]) -> Iterator[Trial]:
    """Seed by seed, so that a study cut short is still balanced."""
    conditions = request.conditions
    shops = {entry: pickle.dumps(shop) for entry, shop in fitted.shops.items()}
    for seed in request.seeds:
        shared = {"seed": seed, "objective": conditions.objective, "threads": conditions.threads}
        for instance, shop in shops.items():
            for method, _ in fitted.methods:
                options = shared | budget(conditions, instance, method)
                file = f"schedules/{instance.stem}/{method.stem}-seed{seed}.json"
                yield Trial((instance.name, method.name, seed), shop, method, functions[method.name], options, file)


def _backend(request: Request, trials: list[Trial], workers: int | None, scheduler: str | None) -> Backend:
    from fjspt.solver import prepare

    if scheduler is not None:
        from fjspt.study.execution.cluster.backend import Cluster

        return Cluster(scheduler, workers)
    objective, shops = request.conditions.objective, [source.shop for source in request.sources]
    for solver in sorted({trial.method.solver for trial in trials if trial.method.solver}):
        prepare(solver, objective, shops)  # once, and not in every worker at the same time
    cores = checked().threads  # a lone solve takes them all
    return Local(min(len(trials), workers or max(1, cores // request.conditions.threads)))


def _work(backend: Backend, trials: list[Trial], folder: Folder, stop: threading.Event) -> Iterator[Run]:
    waiting, left = iter(trials), len(trials)
    while left and not stop.is_set():
        for trial in islice(waiting, max(0, backend.room())):
            backend.submit(trial)
        finished = backend.collect()
        for record, schedule in finished:
            folder.save_run(record, schedule)
        left -= len(finished)
        yield from (record for record, _ in finished)
