"""Shops made for a test: random, tiny, awkwardly named or on another scale of time."""

import math
import random
from collections.abc import Mapping
from dataclasses import replace
from itertools import count, islice

from fjspt import Depot, Fleet, Instance, Job, Machine, Operation, Restart, Tariff, Transport

AWKWARD = ["</script>", "$x$", "车床", "_name", "<img src=x onerror=alert(1)>", "a & 'b' \"c\"", r"$\frac$ {{ 1 }}"]


def random_shop(
    seed, *, jobs=3, machines=3, operations=3, rules=True, deadlines=True, changeover=False, calendar=False, power=False
):
    """A shop of at most this size, with half units, one-way layouts and, with `rules`, any mix of shop rules.

    With `changeover` the same shop has a fleet, set-ups or both, and its deadlines are later. With `calendar` it has
    some mix of breaks, pins, waits and due dates, and its deadlines are later again.

    With `power` it has some mix of restarts, a base load and a tariff, and all its times are whole numbers. Half of
    these shops have the rules of `changeover` unasked, and half those of `calendar`.
    """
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
    shop = Instance(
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
    shop = _with_changeovers(shop, rng) if changeover or (power and rng.random() < 0.5) else shop
    shop = _with_calendars(shop, rng) if calendar or (power and rng.random() < 0.5) else shop
    return _with_power(in_whole_numbers(shop), rng) if power else shop


def in_whole_numbers(shop):
    def widened(old):
        return replace(old, breaks=[(math.floor(begin), math.ceil(end)) for begin, end in old.breaks])

    return retimed_shop(widened(replace(shop, machines=list(map(widened, shop.machines)))), math.ceil)


def _with_power(shop, rng):
    restarts, base, priced = rng.choice([(1, 0, 0), (0, 1, 0), (1, 1, 0), (0, 0, 1), (1, 0, 1), (0, 1, 1), (1, 1, 1)])
    lowest = rng.choice([1, 0, -2, -6])

    def machine(old):
        restart = Restart(rng.randint(1, 4), rng.choice([0, 0.5, 1, old.idle_power, 2 * old.idle_power, 9]))
        return replace(old, restart=restart) if restarts and (old is shop.machines[0] or rng.random() < 0.7) else old

    shop = replace(shop, machines=list(map(machine, shop.machines)), base_power=base * rng.choice([0.5, 1, 3, 8]))
    if not priced:
        return shop
    deadline = shop.deadline or rng.randint(4, 7) * shop.num_operations + 8
    period, first = rng.choice([None, None, 5, 8, 12]), rng.choice([0, 0, -3])
    later = rng.sample(range(first + 1, first + period if period else int(deadline) + 5), rng.randint(0, 4))
    prices = [(moment, rng.randint(lowest, lowest + 9)) for moment in (first, *sorted(later))]
    return replace(shop, deadline=deadline, tariff=Tariff(prices, period, rng.choice([None, 0, 1, 2.5])))


def _with_later_deadlines(shop, rng):
    def later(old):
        return replace(old, deadline=old.deadline and old.deadline + rng.randint(0, 16) / 2)

    return later(replace(shop, jobs=list(map(later, shop.jobs))))


def _with_calendars(shop, rng):
    closing, pinned, waiting, due = (rng.random() < chance for chance in (0.85, 0.4, 0.5, 0.7))
    reach = 6 + 3 * shop.num_operations

    def breaks(*counts):
        begins = [rng.randint(-2, 2 * reach) / 2 for _ in range(rng.choice(counts) * closing)]
        return [(begin, begin + rng.choice([0.5, 1, 2, 2.5, 4, 7])) for begin in begins]

    def operation(old, place, is_last):
        start = rng.randint(0, 24) / 2 + 7 * place if pinned and rng.random() < 0.25 else None
        return replace(old, start=start, wait=rng.choice([0, 0.5, 2, 5]) * (waiting and not is_last))

    def job(old):
        steps = [operation(each, n, n + 1 == len(old.operations)) for n, each in enumerate(old.operations)]
        date = rng.randint(-6, 8 + 12 * len(steps)) / 2 if due and rng.random() < 0.85 else None
        return replace(old, operations=steps, due=date, weight=rng.choice([1, 1, 1, 2, 3, 0.5, 0]) if due else 1)

    machines = [replace(old, breaks=breaks(0, 1, 2), pauses=rng.random() < 0.65) for old in shop.machines]
    shop = _with_later_deadlines(shop, rng)
    return replace(shop, machines=machines, jobs=list(map(job, shop.jobs)), breaks=breaks(0, 1, 1, 2))


def _with_changeovers(shop, rng):
    shop = _with_later_deadlines(shop, rng)
    for add in rng.choice([[_with_fleet], [_with_setups], [_with_fleet, _with_setups]]):
        shop = add(shop, rng)
    return shop


def _with_fleet(shop, rng):
    zeros = rng.choice([0, 0, 0.4, 0.8])

    def times():
        return [0 if rng.random() < zeros else rng.randint(0, 8) / 2 for _ in shop.machines]

    transport = shop.transport and Transport([times() for _ in shop.machines], shop.transport.power)
    depot = shop.depot or (Depot(times(), rng.randint(0, 6) / 2) if rng.random() < 0.4 else None)
    return replace(
        shop,
        transport=transport,
        depot=depot and replace(depot, return_times=rng.choice([None, times()])),
        fleet=Fleet(rng.choice([1, 1, 1, 2, 2, 3]), rng.choice([None, 0, 0.5, 3])),
    )


def _with_setups(shop, rng):
    families = "ABC"[: rng.randint(1, 3)]

    def family(chance):
        return rng.choice(families) if rng.random() < chance else None

    def time():
        return rng.choice([0, 0.5, 1, 1.5, 2, 3, 4, 7])

    def operation(old):
        by_machine = {name: time() for name in old.times if rng.random() < 0.8}
        return replace(old, family=family(0.3), setup=rng.choice([None, time(), time(), by_machine]))

    jobs = [replace(job, family=family(0.7), operations=list(map(operation, job.operations))) for job in shop.jobs]
    initial = [rng.choice([None, family(1), family(1), "Z"]) for _ in shop.machines]
    used = {*initial, *(each.family for job in jobs for each in (job, *job.operations))}
    known = sorted(used - {None})

    def machine(old, own):
        share = rng.choice([0, 0.6, 1])
        setups = {a: {b: time() for b in known if rng.random() < (share / 3 if a == b else share)} for a in known}
        return replace(old, setups=setups, family=own, setup_power=rng.choice([None, 0, 0.5, 2, 6]))

    return replace(shop, jobs=jobs, machines=list(map(machine, shop.machines, initial)))


def tiny_shops(number, *, first_seed=0, **options):
    shops = (random_shop(seed, **options) for seed in count(first_seed))
    sizes = (3, 4, 5) if options.get("power") else (4, 5, 6)
    return list(islice((shop for shop in shops if shop.num_operations in sizes), number))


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
    """The shop with `change` applied to each of its times, or to the size of one before 0."""

    def optional(time):
        return None if time is None else change(time) if time >= 0 else -change(-time)

    def breaks(old):
        return [sorted(map(optional, span)) for span in old.breaks]

    def transport(old):
        return old and Transport(old.times and [list(map(change, row)) for row in old.times], old.power)

    def each(times):
        return {name: change(time) for name, time in times.items()}

    def operation(old):
        times, trip = each(old.times), transport(old.transport)
        setup = each(old.setup) if isinstance(old.setup, Mapping) else optional(old.setup)
        wait = old.wait and change(old.wait)
        return replace(old, times=times, transport=trip, setup=setup, start=optional(old.start), wait=wait)

    def job(old):
        operations = list(map(operation, old.operations))
        times = {"release": change(old.release), "deadline": optional(old.deadline), "due": optional(old.due)}
        return replace(old, operations=operations, transport=transport(old.transport), **times)

    def machine(old):
        restart = old.restart and Restart(change(old.restart.time), old.restart.power)
        return replace(old, setups={a: each(row) for a, row in old.setups.items()}, breaks=breaks(old), restart=restart)

    def tariff(old):
        return replace(old, prices=[(optional(at), price) for at, price in old.prices], period=optional(old.period))

    def depot(old):
        times = list(map(change, old.times))
        return replace(old, times=times, return_times=old.return_times and list(map(change, old.return_times)))

    return replace(
        shop,
        machines=list(map(machine, shop.machines)),
        jobs=list(map(job, shop.jobs)),
        transport=transport(shop.transport),
        depot=shop.depot and depot(shop.depot),
        deadline=optional(shop.deadline),
        breaks=breaks(shop),
        tariff=shop.tariff and tariff(shop.tariff),
    )


def name_of(shop):
    return shop.name
