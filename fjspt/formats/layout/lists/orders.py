"""A table of orders, and how each order finds the routing of its part."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

from fjspt.formats.cells.sheet import Sheet, text_of
from fjspt.formats.layout.headings import squeezed
from fjspt.formats.layout.model import Column
from fjspt.formats.layout.names import by_name, is_machine_word, loose, number_in, with_part
from fjspt.formats.layout.own_words import meaning_by, take_words
from fjspt.formats.layout.survey import Survey
from fjspt.formats.layout.table import Table, any_table, called, find_table
from fjspt.formats.layout.vocabulary import ORDER_WORDS


class Routed(NamedTuple):
    """The `names` that have steps, the `heading` under which they stand, and whether that says they are parts."""

    names: Sequence[str] = ()
    heading: str = ""
    are_parts: bool = False
    has_dues: bool = False


def lists_orders(table: Table) -> bool:
    """Whether it says what is wanted, but nothing of steps or machines. An order's `Position` is no step."""
    steps = [each for each in table.having("operation") if not re.match(r"pos|item|line", squeezed(each.heading))]
    machines = [each for each in table.columns if number_in(each.heading) is not None or is_machine_word(each.heading)]
    work = steps or machines or table.having("machine", "group", "machine-time") or table.surely("time")
    return bool(table.having("quantity", "deadline", "soft-due")) and not work and len(table.having(None)) < 40


def find_orders(survey: Survey, sheet: Sheet) -> Table | None:
    def fits(meanings: set[str]) -> object:
        return meanings & {"job", "part", "name"} and meanings & {"quantity", "deadline", "soft-due"}

    table = find_table(survey, sheet, "jobs", fits, likely=True)
    mapped = any(answer.origin != "--ignore-columns" and answer.value == "machine" for answer in survey.answers)
    return table if table and lists_orders(table) and not mapped else None


def without_orders(survey: Survey, sheets: Sequence[Sheet]) -> list[Sheet]:
    """The sheets that may hold the operations, of which there must be one."""
    orders = [sheet for sheet in sheets if find_orders(survey, sheet)]
    if orders and not (others := [sheet for sheet in sheets if sheet not in orders and any_table(survey, sheet, "")]):
        way = "give their steps with --routings FILE or, if they are here, name the columns machine and time with --map"
        raise orders[0].error(f"this lists orders, but no operations; {way}")
    return others if orders else list(sheets)


def order_columns(table: Table, routed: Routed) -> tuple[Column, Column | None]:
    """The column with the jobs' names, and the one with their parts. Another may be left as the `routing`."""
    _take_order_words(table)
    alike = [each for each in table.columns if routed.heading and squeezed(each.heading) == squeezed(routed.heading)]
    link = table.one("routing") or (alike[0] if alike and routed.are_parts and alike[0].certainty != "given" else None)
    orders = [column for column in table.having("job") if column is not link]
    sure = [column for column in orders if column.certainty == "given"] or [each for each in orders if each in alike]
    sure += [column for column in orders if column.certainty == "sure"]
    parts, names = table.surely("part"), table.having("name")
    unheaded = [column for column in table.columns[:1] if not column.heading and not column.meaning]
    # Orders may make the same part, whereas a list of facts has a row for each.
    are_orders = table.having("quantity") or (parts and len(table.distinct(parts[0])) < len(table.rows))
    others = [*names, *orders, *parts] if are_orders else [*parts, *names]
    key = [*sure, *others, *unheaded, *orders, *filter(None, [link]), *table.having("part"), *table.columns][0]
    part = next((column for column in parts if column is not key), None)
    if link is None and not _matches(table, key, routed) and not (part and _matches(table, part, routed)):
        link = _by_content(table, key, routed)
    if link and link not in (key, part):
        is_sure = link in alike or link.meaning == "routing"
        link.take("routing", "sure" if is_sure else "likely", "it names the routings")
    return key, part


def _take_order_words(table: Table) -> None:
    """`Delivery` and `Units` may as well hold words, and a plain `Deadline` wins over them."""
    plain = {column: column.meaning for column in table.surely("deadline", "release", "quantity")}
    for column in take_words(table, ORDER_WORDS).having("deadline", "release", "quantity"):
        if column in plain or column.certainty == "given" or not meaning_by(ORDER_WORDS, column.heading):
            continue
        if not table.has_values(column):
            column.take(None, "likely", "it holds no numbers")
        elif column.meaning in plain.values() and column.meaning != "quantity":
            column.certainty = "likely"


def _matches(table: Table, column: Column, routed: Routed) -> int:
    return len(routings_of(map(text_of, table.distinct(column)), routed.names))


def _by_content(table: Table, key: Column, routed: Routed) -> Column | None:
    """Small numbers may agree by chance."""
    free = [each for each in table.having(None, "other", "name", "job", "part", "description") if each is not key]
    free = [each for each in free if each.certainty not in ("given", "open")]
    free = [each for each in free if len(each.sample) > 3 or not each.sample.isdigit()]
    best = max(free, key=lambda column: _matches(table, column, routed), default=None)
    return best if best and _matches(table, best, routed) else None


def routings_of(parts: Iterable[str], routings: Sequence[str]) -> dict[str, str]:
    """The routing that each part names. One export may pad a number with zeros where another does not."""
    wanted = {*parts} - {""}
    found = by_name(wanted, routings)
    padded = Counter(name.lstrip("0") for name in routings if name.isdigit())
    bare = {name.lstrip("0"): name for name in routings if name.isdigit() and padded[name.lstrip("0")] == 1}
    return {part: bare[part.lstrip("0")] for part in wanted if part.lstrip("0") in bare} | found


def order_names(table: Table, orders: Sequence[str], parts: Sequence[str]) -> list[str]:
    """A job for each row. Its name is the order's, with the part if there are several, and a count if it repeats."""
    pairs = list(zip(orders, parts, strict=True))
    names, seen, rows = with_part(pairs), Counter[str](), Counter[object]()
    taken: Collection[str] = {loose(name) for name in names.values()}
    found = []
    for pair, row in zip(pairs, table.rows, strict=True):
        name = names[pair] if pair[0] else ""
        seen[name] += 1
        while name and seen[name] > 1 and loose(f"{name} ({seen[name]})") in taken:
            seen[name] += 1
        found.append(f"{name} ({seen[name]})" if name and seen[name] > 1 else name)
        rows[*row.cells] += 1
        if name and rows[*row.cells] == 2:
            table.sheet.doubt(
                f"{table.sheet.lines([row.line])} repeats an earlier one, and is planned again",
                "remove it if it is a slip",
            )
    if again := [name for name, pair in zip(found, pairs, strict=True) if name and name != names[pair]]:
        where = called(table.having("job")[0])
        table.sheet.notice(f"rows with the same name under {where} are jobs of their own, such as {again[0]!r}")
    return found
