"""Results in a planner's words."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

from fjspt.cli.terminal import LINES_LISTED, say, say_facts, say_some, say_table
from fjspt.instances.objectives import bill_of
from fjspt.instances.rules import POWER_RULES, rules_of
from fjspt.instances.shop import Instance
from fjspt.report.bills import second_bound, start_saves, timing_saves
from fjspt.report.units import Units
from fjspt.report.wording import (
    BETTER,
    MAY_BE_PUNCTUAL,
    count,
    effort,
    flow,
    late_in_words,
    lot,
    number,
    percent,
    size,
    split_in_words,
    what_tardiness_is,
)
from fjspt.schedules.result import LateSchedule, Result, relative_gap
from fjspt.schedules.schedule import Energy

if TYPE_CHECKING:
    from fjspt.report.machine_use import MachineUse
    from fjspt.validate.findings import Audit
    from fjspt.validate.lateness import LateJob
    from fjspt.validate.load import Peak
    from fjspt.validate.usage import SetupUse, SwitchOff, VehicleUse

_VEHICLES_LISTED = 20


def figure_facts(shop: Instance, found: "Audit | Result", details: "Audit | _Details") -> list[tuple[str, str]]:
    """The tardiness, the cost, the energy and the makespan of a schedule that has them."""
    assert found.energy
    units, facts = Units(shop.timebase), []
    if found.tardiness is not None:
        facts.append(("Tardiness", f"{units.length(found.tardiness)}: {what_tardiness_is(shop)}"))
    if details.cost_parts:
        facts.append(("Cost", _in_parts(details.cost_parts, units.cost, units.cost)))
    end = found.makespan or 0
    return [
        *facts,
        ("Energy", _in_parts(found.energy, units.energy, units.amount)),
        *_split_facts(found.energy_split, details.setup_use, units),
        *([("Switch-offs", _switch_offs(details.switch_offs))] if "restarts" in found.energy_split else []),
        *([("Peak load", units.peak(*details.peak_load))] if details.peak_load else []),
        ("Makespan", f"{units.length(end)}, {units.until(end)}"),
    ]


def say_late_jobs(shop: Instance, late: Sequence["LateJob"]) -> None:
    """Says nothing in a shop without due dates."""
    if summary := late_in_words(shop, len(late)):
        say(summary + (":" if late else "."))
        _say_holds(shop, late)
        say()


def _say_holds(shop: Instance, late: Sequence["LateJob"], date: str = "due") -> None:
    units, jobs = Units(shop.timebase), {job.name: job for job in shop.jobs}
    for each in late[:LINES_LISTED]:
        weight = f", weight {number(each.weight)}" * (each.weight != 1)
        dates = f"{date} {units.moment(each.due)}, ends {units.moment(each.end)}{weight}"
        made = f" ({what})" if (what := lot(jobs[each.job])) else ""
        say(f"  - {each.job}{made} is late by {units.length(each.late)}: {dates}")
        say(f"      {each.reason}")
    if len(late) > LINES_LISTED:
        say(f"  and {len(late) - LINES_LISTED:,} more (--report FILE lists them)")


def _in_parts(parts: Energy, total: Callable[[float], str], part: Callable[[float], str]) -> str:
    processing, idle, transport = map(part, parts[1:])
    return f"{total(parts.total)} = processing {processing} + idle {idle} + transport {transport}"


def _switch_offs(switch_offs: Sequence["SwitchOff"]) -> str:
    if not switch_offs:
        return "none"
    return f"{len(switch_offs):,}, on {count(len({each.machine for each in switch_offs}), 'machine')}"


def bound_fact(units: Units, objective: str, bound: float, value: float | None = None) -> tuple[str, str]:
    return "Lower bound", f"{units.bound(objective, bound, number, value)}: no schedule {BETTER[objective]} than that"


def gap_fact(units: Units, objective: str, value: float, bound: float) -> tuple[str, str]:
    """Where the bound is below 0, the distance from it says more than the share."""
    shown, gap = units.gap(objective, value, bound), relative_gap(value, bound)
    if shown == "0%":
        return "Gap", f"0%: the {objective} is as low as the bound"
    whole = f" of the {objective}" if shown.endswith("%") else f" ({percent(gap, up=True)})" if gap else ""
    return "Gap", f"{shown}{whole}: the most that a better schedule could save"


def _split_facts(split: Mapping[str, float], setups: Sequence["SetupUse"], units: Units) -> list[tuple[str, str]]:
    parts = split_in_words(split, units.energy)
    lines = parts if len(split) != 2 else [", ".join(parts)]
    facts = [("" if k else "Of which", line) for k, line in enumerate(lines)]
    if setups:
        most = max(setups, key=lambda use: use.time)
        made, time = sum(use.setups for use in setups), sum(use.time for use in setups)
        times = f"taking {units.length(time)}; most on {most.machine}, {units.length(most.time)}"
        facts.append(("Set-ups", f"{made:,}, {times}"))
    return facts


def say_vehicles(shop: Instance, uses: Sequence["VehicleUse"]) -> None:
    if not shop.fleet:
        return
    say()
    if uses:
        length = Units(shop.timebase).length
        rows = (
            (str(use.vehicle), f"{use.trips:,}", *map(length, (use.loaded, use.empty, use.waiting)), percent(use.share))
            for use in uses[:_VEHICLES_LISTED]
        )
        say_table(("Vehicle", "Trips", "Loaded", "Empty", "Waiting", "Busy"), rows)
    if len(uses) > _VEHICLES_LISTED:
        say(f"  and {len(uses) - _VEHICLES_LISTED:,} more ('fjspt audit --json' lists all)")
    if unused := shop.fleet.vehicles - len(uses):
        say(f"  {count(unused, 'vehicle is', 'vehicles are')} not used.")


def say_doubts(doubts: Sequence[str]) -> None:
    """A verdict holds for the input as it was read."""
    if doubts:
        say(f"This holds for the input as it was read, with {count(len(doubts), 'doubt')}:")
        say_some(doubts)
        say()


def say_result(shop: Instance, result: Result) -> None:
    say(f"{shop.name}: {size(shop)}")
    if result.value is None:
        _say_failure(shop, result)
        return
    units, objective = Units(shop.timebase), result.objective
    say(_verdict(units, result), bold=True)
    if result.changes:
        say(units.replanned(result.changes.now))
    say_doubts(result.doubts)
    details = _details(shop, result)
    say_late_jobs(shop, details.late)
    facts = [
        *figure_facts(shop, result, details),
        bound_fact(units, objective, result.lower_bound, result.value),
        gap_fact(units, objective, result.value, result.value if result.status == "optimal" else result.lower_bound),
    ]
    if bound := second_bound(shop, result):
        facts.append((f"{bill_of(shop).capitalize()} bound", ": ".join(bound)))
    facts += _savings(shop, result)
    if busiest := details.busiest:
        facts.append(
            ("Busiest", f"{busiest.machine}, which is in use for {percent(busiest.share)} of its working hours")
        )
    say_facts([*facts, ("Flow", flow(result.num_idle or 0, result.num_trans or 0)), ("Search", effort(result))])
    say_vehicles(shop, details.vehicles)
    if result.changes:
        from fjspt.cli.changes import say_changes

        say_changes(shop, result, result.changes)


class _Details(NamedTuple):
    late: Sequence["LateJob"] = ()
    vehicles: Sequence["VehicleUse"] = ()
    setup_use: Sequence["SetupUse"] = ()
    busiest: "MachineUse | None" = None
    switch_offs: Sequence["SwitchOff"] = ()
    peak_load: "Peak | None" = None
    cost_parts: Energy | None = None


def _details(shop: Instance, result: Result) -> _Details:
    has_calendar, has_power = "calendar" in rules_of(shop), not rules_of(shop).isdisjoint(POWER_RULES)
    if result.schedule is None or not (
        result.energy_split or result.tardiness is not None or has_calendar or has_power
    ):
        return _Details()
    from fjspt.report.machine_use import machine_use
    from fjspt.validate.lateness import late_jobs
    from fjspt.validate.load import load, peak
    from fjspt.validate.timeline import timeline
    from fjspt.validate.usage import setup_use, switch_offs, vehicle_use

    events = timeline(shop, result.schedule)
    busiest = max(machine_use(shop, events), key=lambda use: use.share) if has_calendar else None
    power = switch_offs(events), peak(load(events)) if has_power else None, events.cost_parts
    return _Details(late_jobs(shop, events), vehicle_use(events), setup_use(events), busiest, *power)


def _verdict(units: Units, result: Result) -> str:
    assert result.value is not None
    if result.status == "optimal":
        return f"Optimal: the schedule keeps every rule, and no other {BETTER[result.objective]}."
    if result.objective == "tardiness" and result.lower_bound <= 0:
        return f"Feasible: the schedule keeps every rule. {MAY_BE_PUNCTUAL}"
    savable = units.savable(result.objective, result.value, result.lower_bound)
    return f"Feasible: the schedule keeps every rule, and {savable} could still be saved."


def _savings(shop: Instance, result: Result) -> Iterator[tuple[str, str]]:
    if saving := start_saves(shop, result):
        yield "Saving", saving
    elif result.options.get("start_from") and not result.changes:
        missed = "a deadline or a pinned start" if "pin" in rules_of(shop) else "a deadline"
        yield "Saving", f"cannot be stated, since the given schedule misses {missed}"
    if saving := timing_saves(shop, result):
        yield "Timing", f"saves {saving}"


def _say_failure(shop: Instance, result: Result) -> None:
    from fjspt.report.misses import demands

    if result.status == "infeasible":
        say(f"Infeasible: no schedule can {demands(shop)}.", bold=True)
    else:
        say("Unknown: no schedule that keeps every rule was found in the time given, but one may exist.", bold=True)
    say_some(result.reasons)
    offer_way_out(shop, say)
    say_doubts(result.doubts)
    if result.least_late:
        _say_least_late(shop, result.least_late)
    say()
    bound = [bound_fact(Units(shop.timebase), result.objective, result.lower_bound)] * (result.status == "unknown")
    say_facts([*bound, ("Search", effort(result))])


def offer_way_out(shop: Instance, tell: Callable[[str], None]) -> None:
    from fjspt.report.misses import way_out

    if offer := way_out(shop):
        tell(offer)


def _say_least_late(shop: Instance, late: LateSchedule) -> None:
    from fjspt.report.misses import misses

    units, missed = Units(shop.timebase), misses(shop, late)
    say()
    say(f"The least-late schedule found has {count(len(late.lateness), 'late job')}:")
    if missed:
        _say_holds(shop, missed.late, "deadline")
        say_some([pin.message for pin in missed.pins], more="--report FILE lists them")
    else:
        by_job = sorted(late.lateness.items(), key=lambda pair: -pair[1])
        say_some([f"{job} is late by {number(amount)}" for job, amount in by_job])
    end = units.at(late.makespan) if units.known else f"at {number(late.makespan)}"
    say(f"It ends {end}, with energy {_in_parts(late.energy, units.energy, units.amount)}.")
