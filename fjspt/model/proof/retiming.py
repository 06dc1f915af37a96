"""The model of one plan. It is linear in size, holds any timing of the plan, and finds that of least energy.

Under a calendar it gives each operation one slot, so it has no whole variable left.
"""

from collections.abc import Mapping, Sequence
from typing import Any

from pyomo.core import value

from fjspt.clock import Clock
from fjspt.errors import InternalError
from fjspt.model.formulation import positional
from fjspt.model.formulation.equations import add_job_times, has_makespan, routing_model
from fjspt.model.formulation.rules import calendar, fleet, outset, setup
from fjspt.model.formulation.rules.idle_policy import late_starters, starts_late, switched_on
from fjspt.model.formulation.scope import Choice
from fjspt.model.highs.programme import Programme
from fjspt.model.proof.plan import Plan

Timing = Sequence[float]

_MOST_PASSES = 30
_SMALL = 500  # operations
_DECIDED = (
    *("eq07_trip_from", "eq07_trip_to", "eq08_start_on_machine", "eq09_duration", "eq12_one_machine"),
    *("eq13_one_holder", "eq13_fill_from_front", "eq14_one_position", "in_use"),
    *("one_before", "one_after", "setup_total", "trip_duration", "vehicle_collects", "vehicle_goes_on"),
    *("fleet_size", "empty_run", "empty_total", "one_slot", "paused", "one_span"),
)


def best_timing(plan: Plan, objective: str, given: Timing) -> Timing | None:
    """The best starts by the objective, then by energy, or None. HiGHS is asked only where a delay can pay.

    Under a calendar they are at least as good as the `given` ones.
    """
    earliest = plan.earliest
    if earliest is None or plan.is_late(earliest):
        return None
    if objective == "makespan":
        plan.keep_makespan(earliest)
    elif objective == "tardiness":
        plan.keep_tardiness(earliest)
    return PlanModel(plan, given).best_timing() if starts_late(plan.scope) else earliest


