"""Shops as planners keep them."""

import datetime
import zipfile

import openpyxl
import pytest
from helpers.files import LONG, ROUTES, WIDE, noticed, put, read, routes

import fjspt
from fjspt import InputError

GRID = [["Job", "Operation", "Lathe", "Mill"], ["Shaft", 1, 12, None], ["Shaft", 2, 9, 5.5], ["Flange", 1, "-", 8]]

SAME_SHOP = {
    "long": LONG,
    "wide": WIDE,
    "bom": b"\xef\xbb\xbf" + LONG.encode(),
    "utf-16": LONG.replace(",", "\t").encode("utf-16"),
    "utf-16 without a mark": LONG.encode("utf-16-le"),
    "crlf": WIDE.replace("\n", "\r\n"),
    "cr": WIDE.replace("\n", "\r"),
    "semicolons": LONG.replace(",", ";").replace(".", ","),
    "sep line": "sep=|\n" + WIDE.replace(",", "|"),
    "quoted decimal comma": LONG.replace("5.5", '"5,5"'),
    "spaces between": LONG.replace(",", "   "),
    "padded": LONG.replace(",", " , "),
    "title": "Routing, week 12\n\n" + LONG.replace("\nFlange", "\n,,,\nFlange"),
    "synonyms": LONG.replace("job,operation,machine,time", "Part No.,STEP,Work_Center,Processing Time (min)"),
    "works headings": LONG.replace("job,operation,machine,time", "Job No,Routing step,M/C,Std Time"),
    "count of machines": "job,op,Number of machines,Lathe,Mill\nShaft,1,1,12,\nShaft,2,2,9,5.5\nFlange,1,1,,8\n",
    "german": LONG.replace("job,operation,machine,time", "Auftrag,Arbeitsgang,Maschine,Dauer"),
    "chinese": LONG.replace("job,operation,machine,time", "工件号,工序,机器,加工时间"),
    "any order": "time,machine,op,job\n5.5,Mill,20,Shaft\n8,Mill,10,Flange\n12,Lathe,10,Shaft\n9,Lathe,20,Shaft\n",
    "names on first rows": "job,op,machine,time\nShaft,1,Lathe,12\n,2,Lathe,9\n,,Mill,5.5\nFlange,1,Mill,8\n",
    "names above their rows": "job,op,Lathe,Mill\nShaft,,,\n,1,12,\n,2,9,5.5\nFlange,,,\n,1,,8\n",
    "marks for cannot": "job,op,Lathe,Mill\nShaft,1,12,n/a\n,2,9,5.5\nFlange,1,0,8\n",
    "labels": "job,op,Lathe,Mill\nShaft,O110,9,5.5\nShaft,O19,12,–\nFlange,O21,,8\n",
    "named operations": "job,op,Lathe,Mill\nShaft,Turn,12,\nShaft,Turn,9,5.5\nFlange,Face,,8\n",
    "step and name": "job,operation,step,Lathe,Mill\nShaft,Slot,2,9,5.5\nShaft,Turn,1,12,\nFlange,Face,1,,8\n",
    "two header rows": "job,op,Time,\n,,Lathe,Mill\n" + WIDE.split("\n", 1)[1],
    "units": WIDE.replace("Lathe,Mill", "Lathe (min),Mill (min)"),
    "units row": WIDE.replace("Mill\n", "Mill\n,,[min],[min]\n"),
    "total of every column": WIDE + "Total,4,21,13.5\n",
    "subtotals": LONG.replace("Flange", "Shaft Total,,,26.5\nFlange") + "Flange Total,,,8\nGrand Total,,,34.5\n",
    "markdown": "".join(
        f"|{line.replace(',', '|')}|\n" for line in WIDE.replace("l\n", "l\n---,:--:,---,---\n").split()
    ),
    "total": WIDE + "Total,,21,13.5\n",
    "repeated header and row": LONG + LONG.split("Shaft,2")[0],
    "case of a name": LONG.replace("Shaft,2,Lathe", "shaft,2,LATHE"),
    "index column": ",job,op,Lathe,Mill\n0,Shaft,1,12,\n1,Shaft,2,9,5.5\n2,Flange,1,,8\n",
    "workbook": {"Sheet1": GRID},
    "numbers as text": {"Sheet1": [[], ["Week 12"], *([None, *(c and f" {c}" for c in row)] for row in GRID)]},
}


@pytest.mark.parametrize("kind", SAME_SHOP)
def test_ordinary_files_give_the_same_shop(tmp_path, kind):
    assert routes(read(put(tmp_path, SAME_SHOP[kind]))) == ROUTES


def with_cell(value):
    return {"Times": [*GRID[:2], ["Shaft", 2, 9, value], GRID[3]]}


