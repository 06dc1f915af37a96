"""Makes as many fresh shops as wanted, of the two kinds on which a search is hard to keep steady."""

import math
import random
from collections import Counter
from dataclasses import replace
from pathlib import Path

import fjspt
from fjspt import Depot, Fleet, Instance, Job, Machine, Operation, Restart, Tariff, Transport

POLICIES = ("from_zero", "first_to_last", "until_makespan")


def plant_shop(routings: Path, seed: int, idle_policy: str = "from_zero", deadlines: str = "") -> Instance:
    """Published routings with made-up powers, on a grid floor where a mean trip takes half a mean shortest operation.

    `deadlines` is one time for the whole shop, or entries such as `J3=80`.
    """
    rng, shop = random.Random(f"{routings.stem} {seed}"), fjspt.read(routings)
    powers = [round(rng.uniform(5, 15), 1) for _ in shop.machines]
    machines = [
        Machine(machine.name, power, round(power * rng.uniform(0.25, 0.6), 1))
        for machine, power in zip(shop.machines, powers, strict=True)
    ]
    side = math.isqrt(len(machines) - 1) + 2
    cells = [divmod(cell, side) for cell in rng.sample(range(side * side), len(machines))]
    steps = [[abs(x - u) + abs(y - v) for u, v in cells] for x, y in cells]
    shortest = sum(min(op.times.values()) for job in shop.jobs for op in job.operations) / shop.num_operations
    scale = shortest / 2 / (sum(map(sum, steps)) / (len(cells) * (len(cells) - 1)))
    times = [[max(1, round(step * scale)) if step else 0 for step in row] for row in steps]
    own = {name: float(time) for name, _, time in (entry.partition("=") for entry in deadlines.split()) if time}
    return Instance(
        name=f"{routings.stem}-{seed}",
        machines=machines,
        jobs=[replace(job, deadline=own.get(job.name)) for job in shop.jobs],
        transport=Transport(times, 3.5),
        deadline=float(deadlines) if deadlines and not own else None,
        idle_policy=idle_policy,
    )


