"""Numbers and names as pages and plots print them."""

import math
import re
from collections.abc import Callable, Mapping

from fjspt.instances.shop import Instance, Job
from fjspt.schedules.schedule import Energy

BETTER = {
    "energy": "uses less energy",
    "makespan": "ends sooner",
    "tardiness": "has less tardiness",
    "cost": "costs less",
}
LOAD_NAMES = {
    "base_load": "Base load",
    "idle": "Idling",
    "restarts": "Restarts",
    "setup": "Set-ups",
    "processing": "Processing",
}
IGNORES_DUES = "A trade-off takes no notice of due dates; 'fjspt solve' plans for those."


def number(value: float) -> str:
    """With thousands separated, and as many decimals as it has, up to the six at which two times are equal."""
    if abs(value) >= 1e15:
        return f"{value:.6g}"
    decimals = max(0, min(6, 12 - len(str(int(abs(value))))))  # further digits are the noise of summing floats
    text = f"{value:z,.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text


def percent(fraction: float, *, up: bool = False) -> str:
    """To two significant digits, or three from 10%. With `up` it is rounded up, so that "at most" stays true."""
    value = 100 * fraction
    if value <= 0:
        return "0%"
    scale = 10 ** min(6, max(1, 1 - math.floor(math.log10(value))))
    return number((math.ceil(value * scale - 1e-9) if up else round(value * scale)) / scale) + "%"


def share(part: float, whole: float) -> str:
    """To follow the amount `part`. A share of a cost says nothing unless it lies between none and all of it."""
    return f" ({percent(part / whole)})" if 0 < part <= whole else ""


def frugal(bill: str) -> str:
    return "cheapest" if bill == "cost" else "most frugal"


def count(amount: int, one: str, many: str | None = None) -> str:
    return f"{amount:,} {one if amount == 1 else many or one + 's'}"


def split_in_words(split: Mapping[str, float], shown: Callable[[float], str] = number) -> list[str]:
    """What the shop's rules add, for each of the three parts of the energy that they add to."""
    from fjspt.validate.timeline import SPLIT_NAMES, SPLIT_PARTS

    within: dict[str, list[str]] = {part: [] for part in Energy._fields}
    for key, energy in split.items():
        within[SPLIT_PARTS[key]].append(f"{SPLIT_NAMES[key]} {shown(energy)}")
    names = {"idle": "idle energy"}
    return [f"{' and '.join(own)} of the {names.get(part, part)}" for part, own in within.items() if own]


def is_weighted(shop: Instance) -> bool:
    return any(job.weight != 1 for job in shop.jobs if job.due is not None)


def late_in_words(shop: Instance, late: int) -> str | None:
    """None for a shop without due dates."""
    if not (dated := sum(job.due is not None for job in shop.jobs)):
        return None
    jobs = count(dated, "job") + " with a due date" * (dated < len(shop.jobs))
    return f"{late:,} of {jobs} {'is' if late == 1 else 'are'} late" if late else "No job is late"


def lot(job: Job) -> str:
    """What the job makes, as far as that is known."""
    quantity = None if job.quantity is None else f"{number(job.quantity)} {'pcs' if job.part is None else '×'}"
    return " ".join(filter(None, (quantity, job.part)))


def shorten(name: str, length: int) -> str:
    """A name that ends in a number or a lone letter keeps that end, which is what tells it from its like."""
    if len(name) <= length:
        return name
    ending = re.search(r"(\d+|\b\w)$", name[-12:])
    tail = ending[0][-(length // 2) :] if ending else ""
    return name[: length - len(tail) - 1].rstrip() + "…" + tail


def rough(value: float) -> str:
    """For a glance: whole units or five significant digits, whichever says more."""
    return number(round(value) if abs(value) >= 1e4 else float(f"{value:.5g}"))


def at_least(bound: float) -> str:
    """A lower bound to seven significant digits, rounded down so that it stays one."""
    scale = 10 ** max(0, 7 - len(str(int(bound))))
    return number(math.floor(bound * scale + 1e-3) / scale)
