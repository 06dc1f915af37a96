"""Operations that have no place: one that is longer than every shift, and pins that cannot be kept."""

from collections.abc import Iterator, Sequence
from functools import cache

import numpy as np
from numpy.typing import NDArray

from fjspt.instances.flat import choices, flat_calendar, flat_shop
from fjspt.instances.open_time import last_shift_time, open_spans, open_times, shifts_of
from fjspt.instances.rules import rules_of
from fjspt.instances.rules.outset import operations_done
from fjspt.instances.shop import Instance
from fjspt.limits import TOLERANCE
from fjspt.model.bounds.chains import by_choice, chains, machine_ready
from fjspt.model.bounds.hours import GRACE, first_free


def too_long_for_any_shift(shop: Instance) -> Iterator[str]:
    """A change of the clocks can lengthen a shift or join two, so the proof looks at every week that is laid out."""
    limited = [not machine.pauses and bool(shifts_of(shop, machine)) for machine in shop.machines]
    if not any(limited):
        return
    t, c, base = flat_shop(shop), flat_calendar(shop), shop.timebase

    @cache
    def longest_ever(k: int) -> float:
        spans = open_spans(shop, shop.machines[k], last_shift_time(shop))
        return max((end - begin for begin, end in spans), default=0.0)

    lengths = np.minimum(c.closes, c.until) - c.opens
    longest = np.where(
        limited, [lengths[first:stop].max() for first, stop in zip(c.first, c.stop, strict=True)], np.inf
    )
    suspect = np.logical_and.reduceat(t.time > longest[t.machine] + GRACE, t.first_choice[:-1])
    for op in np.flatnonzero(suspect).tolist():
        times = list(zip(t.machine[choices(t, op)].tolist(), t.time[choices(t, op)].tolist(), strict=True))
        if all(time > longest_ever(k) + GRACE for k, time in times):
            causes = "; ".join(
                f"it takes {base.length(time)} on {shop.machines[k].name}, which cannot pause and is never open for "
                f"more than {base.length(longest_ever(k))} at a time"
                for k, time in times
            )
            yield f"{_named(shop, op)} fits in no shift: {causes}. Lengthen a shift, or let the machine pause."


def broken_pins(shop: Instance) -> Iterator[str]:
    """Each job's first pin that it cannot keep with the shop to itself."""
    if "pin" not in rules_of(shop):
        return
    t = flat_shop(shop)
    ops = np.flatnonzero(~np.isnan(t.pin) & ~np.logical_or.reduceat(_keeps_pin(shop), t.first_choice[:-1]))
    for op in ops[np.unique(t.job_of[ops], return_index=True)[1]].tolist():
        causes = (_why_not(shop, choice, t.pin[op]) for choice in range(t.first_choice[op], t.first_choice[op + 1]))
        when = shop.timebase.moment(t.pin[op])
        yield f"{_named(shop, op)} is pinned to {when}, but {listed(list(dict.fromkeys(causes)), ', and ')}."


def colliding_pins(shop: Instance) -> Iterator[str]:
    """Pinned operations that run at one moment, and have fewer machines between them than they need."""
    if "pin" not in rules_of(shop):
        return
    t, base, keeps = flat_shop(shop), shop.timebase, _keeps_pin(shop)
    ends = chains(shop).end
    running: list[tuple[int, frozenset[int], float]] = []
    for op in np.argsort(t.pin, kind="stable")[: np.count_nonzero(~np.isnan(t.pin))].tolist():
        here = t.first_choice[op] + np.flatnonzero(keeps[choices(t, op)])
        own = frozenset(t.machine[here].tolist())
        running = [each for each in running if each[2] > t.pin[op] + GRACE]
        running.append((op, own, float(ends[here].min())))
        if running[-1][2] <= t.pin[op] + GRACE:
            continue
        for machines in dict.fromkeys((own, *(each[1] for each in running if own < each[1]))):
            if len(rivals := [each for each in running if each[1] <= machines]) > len(machines):
                names = listed([shop.machines[k].name for k in sorted(machines)], " or ")
                others = [
                    f"{_named(shop, other, 'operation')} is pinned to {base.moment(t.pin[other])} and runs until "
                    f"{base.moment(end)}"
                    for other, _, end in rivals[:-1]
                ]
                when = base.moment(t.pin[op])
                yield f"{_named(shop, op)} is pinned to {when} and needs {names}, where {listed(others, ', and ')}."
                running.pop()
                break


def listed(words: Sequence[str], last: str = " and ") -> str:
    return last.join(filter(None, (", ".join(words[:-1]), words[-1])))


def _keeps_pin(shop: Instance) -> NDArray[np.bool_]:
    """By choice."""
    t = flat_shop(shop)
    return chains(shop).start <= by_choice(t, t.pin) + GRACE


def _why_not(shop: Instance, choice: int, pin: float) -> str:
    t, base, alone = flat_shop(shop), shop.timebase, chains(shop)
    machine = shop.machines[t.machine[choice]]
    hours = open_times(shop)[machine.name]
    if pin < -TOLERANCE:
        return f"nothing starts before {base.moment(0)}"
    if (opens := hours.next_open(pin)) > pin + TOLERANCE:
        return f"{machine.name} is closed until {base.moment(opens)}"
    if alone.arrival[choice] > pin + TOLERANCE:
        return f"its job cannot be at {machine.name} before {base.moment(alone.arrival[choice])}"
    if not machine.pauses and (closed := hours.closed(pin, hours.end_after(pin, t.time[choice]))):
        length = base.length(t.time[choice])
        return f"it takes {length} on {machine.name}, which cannot pause and closes at {base.moment(closed[0][0])}"
    if (free := first_free(shop)[t.machine[choice]]) > pin + TOLERANCE:
        return f"{machine.name} is not ready before {base.moment(free)}"
    return f"{machine.name} cannot be set up for it before {base.moment(machine_ready(shop)[choice])}"


def _named(shop: Instance, op: int, word: str = "Operation") -> str:
    t = flat_shop(shop)
    job, place = shop.jobs[t.job_of[op]], op - t.first_op[t.job_of[op]]
    label, number = job.operations[place].name, operations_done(shop, job.name) + place + 1
    return f"{word} {number}{f' ({label})' if label else ''} of {job.name}"
