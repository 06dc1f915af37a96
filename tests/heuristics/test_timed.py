"""The annealer of timed plans, against the rule audit."""

from dataclasses import replace

import pytest
from helpers.shops import random_shop
from hypothesis import given, settings
from hypothesis import strategies as st

import fjspt
from fjspt.heuristics.archive import bill, make_room, new_archive
from fjspt.heuristics.codec import new_codec
from fjspt.heuristics.jit.rng import new_rng
from fjspt.heuristics.plus.shifting.anneal import anneal_timed, begin, new_timed_annealer
from fjspt.heuristics.plus.shifting.heat import scales_of, usual
from fjspt.heuristics.plus.shifting.plan import store
from fjspt.heuristics.timed.retiming import retimed
from fjspt.instances.objectives import bill_of
from fjspt.solver.vetting import bill_in, vet

seeds = st.integers(0, 10**6)


def planned(seed, **size):
    """A shop, and a first schedule that may be late."""
    shop = random_shop(seed, power=True, **size)
    result = fjspt.solve(shop, method="qqd-plus", objective=bill_of(shop), evaluations=1, threads=1)
    return shop, result.schedule or (result.least_late and result.least_late.schedule), result


@settings(max_examples=60)
@given(seeds, st.booleans())
def test_after_any_walk_the_running_totals_are_those_of_the_audit(seed, packs):
    shop, schedule, _ = planned(seed, jobs=8, machines=4, operations=4)
    if schedule is None:
        return
    codec = new_codec(shop, bill_of(shop))
    p, k, scales = codec.problem, codec.plant, scales_of(codec, max(row.end for row in schedule))
    a, archive = (
        new_timed_annealer(codec, scales, fjspt.SearchSettings(), new_rng(seed)),
        new_archive(k.tasks, 1, p.size),
    )
    make_room(archive, 1)
    begin(a, codec.encode(schedule), replace(usual(scales, 3), packs=packs and not p.priced), 10**6)
    anneal_timed(p, k, codec.meter, p, archive, a, 250 * k.tasks, 0.0, 0.0)
    store(p, k, a.plan, a.solution)
    found, now = vet(shop, codec.schedule(a.solution), bill_of(shop)), a.plan.now
    assert [row.start for row in found.schedule] == pytest.approx(list(a.solution.times))
    assert (now.makespan, now.lateness) == pytest.approx((found.makespan, sum(found.lateness.values())), abs=1e-6)
    assert now.bill == pytest.approx(bill(p, codec.figures(a.solution)), abs=1e-6)
    if not (found.lateness and shop.tariff):
        assert now.bill == pytest.approx(bill_in(found), abs=1e-6)


@settings(max_examples=15)
@given(seeds)
def test_a_retiming_keeps_the_order_and_makes_nothing_worse(seed):
    shop, schedule, before = planned(seed, jobs=4)
    if before.schedule is None:
        return
    after = vet(shop, retimed(shop, schedule), bill_of(shop))

    def orders(plan):
        return [row[:3] for row in sorted(plan, key=lambda row: (row.machine, row.start))]

    assert orders(after.schedule) == orders(schedule) and not after.lateness
    assert after.value <= before.value + 1e-9 and (after.tardiness or 0) <= (before.tardiness or 0) + 1e-9
