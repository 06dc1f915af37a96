"""Shops made for a test: random, tiny, awkwardly named or on another scale of time."""

import random
from dataclasses import replace
from itertools import count, islice

from fjspt import Depot, Instance, Job, Machine, Operation, Transport

AWKWARD = ["</script>", "$x$", "车床", "_name", "<img src=x onerror=alert(1)>", "a & 'b' \"c\"", r"$\frac$ {{ 1 }}"]


def random_shop(seed, *, jobs=3, machines=3, operations=3, rules=True, deadlines=True):
    """A shop of at most this size, with half units, one-way layouts and, with `rules`, any mix of shop rules."""
    rng = random.Random(seed)
    names = [f"M{k + 1}" for k in range(rng.randint(min(2, machines), machines))]

    def half(low, high):
        return rng.randint(2 * low, 2 * high) / 2

    def square():
        return [[half(0, 4) for _ in names] for _ in names]

    def sometimes(make, chance, otherwise=None):
        return make() if rng.random() < chance else otherwise

    def override():
        return Transport(sometimes(square, 0.6), rng.choice([None, half(0, 3), square()]))

    def operation():
        eligible = rng.sample(names, rng.randint(1, len(names)))
        powers = {name: half(0, 8) for name in eligible if rng.random() < 0.15}
        return Operation({name: half(1, 6) for name in eligible}, powers, sometimes(override, 0.1))

    count = rng.randint(min(2, jobs), jobs)
    horizon = 5 * operations + 3 * count * operations // len(names)
    late = rules and deadlines
    return Instance(
        name=f"random{seed}",
        machines=[Machine(name, half(1, 6), half(0, 4)) for name in names],
        jobs=[
            Job(
                f"J{j + 1}",
                [operation() for _ in range(rng.randint(1, operations))],
                release=sometimes(lambda: half(0, 8), 0.3 * rules, 0),
                deadline=sometimes(lambda: half(horizon // 3, horizon), 0.2 * late),
                transport=sometimes(override, 0.15),
            )
            for j in range(count)
        ],
        transport=sometimes(lambda: Transport(square(), half(0, 3)), 0.9),
        depot=sometimes(lambda: Depot([half(0, 4) for _ in names], half(0, 3)), 0.3 * rules),
        deadline=sometimes(lambda: half(horizon // 2, horizon), 0.25 * late),
        idle_policy=rng.choice(["from_zero", "first_to_last", "until_makespan"]) if rules else "from_zero",
    )


def tiny_shops(number, *, first_seed=0, **options):
    shops = (random_shop(seed, **options) for seed in count(first_seed))
    return list(islice((shop for shop in shops if 4 <= shop.num_operations <= 6), number))


def named_shop(names=AWKWARD):
    """A shop whose jobs and machines have these names, with a depot, a release and deadlines that are easily met."""
    steps = [Operation({name: 9.25 + k for k, name in enumerate(names)})] * 2
    return Instance(
        name=" ".join(names[:3]),
        machines=[Machine(name) for name in names],
        jobs=[
            Job(name, steps, release=4 * (j == 1), deadline=1000 if j == 2 else None) for j, name in enumerate(names)
        ],
        transport=Transport([[2.5] * len(names)] * len(names)),
        depot=Depot([3] * len(names)),
    )


def retimed_shop(shop, change):
    """The shop with `change` applied to each of its times."""

    def optional(time):
        return None if time is None else change(time)

    def transport(old):
        return old and Transport(old.times and [list(map(change, row)) for row in old.times], old.power)

    def operation(old):
        return Operation({k: change(time) for k, time in old.times.items()}, old.powers, transport(old.transport))

    def job(old):
        operations = list(map(operation, old.operations))
        return Job(old.name, operations, change(old.release), optional(old.deadline), transport(old.transport))

    return replace(
        shop,
        jobs=list(map(job, shop.jobs)),
        transport=transport(shop.transport),
        depot=shop.depot and Depot(list(map(change, shop.depot.times)), shop.depot.power),
        deadline=optional(shop.deadline),
    )


def name_of(shop):
    return shop.name
