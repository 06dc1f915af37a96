"""`fjspt replan`."""

from functools import partial
from pathlib import Path
from typing import Annotated

import typer

import fjspt
from fjspt.cli import terminal
from fjspt.cli.exit_code import ExitCode
from fjspt.cli.options import with_option_groups
from fjspt.cli.planning import Planning
from fjspt.cli.shop_options import may_be_table
from fjspt.instances.objectives import shop_for

_NOW_HELP = 'The present, as a date and time ("2027-03-02 10:00") or a number. What started before it stays as it is.'
_FREEZE_HELP = "Also keep the machine and start of what PLAN starts before this moment, wherever that is possible."


@with_option_groups
def replan(
    instance: Annotated[
        Path, typer.Argument(metavar="SHOP", readable=False, help="The shop as it is now, with new orders and breaks.")
    ],
    plan: Annotated[
        Path,
        typer.Argument(metavar="PLAN", readable=False, help="The plan in force, with actual times where they differ."),
    ],
    *,
    now: Annotated[str, typer.Option(metavar="T", help=_NOW_HELP)],
    freeze: Annotated[str | None, typer.Option(metavar="T", help=_FREEZE_HELP)] = None,
    planning: Planning,
) -> ExitCode:
    """Plan again after a breakdown, a delay or a new order."""
    from fjspt.cli.other_rules import forgotten_flags
    from fjspt.solver.replanning import like_its_rest

    reading = planning.reading
    present, frozen = reading.moment(now, "--now"), None if freeze is None else reading.moment(freeze, "--freeze")
    outputs = planning.reserve(instance, plan=plan)
    shop = reading.read(instance, more=may_be_table(plan), now=present)
    in_force = planning.schedule_reading.read(plan, shop, reading)
    shop = shop_for(shop, planning.how.objective)
    for remark in forgotten_flags(in_force, reading):
        terminal.notice(f"Note: {remark}")
    return planning.run(
        outputs, shop, partial(fjspt.replan, shop, in_force, present, freeze=frozen), like_its_rest(shop)
    )
