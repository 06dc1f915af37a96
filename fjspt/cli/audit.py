"""`fjspt audit`."""

import shlex
from collections.abc import Mapping
from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import fjspt
from fjspt.cli import interrupts, summaries, terminal
from fjspt.cli.exit_code import ExitCode
from fjspt.cli.options import AsJson, InstanceFile, file_option, with_option_groups
from fjspt.cli.outputs import Outputs
from fjspt.cli.pictures import PANEL, Pictures
from fjspt.cli.progress import status_line
from fjspt.cli.shop_options import ScheduleOptions, ShopOptions
from fjspt.errors import InputError
from fjspt.instances.checks import shown
from fjspt.instances.shop import Instance
from fjspt.report.wording import count, number, percent
from fjspt.schedules.schedule import Schedule

if TYPE_CHECKING:
    from fjspt.validate import Audit

_KINDS = ("gantt", "energy")
_LISTED_PER_RULE = 5
_LISTED_IN_FULL = 25
_SLOW_CROSS_CHECK = 10_000  # operations


@with_option_groups
def audit(
    instance: InstanceFile,
    schedule: Annotated[
        Path, typer.Argument(metavar="SCHEDULE", readable=False, help="JSON, CSV, XLSX or plain columns of text.")
    ],
    pictures: Pictures,
    reading: ShopOptions,
    schedule_reading: ScheduleOptions,
    save_retimed: Annotated[
        Path | None, file_option(help="Save the same machines and order with the best start times.", panel=PANEL)
    ] = None,
    rules_only: Annotated[bool, typer.Option("--no-cross-check", help="Check the rules only, not the model.")] = False,
    as_json: AsJson = False,
) -> ExitCode:
    """Check any schedule against the shop's rules."""
    if rules_only and save_retimed:
        raise InputError("--save-retimed needs the cross-check, which finds the best timing")
    outputs = Outputs([instance, schedule, *reading.files()])
    outputs.reserve_schedule(save_retimed)
    pictures.reserve(outputs, _KINDS)

    shop = reading.read(instance, more=True)
    plan = schedule_reading.read(schedule, shop, reading)
    if shop.num_operations > _SLOW_CROSS_CHECK and not rules_only:
        terminal.notice(
            "Note: the cross-check takes about a second for each 1,000 operations; "
            "--no-cross-check checks only the rules, which is far quicker."
        )
    with status_line(lambda: "auditing"):
        found = interrupts.abandonable(lambda: fjspt.audit(shop, plan, cross_check=not rules_only))
    outputs.write_schedule("the retimed schedule", save_retimed, found.model.retimed if found.model else None, shop)
    if as_json:
        terminal.say_json(found.to_document())
    else:
        _say_verdict(shop, found)
        _say_figures(found, offer_retimed=save_retimed is None)
    _note_other_shop(shop, plan, reading, found)
    outputs.announce()
    pictures.draw(outputs, _KINDS, shop, found, schedule=plan)
    outputs.finish()
    return ExitCode.NOT_MET if found.violations else ExitCode.DONE


def _say_verdict(shop: Instance, found: "Audit") -> None:
    terminal.say(f"{shop.name}: {summaries.size(shop)}")
    total = len(found.violations)
    if not found.feasible:
        terminal.say(f"Not feasible: {count(total, 'violation')}.", bold=True)
    elif total:
        terminal.say(f"Feasible, but its file makes {count(total, 'wrong claim')}.", bold=True)
    else:
        terminal.say("Feasible: the schedule keeps every rule.", bold=True)
    summaries.say_doubts(found.doubts)
    for rule, violations in groupby(found.violations, lambda violation: violation.rule):
        messages = [violation.message for violation in violations]
        terminal.say(f"{rule} ({len(messages):,})")
        summaries.say_some(messages, total if total <= _LISTED_IN_FULL else _LISTED_PER_RULE)
    if total:
        terminal.say()


def _say_figures(found: "Audit", *, offer_retimed: bool) -> None:
    if found.energy is None:
        terminal.say("It has no energy or makespan until each operation has one eligible machine and one start.")
        return
    facts = [
        ("Energy", summaries.energy_in_parts(found.energy)),
        ("Makespan", number(found.makespan or 0)),
        ("Lower bound", f"{number(found.lower_bound or 0)} on the energy (a quick one: solve may prove more)"),
    ]
    if found.gap is not None:
        facts.append(("Gap", percent(found.gap, up=True)))
    facts.append(("Pattern", summaries.features(found.num_idle or 0, found.num_trans or 0)))
    if model := found.model:
        broken = ", ".join(dict.fromkeys(fault.equation for fault in model.broken))
        facts.append(("Cross-check", "every equation of the model holds" if model.feasible else f"breaks {broken}"))
        if model.retimed and model.best_timing_energy is not None:
            facts.append(("Retiming", _retiming(found, found.energy.total, model.best_timing_energy, offer_retimed)))
    terminal.say_facts(facts)


def _retiming(found: "Audit", energy: float, best: float, offer: bool) -> str:
    hint = "; --save-retimed FILE saves that" if offer else ""
    if not found.feasible:
        return f"the same machines and order can be timed feasibly, with energy {number(best)}{hint}"
    if best >= energy or number(best) == number(energy):
        return "other start times alone would save nothing"
    return f"other start times alone would save {number(energy - best)} ({percent(1 - best / energy)}){hint}"


def _note_other_shop(shop: Instance, plan: Schedule, reading: ShopOptions, found: "Audit") -> None:
    made_for, rules = plan.claims.get("instance"), plan.claims.get("rules")
    if found.violations and made_for not in (None, shop.name):
        terminal.notice(f"Note: the schedule was made for a shop named {shown(made_for)}; this one is {shop.name!r}.")
    repeat, omit = reading.differences(shop, rules) if isinstance(rules, Mapping) else ({}, [])
    words = [
        f"{flag} {value:.15g}" if isinstance(value, float) else f"{flag} {shlex.quote(str(value))}"
        for flag, values in repeat.items()
        for value in (values if isinstance(values, list) else [values])
    ]
    advice = [f"{verb} {' '.join(flags)}" for verb, flags in (("add", words), ("leave out", omit)) if flags]
    if advice:
        terminal.notice(f"Note: the schedule was made under other shop rules; for those, {' and '.join(advice)}")
