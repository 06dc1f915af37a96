"""Which machines a cell names: one, or a list of those that can run the operation."""

import re
from collections.abc import Collection

from fjspt.formats.cells.amounts import is_amount, is_blank
from fjspt.formats.cells.sheet import Cell, text_of
from fjspt.formats.csv_text import Exact
from fjspt.formats.layout.headings import spaced
from fjspt.formats.layout.model import Column
from fjspt.formats.layout.names import MAY_LIST, Spellings, is_machine_word, is_vague, loose, names_none
from fjspt.formats.layout.table import Table
from fjspt.formats.messages import option, some

_BRACKETED = re.compile(r"[\[({]([^\[\](){}]*)[\])}]")
_LISTS = re.compile(r"[\[({].+[\s,;/|].+[\])}]")
_EITHER = re.compile(r"[,;/|\n，、；]| (?:or|oder|ou) |或", re.IGNORECASE)
_BOTH = re.compile(r"[&+]| (?:and|und) ", re.IGNORECASE)


def machines_by_row(
    table: Table, column: Column, spellings: Spellings, declared: Collection[str], outside: Collection[int] = ()
) -> list[tuple[str, ...]]:
    """In a table that fjspt wrote, only the marks count for which the writer would have made a name exact.

    The rows of steps that are done `outside` have none.
    """
    names, ours = ["" if k in outside else name for k, name in enumerate(table.names(column))], table.is_ours
    distinct = [name for name in dict.fromkeys(names) if name]
    known = {*declared, *map(loose, distinct)}
    found: dict[str, tuple[str, ...]] = {"": ()}
    guesses: dict[str, list[str]] = {"list": [], "name": []}
    vague: list[str] = []
    brackets_list = all(name[0] == "[" for name in distinct) or any(_LISTS.fullmatch(name) for name in distinct)
    for name in distinct:
        whole = isinstance(name, Exact) or loose(name) in declared or (ours and not MAY_LIST.search(name))
        whole = whole or column.unit == "name" or (_BRACKETED.fullmatch(name) is not None and not brackets_list)
        parts, guessed = ([name], None) if whole else _split(table, column, name, known)
        if not isinstance(name, Exact) and loose(name) not in declared and column.unit != "name":
            is_none = (is_vague(name) or is_blank(name)) if column.meaning == "alternative" else names_none(name)
            parts = [] if is_none and not ours else parts
            vague += [repr(part) for part in parts if is_vague(part) and loose(part) not in declared]
        found[name] = tuple(dict.fromkeys(spellings[part] for part in parts))
        guesses.get(guessed or "", []).append(repr(name))
    for form, other, words in (("list", "name", "a list of machines"), ("name", "list", "the name of one machine")):
        if guesses[form]:
            right, wrong = (_way(table, column, each) for each in (form, other))
            table.sheet.doubt(f"{some(guesses[form])} was read as {words}", f"give {right} if so, or else {wrong}")
    if vague:
        way = f"give {_way(table, column, 'name')} if it is one, or else list the machines that will do in its place"
        table.sheet.doubt(f"{some(dict.fromkeys(vague))} was taken for the name of a machine of its own", way)
    return list(map(found.__getitem__, names))


def _way(table: Table, column: Column, form: str) -> str:
    return table.advice(column, f"{column.meaning}:{form}")


def _parts(separator: re.Pattern[str], text: str) -> list[str]:
    return [part for each in separator.split(text) if (part := each.strip().strip("'\"").strip())]


def _split(table: Table, column: Column, name: str, known: Collection[str]) -> tuple[list[str], str | None]:
    """The machines, and "list" or "name" if that is a guess."""
    bracketed = _BRACKETED.fullmatch(name)
    text = bracketed[1] if bracketed else name
    says_several = re.search(r"machines|eligible|resources", spaced(column.heading))
    together, parts = _parts(_BOTH, text), _parts(_EITHER, text)
    together = parts if len(together) < 2 and re.search("required|needed", spaced(column.heading)) else together
    if len(together) > 1 and (any(loose(each) in known for each in together) or _are_numbered(together)):
        raise table.sheet.error(
            f"{name!r} seems to need several machines at once, which fjspt cannot plan; write "
            f"{', '.join(together)!r} if any one will do, or give {_way(table, column, 'name')} if it is "
            "one machine of its own",
            table.row_of(column, name),
            column.index,
        )
    if len(parts) == 1 and len(words := [word.strip("'\"") for word in text.split()]) > 1:
        spaced_out = (_are_numbered(words) and not words[0].isdigit()) or all(loose(word) in known for word in words)
        spaced_out |= _are_numbered(words) and bool(bracketed or says_several or any(word in known for word in words))
        quoted = bracketed and re.findall(r"['\"](.+?)['\"]", text)
        parts = quoted or (words if spaced_out and (bracketed or _are_numbered(words)) else parts)
    if (bracketed and parts) or (len(parts) > 1 and column.unit == "list"):
        return parts, None
    if len(parts) < 2 and len(within := {word for word in re.findall(r"[^\W_]+", loose(name)) if word in known}) > 1:
        raise table.sheet.error(
            f"{name!r} names the machines {some(map(repr, sorted(within)))}; list with commas those of which any one "
            f"will do, or give {_way(table, column, 'name')} if it is one machine of its own",
            table.row_of(column, name),
            column.index,
        )
    if len(parts) < 2:
        return [name], "name" if len(together) > 1 else None
    seen = sum(loose(part) in known for part in parts)
    if seen == len(parts):
        return parts, None
    if _are_numbered(parts) or says_several:
        return parts, "list" if any(map(str.isdigit, parts)) and not seen else None
    if "/" not in text and (seen or all(map(is_machine_word, parts))):
        return parts, None if seen else "list"
    if seen or all(map(is_machine_word, parts)):
        raise table.sheet.error(
            f"{name!r} may list machines; give {_way(table, column, 'list')} if it does, "
            f"or {_way(table, column, 'name')} if it is one machine's name",
            table.row_of(column, name),
            column.index,
        )
    return [name], "name"


def _are_numbered(parts: list[str]) -> bool:
    """As `0 1`, `M1, M2` or `Mill 1, Mill 2` are."""
    stems = {re.sub(r"\d+$", "#", loose(part)) for part in parts}
    return len(stems) == 1 and stems.pop().endswith("#")


def times_by_machine(table: Table, column: Column, machines: list[tuple[str, ...]]) -> dict[int, list[Cell]]:
    """For the rows that list a time for each of their machines, as `[10 12]` does, those times."""
    lists: dict[int, list[Cell]] = {}
    named = table.names(table.one("machine"))
    for index, (cell, names) in enumerate(zip(table.cells(column), machines, strict=True)):
        if not isinstance(cell, str) or (len(names) < 2 and cell[0] != "["):
            continue
        text = cell.strip("[](){} ")
        ways = (_parts(re.compile(pattern), text) for pattern in (r"[;/|\n]|, ", ",", r"\s"))
        parts = next((way for way in ways if len(way) == len(names) and all(map(is_amount, way))), None)
        decimal = table.sheet.reading.decimal
        if parts and is_amount(cell) and not decimal and "," in cell and "," in named[index]:
            raise table.sheet.error(
                f"{text_of(cell)!r} may be one time or one for each machine; give {option('decimal', 'comma')} "
                f"if it is one, or else {option('decimal', 'point')}",
                table.rows[index],
                column.index,
            )
        if parts and (not is_amount(cell) or (decimal == "point" and "," in cell)):
            lists[index] = list(parts)
    return lists
