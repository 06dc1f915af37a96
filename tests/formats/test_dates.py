"""Dates as people and programs write them."""

from datetime import datetime

import pytest

from fjspt.formats.cells.dates import looks_like_date, moment_of, parse_start


@pytest.mark.parametrize(
    ("text", "iso"),
    [
        ("2027-01-05T06:40Z", "2027-01-05T06:40+00:00"),
        ("2027-01-05 06:40:00.000 -0500", "2027-01-05T06:40-05:00"),
        ("Tue 5 Jan 2027 06:40 (UTC+0100)", "2027-01-05T06:40+01:00"),
        ("Tue 05/01/2027 06:40", "2027-01-05T06:40"),
        ("Tue 01/05/2027 6:40 am", "2027-01-05T06:40"),  # the weekday tells the day from the month
        ("Di, 5. Okt 2027 6:40 Uhr", "2027-10-05T06:40"),
        ("Tuesday, January 5th, 2027", "2027-01-05"),
        ("20270105T0640", "2027-01-05T06:40"),
        ("05.01.2027 06:40", "2027-01-05T06:40"),
    ],
)
def test_forms(text, iso):
    assert looks_like_date(text.lower())
    assert parse_start(text).isoformat() == datetime.fromisoformat(iso).isoformat()


@pytest.mark.parametrize("text", ["wed 2027-01-05", "2027-01-05 22:00-06:00", "2027-01-05t06:40+25:00"])
def test_what_names_no_moment(text):
    assert moment_of(text, "day-first") is None
