"""Files made on the spot and read back, and a small shop as tables to compare with."""

import csv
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
