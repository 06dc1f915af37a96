"""The three-way check of an OS/MS encoding: the decoder, the rule audit and the model must agree."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fjspt.errors import InputError, InternalError
from fjspt.heuristics.codec import new_codec
from fjspt.heuristics.problem import Problem, Solution
from fjspt.heuristics.search import Found
from fjspt.instances.rules import refuse_later_rules
from fjspt.instances.shop import Instance
from fjspt.schedules.schedule import Energy, Schedule
from fjspt.solver.options import whole
from fjspt.solver.vetting import energy_slack, vet_elite
from fjspt.validate import Audit, audit


@dataclass(frozen=True)
class EncodingCheck:
    schedule: Schedule
    energy: Energy  # the decoder's
    audit: Audit  # the rules' figures, and the model's as `audit.model`


def check_encoding(shop: Instance, os: Sequence[int], ms: Sequence[int]) -> EncodingCheck:
    """Decodes the paper's two vectors, and raises InternalError unless the rules and the model confirm the result.

    `os` lists job numbers: a job's n-th appearance is its n-th operation. `ms` gives each operation's machine
    number, in job order. Both count from 1, as in the paper.
    """
    refuse_later_rules(shop, "the paper's encoding")
    codec = new_codec(shop, "energy")
    solution = _solution(shop, codec.problem, os, ms)
    f = codec.figures(solution)
    schedule = vet_elite(codec, Found.of(f, solution)).schedule
    found = audit(shop, schedule)
    best = found.model.best_timing_energy if found.model and found.feasible else None
    if best is not None and not math.isclose(best, f.energy, rel_tol=1e-7, abs_tol=energy_slack(shop)):
        raise InternalError(f"the decoder's timing takes the energy {f.energy!r}, but the model's best {best!r}")
    return EncodingCheck(schedule, Energy(f.energy, f.processing, f.idle, f.transport), found)


def _solution(shop: Instance, p: Problem, os: Sequence[int], ms: Sequence[int]) -> Solution:
    jobs = [whole(job, "each entry of os", 1, len(shop.jobs)) - 1 for job in os]
    machines = [whole(machine, "each entry of ms", 1, len(shop.machines)) - 1 for machine in ms]
    appearances = Counter(jobs)
    for j, job in enumerate(shop.jobs):
        if appearances[j] != len(job.operations):
            raise InputError(
                f"os lists job {j + 1} {appearances[j]} times, but it has {len(job.operations)} operations"
            )
    if len(machines) != p.size:
        raise InputError(f"ms has {len(machines)} entries, but the shop has {p.size} operations")
    offsets = p.choice_offset[np.arange(p.size), machines]
    if (offsets < 0).any():
        op = int(np.argmax(offsets < 0))
        raise InputError(f"entry {op + 1} of ms is machine {machines[op] + 1}, which cannot run that operation")
    return Solution(np.array(jobs, np.uint32), (p.first_choice[:-1] + offsets).astype(np.uint32))
