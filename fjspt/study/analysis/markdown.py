"""Text and tables as GitHub-flavoured Markdown, in which names stay text."""

import re
from collections.abc import Iterable

from fjspt.study.analysis.page import Strong, Table

# Inline markup, table bars, HTML, entities, mathematics, and what would start a link, a mention or an emoji.
_MARKUP = re.compile(r"[\\`*_\[\]<>|&~$@]|:(?=//|[\w+-]+:)|(?<=www)\.", re.IGNORECASE)


def escaped(text: str) -> str:
    return " ".join(_MARKUP.sub(lambda match: "\\" + match[0], text).splitlines())


def markdown_table(table: Table) -> str:
    def line(cells: Iterable[str]) -> str:
        return "| " + " | ".join(f"**{escaped(c)}**" if isinstance(c, Strong) else escaped(c) for c in cells) + " |"

    rule = "|---" * table.text_columns + "|--:" * (len(table.headings) - table.text_columns) + "|"
    return "\n".join([line(table.headings), rule, *map(line, table.rows)])
