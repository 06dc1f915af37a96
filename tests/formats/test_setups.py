"""Families, set-up times and changeovers, as tables and as text."""

import pytest
from helpers.files import followed, noticed, put, read
from helpers.suites import ROOT, expected, shared

import fjspt
from fjspt import InputError
from fjspt.instances.rules.setup import family_of

POWERS = {"processing_power": 4, "idle_power": 1}
ORDERS = "Job,Family,Op,Lathe,Mill\nA,Red,1,3,4\nB,Blue,1,5,6\n"
MATRIX = [[None, "Red", "Blue"], ["Red", None, 7], ["Blue", 9, None]]
TIMES = {"Red": {"Blue": 7}, "Blue": {"Red": 9}}
OTHER = {"Red": {"Blue": 1}, "Blue": {"Red": 2}}


def grid(text):
    return [[int(cell) if cell.isdigit() else cell or None for cell in line.split(",")] for line in text.splitlines()]


def own(shop):
    return [(family_of(job, step), step.setup) for job in shop.jobs for step in job.operations]


def changeovers(shop):
    return [machine.setups for machine in shop.machines]


def test_numbered_centres():
    shop = read(ROOT / "tests/files/numbered-centres.csv")
    assert ([machine.name for machine in shop.machines], own(shop)) == (["100", "200"], [(None, 0.25), (None, 0.5)])


@pytest.mark.parametrize(
    ("text", "options", "steps"),
    [
        ("Job,Op,Machine,Time,Setup\nA,1,Saw,3,2\nA,1,Mill,4,5\nA,2,Saw,1,", {}, [{"Saw": 2, "Mill": 5}, None]),
        ('Job,Op,Machine,Time,Rüstzeit\nA,1,"Saw, Mill",3,2\nA,2,Saw,1,0', {}, [2, None]),
        ("Job,Op,Saw,Mill,Set-up time\nA,1,3,4,2\nA,2,1,,-", {}, [2, None]),
        ("Job,Op,Saw,Saw setup,Mill,Setup on Mill\nA,1,3,2,4,5\nA,2,1,6,,9", {}, [{"Saw": 2, "Mill": 5}, 6]),
        ("Job,Op,M1,M2,Setup,Setup M2\nA,1,3,4,2,5\nA,2,1,1,2,", {}, [{"M1": 2, "M2": 5}, 2]),
        ("Job,Op,Machine,Time,Setup\nA,1,0,3,2\nA,1,1,4,5", {}, [{"M1": 2, "M2": 5}]),
        ("Job,Op,Machine,Run (min),Setup (h)\nA,1,Saw,3,2", {"time_unit": "minutes"}, [120]),
        ("Job,Op,Machine,Run (min),Setup\nA,1,Saw,3,1h30", {}, [90]),
        ("Job,Op,Machine,Time,Prep\nA,1,Saw,3,2", {"map": "Prep=setup:hours", "time_unit": "minutes"}, [120]),
    ],
)
def test_columns_of_set_up_times(tmp_path, text, options, steps):
    assert [time for _, time in own(read(put(tmp_path, text + "\n"), **options))] == steps


def test_set_ups_in_another_unit_are_never_taken_as_they_stand(tmp_path):
    path = put(tmp_path, "Job,Op,Machine,Run (h),Setup (min)\nA,1,Saw,3,30\n")
    assert own(followed(fjspt.read, path)) == [(None, 0.5)]


@pytest.mark.parametrize(
    ("cells", "families"),
    [
        (["Red", "red", "X"], ["Red", "Red", "X"]),
        (["Red", "", "-"], ["Red", "Red", None]),
        (["", "7", ""], [None, "7", None]),
    ],
)
def test_a_column_of_families(tmp_path, cells, families):
    rows = [f"{step},Saw,3,2,{cell}\n" for step, cell in zip(["A,1", "A,2", "B,1"], cells, strict=True)]
    shop = read(put(tmp_path, "Job,Op,Machine,Time,Setup,Setup group\n" + "".join(rows)))
    assert own(shop) == [(family, 2) for family in families]


def test_families_without_set_ups_leave_the_shop_plain(tmp_path):
    shop = read(put(tmp_path, ORDERS), **POWERS)
    assert own(shop) == [(None, None)] * 2
    assert "'Family' was not used" in shop.doubts[0]


