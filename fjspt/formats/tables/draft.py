"""A shop in the making, to which tables of machines and of orders still add."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace

from fjspt.formats.cells.sheet import Sheet
from fjspt.formats.layout.lists.orders import Routed
from fjspt.formats.layout.lists.rosters import FACTS, Roster
from fjspt.formats.layout.meanings import IGNORE
from fjspt.formats.layout.names import Spellings, by_name
from fjspt.formats.layout.routings.quantities import multiplies
from fjspt.formats.layout.survey import Survey
from fjspt.formats.layout.table import Table, called, listed
from fjspt.formats.messages import confirming, placed, plain, some
from fjspt.formats.reading import Reading
from fjspt.formats.tables.copies import copies_of, for_members, spread, with_copies
from fjspt.formats.tables.restarts import take_restarts
from fjspt.formats.tables.routings.quantities import Batch, for_quantity
from fjspt.formats.tables.routings.waits import Ends, with_ends
from fjspt.formats.tables.setups import Setups
from fjspt.formats.tables.values import Facts
from fjspt.instances.shop import Instance
from fjspt.limits import MAX_MACHINES


@dataclass
class Draft:
    """Further files can still refer to it by the names in its own. Its times are not yet multiplied."""

    shop: Instance
    # Whether the order of the machines is the user's, so that a matrix without labels can follow it.
    ordered: bool = True
    # Final names for the machines and the jobs that the file only numbers.
    machine_names: dict[str, str] = field(default_factory=dict)
    job_names: dict[str, str] = field(default_factory=dict)
    # The table of operations, what it says about the names of its jobs, and the jobs of each order with several parts.
    steps: Table | None = None
    naming: Routed = field(default_factory=Routed)
    orders: Mapping[str, list[str]] = field(default_factory=dict)
    # Whether orders have taken the place of the routings, and the tables that have quantities.
    joined: bool = False
    counted: list[Table] = field(default_factory=list)
    batches: dict[str, list[Batch]] = field(default_factory=dict)
    ends: dict[str, Ends] = field(default_factory=dict)
    groups: dict[str, list[str]] = field(default_factory=dict)
    counts: dict[str, float] = field(default_factory=dict)
    changeovers: list[Sheet] = field(default_factory=list)
    setups: Setups = field(default_factory=Setups)
    machine_tables: list[Table] = field(default_factory=list)

    def machines_by_name(self) -> dict[str, list[str]]:
        """The machines that each name stands for, be it a machine's or a group's."""
        return self.groups | {machine.name: [machine.name] for machine in self.shop.machines}

    def routed(self) -> Routed:
        has_dues = any(job.due is not None for job in self.shop.jobs)
        return self.naming._replace(names=[job.name for job in self.shop.jobs], has_dues=has_dues)

    def take_jobs(self, roster: Roster, facts: Facts) -> None:
        """Gather what a table of jobs says. If it lists orders, each takes the routing of its part."""
        table = roster.table
        if self.joined and roster.lists_parts:
            self._take_parts_facts(roster, facts)
            return
        if not self.joined and (orders := roster.orders_for(self.routed())):
            self.shop = facts.about_jobs(self.shop)
            facts.clear()
            self._join(orders, table)
        has_families = table.having("family") and table.having("job")[0].was_heading_for == "part"
        parts = self._jobs_by_part() if has_families else {}
        if by_name(roster.labels, list(parts)):
            _doubt_dates_by_part(roster)
        subjects = roster.subjects([job.name for job in self.shop.jobs], {**self.orders, **parts})
        facts.gather(table, subjects, FACTS["jobs"])
        self.setups.tables.append(table)
        self.counted += [table] * bool(table.having("quantity"))
        self.take_parts(table, ((job, part) for jobs, part in zip(subjects, roster.wider, strict=True) for job in jobs))

    def _jobs_by_part(self) -> dict[str, list[str]]:
        jobs: dict[str, list[str]] = {}
        for job, part in self.setups.parts.items():
            jobs.setdefault(part, []).append(job)
        return jobs

    def _take_parts_facts(self, roster: Roster, facts: Facts) -> None:
        """A list of parts says the same of all orders for each. Its quantities and their dates are its own."""
        table, orders = roster.table, self._jobs_by_part()
        if counts := table.having("quantity"):
            unused, why = [*counts, *roster.dates], "another table has the orders"
            if voiced := [column for column in unused if not column.was_seen]:
                table.sheet.doubt(
                    f"{listed(voiced)} was not used, since {why}", confirming(table.advice(voiced, IGNORE))
                )
            for column in unused:
                column.take(None, "sure", why)
        _doubt_dates_by_part(roster)
        spelt = by_name(roster.labels, list(orders))
        facts.gather(table, [orders.get(spelt.get(name, ""), ()) for name in roster.names], FACTS["jobs"])
        self.setups.tables.append(table)

    def _join(self, orders: Mapping[str, str], table: Table) -> None:
        routings = {job.name: job for job in self.shop.jobs}
        if idle := routings.keys() - {*orders.values()}:
            table.sheet.notice(f"parts without an order are not planned: {some(map(repr, sorted(idle)))}")
        with placed(table.sheet.file):
            self.shop = replace(self.shop, jobs=[replace(routings[part], name=name) for name, part in orders.items()])
        self.batches = {name: self.batches[part] for name, part in orders.items() if part in self.batches}
        self.ends = {name: self.ends[part] for name, part in orders.items() if part in self.ends}
        self.job_names, self.orders, self.naming, self.joined = {}, {}, Routed(), True
        self.setups.parts = {}

    def take_parts(self, table: Table, pairs: Iterable[tuple[str, str]]) -> None:
        """Note the part that each job makes. A table of orders knows that better than one of operations."""
        spellings = Spellings()
        if parts := {job: str(part if table.sheet.ours else spellings[part]) for job, part in pairs if part}:
            self.setups.parts |= parts
            self.setups.part_column = table, (table.one("part", "routing") or table.having("job")[0])

    def take_machines(self, roster: Roster, facts: Facts) -> float | None:
        """Gather what a table of machines says. Returns the transport power, if it has that."""
        names, table = [machine.name for machine in self.shop.machines], roster.table
        facts.gather(table, roster.subjects(names, {}), FACTS["machines"])
        self.setups.tables.append(table)
        self.machine_tables.append(table)
        take_restarts(table, facts)
        self.setups.usual |= facts.taken("setup")
        self.counts |= facts.taken("machine_count")
        if odd := [name for name, count in self.counts.items() if count % 1 or not 1 <= count <= MAX_MACHINES]:
            cause = f"the number of machines must be a whole number from 1 to {MAX_MACHINES}"
            raise table.sheet.error(f"{cause}, but is {plain(self.counts[odd[0]])} for {odd[0]!r}")
        self.groups |= {group: [*by_name(each, names).values()] for group, each in roster.members().items()}
        return facts.transport_power(table)

    def complete_jobs(self, survey: Survey) -> None:
        """Once all tables of jobs are taken: the parts, the times for the quantities, and the waits at the ends."""
        jobs, parts = list(self.shop.jobs), self.setups.parts
        counts = [(table, table.having("quantity")[0]) for table in self.counted]
        scales = multiplies(self.steps, counts, joined=self.joined)
        survey.settle()
        if parts:
            jobs = [replace(job, part=parts.get(job.name, job.part)) for job in jobs]
        if scales:
            table, column = counts[-1]
            if column.unit and (blank := [job.name for job in jobs if job.quantity is None]):
                raise table.sheet.error(f"the quantity under {called(column)} is missing for {some(map(repr, blank))}")
            if unwanted := [repr(job.name) for job in jobs if job.quantity == 0]:
                text = f"jobs with a quantity of 0 are not planned: {some(unwanted, len(unwanted))}"
                table.sheet.doubt(text, "take them off the list")
            with placed(table.sheet.file):
                jobs = [for_quantity(job, self.batches.get(job.name, ())) for job in jobs if job.quantity != 0]
                self.shop = replace(self.shop, jobs=jobs)
        elif parts:
            self.shop = replace(self.shop, jobs=jobs)
        if self.ends and self.steps:
            self.shop = with_ends(self.shop, self.ends, self.steps.sheet)

    def complete_machines(self, reading: Reading) -> None:
        """Once the travel times are taken: as many machines as each name counts. The name is then their group's."""
        if not any(count > 1 for count in self.counts.values()):
            return
        copies, sheet = copies_of(self.shop, self.counts), self.machine_tables[-1].sheet
        with placed(sheet.file):
            self._rename(copies, reading)
        several = {name: names for name, names in copies.items() if names[1:]}
        sheet.notice(f"like machines are numbered: {some(f'{each[0]!r} to {each[-1]!r}' for each in several.values())}")
        self.groups = {group: [*for_members(dict.fromkeys(each), copies)] for group, each in self.groups.items()}
        self.groups |= several
        self.setups.usual = for_members(self.setups.usual, copies)
        final = self.machine_names.items()
        self.machine_names = {copy: new + copy.removeprefix(old) for old, new in final for copy in copies[old]}
        if column := reading.depot_column:
            reading.depot_column = column._replace(times=spread(column.times, copies))

    def finished(self, reading: Reading) -> Instance:
        """The shop under its final names."""
        if self.job_names:
            ordered = sorted(self.shop.jobs, key=lambda job: int(job.name))
            self.shop = replace(self.shop, jobs=[replace(job, name=self.job_names[job.name]) for job in ordered])
        if self.machine_names:
            self._rename({each.name: [self.machine_names[each.name]] for each in self.shop.machines}, reading)
        return self.shop

    def _rename(self, copies: Mapping[str, list[str]], reading: Reading) -> None:
        self.shop = with_copies(self.shop, copies)
        for key in {"processing_power", "idle_power"} & reading.defaults.keys():
            reading.defaults[key] = [copy for name in reading.defaults[key] for copy in copies[name]]


def _doubt_dates_by_part(roster: Roster) -> None:
    table = roster.table
    for column in roster.dates:
        way = confirming(table.advice(column, str(column.meaning)), table.advice(column, IGNORE))
        table.sheet.doubt(
            f"{called(column)} is listed by part, and was taken to hold for every order of that part", way
        )
