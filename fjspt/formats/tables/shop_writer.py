"""A shop as a workbook that a planner can edit, or as one table."""

from collections.abc import Mapping, Sequence

from fjspt.formats import losses
from fjspt.formats.cells.amounts import is_blank
from fjspt.formats.cells.workbook_writer import MAX_SHEET_ROWS, Page, workbook_bytes
from fjspt.formats.csv_text import Exact, spreadsheet_csv
from fjspt.formats.instance_json import version_of
from fjspt.formats.json_text import INSTANCE_FORMAT
from fjspt.formats.layout.contents import CHANGEOVERS_TITLE, SETUP_TIMES_TITLE, SPECIAL_TRIPS
from fjspt.formats.layout.matrices.changeovers import CORNER
from fjspt.formats.layout.names import is_counting, loose, safe_families, safe_names
from fjspt.formats.layout.placeholders import suspects
from fjspt.formats.layout.table import OWN_SETUP_COLUMNS, OWN_SHOP
from fjspt.formats.layout.vocabulary import EVERY
from fjspt.formats.messages import plain
from fjspt.formats.tables import special_trips
from fjspt.formats.tables.calendar.writer import Rows, break_rows, moment_cells, shift_rows, start_cell
from fjspt.formats.tables.price_writer import price_heading, price_rows
from fjspt.formats.tables.setups import families_of
from fjspt.instances.rules.setup import families_in, family_of
from fjspt.instances.shop import IDLE_POLICIES, Instance

Columns = dict[str, Sequence[object]]

_ROOMY = 1_000_000
"""Above this many cells, a wide table that is mostly blank is written in long form."""
_MOST_ACROSS = 500
"""With more families than this, the changeovers are written as a list."""


