"""Where the data of the tests lie: the bundled suites, and other people's."""

import os
from pathlib import Path

import pytest

import fjspt
from helpers.files import rows

ROOT = Path(__file__).parents[2]
SUITES = ROOT / "tests" / "suites"


def expected(folder):
    """The rows of a folder's expected.csv."""
    return rows(Path(folder) / "expected.csv")


def shared(relative):
    """A path under FJSPT_SHARED, the folder of other people's data. Skips the test without it."""
    folder = os.environ.get("FJSPT_SHARED")
    if not folder:
        pytest.skip("FJSPT_SHARED is not set")
    return Path(folder) / relative


def figure1(which="a"):
    """The paper's worked example: energy 179 for schedule a and 175.5 for b."""
    shop = fjspt.read(SUITES / "figure1" / "figure1.json")
    return shop, fjspt.read_schedule(SUITES / "figure1" / f"schedule-{which}.json", shop)
