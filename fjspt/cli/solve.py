"""`fjspt solve`."""

from functools import partial
from pathlib import Path
from typing import Annotated

import fjspt
from fjspt.cli.exit_code import ExitCode
from fjspt.cli.options import InstanceFile, file_option, with_option_groups
from fjspt.cli.planning import Planning
from fjspt.cli.shop_options import may_be_table
from fjspt.errors import InputError
from fjspt.instances.objectives import shop_for
from fjspt.instances.shop import Instance
from fjspt.schedules.schedule import Schedule


@with_option_groups
def solve(
    instance: InstanceFile,
    planning: Planning,
    start_from: Annotated[
        Path | None, file_option(metavar="SCHEDULE", help="Start from this schedule; the answer is never worse.")
    ] = None,
) -> ExitCode:
    """Make a schedule, and say how near it is to the best."""
    outputs = planning.reserve(instance, start_from)
    shop = shop_for(planning.reading.read(instance, more=may_be_table(start_from)), planning.how.objective)
    start = _read_start(start_from, shop, planning) if start_from else None
    return planning.run(outputs, shop, partial(fjspt.solve, shop, start_from=start))


def _read_start(path: Path, shop: Instance, planning: Planning) -> Schedule:
    from fjspt.solver import check_options

    start = planning.schedule_reading.read(path, shop, planning.reading)
    try:
        check_options(shop, start_from=start)
    except InputError as error:
        raise error.in_file(path) from None
    return start
