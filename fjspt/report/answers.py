"""The answer in plain words, with which a report opens."""

from collections.abc import Sequence
from functools import partial
from typing import Literal, NamedTuple

from fjspt.instances.shop import Instance
from fjspt.report.misses import demands, way_out
from fjspt.report.units import Units
from fjspt.report.wording import (
    BETTER,
    IGNORES_DUES,
    count,
    is_weighted,
    late_in_words,
    number,
    percent,
    rough,
    split_in_words,
)
from fjspt.schedules.result import LateSchedule, Result
from fjspt.schedules.schedule import Energy
from fjspt.schedules.tradeoff import Tradeoff
from fjspt.validate.findings import Audit
from fjspt.validate.lateness import LateJob

_STOPPED = "The search was stopped early, so a longer run may do better."


class Figure(NamedTuple):
    label: str
    value: str
    note: str


class Answer(NamedTuple):
    tone: Literal["good", "bad"]
    headline: str
    sentences: list[str]
    figures: list[Figure]


def of_result(shop: Instance, result: Result, late: Sequence[LateJob] = ()) -> Answer:
    if result.energy is None or result.makespan is None:
        return _of_failure(shop, result)
    units, objective, gap = Units(shop.timebase), result.objective, percent(result.gap or 0, up=True)
    sentences = [*_lateness(shop, late), _uses(units, result.energy.total, result.makespan)]
    if result.status == "optimal":
        headline = f"This schedule is feasible, and none {BETTER[objective]}"
    else:
        best = "best possible" if objective != "tardiness" and result.tardiness is None else f"least {objective}"
        headline = f"This schedule is feasible, and at most {gap} from the {best}"
        sentences.append(_proven(units, objective, result.lower_bound))
    if objective == "makespan":
        sentences.append("It was planned to end as soon as possible; a slower one may use less energy.")
    if result.energy_bound is not None:
        bound = units.second_bound(objective, result.energy.total, result.energy_bound)
        sentences.append(f"The lower bound on the energy is {bound}.")
    if result.start_value is not None and result.value is not None:
        sentences.append(_against_start(units, objective, result.start_value, result.value))
    if result.interrupted:
        sentences.append(_STOPPED)
    words = "proven best" if result.status == "optimal" else f"at most {gap}"
    figures = [*_figures(shop, result), _distance(units, words, objective, result.lower_bound, result.value)]
    return Answer("good", headline, sentences, figures)


def _of_failure(shop: Instance, result: Result) -> Answer:
    units = Units(shop.timebase)
    if result.status == "infeasible":
        headline, sentences = f"Not feasible: no schedule can {demands(shop)}", ["This is proven."]
    else:
        headline = "No feasible schedule was found"
        sentences = ["That does not prove that there is none: a longer search may find one."]
    if result.interrupted:
        sentences.append("The search was stopped early.")
    figures = []
    if late := result.least_late:
        sentences.append("Below is the least-late schedule found. It is late, but keeps every other rule.")
        worst = f"by up to {units.length(max(late.lateness.values(), default=0))}"
        figures = [Figure("Late jobs", number(len(late.lateness)), worst), *_figures(shop, late)]
    if offer := way_out(shop):
        sentences.append(f"The option {offer}")
    if result.status == "unknown":
        bound = units.bound(result.objective, result.lower_bound)
        figures.append(Figure("Lower bound", bound, f"on any schedule's {result.objective}"))
    return Answer("bad", headline, sentences, figures)


def of_audit(shop: Instance, audit: Audit) -> Answer:
    units = Units(shop.timebase)
    claims = sum(violation.rule == "claim" for violation in audit.violations)
    broken = len(audit.violations) - claims
    if audit.undecided:
        headline = "This schedule could not be shown to be feasible"
    elif broken:
        headline = f"This schedule is not feasible: {count(len(audit.violations), 'violation')}"
    elif claims:
        headline = f"This schedule is feasible, but its file makes {count(claims, 'wrong claim')}"
    else:
        headline = "This schedule is feasible"
    tone: Literal["good", "bad"] = "bad" if audit.violations else "good"
    if audit.energy is None and audit.makespan is not None:
        sentences = [f"It ends {units.at(audit.makespan)}, and has no energy until each trip has one vehicle."]
        if audit.undecided:
            sentences.insert(0, "It lists no trips, and none were found that fit its times, though some may exist.")
        return Answer(tone, headline, sentences, [])
    if audit.energy is None or audit.makespan is None:
        reason = "It has no energy or makespan, because it does not give each operation one machine that can run it."
        return Answer(tone, headline, [reason], [])
    sentences = [*_lateness(shop, audit.late_jobs), _uses(units, audit.energy.total, audit.makespan)]
    figures = _figures(shop, audit)
    if audit.found_trips:
        sentences.append("It lists no trips: those shown and counted here were found by the audit, and fit its times.")
    if audit.gap is not None and audit.lower_bound is not None:
        sentences.append(_proven(units, "energy", audit.lower_bound))
        figures.append(_distance(units, f"at most {percent(audit.gap, up=True)}", "energy", audit.lower_bound))
    return Answer(tone, headline, sentences + _retiming(units, audit, audit.energy.total), figures)


