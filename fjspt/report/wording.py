"""Numbers and names as pages and plots print them."""

import math
import re
from collections.abc import Callable, Mapping

from fjspt.instances.shop import Instance, Job
from fjspt.schedules.result import Result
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
SWITCHED_ON = {
    "from_zero": "from time 0 until its last operation ends",
    "first_to_last": "from the start of its first operation to the end of its last",
    "until_makespan": "from time 0 until the last operation in the shop ends",
}
VIOLATIONS = {
    "missing": "Operations that are left out",
    "duplicate": "Operations that are listed more than once",
    "unknown": "Jobs, operations or machines that the shop does not have",
    "ineligible": "Operations on a machine that cannot run them",
    "duration": "Operations with a wrong duration",
    "precedence": "Operations that start before the previous one ends",
    "transport": "Operations that start before the job arrives",
    "overlap": "Operations on one machine at the same time",
    "setup": "Operations that leave too little time for their set-up",
    "break": "Operations that do not keep to their machine's open time",
    "vehicle": "Trips that the vehicles do not make as needed",
    "release": "Operations that start before the job is released",
    "pinned": "Operations that do not start when they are pinned",
    "deadline": "Jobs that end after their deadline",
    "claim": "Claims in the file that are wrong",
}
"""A heading for each rule of the audit."""

MAY_BE_PUNCTUAL = "It is not known whether a schedule without late jobs exists."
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


def size(shop: Instance) -> str:
    counts = (len(shop.jobs), "job"), (len(shop.machines), "machine"), (shop.num_operations, "operation")
    fleet = [(shop.fleet.vehicles, "vehicle")] if shop.fleet else []
    return ", ".join(count(*pair) for pair in (*counts, *fleet))


def flow(num_idle: int, num_trans: int) -> str:
    return f"a machine {_so_often('stands idle', num_idle)}, and a job {_so_often('changes machine', num_trans)}"


def _so_often(does: str, times: int) -> str:
    return {0: f"never {does}", 1: f"{does} once"}.get(times, f"{does} {times:,} times")


def effort(result: Result) -> str:
    tried = f", in which {count(result.evaluations, 'schedule was', 'schedules were')} tried" * bool(result.evaluations)
    early = ", until it was stopped" * result.interrupted
    return f"{result.seconds:.1f} s{tried}{early} (method {result.method}, seed {result.seed})"


def what_tardiness_is(shop: Instance) -> str:
    weighted = any(job.weight != 1 for job in shop.jobs if job.due is not None)
    return "each job's lateness times its weight, added up" if weighted else "the lateness of all jobs, added up"


def incomplete(has_end: bool) -> str:
    """Why an audited schedule has no energy."""
    return "each trip one vehicle" if has_end else "each operation one start, on a machine that can run it"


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
