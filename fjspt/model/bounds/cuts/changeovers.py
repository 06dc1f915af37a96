"""Cuts on a machine's time for set-ups: each operation takes its least, and each family that it runs takes one more."""

from collections import defaultdict

from fjspt.clock import Clock
from fjspt.model.bounds.cuts.startup import any_first, first_setup_time, first_variables
from fjspt.model.bounds.validity import holds_under
from fjspt.model.formulation.families import Model, Rows, add_families, shares, total
from fjspt.model.formulation.rules import setup
from fjspt.model.formulation.scope import NO_STEP, Scope
from fjspt.model.formulation.setup_ranges import setup_ranges


@holds_under(
    "transport depot release deadline fleet setup calendar pin wait due from_zero first_to_last until_makespan "
    "restart base_load tariff outset"
)
def add_setup_cuts(m: Model, scope: Scope, clock: Clock) -> None:
    """They build on the first waits, since a machine's first set-up follows no operation."""
    if not (setup.stations(scope) and hasattr(m, "F")):
        return
    ranges = setup_ranges(scope.shop)
    m.batches = defaultdict(list)
    for c in scope.choices:
        if ranges.entry[c.index]:
            m.batches[c.station.key, ranges.batch.item(c.index)].append(c)
    m.Q = shares(m.batches, "1 if the machine runs the family")
    add_families(m, scope, (family_runs, family_opens, least_setups, most_setups, set_up_to_open), clock)


@holds_under(
    "transport depot release deadline fleet setup calendar pin wait due from_zero first_to_last until_makespan "
    "restart base_load tariff outset",
    otherwise=(),
)
def first_follows_none(m: Model, scope: Scope) -> Rows:
    """A[none, b, k] = F[b, k]"""
    for key, first in first_variables(m).items() if hasattr(m, "A") else ():
        if (*NO_STEP, *key) in m.A:
            yield key, m.A[(*NO_STEP, *key)] == first


def family_runs(m: Model, scope: Scope) -> Rows:
    """X[b, k] <= Q[k, f], for b of the family f"""
    for key, choices in m.batches.items():
        forced = [c for c in choices if len(c.step.choices) == 1]
        for c in forced[:1] or choices:
            yield c.key, m.X[c.key] <= m.Q[key]


def family_opens(m: Model, scope: Scope) -> Rows:
    """sum over b of the family f of F[b, k] <= Q[k, f]"""
    for key, choices in m.batches.items():
        yield key, any_first(m, choices) <= m.Q[key]


def least_setups(m: Model, scope: Scope) -> Rows:
    """The first set-up + each other operation's least + what entering each other family adds <= S[k]"""
    ranges, terms = setup_ranges(scope.shop), defaultdict(list)
    for key, choices in m.batches.items():
        terms[key[0]].append(ranges.entry.item(choices[0].index) * m.Q[key])
    for k in setup.stations(scope):
        for c in k.choices:
            if c.least_setup:
                terms[k.key].append(c.least_setup * m.X[c.key])
            if c.may_open and (change := c.first_setup - c.least_setup - ranges.entry.item(c.index)):
                terms[k.key].append(change * m.F[c.key])
        yield k.key, total(terms[k.key]) <= m.S[k.key]


def most_setups(m: Model, scope: Scope) -> Rows:
    """S[k] <= the first set-up + each other operation's longest, where that draws less than idling"""
    for k in setup.stations(scope):
        if k.setup_power < k.idle_power:
            longest = [c.longest_setup * m.X[c.key] for c in k.choices]
            longest += [(c.first_setup - c.longest_setup) * m.F[c.key] for c in k.choices if c.may_open]
            yield k.key, m.S[k.key] <= total(longest)


def set_up_to_open(m: Model, scope: Scope) -> Rows:
    """on[k] + the first set-up <= opens[k]"""
    for k in setup.stations(scope):
        yield k.key, m.on[k.key] + first_setup_time(m, k) <= m.opens[k.key]
