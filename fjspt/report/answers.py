"""The answer in plain words, with which a report opens."""

from collections.abc import Mapping
from typing import Literal, NamedTuple

from fjspt.report.wording import at_least, count, number, percent, rough, split_in_words
from fjspt.schedules.result import Result
from fjspt.schedules.schedule import Energy
from fjspt.schedules.tradeoff import Tradeoff
from fjspt.validate.findings import Audit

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


def of_result(result: Result) -> Answer:
    if result.energy is None or result.makespan is None:
        return _of_failure(result)
    by_energy = result.objective == "energy"
    gap = percent(result.gap or 0, up=True)
    sentences = [_uses(result.energy, result.makespan)]
    if result.status == "optimal":
        headline = f"This schedule is feasible, and none {'uses less energy' if by_energy else 'ends sooner'}"
    else:
        headline = f"This schedule is feasible, and at most {gap} from the best possible"
        limit = "use less energy than" if by_energy else "end before"
        sentences.append(f"It is proven that no schedule can {limit} {at_least(result.lower_bound)}.")
    if not by_energy:
        sentences.append("It was planned to end as soon as possible; a slower one may use less energy.")
    if result.start_value is not None and result.value is not None:
        sentences.append(_against_start(result.objective, result.start_value, result.value))
    if result.interrupted:
        sentences.append(_STOPPED)
    distance = _distance(
        "proven best" if result.status == "optimal" else f"at most {gap}", result.lower_bound, by_energy
    )
    return Answer(
        "good", headline, sentences, [*_figures(result.energy, result.makespan, result.energy_split), distance]
    )


def _of_failure(result: Result) -> Answer:
    if result.status == "infeasible":
        headline, sentences = "Not feasible: no schedule can meet the deadlines", ["This is proven."]
    else:
        headline = "No feasible schedule was found"
        sentences = ["That does not prove that there is none: a longer search may find one."]
    if result.interrupted:
        sentences.append("The search was stopped early.")
    figures = []
    if late := result.least_late:
        sentences.append("Below is the least-late schedule found. It is late, but keeps every other rule.")
        worst = f"by up to {number(max(late.lateness.values(), default=0))}"
        figures = [Figure("Late jobs", number(len(late.lateness)), worst), *_figures(late.energy, late.makespan)]
    if result.status == "unknown":
        figures.append(Figure("Lower bound", at_least(result.lower_bound), f"on any schedule's {result.objective}"))
    return Answer("bad", headline, sentences, figures)


def of_audit(audit: Audit) -> Answer:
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
        sentences = [f"It ends at time {number(audit.makespan)}, and has no energy until each trip has one vehicle."]
        if audit.undecided:
            sentences.insert(0, "It lists no trips, and none were found that fit its times, though some may exist.")
        return Answer(tone, headline, sentences, [])
    if audit.energy is None or audit.makespan is None:
        reason = "It has no energy or makespan, because it does not give each operation one machine that can run it."
        return Answer(tone, headline, [reason], [])
    sentences, figures = (
        [_uses(audit.energy, audit.makespan)],
        _figures(audit.energy, audit.makespan, audit.energy_split),
    )
    if audit.found_trips:
        sentences.append("It lists no trips: those shown and counted here were found by the audit, and fit its times.")
    if audit.gap is not None and audit.lower_bound is not None:
        sentences.append(f"It is proven that no schedule can use less energy than {at_least(audit.lower_bound)}.")
        figures.append(_distance(f"at most {percent(audit.gap, up=True)}", audit.lower_bound, True))
    return Answer(tone, headline, sentences + _retiming(audit, audit.energy.total), figures)


def retiming_saves(audit: Audit) -> float:
    """The energy that the best timing saves, or 0 if that is within the solver's accuracy or unknown."""
    if not (audit.energy and audit.model) or audit.model.best_timing_energy is None:
        return 0.0
    saving = audit.energy.total - audit.model.best_timing_energy
    return saving if saving > 1e-6 + 1e-9 * audit.energy.total else 0.0


def _retiming(audit: Audit, energy: float) -> list[str]:
    if audit.model is None:
        return []
    best = audit.model.best_timing_energy
    retiming = "Retiming alone, with the same machines and order,"
    if best is None:
        return [] if audit.feasible else [f"{retiming} gives no feasible schedule."]
    if not audit.feasible:
        return [f"{retiming} would make it feasible, with an energy of {number(best)}."]
    if saving := retiming_saves(audit):
        return [f"{retiming} would save {number(saving)} ({percent(saving / energy)})."]
    return [f"{retiming} would save nothing."]


def of_tradeoff(tradeoff: Tradeoff) -> Answer:
    ends = [(p.makespan or 0.0, p.energy.total, p.gap or 0.0) for p in tradeoff.points if p.energy]
    (soon, dear, _), (late, cheap, _) = ends[0], ends[-1]
    gap = percent(max(gap for _, _, gap in ends), up=True)
    distance = Figure("From the best possible", f"at most {gap}", "in energy, for ending by the same time")
    if len(ends) == 1:
        headline = "One feasible schedule is both the fastest and the most frugal found"
        sentences = [f"It uses {number(dear)} units of energy and ends at time {number(soon)}."]
        figures = [Figure("Energy", number(dear), ""), Figure("Makespan", number(soon), "when the last job ends")]
    else:
        headline = f"{len(ends)} feasible schedules, from the fastest to the most frugal"
        sentences = [
            f"The fastest ends {number(late - soon)} sooner than the most frugal, "
            f"and uses {number(dear - cheap)} more energy ({percent((dear - cheap) / dear)} of its total)."
        ]
        figures = [
            Figure("Fastest: makespan", number(soon), f"with energy {number(dear)}"),
            Figure("Most frugal: energy", number(cheap), f"with makespan {number(late)}"),
        ]
    sentences.append(f"It is proven that no schedule can end before {at_least(tradeoff.makespan_bound)}.")
    return Answer("good", headline, sentences + [_STOPPED] * tradeoff.interrupted, [*figures, distance])


def _uses(energy: Energy, makespan: float) -> str:
    return f"It uses {number(energy.total)} units of energy and ends at time {number(makespan)}."


def _against_start(objective: str, before: float, after: float) -> str:
    if after >= before:
        return f"Its {objective} is that of the schedule it started from."
    saving = f"{number(before - after)} ({percent((before - after) / before)})"
    return f"Its {objective} is {saving} below that of the schedule it started from."


def _figures(energy: Energy, makespan: float, split: Mapping[str, float] | None = None) -> list[Figure]:
    parts = f"processing {rough(energy.processing)}, idle {rough(energy.idle)}, transport {rough(energy.transport)}"
    if split:
        parts += f"; {split_in_words(split, rough)}"
    return [
        Figure("Energy", number(energy.total), parts),
        Figure("Makespan", number(makespan), "when the last job ends"),
    ]


def _distance(words: str, bound: float, by_energy: bool) -> Figure:
    return Figure(
        "From the best possible", words, f"lower bound on {'energy' if by_energy else 'makespan'}: {at_least(bound)}"
    )
