"""Tables that list machines with their powers, or jobs with their releases and deadlines."""

import re
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

from fjspt.formats.cells.sheet import Sheet, text_of
from fjspt.formats.layout import calendars, forms
from fjspt.formats.layout.by_content import holds_counts
from fjspt.formats.layout.headings import spaced, squeezed
from fjspt.formats.layout.meanings import MEANINGS
from fjspt.formats.layout.model import Certainty, Column
from fjspt.formats.layout.names import Spellings, by_name, loose, match, with_part
from fjspt.formats.layout.survey import Survey
from fjspt.formats.layout.table import Table, find_table, table_at
from fjspt.formats.layout.unusable import set_aside
from fjspt.formats.messages import some
from fjspt.instances.checks import suggestion
from fjspt.limits import MAX_MACHINES, MAX_OPERATIONS

FACTS = {
    "machines": ("processing-power", "idle-power", "transport-power", "setup-power", "setup", "family"),
    "jobs": ("release", "deadline", "family"),
}
_KEYS = {"machines": ("machine", "group"), "jobs": ("job", "part")}
_NOT_BINDING = {"machines": {"rate", "energy"}, "jobs": {"rate", "energy", "operator"}}
_COUNTS = ("machines", "maschinen", "stations", "number", "units", "maximum")
_SET_UP_FOR = re.compile(r"(current|initial|last|present) (set ?up|part|product)( state)?|set ?up state")
_MOST_TRANSPOSED = 40


@dataclass
class Roster:
    """For each row, the name and the wider one: a machine's group, or the part that an order makes."""

    table: Table
    names: list[str]
    wider: list[str]

    @property
    def labels(self) -> list[str]:
        return [name for name in dict.fromkeys(self.names) if name]

    def members(self) -> dict[str, list[str]]:
        """The names that each wider one has."""
        found: dict[str, list[str]] = {}
        for name, wider in dict.fromkeys(zip(self.names, self.wider, strict=True)):
            if name and wider:
                found.setdefault(wider, []).append(name)
        return found

    def matched(self, names: Sequence[str]) -> dict[str, str]:
        """For each of these names that is listed, how it is spelt here."""
        found = match(self.labels, names, self.table.sheet)
        labels: dict[str, str] = {}
        for label, name in found.items():
            if labels.setdefault(name, label) != label:
                raise self.error(f"{self.table.holds[:-1]} {name!r} is listed twice", label)
        return labels

    def subjects(self, names: Sequence[str], orders: Mapping[str, list[str]]) -> list[Sequence[str]]:
        """The jobs or machines of the shop that each row is about. `orders` has the jobs of orders with parts."""
        meant: dict[str, Sequence[str]] = {
            label: orders.get(name, [name]) for name, label in self.matched([*names, *orders]).items()
        }
        taken = {each for found in meant.values() for each in found}
        spare = [name for name in names if name not in taken]
        if self.table.having("quantity"):
            self._check_orders(spare)
        if unknown := [label for label in self.labels if label not in meant]:
            self._account_for(unknown, spare if meant else names, fatal=not meant or self.table.holds == "machines")
        parts = by_name([f"{name} {part}" for name, part in zip(self.names, self.wider, strict=True) if part], names)
        pairs = zip(self.names, self.wider, strict=True)
        return [[parts[key]] if (key := f"{name} {part}") in parts else meant.get(name, ()) for name, part in pairs]

    def _check_orders(self, unordered: Sequence[str]) -> None:
        """With quantities, it lists what is ordered."""
        if twice := [
            name for name, count in Counter(zip(self.names, self.wider, strict=True)).items() if count > 1 and name[0]
        ]:
            raise self.error(
                f"{twice[0][0]!r} is ordered twice; add a column 'order' that names each order", twice[0][0]
            )
        if unordered:
            text = f"these jobs are planned though it has no order for them: {some(map(repr, unordered))}"
            self.table.sheet.doubt(text, "remove their operations, or add a column 'order'")

    def _account_for(self, unknown: list[str], spare: Sequence[str], *, fatal: bool) -> None:
        """An order without operations is left out with a doubt, unless it may be a misspelt job."""
        hints = ((label, suggestion(label, spare[:500])) for label in unknown[:50] if not label[-1].isdigit() or fatal)
        label, hint = next((pair for pair in hints if pair[1]), (unknown[0], ""))
        if hint or fatal:
            has = f"; it has {some(map(repr, spare))}" if spare else ""
            raise self.error(f"the shop's operations have no {self.table.holds[:-1]} {label!r}{hint or has}", label)
        self.doubt_unplanned(unknown)

    def doubt_unplanned(self, labels: Sequence[str]) -> None:
        text = f"{len(labels):,} of the listed jobs have no operations, and are not planned: {some(labels, 50)}"
        self.table.sheet.doubt(text, "add their operations, or take them off the list")

    def error(self, cause: str, label: str) -> Exception:
        return self.table.sheet.error(cause, self.table.rows[self.names.index(label)])

    def orders_for(self, jobs: Sequence[str], heading: str = "") -> dict[str, str] | None:
        """If the shop's jobs are the routings of the parts that these orders make: each order's routing.

        `heading` is that of the routings' column for the job. The rows then take the orders' final names.
        """
        part = self.table.one("part")
        routings, direct = by_name({*self.wider} - {""}, jobs), by_name(self.labels, jobs)
        same_heading = bool(part) and loose(heading) == loose(part.heading if part else "")
        if not routings or (len({*routings.values()}) <= len(direct) and not same_heading):
            return None
        pairs = list(zip(self.names, self.wider, strict=True))
        names = with_part(pairs)
        if missing := [f"{order} ({part})" for order, part in names if order and part not in routings]:
            self.doubt_unplanned(missing)
        self.names = [names[pair] if pair[1] in routings else "" for pair in pairs]
        self.wider = [""] * len(pairs)
        return {name: routings[part] for (order, part), name in names.items() if order and part in routings}


