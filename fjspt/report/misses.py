"""What an answer without a feasible schedule says, in the summary and in the report."""

from typing import NamedTuple

from fjspt.instances.rules import rules_of
from fjspt.instances.shop import Instance
from fjspt.schedules.result import LateSchedule
from fjspt.validate.findings import Violation
from fjspt.validate.lateness import LateJob, late_jobs
from fjspt.validate.rule_audit import check_rules
from fjspt.validate.timeline import timeline


class Misses(NamedTuple):
    late: tuple[LateJob, ...]  # by their deadlines
    pins: tuple[Violation, ...]


def misses(shop: Instance, least_late: LateSchedule) -> Misses | None:
    """None for a shop without units, closed time, pins, waits or due dates, which only lists how late its jobs are."""
    if shop.time_unit is None and rules_of(shop).isdisjoint(("calendar", "pin", "wait", "due")):
        return None
    violations = check_rules(shop, least_late.schedule).violations if "pin" in rules_of(shop) else ()
    late = late_jobs(shop, timeline(shop, least_late.schedule), deadlines=True)
    return Misses(late, tuple(each for each in violations if each.rule == "pinned"))


def demands(shop: Instance) -> str:
    """What no schedule can do, if the shop is infeasible."""
    words = {"deadline": "meet the deadlines", "pin": "keep the pinned starts"}
    return " and ".join(text for rule, text in words.items() if rule in rules_of(shop)) or "keep the shop's rules"


def way_out(shop: Instance) -> str | None:
    if all(job.deadline is None for job in shop.jobs):
        return None
    hard = ["the shop's deadline"] * (shop.deadline is not None) + ["pinned starts"] * ("pin" in rules_of(shop))
    rest = f" It does not soften {' or '.join(hard)}." if hard else ""
    return f"--soft-deadlines turns the jobs' deadlines into due dates, which a plan may miss.{rest}"
