"""Build a shop in Python, solve it, and see what a deadline costs."""

from dataclasses import replace

import fjspt
from fjspt import Instance, Job, Machine, Operation, Transport

shop = Instance(
    name="two-jobs",
    machines=[Machine("Lathe", processing_power=7.5, idle_power=2), Machine("Mill", processing_power=14, idle_power=3)],
    transport=Transport(times=[[0, 2], [3, 0]], power=1.5),
    jobs=[
        Job("Shaft", [Operation({"Lathe": 12}), Operation({"Lathe": 9, "Mill": 5})]),
        Job("Flange", [Operation({"Lathe": 10, "Mill": 8})]),
    ],
)

for deadline in (None, 25, 20, 15):
    result = fjspt.solve(replace(shop, deadline=deadline), method="exact")
    if result.schedule is None:
        print(f"deadline {deadline}: {result.status}.", *result.reasons)
    else:
        print(f"deadline {deadline}: {result.status}, energy {result.energy.total:g}, makespan {result.makespan:g}")