class _Writer:
    def __init__(self, shop: Instance) -> None:
        self.shop = shop
        self.machines = safe_names([machine.name for machine in shop.machines])
        self.jobs = safe_names([job.name for job in shop.jobs])
        self.steps = [(job, n, operation) for job in shop.jobs for n, operation in enumerate(job.operations, 1)]
        self.real = sorted(suspect.value for suspect in suspects([operation.times for _, _, operation in self.steps]))
        self.version = version_of(shop)
        # Where a column may also say "all", a machine of that name is marked as exact.
        self.subjects = {name: Exact(name) if loose(name) in EVERY else label for name, label in self.machines.items()}
        named = [*families_of(shop), *filter(None, (each.family for each in shop.machines))] if self.version > 1 else []
        named += [family for machine in shop.machines for family in families_in(machine.setups)]
        self.families = safe_families(dict.fromkeys(named))
        # The columns for set-ups come together or not at all, so that a planner can fill in the others.
        self.has_setups = self.version > 1 and bool(
            named
            or any(operation.setup is not None for _, _, operation in self.steps)
            or any(machine.setup_power is not None for machine in shop.machines)
        )

    def settings(self) -> Rows:
        shop = self.shop
        power = shop.transport and shop.transport.power
        yield "Setting", "Value", "Meaning"
        yield "Format", INSTANCE_FORMAT
        yield "Version", self.version
        yield "Name", shop.name if shop.name.isprintable() else Exact(shop.name)
        if shop.time_unit:
            yield "Time unit", shop.time_unit, "Of every time that is a plain number; powers are kW"
            yield "Start", start_cell(shop.start), "The date and time of time 0"
            yield "Time zone", shop.timezone, "Such as Europe/Berlin; blank if the clocks never change"
        deadline = moment_cells(shop.timebase, [shop.deadline], closing=True)[0]
        yield "Idle policy", shop.idle_policy, f"When a machine is switched on: {', '.join(IDLE_POLICIES)}"
        yield "Deadline", deadline, "Every job ends by then; blank for none"
        yield "Transport power", power if isinstance(power, float) else None, "Power drawn during a trip"
        yield "Depot power", shop.depot and shop.depot.power, "The same for a trip from the depot, if that differs"
        if self.version > 1:
            yield "Vehicles", shop.fleet and shop.fleet.vehicles, "So many carry the jobs; blank for no limit"
            yield "Empty power", shop.fleet and shop.fleet.empty_power, "Power drawn on an empty run, if that differs"
        if shop.base_power or shop.tariff:
            yield "Base power", shop.base_power or None, "Light, air and heating, until the last operation ends"
        if shop.tariff:
            price = shop.tariff.transport_price
            yield price_heading(shop, "Transport price"), price, "Of the vehicles' energy; blank for the mean price"
            yield "Price period", shop.tariff.period, "The prices repeat after so long; blank if the last one holds on"
        for value in self.real:
            yield "Real times", value, 'This number is a real time, and does not stand for "cannot"'

    def by_operation(self, part: str, heading: str) -> Rows:
        """The operations' values by machine, in wide form unless that would be huge and mostly blank."""
        steps = [step for step in self.steps if isinstance(values := getattr(step[2], part), dict) and values]
        count, cells = sum(len(getattr(step[2], part)) for step in steps), len(steps) * len(self.machines)
        is_long = cells > max(_ROOMY, 8 * count) and count < MAX_SHEET_ROWS
        more = self._step_columns() if part == "times" else {}
        yield "Job", "Operation", *(("Machine", heading) if is_long else self.machines.values()), *more
        for k, (job, n, operation) in enumerate(steps):
            values, rest = getattr(operation, part), [column[k] for column in more.values()]
            if is_long:
                yield from ((self.jobs[job.name], n, self.machines[name], each, *rest) for name, each in values.items())
            else:
                yield self.jobs[job.name], n, *map(values.get, self.machines), *rest

    def _step_columns(self) -> Columns:
        operations = [operation for _, _, operation in self.steps]
        families = [self.families[each.family] for each in operations]
        setups = [each.setup if isinstance(each.setup, float) else None for each in operations]
        optional: Columns = {
            "Step name": [_label(each.name) for each in operations],
            "Pinned start": moment_cells(self.shop.timebase, [each.start for each in operations]),
            "Wait after": [each.wait or None for each in operations],
        }
        of_setups: Columns = dict(zip(OWN_SETUP_COLUMNS, [families, setups], strict=True))
        return (of_setups if self.has_setups else {}) | _used(optional)

    def machine_rows(self) -> Rows:
        width = 5 if self.has_setups else 3
        pauses = not all(each.pauses for each in self.shop.machines)
        restarts = 2 * any(each.restart for each in self.shop.machines)
        yield (
            *("Machine", "Processing power", "Idle power", "Set-up power", "Set up for")[:width],
            *["Can pause"] * pauses,
            *("Restart time", "Restart power")[:restarts],
        )
        for each in self.shop.machines:
            powers = each.processing_power, each.idle_power, each.setup_power
            facts = (self.machines[each.name], *powers, self.families[each.family])[:width]
            restart = (each.restart.time, each.restart.power) if each.restart else ()
            yield *facts, *["yes" if each.pauses else "no"] * pauses, *restart

    def job_rows(self) -> Rows:
        jobs, base = self.shop.jobs, self.shop.timebase
        columns: Columns = {
            "Job": list(self.jobs.values()),
            "Release": moment_cells(base, [job.release or (None if base.has_dates else 0.0) for job in jobs]),
            "Deadline": moment_cells(base, [job.deadline for job in jobs], closing=True),
            **({"Family": [self.families[job.family] for job in jobs]} if self.has_setups else {}),
        }
        columns |= _used(
            {
                "Part": [_label(job.part) for job in jobs],
                "Quantity (label only)": [job.quantity for job in jobs],
                "Soft due date": moment_cells(base, [job.due for job in jobs], closing=True),
                "Weight": [None if job.weight == 1 and job.due is None else job.weight for job in jobs],
            }
        )
        yield tuple(columns)
        yield from zip(*columns.values(), strict=True)

    def changeovers(self) -> Rows:
        """Each machine's matrix, or one under a blank machine if all have the same."""
        machines, families = self.shop.machines, [family for family in self.families if family]
        alike = all(machine.setups == machines[0].setups for machine in machines)
        is_list = len(families) > _MOST_ACROSS
        yield ("Machine", "From", "To", "Time") if is_list else ("Machine", CORNER, *map(self.families.get, families))
        for machine in machines[:1] if alike else machines:
            for before, times in machine.setups.items():
                lead = None if alike else self.subjects[machine.name], self.families[before]
                if is_list:
                    yield from ((*lead, self.families[after], time) for after, time in times.items())
                else:
                    yield *lead, *map(times.get, families)

    def travel(self) -> Rows:
        """Blank where the shop has no times, as a form to fill in. Only empty runs lead back to the depot."""
        shop, taken = self.shop, set(map(loose, self.machines))
        depot = next(label for n in range(len(taken) + 1) if loose(label := f"Depot {n or ''}".strip()) not in taken)
        times = (shop.transport and shop.transport.times) or [()] * len(self.machines)
        returns = shop.depot.return_times if shop.depot else None
        column = 1 if shop.fleet or returns else 0
        yield CORNER, *[depot] * column, *self.machines.values()
        yield depot, *[None] * column, *(shop.depot.times if shop.depot else ())
        for k, (name, row) in enumerate(zip(self.machines.values(), times, strict=True)):
            yield name, *[returns and returns[k]] * column, *row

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
            "family": self.has_setups and bool(families_of(shop)),
            "set-up time": any(operation.setup is not None for _, _, operation in self.steps),
            "set-up power": any(machine.setup_power is not None for machine in shop.machines),
        }
        yield *OWN_SHOP, *filter(extras.get, extras)
        machines = {machine.name: machine for machine in shop.machines}
        labels, first_choices = self._machine_order()
        for index, (job, n, operation) in enumerate(self.steps):
            for name in operation.times if index else first_choices:
                time, machine = operation.times.get(name, 0.0), machines[name]
                setup = operation.setup.get(name) if isinstance(operation.setup, Mapping) else operation.setup
                values = (
                    *(operation.powers.get(name), job.release, job.deadline),
                    *(self.families[family_of(job, operation)], setup, machine.setup_power),
                )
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


