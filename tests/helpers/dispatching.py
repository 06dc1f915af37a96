"""Plans for shops with vehicles and set-ups, from a list scheduler that shares no code with the audit."""

import random

from fjspt import Depot, Instance, Job, Machine, Operation, Schedule, Transport
from fjspt.instances.shop import Fleet


def fleet_shop(seed, jobs, machines, operations, vehicles, *, work=9, way=6, families=0):
    """Travel times are one-way, may be 0, and need not obey the triangle inequality. Some jobs have their own."""
    rng = random.Random(seed)
    names = [f"M{k + 1}" for k in range(machines)]

    def row():
        return [rng.randint(0, way) for _ in names]

    def job(j):
        steps = [
            Operation(
                {name: rng.randint(1, work) for name in rng.sample(names, 2)},
                setup=rng.randint(1, 3) if families else None,
            )
            for _ in range(operations)
        ]
        own = Transport([row() for _ in names]) if jobs < 10 and rng.random() < 0.3 else None
        return Job(
            f"J{j + 1}", steps, rng.choice([0, 0, 3]), None, own, family=f"F{j % families}" if families else None
        )

    return Instance(
        [Machine(name) for name in names],
        [job(j) for j in range(jobs)],
        Transport([row() for _ in names], 2),
        Depot(row(), 2, return_times=row()) if seed % 2 else None,
        fleet=Fleet(vehicles, 0.5),
    )


def way(shop, here, there, job=None):
    """Between machines by index, where None is the depot. With a `job` it is that job's trip."""
    if here == there or (None in (here, there) and not shop.depot):
        return 0
    if here is None or there is None:
        return shop.depot.times[there] if here is None else (shop.depot.return_times or shop.depot.times)[here]
    return ((job and job.transport) or shop.transport).times[here][there]


def dispatched(shop, seed=0, *, choices=3, active=30):
    """Each step takes the operation that can start first, of a few jobs drawn. Nothing waits longer than it must."""
    rng = random.Random(seed)
    index = {machine.name: k for k, machine in enumerate(shop.machines)}
    machines = [(0, machine.family) for machine in shop.machines]
    vehicles = [(0, None)] * shop.fleet.vehicles if shop.fleet else []
    jobs = {j: (0, job.release, None) for j, job in enumerate(shop.jobs)}
    rows, trips, waiting = [], [], list(jobs)

    def options(j):
        job, (n, ready, here) = shop.jobs[j], jobs[j]
        step = job.operations[n]
        family = step.family or job.family
        comes = [(max(ready, t + way(shop, at, here)), way(shop, at, here), v) for v, (t, at) in enumerate(vehicles)]
        depart, empty, v = min(comes, default=(ready, 0, None))
        for name, time in step.times.items():
            k = index[name]
            free, before = machines[k]
            setup = (
                shop.machines[k].setups.get(before, {}).get(family, 0 if family and family == before else step.setup)
            )
            moves = here != k and (here is not None or shop.depot)
            arrive = depart + way(shop, here, k, job) if moves else ready
            start = max(arrive, free + (setup or 0))
            yield start + empty, j, k, start, start + time, family, (v, depart, arrive) if moves and vehicles else None

    while waiting:
        drawn = rng.sample(waiting[:active], min(choices, active, len(waiting)))
        _, j, k, start, end, family, trip = min(option for j in drawn for option in options(j))
        job, n = shop.jobs[j], jobs[j][0] + 1
        rows.append((job.name, n, shop.machines[k].name, start, end))
        if trip:
            trips.append((job.name, n, trip[0] + 1, *trip[1:]))
            vehicles[trip[0]] = trip[2], k
        jobs[j], machines[k] = (n, end, k), (end, family)
        if n == len(job.operations):
            waiting.remove(j)
    return Schedule(rows, trips=trips)
