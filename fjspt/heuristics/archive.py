"""The MAP-Elites archive: the best solution for each pair (num_idle, num_trans).

Only occupied cells take room. They fill slots from the front, and a hash table finds a cell's slot. Once the
archive has reached its limit, a new cell takes the slot of the worst elite, if it is better.
"""

from typing import Annotated, Any, NamedTuple

import numpy as np

from fjspt.heuristics.forward import Figures
from fjspt.heuristics.jit.arrays import FloatRows, Floats, IndexRows, Indices, Ints, copy, indices
from fjspt.heuristics.jit.bundle import Bundle
from fjspt.heuristics.jit.kernels import compiled, inlined, kernel
from fjspt.heuristics.jit.kinds import ArrayKind
from fjspt.heuristics.problem import Problem, Solution
from fjspt.limits import TOLERANCE

REJECTED, NEW_CELL, IMPROVED = range(3)
SAME_ENERGY = 1e-12  # a relative difference that rounding explains
Scores = Any  # a cell, the decoder's Figures, or anything else with their names


class Cell(NamedTuple):
    energy: float
    makespan: float
    lateness: float
    num_idle: int
    num_trans: int
    path_length: int
    next_in_bucket: int
    tardiness: float
    cost: float


_CELL = np.dtype(list(Cell.__annotations__.items()))
_BUCKETS = 4096


class Archive(Bundle):
    cells: Annotated[Any, ArrayKind(_CELL)]  # by slot: a record of the elite's figures
    os: IndexRows  # [slot, position]
    ms: IndexRows  # [slot, operation]
    path: IndexRows  # [slot, step]: the elite's critical path, once path_length is not 0
    times: FloatRows  # without columns unless solutions have these
    buckets: Ints  # the first slot of each hash chain, or -1
    limit: int
    count: int = 0
    best: int = 0  # the slot of the best elite


def new_archive(width: int, limit: int, times: int = 0) -> Archive:
    """For solutions whose vectors are so long, and which hold so many times."""
    os, ms, path = indices(3, 0, width)
    return Archive(np.zeros(0, _CELL), os, ms, path, np.zeros((0, times)), np.full(_BUCKETS, -1), limit)


def make_room(archive: Archive, more: int) -> None:
    """Grows the archive to have slots for `more` new cells, as far as its limit allows."""
    count = archive.count
    if min(archive.limit, count + more) > len(archive.cells):
        for name in ("cells", "os", "ms", "path", "times"):
            rows = getattr(archive, name)
            grown = np.zeros((min(archive.limit, 2 * (count + more)), *rows.shape[1:]), rows.dtype)
            grown[:count] = rows[:count]
            setattr(archive, name, grown)


def ranking(p: Problem, archive: Archive) -> list[int]:
    """The occupied slots, the best elite's first."""
    cells = archive.cells[: archive.count]
    keys = [
        cells["cost" if p.priced else "energy"],
        cells["makespan" if p.for_makespan else "tardiness"],
        cells["lateness"],
    ]
    return np.lexsort([*keys, np.arange(archive.count) != archive.best]).tolist()


def figures_at(archive: Archive, slot: int) -> Cell:
    return Cell(*archive.cells[slot].item())


def value_of(p: Problem, figures: Scores) -> float | None:
    """The objective's value, if the figures are those of a schedule that meets the deadlines."""
    value = figures.makespan if p.for_makespan else figures.tardiness if p.for_tardiness else bill(p, figures)
    return None if figures.lateness > 0 else float(value)


def best_value(p: Problem, archive: Archive) -> float | None:
    return value_of(p, figures_at(archive, archive.best)) if archive.count else None


def elite(archive: Archive, slot: int) -> Solution:
    return Solution(archive.os[slot].copy(), archive.ms[slot].copy(), archive.times[slot].copy())


@inlined
def bill(p: Problem, figures: Scores) -> float:
    return figures.cost if p.priced else figures.energy


