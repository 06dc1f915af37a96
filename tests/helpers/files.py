"""Files made on the spot and read back, and a small shop as tables to compare with."""

import csv
import re
import shlex
import warnings

import openpyxl

import fjspt

LONG = "job,operation,machine,time\nShaft,1,Lathe,12\nShaft,2,Lathe,9\nShaft,2,Mill,5.5\nFlange,1,Mill,8\n"
WIDE = "job,operation,Lathe,Mill\nShaft,1,12,\nShaft,2,9,5.5\nFlange,1,,8\n"
ROUTES = {"Shaft": [{"Lathe": 12}, {"Lathe": 9, "Mill": 5.5}], "Flange": [{"Mill": 8}]}


def routes(shop):
    return {job.name: [dict(operation.times) for operation in job.operations] for job in shop.jobs}


def put(folder, content, name="shop.csv"):
    """Text, bytes, or a dict of sheets as a file."""
    path = folder / name
    if isinstance(content, dict):
        path = path.with_suffix(".xlsx")
        book = openpyxl.Workbook()
        book.remove(book.active)
        for title, rows in content.items():
            sheet = book.create_sheet(title)
            for row in rows:
                sheet.append(row)
        book.save(path)
    else:
        path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def noticed(call, *args, **options):
    """The call's result, and its notices as one text."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = call(*args, **options)
    return result, "\n".join(str(each.message) for each in caught if each.category is fjspt.InputNotice)


def read(path, **options):
    return noticed(fjspt.read, path, **options)[0]


def rows(file, *, without=()):
    with open(file, newline="", encoding="utf-8") as table:
        return [{key: cell for key, cell in row.items() if key not in without} for row in csv.DictReader(table)]


def advice(message):
    """Each run of options that a message offers, as keywords."""
    text = str(message).partition(" (--strict")[0].replace("--soft-deadlines", "--soft-deadlines True")
    runs = re.findall(r'(?:--[a-z-]+ (?:"[^"]*"|[^\s,;"]+(?:,\S+)?) ?)+', text)
    offers = []
    for words in map(shlex.split, runs):
        offer = {}
        for flag, value in zip(words[::2], words[1::2], strict=True):
            keyword = flag[2:].replace("-", "_")
            offer[keyword] = [*offer.get(keyword, ()), value] if keyword == "map" else value == "True" or value
        if offer.get("deadline", "").isdigit():  # as the command line reads it
            offer["deadline"] = int(offer["deadline"])
        offers.append(offer)
    return offers


def followed(reader, *args, choice=0, **options):
    """The result of doing as each message says: its offer number `choice` at first, and then always the first."""
    for _ in range(6):
        try:
            return noticed(reader, *args, **options)[0]
        except fjspt.InputError as error:
            offer, choice = advice(error)[choice], 0
            options |= offer | ({"map": [*options.get("map", ()), *offer["map"]]} if "map" in offer else {})
    raise AssertionError(f"the advice goes round in circles: {options}")


def reading(shop):
    """Jobs, machines, operations, and the sum of the shortest times."""
    shortest = sum(min(times.values()) for job in routes(shop).values() for times in job)
    return len(shop.jobs), len(shop.machines), shop.num_operations, round(shortest, 6)
