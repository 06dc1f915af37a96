"""A small shop, read with a table of prices."""

import fjspt
from helpers.files import LONG, followed, put, read

CLOCK = {"time_unit": "hours", "timezone": "Europe/Berlin"}
POWERS = {"processing_power": 4, "idle_power": 1}


def priced(folder, content, *, reader=read, **options):
    return reader(put(folder, LONG), tariff=put(folder, content, "prices.csv"), **POWERS, **options)


def advised(*args, **options):
    return followed(fjspt.read, *args, **options)