class PlanModel:
    """The positional model over a plan alone, with all fixed but its moments. These reach to those of `given`."""

    def __init__(self, plan: Plan, given: Timing, horizon: float | None = None) -> None:
        self.plan, self.scope, self._given, self._clock = plan, plan.scope, given, Clock()
        self._slots: calendar.Slots | None = None
        self._has_gaps = bool(calendar.steps(self.scope) or calendar.waiting_stations(self.scope))
        self.is_exact = not (self._has_gaps and starts_late(self.scope))  # whether no timing beats `best_timing`
        # Only a late switching on can make another slot than the earliest pay. The machines' first starts decide that.
        firsts = (k.choices[0] for k in self.scope.stations)
        held = not self.is_exact and plan.soonest({c: given[c.step.index] for c in firsts})
        self._seeds = [starts for starts in (plan.earliest, held) if starts and not plan.is_late(starts)]
        scope, clock = self.scope, self._clock
        scope.horizon = max(
            0.0, plan.makespan(given), *(map(self._reach, self._seeds) if horizon is None else [horizon])
        )
        for station in scope.stations:
            station.closes = scope.horizon
        for c in plan.choices:
            c.earliest, c.latest = 0.0, scope.horizon
        self.m = m = routing_model(scope, clock)
        add_job_times(m, scope, clock)
        positional.add_sequencing(m, scope, clock, in_order=True)
        setup.add_sequencing(m, scope, clock, plan.changeovers)
        outset.add_sequencing(m, scope, clock)
        fleet.add_sequencing(m, scope, clock, plan.runs)
        self._fix("X", "Y", "Z", "U", "A", "V", "H")
        for c in plan.choices:
            m.T[c.step.key].fix(c.time, skip_validation=True)
        for k in setup.stations(scope):
            m.S[k.key].fix(plan.setup_time(k), skip_validation=True)
        for o in fleet.carried_steps(scope):
            m.TR[o.key].fix(plan.trips[o.index], skip_validation=True)
        if scope.shop.fleet:
            m.empty.fix(plan.empty_time, skip_validation=True)

    def put_given(self, departures: Mapping[int, float]) -> None:
        """Gives the time variables the values that the given starts and these departures imply."""
        m, scope, starts = self.m, self.scope, self._given
        slots = self._take_slots(starts)
        outset.fix_sides(m, scope, starts)
        for i, depart in departures.items():
            _put(m.D[scope.steps[i].key], depart)
        for k in scope.stations:
            for q, c in enumerate(k.choices, 1):
                _put(m.B[c.step.key], start := starts[c.step.index])
                if k.hours.has_gaps:
                    _put(m.Bo[c.step.key], start := start - slots.of_choice[c][0].closed)
                _put(m.Bk[c.key], start)
                _put(m.Bq[k.key, q], start)
        for k, (on, off) in zip(scope.powered, switched_on(scope, starts), strict=True):
            for variable, time in ((m.on, on), (m.off, off), (m.idle, off - on - self.plan.busy_time(k))):
                _put(variable[k.key], time)
        if has_makespan(scope):
            _put(m.makespan, self.plan.makespan(starts))
        for k, (span,) in slots.of_makespan.items():
            _put(m.closed[k.key], span.closed)

    def best_timing(self) -> Timing | None:
        """The earliest starts that have the least energy, by HiGHS; None if the plan cannot be timed.

        Under `first_to_last` with closed time, that is the least in the slots of the earliest or the given timing.
        """
        found: list[Timing] = []
        for seed in self._seeds:
            before = self._slots
            if self._take_slots(seed) != before or not found:
                found.append(self._solved(seed))
        return min(found, key=self._rank, default=None)

    def _rank(self, starts: Timing) -> tuple[float, float]:
        """Energies that differ by rounding alone tie, and the earlier timing wins."""
        return float(f"{self.plan.energy(starts):.13g}"), sum(starts)

    def _solved(self, seed: list[float]) -> list[float]:
        """The best timing in the slots of one that keeps the rules."""
        m, plan = self.m, self.plan
        self._admit(seed)
        programme = Programme(m, self._clock, horizon=self._reach(seed), magnitude=plan.energy(seed))
        if (status := programme.solve(self._clock).status) != "solved":
            if self._has_gaps:  # no linear row lets work that overruns a closing by the tolerance end then
                return seed
            raise InternalError(f"HiGHS finds no timing ({status}) for machines and an order that have one")
        solved = [m.B[c.step.key].value for c in plan.choices]
        delayed = self._compacted(solved) if starts_late(self.scope) else None
        starts = seed if not delayed or plan.is_late(delayed) else min(seed, delayed, key=self._rank)
        energy = plan.energy(solved if self._has_gaps else starts)  # compacting can reach better slots
        if abs(energy - value(m.energy)) > programme.error * 100 * len(starts):
            raise InternalError(f"HiGHS times a plan at {value(m.energy)!r}, but its starts at {energy!r}")
        return starts

    def _admit(self, seed: Timing) -> None:
        """Drops the rows that the plan decides, and lets a timing pass that keeps the rules only by the tolerance."""
        m = self.m
        for name in _DECIDED:
            if rows := m.component(name):
                rows.deactivate()
        for c, start in zip(self.plan.choices, seed, strict=True):
            if not c.step.after and c.end(start) > c.step.deadline:
                m.deadline[c.step.key].set_value(m.B[c.step.key] <= start)
            if c.step.pin is not None:
                m.pinned[c.step.key].set_value(m.B[c.step.key] == start)

    def _take_slots(self, starts: Timing) -> calendar.Slots:
        """Fixes each operation to the slot of its start."""
        scope, makespan = self.scope, self.plan.makespan(starts)
        chosen = (o.choices[0] for o in calendar.steps(scope))
        slots = calendar.Slots(
            {c: [c.station.hours.slot_at(starts[c.step.index], c.time, scope.horizon)] for c in chosen},
            {k: k.hours.spans(makespan, makespan) for k in calendar.waiting_stations(scope)},
        )
        if slots != self._slots:
            self._slots = slots
            calendar.add_slots(self.m, scope, self._clock, slots)
            self._fix("N", "K")
            for c, (slot,) in slots.of_choice.items():
                self.m.pause[c.step.key].fix(slot.pause, skip_validation=True)
        return slots

    def _fix(self, *names: str) -> None:
        for name in names:
            if hasattr(self.m, name):
                self.m.component(name).fix(1, skip_validation=True)

    def _reach(self, seed: Timing) -> float:
        """A time by which a best timing in the slots of this one ends: from its last start, all in turn."""
        plan = self.plan
        in_turn = sum(c.end(start) - start + c.step.wait for c, start in zip(plan.choices, seed, strict=True))
        return max(seed) + in_turn + sum(plan.trips) + sum(arc.time for arc in plan.changeovers) + plan.empty_time

    def _compacted(self, given: Timing) -> list[float] | None:
        """The earliest starts that keep no machine on for longer than the `given` ones, free of a solver's noise.

        They are sought in any slots if the plan is small, and otherwise, or if that takes long, from the model's on.
        """
        slots = self._slots.of_choice if self._slots else {}
        in_slots = {c: slot.earliest for c, (slot,) in slots.items()}
        for floors in ({}, in_slots) if 0 < len(slots) <= _SMALL else (in_slots,):
            if starts := self._raised(floors, given):
                return starts
        return self.plan.soonest({k.choices[0]: given[k.choices[0].step.index] for k in self.scope.stations})

    def _raised(self, floors: dict[Choice, float], given: Timing) -> list[float] | None:
        """Raises the floors of machines that are on for longer than `given`. None if that does not settle soon."""

        def in_open_time(c: Choice, starts: Timing) -> float:
            return c.station.hours.open_by(starts[c.step.index])

        ends = [(k.choices[0], k.choices[-1]) for k in late_starters(self.scope)]
        lengths = [in_open_time(last, given) - in_open_time(first, given) for first, last in ends]
        noise = 1e-13 * self._reach(given)
        for _ in range(_MOST_PASSES):
            if (starts := self.plan.soonest(floors)) is None:
                break
            least = {a: in_open_time(b, starts) - length for (a, b), length in zip(ends, lengths, strict=True)}
            raised = {c: c.station.hours.end(0.0, x) for c, x in least.items() if x > in_open_time(c, starts) + noise}
            if not raised:
                return starts
            floors = floors | raised
        return None


def _put(variable: Any, time: float) -> None:
    variable.set_value(time, skip_validation=True)
