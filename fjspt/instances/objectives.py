"""Which objective a shop is solved for."""

import warnings
from dataclasses import replace
from typing import Any

from fjspt.errors import InputError, InputNotice
from fjspt.instances.checks import one_of
from fjspt.instances.rules import rules_of
from fjspt.instances.shop import Instance
from fjspt.settings import OBJECTIVES


def objective_for(shop: Instance, asked: Any) -> Any:
    """Unless one is asked for, it is the tardiness if a job has a due date, else the cost or else the energy."""
    has_dues = "due" in rules_of(shop)
    if asked is None:
        return "tardiness" if has_dues else bill_of(shop)
    one_of(asked, OBJECTIVES, "objective")
    if asked == "tardiness" and not has_dues:
        deadlines = any(job.deadline is not None for job in shop.jobs)
        way = "; --soft-deadlines turns the jobs' deadlines into due dates" if deadlines else ""
        raise InputError(f"the objective tardiness needs a job with a due date, and this shop has none{way}")
    if asked == "cost" and not shop.tariff:
        raise InputError("the objective cost needs a tariff, and this shop has none; give --tariff FILE")
    return asked


def bill_of(shop: Instance) -> str:
    """The objective that comes after the makespan or the tardiness, and by which machines are switched off."""
    return "cost" if shop.tariff else "energy"


def shop_for(shop: Instance, objective: str | None, *, quietly: bool = False) -> Instance:
    """The objective energy sets a tariff aside, so that machines are switched off wherever that saves energy."""
    if objective != "energy" or not isinstance(shop, Instance) or not shop.tariff:
        return shop
    if not quietly:
        warnings.warn("the objective is the energy, so the tariff is set aside", InputNotice, stacklevel=3)
    return replace(shop, tariff=None)