def _used(columns: Columns) -> Columns:
    return {heading: cells for heading, cells in columns.items() if any(cell is not None for cell in cells)}


def _label(text: str | None) -> str | None:
    return Exact(text) if text and (is_blank(text) or not text.isprintable()) else text


def shop_workbook(shop: Instance) -> bytes:
    writer = _Writer(shop)
    pages = [
        Page("Operations", writer.by_operation("times", "Time"), frozen=2),
        Page("Machines", writer.machine_rows()),
        Page("Jobs", writer.job_rows()),
        Page("Travel times", writer.travel(), frozen=1),
        Page("Shop", writer.settings()),
    ]
    if shop.start:
        pages.append(Page("Shifts", shift_rows(shop, writer.subjects)))
    if shop.start or shop.breaks or any(machine.breaks for machine in shop.machines):
        pages.append(Page("Breaks", break_rows(shop, writer.subjects)))
    if shop.tariff:
        pages.append(Page("Prices", price_rows(shop)))
    if any(operation.powers for _, _, operation in writer.steps):
        pages.append(Page("Operation powers", writer.by_operation("powers", "Power"), frozen=2))
    if any(isinstance(operation.setup, dict) for _, _, operation in writer.steps):
        pages.append(Page(SETUP_TIMES_TITLE, writer.by_operation("setup", "Set-up time"), frozen=2))
    if any(machine.setups for machine in shop.machines):
        pages.append(Page(CHANGEOVERS_TITLE, writer.changeovers(), frozen=2))
    if any(special_trips.special_rows(shop)):
        pages.append(Page(special_trips.TITLE, writer.special()))
    return workbook_bytes(pages)


def shop_table(shop: Instance, delimiter: str) -> tuple[str, list[str]]:
    """The table in long form, and what it cannot hold."""
    held = [losses.NAMES, losses.POWERS, losses.OWN_POWERS, losses.DATES]
    held += [losses.FAMILIES, losses.OWN_SETUPS, losses.SETUP_POWERS]
    return spreadsheet_csv(_Writer(shop).long_table(), delimiter), losses.lost(shop, held)
