"""Operations of no time, which a file may list but a shop cannot have."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, TypeVar

from fjspt.errors import InputError
from fjspt.formats.messages import some
from fjspt.formats.reading import Reading

Step = TypeVar("Step")


def without_no_time(
    jobs: Mapping[str, list[Step]],
    times: Callable[[Step], Mapping[Any, float]],
    reading: Reading,
    file: Path,
    unless: str | None = None,
) -> dict[str, list[Step]]:
    """The jobs without the operations whose every time is 0. With `unless`, which says why, that is a doubt."""
    kept, dropped = {}, []
    for job, steps in jobs.items():
        empty = [bool(each := times(step)) and not any(each.values()) for step in steps]
        dropped += [f"operation {n} of {job}" for n, is_empty in enumerate(empty, 1) if is_empty]
        if not all(empty):
            kept[job] = [step for step, is_empty in zip(steps, empty, strict=True) if not is_empty]
    if not kept:
        raise InputError("every time is 0, so there is nothing to plan", file=file)
    text = f"operations of no time were left out, and the later ones of their job move up: {some(dropped)}"
    if dropped and unless:
        reading.doubt(file, text, f"give them a time if {unless}")
    elif dropped:
        reading.notice(file, text)
    return kept
