"""What the benchmarks share: reading reference values, and printing Markdown tables."""

import argparse
import csv
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from statistics import mean
from typing import Any

SUITES = Path(__file__).parent.parent / "tests" / "suites"


def rows_of(path: Path) -> list[dict[str, str]]:
    with open(path, newline="") as file:
        return list(csv.DictReader(file))


def suite_rows(suite: str, rules: str) -> list[dict[str, str]]:
    """The rows of `tiny` or `factory` for one set of rules, such as "calendar"."""
    return [row for row in rows_of(SUITES / suite / "expected.csv") if rules in row["file"]]


def table(headings: str, rows: Iterable[Iterable[Any]]) -> None:
    print(f"\n| {headings.replace(', ', ' | ')} |\n|---|" + "---:|" * headings.count(", "), flush=True)
    for row in rows:
        print("|", " | ".join(f"{cell:.2f}" if isinstance(cell, float) else str(cell) for cell in row), "|", flush=True)


def with_mean(rows: Iterable[list[Any]]) -> Iterator[list[Any]]:
    seen = []
    for row in rows:
        seen.append(row[1:])
        yield row
    yield ["**mean**", *(f"**{mean(column):.3f}**" for column in zip(*seen, strict=True))]


def run_parts(doc: str, parts: Iterable[Callable[[argparse.Namespace], None]], seeds: int, *flags: str) -> None:
    """Runs the parts that the command line names, or all. `flags` are further options, such as `--shared`."""
    by_name = {part.__name__: part for part in parts}
    parser = argparse.ArgumentParser(description=doc, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--seeds", type=lambda count: range(1, int(count) + 1), default=range(1, seeds + 1))
    for flag in flags:
        parser.add_argument(flag, **({"type": Path, "required": True} if flag == "--shared" else {}))
    parser.add_argument("parts", nargs="*", choices=[[], *by_name], default=[])
    given = parser.parse_args()
    for name in given.parts or by_name:
        by_name[name](given)
