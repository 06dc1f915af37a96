"""Shops and schedules in and out of files. The public names load on first use, each with only what it needs."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from fjspt.formats.layout.model import Layout
    from fjspt.formats.schedule_files import read_schedule
    from fjspt.formats.shop_files import read, read_layout
    from fjspt.formats.writing import write, write_schedule

_HOME_OF = {
    "Layout": "layout.model",
    "read": "shop_files",
    "read_layout": "shop_files",
    "read_schedule": "schedule_files",
    "write": "writing",
    "write_schedule": "writing",
}
__all__ = ["Layout", "read", "read_layout", "read_schedule", "write", "write_schedule"]


def __getattr__(name: str) -> Any:
    if name not in _HOME_OF:
        raise AttributeError(f"module 'fjspt.formats' has no attribute {name!r}")
    return getattr(import_module(f"fjspt.formats.{_HOME_OF[name]}"), name)
