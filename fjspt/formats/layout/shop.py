"""The layout of a shop that is kept in tables."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from fjspt.formats.cells.sheet import Sheet, text_of
from fjspt.formats.layout.contents import sort_sheets
from fjspt.formats.layout.headings import spaced
from fjspt.formats.layout.lists.fleet import settle_fleet
from fjspt.formats.layout.lists.orders import Routed
from fjspt.formats.layout.lists.rosters import Roster, settle_roster
from fjspt.formats.layout.matrices.grids import linked_labels
from fjspt.formats.layout.matrices.sheets import may_be_travel, take_matrices
from fjspt.formats.layout.matrices.travel import Trips, find_trips
from fjspt.formats.layout.names import by_name, is_counting, loose
from fjspt.formats.layout.routings.operations import Routing, settle_columns, settle_rows
from fjspt.formats.layout.routings.quantities import names_parts
from fjspt.formats.layout.routings.two_matrices import TwoMatrices
from fjspt.formats.layout.routings.wide import Known
from fjspt.formats.layout.settings import settle_settings
from fjspt.formats.layout.survey import Survey
from fjspt.formats.layout.table import Table
from fjspt.formats.layout.vocabulary import FORECAST
from fjspt.formats.messages import some
from fjspt.instances.checks import suggestion


@dataclass
class ShopLayout:
    routing: Routing | TwoMatrices
    machines: list[str]
    # Whether the order of the machines is the user's, so that a matrix without labels can follow it.
    ordered: bool
    # The machines that a name in the routing stands for, where it is that of a group.
    groups: dict[str, list[str]] = field(default_factory=dict)
    powers: Routing | None = None
    rosters: list[Roster] = field(default_factory=list)
    settings: Table | None = None
    special_trips: Sheet | None = None
    travel: Trips | None = None
    travel_powers: Trips | None = None
    setup_times: Routing | None = None
    changeovers: list[Sheet] = field(default_factory=list)
    fleet: Table | None = None


def find_shop(
    survey: Survey,
    sheets: Sequence[Sheet],
    wanted: str | None,
    listed: Roster | None,
    orders: Table | None,
    travel: Sequence[Sheet],
) -> ShopLayout:
    """Further files give the `listed` machines, the `orders`, and the sheets that replace the `travel` times."""
    contents = sort_sheets(survey, sheets, wanted)
    tables = {holds: [table for table in contents.rosters if table.holds == holds] for holds in ("machines", "jobs")}
    lists = [settle_roster(table, "sure", "by its headings") for table in tables["machines"]]
    declared = [*lists, listed] if listed else lists
    matrices = travel or [s for s in sheets if s in contents.rest or survey.sheets[s].holds == "travel"]
    known = Known(
        {loose(name): name for roster in declared for name in (*roster.labels, *roster.members())},
        {loose(name): name for sheet in matrices if may_be_travel(sheet) for name in linked_labels(survey, sheet)},
    )
    tables["jobs"] = _without_forecasts(tables["jobs"], has_orders=bool(orders))
    if orders and orders.having("quantity"):
        tables["jobs"] = [table for table in tables["jobs"] if not _is_replaced(table)]
    ordered = any(table and table.having("quantity") for table in (orders, *tables["jobs"]))
    for table in (contents.operations, contents.powers, contents.setup_times):
        if isinstance(table, Table):
            settle_columns(table, known, ordered=ordered)
    routed = routed_in(contents.operations)
    rosters = [*lists, *(settle_roster(table, "sure", "by its headings", routed) for table in tables["jobs"])]
    settings = settle_settings(survey, contents.settings) if contents.settings else None
    fleet = settle_fleet(contents.fleet) if contents.fleet else None
    survey.settle()

    routing = settle_rows(contents.operations, known) if isinstance(contents.operations, Table) else contents.operations
    layout = _with_machines(routing, declared)
    layout.rosters, layout.settings, layout.special_trips = rosters, settings, contents.special_trips
    layout.powers = settle_rows(contents.powers, known) if contents.powers else None
    layout.setup_times = settle_rows(contents.setup_times, known) if contents.setup_times else None
    layout.changeovers, layout.fleet = contents.changeovers, fleet
    times, powers = take_matrices(survey, matrices, layout.machines) if not travel else (None, None)
    layout.travel = find_trips(survey, times, layout.machines, ordered=layout.ordered) if times else None
    if powers:
        layout.travel_powers = find_trips(survey, powers, layout.machines, ordered=layout.ordered, kind="power")
    for sheet in sheets if travel else ():
        if survey.sheets[sheet].holds == "travel" or (sheet in contents.rest and linked_labels(survey, sheet)):
            survey.set_aside(sheet, "--transport")
    survey.settle()
    return layout


def _without_forecasts(tables: list[Table], *, has_orders: bool) -> list[Table]:
    """A forecast has quantities and dates as orders do, but it says what to make only where nothing else does."""
    titled = (table for table in tables if re.search(FORECAST, spaced(table.origin.title or "")))
    forecasts = [table for table in titled if not table.survey.said(table.origin)]
    others = [table for table in tables if table not in forecasts]
    if not (has_orders or any(table.having("quantity", "job") for table in others)):
        return tables
    for table in forecasts:
        table.survey.take(table.origin, None, "likely", "it is a forecast, and another table has the orders")
    return others


def _is_replaced(table: Table) -> bool:
    """A further file of orders takes the place of the workbook's own."""
    counts = [column for column in table.having("quantity") if "label" not in column.heading]
    if is_replaced := bool(counts and table.having("job") and table.having("part")):
        table.survey.set_aside(table.origin, "--jobs")
    return is_replaced


