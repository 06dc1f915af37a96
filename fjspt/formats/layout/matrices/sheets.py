"""Which sheets hold travel times and which changeovers, by their titles or else by their labels."""

from collections.abc import Sequence

from fjspt.errors import InputError
from fjspt.formats.cells.sheet import Sheet, text_of
from fjspt.formats.layout.matrices.grids import (
    NOT_TRAVEL_WORDS,
    POWER_WORDS,
    SETUP_WORDS,
    TRAVEL_WORDS,
    holds_matrix,
    linked_labels,
)
from fjspt.formats.layout.names import loose
from fjspt.formats.layout.survey import Survey, sheet_option
from fjspt.formats.layout.table import Table
from fjspt.formats.messages import confirming, some


def take_untitled(survey: Survey, sheets: Sequence[Sheet], tables: Sequence[Table]) -> list[Sheet]:
    """The changeovers that no title explains. `tables` are those of the operations, the machines and the jobs."""

    def names(*meanings: str) -> set[str]:
        columns = ((table, column) for table in tables for column in table.having(*meanings))
        return {loose(text_of(cell)) for table, column in columns for cell in table.distinct(column)}

    taken = []
    for sheet in sheets:
        if TRAVEL_WORDS.search(sheet.title or "") or not (labels := {*map(loose, linked_labels(survey, sheet))}):
            continue
        machines = names("machine", "name") | {loose(column.heading) for column in tables[0].columns}
        ways = [sheet_option(sheet, holds) for holds in ("setups", "travel")]
        if labels & names("family", "part", "job") and not labels & machines:
            survey.take(sheet, "setups", "likely", "it links families or jobs")
            way = confirming(ways[0], survey.ignoring_sheet(sheet))
            sheet.doubt("it was read as the changeover times", way)
            taken.append(sheet)
        elif len(labels & names("family")) > 1:
            cause = "its labels are both families and machines"
            survey.take(sheet, None, "open", cause)
            survey.problems.append(sheet.error(f"{cause}; give {ways[0]} for changeovers, or {ways[1]} for trips"))
    return taken


def take_matrices(
    survey: Survey, sheets: Sequence[Sheet], machines: Sequence[str]
) -> tuple[Sheet | None, Sheet | None]:
    """The sheet with the travel times, and the one with their powers."""
    holding = {holds: [s for s in sheets if survey.sheets[s].holds == holds] for holds in ("travel", "travel-power")}
    free = [sheet for sheet in sheets if not survey.sheets[sheet].holds]
    named = [sheet for sheet in free if TRAVEL_WORDS.search(sheet.title or "")]
    powered = [s for s in named if POWER_WORDS.search(s.title or "") and holds_matrix(survey, s, machines)]
    powers = (holding["travel-power"] or powered)[:1]
    titled = holding["travel"] or [sheet for sheet in named if may_be_travel(sheet)]
    times = titled
    if len(times) != 1:
        times = [sheet for sheet in times or free if may_be_travel(sheet) and holds_matrix(survey, sheet, machines)]
    if len(times) > 1:
        cause = f"the sheets {some(repr(sheet.title) for sheet in times)} may each hold the travel times"
        way = f"choose one, as in {sheet_option(times[0], 'travel')}"
        raise InputError(f"{cause}; {way}", file=sheets[0].file)
    for sheet in powers:
        survey.take(sheet, "travel-power", "sure", "by its title")
    for sheet in times:
        survey.take(sheet, "travel", *(("sure", "by its title") if titled else ("likely", "it links the machines")))
        if not titled:
            right = confirming(sheet_option(sheet, "travel"))
            sheet.doubt("it was read as the travel times", f"{right}, or else {survey.ignoring_sheet(sheet)}")
    return next(iter(times), None), next(iter(powers), None)


def may_be_travel(sheet: Sheet) -> bool:
    return not NOT_TRAVEL_WORDS.search(sheet.title or "") and not POWER_WORDS.search(sheet.title or "")


def may_be_setups(sheet: Sheet) -> bool:
    return bool(SETUP_WORDS.search(sheet.title or "")) or not TRAVEL_WORDS.search(sheet.title or "")
