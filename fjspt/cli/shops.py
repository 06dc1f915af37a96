"""`fjspt info`, `generate` and `convert`: the commands that solve nothing."""

from math import fsum
from pathlib import Path
from typing import Annotated, Any

import typer

import fjspt
from fjspt.cli import summaries, terminal
from fjspt.cli.options import AsJson, InstanceFile, Seed, file_option, one_of, with_option_groups
from fjspt.cli.outputs import Outputs
from fjspt.cli.shop_options import ScheduleOptions, ShopOptions
from fjspt.errors import InputError
from fjspt.instances.rules import fleet, setup
from fjspt.instances.shop import Instance
from fjspt.report.wording import count, number
from fjspt.settings import FORMULATIONS, OBJECTIVES

_MODEL_SUFFIXES = (".lp", ".mps")
_SWITCHED_ON = {
    "from_zero": "from time 0 until its last operation ends",
    "first_to_last": "from its first operation until its last",
    "until_makespan": "from time 0 until the whole shop is done",
}


@with_option_groups
def info(
    instance: InstanceFile,
    reading: ShopOptions,
    save_layout: Annotated[
        Path | None, file_option(metavar="FILE.json", help="Save which column means what, for --layout.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Show how a shop was read, and a lower bound on its energy."""
    from fjspt.formats.shop_files import ShopReading

    outputs = Outputs([instance, *(path for path in reading.files() if path != reading.layout)])
    outputs.reserve(save_layout, [".json"])
    call = ShopReading(instance, **reading.given())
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
    bound = fjspt.route_bound(shop)
    if as_json:
        counts = {"jobs": len(shop.jobs), "machines": len(shop.machines), "operations": shop.num_operations}
        heading = {"format": "fjspt-info", "version": 1, "instance": shop.name}
        how = {"doubts": shop.doubts, "layout": layout.described()}
        terminal.say_json(
            {**heading, **counts, **_rule_counts(shop), "shortest_time": shortest, "lower_bound": bound, **how}
        )
    else:
        _say_shop(shop, shortest, bound)
    _show_layout(layout, outputs, save_layout, quiet=as_json)
    outputs.finish()


def _show_layout(layout: "fjspt.Layout", outputs: Outputs, path: Path | None, *, quiet: bool) -> None:
    if layout.sheets and not quiet:
        if not layout.problems:
            terminal.say()
        for line in layout.lines():
            terminal.say(line)
        for problem in layout.problems[1:]:
            terminal.say(f"Also: {problem}")
    outputs.write("the layout", path, layout.save)


def _say_shop(shop: Instance, shortest: float, bound: float) -> None:
    terminal.say(f"{shop.name}: {summaries.size(shop)}", bold=True)
    terminal.say_facts(
        [
            *_rules(shop),
            ("Shortest time", f"{number(shortest)}, with every operation on its fastest machine"),
            ("Lower bound", f"{number(bound)} on the energy, with every job on its cheapest route and no idling"),
        ]
    )


def _rule_counts(shop: Instance) -> dict[str, Any]:
    return {
        "vehicles": shop.fleet and shop.fleet.vehicles,
        "families": len(_families(shop)),
        "setups": bool(setup.used_as(shop)),
    }


def _families(shop: Instance) -> set[str | None]:
    return {setup.family_of(job, operation) for job in shop.jobs for operation in job.operations} - {None}


def _span(values: list[float]) -> str:
    return " to ".join(dict.fromkeys((number(min(values)), number(max(values)))))


def _fleet_and_setups(shop: Instance) -> list[tuple[str, str]]:
    facts = []
    if shop.fleet:
        start = "at the depot" if shop.depot else "where first needed"
        power = number(fleet.empty_power(shop))
        facts.append(("Fleet", f"{count(shop.fleet.vehicles, 'vehicle')}, starting {start}; power {power} when empty"))
    if families := _families(shop):
        facts.append(("Families", f"{len(families):,}"))
    if setup.used_as(shop):
        operations = (operation for job in shop.jobs for operation in job.operations if operation.setup)
        own = [[setup.own_time(operation, name) for name in operation.times] for operation in operations]
        tables = [
            [time for row in each.setups.values() for time in row.values()] for each in shop.machines if each.setups
        ]
        parts = [
            f"{_span([time for times in groups for time in times])} {words} {count(len(groups), noun)}"
            for groups, words, noun in ((own, "for", "operation"), (tables, "between families on", "machine"))
            if groups
        ]
        facts.append(
            ("Set-ups", "; ".join([*parts, f"power {_span([setup.power_of(each) for each in shop.machines])}"]))
        )
    return facts


def _rules(shop: Instance) -> list[tuple[str, str]]:
    operations = [operation for job in shop.jobs for operation in job.operations]
    choices = sum(len(operation.times) for operation in operations) / len(operations)
    layouts = [shop.transport, *(job.transport for job in shop.jobs), *(each.transport for each in operations)]
    travel = "times between machines" if any(layout and layout.times for layout in layouts) else "none between machines"
    usual = {machine.name: machine.processing_power for machine in shop.machines}
    processing = _span([*{each.powers.get(name, usual[name]) for each in operations for name in each.times}])
    releases = [job.release for job in shop.jobs if job.release]
    own = [job.deadline for job in shop.jobs if job.deadline is not None]
    deadlines = [f"{_span(own)} for {count(len(own), 'job')}"] if own else []
    if shop.deadline is not None:
        deadlines.append(f"{number(shop.deadline)} for the shop")
    return [
        ("Flexibility", f"an operation can run on {choices:.3g} of the machines, on average"),
        ("Powers", f"processing {processing}, idle {_span([machine.idle_power for machine in shop.machines])}"),
        ("Travel", travel + (", and a trip from the depot" if shop.depot else "")),
        *_fleet_and_setups(shop),
        ("Releases", f"{_span(releases)} for {count(len(releases), 'job')}" if releases else "none"),
        ("Deadlines", "; ".join(deadlines) or "none"),
        ("Idle policy", f"{shop.idle_policy}: a machine in use is on {_SWITCHED_ON[shop.idle_policy]}"),
    ]


def generate(
    jobs: Annotated[int, typer.Option(metavar="N", help="The number of jobs.")],
    machines: Annotated[int, typer.Option(metavar="M", help="The number of machines.")],
    output: Annotated[Path, file_option("-o", "--output", help="The file; its suffix sets the format.")],
    operations: Annotated[int, typer.Option(metavar="W", help="Operations in each job.")] = 5,
    seed: Seed = 0,
) -> None:
    """Make a random shop like those of the QQD paper."""
    from fjspt.formats.writing import SHOP_SUFFIXES

    outputs = Outputs([])
    outputs.reserve(output, SHOP_SUFFIXES)
    shop = fjspt.generate(jobs, machines, operations, seed)
    outputs.write(summaries.size(shop), output, lambda path: fjspt.write(shop, path))
    outputs.finish()


@with_option_groups
def convert(
    instance: InstanceFile,
    output: Annotated[
        Path, file_option("-o", "--output", help="Its suffix sets the format; .lp and .mps get the shop's MILP.")
    ],
    reading: ShopOptions,
    schedule_reading: ScheduleOptions,
    schedule: Annotated[Path | None, file_option(help="Convert this schedule of the shop, not the shop.")] = None,
    formulation: Annotated[str | None, one_of(FORMULATIONS, help=f"For a MILP: {' or '.join(FORMULATIONS)}.")] = None,
    objective: Annotated[str | None, one_of(OBJECTIVES, help=f"For a MILP: {' or '.join(OBJECTIVES)}.")] = None,
) -> None:
    """Write a shop or schedule in another format, or the MILP."""
    from fjspt.formats.writing import SCHEDULE_SUFFIXES, SHOP_SUFFIXES

    outputs = Outputs([instance, schedule, *reading.files()])
    outputs.reserve(output, SCHEDULE_SUFFIXES if schedule else (*SHOP_SUFFIXES, *_MODEL_SUFFIXES))
    as_model = output.suffix.lower() in _MODEL_SUFFIXES
    for_model = {name: value for name, value in (("formulation", formulation), ("objective", objective)) if value}
    if for_model and not as_model:
        raise InputError("--formulation and --objective apply only to a MILP, written as .lp or .mps", file=output)

    shop = reading.read(instance, more=schedule)
    if schedule:
        outputs.write_schedule("the schedule", output, schedule_reading.read(schedule, shop, reading), shop)
    elif as_model:
        outputs.write("the MILP", output, lambda path: fjspt.write_model(shop, path, **for_model))
    else:
        outputs.write("the shop", output, lambda path: fjspt.write(shop, path))
    outputs.finish()
