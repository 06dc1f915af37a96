"""Notes on a schedule that was made under other rules than those of the shop as it was read now."""

import shlex
from collections.abc import Iterator, Mapping
from itertools import chain
from pathlib import Path
from typing import Any

from fjspt.cli.shop_options import ShopOptions
from fjspt.formats.messages import flag_of
from fjspt.instances.checks import shown
from fjspt.instances.rules import rules_of, tariff
from fjspt.instances.shop import Instance
from fjspt.instances.timebase import iso_text
from fjspt.report.wording import count, number
from fjspt.schedules.schedule import Schedule, claimed_vehicles

# For each rule: its key among a schedule's `rules`, and what people call it.
_RECORDED = {
    "setup": ("setups", "set-ups"),
    "calendar": ("calendar", "shifts or breaks"),
    "pin": ("pins", "pinned starts"),
    "wait": ("waits", "waits"),
    "due": ("due_dates", "due dates"),
    "restart": ("restarts", "restarts"),
}


_Rules = Mapping[str, Any]


def differences(shop: Instance, plan: Schedule, reading: ShopOptions) -> Iterator[str]:
    if isinstance(rules := plan.claims.get("rules"), Mapping):
        yield from _other_flags(shop, rules, reading)
        yield from _other_fleet(shop, plan, reading)
        yield from _other_rules(shop, rules)
        yield from _other_power(shop, rules, reading)
        yield from _other_clock(shop, rules)


def forgotten_flags(plan: Schedule, reading: ShopOptions) -> Iterator[str]:
    """For planning again, where the shop is expected to differ, but hardly the options that it is read with."""
    rules = plan.claims.get("rules")
    then = rules.get("flags") if isinstance(rules, Mapping) else None
    lacking = {flag: then[flag] for flag in then if flag not in reading.flags()} if isinstance(then, Mapping) else {}
    if lacking:
        yield f"the plan was made with options that are not given now: {_spelt(lacking)}"


def _other_flags(shop: Instance, rules: _Rules, reading: ShopOptions) -> Iterator[str]:
    repeat, omit = _flags_to_change(shop, rules, reading)
    repeat.pop("--vehicles", None)  # the fleet has a remark of its own
    ways = {"add": _spelt(repeat), "leave out": " ".join(flag for flag in omit if flag != "--vehicles")}
    if advice := " and ".join(f"{verb} {flags}" for verb, flags in ways.items() if flags):
        yield f"the schedule was made under other shop rules; for those, {advice}"


def _flags_to_change(shop: Instance, rules: _Rules, reading: ShopOptions) -> tuple[dict[str, Any], list[str]]:
    """The flags to add and those to leave out, to read the shop under the rules that a result records."""
    now, recorded = reading.flags(), rules.get("flags")
    then = dict.fromkeys(now) | dict(recorded) if isinstance(recorded, Mapping) else {}
    # These are recorded by value, whether they came from the file or from a flag.
    vehicles = shop.fleet and shop.fleet.vehicles
    for name, value in (("deadline", shop.deadline), ("idle_policy", shop.idle_policy), ("vehicles", vehicles)):
        if name in rules:
            then[flag_of(name)] = rules[name]
            if rules[name] == value:
                del then[flag_of(name)]
    files = {flag for flag, value in now.items() if isinstance(value, Path) or flag == "--breaks"}
    add = {  # a file has many paths
        flag: value for flag, value in then.items() if value not in (None, now.get(flag)) and flag not in files
    }
    return add, [flag for flag, value in then.items() if value is None and flag in now]


def _spelt(flags: Mapping[str, Any]) -> str:
    words = []
    for flag, values in flags.items():
        for value in values if isinstance(values, list) else [values]:
            text = f"{value:.15g}" if isinstance(value, float) else shlex.quote(str(value))
            words.append(flag if value is True else f"{flag} {text}")
    return " ".join(words)


def _other_fleet(shop: Instance, plan: Schedule, reading: ShopOptions) -> Iterator[str]:
    """If the shop has no fleet, the schedule's reader has said so."""
    if not shop.fleet:
        return
    here = f"this shop has {shop.fleet.vehicles:,}"
    if then := claimed_vehicles(plan):
        if then != shop.fleet.vehicles:
            yield f"the schedule was made for {count(then, 'vehicle')}, but {here}; for that, use --vehicles {then}"
    elif not plan.trips:
        advice = "; for that, leave out --vehicles" * ("vehicles" in reading.given())
        yield f"the schedule was made for as many vehicles as it needs, but {here}{advice}"


def _other_rules(shop: Instance, rules: _Rules) -> Iterator[str]:
    softened = bool(rules.get("soft_deadlines")) != shop.soft_deadlines
    if softened and "flags" not in rules:  # otherwise the note about the flags has said so
        kind, verb = ("hard", "leave out") if shop.soft_deadlines else ("soft", "add")
        yield f"the schedule was made with {kind} deadlines; for that, {verb} --soft-deadlines"
    for rule, (key, name) in _RECORDED.items():
        if bool(rules.get(key)) != (now := rule in rules_of(shop)) and not (softened and rule == "due"):
            then, here = ("without", "them") if now else ("with", "none")
            yield f"the schedule was made for a shop {then} {name}, but this one has {here}."


def _other_power(shop: Instance, rules: _Rules, reading: ShopOptions) -> Iterator[str]:
    named = set(chain(*_flags_to_change(shop, rules, reading)))  # by the note about the flags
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


def _other_clock(shop: Instance, rules: _Rules) -> Iterator[str]:
    """A schedule's numbers mean other moments under another start or zone."""
    start, zone = map(rules.get, ("start", "timezone"))
    if start and shop.start and (start, zone) != (iso_text(shop.start), shop.timezone):
        then, here = (
            f"{when}{f' in {where}' if where else ''}"
            for when, where in ((start, zone), (iso_text(shop.start), shop.timezone))
        )
        yield f"the schedule's times count from {then}, but were counted from this shop's start, {here}."