REFUSED = [
    (LONG.replace("5.5", "-5"), "line 4, column 4: '-5' is negative"),
    (LONG.replace("5.5", "NaN"), "line 4, column 4: 'NaN' is not a number"),
    (LONG.replace("5.5", ""), "line 4, column 4: the time is missing"),
    (LONG.replace("5.5", "1e12"), "beyond the limit"),
    (LONG.replace("5.5", "5,5"), "line 4: 5 cells.*decimal comma"),
    (LONG.replace("5.5", '"1,234"'), "may mean 1.234 or 1234.*--decimal"),
    (LONG.replace(",", ";").replace("5.5", "1.200"), "may mean 1.200 or 1200"),
    (LONG.replace("5.5", "1:30"), "duration.*--time-unit"),
    (LONG.replace("5.5", "2 h"), "duration.*--time-unit"),
    (LONG.replace("5.5", "05.05.2024"), "is a date"),
    (LONG + "Shaft,1,Lathe,13\n", "line 6.*two times on 'Lathe': 12 and 13"),
    (WIDE + "Shaft,1,,3\n", "line 5: line 2 gives step '1' under 'operation' other times"),
    (LONG[:-8], "line 5.*cut off"),
    (WIDE[:-3], "line 4.*cut off"),
    (LONG + '"Pin,1,Mill,3\n', "line 6: a quote is never closed"),
    (WIDE.replace("12,", "-,"), "line 2.*no machine can run"),
    (WIDE.replace("12,", "12,9999"), "line 2: 9999.*--cannot 9999"),
    (WIDE.replace("12,", "12,500").replace(",,8", ",500,8"), "500.*--cannot 500"),
    (WIDE.replace("Mill", "Lathe"), "two columns are headed 'Lathe'"),
    (WIDE.replace("Mill", ""), "numbers but no heading"),
    ("job,op,Saw (min),Mill (h),Drill\nA,1,3,4,5\n", "in hours, but other times are in minutes.*--time-unit"),
    ("job,op,machine,time,duration\nA,1,Saw,3,4\n", "may each be the time"),
    ("job,op,machine 1,time 1,machine 2,time 2\nA,1,1,3,2,4\n", "'time 1' is no machine"),
    ("job,op,machine,time\nA,Turn,Saw,3\nA,Cut,Saw,3\nA,Turn,Mill,3\n", "second visit"),
    ("job,op,machine,time\nA,1,Saw,3\nA,Cut,Saw,3\n", "'Cut' has no number"),
    ("job,op,machine,time,due\nA,1,Saw,3,20\nA,2,Saw,3,30\n", "line 3.*deadline: 20 and 30"),
    ("job,op,machine,start,end\nA,1,Saw,0,3\n", "is a schedule"),
    ("job,op,Saw\n", "no rows"),
    ("", "empty"),
    (LONG.replace("Mill", "Fräse").encode() + b"\xff", "line 6: the text is not valid utf-8"),
    ("operation,Lathe,Mill\n1,2,1\n1,1,2,8\n", "line 1: the header must have the headings job"),
    ("job,op,machine,time,release\nA,1,Saw,3,inf\n", "column 5: 'inf' is not a number"),
    (b"\xd0\xcf\x11\xe0\xa1\xb1", "old Excel file"),
    (with_cell(datetime.date(2024, 5, 5)), "sheet 'Times', cell D3: '2024-05-05' is a date"),
    (with_cell(datetime.time(1, 30)), "cell D3.*--time-unit"),
    (with_cell("=C3*2"), "cell D3.*never computed"),
    (with_cell("#DIV/0!"), "cell D3.*spreadsheet error"),
    (with_cell(True), "cell D3: 'TRUE' is not a number"),
    ({"May": GRID, "June": GRID}, "'May', 'June'.*--sheet May"),
    ({"A": GRID, "Machines": [["Machine", "Power"], ["Lathe", 1], ["Mil", 2]]}, "'Mill' may be no.*did you mean 'Mil'"),
    ({"A": GRID, "Jobs": [["Job", "Due"], ["Shaf", 1]]}, "row 2.*no job 'Shaf'; did you mean 'Shaft'"),
    ("job,op,M1 time,M1 power\nA,1,3,10\n", "column 4: .*power in this place.*'M1 power'"),
    ("job,op,time,M1,M2\nA,1,5,1,0\nA,2,7,1,1\n", "column 3: the machines seem only to be ticked"),
    ("job,op,M1,Energy M1\nA,1,3,10\n", "column 4: .*energy in this place.*'Energy M1'"),
    (WIDE.replace("5.5", "-1"), "negative.*--cannot -1"),
    ({"A": GRID, "Shop": [["Idle policy", "never"]]}, "cell B1: the idle policy must be"),
    ({"A": GRID, "Shop": [["Format", "fjspt-instance"], ["Version", 3]]}, "upgrade"),
]


