"""How short and how long the set-up before each choice can be, in time linear in the shop and its changeovers."""

from typing import NamedTuple

import numpy as np

from fjspt.instances.flat import FlatSetups, Floats, Ints, flat_setups, flat_shop, setup_times
from fjspt.instances.memo import once_per_shop
from fjspt.instances.shop import Instance


class SetupRanges(NamedTuple):
    """By choice. A *batch* is all the choices of one family on one machine."""

    first: Floats  # the set-up if it is its machine's first
    least: Floats  # and the least otherwise
    entry: Floats  # the least that its batch adds to that, once, when it follows another; 0 without a family
    most: Floats
    batch: Ints


@once_per_shop
def setup_ranges(shop: Instance) -> SetupRanges:
    t, s = flat_shop(shop), flat_setups(shop)
    count = len(t.machine)
    every, family = np.arange(count), s.family[:count]
    first = setup_times(s, count + t.machine, every)
    changed, most = s.own[:count].copy(), s.own[:count].copy()
    for k, machine in enumerate(shop.machines):
        if machine.setups and len(here := np.flatnonzero(t.machine == k)):
            changed[here], most[here] = _after_another_family(s, here)

    _, batch, sizes = np.unique((family + 1) * len(shop.machines) + t.machine, return_inverse=True, return_counts=True)
    kept = np.where(sizes[batch] > 1, setup_times(s, every, every), np.inf)
    least = np.minimum(changed, kept)
    least[np.isinf(least)] = 0.0  # its machine has no other choice
    entry = np.full(len(sizes), np.inf)
    np.minimum.at(entry, batch, np.where(np.isinf(changed), 0.0, changed - least))
    return SetupRanges(first, least, entry[batch], np.maximum(most, first), batch)


def _after_another_family(s: FlatSetups, here: Ints) -> tuple[Floats, Floats]:
    """For one machine's choices: the least set-up after another family, and the longest after any."""
    (rows, row_family, _), (columns, column_family, column) = (_lines(s, at, here) for at in (s.row, s.column))
    listed = s.table[rows[:, None] + columns]
    other = (row_family[:, None] != column_family) | (column_family < 0)
    least = np.where(other & (listed >= 0), listed, np.inf).min(axis=0)[column]
    own = np.where((other & (listed < 0)).any(axis=0)[column], s.own[here], np.inf)
    return np.minimum(least, own), np.maximum(listed.max(axis=0)[column], s.own[here])


def _lines(s: FlatSetups, places: Ints, here: Ints) -> tuple[Ints, Ints, Ints]:
    """The table's rows or columns that the choices use, the family of each if it has just one, and each choice's."""
    lines, first, line = np.unique(places[here], return_index=True, return_inverse=True)
    family = s.family[here[first]]
    family[line[family[line] != s.family[here]]] = -1
    return lines, family, line
