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
    vehicles = [shop.fleet.vehicles] if shop.fleet else []  # a reader is asked about this number
    lines = [_line([len(shop.jobs), len(number), round(choices / shop.num_operations, 2), *vehicles])]
    for job in shop.jobs:
        values: list[float] = [len(job.operations)]
        for operation in job.operations:
            values.append(len(operation.times))
            values.extend(value for name, time in operation.times.items() for value in (number[name], time))
        lines.append(_line(values))
    rows = [list(row) for row in (shop.transport and shop.transport.times) or ()]
    if shop.depot:
        zeros = [0.0] * len(number)
        back = shop.depot.return_times or (shop.depot.times if shop.fleet else zeros)
        rows = [
            [time, *row]
            for time, row in zip([0, *back], [shop.depot.times, *(rows or [zeros] * len(zeros))], strict=True)
        ]
    if any(row[k] for k, row in enumerate(rows)):
        lines.append("# travel times")  # a filled diagonal would pass for set-up times
    lines.extend(map(_line, rows))
    has_returns = bool(shop.depot and any(shop.depot.return_times or ()))  # zeros read as none given
    return "\n".join(lines) + "\n", losses.lost(
        shop, [losses.TRAVEL, losses.DEPOT, *[losses.RETURN_TIMES] * has_returns]
    )


def _line(values: Iterable[float]) -> str:
    texts = (str(plain(value)) for value in values)
    return " ".join(format(Decimal(text), "f") if "e" in text else text for text in texts)