@pytest.mark.parametrize(("content", "message"), REFUSED, ids=range(len(REFUSED)))
def test_doubt_is_refused_with_its_place(tmp_path, content, message):
    with pytest.raises(InputError, match=message) as caught:
        read(put(tmp_path, content))
    assert "shop." in caught.value.file


@pytest.mark.parametrize(
    ("content", "options", "time"),
    [
        (WIDE.replace("5.5", "9999"), {"cannot": 9999}, None),
        (WIDE.replace("5.5", "-1"), {"cannot": "-1"}, None),
        (WIDE.replace("5.5", "9999"), {"cannot": "none"}, 9999),
        (WIDE.replace("5.5", "+9999"), {}, 9999),
        (WIDE.replace("5.5", '"1,234"'), {"decimal": "comma"}, 1.234),
        (WIDE.replace("5.5", '"1,234"'), {"decimal": "point"}, 1234),
        (WIDE.replace(",", ";").replace("5.5", "1.234").replace("12;", "12,5;"), {}, 1234),
        (WIDE.replace(",", ";").replace("5.5", "1 234,5"), {}, 1234.5),
        (WIDE.replace("5.5", "1.234"), {}, 1.234),
        (WIDE.replace("5.5", "1:30"), {"time_unit": "minutes"}, 90),
        (WIDE.replace("Mill", "Mill [h]"), {"time_unit": "minutes"}, 330),
        (with_cell(datetime.timedelta(hours=30)), {"time_unit": "hours"}, 30),
        (with_cell(datetime.time(0, 5, 30)), {"time_unit": "seconds"}, 330),
        ({"May": GRID, "June": with_cell(7)["Times"]}, {"sheet": "june"}, 7),
    ],
)
def test_ways_out(tmp_path, content, options, time):
    assert routes(read(put(tmp_path, content), **options))["Shaft"][1].get("Mill") == time


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Fräse", "cp1252"),
        ("Фрезерный станок", "cp1251"),
        ("铣床", "gbk"),
        ("フライス盤", "cp932"),
        ("Süßöl", "cp1252"),
    ],
)
def test_code_pages_are_recognised_and_named(tmp_path, name, encoding):
    shop, notices = noticed(fjspt.read, put(tmp_path, LONG.replace("Mill", name).encode(encoding)))
    assert shop.machines[1].name == name
    assert "--encoding" in notices


def test_a_named_code_page_is_obeyed(tmp_path):
    path = put(tmp_path, LONG.replace("Mill", "Frézka č").encode("cp1250"))
    assert read(path, encoding="cp1250").machines[1].name == "Frézka č"


def test_a_whole_workbook(tmp_path):
    sheets = {
        "Notes": [["Ask the foreman"]],
        "Routing": [[*GRID[0], "Remark", "Qty"], *([*row, "urgent", 5] for row in GRID[1:])],
        "Equipment": [["Name", "Standby (kW)", "Power (kW)"], ["Mill", 3.5, 11], ["lathe", 2, 7.5], ["Saw", 1, 1]],
        "Orders": [["Job", "Earliest start", "Due"], ["Flange", 10, 60]],
        "Sheet5": [[None, "Saw", "Lathe", "L/U", "Mill"], ["L/U", 7, 1, 0, 2], ["Lathe", 8, "-", 0, 4],
                   ["Mill", 9, 6, 0, None], ["Saw", 0, 3, 0, 5]],
        "Setup times": [[None, "Lathe", "Mill", "Saw"], ["Lathe", 0, 9, 9], ["Mill", 9, 0, 9], ["Saw", 9, 9, 0]],
        "Settings": [["AGV power", 1.5], ["Deadline", 80], ["Idle policy", "First to last"], ["Shifts", 2]],
    }  # fmt: skip
    ignored = ["Qty=ignore", "Setup times=ignore", "[Settings]Shifts=ignore"]
    shop, notices = noticed(fjspt.read, put(tmp_path, sheets), map=ignored)
    assert routes(shop) == ROUTES
    assert shop.machines == (fjspt.Machine("Mill", 11, 3.5), fjspt.Machine("Lathe", 7.5, 2), fjspt.Machine("Saw", 1, 1))
    assert shop.transport == fjspt.Transport([[0, 6, 9], [4, 0, 8], [5, 3, 0]], 1.5)
    assert shop.depot == fjspt.Depot([2, 1, 7], 1.5)
    assert [(job.release, job.deadline) for job in shop.jobs] == [(0, None), (10, 60)]
    assert (shop.deadline, shop.idle_policy) == (80, "first_to_last")
    assert all(name in notices for name in ("'Notes'", "'Sheet5'", "'Remark'"))
    assert "default powers" not in notices


