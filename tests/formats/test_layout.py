"""The layout is data: it can be seen, corrected, saved and used again."""

import re
from dataclasses import replace
from functools import cache

import pytest
from helpers.files import LONG, ROUTES, noticed, put, read, routes
from hypothesis import given, settings
from hypothesis import strategies as st

import fjspt
from fjspt import InputError

EXPORT = "Zakázka;Krok;Stroj;Čas;Pcs\nShaft;1;Lathe;12;5\nShaft;2;Lathe;9;5\nShaft;2;Mill;5,5;5\nFlange;1;Mill;8;2\n"
MAP = {"Zakázka": "job", "Krok": "operation", "Stroj": "machine", "Čas": "time:hours", "Pcs": "ignore"}
POWERS = {"processing_power": 4, "idle_power": 1}


@pytest.mark.parametrize(
    "answers",
    [
        MAP,
        [f"{heading}={meaning}" for heading, meaning in MAP.items()],
        ["zakazka = Order", "KROK=step", "#3=work centre", "[operations]Čas=duration:h", "pcs=ignore"],
    ],
)
def test_any_heading_can_be_given_a_meaning(tmp_path, answers):
    shop = read(put(tmp_path, EXPORT), map=answers, time_unit="minutes", strict=True, **POWERS)
    assert routes(shop) == {"Shaft": [{"Lathe": 720}, {"Lathe": 540, "Mill": 330}], "Flange": [{"Mill": 480}]}


@pytest.mark.parametrize(
    ("answer", "message"),
    [
        ("tiem=time", "no column 'tiem'; did you mean 'time'"),
        ("time=tiem", "no meaning 'tiem'; did you mean 'time'"),
        ("time=time:kg", "'kg' is no unit for time; its units are seconds"),
        ("job=job:hours", "it has none"),
        ("time", "expected a heading and its meaning"),
        ("[Breaks]=ignore", "no sheet 'Breaks'"),
        ("#9=ignore", "no column '#9'"),
    ],
)
def test_a_faulty_answer_is_refused(tmp_path, answer, message):
    with pytest.raises(InputError, match=message):
        read(put(tmp_path, LONG), map=answer)


def test_a_misspelt_answer_is_named_before_the_stop_that_it_causes(tmp_path):
    with pytest.raises(InputError, match="no column 'Setup tme'; did you mean 'Setup time'"):
        read(put(tmp_path, "job,op,machine,time,Setup time\nA,1,Saw,3,4\n"), map="Setup tme=ignore")


def test_the_layout_says_what_each_column_was_taken_for_also_after_a_stop(tmp_path):
    layout = fjspt.read_layout(put(tmp_path, "Order,WC,Shop hrs,Qty,Colour\nA,100,2.5,7,red\n"), map="Order=job")
    assert [(c.heading, c.meaning, c.unit, c.certainty, c.sample) for c in layout.sheets[0].columns] == [
        ("Order", "job", None, "given", "A"),
        ("WC", "machine", None, "sure", "100"),
        ("Shop hrs", "time", "hours", "likely", "2.5"),
        ("Qty", None, None, "open", "7"),
        ("Colour", None, None, "likely", "red"),
    ]
    assert len(layout.problems) == 1 and "quantities" in layout.problems[0]
    assert "  Shop hrs  time:hours  2.5     likely: " in str(layout)


def test_a_saved_layout_reads_next_weeks_export(tmp_path):
    first = put(tmp_path, EXPORT.encode("cp1250"))
    layout = fjspt.read_layout(first, map=MAP, encoding="cp1250")
    layout.save(tmp_path / "layout.json")
    lines = [line.split(";") for line in EXPORT.replace("12", "13").splitlines()]
    moved = "".join(";".join(cells[::-1]) + "\n" for cells in lines)
    for saved in (layout, tmp_path / "layout.json"):
        shop = read(put(tmp_path, moved.encode("cp1250"), "next.csv"), layout=saved, strict=True, **POWERS)
        assert routes(shop) == ROUTES | {"Shaft": [{"Lathe": 13}, ROUTES["Shaft"][1]]}


def test_a_saved_layout_still_notices_what_has_changed(tmp_path):
    rows = [["Order", "Part", "Op", "Machine", "Time", "Qty", "Due"], ["A", "Hub", 1, "Saw", 3, 1, 9]]
    layout = fjspt.read_layout(put(tmp_path, {"Week 1": rows}))

    def next_week(*changed):
        return read(put(tmp_path, {"Week 2": list(changed)}), layout=layout, **POWERS)

    assert next_week(*rows).doubts == ()
    assert len(next_week(*rows, ["A", "Pin", 1, "Saw", 3, 1, 9]).jobs) == 2
    assert "'Due' are missing" in next_week(*(row[:-1] for row in rows)).doubts[0]
    assert "not used: 'New'" in next_week([*rows[0], "New"], [*rows[1], 4]).doubts[0]
    with pytest.raises(InputError, match="quantities"):
        next_week(rows[0], ["A", "Hub", 1, "Saw", 3, 20, 9])


