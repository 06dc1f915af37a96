"""The answer in plain words, with which a report opens."""

from collections.abc import Sequence
from functools import partial
from typing import Literal, NamedTuple

from fjspt.instances.rules import rules_of
from fjspt.instances.shop import Instance
from fjspt.report.bills import second_bound, start_saves, timing_saves
from fjspt.report.misses import demands, way_out
from fjspt.report.retiming import retiming_in_words
from fjspt.report.units import Units, bill_in
from fjspt.report.wording import (
    BETTER,
    IGNORES_DUES,
    MAY_BE_PUNCTUAL,
    count,
    frugal,
    late_in_words,
    number,
    rough,
    share,
    split_in_words,
    what_tardiness_is,
)
from fjspt.schedules.result import LateSchedule, Result
from fjspt.schedules.schedule import Energy
from fjspt.schedules.tradeoff import Tradeoff
from fjspt.validate.findings import Audit
from fjspt.validate.lateness import LateJob
from fjspt.validate.load import Peak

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


def of_result(
    shop: Instance, result: Result, late: Sequence[LateJob] = (), peak: Peak | None = None, switch_offs: int = 0
) -> Answer:
    if result.energy is None or result.makespan is None or result.value is None:
        return _of_failure(shop, result)
    units, objective, (bill, _) = Units(shop.timebase), result.objective, bill_in(result)
    gap = units.gap(objective, result.value, result.lower_bound)
    sentences = [*_lateness(shop, late), _uses(units, result.energy.total, result.makespan, result.cost)]
    if result.status == "optimal":
        headline = f"This schedule keeps every rule, and none {BETTER[objective]}"
    elif objective == "tardiness" and result.lower_bound <= 0:
        headline = "This schedule keeps every rule, but not every due date"
        sentences.append(MAY_BE_PUNCTUAL)
    else:
        best = (
            "best possible"
            if objective != "tardiness" and result.cost is None and result.tardiness is None
            else f"least {objective}"
        )
        headline = f"This schedule keeps every rule, and is at most {gap} from the {best}"
        sentences.append(_proven(units, objective, result.lower_bound))
    if objective == "makespan":
        slower = "cost less" if bill == "cost" else "use less energy"
        sentences.append(f"It was planned to end as soon as possible; a slower one may {slower}.")
    if bound := second_bound(shop, result):
        sentences.append(f"The lower bound on the {bill} is {': '.join(bound)}.")
    if saving := timing_saves(shop, result):
        sentences.append(f"Its timing saves {saving}.")
    if saving := start_saves(shop, result):
        sentences.append(f"It saves {saving}.")
    if result.changes:
        sentences.append(units.replanned(result.changes.now))
    if result.interrupted:
        sentences.append(_STOPPED)
    words = "proven best" if result.status == "optimal" else f"at most {gap}"
    distance = _distance(units, words, objective, result.lower_bound, result.value)
    figures = [*_figures(shop, result), distance, *_load(shop, peak, switch_offs)]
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
        figures.append(Figure("Lower bound", bound, f"no schedule {BETTER[result.objective]} than that"))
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
        headline = "This schedule is feasible: it keeps every rule"
    tone: Literal["good", "bad"] = "bad" if audit.violations else "good"
    if audit.energy is None or audit.makespan is None:
        sentences = [units.without_energy(audit.makespan)]
        if audit.undecided:
            sentences.insert(0, "It lists no trips, and none were found that fit its times, though some may exist.")
        return Answer(tone, headline, sentences, [])
    sentences = [*_lateness(shop, audit.late_jobs), _uses(units, audit.energy.total, audit.makespan, audit.cost)]
    figures = _figures(shop, audit)
    if audit.now is not None:
        sentences.append(units.history(audit.now))
    if audit.found_trips:
        sentences.append("It lists no trips: those shown and counted here were found by the audit, and fit its times.")
    bill, value = bill_in(audit)
    if audit.feasible and (bound := audit.cost_bound if bill == "cost" else audit.lower_bound) is not None:
        sentences.append(_proven(units, bill, bound))
        figures.append(_distance(units, f"at most {units.gap(bill, value, bound)}", bill, bound))
    figures += _load(shop, audit.peak_load, len(audit.switch_offs))
    if retiming := retiming_in_words(shop, audit):
        sentences.append(f"With the same machines and order of work, {retiming}.")
    return Answer(tone, headline, sentences, figures)


