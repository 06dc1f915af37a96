"""Cuts on how a shop winds down: a group of machines stays on until the others have done the work that feeds it.

There is one for each set of machines, so they are added only where a solution of the relaxation breaks them.
"""

import math
from collections import defaultdict
from typing import Any

from pyomo.core import Block, ConstraintList, quicksum

from fjspt.model.bounds.cuts.startup import any_first
from fjspt.model.bounds.validity import holds_under
from fjspt.model.formulation.families import Model, binaries, shares, times
from fjspt.model.formulation.scope import Choice, Scope, Station
from fjspt.model.formulation.setup_ranges import setup_ranges

Group = frozenset[Station]

_GROUPS_A_ROUND = 2
_WITNESSES = 4  # operations of a machine that can show that it feeds the group at all


@holds_under("transport depot release deadline fleet setup pin wait due from_zero outset", otherwise=False)
def add_feeding_cuts(m: Model, scope: Scope, added: set[Group]) -> bool:
    """Adds cuts that the solution in the model breaks, notes their groups in `added`, and tells whether it has any."""
    groups = [group for group in _starved_groups(m, scope) if group not in added][:_GROUPS_A_ROUND]
    for group in groups:
        _add_group(m, scope, group)
    added.update(groups)
    return bool(groups)


def _starved_groups(m: Model, scope: Scope) -> list[Group]:
    """Groups that the solution in the model switches off too soon, the worst first.

    It tries each machine alone, and each set of the machines that end first.
    """
    route = [max(o.choices, key=lambda c: m.X[c.key].value) for o in scope.steps]
    by_end = sorted(scope.stations, key=lambda k: m.off[k.key].value)
    groups = [frozenset(by_end[:n]) for n in range(2, len(by_end))] + [frozenset([k]) for k in by_end]
    shortfall = {}
    for group in groups:
        work: dict[Station, float] = defaultdict(float)
        feeds = False
        for c in reversed(route):
            feeds = c.station in group or (feeds and c.step.after is not None)
            if feeds and c.station not in group:
                work[c.station] += c.time
        off = max(m.off[k.key].value for k in group)
        lead = _lead_times(scope, group) if work else {}
        shortfall[group] = max((time + _margin(k, lead) - off for k, time in work.items()), default=0.0)
    return sorted((g for g in groups if shortfall[g] > 1e-6 * scope.horizon), key=lambda g: -shortfall[g])


def _add_group(m: Model, scope: Scope, group: Group) -> None:
    """For each machine outside: its work whose job goes on to the group, with its set-ups, <= the group's last end."""
    block = Block(concrete=True)
    members = sorted(group, key=lambda k: k.index)
    m.add_component(f"feeding_{'_'.join(str(k.index) for k in members)}", block)
    block.rows = ConstraintList()
    lead = _lead_times(scope, group)
    free = _add_free_routes(m, block, scope, group, lead)
    last_end = _add_last_end(m, block, members)
    feeders = {k: [c for c in k.choices if lead[c] < math.inf] for k in scope.stations if k not in group}
    block.feeds = shares((k.key for k, choices in feeders.items() if choices), "1 if the machine feeds the group")
    if hasattr(m, "batches"):
        block.runs = shares(m.batches, "1 if the machine runs the family before it has fed the group")
    for k, choices in feeders.items():
        if choices:
            work = quicksum(c.time * (m.X[c.key] - free.get(c, 0)) for c in choices)
            if k.sets_up and hasattr(m, "batches"):
                work += _add_setups(m, block, scope, {c: m.X[c.key] - free.get(c, 0) for c in choices})
            block.rows.add(work + _margin(k, lead) * block.feeds[k.key] <= last_end)
            for c in sorted(choices, key=lambda c: (c in free, c.excess))[:_WITNESSES]:
                block.rows.add(m.X[c.key] - free.get(c, 0) <= block.feeds[k.key])


def _add_setups(m: Model, block: Any, scope: Scope, feeds: dict[Choice, Any]) -> Any:
    """A term that is at most a machine's set-ups between its first operation and the last that `feeds` the group."""
    ranges, terms = setup_ranges(scope.shop), {}
    for c, fed in feeds.items():
        if c.least_setup:
            terms[c.key] = c.least_setup * (fed - any_first(m, [c]))
        if (batch := (c.station.key, ranges.batch.item(c.index))) in m.batches:
            block.rows.add(fed <= block.runs[batch])
            if batch not in terms:
                entered = block.runs[batch] - any_first(m, m.batches[batch])
                block.rows.add(entered >= 0)
                terms[batch] = ranges.entry.item(c.index) * entered
    return quicksum(terms.values())


def _lead_times(scope: Scope, group: Group) -> dict[Choice, float]:
    """By choice: the least time from its end to the end of a later operation of its job in the group."""
    lead: dict[Choice, float] = {}
    for c in reversed(scope.choices):
        ways = (t.lag + t.target.time + (0 if t.target.station in group else lead[t.target]) for t in c.outbound)
        lead[c] = min(ways, default=math.inf)
    return lead


def _margin(k: Station, lead: dict[Choice, float]) -> float:
    """The least time before and after a machine's work for the group."""
    return min(c.earliest for c in k.choices) + min(lead[c] for c in k.choices)


def _add_free_routes(m: Model, block: Any, scope: Scope, group: Group, lead: dict[Choice, float]) -> dict[Choice, Any]:
    """By choice that can avoid the group: a term that is 1 only if it is taken and its job never comes there after."""
    free: dict[Choice, Any] = {}
    undecided = []
    for c in reversed(scope.choices):
        if c.station not in group and (lead[c] == math.inf or any(trip.target in free for trip in c.outbound)):
            free[c] = m.X[c.key]
            if lead[c] < math.inf:
                undecided.append(c)
    block.free = shares((c.key for c in undecided), "1 if the job avoids the group from here on")
    for c in undecided:
        free[c] = block.free[c.key]
        block.rows.add(free[c] <= quicksum(m.Z[trip.key] for trip in c.outbound if trip.target in free))
    for o in dict.fromkeys(c.step for c in undecided):
        if o.after and any(c.key in block.free for c in o.after.choices):
            here, onward = (quicksum(free[c] for c in step.choices if c in free) for step in (o, o.after))
            block.rows.add(here <= onward)
    return free


def _add_last_end(m: Model, block: Any, members: list[Station]) -> Any:
    """A term that is at most the latest `off` in the group."""
    if len(members) == 1:
        return m.off[members[0].key]
    block.last = binaries((k.key for k in members), "1 if the machine is the group's last to end")
    block.end = times({"group": (0, max(k.closes for k in members))}, "when the group's last machine ends")
    block.rows.add(quicksum(block.last.values()) == 1)
    for k in members:
        least = sum(c.time for c in k.choices if len(c.step.choices) == 1)
        others = quicksum(max(0, other.closes - least) * block.last[other.key] for other in members if other is not k)
        block.rows.add(block.end["group"] <= m.off[k.key] + others)
    return block.end["group"]
