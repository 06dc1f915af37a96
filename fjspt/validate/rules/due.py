"""How late each job ends. No schedule can break this rule."""

from collections.abc import Mapping
from math import fsum

from fjspt.instances.shop import Instance
from fjspt.validate.findings import Step, later
from fjspt.validate.placement import Run


def delays(shop: Instance, runs: Mapping[Step, Run]) -> dict[str, float]:
    """By job that ends after its due date: by how much."""
    ends = ((job, runs.get((job.name, len(job.operations)))) for job in shop.jobs)
    return {job.name: run.end - job.due for job, run in ends if run and job.due is not None and later(run.end, job.due)}


def tardiness(shop: Instance, runs: Mapping[Step, Run]) -> float:
    late = delays(shop, runs)
    return fsum(job.weight * late[job.name] for job in shop.jobs if job.name in late)