def find_roster(
    survey: Survey, sheet: Sheet, holds: str, *, expected: bool, mentioned: Collection[str] = ()
) -> Table | None:
    """The table of machines or of jobs, listed down or across. Where it is `expected`, `Name` will do as a heading.

    One that is neither expected nor sure must name something that the table of operations has `mentioned`.
    """
    leads = {*_KEYS[holds], *(["name"] if expected else [])}
    facts = {*FACTS[holds]}
    across = [sheet.transposed(_MOST_TRANSPOSED)] if len(sheet.rows) <= _MOST_TRANSPOSED else []

    def fits(meanings: set[str]) -> object:
        telling = facts | ({"machine-count", "shift"} if holds == "machines" else {"quantity"})
        return (leads & meanings and telling & meanings) or meanings >= {*_KEYS[holds]}

    for likely in (False, True):
        for candidate in (sheet, *across):
            table = find_table(survey, candidate, holds, fits, likely=likely, origin=sheet)
            if table and (expected or (table.surely(*facts) and table.surely(*leads)) or _names_any(table, mentioned)):
                return table
    if not expected:
        return None
    for candidate in (sheet, *across):
        table = find_table(survey, candidate, holds, facts.intersection, likely=True, origin=sheet)
        if table and table.header.row.at(0) is None and any(row.at(0) for row in candidate.rows):
            return table  # the names have no heading
    lists = [index for index, row in enumerate(sheet.rows[:5]) if leads & survey.meanings_in(row)]
    return table_at(survey, sheet, lists[-1], holds) if lists else None


def _names_any(table: Table, mentioned: Collection[str]) -> bool:
    keys = [] if table.sheet.former_lines else table.having(*_KEYS[table.holds])
    rows = table.sheet.rows[table.header.end :]
    return any(loose(text_of(row.at(key.index))) in mentioned for row in rows for key in keys if row.at(key.index))


def _settle_machine_words(table: Table) -> None:
    """In a list of machines, any moment is part of a calendar, and any small count is one of machines."""
    for column in table.columns:
        counts = (
            squeezed(column.heading) in _COUNTS and column is not table.columns[0] and holds_counts(table, column, 99)
        )
        spans = column.meaning in ("from", "to") and table.one("from", "shift") and table.one("to")
        if column.meaning in ("release", "deadline", "start", "end") or spans:
            column.meaning = "shift"
        elif (
            column.meaning != "family" and column.certainty != "given" and _SET_UP_FOR.fullmatch(spaced(column.heading))
        ):
            column.take("family", "likely", "it says how the machine is set up")
        elif column.meaning == "quantity" or (counts and column.certainty != "given"):
            column.meaning = "machine-count"
        elif column.meaning == "processing-power" and len(column.heading.split()) == 1 and column.certainty == "likely":
            column.certainty = "sure"  # as `Running` is


def _keys(table: Table) -> tuple[Column, Column | None]:
    """The column with the names, and the one with the wider names."""
    main, second = _KEYS[table.holds]
    unheaded = [column for column in table.columns[:1] if not column.heading and not column.meaning]
    names, parts = table.having("name"), table.surely("part") if main == "job" else []
    if parts and names and len(table.distinct(parts[0])) < len(table.rows):  # orders, of which some make one part
        parts = []
    key = [*table.surely(main), *parts, *names, *unheaded, *table.having(main, second), *table.columns][0]
    wider = table.surely(second) + (table.surely(main) if main == "machine" else [])
    return key, next((column for column in wider if column is not key), None)


def settle_roster(table: Table, certainty: Certainty, reason: str) -> Roster:
    table.adopt(certainty, reason)
    main, second = _KEYS[table.holds]
    if main == "machine":
        _settle_machine_words(table)
        calendars.take_calendar_columns(table)
    key, wider = _keys(table)
    for column in {*table.having(main, second)} - {key, wider}:
        column.take(None, "likely", "another column has the names")
    key.take(main, "sure", key.reason if key.meaning else "it comes first")
    if wider:
        wider.meaning = second
    for meaning in FACTS[table.holds]:
        table.choose(meaning)
    set_aside(
        table,
        (main, second, *FACTS[table.holds], *calendars.COLUMNS * (main == "machine")),
        MEANINGS.keys() - _NOT_BINDING[table.holds],
    )
    forms.settle_times(table, table.having("setup"))
    forms.settle_moments(table)
    forms.require_start(table)
    table.voice_doubts()
    spellings = Spellings()
    roster = Roster(table, [name and spellings[name] for name in table.names(key)], table.names(wider))
    spellings.report(table.sheet, main, set(map(loose, spellings)))
    for name, row in zip(roster.names, table.rows, strict=True):
        if not name and any(row.at(column.index) is not None for column in table.having(*FACTS[table.holds])):
            raise table.sheet.error(f"the {main}'s name is missing", row, key.index)
    if len(roster.labels) > (limit := MAX_MACHINES if main == "machine" else MAX_OPERATIONS):
        raise table.sheet.error(f"there are more than the limit of {limit:,} {table.holds}")
    return roster
