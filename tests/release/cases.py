"""What the pinned files hold, in public names only. Add cases for a new release, but never change one."""

from dataclasses import replace
from typing import NamedTuple

import fjspt
from fjspt import Depot, Instance, Job, Machine, Operation, Schedule, Transport

LATHE, MILL, PRESS = "车床", "Fräse 2", "=Press"
SHAFT, FLANGE, BOLT = "Welle Ø12", 'Flange, "wide"', "007"

FULL = Instance(
    name="Werkstatt Süd 车间",
    machines=[Machine(LATHE, 7.5, 2), Machine(MILL, 11, 3.5), Machine(PRESS, 5, 0)],
    jobs=[
        Job(
            SHAFT,
            [
                Operation({LATHE: 12}),
                Operation({LATHE: 9, MILL: 5.5}, powers={MILL: 6}),
                Operation({PRESS: 3}, transport=Transport([[0, 1, 2], [1.5, 0, 0.5], [2, 3, 0]], 4)),
            ],
            transport=Transport(power=2.5),
        ),
        Job(
            FLANGE,
            [
                Operation({MILL: 8}),
                Operation({LATHE: 4, PRESS: 20}, transport=Transport(power=[[0, 1, 1], [3, 0, 2], [1, 1, 0]])),
            ],
            release=10,
            deadline=60,
            transport=Transport([[0, 2, 2], [2.25, 0, 7], [2, 2, 0]]),
        ),
        Job(BOLT, [Operation({PRESS: 2.5}), Operation({LATHE: 1})], release=0.5),
    ],
    transport=Transport([[0, 4, 3], [6, 0, 2], [5, 1.5, 0]], [[0, 1.5, 2], [1, 0, 3], [0.5, 2, 0]]),
    depot=Depot([1, 2, 3.5], 0.75),
    deadline=80,
    idle_policy="first_to_last",
)

# What the writers must mark to have it read back: names that only count, a time that looks like a placeholder, an
# unused machine, a filled diagonal, and numbers that need every digit or an exponent.
MARKED = Instance(
    name="marked",
    machines=[Machine("2", 0.1 + 0.2, 1e-7), Machine("0"), Machine("1", 0, 9)],
    jobs=[
        Job("1", [Operation({"1": 9999, "2": 3}), Operation({"2": 1 / 3})]),
        Job("0", [Operation({"1": 5e-5}), Operation({"1": 4, "2": 6})], deadline=20_000),
    ],
    transport=Transport([[1, 2, 3], [4, 5, 6], [7, 8, 9]], 1.5),
    idle_policy="until_makespan",
)

# One job, so that each choice of machine has one schedule: energy 20 by time 2, 12 by 4 and 8 by 8.
SIMPLE = Instance(
    name="simple",
    machines=[Machine("Fast", 10), Machine("Usual", 3), Machine("Slow", 1)],
    jobs=[Job("Shaft", [Operation({"Fast": 2, "Usual": 4, "Slow": 8})])],
)
RUSHED = replace(SIMPLE, name="rushed", deadline=1)

SHOPS = {"full": FULL, "marked": MARKED, "simple": SIMPLE}


class Plan(NamedTuple):
    shop: Instance
    schedule: Schedule
    energy: tuple[float, float, float, float]  # total, processing, idle and transport
    makespan: float


def _simple(machine, time, energy):
    return Plan(SIMPLE, Schedule([("Shaft", 1, machine, 0, time)]), (energy, energy, 0, 0), time)


# No schedule is better, so a solve that starts from this one returns it.
BEST = Plan(
    FULL,
    Schedule(
        [
            (SHAFT, 1, LATHE, 4, 16),
            (SHAFT, 2, MILL, 20, 25.5),
            (SHAFT, 3, PRESS, 26, 29),
            (FLANGE, 1, MILL, 12, 20),
            (FLANGE, 2, LATHE, 22.25, 26.25),
            (BOLT, 1, PRESS, 4, 6.5),
            (BOLT, 2, LATHE, 16, 17),
        ]
    ),
    (312.625, 276, 10.5, 26.125),
    29,
)
POINTS = [_simple("Fast", 2, 20), _simple("Usual", 4, 12), _simple("Slow", 8, 8)]

# By the stem of the file: a bare schedule, a result of `solve`, and what the commands' --save options write.
PLANS = {
    "bare": BEST,
    "result": BEST,
    "alternative-1": POINTS[2],
    "least-late": POINTS[0],
    **{f"point-{number}": point for number, point in enumerate(POINTS, 1)},
}


def on_the_last_machine(shop):
    """A user's method. A study knows it by its code, which must stay as it is."""
    rows = [(shop.jobs[0].name, 1, shop.machines[-1].name, 0)]
    return fjspt.Schedule(rows) if shop.deadline is None else None


def raising(shop):
    raise ValueError("no plan today")


_PLAIN_TIMES = [
    [(14, 20, 20), (5, 19, 13), (10, 19, 16)],
    [(15, 8, 12), (12, 15, 12), (8, 17, 10)],
    [(15, 8, 20), (18, 15, 19), (18, 9, 19)],
]
PLAIN = Instance(
    name="3J3M3O",
    machines=[Machine(name, 4, 1) for name in ("M1", "M2", "M3")],
    jobs=[
        Job(f"J{number}", [Operation({"M1": a, "M2": b, "M3": c}) for a, b, c in times])
        for number, times in enumerate(_PLAIN_TIMES, 1)
    ],
    transport=Transport([[0, 4, 12], [4, 0, 2], [12, 2, 0]], 1),
)

# The arguments of `study.run`. The mixed study has runs of every status.
STUDIES = {
    "plain": {"instances": [PLAIN], "methods": {"qqd": "qqd"}, "seeds": [0, 1], "evaluations": 200},
    "mixed": {
        "instances": [replace(SIMPLE, name="Süd 车间"), RUSHED],
        "methods": {"exact": "exact", "klein ü": "v-q:batch=4:alpha=0.1", "own": on_the_last_machine, "bad": raising},
        "seeds": [7],
        "objective": "makespan",
        "evaluations": 50,
        "time_limit": 600,
    },
}
