"""Checks a schedule for a published shop with vehicles, in exact fractions and without importing fjspt.

python benchmarks/check_solution.py SHOP.dat SOLUTION.sol VEHICLES

The solution has lines `op job operation machine start end` and `tr job operation vehicle from to depart arrive`.
All count from 1, and place 0 is the depot.
"""

import sys
from fractions import Fraction
from itertools import pairwise
from pathlib import Path


def read_shop(path: Path) -> tuple[dict, list[list[Fraction]]]:
    """Each operation's time by machine, and the travel matrix."""
    header, *lines = [line.split() for line in path.read_text().splitlines() if line.strip()]
    numbers = (Fraction(word) for line in lines for word in line)
    times = {}
    for job in range(1, int(header[0]) + 1):
        for operation in range(1, int(next(numbers)) + 1):
            times[job, operation] = {next(numbers): next(numbers) for _ in range(int(next(numbers)))}
    places = range(int(header[1]) + 1)
    travel = [[next(numbers) for _ in places] for _ in places]
    require(next(numbers, None) is None, "the shop has numbers left over")
    return times, travel


def require(holds: bool, fault: str) -> None:
    if not holds:
        raise ValueError(fault)


def checked_makespan(shop: Path, solution: str, vehicles: int) -> Fraction:
    times, travel = read_shop(shop)
    rows: dict[str, dict] = {"op": {}, "tr": {}}
    for kind, job, operation, *rest in map(str.split, solution.strip().splitlines()):
        require((int(job), int(operation)) not in rows[kind], f"{kind} {job} {operation} is listed twice")
        rows[kind][int(job), int(operation)] = list(map(Fraction, rest))
    runs, trips = rows["op"], rows["tr"]
    require(runs.keys() == times.keys() >= trips.keys(), "the operations are not the shop's")

    for (job, operation), (machine, start, end) in runs.items():
        require(end - start == times[job, operation].get(machine), f"{job}.{operation} has the wrong time")
        source, _, ready = runs.get((job, operation - 1), (0, 0, 0))
        require(((job, operation) in trips) == (source != machine), f"{job}.{operation} lacks a trip, or needs none")
        if source != machine:
            _, origin, destination, depart, arrive = trips[job, operation]
            require((origin, destination) == (source, machine), f"the trip to {job}.{operation} goes astray")
            require(ready <= depart == arrive - travel[int(source)][int(machine)], f"{job}.{operation} travels wrongly")
            ready = arrive
        require(ready <= start, f"{job}.{operation} starts too early")
    for one, other in pairwise(sorted(runs.values())):
        require(one[0] != other[0] or one[2] <= other[1], f"two operations overlap on machine {one[0]}")
    state = dict.fromkeys(range(1, vehicles + 1), (0, 0))
    for vehicle, origin, destination, depart, arrive in sorted(trips.values(), key=lambda trip: trip[3]):
        require(vehicle in state, f"there is no vehicle {vehicle}")
        place, free = state[vehicle]
        require(free + (place != origin) * travel[int(place)][int(origin)] <= depart, f"vehicle {vehicle} is late")
        state[vehicle] = destination, arrive
    return max(end for *_, end in runs.values())


if __name__ == "__main__":
    print(
        "feasible, makespan",
        float(checked_makespan(Path(sys.argv[1]), Path(sys.argv[2]).read_text(), int(sys.argv[3]))),
    )
