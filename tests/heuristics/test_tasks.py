"""The graph of tasks: its decoder against the audit and the model, and its annealer against its decoder."""

from dataclasses import replace

import numpy as np
import pytest
from helpers.shops import random_shop
from hypothesis import given, settings
from hypothesis import strategies as st

import fjspt
from fjspt.heuristics.archive import make_room, new_archive
from fjspt.heuristics.jit.rng import new_rng
from fjspt.heuristics.plus.chaining import anneal
from fjspt.heuristics.plus.chaining.construct import Dispatcher
from fjspt.heuristics.plus.chaining.relaxing import with_vehicles, without_fleet
from fjspt.heuristics.plus.course import Course
from fjspt.heuristics.problem import Solution, as_good_as, new_problem
from fjspt.heuristics.tasks.codec import TaskCodec
from fjspt.instances.objectives import objective_for

seeds = st.integers(0, 10**6)


def codec_of(seed, **size):
    """Of a shop with a fleet or set-ups, with calendars, or with both. Due dates count in every other one."""
    shop = random_shop(seed, changeover=seed % 3 > 0, calendar=seed % 3 < 2, **size)
    return TaskCodec(shop, new_problem(shop, objective_for(shop, None) if seed % 2 else "energy"))


def random_solution(codec, seed):
    p, rng = codec.problem, np.random.default_rng(seed)
    choices = rng.integers(p.first_choice[:-1], p.first_choice[1:])
    vehicles = rng.integers(max(1, codec.plant.fleet.vehicles), size=p.size)
    order, switch_on = rng.permutation(np.repeat(p.job_of, 2)), rng.integers(-20, 40, codec.times).clip(0) / 2
    return Solution(order.astype(np.uint32), np.append(choices, vehicles).astype(np.uint32), switch_on)


@given(seeds)
def test_the_decoder_agrees_with_the_audit_and_times_as_well_as_the_model(seed):
    codec = codec_of(seed, jobs=5, machines=4, operations=4)
    solution = random_solution(codec, seed)
    f, found = codec.figures(solution), fjspt.audit(codec.shop, codec.schedule(solution))
    assert {violation.rule for violation in found.violations} <= {"deadline", "pinned"}
    assert f.lateness == sum(violation.amount for violation in found.violations)
    assert f.tardiness == (found.tardiness if codec.problem.for_tardiness else 0)
    assert (f.energy, f.processing, f.idle, f.transport) == pytest.approx(found.energy)
    assert (f.makespan, f.num_idle, f.num_trans) == (found.makespan, found.num_idle, found.num_trans)
    if not (f.lateness or codec.times or found.tardiness is not None):
        assert f.energy == pytest.approx(found.model.best_timing_energy)


@given(seeds)
def test_a_schedule_is_encoded_with_its_machines_and_its_vehicles_orders(seed):
    codec = codec_of(seed, jobs=6, machines=4, operations=4)
    schedule = codec.schedule(random_solution(codec, seed))
    again = codec.schedule(codec.encode(schedule))
    assert again.operations == schedule.operations
    assert [trip._replace(vehicle=0) for trip in again.trips] == [trip._replace(vehicle=0) for trip in schedule.trips]


@pytest.mark.parametrize("hurries", [False, True], ids=["energy", "time"])
@pytest.mark.parametrize("move", range(len(anneal.MOVES)), ids=anneal.MOVES)
@settings(max_examples=30)
@given(seeds, st.sampled_from([0.3, 3.0, 300.0]), st.sampled_from([3, 25]))
def test_each_move_leaves_the_walk_as_the_decoder_would_time_and_price_it(move, hurries, seed, temperature, jobs):
    codec = codec_of(seed, jobs=jobs, machines=5, operations=6)
    p, k, archive = codec.problem, codec.plant, new_archive(codec.width, 4)
    make_room(archive, 4)
    a = anneal.new_task_annealer(p, k, fjspt.SearchSettings(epsilon=0, alpha=0), new_rng(seed))
    a.learner.least_epsilon, a.learner.q[:, move] = 0, 1e9
    if not hurries and p.for_tardiness:
        p = as_good_as(p, 0.0)
    course = Course(temperature, temperature, thrift=1.5, hurries=hurries, makespan_price=float(hurries))
    anneal.begin(p, k, a, random_solution(codec, seed), course, 10**9)
    for _ in range(4):
        anneal.anneal_tasks(p, k, p, archive, a, 1, 0.0, 0.0)
        g, order = a.walk.graph, a.walk.graph.order[: a.walk.graph.count]
        assert (a.walk.place[order] == np.arange(g.count)).all()
        walked = replace(encoding_of(codec, g), times=a.walk.proposed)
        d = codec.decode(walked, replace(p, idling=replace(p.idling, starts_late=False)))
        for name in ("resource", "before", "after", "earlier", "later", "gap", "lag", "time"):
            assert (getattr(g, name)[order] == getattr(d.graph, name)[order]).all()
        if hurries or not p.idling.starts_late or a.walk.prices.exact:
            assert (g.end[order] == d.graph.end[order]).all()
            assert (a.walk.makespan, a.stock.lateness) == pytest.approx((d.figures.makespan, d.figures.lateness))
            assert a.stock.tardiness == pytest.approx(d.figures.tardiness, abs=1e-7)
            assert hurries or a.stock.energy == pytest.approx(codec.figures(walked).energy)
        elif (
            a.stock.lateness + a.stock.tardiness < 1e-6 and not k.switches
        ):  # the walk's own switching-on times are at best the best
            assert a.stock.energy >= codec.figures(walked).energy - 1e-6


def encoding_of(codec, g):
    p, tasks = codec.problem, []
    for task in g.order[: g.count].tolist():
        tasks += [task - 1, task] if task % 2 and not g.active[task - 1] else [task]
    vehicles = np.where(g.active[: codec.width : 2], g.resource[: codec.width : 2].astype(int) - p.machines, 0)
    ms = np.append(g.entry[1 : codec.width : 2], vehicles)
    return Solution(p.job_of[np.array(tasks) // 2].astype(np.uint32), ms.astype(np.uint32))


def test_the_first_solution_gathers_families():
    jobs = [fjspt.Job(f"J{j}", [fjspt.Operation({"M": 1}, setup=10)], family="ABC"[j % 3]) for j in range(12)]
    shop = fjspt.Instance([fjspt.Machine("M")], jobs)
    codec = TaskCodec(shop, new_problem(shop))
    assert (
        codec.figures(Dispatcher(codec, np.arange(12, dtype=np.uint32)).solution(np.arange(12.0), 0.02)).makespan
        == 12 + 3 * 10
    )


@given(seeds)
def test_vehicles_are_added_to_a_plan_without_changing_the_machines_orders(seed):
    shop = replace(random_shop(seed, jobs=6, operations=4, changeover=True), fleet=fjspt.Fleet(2, 1))
    free, codec = (TaskCodec(each, new_problem(each)) for each in (without_fleet(shop), shop))
    plan = free.schedule(random_solution(free, seed))
    carried = codec.schedule(with_vehicles(codec, plan))
    queues = [[row[:3] for row in sorted(each, key=lambda row: (row.machine, row.start))] for each in (plan, carried)]
    assert queues[0] == queues[1]
