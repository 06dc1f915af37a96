"""Shops and schedules in and out of files."""

from fjspt.formats.layout.model import Layout
from fjspt.formats.schedule_files import read_schedule
from fjspt.formats.shop_files import read, read_layout
from fjspt.formats.writing import write, write_schedule

__all__ = ["Layout", "read", "read_layout", "read_schedule", "write", "write_schedule"]
