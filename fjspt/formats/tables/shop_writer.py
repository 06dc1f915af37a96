"""A shop as a workbook that a planner can edit, or as one table."""

from collections.abc import Iterator, Mapping, Sequence

from fjspt.formats import losses
from fjspt.formats.cells.workbook_writer import MAX_SHEET_ROWS, Page, workbook_bytes
from fjspt.formats.csv_text import Exact, spreadsheet_csv
from fjspt.formats.instance_json import version_of
from fjspt.formats.json_text import INSTANCE_FORMAT
from fjspt.formats.layout.contents import SPECIAL_TRIPS
from fjspt.formats.layout.names import is_counting, loose, safe_names
from fjspt.formats.layout.placeholders import suspects
from fjspt.formats.layout.table import OWN_SHOP
from fjspt.formats.messages import plain
from fjspt.formats.tables import special_trips
from fjspt.instances.shop import IDLE_POLICIES, Instance

Rows = Iterator[Sequence[object]]

_ROOMY = 1_000_000
"""Above this many cells, a wide table that is mostly blank is written in long form."""


class _Writer:
    def __init__(self, shop: Instance) -> None:
        self.shop = shop
        self.machines = safe_names([machine.name for machine in shop.machines])
        self.jobs = safe_names([job.name for job in shop.jobs])
        self.steps = [(job, n, operation) for job in shop.jobs for n, operation in enumerate(job.operations, 1)]
        self.real = sorted(suspect.value for suspect in suspects([operation.times for _, _, operation in self.steps]))

    def settings(self) -> Rows:
        shop = self.shop
        power = shop.transport and shop.transport.power
        yield "Setting", "Value", "Meaning"
        yield "Format", INSTANCE_FORMAT
        yield "Version", version_of(shop)
        yield "Name", shop.name if shop.name.isprintable() else Exact(shop.name)
        yield "Idle policy", shop.idle_policy, f"When a machine is switched on: {', '.join(IDLE_POLICIES)}"
        yield "Deadline", shop.deadline, "Every job ends by then; blank for none"
        yield "Transport power", power if isinstance(power, float) else None, "Power drawn during a trip"
        yield "Depot power", shop.depot and shop.depot.power, "The same for a trip from the depot, if that differs"
        for value in self.real:
            yield "Real times", value, 'This number is a real time, and does not stand for "cannot"'

    def by_operation(self, part: str, heading: str) -> Rows:
        """The operations' times or powers, in wide form unless that would be huge and mostly blank."""
        steps = [(job, n, values) for job, n, operation in self.steps if (values := getattr(operation, part))]
        count, cells = sum(len(values) for _, _, values in steps), len(steps) * len(self.machines)
        if cells > max(_ROOMY, 8 * count) and count < MAX_SHEET_ROWS:
            yield "Job", "Operation", "Machine", heading
            for job, n, values in steps:
                yield from ((self.jobs[job.name], n, self.machines[name], value) for name, value in values.items())
            return
        yield "Job", "Operation", *self.machines.values()
        for job, n, values in steps:
            yield self.jobs[job.name], n, *map(values.get, self.machines)

    def machine_rows(self) -> Rows:
        yield "Machine", "Processing power", "Idle power"
        yield from ((self.machines[m.name], m.processing_power, m.idle_power) for m in self.shop.machines)

    def job_rows(self) -> Rows:
        yield "Job", "Release", "Deadline"
        yield from ((self.jobs[job.name], job.release, job.deadline) for job in self.shop.jobs)

    def travel(self) -> Rows:
        """Blank where the shop has no times, as a form to fill in. No trip leads to the depot, so it has no column."""
        shop, taken = self.shop, set(map(loose, self.machines))
        depot = next(label for n in range(len(taken) + 1) if loose(label := f"Depot {n or ''}".strip()) not in taken)
        times = (shop.transport and shop.transport.times) or [()] * len(self.machines)
        yield "From \\ to", *self.machines.values()
        yield depot, *(shop.depot.times if shop.depot else ())
        yield from ((name, *row) for name, row in zip(self.machines.values(), times, strict=True))

    def special(self) -> Rows:
        names = list(self.machines.values())
        yield *SPECIAL_TRIPS, *names
        for (job, number), what, value, origin, values in special_trips.special_rows(self.shop):
            yield job and self.jobs[job], number, what, value, None if origin is None else names[origin], *values

    def long_table(self) -> Rows:
        shop = self.shop
        extras = {
            "operation power": any(operation.powers for _, _, operation in self.steps),
            "release": any(job.release for job in shop.jobs),
            "deadline": any(job.deadline is not None for job in shop.jobs),
        }
        yield *OWN_SHOP, *filter(extras.get, extras)
        machines = {machine.name: machine for machine in shop.machines}
        labels, first_choices = self._machine_order()
        for index, (job, n, operation) in enumerate(self.steps):
            for name in operation.times if index else first_choices:
                time, machine = operation.times.get(name, 0.0), machines[name]
                values = (operation.powers.get(name), job.release, job.deadline)
                yield (
                    *(self.jobs[job.name], n, labels[name], f"+{plain(time)}" if time in self.real else time),
                    *(machine.processing_power, machine.idle_power),
                    *(value for value, present in zip(values, extras.values(), strict=True) if present),
                )

    def _machine_order(self) -> tuple[Mapping[str, str], Sequence[str]]:
        """The labels, and the machines to list for the first operation, with which the machines read back in order."""
        names = list(self.machines)
        used = list(dict.fromkeys(name for _, _, operation in self.steps for name in operation.times))
        standard = names == [f"M{k + 1}" for k in range(len(names))]
        labels = self.machines if standard or not is_counting(names) else {name: Exact(name) for name in names}
        in_order = used == names or (standard and len(used) == len(names))
        return labels, list(self.steps[0][2].times) if in_order else names


def shop_workbook(shop: Instance) -> bytes:
    writer = _Writer(shop)
    pages = [
        Page("Operations", writer.by_operation("times", "Time"), frozen=2),
        Page("Machines", writer.machine_rows()),
        Page("Jobs", writer.job_rows()),
        Page("Travel times", writer.travel(), frozen=1),
        Page("Shop", writer.settings()),
    ]
    if any(operation.powers for _, _, operation in writer.steps):
        pages.append(Page("Operation powers", writer.by_operation("powers", "Power"), frozen=2))
    if any(special_trips.special_rows(shop)):
        pages.append(Page(special_trips.TITLE, writer.special()))
    return workbook_bytes(pages)


def shop_table(shop: Instance, delimiter: str) -> tuple[str, list[str]]:
    """The table in long form, and what it cannot hold."""
    held = [losses.NAMES, losses.POWERS, losses.OWN_POWERS, losses.DATES]
    return spreadsheet_csv(_Writer(shop).long_table(), delimiter), losses.lost(shop, held)