def test_what_was_of_no_use_is_looked_at_again(tmp_path):
    def week(second_step, breaks):
        steps = [
            ["Job", "Op", "Text", "Machine", "Time"],
            ["A", 1, "Cut", "Saw", 3],
            ["A", second_step, "Face", "Mill", 4],
        ]
        return put(tmp_path, {"Steps": steps, "Breaks": [["Machine", "Start", "End"], *breaks]})

    layout = fjspt.read_layout(week(2, []))
    assert read(week(2, []), layout=layout, **POWERS).doubts == ()
    assert read(week(2, [["Saw", 0, 5]]), layout=layout).machines[0].breaks == ((0, 5),)
    with pytest.raises(InputError, match="different operations"):
        read(week(1, []), layout=layout)


@pytest.mark.parametrize(
    "other",
    [
        {"Notes": [["Author", "Bob"]]},
        {"Log": [["Version", "Date", "Who"], [1, "today", "Bob"]]},
        {"Customers": [["Order", "Product"], ["O1", "X"]]},
        {"Cost breakdown": [["Steel", 5], ["Paint", 2]]},
        {"Summary": [["Power saved", 20], ["Total energy", 55]]},
    ],
)
def test_an_unrelated_sheet_is_only_a_doubt(tmp_path, other):
    shop = read(put(tmp_path, {"A": [["Job", "Op", "Saw", "Mill"], ["A", 1, 3, 4]], **other}))
    assert shop.machines == (fjspt.Machine("Saw"), fjspt.Machine("Mill"))
    assert any(f"{next(iter(other))!r} was not used" in doubt for doubt in shop.doubts)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[]", "this is no layout"),
        ('{"format": "fjspt-layout", "version": 2, "sheets": []}', "upgrade fjspt"),
        ('{"format": "fjspt-layout", "sheets": [{"holds": "operations", "columns": {"a": 1}}]}', "expected texts"),
        ('{"format": "fjspt-layout", "sheets": [{"holds": "operations", "columns": {"a": "jb"}}]}', "did you mean"),
        ('{"format": "fjspt-layout", "sheets": [], "options": {"decimal": "x"}}', "decimal must be one of"),
    ],
)
def test_a_damaged_layout_is_refused(tmp_path, text, message):
    with pytest.raises(InputError, match=f"layout.json.*{message}"):
        read(put(tmp_path, LONG), layout=put(tmp_path, text, "layout.json"))


@pytest.mark.parametrize(
    ("machines", "times", "expected"),
    [
        ("M1/M2", 3, {"M1": 3, "M2": 3}),
        ("Saw, Mill", 3, {"Saw": 3, "Mill": 3}),
        ("['Big saw', 'Hermle']", "[3, 4.5]", {"Big saw": 3, "Hermle": 4.5}),
        ("Mill 1; Mill 2", "3;4", {"Mill 1": 3, "Mill 2": 4}),
        ("M1 or M3", 3, {"M1": 3, "M3": 3}),
        ("Mill 1", 3, {"Mill 1": 3}),
        ("Wash & dry", 3, {"Wash & dry": 3}),
    ],
)
def test_machines_in_one_cell(tmp_path, machines, times, expected):
    assert routes(read(put(tmp_path, f'job,op,machine,time\nA,1,"{machines}","{times}"\n'))) == {"A": [expected]}


@pytest.mark.parametrize(
    "column", ["Qty,1,1,1", "Setup,0,,0:00", "Predecessor,,1,1", "No. of machines,1,2,2", "Shift,,,", "Operator,A,A,B"]
)
def test_a_column_that_changes_nothing_does_not_stop(tmp_path, column):
    lines = LONG.splitlines()[:4]
    table = "".join(f"{line},{cell}\n" for line, cell in zip(lines, column.split(","), strict=True))
    assert routes(read(put(tmp_path, table), strict=True, **POWERS)) == {"Shaft": ROUTES["Shaft"]}