@pytest.mark.parametrize(
    "sheets",
    [
        {"A": "Order,Part,Op,Machine,Time,Setup\n7,Hub,1,Saw,3,2\n8,Hub,1,Saw,3,2\n9,Pin,1,Saw,1,4"},
        {"A": "Part,Op,Machine,Time,Setup\nHub,1,Saw,3,2\nPin,1,Saw,1,4", "Orders": "Order,Part\n7,Hub\n8,Hub\n9,Pin"},
        {"A": "Order,Op,Saw,Setup\n7,1,3,2\n8,1,3,2\n9,1,1,4", "Orders": "Order,Part\n7,Hub\n8,Hub\n9,Pin"},
    ],
)
def test_the_part_is_the_family(tmp_path, sheets):
    path = put(tmp_path, {title: grid(text) for title, text in sheets.items()})
    shop = read(path, **POWERS)
    assert own(shop) == [("Hub", 2), ("Hub", 2), ("Pin", 4)]
    assert "is the family" in noticed(fjspt.read, path)[1]
    assert read(path, layout=fjspt.read_layout(path, **POWERS), strict=True, **POWERS) == shop


def test_the_other_sheets_of_a_workbook(tmp_path):
    sheets = {
        "Routing": "Order,Part,Op,Lathe,Mill\nA,Hub,1,3,4\nA,Hub,2,1,1\nB,Pin,1,5,6",
        "Parts": "Part,Family\nHub,Round\nPin,Long",
        "Machines": "Machine,Setup power,Set up for,Setup time\nLathe,2.5,round,8\nMill,,,",
        "Setup times": "Job,Op,Lathe,Mill\nA,1,2,3\nA,2,0,4",
    }
    shop = read(put(tmp_path, {title: grid(text) for title, text in sheets.items()}), strict=True, **POWERS)
    assert own(shop) == [("Round", {"Lathe": 2, "Mill": 3}), ("Round", {"Mill": 4}), ("Long", {"Lathe": 8})]
    assert [(each.family, each.setup_power) for each in shop.machines] == [("Round", 2.5), (None, None)]


@pytest.mark.parametrize(
    ("text", "result"),
    [
        (",Red,Blue\nRed,,7\nBlue,9,-", [TIMES, TIMES]),
        ("Changeover times\nFrom/to,blue,RED\nRed,7,\nBlue,,9\nAs measured in May", [TIMES, TIMES]),
        (",Red,Blue\n,min,min\nRed,,7\nBlue,9,", [TIMES, TIMES]),
        ("To/from,Red,Blue\nRed,,9\nBlue,7,", [TIMES, TIMES]),
        (",,To,To\n,,Red,Blue\nFrom,Red,,7\n,Blue,9,", [TIMES, TIMES]),
        ("Mill,Red,Blue\nRed,,7\nBlue,9,", [{}, TIMES]),
        ("Lathe\n,Red,Blue\nRed,,7\nBlue,9,\nMill\n,Red,Blue\nRed,,1\nBlue,2,", [TIMES, OTHER]),
        ("Machine,From,Red,Blue\nLathe,Red,,7\n,Blue,9,\nMill,Red,,1\n,Blue,2,", [TIMES, OTHER]),
        ("From,To,Time\nRed,Blue,7\nBlue,Red,9", [TIMES, TIMES]),
        ("Previous family,Next family,Setup,Machine\nRed,Blue,7,Lathe/Mill\nBlue,Red,9,all", [TIMES, TIMES]),
        ("Machine,From,To,Time\n,Red,Blue,7\n,Blue,Red,9\nMill,Red,Blue,1\nMill,Blue,Red,2", [TIMES, OTHER]),
    ],
)
def test_the_forms_of_changeovers_as_a_file_and_as_a_sheet(tmp_path, text, result):
    shop = read(put(tmp_path, ORDERS), setups=put(tmp_path, text + "\n", "setups.csv"), strict=True, **POWERS)
    assert changeovers(shop) == result
    assert read(put(tmp_path, {"A": grid(ORDERS), "Changeovers": grid(text)}), strict=True, **POWERS) == shop


