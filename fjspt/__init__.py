"""Energy-minimising flexible job shop scheduling with transport times.

The names listed here are the public interface. They load on first use, so that importing the package is quick.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__version__ = "0.1.0"

_HOMES = {
    "errors": ["InputError", "InternalError"],
    "instances.shop": ["Depot", "Instance", "Job", "Machine", "Operation", "Transport"],
    "instances.generator": ["generate"],
    "instances.routes": ["route_bound"],
    "schedules.schedule": ["Energy", "Schedule", "ScheduledOperation"],
    "schedules.result": ["Progress", "Result"],
    "settings": ["SearchSettings"],
    "formats": ["InputNotice", "read", "read_schedule", "write", "write_schedule"],
    "validate": ["Audit", "audit"],
    "model": ["build_model", "write_model"],
    "solver": ["check_encoding", "solve", "tradeoff"],
}
_HOME_OF = {name: home for home, names in _HOMES.items() for name in names}


def __getattr__(name: str) -> Any:
    if name not in _HOME_OF:
        raise AttributeError(f"module 'fjspt' has no attribute {name!r}")
    return getattr(import_module(f"fjspt.{_HOME_OF[name]}"), name)
