"""A shop in the classic flexible job shop format."""

from collections.abc import Iterable
from decimal import Decimal

from fjspt.formats import losses
from fjspt.formats.messages import plain
from fjspt.instances.shop import Instance


def shop_text(shop: Instance) -> tuple[str, list[str]]:
    """The text, with machines from 1 and the travel matrix after the jobs, and what it cannot hold."""
    number = {machine.name: k for k, machine in enumerate(shop.machines, 1)}
    choices = sum(len(operation.times) for job in shop.jobs for operation in job.operations)
    lines = [_line([len(shop.jobs), len(number), round(choices / shop.num_operations, 2)])]
    for job in shop.jobs:
        values: list[float] = [len(job.operations)]
        for operation in job.operations:
            values.append(len(operation.times))
            values.extend(value for name, time in operation.times.items() for value in (number[name], time))
        lines.append(_line(values))
    rows = [list(row) for row in (shop.transport and shop.transport.times) or ()]
    if shop.depot:
        rows = [[0, *row] for row in (shop.depot.times, *(rows or [[0] * len(number)] * len(number)))]
    if any(row[k] for k, row in enumerate(rows)):
        lines.append("# travel times")  # a filled diagonal would pass for set-up times
    lines.extend(map(_line, rows))
    return "\n".join(lines) + "\n", losses.lost(shop, [losses.TRAVEL, losses.DEPOT])


def _line(values: Iterable[float]) -> str:
    texts = (str(plain(value)) for value in values)
    return " ".join(format(Decimal(text), "f") if "e" in text else text for text in texts)