def test_titles_name_machines_groups_and_units(tmp_path):
    sheets = {
        "A": grid("Job,Family,Op,L1,L2,Mill\nA,Red,1,3,3,4\nB,Blue,1,5,5,6"),
        "Machines": grid("Machine,Group\nL1,Turning\nL2,Turning\nMill,"),
        "Setups Turning": MATRIX,
        "Mill changeovers (h)": grid(",Red,Blue\nRed,,1\nBlue,2,"),
    }
    shop = read(put(tmp_path, sheets), time_unit="minutes")
    assert changeovers(shop) == [TIMES, TIMES, {"Red": {"Blue": 60}, "Blue": {"Red": 120}}]


def test_numbered_families_jobs_as_families_and_a_first_set_up(tmp_path):
    setups = put(tmp_path, ",1,2\nStart,3,4\n1,0,7\n2,9,0\n", "setups.csv")
    times = {"Start": {"1": 3, "2": 4}, "1": {"1": 0, "2": 7}, "2": {"1": 9, "2": 0}}
    for text in ("Job,Family,Op,Saw\nA,1,1,3\nB,2,1,5\n", "2 1\n1 1 1 3\n1 1 1 5\n"):
        shop = read(put(tmp_path, text, "shop.txt"), setups=setups)
        assert (own(shop), changeovers(shop), shop.machines[0].family) == ([("1", None), ("2", None)], [times], "Start")


@pytest.mark.parametrize(
    ("text", "times"),
    [
        ("Family,Setup time\nRed,7\nBlue,9", [7, 9]),
        ("Machine,Family,Setup\nLathe,Red,7\nMill,Blue,9", [{"Lathe": 7}, {"Mill": 9}]),
        ("From,To,Time\n*,Red,7\nany,Blue,9", [7, 9]),
        ("Family,Lathe,Mill\nRed,7,1\nBlue,9,9", [{"Lathe": 7, "Mill": 1}, 9]),
    ],
)
def test_a_time_that_holds_after_any_family(tmp_path, text, times):
    shop = read(put(tmp_path, {"A": grid(ORDERS), "Setups": grid(text)}))
    assert (own(shop), changeovers(shop)) == (list(zip(["Red", "Blue"], times, strict=True)), [{}, {}])


def test_families_that_only_one_side_has(tmp_path):
    setups = put(tmp_path, ",Red,Bleu,Green\nRed,1,7,2\nBleu,9,0,2\nGreen,3,3,0\n", "setups.csv")
    shop = read(put(tmp_path, ORDERS), setups=setups, **POWERS)
    assert changeovers(shop) == [{"Red": {"Red": 1}}] * 2
    unknown, missing = shop.doubts
    assert unknown.endswith("left out: 'Bleu' (did you mean 'Blue'?), 'Green'") and missing.endswith("'Blue'")


def test_a_blank_changeover_is_doubted(tmp_path):
    shop = read(put(tmp_path, ORDERS), setups=put(tmp_path, ",Red,Blue\nRed,,7\nBlue,x,\n", "setups.csv"), **POWERS)
    assert "from 'Blue' to 'Red'" in shop.doubts[0]


def test_the_advice_finds_the_column_of_families(tmp_path):
    path = put(tmp_path, {"A": grid(ORDERS.replace("Family", "Colour")), "Changeovers": MATRIX})
    assert changeovers(followed(fjspt.read, path)) == [TIMES, TIMES]


@pytest.mark.parametrize(
    "matrix", ["To,Was red,Was blue\nRed,0,5\nBlue,7,0\n", ",Red,Blue\nWas red,0,5\nWas blue,7,0\n"]
)
def test_a_matrix_with_the_families_on_one_side_only(tmp_path, matrix):
    with pytest.raises(InputError, match=r"\('Was red', 'Was blue'\) are none of the shop's families"):
        read(put(tmp_path, ORDERS), setups=put(tmp_path, matrix, "setups.csv"))


