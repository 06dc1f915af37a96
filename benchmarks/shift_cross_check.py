"""How the cross-check's time grows in a shop with three months of shifts, set-ups, waits and due dates.

python benchmarks/shift_cross_check.py --sizes 500,5000,50000 --idle-policy first_to_last
"""

import argparse
import random
import time
from collections.abc import Iterator

from common import table

from fjspt import Instance, Job, Machine, Operation
from fjspt.instances.flat import flat_shop
from fjspt.instances.shop import IDLE_POLICIES
from fjspt.model.proof.plan import Plan
from fjspt.validate.cross_check import cross_check

STEPS = 10
MONTHS = 130_000  # three, in minutes


def dated_shop(operations: int, policy: str, rng: random.Random) -> Instance:
    """A machine for each 100 operations. Every fifth has shifts of its own, and cannot pause."""
    machines = [
        Machine(f"M{k}", shifts=() if k % 5 else ["Mon-Sat 06:00-02:00"], pauses=bool(k % 5))
        for k in range(operations // 100)
    ]

    def operation(step: int) -> Operation:
        wait = rng.choice([0, 0, 300]) * (step < STEPS)
        return Operation({rng.choice(machines).name: rng.uniform(100, 700)}, setup=rng.choice([None, 20]), wait=wait)

    jobs = [
        Job(f"J{j}", [operation(step) for step in range(1, STEPS + 1)], due=rng.uniform(0, MONTHS))
        for j in range(operations // STEPS)
    ]
    dates = {"time_unit": "minutes", "start": "2027-01-04T06:00", "timezone": "Europe/Berlin"}
    return Instance(machines, jobs, idle_policy=policy, shifts=["Mon-Fri 06:00-22:00"], **dates)


def growth(sizes: list[int], policy: str) -> Iterator[list[object]]:
    """The schedule runs all first steps, then all second ones, and starts each machine late."""
    for size in sizes:
        rng = random.Random(1)
        shop = dated_shop(size, policy, rng)
        t = flat_shop(shop)
        plan = Plan(shop, t.machine.tolist(), [op % STEPS for op in range(size)], t.deadline.tolist(), [])
        starts = plan.soonest({k.choices[0]: rng.uniform(0, 5000) for k in plan.scope.stations})
        schedule, cpu = plan.schedule(starts), time.process_time()
        check = cross_check(shop, schedule)
        if not check.feasible or check.best_timing_energy > check.energy:
            raise SystemExit(f"the model refuses the schedule, or retimes it for the worse: {check}")
        yield [size, plan.makespan(starts) / 1440, time.process_time() - cpu]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--sizes", default="500,5000")
    parser.add_argument("--idle-policy", choices=IDLE_POLICIES, default="from_zero")
    options = parser.parse_args()
    table("operations, days, CPU seconds", growth(list(map(int, options.sizes.split(","))), options.idle_policy))


if __name__ == "__main__":
    main()
