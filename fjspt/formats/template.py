"""A small shop as a planner would keep it, with a line of help on each sheet, to be filled in."""

from datetime import date, datetime, timedelta

from fjspt.files import PathLike, save
from fjspt.formats.cells.workbook_writer import Page, workbook_bytes

_CREATOR = "fjspt template"
"""Not the mark of a workbook that fjspt wrote, so that whatever is pasted into it gets every check."""


def write_template(path: PathLike) -> None:
    save(path, workbook_bytes([*_work(), *_calendar(), _prices(), *_moves()], _CREATOR), "template")


def _day(day: int, hour: int | None = None) -> date:
    """In the week from Monday, 1 March 2027."""
    return date(2027, 3, day) if hour is None else datetime(2027, 3, day, hour)


def _work() -> list[Page]:
    orders = [
        ("Order", "Part", "Quantity", "Release", "Soft due date", "Weight", "Deadline"),
        ("A-101", "Shaft", 40, None, _day(2), 1, None),
        ("A-102", "Flange", 60, None, _day(2, 14), 2, None),
        ("A-103", "Bracket", 25, _day(1, 10), _day(4), 1, _day(5)),
        ("A-104", "Shaft", 20, _day(2), _day(5), 1, None),
    ]
    routings = [
        (
            *("Part", "Step", "Step name", "Machine", "Alternate machine"),
            *("Set-up time (min)", "Time per piece (min)", "Time per lot (min)", "Wait after (min)"),
        ),
        ("Shaft", 10, "Saw", "Saw", None, 10, 1.5),
        ("Shaft", 20, "Turn", "Turning", None, 30, 6),
        ("Shaft", 30, "Harden", "Outside", None, None, None, 720),
        ("Shaft", 40, "Mill keyway", "Mill", None, 20, 2),
        ("Flange", 10, "Saw", "Saw", None, 10, 1),
        ("Flange", 20, "Turn", "Turning", "Mill", 25, 4),
        ("Flange", 30, "Paint", "Paint booth", None, None, None, 90),
        ("Bracket", 10, "Mill", "Mill", None, 40, 8),
        ("Bracket", 20, "Paint", "Paint booth", None, None, None, 60, 120),
        ("Bracket", 30, "Ream", "Mill", None, 10, 1),
    ]
    machines = [
        (
            "Machine",
            "Group",
            "Processing power (kW)",
            "Idle power (kW)",
            "Can pause",
            "Restart time (min)",
            "Restart power (kW)",
        ),
        ("Saw", None, 4, 0.5, "yes"),
        ("Lathe 1", "Turning", 11, 3, "yes"),
        ("Lathe 2", "Turning", 8, 2, "yes"),
        ("Mill", None, 14, 4, "yes", 10, 6),
        ("Paint booth", None, 18, 5, "no", 30, 15),
    ]
    return [
        Page(
            "Orders",
            orders,
            help="A row for each order. A soft due date may be missed, and each hour late counts by the weight; a "
            "deadline may not. A date without a time is that day's start for a release, and otherwise its end.",
        ),
        Page(
            "Routings",
            routings,
            help="The steps of each part. A step takes quantity × time per piece, plus the time per lot, on its "
            "machine or any of its group. It needs no set-up after the same part. The machine Outside only takes time.",
        ),
        Page(
            "Machines",
            machines,
            help="A row for each machine. A routing may name a group in place of a machine. Where a machine cannot "
            "pause, each step must fit between two closed times. A machine with a restart is switched off while it "
            "waits, where that is cheaper; leave both cells blank if it stays on.",
        ),
    ]


def _calendar() -> list[Page]:
    def hours(begin: int, end: int) -> tuple[timedelta, timedelta]:
        return timedelta(hours=begin), timedelta(hours=end)

    shifts = [
        ("Machine", "Days", "From", "To", "Break"),
        ("all", "Mon-Fri", *hours(6, 14), "10:00-10:30"),
        ("all", "Mon-Thu", *hours(14, 22), "18:00-18:30"),
        ("Mill", "Mon-Fri", *hours(6, 22)),
        ("Mill", "Mon-Thu", *hours(22, 6)),
    ]
    breaks = [
        ("Machine", "From date", "To date", "From time", "To time", "Reason"),
        ("all", _day(3), _day(3), None, None, "Works holiday"),
        ("Lathe 1", _day(2), _day(2), *hours(6, 12), "Service"),
    ]
    return [
        Page(
            "Shifts",
            shifts,
            help="Weekly working hours. A shift that ends before it begins runs over midnight. A machine or a group "
            "with rows of its own works only those. Without any rows, all work round the clock.",
        ),
        Page(
            "Holidays and maintenance",
            breaks,
            help="When all machines, a group or one machine are closed. Without times, the whole days are closed. "
            "For a breakdown, add a row with its dates and times.",
        ),
    ]


def _prices() -> Page:
    prices = [
        ("Days", "From", "To", "Price (ct/kWh)"),
        ("Mon-Fri", timedelta(hours=8), timedelta(hours=20)),
        ("otherwise",),
    ]
    return Page(
        "Prices",
        prices,
        help="To plan for the least cost, fill in the prices of electricity here, and a deadline among the settings. "
        "Or paste a day-ahead export, with its headings, in place of this table.",
    )


def _moves() -> list[Page]:
    travel = [
        ("From \\ to (min)", "Depot", "Saw", "Lathe 1", "Lathe 2", "Mill", "Paint booth"),
        ("Depot", 0, 2, 4, 4, 6, 8),
        ("Saw", 2, 0, 3, 3, 5, 7),
        ("Lathe 1", 4, 3, 0, 1, 3, 5),
        ("Lathe 2", 4, 3, 1, 0, 3, 5),
        ("Mill", 6, 5, 3, 3, 0, 4),
        ("Paint booth", 8, 7, 5, 5, 4, 0),
    ]
    changeovers = [
        ("Machine", "From", "To", "Set-up time (min)"),
        ("Paint booth", "Flange", "Bracket", 15),
        ("Paint booth", "Bracket", "Flange", 45),
    ]
    vehicles = [("Vehicle", "Count", "Power (kW)", "Empty power (kW)"), ("Forklift", 1, 3, 2)]
    settings = [
        ("Setting", "Value", "Meaning"),
        ("Start", _day(1, 6), "When the plan begins"),
        ("Time zone", "Europe/Berlin", "Blank if the clocks never change"),
        ("Time unit", "minutes", "Of times whose heading names none"),
        ("Idle policy", "first_to_last", "When a machine is on: from_zero, first_to_last or until_makespan"),
        ("Deadline", None, "Every order must end by then; blank for none"),
        ("Base power (kW)", None, "Light, air and heating, until the last order ends"),
        ("Transport price (ct/kWh)", None, "Of the vehicles' energy; blank for the mean of the prices"),
    ]
    return [
        Page(
            "Travel times",
            travel,
            frozen=1,
            help="From the place on the left to the one on top. Orders start at the depot. Delete this sheet and that "
            "of the vehicles if moves take no time.",
        ),
        Page(
            "Vehicles", vehicles, help="Each carries one order at a time. Delete this sheet if there are always enough."
        ),
        Page(
            "Changeovers",
            changeovers,
            help="Set-up times that depend on the part before. They win over those of the routings. Delete this "
            "sheet if there are none.",
        ),
        Page(
            "Settings",
            settings,
            help="Check the reading with 'fjspt info FILE', and plan with 'fjspt solve FILE -o plan.xlsx'.",
        ),
    ]