def test_changeovers_and_travel_times_are_told_apart(tmp_path):
    travel = grid(",Lathe,Mill\nLathe,0,4\nMill,6,0")
    shop = read(put(tmp_path, {"A": grid(ORDERS), "Sheet2": MATRIX, "Sheet3": travel}))
    assert (changeovers(shop), shop.transport.times) == ([TIMES, TIMES], ((0, 4), (6, 0)))
    with pytest.raises(InputError, match="none of the shop's families"):
        read(put(tmp_path, {"A": grid(ORDERS), "Changeovers": travel}))
    with pytest.raises(InputError, match="travel matrix"):
        read(put(tmp_path, {"A": grid(ORDERS), "Travel times": MATRIX}))

    alike = grid(ORDERS.replace("Red", "Lathe").replace("Blue", "Mill"))
    path = put(tmp_path, {"A": alike, "Sheet2": travel})
    as_setups, as_travel = (followed(fjspt.read, path, choice=choice) for choice in (0, 1))
    assert (as_setups.transport, as_setups.machines[0].setups["Mill"]["Lathe"]) == (None, 6)
    assert (as_travel.transport.times[1][0], changeovers(as_travel)) == (6, [{}, {}])
    with pytest.raises(InputError, match="does not hold changeover times"):
        read(put(tmp_path, {"A": alike}), setups=put(tmp_path, "Travel,Lathe,Mill\nLathe,0,4\nMill,6,0\n", "t.csv"))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (",Red,Blue\nRed,,soon\nBlue,9,", "line 2, column 3: 'soon' is not a number"),
        (",Red,Blue\nRed,,-7\nBlue,9,", "line 2, column 3.*negative"),
        (",Red,Blue\nRed,,7\nBlue,9,,4", "line 3, column 4.*no family above"),
        ("From,To,Time\nRed,Blue,7\nRed,Blue,8", "line 3.*line 2 gives another time"),
        ("Machine,From,To,Time\nLath,Red,Blue,7", "no machine 'Lath'; did you mean 'Lathe'"),
        (",Red,Blue\nRed,,7\nBlue,9,\n,Red,Blue\nRed,,1\nBlue,2,", "another matrix"),
        ("0,7\n9,0", "found no changeover times"),
        ("Red,Blue\n0,7\n9,0", "found no changeover times"),
        ("Red,From/to,Blue\n0,Red,7\n9,Blue,0", "found no changeover times"),
    ],
)
def test_faulty_changeovers(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read(put(tmp_path, ORDERS), setups=put(tmp_path, text + "\n", "setups.csv"))


def test_a_further_file_replaces_the_changeovers_of_json(tmp_path):
    fjspt.write(read(put(tmp_path, {"A": grid(ORDERS), "Changeovers": MATRIX})), tmp_path / "shop.json")
    setups = put(tmp_path, "Mill,Red,Blue\nRed,,1\nBlue,2,\n", "setups.csv")
    shop, notices = noticed(fjspt.read, tmp_path / "shop.json", setups=setups)
    assert changeovers(shop) == [{}, OTHER] and "--setups replaces" in notices


def test_set_ups_in_classic_text(tmp_path):
    blocks = "0 1 9999\n2 0 9999\n9999 9999 9999\n\n9999 9999 9999\n9999 8 3\n9999 4 8\n"
    shop = read(put(tmp_path, "2 2\n2 1 1 12 2 1 9 2 5\n1 1 2 8\n" + blocks, "shop.fjs"), strict=True, **POWERS)
    assert [family for family, _ in own(shop)] == ["J1.1", "J1.2", "J2.1"]
    assert changeovers(shop) == [{"J1.1": {"J1.2": 1}, "J1.2": {"J1.1": 2}}, {"J1.2": {"J2.1": 3}, "J2.1": {"J1.2": 4}}]


def test_set_ups_in_text_skip_an_operation_of_no_time(tmp_path):
    shop = read(put(tmp_path, "2 1\n2 1 1 0 1 1 5\n1 1 1 8\n0 1 2\n3 0 4\n5 6 0\n", "shop.fjs"))
    assert changeovers(shop) == [{"J1.1": {"J2.1": 4}, "J2.1": {"J1.1": 6}}]


def test_the_public_shops_with_set_ups():
    for row in expected(shared("data/setups")):
        shop = read(shared("data/setups") / row["file"])
        for machine in shop.machines:
            able = sum(machine.name in step.times for job in shop.jobs for step in job.operations)
            times = [time for each in machine.setups.values() for time in each.values()]
            assert len(times) == able * (able - 1) and max(times, default=0) < 100
