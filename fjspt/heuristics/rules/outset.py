"""The outset: each resource begins where the past has left it, and its first task may be held back."""

import numpy as np

from fjspt.heuristics.jit.arrays import FloatRows, Floats, Ints
from fjspt.heuristics.jit.bundle import Bundle
from fjspt.instances.flat import FlatShop, flat_outset
from fjspt.instances.shop import Instance


class Outset(Bundle, constant=True):
    """The arrays are those of `FlatOutset`, but `since` and `first_barred` go on over the vehicles."""

    since: Floats
    ready: Floats
    first_barred: Ints
    barred: FloatRows
    place: Ints
    sets_out: FloatRows
    exists: bool


def new_outset(shop: Instance) -> Outset:
    o = flat_outset(shop)
    more = 0, len(o.place)
    o = o._replace(since=np.pad(o.since, more), first_barred=np.pad(o.first_barred, more, "edge"))
    return Outset(*o, shop.outset is not None)


def origins(t: FlatShop) -> np.ndarray:
    """By operation: where its job lies before any is made."""
    return t.origin[t.job_of].astype(np.uint32)
