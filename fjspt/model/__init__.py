"""The shop as a mixed-integer programme in Pyomo, its solution by HiGHS, and lower bounds.

Of the packages `highs`, `formulation`, `bounds` and `proof`, each imports only from those named before it.
The public names load on first use, so that the quick bounds never wait for Pyomo.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from fjspt.model.export import build_model, schedule_from_model, write_model

__all__ = ["build_model", "schedule_from_model", "write_model"]


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module 'fjspt.model' has no attribute {name!r}")
    return getattr(import_module("fjspt.model.export"), name)