def draw_deadlines(shop: Instance, for_jobs: bool) -> str:
    """Deadlines 3-15% before the end of a low-energy schedule, but none before the end of a fast one."""
    rng, evaluations = random.Random(shop.name), 2000 * shop.num_operations
    frugal = fjspt.solve(shop, method="qqd-plus", evaluations=evaluations, threads=2).makespan
    fast = fjspt.solve(shop, method="qqd-plus", objective="makespan", evaluations=evaluations // 20, threads=2).makespan

    def deadline() -> int:
        return math.ceil(max(fast, frugal * rng.uniform(0.85, 0.97)))

    if not for_jobs:
        return str(deadline())
    return " ".join(f"{job.name}={deadline()}" for job in shop.jobs if rng.random() < 0.5)


def trap_shop(seed: int) -> tuple[Instance, str]:
    """A shop of 10 to 17 operations whose times and powers differ widely, and an objective. It may be infeasible."""
    rng = random.Random(f"trap {seed}")
    names = [f"M{k + 1}" for k in range(rng.randint(2, 6))]
    longest = rng.choice([3, 9, 60])
    farthest = round(longest * rng.choice([0, 0.3, 1, 3]))
    sizes: list[int] = []
    while not 10 <= sum(sizes) <= 17:
        sizes = [rng.randint(1, 4) for _ in range(rng.randint(3, 6))]

    def operation() -> Operation:
        return Operation({name: rng.randint(1, longest) for name in rng.sample(names, rng.randint(1, len(names)))})

    def job(number: int, size: int) -> Job:
        release = rng.randint(0, 6 * longest) if rng.random() < 0.3 else 0
        deadline = release + round(longest * rng.uniform(size / 2 + 0.5, size + 2)) if rng.random() < 0.25 else None
        return Job(f"J{number}", [operation() for _ in range(size)], release, deadline)

    def power(*choices: float) -> float:
        return round(rng.choice(choices), 1)

    shop = Instance(
        name=f"trap-{seed}",
        machines=[
            Machine(name, power(0, 0.1, *[rng.uniform(1, 15)] * 2), power(0, *[rng.uniform(0, 8)] * 3))
            for name in names
        ],
        jobs=[job(number, size) for number, size in enumerate(sizes, 1)],
        transport=Transport([[rng.randint(0, farthest) * (a != b) for b in names] for a in names], power(0, 0.5, 3)),
        depot=Depot([rng.randint(0, farthest) for _ in names]) if rng.random() < 0.3 else None,
        idle_policy=rng.choice(POLICIES),
    )
    return shop, "makespan" if rng.random() < 0.2 else "energy"


def family_shop(operations: int, machines: int, vehicles: int, families: int, seed: int) -> Instance:
    """Orders of five steps. Each family has one routing, on work centres of five machines, and its own set-up times."""
    rng, names = random.Random(f"families {seed}"), [f"M{k + 1}" for k in range(machines)]
    centres = [names[first : first + 5] for first in range(0, machines, 5)]
    places = [(rng.randint(0, 5), rng.randint(0, 5)) for _ in range(machines + 1)]
    depot, *times = [[abs(x - u) + abs(y - v) + 1 for u, v in places[1:]] for x, y in places]
    routings = [
        [
            ({name: rng.uniform(0.8, 1.3) for name in rng.sample(centre, 3)}, rng.randint(5, 40))
            for centre in rng.choices(centres, k=5)
        ]
        for _ in range(families)
    ]

    def job(number: int) -> Job:
        family, size = rng.randrange(families), rng.randint(10, 60)
        steps = [
            Operation({name: round(size * pace) for name, pace in paces.items()}, setup=setup)
            for paces, setup in routings[family]
        ]
        return Job(f"J{number}", steps, family=f"F{family}")

    powers = [round(rng.uniform(5, 15), 1) for _ in names]
    return Instance(
        name=f"families-{operations}-{seed}",
        machines=[Machine(name, power, round(0.4 * power, 1)) for name, power in zip(names, powers, strict=True)],
        jobs=[job(number + 1) for number in range(operations // 5)],
        transport=Transport(times, 3),
        depot=Depot(depot, 3),
        fleet=Fleet(vehicles, 2),
    )


def order_book(orders: int, steps: int, machines: int, seed: int, *, vehicles: int = 0, load: float = 0.85) -> Instance:
    """A plant on two shifts, in minutes, whose orders fall due over three months for each 100 operations a machine.

    Machines come in groups of two or three, and each part has its routing through the groups. The times are scaled so
    that the busiest group needs the share `load` of its open time until the last due date, without set-ups.
    """
    rng = random.Random(seed)
    names = [f"M{k + 1}" for k in range(machines)]
    groups = [names[k : k + 5][half] for k in range(0, machines, 5) for half in (slice(2), slice(2, 5))]
    groups = [group for group in groups if group]
    speed = {name: rng.uniform(0.85, 1.15) for name in names}
    parts = [
        [(rng.choice(groups), rng.uniform(0.3, 1.7), rng.randint(10, 45)) for _ in range(steps)]
        for _ in range(max(4, min(60, orders // 6)))
    ]
    book = [(rng.randrange(len(parts)), rng.choice([0.5, 1, 1, 2])) for _ in range(orders)]
    days = max(3, round(0.91 * orders * steps / machines))
    work = Counter()
    for part, size in book:
        for group, time, _ in parts[part]:
            work[group[0]] += size * time / len(group)
    scale = load * days * 5 / 7 * 960 / max(work.values())

    def job(number: int, part: int, size: float) -> Job:
        operations = [
            Operation({name: max(1, round(scale * size * time * speed[name])) for name in group}, setup=setup)
            for group, time, setup in parts[part]
        ]
        day = rng.randint(min(5, days // 2), days)
        release = 1440 * max(0, day - rng.randint(8, 25))
        due, weight = 1440 * day + 960, rng.choice([1, 1, 2, 4])
        return Job(
            f"Order {number}", operations, release, family=f"P{part}", due=due, weight=weight, quantity=100 * size
        )

    places = [(rng.randint(0, 8), rng.randint(0, 8)) for _ in names]
    service = [1440 * rng.randrange(days) for _ in names]
    return Instance(
        [
            Machine(name, rng.randint(5, 20), rng.randint(1, 5), breaks=[(at, at + 240)], pauses=k % 10 != 9)
            for k, (name, at) in enumerate(zip(names, service, strict=True))
        ],
        [job(number, *order) for number, order in enumerate(book, 1)],
        Transport([[2 + abs(x - u) + abs(y - v) for u, v in places] for x, y in places], 3),
        name=f"orders{orders}x{steps}-{seed}",
        fleet=Fleet(vehicles) if vehicles else None,
        time_unit="minutes",
        start="2027-01-04T06:00",
        timezone="Europe/Berlin",
        shifts=["Mon-Fri 06:00-22:00"],
    )


def priced(shop: Instance, seed: int, *, days: int | None = None) -> Instance:
    """An order book with restarts and a base load, and without its due dates.

    With `days` it must be done within so many, and has a price for each quarter of an hour: dear in the morning and
    the evening, and on a sunny day below 0 at noon.
    """
    rng = random.Random(f"priced {seed}")
    machines = [
        replace(each, restart=Restart(rng.randint(10, 40), round(each.idle_power * rng.uniform(0.8, 2), 1)))
        for each in shop.machines
    ]
    jobs = [replace(job, due=None, weight=1, release=0) for job in shop.jobs]
    shop = replace(shop, machines=machines, jobs=jobs, base_power=len(machines) / 3)
    if days is None:
        return shop
    prices = []
    for day in range(days):
        level, sun = rng.uniform(0.06, 0.16), rng.uniform(0, 0.15)
        for quarter in range(96):
            hour = (6 + quarter / 4) % 24
            peaks = sum(
                height * math.exp(-(((hour - at) / 2) ** 2)) for at, height in ((8, 0.08), (13, -sun), (19, 0.14))
            )
            prices.append((1440 * day + 15 * quarter, round(level + peaks + rng.gauss(0, 0.008), 5)))
    return replace(shop, deadline=1440 * days, tariff=Tariff(prices))