def of_tradeoff(shop: Instance, tradeoff: Tradeoff) -> Answer:
    units, first, last = Units(shop.timebase), tradeoff.points[0], tradeoff.points[-1]
    assert first.energy and first.makespan is not None and last.makespan is not None
    (bill, dear), (_, cheap), soon, late = bill_in(first), bill_in(last), first.makespan, last.makespan
    signed = any(point.lower_bound < 0 for point in tradeoff.points)
    worst = max(tradeoff.points, key=lambda p: bill_in(p)[1] - p.lower_bound if signed else p.gap or 0.0)
    gap = units.gap(bill, bill_in(worst)[1], worst.lower_bound)
    distance = Figure("From the best possible", f"at most {gap}", f"in {bill}, for ending by the same time")
    if first is last:
        headline = f"One feasible schedule is both the fastest and the {frugal(bill)} found"
        sentences = [_uses(units, first.energy.total, soon, first.cost)]
        figures = [Figure(bill.capitalize(), units.value(bill, dear), ""), _makespan(units, soon)]
    else:
        headline = f"{len(tradeoff.points)} feasible schedules, from the fastest to the {frugal(bill)}"
        more = units.value(bill, dear - cheap)
        pays = f"costs {more} more" if bill == "cost" else f"uses {more} more energy"
        part = share(dear - cheap, dear).replace(")", " of its total)")
        sentences = [f"The fastest ends {units.length(late - soon)} sooner than the {frugal(bill)}, and {pays}{part}."]
        figures = [
            Figure("The fastest takes", units.length(soon), f"with {bill} {units.value(bill, dear)}"),
            Figure(
                f"{frugal(bill).capitalize()}: {bill}", units.value(bill, cheap), f"and it takes {units.length(late)}"
            ),
        ]
    sentences.append(_proven(units, "makespan", tradeoff.makespan_bound))
    sentences += [IGNORES_DUES] * (tradeoff.points[0].tardiness is not None) + [_STOPPED] * tradeoff.interrupted
    return Answer("good", headline, sentences, [*figures, distance])


def _lateness(shop: Instance, late: Sequence[LateJob]) -> list[str]:
    return [f"{summary}."] if (summary := late_in_words(shop, len(late))) else []


def _uses(units: Units, energy: float, makespan: float, cost: float | None) -> str:
    uses = f"uses {units.energy(energy)}{' units of energy' * (not units.known)} and ends {units.at(makespan)}"
    return f"It {uses}." if cost is None else f"It costs {units.cost(cost)}, {uses}."


def _proven(units: Units, objective: str, bound: float) -> str:
    if objective == "makespan":
        return f"It is proven that no schedule can end before {units.earliest(bound)}."
    if objective == "cost":
        return f"It is proven that no schedule can cost less than {units.bound(objective, bound)}."
    verb = "use" if objective == "energy" else "have"
    return f"It is proven that no schedule can {verb} less {objective} than {units.bound(objective, bound)}."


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
            parts += f"; {', '.join(split_in_words(plan.energy_split, amount))}"
        if plan.tardiness is not None:
            figures.append(Figure("Tardiness", units.length(plan.tardiness), what_tardiness_is(shop)))
        if plan.cost is not None:
            figures.append(Figure("Cost", units.cost(plan.cost), "in the currency of the prices"))
    return [*figures, Figure("Energy", units.energy(plan.energy.total), parts), _makespan(units, plan.makespan)]


def _load(shop: Instance, peak: Peak | None, switch_offs: int) -> list[Figure]:
    units, figures = Units(shop.timebase), []
    if peak:
        when = f"{units.at(peak.start)} for {units.length(peak.end - peak.start)}"
        figures.append(Figure("Peak load", units.power(peak.power), when))
    if "restart" in rules_of(shop):
        figures.append(Figure("Switch-offs", number(switch_offs), "the work lists say when"))
    return figures


def _makespan(units: Units, makespan: float) -> Figure:
    return Figure("Makespan", units.length(makespan), units.until(makespan))


def _distance(units: Units, words: str, objective: str, bound: float, value: float | None = None) -> Figure:
    if objective == "tardiness" and bound <= 0 < (value or 0):
        return Figure("From the best possible", "not known", "a longer search may find less lateness")
    note = f"no schedule's {objective} can be below {units.bound(objective, bound, value=value)}"
    return Figure("From the best possible", words, note)
