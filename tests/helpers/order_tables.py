"""Orders and routings as tables, and the shop that they give."""

import fjspt
from helpers.files import put, read

POWERS = {"processing_power": 4, "idle_power": 1}
START = {"start": "2027-03-01 06:00"}
ORDERS = "Order,Part,Quantity\nA-1,Hub,50\nA-2,Hub,10\nA-3,Pin,200\n"
ROUTINGS = "Part,Step,Machine,Time per piece (min)\nHub,10,Saw,2\nHub,20,Mill,4\nPin,10,Saw,0.5\n"
TIMES = [[{"Saw": 100}, {"Mill": 200}], [{"Saw": 20}, {"Mill": 40}], [{"Saw": 100}]]


def grid(text):
    return [[cell or None for cell in line.split(",")] for line in text.splitlines()]


def planned(folder, routings, orders=ORDERS, **options):
    """The shop, which its saved layout must read in the same way."""
    options |= {"jobs": put(folder, orders, "orders.csv"), **POWERS}
    path = put(folder, routings, "routings.csv")
    shop = read(path, **options)
    assert read(path, layout=fjspt.read_layout(path, **options), **options | {"map": None}) == shop
    return shop
