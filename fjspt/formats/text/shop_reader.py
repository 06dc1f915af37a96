"""A shop as text: a header, the jobs in one of the dialects, and perhaps a travel matrix or set-up times."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import accumulate
from operator import itemgetter

from fjspt.errors import InputError
from fjspt.formats.cells.amounts import Amounts, is_amount
from fjspt.formats.cells.sheet import Row, Sheet
from fjspt.formats.cells.source import Source
from fjspt.formats.layout.headings import meaning_of
from fjspt.formats.layout.kinds import is_taillard
from fjspt.formats.layout.matrices.grids import NOT_TRAVEL_WORDS, SETUP_WORDS, TRAVEL_WORDS
from fjspt.formats.layout.placeholders import suspects
from fjspt.formats.messages import confirming, counted, option, placed, plain, some
from fjspt.formats.no_time import without_no_time
from fjspt.formats.text import setups, taillard
from fjspt.formats.text.dialects import DESCRIPTIONS, DIALECTS, Line, Misfit, Parsed, parse
from fjspt.instances.checks import shown
from fjspt.instances.shop import Instance, Job, Machine, Operation
from fjspt.limits import MAX_MACHINES, MAX_OPERATIONS, MAX_VEHICLES

_COMMENT = re.compile(r"#|//|%")
_MAX_PREAMBLE = 100
_IF_SETUPS = "remove the block. Set-up times need a matrix for each machine, with a row and a column for each operation"
_HEADINGS = "the headings job, operation, machine and time (or a column for each machine)"


class _Values(dict[str, float]):
    """Plain numbers, converted once each and shared. Anything else is a KeyError."""

    def __missing__(self, word: str) -> float:
        if not re.fullmatch(r"-?\d{1,30}(\.\d{0,30})?", word, re.ASCII):
            raise KeyError(word)
        value = self[word] = float(word)
        return value


def read_text_shop(source: Source, dialect: str | None, *, has_travel: bool) -> tuple[Instance, Sheet | None]:
    """The shop, and a travel matrix after its jobs. `has_travel` says that travel times come from elsewhere."""
    texts = re.split(r"\r\n|\r|\n", source.text)
    start, separator = _find_header(source, texts)
    rows = _rows(texts, start, separator)
    if not dialect and is_taillard(source):
        dialect = "taillard"
        source.notice(f"read as {DESCRIPTIONS[dialect]} ({option('format', dialect)})")
    if dialect == "taillard":
        rows = (row for row in rows if is_amount(row.cells[0]))
    lines, obstacle = _numeric_lines(source, rows)
    if dialect == "taillard":
        del lines[0].values[2:]  # seeds and bounds
    jobs, machines = _read_header(source, lines[0])
    if len(lines) == 1:
        raise obstacle or source.error("there are no jobs after the header; the file seems cut off")
    parsed = _best_reading(source, dialect, lines[1:], jobs, machines, obstacle)
    end = lines[parsed.lines_used].number
    sheet = Sheet(source.path, source.reading, list(_rows(texts, end, separator)), delimiter=" ")
    numeric = [row for row in sheet.rows if is_amount(row.cells[-1]) and (len(row.cells) > 1 or machines == 1)]
    above = " ".join(texts[end : numeric[0].line - 1]) if numeric else ""
    matrices = [row for row in sheet.rows if is_amount(row.cells[0])]
    if setups.fits(matrices, sum(map(len, parsed.jobs)), machines) and _may_be_setups(above, matrices, machines):
        shop, places = _build(source, parsed, machines, travels=has_travel, has_setups=True)
        return setups.with_setups(shop, replace(sheet, rows=matrices), places), None
    block = _travel_block(sheet, numeric, above, jobs, machines)
    return _build(source, parsed, machines, travels=has_travel or block is not None)[0], block


def _may_be_setups(title: str, rows: list[Row], machines: int) -> bool:
    """Only for a single machine can the block have the shape of a travel matrix too."""
    if SETUP_WORDS.search(title):
        return True
    return not (TRAVEL_WORDS.search(title) or NOT_TRAVEL_WORDS.search(title) or (machines == 1 and len(rows) <= 2))


def _rows(texts: list[str], start: int, separator: str | None) -> Iterator[Row]:
    for index in range(start, len(texts)):
        text = _COMMENT.split(texts[index], maxsplit=1)[0]
        if words := (text.replace(separator, " ").replace('"', " ") if separator else text).split():
            yield Row(index + 1, list(words))


def _find_header(source: Source, texts: list[str]) -> tuple[int, str | None]:
    """The index of the first line of numbers, and its separator if a spreadsheet has put one in."""
    skipped: list[int] = []
    for row in _rows(texts, 0, None):
        text = " ".join(map(str, row.cells))
        separated = re.match(r'"?\d+"?([,;]) ?"?\d+"?(\1|$)', text)
        if separated or (is_amount(row.cells[0]) and all(map(is_amount, row.cells[:2]))):
            if skipped:
                source.notice(f"text above the header was not used: line {some(skipped)}")
            return row.line - 1, separated[1] if separated else None
        cells = re.split("[,;\t]", texts[row.line - 1], maxsplit=50)
        if source.path.suffix.lower() in (".csv", ".tsv") and len(cells) > 2 and any(map(meaning_of, cells)):
            raise source.error(f"the header must have {_HEADINGS}", f"line {row.line}")
        if any(map(str.isalnum, text)) and not text.lower().startswith("sep="):
            skipped.append(row.line)
        if len(skipped) > _MAX_PREAMBLE:
            break
    raise source.error(
        f"this is no shop in a known format: expected JSON, a table with {_HEADINGS}, "
        "or text that starts with the numbers of jobs and machines"
    )


def _numeric_lines(source: Source, rows: Iterator[Row]) -> tuple[list[Line], InputError | None]:
    """The lines up to the first that is not all numbers, and what is wrong with that one, should it be needed."""
    values = _Values()
    lines: list[Line] = []
    sheet = Sheet(source.path, source.reading, [], delimiter=" ")
    amounts = Amounts(sheet, "number", most=float("inf"))
    for row in rows:
        try:
            numbers = list(map(values.__getitem__, row.cells))  # type: ignore[arg-type]
        except KeyError:
            sheet.rows, sheet.decimal_marks = [row], sheet.decimal_marks or None  # look again until a mark shows
            try:
                numbers = [amounts.required(row, column) for column in range(len(row.cells))]
            except InputError as error:
                if not lines:
                    raise
                return lines, error
        lines.append(Line(row.line, numbers))
    return lines, None


def _read_header(source: Source, header: Line) -> tuple[int, int]:
    place = f"line {header.number}"
    if not 2 <= len(header.values) <= 4 or not all(value.is_integer() and value >= 1 for value in header.values[:2]):
        raise source.error(
            "the header must hold the numbers of jobs and of machines, and at most two more numbers; "
            f"if this is a table, give it {_HEADINGS}",
            place,
        )
    jobs, machines = map(int, header.values[:2])
    for count, limit, what in ((jobs, MAX_OPERATIONS, "jobs"), (machines, MAX_MACHINES, "machines")):
        if count > limit:
            raise source.error(f"the header declares {count:,} {what}; the limit is {limit:,}", place)
    if len(header.values) == 4 and source.reading.vehicles is None:
        stated = plain(header.values[3])
        usable = stated if stated in range(1, MAX_VEHICLES + 1) else 2
        source.doubt(
            f"the header's fourth number ({stated}, usually the vehicles) is not used: vehicles are unlimited",
            f"give {option('vehicles', 'none')} if that is right, or {option('vehicles', usable)} for a fleet",
        )
    return jobs, machines


def _best_reading(
    source: Source, dialect: str | None, lines: list[Line], jobs: int, machines: int, obstacle: InputError | None
) -> Parsed:
    """The one dialect that fits, with a line for each job if possible; else the fault of the one that got furthest."""
    if dialect == "taillard":
        return taillard.parse(source, lines, jobs, machines)
    misfits: list[Misfit] = []
    for wrapped in (False, True):
        fits: dict[str, Parsed] = {}
        for name in [dialect] if dialect else DIALECTS:
            try:
                fits[name] = parse(name, lines, jobs, machines, wrapped=wrapped)
            except Misfit as misfit:
                misfits.append(misfit)
        if wrapped and not dialect and taillard.fits(lines, jobs, machines):
            fits["taillard"] = taillard.parse(source, lines, jobs, machines)
        if not fits:
            continue
        name, parsed = next(iter(fits.items()))
        if any(other != parsed for other in fits.values()):
            ways = " or ".join(f"{option('format', fit)} ({DESCRIPTIONS[fit]})" for fit in fits)
            raise source.error(f"the numbers fit more than one format; choose {ways}")
        if name != "fjs" and not dialect:
            source.notice(f"read as {DESCRIPTIONS[name]} ({option('format', name)})")
        return parsed
    # A wrapped reading can limp on past a faulty line, so it is believed only where no job fits on one line.
    furthest = max(misfits[: len(misfits) // 2], key=lambda misfit: misfit.jobs)
    if furthest.jobs == 0 or len(lines) > jobs + machines + 2:
        furthest = max(misfits, key=lambda misfit: misfit.jobs)
    if obstacle and "cut off" in furthest.cause:
        raise obstacle
    raise source.error(furthest.cause, f"line {furthest.line}")


def _travel_block(sheet: Sheet, numeric: list[Row], above: str, jobs: int, machines: int) -> Sheet | None:
    """What follows the jobs, if it can be a travel matrix. `above` is the text over its `numeric` rows."""
    if not (rows := sheet.rows):
        return None
    if (wrong := NOT_TRAVEL_WORDS.search(above)) and not TRAVEL_WORDS.search(above):
        raise sheet.error(
            f"by its title ({wrong[0]!r}) the block after the jobs is no travel matrix; {_IF_SETUPS}", rows[0]
        )
    if not numeric and not any(is_amount(row.cells[0]) for row in rows):
        sheet.notice(f"text after the jobs was not used: line {some(row.line for row in rows)}")
        return None
    if not machines <= len(numeric) <= machines + 2:
        raise sheet.error(
            f"the {counted(jobs, 'job')} that the header declares are followed by {counted(len(rows), 'line')}, "
            f"which cannot be travel times for {counted(machines, 'machine')}; correct the header if they are jobs, "
            f"or else {_IF_SETUPS}",
            rows[0],
        )
    diagonal = [row.at(k) for k, row in enumerate(numeric) if len(row.cells) == len(numeric)]
    if 2 * sum(bool(re.search("[1-9]", str(cell))) for cell in diagonal) > len(numeric) and not TRAVEL_WORDS.search(
        above
    ):
        raise sheet.error(
            "the block after the jobs has times on its diagonal, as set-up times do; "
            f"put the line '# travel times' above it if that is what it holds, or else {_IF_SETUPS}",
            rows[0],
        )
    return sheet


def _first_machine(source: Source, parsed: Parsed, machines: int, decides: str | None) -> int:
    line_of: dict[float, int] = {}
    for job, line in zip(reversed(parsed.jobs), reversed(parsed.first_lines), strict=True):
        line_of.update(dict.fromkeys(set().union(*job), line))
    given = source.reading.first_machine
    first = given if given is not None else int(0 not in line_of)
    if (outside := machines if first == 0 else 0) in line_of:
        reason = f"line {line_of[0]} uses machine 0" if given is None else f"{option('first_machine', first)} was given"
        cause = f"there is no machine {outside}: the header declares {machines}, and {reason}"
        raise source.error(cause, f"line {line_of[outside]}")
    if given is None and first == 1 and machines not in line_of:
        text = f"neither machine 0 nor machine {machines} is used, and they were taken to count from 1"
        way = confirming(option("first_machine", 1), option("first_machine", 0))
        if decides:
            source.doubt(f"{text}, which decides their {decides}", way)
        else:
            source.notice(f"{text}, which only decides their names; {way}")
    return first


def _build(
    source: Source, parsed: Parsed, machines: int, *, travels: bool, has_setups: bool = False
) -> tuple[Instance, list[int]]:
    """The shop, and where each of its operations stands among those that the file lists."""
    first = _first_machine(source, parsed, machines, "set-up times" if has_setups else "travel times" * travels)
    names = {float(first + k): f"M{k + 1}" for k in range(machines)}
    cannot = source.reading.cannot
    numbered = {f"J{j}": list(enumerate(job, 1)) for j, job in enumerate(parsed.jobs, 1)}
    line_of = dict(zip(numbered, parsed.first_lines, strict=True))
    unless = "the job must travel there" if travels else "it needs a set-up" if has_setups else None
    offsets = dict(zip(numbered, accumulate(map(len, parsed.jobs), initial=-1), strict=False))
    jobs, places = [], []
    for name, job in without_no_time(numbered, itemgetter(1), source.reading, source.path, unless).items():
        operations = []
        for n, times in job:
            usable = {names[k]: time for k, time in times.items() if time != cannot}
            with placed(source.path, f"line {line_of[name]}, job {name[1:]}, operation {n}"):
                if usable and min(usable.values()) <= 0 < max(usable.values()):
                    least = plain(min(usable.values()))
                    raise InputError(f'{shown(least)} is no time; if it means "cannot", give {option("cannot", least)}')
                operations.append(Operation(usable))
        jobs.append(Job(name, operations))
        places += [offsets[name] + n for n, _ in job]
    if cannot != "none":
        for suspect in suspects([operation.times for job in jobs for operation in job.operations])[:3]:
            source.doubt(suspect.doubt, suspect.advice)
    source.reading.defaults = {key: list(names.values()) for key in ("processing_power", "idle_power")}
    return Instance([Machine(name) for name in names.values()], jobs, name=source.name), places
