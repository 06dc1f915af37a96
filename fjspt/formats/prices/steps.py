"""Prices that follow one another: where they have holes, and how far they reach."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise, zip_longest
from typing import NamedTuple

from fjspt.errors import InputError
from fjspt.formats.cells.sheet import Row, Sheet
from fjspt.formats.messages import option
from fjspt.instances.timebase import TimeBase, figure, is_repeated, iso_text
from fjspt.limits import TOLERANCE

_RUN = 6
"""So many equal gaps in a row set the length of a step, which a market may change from hours to quarter hours."""
_SLACK = 1.2
"""A day or a month may be so much longer than the others."""


class Step(NamedTuple):
    """`ends` are the times that its end may mean, the likeliest first. There are none if the file names no end."""

    begin: float
    ends: tuple[float, ...]
    price: float | None
    row: Row


@dataclass(frozen=True)
class Listing:
    """What a file gives. Its last price holds until `end` if that `is_firm`; else that is only a likely end."""

    prices: Sequence[tuple[float, float]]
    period: float | None = None
    end: float | None = None
    is_firm: bool = False
    transport_price: float | None = None


def lengths_of(begins: Sequence[float], hour: float = 0) -> list[float] | None:
    """How long each step lasts, if they come at an even pace, or mostly within an `hour`. Else None."""
    gaps = [b - a for a, b in pairwise(begins)]
    rounded = [round(gap, 7) for gap in gaps]
    counts = Counter(sorted(rounded))
    if not counts:
        return None
    usual, count = counts.most_common(1)[0]
    if count < len(gaps) and usual > hour + TOLERANCE and not (count >= 3 and count >= 2 * len(gaps) / 3):
        return None
    runs = [(gap, len(list(run))) for gap, run in groupby(rounded)]
    length = next((gap for gap, size in runs if size >= _RUN), usual)
    lengths: list[float] = []
    for gap, size in runs:
        length = gap if size >= _RUN else length
        lengths += [gaps[len(lengths)] if gap <= _SLACK * length else length] * size
    return [*lengths, gaps[-1] if rounded[-1] == length else length]


def as_option(keyword: str, at: float, base: TimeBase) -> str:
    """The option that names this moment."""
    if not base.has_dates:
        return option(keyword, figure(at))
    when = base.to_date(at)
    return option(keyword, iso_text(when if is_repeated(when) else when.replace(tzinfo=None)).replace("T", " "))


def listing_of(sheet: Sheet, steps: Sequence[Step], base: TimeBase, deadline: float | None, *, dated: bool) -> Listing:
    """The prices that follow one another without a hole from time 0 on, with those that lead up to it."""
    steps = _distinct(sheet, steps, base)
    begins, end = [step.begin for step in steps], None
    if not any(step.ends for step in steps):
        lengths = lengths_of(begins, 3600 / base.unit_seconds if dated else 0)
        if lengths and dated and (len(steps) > 3 or base.hours(lengths[-1]) <= 1 + TOLERANCE):
            steps = [step._replace(ends=(step.begin + each,)) for step, each in zip(steps, lengths, strict=True)]
        elif lengths:
            end = begins[-1] + lengths[-1]
            _doubt_gaps(sheet, steps, lengths, base)
    runs = _runs(sheet, steps, base)
    run = _at_the_start(sheet, runs, base, dated=dated)
    last, later = run[-1], [each[0] for each in runs if each[0].begin > run[-1].begin]
    if later and (deadline is None or deadline > last.ends[0] + TOLERANCE):
        raise _hole(sheet, last.ends[0], later[0], base, as_option("deadline", last.ends[0], base))
    if runs[1:]:
        sheet.notice("the prices have holes outside the plan, and those beyond the holes were left out")
    pairs = [(step.begin, step.price or 0.0) for step in run]
    return Listing(pairs, end=last.ends[0] if last.ends else end, is_firm=bool(last.ends))


def _distinct(sheet: Sheet, steps: Sequence[Step], base: TimeBase) -> list[Step]:
    """In order. Downloads that were joined may have some rows twice."""
    kept: list[Step] = []
    for step in sorted(steps, key=lambda each: (each.begin, each.price is None)):
        if not kept or step.begin > kept[-1].begin + TOLERANCE:
            kept.append(step)
        elif step.price not in (None, kept[-1].price):
            cause = f"there is another price for {base.moment(step.begin)} in {sheet.place(kept[-1].row)}"
            raise sheet.error(f"{cause}; keep only one{_about_clocks(base, step.begin)}", step.row)
    return kept


def _about_clocks(base: TimeBase, at: float) -> str:
    """Clocks change early on a Sunday, in spring and in autumn."""
    when = base.to_date(at) if base.has_dates else None
    if not (when and when.hour < 5 and when.weekday() == 6 and when.month in (3, 4, 10, 11)):
        return ""
    way = option("tariff_timezone" if base.zone else "timezone", "Europe/Berlin")
    return f", or if the clocks change there, name their zone, as in {way}"


def _doubt_gaps(sheet: Sheet, steps: Sequence[Step], lengths: Sequence[float], base: TimeBase) -> None:
    for (step, after), length in zip(pairwise(steps), lengths, strict=False):
        if after.begin > step.begin + length + TOLERANCE:
            text = f"the price from {base.moment(step.begin)} was taken to hold until {base.moment(after.begin)}"
            sheet.doubt(f"{text}, though the others hold for less", "add the missing rows, or a column 'To'")
            return


def _runs(sheet: Sheet, steps: Sequence[Step], base: TimeBase) -> list[list[Step]]:
    """The stretches between the holes. A step without an end holds until the next."""
    runs: list[list[Step]] = [[]]
    for step, after in zip_longest(steps, steps[1:]):
        if step.price is None:
            runs.append([])
            continue
        if step.ends and step.ends[0] <= step.begin:
            raise sheet.error("this price ends before it begins", step.row)
        meets = after and (not step.ends or any(abs(end - after.begin) <= TOLERANCE for end in step.ends))
        if after and not meets and after.price is not None and min(step.ends) > after.begin:
            cause = f"the price from {base.moment(after.begin)} overlaps that in {sheet.place(step.row)}"
            raise sheet.error(f"{cause}; keep only one", after.row)
        runs[-1].append(step._replace(ends=(after.begin,)) if after and meets else step)
        runs += [] if meets else [[]]
    return [run for run in runs if run]


def _at_the_start(sheet: Sheet, runs: Sequence[list[Step]], base: TimeBase, *, dated: bool) -> list[Step]:
    if not runs:
        raise sheet.error("found no prices; a day on which the clocks change must have one for each of its hours")
    begun = [run for run in runs if run[0].begin <= TOLERANCE]
    if begun and (not begun[-1][-1].ends or begun[-1][-1].ends[0] > TOLERANCE):
        return begun[-1]
    first = runs[len(begun) % len(runs)][0]
    if sheet.reading.prices_needed_from and runs[len(begun) :]:
        return runs[len(begun)]  # the tariff will say whether they begin soon enough
    way = f"give {as_option('start', first.begin, base)}" if dated else ""
    if begun and runs[len(begun) :]:
        raise _hole(sheet, begun[-1][-1].ends[0], first, base, way.removeprefix("give "))
    reach = f"end at {base.moment(begun[-1][-1].ends[0])}" if begun else f"begin only at {base.moment(first.begin)}"
    cause = f"a price must hold at the start, {base.moment(0)}, but the prices {reach}"
    again = "" if begun else ". To plan again, they need only begin by --now"
    raise sheet.error(f"{cause}; add those from the start on{way and f', or {way}'}{again}")


def _hole(sheet: Sheet, begin: float, after: Step, base: TimeBase, way_round: str) -> InputError:
    cause = f"there is no price from {base.moment(begin)} until {base.moment(after.begin)}"
    is_an_hour = abs(base.hours(after.begin - begin) - 1) <= TOLERANCE
    way = f"add it{way_round and f', or plan without that time by {way_round}'}"
    return sheet.error(f"{cause}; {way}{_about_clocks(base, begin) * is_an_hour}", after.row)
