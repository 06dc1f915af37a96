"""The model for users: to extend in Pyomo, to write for another solver, and to read a schedule back from."""

import math
import os
import re
import tempfile
from pathlib import Path
from typing import Any

from pyomo.environ import ConcreteModel, Objective  # not pyomo.core: this registers the writers and solvers

from fjspt.clock import Clock
from fjspt.errors import InputError
from fjspt.files import check_output, save
from fjspt.instances.checks import amount, shown
from fjspt.instances.flat import flat_shop
from fjspt.instances.objectives import objective_for, shop_for
from fjspt.instances.shop import Instance
from fjspt.model.bounds.assembly import add_bill, assemble
from fjspt.model.bounds.narrowing import narrow, shortlist
from fjspt.model.bounds.obstacles import obstacles
from fjspt.model.formulation.families import Model
from fjspt.model.formulation.rules import calendar
from fjspt.model.formulation.size import MAX_ROWS, check_size
from fjspt.model.proof.delaying import solved_floors
from fjspt.model.proof.plan import solved_plan
from fjspt.schedules.schedule import Schedule
from fjspt.settings import FORMULATIONS

_LONGEST_NAME = 200  # the LP format allows 255 characters, and its writer adds some


def build_model(
    shop: Instance, *, formulation: str = "precedence", objective: str | None = None, horizon: float | None = None
) -> Model:
    """The shop's MILP as a Pyomo model, in the shop's own units and indexed by its names: `X[job, number, machine]`.

    The objective is chosen as in `solve`. Choices that cannot meet a deadline or a pin are left out. No operation ends
    after `horizon`. The default holds an optimal schedule of the shop as it is; give a later one if constraints of
    your own hold operations back.
    """
    if not isinstance(shop, Instance):
        raise InputError(f"the shop must be an Instance, not {shown(shop)}")
    if formulation not in FORMULATIONS:
        raise InputError(f"formulation must be one of {', '.join(FORMULATIONS)}, not {shown(formulation)}")
    objective = objective_for(shop, objective)
    shop = shop_for(shop, objective)
    check_size(shop, formulation, objective)
    check_size(shop, formulation)  # whatever its objective, the model states the bill
    horizon = None if horizon is None else amount(horizon, "horizon")
    scope = narrow(shortlist(shop, objective, flat_shop(shop).deadline), Clock(), horizon, strict=True)
    if scope is None:
        cause = "keep its pins and its deadline" if horizon is None else f"end by the horizon of {horizon}"
        reasons = obstacles(shop) or [f"A job cannot {cause}."]
        raise InputError(f"there is no model, since the shop has no schedule. {' '.join(reasons)}")
    if scope.horizon == math.inf:
        raise InputError("no time is known by which a best schedule of this shop ends; give a horizon or a deadline")
    if (slots := calendar.slot_count(scope)) > MAX_ROWS:
        raise InputError(
            f"until the horizon, the operations could start in about {slots:,} slots of their machines' open time, and "
            f"the limit is {MAX_ROWS:,}; give an earlier horizon or a deadline"
        )
    m = assemble(scope, formulation, Clock())
    add_bill(m, scope, Clock())
    m.origin = {"shop": shop}
    return m


def write_model(source: Instance | Model, path: str | os.PathLike[str], **options: Any) -> None:
    """Writes a model, or that of a shop with the `options` of `build_model`, as .lp or .mps with readable names."""
    check_output(path, suffixes=(".lp", ".mps"))
    if isinstance(source, ConcreteModel) and options:
        raise InputError(f"{', '.join(options)} can be chosen only for a shop, not for a model that is already built")
    m = source if isinstance(source, ConcreteModel) else build_model(source, **options)
    suffix = Path(path).suffix.lower()
    settings: dict[str, Any] = {"labeler": _Labeler()}
    if suffix == ".mps":  # not every reader knows the section that states the sense, and minimising is the default
        settings["skip_objective_sense"] = all(goal.is_minimizing() for goal in m.component_data_objects(Objective))
    with tempfile.TemporaryDirectory() as folder:
        draft = Path(folder) / f"model{suffix}"
        m.write(str(draft), io_options=settings)
        save(path, draft.read_bytes(), "model")


def schedule_from_model(model: Model) -> Schedule:
    """The schedule in the variables of a solved model from `build_model`. Audit it: a solver's times can be off."""
    shop = getattr(model, "origin", {}).get("shop")
    if shop is None:
        raise InputError(f"expected a model from build_model, not {shown(model)}")
    if any(
        variable.value is None for variable in (*model.X.values(), *model.B.values(), *getattr(model, "V", {}).values())
    ):
        raise InputError("the model holds no solution; solve it first")
    plan = solved_plan(model, shop, flat_shop(shop).deadline.tolist())
    # Starts that added constraints have delayed stay delayed; only overlaps from the solver's tolerances are mended.
    *_, floors = solved_floors(plan, model)
    return plan.schedule(plan.soonest(floors) or [])


class _Labeler:
    """Names such as X(Shaft,1,Lathe), of characters that every reader takes, and distinct whatever the shop's are."""

    def __init__(self) -> None:
        self._owners: dict[str, int] = {}

    def __call__(self, item: Any) -> str:
        label, index = _plain(item.parent_component().name), item.index()
        if index is not None:
            label += f"({','.join(map(_plain, index if isinstance(index, tuple) else (index,)))})"
        label = label[:_LONGEST_NAME]
        if self._owners.setdefault(label, id(item)) != id(item):
            label = f"{label}#{len(self._owners)}"
            self._owners[label] = id(item)
        return label


def _plain(name: object) -> str:
    """ASCII letters and digits as they are, other letters by their code point, and anything else as an underscore."""
    return re.sub(r"[^A-Za-z0-9]", lambda found: f"u{ord(found[0]):04x}" if found[0].isalnum() else "_", str(name))