def test_further_files(tmp_path):
    shop = read(
        put(tmp_path, "job,op,machine,time\n1,0,1,4\n0,0,0,3\n"),
        machines=put(tmp_path, "Machine;0;1\nP_idle;0,5;1,5\n", "machines.csv"),
        jobs=put(tmp_path, "job,deadline\n1,9\n", "jobs.csv"),
        transport=put(tmp_path, ",1,0\n1,0,6\n0,4,0\n", "travel.csv"),
    )
    assert routes(shop) == {"J1": [{"M1": 3}], "J2": [{"M2": 4}]}
    assert [machine.idle_power for machine in shop.machines] == [0.5, 1.5]
    assert [job.deadline for job in shop.jobs] == [None, 9]
    assert shop.transport.times == ((0, 4), (6, 0))


@pytest.mark.parametrize("headings", ["Power (when idle),Power when running", "Standby [kW],kW", "P_idle,P_proc"])
def test_headings_of_powers(tmp_path, headings):
    machines = put(tmp_path, f"Machine,{headings},Power (peak)\nLathe,2,7,20\nMill,3,11,30\n", "machines.csv")
    shop = read(put(tmp_path, WIDE), machines=machines)
    assert shop.machines == (fjspt.Machine("Lathe", 7, 2), fjspt.Machine("Mill", 11, 3))


def test_a_column_of_units_is_obeyed(tmp_path):
    path = put(tmp_path, "job,op,machine,time,UoM\nA,1,M1,3,MIN\nA,2,M1,3,H\n")
    assert routes(read(path, time_unit="minutes")) == {"A": [{"M1": 3}, {"M1": 180}]}


def test_names_that_may_be_one_are_pointed_out(tmp_path):
    shop, notices = noticed(fjspt.read, put(tmp_path, "job,op,machine,time\nA,1,CNC 1,3\nA,2,CNC1,3\n"))
    assert len(shop.machines) == 2 and "kept apart: 'CNC 1' and 'CNC1'" in notices


def test_a_power_saw_is_a_machine(tmp_path):
    assert routes(read(put(tmp_path, "job,op,Saw,Power saw\nA,1,3,2\n"))) == {"A": [{"Saw": 3, "Power saw": 2}]}


def test_powers_beside_the_times(tmp_path):
    table = "job,op,machine,time,power,idle power\nA,1,Saw,3,5,2\nA,2,Saw,3,{},2\n"
    assert read(put(tmp_path, table.format(5))).machines == (fjspt.Machine("Saw", 5, 2),)
    assert [each.powers for each in read(put(tmp_path, table.format(6))).jobs[0].operations] == [{"Saw": 5}, {"Saw": 6}]


def test_columns_taken_as_machines_are_named_and_can_be_left_out(tmp_path):
    path = put(tmp_path, "job,op,Saw,Durchm\nA,1,3,4\n")
    assert "read as machines: 'Durchm'" in noticed(fjspt.read, path)[1]
    assert routes(read(path, ignore_columns="durchm")) == {"A": [{"Saw": 3}]}


def test_a_long_time_that_is_an_operations_only_one_is_read_with_a_notice(tmp_path):
    shop, notices = noticed(fjspt.read, put(tmp_path, WIDE.replace("12,", "1000,")))
    assert routes(shop)["Shaft"][0] == {"Lathe": 1000}
    assert "1000 (1 place) was read as a time" in notices


def test_merged_cells_hold_for_all_they_cover(tmp_path):
    path = put(tmp_path, with_cell(None))
    book = openpyxl.load_workbook(path)
    book.active.merge_cells("A2:A3")
    book.active.merge_cells("C3:D3")
    book.save(path)
    assert routes(read(path))["Shaft"][1] == {"Lathe": 9, "Mill": 9}


def test_limits_of_a_workbook(tmp_path, monkeypatch):
    path = put(tmp_path, {"Times": GRID})
    with pytest.raises(InputError, match="damaged or cut off"):
        read(put(tmp_path, path.read_bytes()[:-100], "cut.xlsx"))
    monkeypatch.setattr("fjspt.formats.cells.ooxml.MAX_UNPACKED_BYTES", 2**20)
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/padding.xml", bytes(2**20))
    with pytest.raises(InputError, match="unpacks to more than the limit of 1 MB"):
        read(path)


def test_limits_of_a_table(tmp_path):
    with pytest.raises(InputError, match=r"line 502: .* limit of 500 machines"):
        read(put(tmp_path, "job,op,machine,time\n" + "".join(f"A,1,M{k},3\n" for k in range(600))))
    with open(tmp_path / "huge.csv", "wb") as file:
        file.truncate(2**28 + 1)
    with pytest.raises(InputError, match="limit of 256 MB"):
        read(tmp_path / "huge.csv")
