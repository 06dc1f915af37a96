import os
import pickle
import signal
import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest
from helpers.schedules import random_plan
from helpers.shops import random_shop

import fjspt
from fjspt import Schedule, SearchSettings
from fjspt.heuristics.codec import PlainCodec

SHOP = fjspt.generate(12, 7, seed=3)
FOR_EVER = {"time_limit": 3600}
each_method = pytest.mark.parametrize("method", ["auto", "exact", "qqd", "qqd-plus"])


@pytest.mark.parametrize("objective", ["energy", "makespan"])
@pytest.mark.parametrize("threads", [1, 3])
def test_seed_threads_and_evaluations_decide_the_schedule(objective, threads):
    options = {"method": "qqd-plus", "objective": objective, "threads": threads, "evaluations": 30_001}
    first, again, other = (fjspt.solve(SHOP, seed=seed, **options) for seed in (1, 1, 2))
    assert (first.schedule, first.archive) == (again.schedule, again.archive)
    assert first.archive != other.archive
    assert first.evaluations == 30_001


def test_auto_on_evaluations_returns_the_searchs_schedule_with_a_better_bound():
    auto, alone = (
        fjspt.solve(SHOP, evaluations=20_000, **more) for more in ({"time_limit": 10}, {"method": "qqd-plus"})
    )
    assert auto.schedule == alone.schedule
    assert auto.lower_bound > alone.lower_bound == fjspt.route_bound(SHOP)


@pytest.mark.parametrize("method", ["auto", "qqd-plus"])
def test_it_stops_once_the_bound_is_met(method):
    result = fjspt.solve(fjspt.generate(60, 3), method=method, **FOR_EVER)
    assert (result.status, result.gap, result.interrupted) == ("optimal", 0, False)


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("method", ["qqd", "qqd-plus"])
def test_a_start_is_never_made_worse(seed, method):
    shop = random_shop(seed, jobs=8, machines=4, deadlines=False)
    good = fjspt.solve(shop, method="qqd-plus", evaluations=20_000)
    for start in (good.schedule, random_plan(shop, seed)[0]):
        result = fjspt.solve(shop, method=method, evaluations=1, start_from=start)
        assert result.value <= result.start_value == fjspt.audit(shop, start, cross_check=False).energy.total


def test_a_start_may_be_late_but_not_broken():
    slow = random_plan(SHOP, 0)[0]
    due = replace(SHOP, deadline=max(row.end for row in slow) - 1)
    result = fjspt.solve(due, method="qqd-plus", evaluations=1000, start_from=slow)
    assert (result.status, result.start_value) == ("feasible", None)
    with pytest.raises(fjspt.InputError, match="breaks the shop's rules"):
        fjspt.solve(SHOP, start_from=Schedule(slow.operations[1:]))


@each_method
@pytest.mark.parametrize("by_signal", [False, True])
def test_an_interrupt_keeps_the_best_so_far(method, by_signal):
    stop, seen = threading.Event(), []

    def interrupt(now):
        assert threading.current_thread() is threading.main_thread()
        if now.best is not None and not seen:
            seen.append(now.best)
            os.kill(os.getpid(), signal.SIGINT) if by_signal else stop.set()

    before = threading.active_count()
    result = fjspt.solve(SHOP, method=method, progress=interrupt, stop=stop, **FOR_EVER)
    assert result.interrupted
    assert result.value <= seen[0]
    assert threading.active_count() <= before
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


@each_method
def test_a_failing_callback_ends_the_solve(method):
    def fail(now):
        if now.seconds > 0.05:
            raise ZeroDivisionError

    with pytest.raises(ZeroDivisionError):
        fjspt.solve(SHOP, method=method, progress=fail, **FOR_EVER)


@each_method
def test_even_no_time_gives_a_schedule(method):
    result = fjspt.solve(SHOP, method=method, time_limit=1e-6)
    assert fjspt.audit(SHOP, result.schedule, cross_check=False).feasible


def test_solves_in_threads_are_silent_and_do_not_mix(capfd):
    shops = [fjspt.generate(4, 3, 3, seed) for seed in range(4)]
    with ThreadPoolExecutor(4) as pool:
        together = list(pool.map(lambda shop: fjspt.solve(shop, time_limit=120), shops))
    assert [result.value for result in together] == [fjspt.solve(shop, method="exact").value for shop in shops]
    assert capfd.readouterr() == ("", "")


def test_the_trace_only_improves_and_a_result_pickles():
    result = pickle.loads(pickle.dumps(fjspt.solve(SHOP, method="qqd-plus", evaluations=50_000)))
    for column in ([p.seconds for p in result.trace], [-p.best for p in result.trace], [p.bound for p in result.trace]):
        assert column == sorted(column)
    worst = result.archive[-1]
    assert fjspt.audit(SHOP, worst.schedule, cross_check=False).energy.total == worst.energy > result.value


@pytest.mark.parametrize(("delay", "message"), [(-1, "fails the audit"), (1, "the decoder gives energy")])
def test_a_disagreement_with_the_audit_is_loud(monkeypatch, delay, message):
    honest = PlainCodec.schedule

    def shifted(*args):
        return Schedule([row._replace(start=row.start + delay, end=row.end + delay) for row in honest(*args)])

    monkeypatch.setattr(PlainCodec, "schedule", shifted)
    with pytest.raises(fjspt.InternalError, match=message):
        fjspt.solve(SHOP, method="qqd", evaluations=200)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "qqd+"}, "did you mean"),
        ({"objective": "time"}, "one of energy, makespan"),
        ({"time_limit": 0}, "positive"),
        ({"time_limit": float("nan")}, "positive"),
        ({"evaluations": 1.5}, "whole number"),
        ({"seed": -1}, "seed"),
        ({"threads": 0}, "threads"),
        ({"method": "qqd", "formulation": "positional"}, "no effect"),
        ({"critical_path": "networkx"}, "no effect"),
        ({"method": "exact", "evaluations": 5}, "no effect"),
        ({"settings": SearchSettings(local_search=False)}, "no effect"),
        ({"start_from": "plan.json"}, "Schedule"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(fjspt.InputError, match=message):
        fjspt.solve(SHOP, **options)
