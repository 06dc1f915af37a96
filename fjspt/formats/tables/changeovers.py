"""A shop with the changeover times of blocks whose layout is known, for the families that it has."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from difflib import get_close_matches
from itertools import permutations

from fjspt.formats.cells.amounts import Amounts
from fjspt.formats.csv_text import Exact
from fjspt.formats.layout.matrices.changeovers import Block
from fjspt.formats.layout.names import Spellings, by_name, loose
from fjspt.formats.layout.placeholders import doubt_longest
from fjspt.formats.layout.vocabulary import AT_FIRST
from fjspt.formats.messages import placed, some
from fjspt.instances.rules.setup import family_of
from fjspt.instances.shop import Instance, Machine

Times = dict[tuple[str | None, str], float]
"""By the family before, which is None for any, and the family after."""


def labels_of(blocks: Sequence[Block]) -> list[str]:
    return list(dict.fromkeys(label for block in blocks for pair in block.cells for label in pair if label))


def sides_of(blocks: Sequence[Block]) -> list[list[str]]:
    """The labels of the families after, and of those before unless some time holds whatever came before."""
    pairs = [pair for block in blocks for pair in block.cells]
    befores, afters = ([*dict.fromkeys(pair[side] or "" for pair in pairs)] for side in (0, 1))
    return [afters] if any(not label or loose(label) in AT_FIRST for label in befores) else [afters, befores]


def with_changeovers(shop: Instance, blocks: Sequence[Block]) -> tuple[Instance, dict[str, dict[str, float]]]:
    """The shop, and each machine's times that hold after any family. A time for some machines beats one for all."""
    ran: dict[str, dict[str, bool]] = {machine.name: {} for machine in shop.machines}
    for job in shop.jobs:
        for operation in job.operations:
            for name in operation.times if (family := family_of(job, operation)) else ():
                ran[name][str(family)] = ran[name].get(str(family), True) and operation.setup is not None
    stated = [*(job.family for job in shop.jobs), *(machine.family for machine in shop.machines)]
    families = list(dict.fromkeys([*(family for each in ran.values() for family in each), *filter(None, stated)]))
    names = by_name(labels_of(blocks), families)
    first = _first_state(blocks, names)
    names |= {first: first} if first else {}
    if blocks[0].sheet.reading.now is not None:  # a machine may still be set up for a family whose orders are done
        spellings = Spellings()
        names = {label: names.get(label) or str(spellings[label]) for label in labels_of(blocks)}
    common: Times = {}
    own: dict[str, Times] = {name: {} for name in ran}
    for block in blocks:
        times = _read(block, names)
        for target in [common] if block.machines is None else [own[name] for name in block.machines]:
            if pair := next((pair for pair, time in times.items() if target.get(pair, time) != time), None):
                cause = f"another matrix gives the same machines another time from {pair[0] or '*'!r} to {pair[1]!r}"
                raise block.sheet.error(f"{cause}; name each matrix's machines in its title")
            target |= times
    by_machine = {name: common | times for name, times in own.items()}
    machines = [_changed(machine, by_machine[machine.name], first) for machine in shop.machines]
    _doubt_unknown(blocks, names, families)
    _doubt_missing(blocks, names, ran, by_machine)
    after_any = {name: {b: time for (a, b), time in times.items() if a is None} for name, times in by_machine.items()}
    with placed(blocks[0].sheet.file):
        return replace(shop, machines=machines), after_any


def _first_state(blocks: Sequence[Block], names: Collection[str]) -> str | None:
    """The label of a row such as `Start`, which has the times of a machine's first set-up."""
    for block in blocks:
        for before, _ in block.cells:
            if before and before not in names and loose(before) in AT_FIRST and not isinstance(before, Exact):
                block.sheet.notice(f"the times from {before!r} are for a machine that is not yet set up")
                return before
    return None


def _read(block: Block, names: Mapping[str, str]) -> Times:
    amounts = Amounts(block.sheet, "time", block.unit)
    times: Times = {}
    for (before, after), at in block.cells.items():
        time = amounts.optional(*at) if after in names and (before is None or before in names) else None
        if time is not None and times.setdefault((before and names[before], names[after]), time) != time:
            raise block.sheet.error(f"the time from {before or '*'!r} to {after!r} is given twice", *at)
    if not block.sheet.ours:
        doubt_longest(block.sheet, times.values(), "set-up")
    return times


def _changed(machine: Machine, times: Times, first: str | None) -> Machine:
    family = machine.family or next((before for before, _ in times if before == first), None)
    setups: dict[str, dict[str, float]] = {}
    for (before, after), time in times.items():
        if before is not None and after != first and (before != first or family == first):
            setups.setdefault(before, {})[after] = time
    return replace(machine, setups=setups, family=family)


def near(name: str, others: Collection[str]) -> str:
    """The name for a list in a message, with the one of the `others` that it may be a slip for."""
    by_loose = {loose(other): other for other in others}
    found = get_close_matches(loose(name[:200]), by_loose, n=1)
    return f"{name!r} (did you mean {by_loose[found[0]]!r}?)" if found else repr(name)


def _doubt_unknown(blocks: Sequence[Block], names: Mapping[str, str], families: Sequence[str]) -> None:
    """A plant's matrix has all its families, and a week's jobs only some."""
    if unknown := [label for label in labels_of(blocks) if label not in names]:
        spare = {*families} - {*names.values()} or {*families}
        listed = some([*(near(label, spare) for label in unknown[:8]), *unknown[8:]])
        sheet = next(block.sheet for block in blocks if unknown[0] in labels_of([block]))
        text = f"the changeovers of families that nothing has were left out: {listed}"
        sheet.doubt(text, "spell them as the jobs do, or remove them")


def _doubt_missing(
    blocks: Sequence[Block], names: Mapping[str, str], ran: Mapping[str, Mapping[str, bool]], times: Mapping[str, Times]
) -> None:
    """`ran` has each machine's families, and whether all their operations have a set-up time of their own."""
    absent: dict[str, None] = {}
    blank: dict[str, None] = {}
    known = [(block, {names.get(label) for label in labels_of([block])}) for block in blocks]
    for machine, families in ran.items():
        own = [(block, has) for block, has in known if block.machines is None or machine in block.machines]
        listed = [family for family in families if any(family in has for _, has in own)]
        absent |= dict.fromkeys(family for family in families if own and family not in listed)
        if len(blank) < 9 and not any(block.sheet.ours for block, _ in own):
            pairs = (pair for pair in permutations(listed, 2) if pair not in times[machine])
            gaps = ((a, b) for a, b in pairs if not families[b] and (None, b) not in times[machine])
            blank |= {f"from {a!r} to {b!r}": None for _, (a, b) in zip(range(9), gaps, strict=False)}
    sheet = blocks[0].sheet
    if absent:
        text = f"families without changeover times have only their own set-up time, or none: {some(map(repr, absent))}"
        sheet.doubt(text, "add them to the matrix of each machine that can run them")
    if blank:
        text = f"changeovers without a time were taken to need none, such as {some(list(blank)[:4])}"
        sheet.doubt(text, "write 0 there if that is right")
