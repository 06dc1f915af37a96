"""Closes or opens a whole machine in one step, which a cooling hardly ever does."""

import numpy as np

from fjspt.heuristics.jit.arrays import Indices
from fjspt.heuristics.plus import tuning
from fjspt.heuristics.problem import Problem, Solution

MachineSet = frozenset[int]


def machines_of(p: Problem, choices: np.ndarray | slice = slice(None)) -> MachineSet:
    """The machines of these choices, or of all."""
    return frozenset(np.flatnonzero(np.bincount(p.machine[choices])).tolist())


def optional_machines(p: Problem) -> MachineSet:
    """Those that can run something, and that no operation needs."""
    return machines_of(p) - machines_of(p, p.first_choice[:-1][np.diff(p.first_choice) == 1])


def kicked(p: Problem, solution: Solution, rng: np.random.Generator) -> Solution:
    """The solution with one machine closed, one opened, or both, as far as that can be done."""
    return with_choices(solution, _kicked(p, solution.ms[: p.size], rng))


def with_choices(solution: Solution, choices: np.ndarray) -> Solution:
    """It keeps the order, and the vehicles and times if it has any."""
    return Solution(solution.os, np.append(choices, solution.ms[len(choices) :]).astype(np.uint32), solution.times)


def _kicked(p: Problem, ms: Indices, rng: np.random.Generator) -> Indices:
    used, way = machines_of(p, ms), rng.random()
    unused = sorted(machines_of(p) - used)
    if not unused or way >= tuning.OPEN + tuning.SWAP:
        return _closed(p, ms, used, used, rng)
    opened = unused[rng.integers(len(unused))]
    ms = _opened(p, ms, opened, p.time[ms].sum() / (len(used) + 1))
    return ms if way < tuning.OPEN else _closed(p, ms, used | {opened}, used, rng)


def _operations(p: Problem) -> np.ndarray:
    """By choice."""
    return np.repeat(np.arange(p.size), np.diff(p.first_choice))


def _opened(p: Problem, ms: Indices, machine: int, load: float) -> Indices:
    """The machine gets about that load, of the operations that gain most by it."""
    ms, op_of, choices = ms.copy(), _operations(p), np.flatnonzero(p.machine == machine)
    choices = choices[np.argsort(p.energy[choices] - p.energy[ms[op_of[choices]]], kind="stable")]
    choices = choices[np.cumsum(p.time[choices]) - p.time[choices] < load]
    ms[op_of[choices]] = choices
    return ms


def _closed(p: Problem, ms: Indices, machines: MachineSet, among: MachineSet, rng: np.random.Generator) -> Indices:
    """One machine `among` these hands its operations to about the cheapest of the other `machines`."""
    is_open = np.zeros(p.machines, bool)
    is_open[list(machines)] = True
    without_refuge = np.add.reduceat(is_open[p.machine].astype(int), p.first_choice[:-1]) == 1
    closable = sorted(among - machines_of(p, ms[without_refuge]))
    if not closable:
        return ms
    is_open[closable[rng.integers(len(closable))]] = False
    price = np.where(is_open[p.machine], p.energy * rng.uniform(1, 1 + tuning.REFUGE_NOISE, len(p.energy)), np.inf)
    cheapest = np.lexsort((price, _operations(p)))[p.first_choice[:-1]]
    return np.where(is_open[p.machine[ms]], ms, cheapest).astype(np.uint32)
