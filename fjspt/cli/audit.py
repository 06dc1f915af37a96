"""`fjspt audit`."""

import shlex
from collections.abc import Iterator, Mapping
from itertools import chain, groupby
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
from fjspt.instances.rules import rules_of, tariff
from fjspt.instances.shop import Instance
from fjspt.instances.timebase import iso_text
from fjspt.report.retiming import retiming_in_words, retiming_saves
from fjspt.report.units import Units, bill_in
from fjspt.report.wording import VIOLATIONS, count, flow, number, size
from fjspt.schedules.schedule import Schedule, claimed_vehicles

if TYPE_CHECKING:
    from fjspt.validate import Audit

_KINDS = ("gantt", "energy", "load")
_LISTED_PER_RULE = 5
_LISTED_IN_FULL = 25
_SLOW_CROSS_CHECK = 10_000  # operations
# For each rule: its key among a schedule's `rules`, and what people call it.
_RECORDED = {
    "setup": ("setups", "set-ups"),
    "calendar": ("calendar", "shifts or breaks"),
    "pin": ("pins", "pinned starts"),
    "wait": ("waits", "waits"),
    "due": ("due_dates", "due dates"),
    "restart": ("restarts", "restarts"),
}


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
    """Check any schedule against the shop's rules, and work out its figures."""
    from fjspt.validate.auditor import run_audit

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
    _note_other_shop(shop, plan, reading, found)
    others = (
        _other_fleet(shop, plan, reading),
        _other_rules(shop, plan),
        _other_power(shop, plan, reading),
        _other_clock(shop, plan),
    )
    for remark in chain(*others):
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
    if found.found_trips:
        terminal.say(
            f"It lists no trips. The audit found {len(found.found_trips):,} that fit its times, and counts these."
        )
    summaries.say_doubts(found.doubts)
    for rule, violations in groupby(found.violations, lambda violation: violation.rule):
        messages = [violation.message for violation in violations]
        terminal.say(f"{VIOLATIONS.get(rule, rule)}: {len(messages):,} ({rule})")
        summaries.say_some(messages, total if total <= _LISTED_IN_FULL else _LISTED_PER_RULE)
    if total:
        terminal.say()


def _say_figures(shop: Instance, found: "Audit", *, offer_retimed: bool) -> None:
    units = Units(shop.timebase)
    if found.energy is None:
        terminal.say(units.without_energy(found.makespan))
        return
    bill, value = bill_in(found)
    bound = (found.cost_bound if bill == "cost" else found.lower_bound) or 0
    label, meaning = summaries.bound_fact(units, bill, bound)
    facts = [*summaries.figure_facts(shop, found, found), (label, f"{meaning} ('fjspt solve' may prove a higher one)")]
    if found.feasible:
        facts.append(summaries.gap_fact(units, bill, value, bound))
    facts.append(("Flow", flow(found.num_idle or 0, found.num_trans or 0)))
    if model := found.model:
        broken = ", ".join(dict.fromkeys(fault.equation for fault in model.broken))
        verdict = "accepts the schedule" if model.feasible else f"rejects the schedule, for {broken}"
        facts.append(("Cross-check", f"a second check, with the shop's mathematical model, {verdict}"))
        if retiming := retiming_in_words(shop, found):
            offer = offer_retimed and model.retimed and (retiming_saves(found) or not found.feasible)
            facts.append(("Start times", retiming + "; --save-retimed FILE saves that schedule" * bool(offer)))
    terminal.say_facts(facts)
    summaries.say_vehicles(shop, found.vehicle_use)


def _note_other_shop(shop: Instance, plan: Schedule, reading: ShopOptions, found: "Audit") -> None:
    made_for, rules = plan.claims.get("instance"), plan.claims.get("rules")
    if found.violations and made_for not in (None, shop.name):
        terminal.notice(f"Note: the schedule was made for a shop named {shown(made_for)}; this one is {shop.name!r}.")
    repeat, omit = reading.differences(shop, rules) if isinstance(rules, Mapping) else ({}, [])
    repeat.pop("--vehicles", None)  # the fleet has a remark of its own
    omit = [flag for flag in omit if flag != "--vehicles"]
    words = [
        _spelt(flag, value)
        for flag, values in repeat.items()
        for value in (values if isinstance(values, list) else [values])
    ]
    advice = [f"{verb} {' '.join(flags)}" for verb, flags in (("add", words), ("leave out", omit)) if flags]
    if advice:
        terminal.notice(f"Note: the schedule was made under other shop rules; for those, {' and '.join(advice)}")


def _spelt(flag: str, value: object) -> str:
    if value is True:
        return flag
    return f"{flag} {value:.15g}" if isinstance(value, float) else f"{flag} {shlex.quote(str(value))}"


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


def _other_rules(shop: Instance, plan: Schedule) -> Iterator[str]:
    if not isinstance(rules := plan.claims.get("rules"), Mapping):
        return
    softened = bool(rules.get("soft_deadlines")) != shop.soft_deadlines
    if softened and "flags" not in rules:  # otherwise the note about the flags has said so
        kind, verb = ("hard", "leave out") if shop.soft_deadlines else ("soft", "add")
        yield f"the schedule was made with {kind} deadlines; for that, {verb} --soft-deadlines"
    for rule, (key, name) in _RECORDED.items():
        if bool(rules.get(key)) != (now := rule in rules_of(shop)) and not (softened and rule == "due"):
            then, here = ("without", "them") if now else ("with", "none")
            yield f"the schedule was made for a shop {then} {name}, but this one has {here}."


def _other_power(shop: Instance, plan: Schedule, reading: ShopOptions) -> Iterator[str]:
    if not isinstance(rules := plan.claims.get("rules"), Mapping):
        return
    named = set(chain(*reading.differences(shop, rules)))  # by the note about the flags
    if (then := rules.get("base_power") or 0) != shop.base_power and "--base-power" not in named:
        yield f"the schedule was made for a base power of {shown(then)}, but this shop's is {number(shop.base_power)}."
    then, now = rules.get("tariff"), shop.tariff and tariff.recorded(shop.tariff)
    if then and not now:
        advice = "; for that, give it with --tariff FILE" * ("--tariff" not in named)
        yield f"the schedule was made for a tariff, but this shop has none{advice}"
    elif now and not then:
        advice = "; for that, use --tariff none" * ("--tariff" not in named)
        yield f"the schedule was made without a tariff, but this shop has one{advice}"
    elif now != then:
        yield "the schedule was made for another tariff than this shop's."


def _other_clock(shop: Instance, plan: Schedule) -> Iterator[str]:
    """A schedule's numbers mean other moments under another unit, start or zone."""
    if not isinstance(rules := plan.claims.get("rules"), Mapping):
        return
    unit, start, zone = map(rules.get, ("time_unit", "start", "timezone"))
    if unit and shop.time_unit and unit != shop.time_unit:
        yield f"the schedule's times are in {shown(unit)}, but were read as {shop.time_unit}, like this shop's."
    if start and shop.start and (start, zone) != (iso_text(shop.start), shop.timezone):
        then, here = (
            f"{when}{f' in {where}' if where else ''}"
            for when, where in ((start, zone), (iso_text(shop.start), shop.timezone))
        )
        yield f"the schedule's times count from {then}, but were counted from this shop's start, {here}."
