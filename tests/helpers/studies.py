"""Quick shops and a quick method for a study, and a study's folder with made-up results."""

from fjspt import generate
from fjspt.study import Run
from fjspt.study.folder import Folder
from fjspt.study.records import Conditions, InstanceEntry, MethodEntry, Plan
from helpers.schedules import random_plan

SHOPS = [generate(3, 2, 2), generate(4, 3, 2)]


def blind(shop, seed):
    return random_plan(shop, seed, slack=False)[0]


def made_up(path, values, *, objective="energy", options=None, **shared):
    """A study's folder from {instance: {method: [a value, a status or None (missing) for each seed]}}."""
    methods = list(dict.fromkeys(method for by_method in values.values() for method in by_method))
    seeds = max(len(each) for by_method in values.values() for each in by_method.values())
    plan = Plan(
        conditions=Conditions(objective=objective),
        instances=tuple(
            InstanceEntry(name=name, shop=name, source=None, stem="", jobs=1, machines=1, operations=1)
            for name in values
        ),
        methods=tuple(MethodEntry(name=m, solver="qqd", options=(options or {}).get(m, {})) for m in methods),
        seeds=tuple(range(seeds)),
    )
    path.mkdir(exist_ok=True)
    folder = Folder(path)
    folder.save_plan(plan, {})
    for instance, method, seed in plan.keys():  # noqa: SIM118
        value = dict(enumerate(values[instance].get(method, []))).get(seed)
        if isinstance(value, str):
            folder.save_run(Run(instance=instance, method=method, seed=seed, status=value, error="why"), None)
        elif value is not None:
            figures = {"energy": 1.0, "makespan": 1.0, objective: value, **shared}
            folder.save_run(Run(instance=instance, method=method, seed=seed, status="feasible", **figures), None)
    return path
