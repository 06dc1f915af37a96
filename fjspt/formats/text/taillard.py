"""Taillard's job shops: a matrix of times and then one of machines, each with a row for each job."""

from collections.abc import Sequence

from fjspt.formats.cells.source import Source
from fjspt.formats.messages import counted
from fjspt.formats.text.dialects import Line, Parsed


def fits(lines: Sequence[Line], jobs: int, machines: int) -> bool:
    """Whether each job of the second matrix visits every machine once."""
    if len(lines) < 2 * jobs or any(len(line.values) != machines for line in lines[: 2 * jobs]):
        return False
    routes = {frozenset(line.values) for line in lines[jobs : 2 * jobs]}
    return any(routes == {frozenset(range(first, first + machines))} for first in (0, 1))


def parse(source: Source, lines: Sequence[Line], jobs: int, machines: int) -> Parsed:
    if not fits(lines, jobs, machines):
        odd = next((line for line in lines[: 2 * jobs] if len(line.values) != machines), lines[-1])
        cause = f"Taillard's format needs {counted(jobs, 'line')} of {counted(machines, 'time')}"
        raise source.error(f"{cause}, and then as many that each name every machine once", f"line {odd.number}")
    if any(len(line.values) > 4 and line.values[:2] == [jobs, machines] for line in lines[2 * jobs :]):
        raise source.error("this file holds several shops; keep one in each file", f"line {lines[2 * jobs].number}")
    times, routes = lines[:jobs], lines[jobs : 2 * jobs]
    steps = (zip(route.values, row.values, strict=True) for route, row in zip(routes, times, strict=True))
    return Parsed(
        [[{machine: time} for machine, time in job] for job in steps], [row.number for row in times], 2 * jobs
    )
