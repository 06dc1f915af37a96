"""`fjspt info`, `generate`, `template` and `convert`: the commands that solve nothing."""

from math import fsum
from pathlib import Path
from typing import Annotated

import typer

import fjspt
from fjspt.cli import terminal
from fjspt.cli.options import AsJson, InstanceFile, Seed, file_option, one_of, with_option_groups
from fjspt.cli.outputs import Outputs
from fjspt.cli.shop_options import ScheduleOptions, ShopOptions
from fjspt.errors import InputError
from fjspt.report.wording import size
from fjspt.settings import FORMULATIONS, OBJECTIVES

_MODEL_SUFFIXES = (".lp", ".mps")
Now = Annotated[
    str | None, typer.Option(metavar="T", help="Read the shop as replan does: prices need only begin by this moment.")
]


@with_option_groups
def info(
    instance: InstanceFile,
    reading: ShopOptions,
    save_layout: Annotated[
        Path | None, file_option(metavar="FILE.json", help="Save which column means what, for --layout.")
    ] = None,
    now: Now = None,
    as_json: AsJson = False,
) -> None:
    """Show how a shop's files were read, so that you can check it."""
    from fjspt.cli.shop_facts import rule_counts, shop_facts
    from fjspt.formats.shop_files import ShopReading

    outputs = Outputs([instance, *(path for path in reading.files() if path != reading.layout)])
    outputs.reserve(save_layout, [".json"])
    call = ShopReading(instance, **reading.given(), now=reading.moment(now, "--now") if now else None)
    try:
        shop = call.shop()
    except InputError:
        if any(sheet.certainty == "open" or sheet.columns for sheet in call.survey.sheets.values()):
            _show_layout(call.survey.layout(), outputs, save_layout, quiet=as_json)
            outputs.announce()
        raise
    call.reading.announce()
    layout = call.survey.layout()
    shortest = fsum(min(operation.times.values()) for job in shop.jobs for operation in job.operations)
    bound, cost_bound = fjspt.route_bound(shop), _cost_bound(shop)
    if as_json:
        counts = {"jobs": len(shop.jobs), "machines": len(shop.machines), "operations": shop.num_operations}
        heading = {"format": "fjspt-info", "version": 1, "instance": shop.name}
        how = {"doubts": shop.doubts, "layout": layout.described()}
        bounds = {"lower_bound": bound, "cost_bound": cost_bound}
        terminal.say_json({**heading, **counts, **rule_counts(shop), "shortest_time": shortest, **bounds, **how})
    else:
        terminal.say(f"{shop.name}: {size(shop)}", bold=True)
        terminal.say_facts(list(shop_facts(shop, shortest, bound, cost_bound)))
    _show_layout(layout, outputs, save_layout, quiet=as_json)
    outputs.finish()


def _cost_bound(shop: "fjspt.Instance") -> float | None:
    if not shop.tariff:
        return None
    from fjspt.model.bounds.quick import quick_bound

    return quick_bound(shop, "cost")


def _show_layout(layout: "fjspt.Layout", outputs: Outputs, path: Path | None, *, quiet: bool) -> None:
    if layout.sheets and not quiet:
        if not layout.problems:
            terminal.say()
        for line in layout.lines():
            terminal.say(line)
        for problem in layout.problems[1:]:
            terminal.say(f"Also: {problem}")
    outputs.write("the layout", path, layout.save)


def generate(
    jobs: Annotated[int, typer.Option(metavar="N", help="The number of jobs.")],
    machines: Annotated[int, typer.Option(metavar="M", help="The number of machines.")],
    output: Annotated[Path, file_option("-o", "--output", help="The file; its suffix sets the format.")],
    operations: Annotated[int, typer.Option(metavar="W", help="Operations in each job.")] = 5,
    seed: Seed = 0,
) -> None:
    """Make a random shop for experiments."""
    from fjspt.formats.writing import SHOP_SUFFIXES

    outputs = Outputs([])
    outputs.reserve(output, SHOP_SUFFIXES)
    shop = fjspt.generate(jobs, machines, operations, seed)
    outputs.write(size(shop), output, lambda path: fjspt.write(shop, path))
    outputs.finish()


def template(
    output: Annotated[Path, file_option("-o", "--output", metavar="FILE.xlsx", help="The workbook to write.")],
) -> None:
    """Write a small shop as a workbook to fill in."""
    from fjspt.formats.template import write_template

    outputs = Outputs([])
    outputs.reserve(output, [".xlsx"])
    outputs.write("a workbook to fill in", output, write_template)
    outputs.finish()


@with_option_groups
def convert(
    instance: InstanceFile,
    output: Annotated[
        Path,
        file_option(
            "-o",
            "--output",
            help="Its suffix sets the format. For other solvers, .lp and .mps get the shop's mathematical model.",
        ),
    ],
    reading: ShopOptions,
    schedule_reading: ScheduleOptions,
    schedule: Annotated[Path | None, file_option(help="Convert this schedule of the shop, not the shop.")] = None,
    formulation: Annotated[
        str | None, one_of(FORMULATIONS, help=f"For .lp or .mps: {' or '.join(FORMULATIONS)}.")
    ] = None,
    objective: Annotated[str | None, one_of(OBJECTIVES, help=f"For .lp or .mps: {' or '.join(OBJECTIVES)}.")] = None,
    now: Now = None,
) -> None:
    """Write a shop or a schedule in another format."""
    from fjspt.formats.writing import SCHEDULE_SUFFIXES, SHOP_SUFFIXES

    outputs = Outputs([instance, schedule, *reading.files()])
    outputs.reserve(output, SCHEDULE_SUFFIXES if schedule else (*SHOP_SUFFIXES, *_MODEL_SUFFIXES))
    as_model = output.suffix.lower() in _MODEL_SUFFIXES
    for_model = {name: value for name, value in (("formulation", formulation), ("objective", objective)) if value}
    if for_model and not as_model:
        raise InputError(
            "--formulation and --objective apply only to the mathematical model (MILP), written as .lp or .mps",
            file=output,
        )

    present = reading.moment(now, "--now") if now else None
    if schedule:
        shop, plan = schedule_reading.read_with_shop(schedule, instance, reading, present)
        outputs.write_schedule("the schedule", output, plan, shop)
    elif as_model:
        shop = reading.read(instance, now=present)
        outputs.write("the mathematical model", output, lambda path: fjspt.write_model(shop, path, **for_model))
    else:
        shop = reading.read(instance, now=present)
        outputs.write("the shop", output, lambda path: fjspt.write(shop, path))
    outputs.finish()
