"""CSV whose text stays text, in a spreadsheet and when read back."""

import csv
import io
from collections.abc import Iterable

from fjspt.formats.messages import plain


class Exact(str):
    """Text to be taken as it stands: never trimmed, never a heading, never merged with a name in another case."""

    __slots__ = ()


def needs_guard(text: str) -> bool:
    """Whether a spreadsheet would run this text as a formula, or a reader would change it."""
    return isinstance(text, Exact) or text.startswith(("=", "+", "-", "@", "'", "#")) or text != text.strip()


def csv_text(rows: Iterable[Iterable[object]], *, delimiter: str = ",") -> str:
    """CSV in which text such as `=A1` follows an apostrophe. None is an empty cell, and numbers keep every digit."""
    buffer = io.StringIO()
    csv.writer(buffer, delimiter=delimiter).writerows([_guarded(cell) for cell in row] for row in rows)
    return buffer.getvalue()


def _guarded(cell: object) -> object:
    if isinstance(cell, str):
        return f"'{cell}" if needs_guard(cell) else cell
    return plain(float(cell)) if isinstance(cell, float) else cell


def csv_cell(text: str) -> str:
    """The text that `csv_text` was given for this cell."""
    return Exact(text[1:]) if text.startswith("'") else text


def spreadsheet_csv(rows: Iterable[Iterable[object]], delimiter: str) -> str:
    """As `csv_text`, with the byte-order mark that Excel needs to show text beyond ASCII."""
    text = csv_text(rows, delimiter=delimiter)
    return text if text.isascii() else "\ufeff" + text
