"""Shops and schedules in and out of files."""

from fjspt.formats.reading import InputNotice
from fjspt.formats.schedule_files import read_schedule, write_schedule
from fjspt.formats.shop_files import read, write

__all__ = ["InputNotice", "read", "read_schedule", "write", "write_schedule"]