def retiming_saves(audit: Audit) -> float:
    """The energy that the best timing saves, or 0 if that is within the solver's accuracy or unknown."""
    if not (audit.energy and audit.model) or audit.model.best_timing_energy is None:
        return 0.0
    saving = audit.energy.total - audit.model.best_timing_energy
    return saving if saving > 1e-6 + 1e-9 * audit.energy.total else 0.0


def _retiming(units: Units, audit: Audit, energy: float) -> list[str]:
    if audit.model is None:
        return []
    best = audit.model.best_timing_energy
    retiming = "Retiming alone, with the same machines and order,"
    if best is None:
        return [] if audit.feasible else [f"{retiming} gives no feasible schedule."]
    if not audit.feasible:
        return [f"{retiming} would make it feasible, with an energy of {units.energy(best)}."]
    if saving := retiming_saves(audit):
        return [f"{retiming} would save {units.energy(saving)} ({percent(saving / energy)})."]
    return [f"{retiming} would save nothing."]


def of_tradeoff(shop: Instance, tradeoff: Tradeoff) -> Answer:
    units = Units(shop.timebase)
    ends = [(p.makespan or 0.0, p.energy.total, p.gap or 0.0) for p in tradeoff.points if p.energy]
    (soon, dear, _), (late, cheap, _) = ends[0], ends[-1]
    gap = percent(max(gap for _, _, gap in ends), up=True)
    distance = Figure("From the best possible", f"at most {gap}", "in energy, for ending by the same time")
    if len(ends) == 1:
        headline = "One feasible schedule is both the fastest and the most frugal found"
        sentences = [_uses(units, dear, soon)]
        figures = [Figure("Energy", units.energy(dear), ""), _makespan(units, soon)]
    else:
        headline = f"{len(ends)} feasible schedules, from the fastest to the most frugal"
        sentences = [
            f"The fastest ends {units.length(late - soon)} sooner than the most frugal, "
            f"and uses {units.energy(dear - cheap)} more energy ({percent((dear - cheap) / dear)} of its total)."
        ]
        figures = [
            Figure("Fastest: makespan", units.length(soon), f"with energy {units.energy(dear)}"),
            Figure("Most frugal: energy", units.energy(cheap), f"with makespan {units.length(late)}"),
        ]
    sentences.append(_proven(units, "makespan", tradeoff.makespan_bound))
    sentences += [IGNORES_DUES] * (tradeoff.points[0].tardiness is not None) + [_STOPPED] * tradeoff.interrupted
    return Answer("good", headline, sentences, [*figures, distance])


def _lateness(shop: Instance, late: Sequence[LateJob]) -> list[str]:
    return [f"{summary}."] if (summary := late_in_words(shop, len(late))) else []


def _uses(units: Units, energy: float, makespan: float) -> str:
    return f"It uses {units.energy(energy)}{' units of energy' * (not units.known)} and ends {units.at(makespan)}."


def _proven(units: Units, objective: str, bound: float) -> str:
    if objective == "makespan":
        return f"It is proven that no schedule can end before {units.earliest(bound)}."
    if objective == "tardiness" and bound <= 0:
        return "It is not known whether a schedule without tardiness exists."
    verb = "use" if objective == "energy" else "have"
    return f"It is proven that no schedule can {verb} less {objective} than {units.bound(objective, bound)}."


def _against_start(units: Units, objective: str, before: float, after: float) -> str:
    if after >= before:
        return f"Its {objective} is that of the schedule it started from."
    saving = f"{units.value(objective, before - after)} ({percent((before - after) / before)})"
    return f"Its {objective} is {saving} below that of the schedule it started from."


def _figures(shop: Instance, plan: Result | Audit | LateSchedule) -> list[Figure]:
    assert plan.energy and plan.makespan is not None
    units = Units(shop.timebase)
    amount = partial(units.amount, plain=rough)
    parts = ", ".join(
        f"{part} {amount(value)}" for part, value in zip(Energy._fields[1:], plan.energy[1:], strict=True)
    )
    figures = []
    if not isinstance(plan, LateSchedule):
        if plan.energy_split:
            parts += f"; {split_in_words(plan.energy_split, amount)}"
        if plan.tardiness is not None:
            summed = "each job's lateness times its weight" if is_weighted(shop) else "the lateness of all jobs"
            figures.append(Figure("Tardiness", units.length(plan.tardiness), summed))
    return [*figures, Figure("Energy", units.energy(plan.energy.total), parts), _makespan(units, plan.makespan)]


def _makespan(units: Units, makespan: float) -> Figure:
    note = f"until {units.moment(makespan)}" if units.base.has_dates else "when the last job ends"
    return Figure("Makespan", units.length(makespan), note)


def _distance(units: Units, words: str, objective: str, bound: float, value: float | None = None) -> Figure:
    note = f"lower bound on {objective}: {units.bound(objective, bound, value=value)}"
    return Figure("From the best possible", words, note)
