"""The colours of every plot and page.

The series come from Paul Tol's schemes. These ten are picked so that each pair, and each against IDLE, stays apart
under simulated protanopia, deuteranopia and tritanopia. Nothing relies on hue alone: a fault is also hatched.
"""

import re
import zlib
from collections.abc import Collection

SERIES = ("#6699CC", "#EE8866", "#44BB99", "#EECC66", "#004488", "#99DDFF", "#882255", "#AAAA00", "#117733", "#997700")

INK = "#1F2933"
MUTED = "#5B6673"
GRID = "#E6E9ED"
ACCENT = "#004488"
FAULT = "#C4211C"
IDLE = "#E4E4E4"
CLOSED = "#F5EDDA"
WAIT = "#882255"
SETUP = "#3E4C59"
EMPTY_RUN = "#8A94A0"
RESTART = "#8E5BB5"
PRICE = "#B35900"
PAST = "#CDD1D6"
NOW = "#0B7285"
BEST = "#EECC66"

PARTS = {"processing": "#6699CC", "idle": "#B8BEC6", "transport": "#EECC66"}
_SPLIT = {"setup": "#2F5F8F", "empty_runs": "#B8922A", "restarts": RESTART, "base_load": "#6B7581"}
"""Darker than the parts that they belong to."""

LOAD = PARTS | _SPLIT

HEAT = ("#08306B", "#2171B5", "#6BAED6", "#CFE1F2")
"""From the best value to the worst."""


def series(index: int) -> str:
    return SERIES[index % len(SERIES)]


def job_series(names: Collection[str]) -> dict[str, int]:
    """Each job's place in SERIES. It follows from the name, so that it stays when other jobs come and go.

    Only a job whose colour is taken too often gets another: up to ten jobs all differ.
    """
    most = 1 if len(names) <= len(SERIES) else len(names) // len(SERIES) + 2
    places, uses = {}, [0] * len(SERIES)
    for name in sorted(names):
        number = re.search(r"(\d)\D*$", name)
        place = (int(number[1]) - 1 if number else zlib.crc32(name.encode(errors="replace"))) % len(SERIES)
        if uses[place] < most:
            places[name] = place
            uses[place] += 1
    for name in sorted(set(names) - places.keys()):
        places[name] = uses.index(min(uses))
        uses[places[name]] += 1
    return {name: places[name] for name in names}


def ink_on(colour: str) -> str:
    """Black or white, whichever reads better on `colour`."""
    red, green, blue = ((value / 255) ** 2.2 for value in bytes.fromhex(colour[1:]))
    return "#000000" if 0.2126 * red + 0.7152 * green + 0.0722 * blue > 0.22 else "#FFFFFF"
