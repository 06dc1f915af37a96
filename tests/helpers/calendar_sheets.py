"""A small shop's workbook with further sheets, and its machines' open time in words."""

from helpers.files import put

OPERATIONS = [["Job", "Operation", "Machine", "Time (min)"], ["Hub", 1, "Saw", 60], ["Hub", 2, "Mill", 30]]
POWERS = {"processing_power": 5, "idle_power": 1}
MONDAY = {"start": "2027-01-04 00:00", **POWERS}


def table(text):
    return [[cell or None for cell in line.split("|")] for line in text.split("\n")]


def book(tmp_path, **sheets):
    sheets = {title: table(rows) if isinstance(rows, str) else rows for title, rows in sheets.items()}
    return put(tmp_path, {"Operations": OPERATIONS, **sheets})
