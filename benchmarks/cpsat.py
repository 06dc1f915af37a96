"""The peer that the search is measured against: OR-Tools CP-SAT on the same problem. Needs the `bench` extra.

It has optional intervals, a Boolean for each machine pair of a trip linked as a flow, and a load constraint for each
machine. With its defaults CP-SAT spends 10 s in presolve, so probing and symmetry detection are off and presolve
makes one pass. It starts from a complete hint, the cheapest routes list-scheduled, and above 60 operations runs
only its large neighbourhood search. It covers shops with whole times, `from_zero` and no deadlines.
"""

import numpy as np
from ortools.sat.python import cp_model

import fjspt
from fjspt.instances.flat import choices, flat_shop, is_first, trip_energies, trip_times
from fjspt.schedules.schedule import from_starts, to_starts

CENTS = 100  # CP-SAT takes whole numbers, so energies are counted in hundredths


def whole(value: float) -> int:
    if abs(value - round(value)) > 1e-6:
        raise ValueError(f"the peer needs whole times, and energies in hundredths, not {value}")
    return round(value)


class Peer:
    def __init__(self, shop: fjspt.Instance) -> None:
        if shop.idle_policy != "from_zero" or np.isfinite(flat_shop(shop).deadline).any():
            raise ValueError("the peer knows neither deadlines nor other idle policies")
        self.shop, self.t, self.model = shop, flat_shop(shop), cp_model.CpModel()
        first = fjspt.solve(shop, method="qqd-plus", evaluations=1).schedule
        self.hinted_machines, self.hinted_starts = to_starts(shop, first)
        self.hinted_ends = [row.end for row in first]
        self.horizon = whole(2 * max(self.hinted_ends))
        self.costs, self.runs_on, self.starts, self.ends = [], [], [], []
        for op in range(shop.num_operations):
            self.add_operation(op)
            self.add_trip(op)
        for k in range(len(shop.machines)):
            self.add_machine(k)
        self.model.minimize(sum(self.costs))

    def variable(self, most: int, hint: float) -> cp_model.IntVar:
        variable = self.model.new_bool_var("") if most == 1 else self.model.new_int_var(0, most, "")
        self.model.add_hint(variable, whole(hint))
        return variable

    def options(self, op: int) -> list[tuple[int, int, float]]:
        own = choices(self.t, op)
        return list(zip(self.t.machine[own].tolist(), map(whole, self.t.time[own]), self.t.energy[own], strict=True))

    def add_operation(self, op: int) -> None:
        runs_on = {k: self.variable(1, k == self.hinted_machines[op]) for k, _, _ in self.options(op)}
        start, end = (self.variable(self.horizon, hints[op]) for hints in (self.hinted_starts, self.hinted_ends))
        self.model.add_exactly_one(runs_on.values())
        self.model.add(end == start + sum(time * runs_on[k] for k, time, _ in self.options(op)))
        for k, time, energy in self.options(op):  # idle energy is paid on the machine's end, less its load
            self.costs.append(whole(CENTS * (energy - self.t.idle_power[k] * time)) * runs_on[k])
        self.runs_on.append(runs_on)
        self.starts.append(start)
        self.ends.append(end)

    def add_trip(self, op: int) -> None:
        if is_first(self.t, op):
            trips, ready = [list(self.runs_on[op].values())], whole(self.t.release[self.t.job_of[op]])
        else:
            hinted, ready = tuple(self.hinted_machines[op - 1 : op + 1]), self.ends[op - 1]
            trips = [[self.variable(1, (a, b) == hinted) for b in self.runs_on[op]] for a in self.runs_on[op - 1]]
            for lines, ends in ((trips, self.runs_on[op - 1]), (zip(*trips, strict=True), self.runs_on[op])):
                for line, chosen in zip(lines, ends.values(), strict=True):
                    self.model.add(sum(line) == chosen)
        flat = [trip for row in trips for trip in row]
        weighted = cp_model.LinearExpr.weighted_sum
        self.model.add(self.starts[op] >= ready + weighted(flat, [*map(whole, trip_times(self.t, op).flat)]))
        self.costs.append(weighted(flat, [whole(CENTS * energy) for energy in trip_energies(self.t, op).flat]))

    def add_machine(self, k: int) -> None:
        times = {op: time for op in range(len(self.starts)) for machine, time, _ in self.options(op) if machine == k}
        hinted = max((self.hinted_ends[op] for op in times if self.hinted_machines[op] == k), default=0)
        off, interval = self.variable(self.horizon, hinted), self.model.new_optional_fixed_size_interval_var
        self.model.add_no_overlap(
            interval(self.starts[op], time, self.runs_on[op][k], "") for op, time in times.items()
        )
        for op in times:
            self.model.add(off >= self.ends[op]).only_enforce_if(self.runs_on[op][k])
        self.model.add(off >= sum(time * self.runs_on[op][k] for op, time in times.items()))
        self.costs.append(whole(CENTS * self.t.idle_power[k]) * off)

    def energy(self, seconds: float, workers: int, seed: int) -> float:
        """The audited energy of its best schedule. Building the model is not counted in `seconds`."""
        solver = cp_model.CpSolver()
        chosen = solver.parameters
        chosen.max_time_in_seconds, chosen.num_workers, chosen.random_seed = seconds, workers, seed
        chosen.cp_model_probing_level, chosen.symmetry_level, chosen.max_presolve_iterations = 0, 0, 1
        chosen.use_lns_only = self.shop.num_operations > 60
        machines, starts = self.hinted_machines, self.hinted_starts
        if solver.solve(self.model) in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            machines = [next(k for k, runs in runs_on.items() if solver.value(runs)) for runs_on in self.runs_on]
            starts = [solver.value(start) for start in self.starts]
        found = fjspt.audit(self.shop, from_starts(self.shop, machines, starts), cross_check=False)
        assert found.feasible, found.violations
        return found.energy.total
