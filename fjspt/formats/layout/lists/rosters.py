"""Tables that list machines with their powers, or jobs with their quantities and dates."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

from fjspt.formats.cells.sheet import Sheet, text_of
from fjspt.formats.layout import forms
from fjspt.formats.layout.calendar.sheets import COLUMNS
from fjspt.formats.layout.companions import join_clocks
from fjspt.formats.layout.lists.machines import machine_columns
from fjspt.formats.layout.lists.orders import Routed, order_columns, order_names, routings_of
from fjspt.formats.layout.lists.urgency import settle_urgency
from fjspt.formats.layout.meanings import MEANINGS
from fjspt.formats.layout.model import Certainty, Column
from fjspt.formats.layout.names import Spellings, by_name, loose, match
from fjspt.formats.layout.routings.quantities import names_parts, settle_quantity
from fjspt.formats.layout.survey import Survey
from fjspt.formats.layout.table import Table, find_table, table_at
from fjspt.formats.layout.unusable import set_aside
from fjspt.formats.messages import option, some
from fjspt.instances.checks import suggestion
from fjspt.limits import MAX_MACHINES, MAX_OPERATIONS

RESTART = ("restart-time", "restart-power", "restart-energy")
FACTS = {
    "machines": (
        "processing-power",
        "idle-power",
        "transport-power",
        "setup-power",
        "setup",
        "family",
        "machine-count",
        *RESTART,
    ),
    "jobs": ("release", "deadline", "soft-due", "family", "quantity", "weight", "priority"),
}
_FURTHER = {"machines": COLUMNS, "jobs": ("routing", "time-of-day")}
_KEYS = {"machines": ("machine", "group"), "jobs": ("job", "part")}
_NOT_BINDING = {"machines": {"rate", "energy"}, "jobs": {"rate", "energy", "operator", "lot-size", "base-quantity"}}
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

    @property
    def lists_parts(self) -> bool:
        return any(map(names_parts, self.table.having("job")))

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
        if any(column.unit != "label" for column in self.table.having("quantity")):
            self._check_orders(spare)
        if unknown := [label for label in self.labels if label not in meant]:
            self._account_for(unknown, spare if meant else names, fatal=not meant or self.table.holds == "machines")
        pairs, own = list(zip(self.names, self.wider, strict=True)), {*names}
        parts = by_name([f"{name} {part}" for name, part in pairs if part and name not in own], names)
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
            if has and self.table.sheet.title and self.table.having("quantity"):
                has += f"; keep all orders on one sheet, or give {self.table.survey.ignoring_sheet(self.table.sheet)}"
            raise self.error(f"the shop's operations have no {self.table.holds[:-1]} {label!r}{hint or has}", label)
        self.doubt_unplanned(unknown)

    def doubt_unplanned(self, labels: Sequence[str]) -> None:
        lack = "have no operations, and are" if labels[1:] else "has no operations, and is"
        text = f"{len(labels):,} of the listed jobs {lack} not planned: {some(labels, len(labels))}"
        self.table.sheet.doubt(text, "add their operations, or take them off the list")

    def doubt_notes(self, unused: Collection[str]) -> None:
        """Among rows that say more, one with only a name that no operation uses may be a note or a sub-heading."""
        rows = list(zip(self.names, self.table.rows, strict=True))
        told = {name for name, row in rows if len(row.filled) > 1}
        if told and (bare := [repr(name) for name in unused if name not in told]):
            text = f"{some(bare)} was taken for a machine, though no operation uses it and its row says nothing more"
            self.table.sheet.doubt(text, "remove the row if it is a note, or else fill it in")

    @property
    def dates(self) -> list[Column]:
        """The columns of releases and due dates that are filled in, and that the user has not named."""
        columns = self.table.having("release", "deadline", "soft-due")
        return [each for each in columns if each.certainty != "given" and not self.table.is_empty(each)]

    def error(self, cause: str, label: str) -> Exception:
        return self.table.sheet.error(cause, self.table.rows[self.names.index(label)])

    def _naming(self, meaning: str) -> str:
        return option("map", f"[{self.table.sheet.title or self.table.holds}]HEADING={meaning}")

    def orders_for(self, routed: Routed) -> dict[str, str] | None:
        """If what has steps are the routings of the parts that these orders make: each order's routing.

        The rows then take the orders' final names, and those without a routing none.
        """
        table, key = self.table, self.table.having("job")[0]
        if table.having("quantity") and self.lists_parts and not any(self.wider):  # a list of the parts to make
            self.wider = self.names if routed.are_parts or not routed.heading else self.wider
        link = table.one("routing")
        links = table.names(link) if link else self.wider
        routings, direct = routings_of(links, routed.names), by_name(self.labels, routed.names)
        is_meant = link or links is self.names or (routed.are_parts and any(links) and not direct)
        is_meant = is_meant or any(loose(each.heading) == loose(routed.heading) for each in table.having("part"))
        if routed.are_parts and table.having("quantity") and not (direct or any(links) or self.lists_parts):
            way = f"add a column 'Part', or name it as in {self._naming('part')}"
            raise table.sheet.error(
                f"the steps are listed by part, but no column is known to hold an order's part; {way}"
            )
        if not table.rows or (not is_meant and len({*routings.values()}) <= len(direct)):
            return None
        parts = self.wider if link else [""] * len(links)  # a part is spelt as its routing spells it
        self.wider = [part or routings.get(each, each) for part, each in zip(parts, links, strict=True)]
        names = order_names(table, self.names, [""] * len(links) if links is self.names else self.wider)
        if nameless := [row for row, name, each in zip(table.rows, names, links, strict=True) if each and not name]:
            raise table.sheet.error("the order's name is missing", nameless[0], key.index)
        missing = [(name, each) for name, each in zip(names, links, strict=True) if name and each not in routings]
        if not routings:
            cause = f"no order's part has a routing: the orders are for {some(map(repr, dict.fromkeys(links)), 4)}"
            way = f"name the column that has these, as in {self._naming('routing')}"
            raise table.sheet.error(f"{cause}, and the routings for {some(map(repr, routed.names), 4)}; {way}")
        if missing:
            worded = [*dict.fromkeys(each for _, each in missing if not each[-1:].isdigit())][:50]
            hints = {each: suggestion(each, routed.names[:500]) for each in worded}
            self.doubt_unplanned([f"{name} ({each or 'no part'}{hints.get(each, '')})" for name, each in missing])
        self.names = [name if each in routings else "" for name, each in zip(names, links, strict=True)]
        return {name: routings[each] for name, each in zip(self.names, links, strict=True) if name}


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
        telling = facts | ({"shift", "quantity"} if holds == "machines" else set())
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


def settle_roster(table: Table, certainty: Certainty, reason: str, routed: Routed = Routed()) -> Roster:  # noqa: B008
    table.adopt(certainty, reason)
    main, second = _KEYS[table.holds]
    if main == "machine":
        key, wider = machine_columns(table)
    else:
        key, wider = order_columns(table, routed)
        join_clocks(table)
        settle_quantity(table)
        settle_urgency(table, has_dues=routed.has_dues)
    for column in {*table.having(main, second)} - {key, wider}:
        column.take(None, "likely", "another column has the names")
    key.take(main, "sure", key.reason if key.meaning else "it comes first")
    if wider:
        wider.meaning = second
    for meaning in FACTS[table.holds]:
        table.choose(meaning)
    set_aside(
        table,
        (main, second, *FACTS[table.holds], *_FURTHER[table.holds]),
        MEANINGS.keys() - _NOT_BINDING[table.holds],
    )
    forms.settle_times(table, table.having("setup", "restart-time"))
    forms.settle_moments(table)
    forms.require_start(table)
    table.voice_doubts()
    spellings = Spellings()
    roster = Roster(table, [name and spellings[name] for name in table.names(key)], table.names(wider))
    if main == "machine":
        groups = Spellings()
        roster.wider = [name and groups[name] for name in roster.wider]
        groups.report(table.sheet, "group")
    spellings.report(table.sheet, main, set(map(loose, spellings)))
    for name, row in zip(roster.names, table.rows, strict=True):
        if not name and any(row.at(column.index) is not None for column in table.having(*FACTS[table.holds])):
            raise table.sheet.error(f"the {main}'s name is missing", row, key.index)
    if len(roster.labels) > (limit := MAX_MACHINES if main == "machine" else MAX_OPERATIONS):
        raise table.sheet.error(f"there are more than the limit of {limit:,} {table.holds}")
    return roster
