"""Random shops like those of Qin et al. (2025), whose own instances were not published."""

import numpy as np

from fjspt.errors import InputError
from fjspt.instances.rules.transport import DEFAULT_TRANSPORT_POWER
from fjspt.instances.shop import Instance, Job, Machine, Operation, Transport
from fjspt.limits import MAX_CHOICES, MAX_MACHINES, MAX_OPERATIONS


def generate(jobs: int, machines: int, operations: int = 5, seed: int = 0) -> Instance:
    """A shop with `operations` in each job, all of which can run on every machine.

    Processing times are whole numbers from 5 to 20, and travel times are symmetric, even and from 2 to 12.
    The powers are processing 4, idle 1 and transport 1.
    """
    for name, value in (("jobs", jobs), ("machines", machines), ("operations", operations)):
        if not isinstance(value, int | np.integer) or value < 1:
            raise InputError(f"{name} must be a whole number of at least 1, not {value!r}")
    if not isinstance(seed, int | np.integer) or seed < 0:
        raise InputError(f"seed must be a whole number that is not negative, not {seed!r}")
    if machines > MAX_MACHINES or jobs * operations > MAX_OPERATIONS or jobs * operations * machines > MAX_CHOICES:
        raise InputError(
            f"{jobs * operations:,} operations on {machines:,} machines is too large: the limits are "
            f"{MAX_OPERATIONS:,} operations, {MAX_MACHINES} machines and {MAX_CHOICES:,} pairs of the two"
        )
    rng = np.random.default_rng(seed)
    names = [f"M{k + 1}" for k in range(machines)]
    one_way = np.triu(2 * rng.integers(1, 7, (machines, machines)), 1)
    times = rng.integers(5, 21, (jobs, operations, machines))
    return Instance(
        name=f"{jobs}J{machines}M",
        machines=[Machine(name) for name in names],
        transport=Transport((one_way + one_way.T).tolist(), DEFAULT_TRANSPORT_POWER),
        jobs=[
            Job(f"J{j + 1}", [Operation(dict(zip(names, row, strict=True))) for row in job.tolist()])
            for j, job in enumerate(times)
        ],
    )
