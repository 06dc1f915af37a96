"""Work that a group of machines cannot pass on, and the time around it. Bounds the makespan, and refutes deadlines."""

from collections import Counter
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from fjspt.instances.flat import FlatShop, Floats, Ints, flat_shop
from fjspt.instances.routes import time_after
from fjspt.instances.rules import rules_of
from fjspt.instances.rules.outset import last_end
from fjspt.instances.shop import Instance
from fjspt.model.bounds.batches import Charges, setup_charges
from fjspt.model.bounds.chains import chains, least_by_operation
from fjspt.model.bounds.haulage import longest_haul
from fjspt.model.bounds.hours import Capacity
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
    done: float  # the first moment by which the machines have had that much open time
    with_setups: bool = False  # whether the work includes them

    @property
    def length(self) -> float:
        return self.done + self.tail


@holds_under(
    "transport depot release deadline fleet setup calendar pin wait due from_zero first_to_last until_makespan"
    " restart base_load tariff outset",
    otherwise=0.0,
)
def least_makespan(shop: Instance) -> float:
    """The longest job, the longest rush, or the time that the fleet needs."""
    t, alone = flat_shop(shop), chains(shop)
    after = time_after(t)
    hauling = longest_haul(shop, after) if shop.fleet else 0.0
    lengths = (rush.length for rush in rushes(shop, alone.head, least_by_operation(t, after)))
    return max([float(alone.job_end.max()), hauling, last_end(shop), *lengths])


def rushes(shop: Instance, head: Floats, tail: Floats) -> Iterator[Rush]:
    """The longest rush of each group of machines. A tail of minus infinity leaves its operation out."""
    t = flat_shop(shop)
    work = least_by_operation(t, t.time)
    with_setups = _work_with_setups(t, setup_charges(shop)) if "setup" in rules_of(shop) else None
    for machines, ops in groups(t):
        ops = ops[np.argsort(-tail[ops], kind="stable")]
        starts, capacity = np.unique(head[ops]), Capacity(shop, machines)
        found = []
        for start in starts[np.unique(np.linspace(0, len(starts) - 1, _MOST_STARTS).astype(int))]:
            later = ops[head[ops] >= start]
            totals = [np.cumsum(work[later]), *([with_setups(machines, later, start)] if with_setups else [])]
            for kind, total in enumerate(totals):
                done = capacity.end_after(start, total)
                last = int(np.argmax(done + tail[later]))
                figures = float(total[last]), float(start), float(tail[later[last]]), float(done[last])
                found.append(Rush(machines, last + 1, *figures, with_setups=bool(kind)))
        yield max(found, key=lambda rush: rush.length)


def _work_with_setups(t: FlatShop, charges: Charges) -> Callable[[tuple[int, ...], Ints, float], Floats]:
    """Gives the running total of the time that some operations and their set-ups take on a group after a moment.

    Each family pays one entry. On each machine, the set-up for the first of them may lie before that moment.
    """
    work, entry = least_by_operation(t, t.time + charges.least), least_by_operation(t, charges.entry)
    place = np.zeros(charges.family.max() + 2, np.int64)

    def running_total(machines: tuple[int, ...], ops: Ints, moment: float) -> Floats:
        family, places = charges.family[ops], np.arange(len(ops))
        place[family] = len(ops)
        np.minimum.at(place, family, places)
        before = charges.before(moment)[list(machines)].sum()
        return np.cumsum(work[ops] + entry[ops] * (place[family] == places)) - before

    return running_total


def groups(t: FlatShop) -> Iterator[tuple[tuple[int, ...], Ints]]:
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
