"""Seeded news for a shop and its plan: breakdowns, actual times, rush orders and cancellations, in whole numbers."""

import random
from collections.abc import Mapping
from dataclasses import replace
from itertools import count, islice
from typing import NamedTuple

import fjspt
from fjspt import Instance, Schedule
from fjspt.schedules.records import with_records
from fjspt.validate.rule_audit import check_plan
from helpers.enumeration import any_schedule, optimum
from helpers.files import noticed
from helpers.past import Past
from helpers.promises import broken_promises, frozen_steps
from helpers.shops import in_whole_numbers, random_shop


class Day(NamedTuple):
    """What planning again is given. `gone` are the jobs that the shop has lost, as a `Reading` needs them."""

    shop: Instance
    plan: Schedule
    now: float
    freeze: float | None = None
    gone: tuple = ()

    @property
    def past(self):
        return Past(self.shop, self.plan, self.now, self.gone)

    @property
    def frozen(self):
        return frozen_steps(self.past, self.freeze)

    @property
    def objectives(self):
        dated = any(job.due is not None for job in self.shop.jobs)
        return ["cost" if self.shop.tariff else "energy", "makespan", *["tardiness"] * dated]

    def replan(self, **options):
        """The answer, once it is known to keep every promise and to pass the rule audit."""
        result, _ = noticed(fjspt.replan, self.shop, self.plan, self.now, freeze=self.freeze, threads=1, **options)
        if result.schedule:
            assert broken_promises(*self[:4], result, self.gone) == []
            assert check_plan(self.shop, result.schedule).violations == ()
        return result

    def optimum(self, objective, released=()):
        """With all that is frozen kept, but for these steps."""
        kept = self.frozen - set(released)
        return optimum(self.shop, objective, plan=self.plan, now=self.now, kept=kept, gone=self.gone)


def breakdown(day, rng):
    k, begin = rng.randrange(len(day.shop.machines)), max(0, round(day.now) + rng.choice([-2, -1, 0, 0, 0, 1, 3]))
    machines = list(day.shop.machines)
    machines[k] = replace(machines[k], breaks=[*machines[k].breaks, (begin, begin + rng.randint(1, 8))])
    return day._replace(shop=replace(day.shop, machines=machines))


def delay(day, rng):
    """What has started takes longer, so that it may overlap what the plan has after it."""
    return _with_actual(day, rng, lambda row: row._replace(end=row.end + rng.randint(1, 4)))


def early_end(day, rng):
    def shortened(row):
        return row._replace(end=row.end - rng.randint(1, 3)) if row.end - row.start > 3 else row

    return _with_actual(day, rng, shortened)


def late_start(day, rng):
    def shifted(row):
        lag = rng.randint(1, 3)
        return row._replace(start=row.start + lag, end=row.end + lag) if row.start + lag < day.now else row

    return _with_actual(day, rng, shifted)


def rush_order(day, rng):
    """The first steps of one of the shop's jobs again, free of its pins and its deadline."""
    like = rng.choice(day.shop.jobs)
    steps = [replace(each, start=None, wait=0) for each in like.operations[: rng.randint(1, 2)]]
    due = None if like.due is None else round(day.now) + rng.randint(2, 10)
    name = f"Rush {len(day.shop.jobs) + len(day.gone) + 1}"
    job = replace(like, name=name, operations=steps, release=rng.choice([0, round(day.now)]), deadline=None, due=due)
    return _with_jobs(day, [*day.shop.jobs, job])


def cancellation(day, rng):
    planned = [job for job in day.shop.jobs if any(row.job == job.name for row in day.plan)]
    return without_job(day, rng.choice(planned)) if len(planned) > 1 else day


def without_job(day, job):
    machines = {row.operation: row.machine for row in day.plan if row.job == job.name}

    def as_planned(old, name):
        setup = old.setup.get(name) if isinstance(old.setup, Mapping) else old.setup
        powers = {name: old.powers[name]} if name in old.powers else {}
        return replace(old, times={name: old.times[name]}, powers=powers, setup=setup)

    steps = [as_planned(each, machines[n]) for n, each in enumerate(job.operations, 1)]
    day = _with_jobs(day, [each for each in day.shop.jobs if each is not job])
    return day._replace(gone=(*day.gone, replace(job, operations=steps)))


NEWS = breakdown, delay, early_end, late_start, rush_order, cancellation


def random_day(seed, news=NEWS):
    """A tiny shop under any mix of rules with a plan, a moment and up to three pieces of news; or None.

    The plan is feasible but random, so that there is mostly something to gain. At most five operations are left.
    """
    rng = random.Random(seed)
    rules = {name: rng.random() < 0.5 for name in ("changeover", "calendar", "power")}
    shop = in_whole_numbers(random_shop(seed, jobs=3, operations=2 + seed % 2, **rules))
    if not 3 <= shop.num_operations <= 6 - bool(shop.fleet) or not (drawn := any_schedule(shop, seed)):
        return None
    plan = drawn[0] if rng.random() < 0.5 else optimum(shop, "makespan").schedule
    plan = with_records(shop, plan)
    now = max(0, rng.choice([row.start for row in plan]) + rng.choice([-2, -1, -1, 0, 1, 1, 2]))
    day = Day(shop, plan, now, now + rng.randint(1, 10) if rng.random() < 0.3 else None)
    for event in rng.choices(news, k=rng.randint(0, 3)) if news else ():
        day = event(day, rng)
    day = day._replace(shop=replace(day.shop, name=f"day{seed}"))
    left = day.shop.num_operations - sum(job in {each.name for each in day.shop.jobs} for job, _ in day.past.rows)
    return day if left <= 5 - bool(shop.fleet) else None


def tiny_days(number, first_seed=0, news=NEWS):
    return list(islice(filter(None, (random_day(seed, news) for seed in count(first_seed))), number))


def _with_actual(day, rng, change):
    """One of the three operations that started last is changed."""
    names = {job.name for job in day.shop.jobs}
    started = sorted((row for row in day.plan if row.start < day.now and row.job in names), key=lambda row: row.start)
    chosen = rng.choice(started[-3:] or [None])
    return day._replace(plan=replace(day.plan, operations=[change(row) if row is chosen else row for row in day.plan]))


def _with_jobs(day, jobs):
    return day._replace(shop=replace(day.shop, jobs=jobs))
