"""Work that a group of machines cannot pass on, and the time around it. Bounds the makespan, and refutes deadlines."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from fjspt.instances.flat import FlatShop, Floats, Ints, flat_shop
from fjspt.instances.routes import time_after, time_through
from fjspt.instances.shop import Instance
from fjspt.model.bounds.validity import holds_under

_MOST_GROUPS = 40  # of several machines; every single machine is looked at
_MOST_STARTS = 24


class Rush(NamedTuple):
    """`work` in `operations` that only `machines` can run. None starts before `head`, and `tail` follows each."""

    machines: tuple[int, ...]
    operations: int
    work: float
    head: float
    tail: float

    @property
    def length(self) -> float:
        return self.head + self.work / len(self.machines) + self.tail


class Chains(NamedTuple):
    """By operation, with its job alone in the shop: its earliest start, and the least time that follows its end."""

    head: Floats
    tail: Floats
    job_end: Floats  # by job: its earliest end


@holds_under("transport", "depot", "release", "deadline", "from_zero", "first_to_last", "until_makespan", otherwise=0.0)
def least_makespan(shop: Instance) -> float:
    """The longest job, or the longest rush."""
    t = flat_shop(shop)
    head, tail, job_end = chains(t)
    return max([float(job_end.max()), *(rush.length for rush in rushes(t, head, tail))])


def chains(t: FlatShop) -> Chains:
    through, release = time_through(t), t.release[t.job_of]
    return Chains(
        release + least_by_operation(t, through - t.time),
        least_by_operation(t, time_after(t)),
        (release + least_by_operation(t, through))[t.first_op[1:] - 1],
    )


def least_by_operation(t: FlatShop, by_choice: Floats) -> Floats:
    return np.minimum.reduceat(by_choice, t.first_choice[:-1])


def rushes(t: FlatShop, head: Floats, tail: Floats) -> Iterator[Rush]:
    """The longest rush of each group of machines. A tail of minus infinity leaves its operation out."""
    work = least_by_operation(t, t.time)
    for machines, ops in _groups(t):
        ops = ops[np.argsort(-tail[ops], kind="stable")]
        starts = np.unique(head[ops])
        found = []
        for start in starts[np.unique(np.linspace(0, len(starts) - 1, _MOST_STARTS).astype(int))]:
            later = ops[head[ops] >= start]
            total = np.cumsum(work[later])
            last = int(np.argmax(total / len(machines) + tail[later]))
            found.append(Rush(machines, last + 1, float(total[last]), float(start), float(tail[later[last]])))
        yield max(found, key=lambda rush: rush.length)


def _groups(t: FlatShop) -> Iterator[tuple[tuple[int, ...], Ints]]:
    """Sets of machines, each with the operations that can run nowhere else."""
    count = len(t.idle_power)
    eligible = np.zeros((len(t.job_of), count), bool)
    eligible[np.repeat(np.arange(len(t.job_of)), np.diff(t.first_choice)), t.machine] = True
    packed = np.packbits(eligible, axis=1)
    only = np.where(np.diff(t.first_choice) == 1, t.machine[t.first_choice[:-1]], -1)
    for k in np.unique(only[only >= 0]).tolist():
        yield (k,), np.flatnonzero(only == k)
    common = Counter(map(bytes, packed[only < 0])).most_common(_MOST_GROUPS)
    for group in dict.fromkeys([*(group for group, _ in common), bytes(np.bitwise_or.reduce(packed))]):
        mask = np.frombuffer(group, np.uint8)
        machines = tuple(np.flatnonzero(np.unpackbits(mask)).tolist())
        if len(machines) > 1:
            yield machines, np.flatnonzero(~(packed & ~mask).any(axis=1))
