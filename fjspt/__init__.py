"""Energy-minimising flexible job shop scheduling with transport times.

The names listed here are the public interface. They load on first use, so that importing the package is quick.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from fjspt import report, study
    from fjspt.errors import InputError, InputNotice, InternalError
    from fjspt.formats import Layout, read, read_layout, read_schedule, write, write_schedule
    from fjspt.instances.generator import generate
    from fjspt.instances.routes import route_bound
    from fjspt.instances.shop import Depot, Fleet, Instance, Job, Machine, Operation, Restart, Tariff, Transport
    from fjspt.model import build_model, schedule_from_model, write_model
    from fjspt.schedules.result import Progress, Result
    from fjspt.schedules.schedule import Energy, Schedule, ScheduledOperation, ScheduledTrip
    from fjspt.schedules.tradeoff import Tradeoff
    from fjspt.settings import SearchSettings
    from fjspt.solver import check_encoding, solve, tradeoff
    from fjspt.solver.replanning import replan
    from fjspt.validate import Audit, audit

__version__ = "0.1.0"

_HOMES = {
    "errors": ["InputError", "InputNotice", "InternalError"],
    "formats": ["Layout", "read", "read_layout", "read_schedule", "write", "write_schedule"],
    "instances.generator": ["generate"],
    "instances.routes": ["route_bound"],
    "instances.shop": ["Depot", "Fleet", "Instance", "Job", "Machine", "Operation", "Restart", "Tariff", "Transport"],
    "model": ["build_model", "schedule_from_model", "write_model"],
    "schedules.result": ["Progress", "Result"],
    "schedules.schedule": ["Energy", "Schedule", "ScheduledOperation", "ScheduledTrip"],
    "schedules.tradeoff": ["Tradeoff"],
    "settings": ["SearchSettings"],
    "solver": ["check_encoding", "solve", "tradeoff"],
    "solver.replanning": ["replan"],
    "validate": ["Audit", "audit"],
}
_HOME_OF = {name: home for home, names in _HOMES.items() for name in names}
__all__ = [*_HOME_OF]


def __getattr__(name: str) -> Any:
    if name in ("report", "study"):
        return import_module(f"fjspt.{name}")
    if name not in _HOME_OF:
        raise AttributeError(f"module 'fjspt' has no attribute {name!r}")
    return getattr(import_module(f"fjspt.{_HOME_OF[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "report", "study"]
