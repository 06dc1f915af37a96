"""How each method divides its time between the search and HiGHS."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from fjspt.clock import Clock
from fjspt.heuristics.jit.kernels import load
from fjspt.heuristics.search import Budget, Search
from fjspt.instances.objectives import bill_of
from fjspt.instances.rules import rules_of
from fjspt.instances.shop import Instance
from fjspt.model.formulation.size import model_size
from fjspt.model.outcome import meets
from fjspt.schedules.schedule import Schedule
from fjspt.solver.options import Options
from fjspt.solver.prover import Prover
from fjspt.solver.scoreboard import Scoreboard

# `auto` hands a shop to HiGHS up to this size.
SMALL_OPERATIONS = 60
SMALL_ROWS = 15_000
# Operations, by rule. Beyond them HiGHS proves nothing, and only takes a core away.
SMALL_UNDER = {"fleet": 15, "setup": 20, "restart": 18, "base_load": 18, "tariff": 12}

# Shares of the time limit.
HEAD_START = 0.05  # the search alone, so that HiGHS has a good cut-off
RELAXATION = 0.5
BRIEF_SEARCH = 0.2  # for a start of the exact method, or for the least-late schedule of an infeasible shop
SAVING_ENERGY = 0.15  # by HiGHS, at the best makespan or tardiness
RELAXATION_BEFORE_PROOF = 0.125  # the whole model gives the better bound

LONGEST_HEAD_START = 1.0
HEAD_START_SECONDS = 2e-3  # at most, for each operation
# A brief search has so much for each operation squared, and a little more for tiny shops.
BRIEF_EVALUATIONS, FEWEST_EVALUATIONS = 1000, 100_000
BRIEF_SECONDS, FEWEST_SECONDS = 1e-3, 0.1
PROOF_SECONDS = 2.0  # after a search on evaluations alone


class Work(NamedTuple):
    """What a method leaves behind, beside the scoreboard: its search, and HiGHS's best schedule."""

    search: Search
    exact: Schedule | None
    bill_bound: float | None  # for the schedules that are as good by another objective


def prepare(
    method: str, objective: str, shops: Iterable[Instance], on_compile: Callable[[], None] | None = None
) -> None:
    """Loads the kernels that the method needs for these shops. `on_compile` is called before a one-time compile."""
    if method == "qqd":
        from fjspt.heuristics.qqd.search import KERNELS

        load(KERNELS, on_compile)
    else:
        from fjspt.heuristics.plus.choosing import search_for

        kernels = []
        for shop in shops:
            kernels += search_for(shop, objective).kernels(shop, objective)
            if shop.outset:
                from fjspt.heuristics.mending.search import KERNELS as MENDING

                kernels += MENDING
        load(kernels, on_compile)


def run_method(shop: Instance, options: Options, clock: Clock, board: Scoreboard) -> Work:
    most = min(SMALL_UNDER.get(rule, SMALL_OPERATIONS) for rule in rules_of(shop))
    small = shop.num_operations <= most and model_size(shop, options.formulation, options.objective) <= SMALL_ROWS
    proves = options.method == "auto" and small
    # Beside a proof the search gives up one core. On evaluations the two take turns.
    search = _new_search(shop, options, max(1, options.threads - (proves and options.evaluations is None)))
    if options.start_from is not None:
        search.inbox.put(options.start_from)
        search.exchange()
    prover = Prover(search, options, board, clock)
    if options.method == "exact":
        _exact(search, prover, clock)
    elif options.evaluations is None:
        _side_by_side(search, prover, clock, proves)
    else:
        _in_turn(search, prover, clock, proves)
    # On evaluations the schedule must not depend on how far HiGHS got in its time.
    repeatable = options.evaluations is not None and search.best_value() is not None
    return Work(search, None if repeatable else prover.schedule, prover.bill_bound)


def _new_search(shop: Instance, options: Options, threads: int) -> Search:
    if options.method == "qqd":
        from fjspt.heuristics.qqd.search import QQD

        return QQD(shop, options.objective, options.seed, options.settings, options.critical_path)
    from fjspt.heuristics.plus.choosing import search_for

    return search_for(shop, options.objective)(shop, options.objective, options.seed, options.settings, threads)


def _exact(search: Search, prover: Prover, clock: Clock) -> None:
    board, seconds = prover.board, clock.remaining()
    evaluations = max(BRIEF_EVALUATIONS * search.problem.size**2, FEWEST_EVALUATIONS)
    search.run(Budget(clock.stage(BRIEF_SEARCH * seconds), evaluations, board.report, board.suffices))

    def work() -> None:
        if prover.options.objective == "tardiness":  # its bound by prices is far above the model's own
            prover.relax(RELAXATION_BEFORE_PROOF * seconds)
        prover.prove()
        if prover.options.objective != bill_of(search.shop):
            prover.lower_bill(SAVING_ENERGY * seconds)

    prover.complete(work)


def _side_by_side(search: Search, prover: Prover, clock: Clock, proves: bool) -> None:
    board, seconds = prover.board, clock.remaining()
    for_bill = prover.options.objective == bill_of(search.shop)
    brief = min(BRIEF_SEARCH * seconds, BRIEF_SECONDS * search.problem.size**2 + FEWEST_SECONDS)

    def work() -> None:
        prover.pause(min(HEAD_START * seconds, LONGEST_HEAD_START, HEAD_START_SECONDS * search.problem.size))
        prover.relax((RELAXATION_BEFORE_PROOF if proves else RELAXATION) * seconds)
        if proves:
            prover.prove()

    def is_over() -> bool:
        if board.infeasible:
            return clock.elapsed() > brief
        return for_bill and board.is_settled()  # after a proof of another objective, the bill is still to be lowered

    with prover.beside(work):
        search.run(Budget(Clock(parent=clock, stop_when=is_over), None, board.report, board.suffices))
    if proves and not for_bill:
        prover.clock = clock.stage()
        prover.complete(lambda: prover.lower_bill(SAVING_ENERGY * seconds))


def _in_turn(search: Search, prover: Prover, clock: Clock, proves: bool) -> None:
    board, options = prover.board, prover.options
    bound = board.bound
    search.run(Budget(clock, options.evaluations, board.report, lambda best: meets(best, bound)))
    if options.method == "auto" or options.time_limit is not None:
        if options.time_limit is None:
            prover.clock = clock.stage(PROOF_SECONDS)

        def work() -> None:
            prover.relax(RELAXATION * prover.clock.remaining())
            if proves:
                prover.prove(shares_schedules=search.best_value() is None)

        prover.complete(work)
