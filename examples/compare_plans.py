"""Audit a plan that runs the workshop's parts one after another, and compare it with the solver's."""

from pathlib import Path

import fjspt

shop = fjspt.read(Path(__file__).with_name("workshop.json"))

# Each operation gets its first machine, and ten minutes for the trip there.
rows, now = [], 0.0
for job in shop.jobs:
    for number, operation in enumerate(job.operations, 1):
        machine, minutes = next(iter(operation.times.items()))
        rows.append(fjspt.ScheduledOperation(job.name, number, machine, start=now))
        now += minutes + 10

before = fjspt.audit(shop, fjspt.Schedule(rows))
print(f"One part at a time: {before.energy.total / 60:.1f} kWh")
for violation in before.violations:
    print(f"  {violation.rule}: {violation.message}")

result = fjspt.solve(shop, time_limit=2)
print(f"Solved: {result.energy.total / 60:.1f} kWh, at most {result.gap:.1%} above the best possible")
for row in sorted(result.schedule, key=lambda row: (row.machine, row.start)):
    print(f"  {row.machine:12} {row.start:4g} to {row.end:4g}  {row.job}, operation {row.operation}")
