"""A published solution whose lines say what they are: `op` for an operation, and `tr` for a trip."""

import io
import re

from fjspt.formats.cells.amounts import is_amount
from fjspt.formats.cells.sheet import Row, Sheet
from fjspt.formats.cells.source import Source
from fjspt.formats.messages import some

_HEADINGS = {
    "op": ("job", "operation", "machine", "start", "end"),
    "tr": ("job", "operation", "vehicle", "from", "to", "depart", "arrive"),
}
_OPERATION = re.compile(r"(?im)^[ \t]*op([ \t]+\S+){3}([ \t]+[\d.,]+){2}[ \t\r]*$")


def read_tagged(source: Source) -> list[Sheet]:
    """A table of operations and perhaps one of trips, or none if the file is no such solution."""
    if not _OPERATION.search(source.text[:100_000]) and not re.match(r"(?i)\s*tr([ \t]+[\d.]+){7}\s", source.text):
        return []
    sheets = {tag: Sheet(source.path, source.reading, [], delimiter=" ") for tag in _HEADINGS}
    skipped = []
    for number, line in enumerate(io.StringIO(source.text, newline=""), 1):
        tag, *words = line.partition("#")[0].split() or [""]
        if (headings := _HEADINGS.get(tag.lower())) and any(map(is_amount, words)):
            if len(words) != len(headings):
                raise source.error(f"after {tag!r} must follow {', '.join(headings)}", f"line {number}")
            rows = sheets[tag.lower()].rows
            rows += [Row(number, [None, *headings])] * (not rows) + [Row(number, [None, *words])]
        elif sum(map(is_amount, words)) > 2:
            raise source.error("a line of numbers must begin with 'op' or 'tr'", f"line {number}")
        elif tag:
            skipped.append(number)
    if skipped:
        source.notice(f"text around the rows was not used: line {some(skipped)}")
    return [sheet for sheet in sheets.values() if sheet.rows]