@pytest.mark.parametrize(
    ("names", "near"),
    [
        (("Lathe", "Lahte"), True),
        (("Grinder", "Grindr"), True),
        (("Drill 2", "Dril 2"), True),
        (("Washer", "Wesher"), True),
        (("M1", "M01"), True),
        (("Mill A", "Mill B"), False),
        (("MillA", "MillB"), False),
        (("Mill 1", "Mill 11"), False),
        (("Line 1-1", "Line 11"), False),
        (("Saw", "Jaw"), False),
    ],
)
def test_near_names(tmp_path, names, near):
    shop = read(put(tmp_path, "job,op,machine,time\nA,1,{},3\nA,2,{},3\n".format(*names)), **POWERS)
    assert len(shop.machines) == 2 and bool(shop.doubts) == near


JOBS = ["Shaft", "Shaft", "Shaft", "Flange", "Flange", "Pin"]
GOOD = {
    "long": {
        "Job": JOBS,
        "Operation": [1, 2, 2, 1, 2, 1],
        "Machine": ["Lathe", "Lathe", "Mill", "Mill", "Lathe", "Mill"],
        "Time": [12, 9, 5, 8, 14, 6],
        "Deadline": [90, 90, 90, 70, 70, 50],
    },
    "wide": {
        "Job": JOBS,
        "Operation": [1, 2, 3, 1, 2, 1],
        "Lathe": [12, 9, "", "", 14, 7],
        "Mill": ["", 5, 4, 8, "", 6],
        "Deadline": [90, 90, 90, 70, 70, 50],
    },
}
RENAMED = {
    "Job": ["Order", "Part no.", "WorkOrderID", "Auftrag", "Sales order", "Lot", "Úloha", "工件"],
    "Operation": ["Step", "Seq", "Op no", "Vorgang", "Routing seq", "Krok"],
    "Machine": ["WC", "Work centre", "Resource ID", "LocationID", "Arbeitsplatz", "Stroj"],
    "Time": ["Run hrs", "Duration (min)", "Std time", "Manuelle Dauer", "Minutes", "Čas", "Effort"],
    "Deadline": ["Due", "Due date", "Customer due", "Termin", "Lhůta"],
}
PLAUSIBLE = re.split(
    ",",
    "Pcs,Qty,Lot size,Stk,Priority,Weight (kg),Cost,Job type,Diameter,Customer,Remark,Description,Tool,Operator,Shift,"
    "Setup,Setup hrs,Labour time,Lead time,Total,Item,Part,Batch,Order,Sequence,Position,Location,Department,Line,"
    "Resource,Cell,Status,Week,Date,Planned start,Rate,Scrap %,ID,No,Index,Zeichnung,Menge,Kostenstelle,数量,备注,Foo,"
    "Unit,Capacity,Name,Group,Count,From,Min,Stage 2,Hours,Cooling",
)
CELLS = [
    *([2, 2, 2, 5, 5, 1], [1, 2, 3, 4, 5, 6], [1] * 6, [7, "", 3, "", "", 4], [0.5, 1.25, 3, 2, 8, 1], [""] * 6),
    *(list("aaabbc"), ["red", "green", "blue", "red", "", "red"], ["2027-03-01"] * 6, [10, 20, 20, 10, 20, 10]),
]


def essence(shop):
    """Without the machines' order and the names of jobs and steps, which an added column rightly changes."""
    return set(shop.machines), [
        ([replace(each, name=None) for each in job.operations], job.deadline) for job in shop.jobs
    ]


def as_csv(columns):
    return "".join(",".join(map(str, row)) + "\n" for row in [list(columns), *zip(*columns.values(), strict=True)])


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("columns")


@cache
def good_shop(folder, form):
    return read(put(folder, as_csv(GOOD[form]), "good.csv"), **POWERS)


@settings(max_examples=600)
@given(form=st.sampled_from(list(GOOD)), data=st.data())
def test_added_renamed_and_moved_columns_change_nothing_in_silence(folder, form, data):
    good = GOOD[form]
    old = data.draw(st.none() | st.sampled_from([heading for heading in good if heading in RENAMED]))
    new = old and data.draw(st.sampled_from(RENAMED[old]))
    columns = {new if heading == old else heading: cells for heading, cells in good.items()}
    added = data.draw(st.dictionaries(st.sampled_from(PLAUSIBLE), st.sampled_from(CELLS), max_size=2))
    added = {heading: cells for heading, cells in added.items() if heading not in columns}
    columns |= added
    path = put(folder, as_csv({heading: columns[heading] for heading in data.draw(st.permutations(list(columns)))}))
    try:
        shop = noticed(fjspt.read, path, **POWERS)[0]
    except InputError:
        said = "\n".join(fjspt.read_layout(path, **POWERS).problems)
    else:
        said = None if essence(shop) == essence(good_shop(folder, form)) else "\n".join(shop.doubts)
    assert said is None or any(heading in said for heading in [*added, new] if heading), as_csv(columns)
