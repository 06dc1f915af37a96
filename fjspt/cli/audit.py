"""`fjspt audit`."""

from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from fjspt.cli import interrupts, summaries, terminal
from fjspt.cli.exit_code import ExitCode
from fjspt.cli.options import AsJson, InstanceFile, file_option, with_option_groups
from fjspt.cli.outputs import Outputs
from fjspt.cli.pictures import PANEL, Pictures
from fjspt.cli.progress import load_retiming, status_line
from fjspt.cli.shop_options import ScheduleOptions, ShopOptions
from fjspt.errors import InputError
from fjspt.instances.checks import shown
from fjspt.instances.shop import Instance
from fjspt.report.retiming import retiming_in_words, retiming_saves
from fjspt.report.units import Units, bill_in
from fjspt.report.wording import VIOLATIONS, count, flow, size

if TYPE_CHECKING:
    from fjspt.validate import Audit

_KINDS = ("gantt", "energy", "load")
_LISTED_PER_RULE = 5
_LISTED_IN_FULL = 25
_SLOW_CROSS_CHECK = 10_000  # operations


@with_option_groups
def audit(
    instance: InstanceFile,
    schedule: Annotated[
        Path,
        typer.Argument(
            metavar="SCHEDULE", readable=False, help="The schedule: JSON, CSV, XLSX or plain columns of text."
        ),
    ],
    pictures: Pictures,
    reading: ShopOptions,
    schedule_reading: ScheduleOptions,
    save_retimed: Annotated[
        Path | None, file_option(help="Save the same work, on the same machines, with better start times.", panel=PANEL)
    ] = None,
    rules_only: Annotated[
        bool,
        typer.Option(
            "--no-cross-check", help="Check only the rules, which is quicker, and look for no better start times."
        ),
    ] = False,
    as_json: AsJson = False,
) -> ExitCode:
    """Check any schedule against the shop's rules."""
    from fjspt.cli.other_rules import differences
    from fjspt.validate.auditor import run_audit

    if rules_only and save_retimed:
        raise InputError("--save-retimed needs the cross-check, which finds the best timing")
    outputs = Outputs([instance, schedule, *reading.files()])
    outputs.reserve_schedule(save_retimed)
    pictures.reserve(outputs, _KINDS)

    shop, plan = schedule_reading.read_with_shop(schedule, instance, reading)
    if shop.num_operations > _SLOW_CROSS_CHECK and not rules_only:
        terminal.notice(
            "Note: the cross-check takes about a second for each 1,000 operations; "
            "--no-cross-check checks only the rules, which is far quicker."
        )
    with status_line(lambda: "auditing"):
        found = interrupts.abandonable(lambda: run_audit(shop, plan, not rules_only, load_retiming))
    outputs.write_schedule(
        "the schedule with better start times", save_retimed, found.model.retimed if found.model else None, shop
    )
    if as_json:
        terminal.say_json(found.to_document())
    else:
        _say_verdict(shop, found)
        if found.tardiness is not None:
            summaries.say_late_jobs(shop, found.late_jobs)
        _say_figures(shop, found, offer_retimed=save_retimed is None)
    if found.violations and (made_for := plan.claims.get("instance")) not in (None, shop.name):
        terminal.notice(f"Note: the schedule was made for a shop named {shown(made_for)}; this one is {shop.name!r}.")
    for remark in differences(shop, plan, reading):
        terminal.notice(f"Note: {remark}")
    outputs.announce()
    pictures.draw(outputs, _KINDS, shop, found, schedule=plan)
    outputs.finish()
    return ExitCode.NOT_MET if found.violations else ExitCode.DONE


def _say_verdict(shop: Instance, found: "Audit") -> None:
    terminal.say(f"{shop.name}: {size(shop)}")
    total = len(found.violations)
    if found.undecided:
        terminal.say("Not shown to be feasible: no trips were found that fit its times, but some may exist.", bold=True)
    elif not found.feasible:
        terminal.say(f"Not feasible: {count(total, 'violation')}.", bold=True)
    elif total:
        terminal.say(f"Feasible, but its file makes {count(total, 'wrong claim')}.", bold=True)
    else:
        terminal.say("Feasible: the schedule keeps every rule.", bold=True)
    if found.now is not None:
        terminal.say(Units(shop.timebase).history(found.now))
    if found.found_trips:
        terminal.say(
            f"It lists no trips. The audit found {len(found.found_trips):,} that fit its times, and counts these."
        )
    summaries.say_doubts(found.doubts)
    for rule, violations in groupby(found.violations, lambda violation: violation.rule):
        messages = [violation.message for violation in violations]
        terminal.say(f"{VIOLATIONS.get(rule, rule)}: {len(messages):,} ({rule})")
        terminal.say_some(messages, total if total <= _LISTED_IN_FULL else _LISTED_PER_RULE)
    if total:
        terminal.say()


def _say_figures(shop: Instance, found: "Audit", *, offer_retimed: bool) -> None:
    units = Units(shop.timebase)
    if found.energy is None:
        terminal.say(units.without_energy(found.makespan))
        return
    (bill, value), facts = bill_in(found), summaries.figure_facts(shop, found, found)
    if (bound := found.cost_bound if bill == "cost" else found.lower_bound) is not None:
        label, meaning = summaries.bound_fact(units, bill, bound)
        command = "solve" if found.now is None else "replan"
        facts.append((label, f"{meaning} ('fjspt {command}' may prove a higher one)"))
        facts += [summaries.gap_fact(units, bill, value, bound)] * found.feasible
    facts.append(("Flow", flow(found.num_idle or 0, found.num_trans or 0)))
    if model := found.model:
        broken = ", ".join(dict.fromkeys(fault.equation for fault in model.broken))
        verdict = "accepts the schedule" if model.feasible else f"rejects the schedule, for {broken}"
        facts.append(("Cross-check", f"a second check, with the shop's mathematical model, {verdict}"))
        if retiming := retiming_in_words(shop, found):
            offer = offer_retimed and model.retimed and (retiming_saves(shop, found) or not found.feasible)
            facts.append(("Start times", retiming + "; --save-retimed FILE saves that schedule" * bool(offer)))
    terminal.say_facts(facts)
    summaries.say_vehicles(shop, found.vehicle_use)