def routed_in(steps: Table | TwoMatrices) -> Routed:
    if isinstance(steps, TwoMatrices):
        return Routed(list(steps.steps))
    if (job := steps.one("job")) is None:
        return Routed()
    return Routed(list(map(text_of, steps.distinct(job))), job.heading, names_parts(job))


def _with_machines(routing: Routing | TwoMatrices, declared: Sequence[Roster]) -> ShopLayout:
    """All the machines, in the order of the first list if there is one."""
    wide = isinstance(routing, Routing) and routing.wide
    if not declared:
        return ShopLayout(routing, routing.machines, wide or is_counting(routing.machines))
    roster = declared[0]
    members, labels = dict[str, list[str]](), roster.matched(routing.machines)
    for each in declared[::-1]:
        spelt = by_name(each.labels, roster.labels)
        members |= {group: [spelt.get(name, name) for name in names] for group, names in each.members().items()}
    unlisted = by_name([name for name in routing.machines if name not in labels], list(members))
    named = {label: name for name, label in labels.items()}
    groups = {name: [named.get(each, each) for each in members[group]] for name, group in unlisted.items()}
    busy = {*named, *(member for each in groups.values() for member in each)}
    spare = [label for label in roster.labels if label not in busy]
    others = [name for name in routing.machines if name not in labels and name not in groups]
    for name in others:
        if not any(each.matched([name]) for each in declared[1:]):
            table, cause = roster.table, f"machine {name!r} has times but is not listed here"
            wider = [each for each in table.having(None) if by_name([name], list(map(text_of, table.distinct(each))))]
            way = wider and f"; give {table.advice(wider[0], 'group')} if any machine of that kind will do"
            raise table.sheet.error(cause + (way or suggestion(name, spare) or "; add it"))
    if groups:
        roster.table.sheet.notice(f"an operation of {some(map(repr, groups))} can run on any machine of that group")
    if members:
        _doubt_idle(
            roster, spare, {group: members[group] for group in members if group in named}, of_groups=bool(groups)
        )
    roster.doubt_notes(spare)
    if spare and wide:
        roster.table.sheet.notice(f"machines without a column of times run nothing: {some(map(repr, spare))}")
    of_groups = (member for each in groups.values() for member in each)
    machines = list(dict.fromkeys([*(named.get(label, label) for label in roster.labels), *others, *of_groups]))
    in_order = [name for name in machines if name in routing.machines] == routing.machines
    return ShopLayout(routing, machines, not wide or in_order, groups)


def _doubt_idle(roster: Roster, spare: Sequence[str], namesakes: dict[str, list[str]], *, of_groups: bool) -> None:
    """Machines that no step can use, though they seem to be meant for a group that steps name."""
    sheet, grouped = roster.table.sheet, {name for names in roster.members().values() for name in names}
    for group, names in namesakes.items():
        if left := [name for name in names if name in spare]:
            text = (
                f"{group!r} names a group too, but was taken for the machine, so {some(map(repr, left))} runs nothing"
            )
            sheet.doubt(text, "rename the machine if the steps mean the group")
    if of_groups and (loners := [name for name in spare if name not in grouped]):
        sheet.doubt(f"machines without a group run nothing: {some(map(repr, loners))}", "write the group beside each")
