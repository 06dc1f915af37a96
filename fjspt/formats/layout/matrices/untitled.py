"""Which of the matrices that no title explains hold changeovers. Their labels tell them from travel times."""

from collections.abc import Sequence

from fjspt.formats.cells.sheet import Sheet, text_of
from fjspt.formats.layout.matrices.grids import TRAVEL_WORDS, linked_labels
from fjspt.formats.layout.names import loose
from fjspt.formats.layout.survey import Survey
from fjspt.formats.layout.table import Table
from fjspt.formats.messages import option


def take_untitled(survey: Survey, sheets: Sequence[Sheet], tables: Sequence[Table]) -> list[Sheet]:
    """`tables` are those of the operations, the machines and the jobs."""

    def names(*meanings: str) -> set[str]:
        columns = ((table, column) for table in tables for column in table.having(*meanings))
        return {loose(text_of(cell)) for table, column in columns for cell in table.distinct(column)}

    taken = []
    for sheet in sheets:
        if TRAVEL_WORDS.search(sheet.title or "") or not (labels := {*map(loose, linked_labels(survey, sheet))}):
            continue
        machines = names("machine", "name") | {loose(column.heading) for column in tables[0].columns}
        ways = [option("map", f"[{sheet.title}]={holds}") for holds in ("setups", "travel")]
        if labels & names("family", "part", "job") and not labels & machines:
            survey.take(sheet, "setups", "likely", "it links families or jobs")
            way = f"give {ways[0]} if that is right, or else {survey.ignoring_sheet(sheet)}"
            sheet.doubt("it was read as the changeover times", way)
            taken.append(sheet)
        elif len(labels & names("family")) > 1:
            cause = "its labels are both families and machines"
            survey.take(sheet, None, "open", cause)
            survey.problems.append(sheet.error(f"{cause}; give {ways[0]} for changeovers, or {ways[1]} for trips"))
    return taken