@compiled
def gain(p: Problem, new: Scores, old: Scores) -> float:
    """(old - new) / |old|, in the first that differs of the lateness, the objective and the bill."""
    if abs(old.lateness - new.lateness) > TOLERANCE:
        return (old.lateness - new.lateness) / max(old.lateness, new.lateness)
    if p.for_makespan and abs(old.makespan - new.makespan) > TOLERANCE:
        return (old.makespan - new.makespan) / old.makespan
    if abs(old.tardiness - new.tardiness) > TOLERANCE:
        return (old.tardiness - new.tardiness) / max(old.tardiness, new.tardiness)
    saved, size = bill(p, old) - bill(p, new), abs(bill(p, old))
    if p.prefers_sooner and abs(saved) <= SAME_ENERGY * size:
        return SAME_ENERGY * (old.makespan - new.makespan) / old.makespan
    return saved / max(size, 1e-300)


@kernel
def offer(p: Problem, archive: Archive, solution: Solution, figures: Figures) -> tuple[int, int, float]:
    """Keeps the solution if its cell is empty or holds a worse one. Gives the outcome, the slot and the reward."""
    return _offer(p, archive, solution.os, solution.ms, solution.times, figures)


@kernel
def absorb(p: Problem, archive: Archive, other: Archive) -> None:
    """Offers the archive all elites of another, which is left empty."""
    for slot in range(other.count):
        _offer(p, archive, other.os[slot], other.ms[slot], other.times[slot], other.cells[slot])
        other.buckets[_bucket(other.cells[slot])] = -1
    other.count = other.best = 0


@compiled
def _offer(
    p: Problem, archive: Archive, os: Indices, ms: Indices, times: Floats, figures: Scores
) -> tuple[int, int, float]:
    slot = archive.buckets[_bucket(figures)]
    while slot >= 0 and not _same_cell(archive.cells[slot], figures):
        slot = archive.cells[slot].next_in_bucket
    if slot >= 0:
        # Algorithm 3 takes the reward after overwriting the cell, which would always give 0.
        outcome, reward = IMPROVED, gain(p, figures, archive.cells[slot])
    else:
        slot = _claim_slot(p, archive, figures)
        outcome, reward = NEW_CELL, 1.0 if slot >= 0 else 0.0
    if reward <= 0.0:
        return REJECTED, slot, 0.0

    if archive.count == 1 or gain(p, figures, archive.cells[archive.best]) > 0.0:
        archive.best = slot
    cell = archive.cells[slot]
    cell.energy, cell.makespan, cell.lateness = figures.energy, figures.makespan, figures.lateness
    cell.tardiness, cell.cost = figures.tardiness, figures.cost
    cell.num_idle, cell.num_trans, cell.path_length = figures.num_idle, figures.num_trans, 0
    copy(os, archive.os[slot], 0, len(os))
    copy(ms, archive.ms[slot], 0, len(ms))
    for i in range(len(archive.times[slot])):
        archive.times[slot, i] = times[i] if len(times) else 0.0
    return outcome, slot, reward


@compiled
def _same_cell(one: Scores, other: Scores) -> bool:
    return one.num_idle == other.num_idle and one.num_trans == other.num_trans


@compiled
def _bucket(figures: Scores) -> int:
    return (figures.num_idle * 1021 + figures.num_trans) % _BUCKETS


@compiled
def _claim_slot(p: Problem, archive: Archive, figures: Scores) -> int:
    """A free slot, else the worst elite's, linked into the new cell's bucket; -1 if the newcomer is the worst."""
    slot = archive.count
    if slot < len(archive.cells):
        archive.count += 1
    else:
        slot = 0
        for other in range(1, archive.count):
            if gain(p, archive.cells[slot], archive.cells[other]) > 0.0:
                slot = other
        if gain(p, figures, archive.cells[slot]) <= 0.0:
            return -1
        _unlink(archive, slot)
    archive.cells[slot].next_in_bucket = archive.buckets[_bucket(figures)]
    archive.buckets[_bucket(figures)] = slot
    return slot


@compiled
def _unlink(archive: Archive, slot: int) -> None:
    bucket, after = _bucket(archive.cells[slot]), archive.cells[slot].next_in_bucket
    before = archive.buckets[bucket]
    if before == slot:
        archive.buckets[bucket] = after
        return
    while archive.cells[before].next_in_bucket != slot:
        before = archive.cells[before].next_in_bucket
    archive.cells[before].next_in_bucket = after
