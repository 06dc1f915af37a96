"""Files shaped like planners' exports and public bug reports, each of which stands for a kind of misreading."""

import pytest
from helpers.enumeration import optimum
from helpers.files import followed, noticed, read, reading, routes
from helpers.suites import ROOT, shared

import fjspt
from fjspt import InputError

FILES = ROOT / "tests" / "files"

READINGS = {
    "order-with-two-parts.csv": (2, 4, 4, 63),
    "machine-list.csv": (3, 2, 3, 30),
    "minutes-seconds.csv": (1, 2, 2, 14.25),
    "numbered-centres.csv": (1, 2, 2, 6),
    "pieces-column.csv": (2, 2, 3, 39),
    "orders-and-routings.xlsx": (3, 2, 5, 65),
    "machine-groups.xlsx": (2, 2, 2, 20),
    "taillard.txt": (2, 3, 6, 36),
    "two-matrices.xlsx": (2, 2, 4, 43),
    "strict.xlsx": (1, 1, 1, 3),
    "empty-fill.xlsx": (1, 1, 1, 3),
    "type-columns.xlsx": (2, 2, 3, 39),
}
STOPS = {
    "same-step.csv": "name different operations.*'Weld legs' and 'Sew seat'",
    "operation-windows.csv": "release 30 at step '2' only",
    "serial-dates.csv": "'Due date' holds dates.*--start",
    "day-month.csv": "'Due date' holds dates.*--start",
    "due-dates.csv": "'Due date' holds dates.*--start",
    "chinese-dates.xlsx": "'交货期' holds dates.*--start",
    "night-shift.csv": "times of day.*--start 06:00",
    "rates.csv": "a rate, not a time",
    "formulas-never-computed.xlsx": "cell D2.*never computed",
    "assembly.csv": "assemblies: jobs that wait for other jobs",
    "overdue.csv": "'-5' of job 'Hub' lies before the start.*--soft-deadlines",
    "two-resources.csv": "several machines at once",
    "no-headings.csv": "the table has no headings",
}


@pytest.mark.parametrize("name", READINGS)
def test_readings(name):
    assert reading(read(FILES / name)) == READINGS[name]


@pytest.mark.parametrize("name", STOPS)
def test_stops(name):
    with pytest.raises(InputError, match=STOPS[name]):
        read(FILES / name)


@pytest.mark.parametrize(
    ("name", "makespan"),
    [
        *(("machine-list.csv", 20), ("transport-column.csv", 37), ("zero-time.txt", 7), ("quantity-setup.csv", 315)),
        *(("machine-count.xlsx", 10), ("outside-step.csv", 495), ("shifts.xlsx", 145)),
    ],
)
def test_makespans(name, makespan):
    assert optimum(read(FILES / name), "makespan").value == makespan


def test_an_overdue_order_is_late_once_deadlines_are_soft():
    assert optimum(followed(fjspt.read, FILES / "overdue.csv"), "tardiness").value == 15


def test_operations_of_no_time_are_named():
    assert "left out" in noticed(fjspt.read, FILES / "zero-time.txt")[1]


def test_a_misspelt_job_is_doubted():
    doubts = "\n".join(read(FILES / "typo-job.csv").doubts)
    assert "'Shaft' and 'Shft'" in doubts and "'Shft' at step 4" in doubts


def test_names():
    assert list(routes(read(FILES / "escaped-name.xlsx"))) == ["Part_x0041_"]
    assert list(routes(read(FILES / "korean-cp949.csv"))) == ["극듄잔 옴멨", "Flange"]


def test_an_energy_becomes_the_power_that_uses_it():
    (operation,) = read(FILES / "energy-column.csv").jobs[0].operations
    assert {name: operation.powers[name] * time / 60 for name, time in operation.times.items()} == {
        "Saw": pytest.approx(5),
        "Laser": pytest.approx(12),
    }


@pytest.mark.parametrize(
    ("name", "options", "windows"),
    [
        ("due-dates.csv", {"start": "2027-03-01 06:00"}, [(0, 42 * 60), (0, 18 * 60)]),
        ("serial-dates.csv", {"start": "2027-03-01 06:00"}, [(0, 42 * 60), (0, 18 * 60)]),
        ("day-month.csv", {"start": "2027-03-14"}, [(0, 48), (0, 20 * 24)]),
        ("night-shift.csv", {"start": "06:00"}, [(0, 480), (960, 1200)]),
        ("chinese-dates.xlsx", {"start": "2026-12-24", "time_unit": "hours"}, [(0, 24), (0, 48)]),
    ],
)
def test_dates_count_from_the_start(name, options, windows):
    assert [(job.release, job.deadline) for job in read(FILES / name, **options).jobs] == windows


@pytest.mark.parametrize(
    ("name", "result"),
    [
        ("numbered-centres.csv", {"Hub": [{"100": 2}, {"200": 4}]}),
        ("same-step.csv", {"Frame": [{"Saw": 10}, {"Welder": 30}, {"Sewing": 20}, {"Bench": 5}]}),
        ("chinese-dates.xlsx", {"A": [{"M1": 90}], "B": [{"M1": 30}]}),
        ("no-headings.csv", {"J1": [{"M1": 6}, {"M2": 7}], "J2": [{"M2": 4}], "J3": [{"M1": 9}]}),
        ("rates.csv", {"Hub": [{"Saw": 1 / 60, "Laser": 1 / 200}], "Pin": [{"Saw": 1 / 50}]}),
    ],
)
def test_the_advice_leads_to_the_shop(name, result):
    assert routes(followed(fjspt.read, FILES / name)) == result


def audited(plan, shop):
    shop = read(FILES / shop)
    return fjspt.audit(shop, followed(fjspt.read_schedule, FILES / plan, shop), cross_check=False)


@pytest.mark.parametrize(
    ("plan", "shop"), [("plan-clock.csv", "shop.csv"), ("plan-dates.csv", "shop.csv"), ("plan-gantt.csv", "shop.fjs")]
)
def test_plans(plan, shop):
    found = audited(plan, shop)
    assert (found.violations, found.energy.total, found.makespan) == ((), 190, 35)


def test_times_of_day_need_a_start():
    with pytest.raises(InputError, match=r"times of day.*--start 06:00"):
        fjspt.read_schedule(FILES / "plan-clock.csv", read(FILES / "shop.csv"), time_unit="minutes")


def test_a_plan_with_a_sheet_for_each_machine():
    (violation,) = audited("plan-sheet-per-machine.xlsx", "shop.fjs").violations
    assert (violation.rule, violation.operations, violation.amount) == ("duration", (("J1", 2),), 18)


def test_real_exports():
    folder = shared("data/exports")
    assert reading(read(folder / "odoo-routing.csv")) == (8, 6, 25, 245)
    assert reading(read(folder / "adventureworks-routing.csv")) == (22, 6, 40, 134.2)
    shop = followed(fjspt.read, folder / "adventureworks-routing.csv", jobs=folder / "adventureworks-orders.csv")
    assert reading(shop) == (22, 6, 40, 134.2)
    assert any("30 of the listed jobs have no operations" in doubt for doubt in shop.doubts)
