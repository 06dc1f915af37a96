"""Shops and schedules in and out of files."""

from fjspt.formats.schedule_files import read_schedule
from fjspt.formats.shop_files import read
from fjspt.formats.writing import write, write_schedule

__all__ = ["read", "read_schedule", "write", "write_schedule"]
