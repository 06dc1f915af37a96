"""`fjspt audit`."""

import shlex
from collections.abc import Iterator, Mapping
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
from fjspt.instances.rules import rules_of
from fjspt.instances.shop import Instance
from fjspt.report.wording import count, number, percent
from fjspt.schedules.schedule import Schedule, claimed_vehicles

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
        _say_figures(shop, found, offer_retimed=save_retimed is None)
    _note_other_shop(shop, plan, reading, found)
    for remark in (*_other_fleet(shop, plan, reading), *_other_setups(shop, plan)):
        terminal.notice(f"Note: {remark}")
    outputs.announce()
    pictures.draw(outputs, _KINDS, shop, found, schedule=plan)
    outputs.finish()
    return ExitCode.NOT_MET if found.violations else ExitCode.DONE


def _say_verdict(shop: Instance, found: "Audit") -> None:
    terminal.say(f"{shop.name}: {summaries.size(shop)}")
    total = len(found.violations)
    if found.undecided:
        terminal.say("Not shown to be feasible: no trips were found that fit its times, but some may exist.", bold=True)
    elif not found.feasible:
        terminal.say(f"Not feasible: {count(total, 'violation')}.", bold=True)
    elif total:
        terminal.say(f"Feasible, but its file makes {count(total, 'wrong claim')}.", bold=True)
    else:
        terminal.say("Feasible: the schedule keeps every rule.", bold=True)
    if found.found_trips:
        terminal.say(
            f"It lists no trips. The audit found {len(found.found_trips):,} that fit its times, and counts these."
        )
    summaries.say_doubts(found.doubts)
    for rule, violations in groupby(found.violations, lambda violation: violation.rule):
        messages = [violation.message for violation in violations]
        terminal.say(f"{rule} ({len(messages):,})")
        summaries.say_some(messages, total if total <= _LISTED_IN_FULL else _LISTED_PER_RULE)
    if total:
        terminal.say()


def _say_figures(shop: Instance, found: "Audit", *, offer_retimed: bool) -> None:
    if found.energy is None and found.makespan is not None:
        terminal.say(f"It ends at {number(found.makespan)}, and has no energy until each trip has one vehicle.")
        return
    if found.energy is None:
        terminal.say("It has no energy or makespan until each operation has one eligible machine and one start.")
        return
    facts = [
        ("Energy", summaries.energy_in_parts(found.energy)),
        *summaries.split_facts(found.energy_split, found.setup_use),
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
    summaries.say_vehicles(shop, found.vehicle_use)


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
    repeat.pop("--vehicles", None)  # the fleet has a remark of its own
    omit = [flag for flag in omit if flag != "--vehicles"]
    words = [
        f"{flag} {value:.15g}" if isinstance(value, float) else f"{flag} {shlex.quote(str(value))}"
        for flag, values in repeat.items()
        for value in (values if isinstance(values, list) else [values])
    ]
    advice = [f"{verb} {' '.join(flags)}" for verb, flags in (("add", words), ("leave out", omit)) if flags]
    if advice:
        terminal.notice(f"Note: the schedule was made under other shop rules; for those, {' and '.join(advice)}")


def _other_fleet(shop: Instance, plan: Schedule, reading: ShopOptions) -> Iterator[str]:
    """If the shop has no fleet, the schedule's reader has said so."""
    if not shop.fleet or not isinstance(plan.claims.get("rules"), Mapping):
        return
    here = f"this shop has {shop.fleet.vehicles:,}"
    if then := claimed_vehicles(plan):
        if then != shop.fleet.vehicles:
            yield f"the schedule was made for {count(then, 'vehicle')}, but {here}; for that, use --vehicles {then}"
    elif not plan.trips:
        advice = "; for that, leave out --vehicles" * ("vehicles" in reading.given())
        yield f"the schedule was made for as many vehicles as it needs, but {here}{advice}"


def _other_setups(shop: Instance, plan: Schedule) -> Iterator[str]:
    rules, now = plan.claims.get("rules"), "setup" in rules_of(shop)
    if isinstance(rules, Mapping) and bool(rules.get("setups")) != now:
        then, here = ("without", "them") if now else ("with", "none")
        yield f"the schedule was made for a shop {then} set-ups, but this one has {here}."
