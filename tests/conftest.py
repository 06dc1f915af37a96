import os
import signal
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

# Not the user's own cache folder, with its record of written files; but a lasting one, to spare a rerun the compiling.
if not os.environ.get("FJSPT_CACHE_DIR"):
    os.environ["FJSPT_CACHE_DIR"] = str(Path(__file__).resolve().parent.parent / ".pytest_cache" / "fjspt")

# Many tests start a process of their own, which would otherwise translate all of fjspt's source again.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)

settings.register_profile(
    "quick", max_examples=60, deadline=None, derandomize=True, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("quick")


@pytest.fixture
def empty_record(tmp_path_factory, monkeypatch):
    """The folder of a record of written files that is this test's alone. Compiled code stays where it is."""
    folder = tmp_path_factory.mktemp("cache")
    monkeypatch.setattr("fjspt.files.record.cache_folders", lambda: [folder])
    return folder / "written"


def pytest_configure():
    """A shell starts a background job with Ctrl-C ignored, and the tests that send one would wait in vain."""
    signal.signal(signal.SIGINT, signal.default_int_handler)
