"""A schedule whose lines label each value, as in `Job 0, op 1 -> machine 2, start=12, end=17`."""

import io
import re
from collections.abc import Iterator
from itertools import islice

from fjspt.formats.cells.amounts import is_amount
from fjspt.formats.cells.sheet import HEADER_DEPTH, Cell, Row, Sheet
from fjspt.formats.cells.source import Source
from fjspt.formats.layout.headings import meaning_of
from fjspt.formats.messages import some
from fjspt.instances.checks import shown

_NEEDED = ("job", "operation", "machine", "start")
_ROLES = (*_NEEDED, "end", "time")
_WORD = re.compile(r""""([^"]*)"|'([^']*)'|((?:[^\s,;=:|(){}\[\]>"']|(?<=\d)[,:](?=\d))+)""")
_FILLERS = frozenset(["-", "→", "on", "at", "of", "to", "and", "assigned", "scheduled", "runs"])


def read_listing(source: Source) -> Sheet | None:
    """The lines as a table, or None if the file is no such listing."""
    if not any(_is_complete(values) for _, values, _ in islice(_lines(source.text[:100_000]), 2 * HEADER_DEPTH)):
        return None
    sheet = Sheet(source.path, source.reading, [])
    skipped = []
    for number, values, rest in _lines(source.text):
        if len(values.keys() & _NEEDED) < 2:
            skipped.append(number)
        elif not _is_complete(values):
            raise source.error("a row needs its job, its operation, its machine and its start", f"line {number}")
        elif rest:
            raise source.error(
                f"{shown(rest[0])} has no known label; put quotes round a name with spaces", f"line {number}"
            )
        else:
            sheet.rows.append(Row(number, [values.get(role) for role in _ROLES]))
    if skipped:
        sheet.notice(f"text around the rows was not used: line {some(skipped)}")
    header: list[Cell] = [role if any(row.cells[k] for row in sheet.rows) else None for k, role in enumerate(_ROLES)]
    sheet.rows.insert(0, Row(sheet.rows[0].line, header))
    return sheet


def _lines(text: str) -> Iterator[tuple[int, dict[str, Cell], list[str]]]:
    """Each line's number, values and other words. A line that only names a job or a machine holds for those below."""
    group: dict[str, Cell] = {}
    for number, line in enumerate(io.StringIO(text, newline=""), 1):
        if line.strip() and not line.lstrip().startswith("#"):
            values, rest = _labelled(line)
            if not rest and list(values) in (["job"], ["machine"]):
                group = values
            else:
                yield number, group | values if len(values) > 1 else values, rest


def _is_complete(values: dict[str, Cell]) -> bool:
    return values.keys() >= {*_NEEDED} and is_amount(values["start"])


def _labelled(line: str) -> tuple[dict[str, Cell], list[str]]:
    """The value that follows each label, and the words that are neither."""
    values: dict[str, Cell] = {}
    rest: list[str] = []
    label = None
    for word in map("".join, _WORD.findall(line)):
        role = "job" if meaning_of(word) == "part" else meaning_of(word)
        if word.lower() in _FILLERS or (role == "time" and label in ("start", "end", "time")):
            continue
        if label:
            values[label], label = word, None
        elif role in _ROLES and role not in values:
            label = role
        elif word.lower() != "processing":
            rest.append(word)
    return values, rest
