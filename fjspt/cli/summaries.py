"""Results in a planner's words."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from fjspt.cli.terminal import say, say_facts, say_table
from fjspt.instances.shop import Instance
from fjspt.report.units import PLAIN, Units
from fjspt.report.wording import count, number, percent, split_in_words
from fjspt.schedules.result import Elite, LateSchedule, Result
from fjspt.schedules.schedule import Energy
from fjspt.schedules.tradeoff import Tradeoff

if TYPE_CHECKING:
    from fjspt.validate.findings import Audit
    from fjspt.validate.lateness import LateJob
    from fjspt.validate.usage import SetupUse, VehicleUse

LINES_LISTED = 10
VEHICLES_LISTED = 20


def size(shop: Instance) -> str:
    counts = (len(shop.jobs), "job"), (len(shop.machines), "machine"), (shop.num_operations, "operation")
    fleet = [(shop.fleet.vehicles, "vehicle")] if shop.fleet else []
    return ", ".join(count(*pair) for pair in (*counts, *fleet))


def figure_facts(shop: Instance, found: "Audit | Result", setups: Sequence["SetupUse"]) -> list[tuple[str, str]]:
    """The tardiness, the energy and the makespan of a schedule that has them."""
    assert found.energy
    units, weighted = Units(shop.timebase), any(job.weight != 1 for job in shop.jobs if job.due is not None)
    facts = [] if found.tardiness is None else [("Tardiness", units.length(found.tardiness) + ", weighted" * weighted)]
    end = found.makespan or 0
    return [
        *facts,
        ("Energy", energy_in_parts(found.energy, units)),
        *split_facts(found.energy_split, setups, units),
        ("Makespan", units.length(end) + f", until {units.moment(end)}" * units.base.has_dates),
    ]


def say_late_jobs(shop: Instance, late: Sequence["LateJob"]) -> None:
    """Says nothing in a shop without due dates."""
    if not (dated := sum(job.due is not None for job in shop.jobs)):
        return
    if late:
        say(f"{len(late):,} of {count(dated, 'job')} with a due date {'is' if len(late) == 1 else 'are'} late:")
        _say_holds(Units(shop.timebase), late)
    else:
        say("Every job ends by its due date.")
    say()


def _say_holds(units: Units, late: Sequence["LateJob"]) -> None:
    for each in late[:LINES_LISTED]:
        weight = f", weight {number(each.weight)}" * (each.weight != 1)
        dates = f"due {units.moment(each.due)}, ends {units.moment(each.end)}{weight}"
        say(f"  - {each.job} is late by {units.length(each.late)} ({dates}):")
        say(f"      {each.reason}")
    if len(late) > LINES_LISTED:
        say(f"  and {len(late) - LINES_LISTED:,} more (--report FILE lists all)")


def energy_in_parts(energy: Energy, units: Units = PLAIN) -> str:
    processing, idle, transport = map(units.amount, energy[1:])
    return f"{units.energy(energy.total)} = processing {processing} + idle {idle} + transport {transport}"


def split_facts(
    split: Mapping[str, float], setups: Sequence["SetupUse"], units: Units = PLAIN
) -> list[tuple[str, str]]:
    facts = [("Of which", split_in_words(split, units.energy))] if split else []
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
            for use in uses[:VEHICLES_LISTED]
        )
        say_table(("Vehicle", "Trips", "Loaded", "Empty", "Waiting", "Busy"), rows)
    if len(uses) > VEHICLES_LISTED:
        say(f"  and {len(uses) - VEHICLES_LISTED:,} more ('fjspt audit --json' lists all)")
    if unused := shop.fleet.vehicles - len(uses):
        say(f"  {count(unused, 'vehicle is', 'vehicles are')} not used.")


def features(num_idle: int, num_trans: int) -> str:
    return f"{count(num_idle, 'idle stretch', 'idle stretches')}, {count(num_trans, 'move')} between machines"


def say_some(lines: Sequence[str], limit: int = LINES_LISTED) -> None:
    for line in lines[:limit]:
        say(f"  - {line}")
    if len(lines) > limit:
        say(f"  and {len(lines) - limit:,} more (--json lists all)")


def say_doubts(doubts: Sequence[str]) -> None:
    """A verdict holds for the input as it was read."""
    if doubts:
        say(f"This holds for the input as it was read, with {count(len(doubts), 'doubt')}:")
        say_some(doubts)
        say()


def say_result(shop: Instance, result: Result) -> None:
    say(f"{shop.name}: {size(shop)}")
    if result.energy is None:
        _say_failure(result)
        return
    better = "uses less energy" if result.objective == "energy" else "ends sooner"
    gap = percent(result.gap or 0, up=True)
    if result.status == "optimal":
        say(f"Optimal: no schedule {better}.", bold=True)
    else:
        say(f"Feasible: at most {gap} of its {result.objective} could still be saved.", bold=True)
    say_doubts(result.doubts)
    vehicles, setups = _uses(shop, result)
    facts = [
        ("Energy", energy_in_parts(result.energy)),
        *split_facts(result.energy_split, setups),
        ("Makespan", number(result.makespan or 0)),
        ("Lower bound", f"{number(result.lower_bound)} on the {result.objective}"),
        ("Gap", "0%" if result.status == "optimal" else gap),
    ]
    if result.options.get("start_from"):
        facts.append(("Saving", _saving(result)))
    say_facts([*facts, ("Pattern", features(result.num_idle or 0, result.num_trans or 0)), ("Search", _effort(result))])
    say_vehicles(shop, vehicles)


def _uses(shop: Instance, result: Result) -> tuple[Sequence["VehicleUse"], Sequence["SetupUse"]]:
    if result.schedule is None or not result.energy_split:
        return (), ()
    from fjspt.validate.timeline import timeline
    from fjspt.validate.usage import setup_use, vehicle_use

    events = timeline(shop, result.schedule)
    return vehicle_use(events), setup_use(events)


def _saving(result: Result) -> str:
    if result.start_value is None:
        return "none to state, since the given schedule misses a deadline"
    saved = result.start_value - (result.value or 0)
    given = f"the given schedule's {result.objective} of {number(result.start_value)}"
    if saved <= 0 or number(saved) == "0":
        return f"none on {given}"
    return f"{number(saved)} ({percent(saved / result.start_value)}) on {given}"


def _effort(result: Result) -> str:
    parts = [result.method, f"{result.seconds:.1f} s"]
    if result.evaluations:
        parts.append(count(result.evaluations, "evaluation"))
    parts.append(f"seed {result.seed}")
    return ", ".join([*parts, "stopped early"] if result.interrupted else parts)


def _say_failure(result: Result) -> None:
    if result.status == "infeasible":
        say("Infeasible: no schedule can meet the deadlines.", bold=True)
    else:
        say("Unknown: no feasible schedule was found in the time given.", bold=True)
    say_some(result.reasons)
    say_doubts(result.doubts)
    if result.least_late:
        _say_least_late(result.least_late)
    bound = [("Lower bound", f"{number(result.lower_bound)} on the {result.objective}")]
    say()
    say_facts([*(bound if result.status == "unknown" else []), ("Search", _effort(result))])


def _say_least_late(late: LateSchedule) -> None:
    say()
    say(f"The least-late schedule found has {count(len(late.lateness), 'late job')}:")
    say_some(_late_jobs(late.lateness))
    say(f"It ends at {number(late.makespan)}, with energy {energy_in_parts(late.energy)}.")


def _late_jobs(lateness: Mapping[str, float]) -> list[str]:
    return [f"{job} is late by {number(lateness[job])}" for job in sorted(lateness, key=lambda job: -lateness[job])]


def say_alternatives(shown: Sequence[Elite], total: int) -> None:
    say()
    say(f"Alternatives ({len(shown):,} of {total:,}), each the best found for its idle stretches and moves:")
    say_table(
        ("Rank", "Energy", "Makespan", "Idle stretches", "Moves"),
        (
            (str(rank), number(elite.energy), number(elite.makespan), f"{elite.num_idle:,}", f"{elite.num_trans:,}")
            for rank, elite in enumerate(shown, 1)
        ),
    )


def say_tradeoff(shop: Instance, tradeoff: Tradeoff) -> None:
    if tradeoff.failure:
        say_result(shop, tradeoff.failure)
        return
    say(f"{shop.name}: {size(shop)}")
    if len(tradeoff.points) == 1:
        say("One schedule was both the fastest and the most frugal found.", bold=True)
    else:
        say(f"{len(tradeoff.points)} schedules, from the fastest to the most frugal found.", bold=True)
    say_doubts(shop.doubts)
    prices = [number(float(f"{price:.4g}")) for price in tradeoff.prices]
    rows = []
    for place, (point, price) in enumerate(zip(tradeoff.points, [*prices, "-"], strict=True), 1):
        gap = "0%" if point.status == "optimal" else percent(point.gap or 0, up=True)
        rows.append((str(place), *map(number, (point.makespan or 0, *(point.energy or ()))), gap, price))
    say_table(("Point", "Makespan", "Energy", "Processing", "Idle", "Transport", "Gap", "Price"), rows)
    say("Price: the energy paid for each unit of time gained on the next point.")
    say("Gap: at most this share of the energy could be saved without ending later.")
    say(f"No schedule ends before {number(tradeoff.makespan_bound)}.")
