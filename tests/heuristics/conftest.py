import pytest

from fjspt.solver import prepare


@pytest.fixture(scope="session", autouse=True)
def kernels():
    """Tests here call kernels directly, so the cache is filled under its lock first."""
    prepare("qqd")
    prepare("qqd-plus")
