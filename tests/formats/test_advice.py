"""A message that stops gives the true cause, and each option that it offers leads to the reading that it promises."""

import pytest
from helpers.files import LONG, ROUTES, WIDE, advice, followed, put, read, routes

import fjspt
from fjspt import InputError

HEAD = "Job,Op,Machine,Time"
SAW = {"A": [{"Saw": 3}]}
SAWS = {f"Saw {n + 1}": 3 for n in range(8)}
PARTS = {"A": [{"Mill": 4}, {"Saw": 3}], "B": [{"Saw": 1}]}
TIMES = [["Job", "Op", "Machine", "Time"], ["A", 1, "Saw", 3]]


def one(times):
    return {"A": [times]}


# The file, the cause, and the routes that each offer gives.
ROUTINGS = [
    ("Job,Op,Machine,Run time,Labour time\nA,1,Saw,3,4\n", "'Run time', 'Labour time' may each be", [SAW]),
    ("Job,Op,Machine,Aufwand\nA,1,Saw,3\n", "no column is known to hold the time", [SAW]),
    ("Job,Op,Stroj,Time\nA,1,Saw,3\n", "no column is known to hold the machine", [SAW]),
    ("Úloha,Krok,Stroj,Čas\nA,2,Saw,3\nA,1,Pila,4\n", "no heading is known", [{"A": [{"Pila": 4}, {"Saw": 3}]}]),
    ("Job,Op,Saw,Diameter\nA,1,3,4\n", "speaks of something else", [SAW, one({"Saw": 3, "Diameter": 4})]),
    ("Job,Op,Saw,Blank (kg)\nA,1,3,4\n", "unit is none of time", [SAW, one({"Saw": 3, "Blank (kg)": 4})]),
    ("Job,Op,M1,M2,Zz\nA,1,3,,4\n", "others? machines are numbered", [one({"M1": 3}), one({"M1": 3, "Zz": 4})]),
    ("Job,Op,Saw,\nA,1,3,4\n", "numbers but no heading", [SAW, one({"Saw": 3, "M4": 4})]),
    ("Job,Op,Saw,Saw\nA,1,3,4\n", "two columns are headed", [SAW]),
    ("Job,Op,Time,Saw\nA,1,9,3\n", "may hold the times", [SAW]),
    ("Job,Saw,Mill\nA,3,4\n", "each job has one row", [one({"Saw": 3, "Mill": 4})]),
    ("Job,Op,Machine,Pcs/h\nA,1,Saw,4\n", "a rate", [one({"Saw": 0.25})]),
    (f"{HEAD} (min)\nA,1,Saw,1:30\n", "two ways", [one({"Saw": 1.5}), one({"Saw": 1.5})]),
    (f"{HEAD} (h.mm)\nA,1,Saw,1.30\n", "hours and minutes", [one({"Saw": 1.5}), one({"Saw": 1.3})]),
    (f"{HEAD} (h)\nA,1,Saw,2.30\n", "hours and minutes", [one({"Saw": 2.5}), one({"Saw": 2.3})]),
    (f"{HEAD} (hhmm)\nA,1,Saw,0130\n", "two parts", [one({"Saw": 1.5}), one({"Saw": 130})]),
    (f"{HEAD},Unit\nA,1,Saw,4,pcs/h\n", "a rate", [one({"Saw": 0.25})]),
    ("Pieces per hour\nJob,Op,Saw\nA,1,4\n", "a rate", [one({"Saw": 0.25})]),
    ("Job,Op,Saw,Mill (kWh)\nA,1,3,4\n", "unit is none of time", [SAW]),
    ("Job,Op,Pracoviste,Mill\nA,1,100,4\n", "far larger", [one({"Mill": 4})]),
    ("J1,O1,M1,10\nJ1,O2,M2,20\n", "no headings", [{"J1": [{"M1": 10}, {"M2": 20}]}]),
    (f"{HEAD}\nA,1,Saw with Crane,3\nA,1,Saw,3\nA,1,Crane,3\n", "names the machines", []),
    ("Part,Order,Machine,Time\nA,2,Saw,3\nA,1,Mill,4\nB,1,Saw,1\n", "may number the steps", [PARTS]),
    (f"{HEAD},Poprzednik\nA,1,Saw,3,\nB,1,Saw,3,A\n", "wait for other jobs", [SAW | {"B": SAW["A"]}]),
    (
        f"{HEAD},Line\nA,1,Saw,3,1\nA,2,Saw,3,1\nA,1,Mill,4,2\nA,2,Mill,4,2\n",
        "different operations under 'Line'",
        [{"A 1": [{"Saw": 3}] * 2, "A 2": [{"Mill": 4}] * 2}],
    ),
    (
        f"{HEAD},Text\nA,1,Saw,3,cut\nA,1,Mill,4,face\nB,1,Saw,1,cut\n",
        "different operations under 'Text'",
        [{"A": [{"Saw": 3}, {"Mill": 4}], "B": [{"Saw": 1}]}],
    ),
    ({"A": TIMES, "Machines": [["Machine", "Type"], ["S1", "Saw"]]}, "not listed", [one({"S1": 3})]),
    ({"A": TIMES, "Machines": [["Machine", "Capacity"], ["Saw", 8]]}, "may count several", [one(SAWS), SAW]),
    (f"{HEAD},Second machine\nA,1,Saw,3,Mill\n", "needed at once", [SAW, one({"Saw": 3, "Mill": 3})]),
    *(
        (f"{HEAD},{heading}\nA,1,Saw,3,20\n", "holds quantities", [one({"Saw": 60}), SAW])
        for heading in ("Losgröße", "Parts", "OrderQty", '"Qty ""$x"""')
    ),
    (
        {"1": [["Job", "O1", "O2"], ["A", "Saw", "Mill"]], "2": [["Job", "O1", "O2"], ["A", 3, 4]]},
        "a column for each step",
        [{"A": [{"Saw": 3}, {"Mill": 4}]}],
    ),
    (f"{HEAD}\nA,1,Saw+Crane,3\nA,1,Saw,3\n", "at once", [one({"Saw+Crane": 3, "Saw": 3})]),
    (f"{HEAD}\nA,1,Saw/Mill,3\n", "may list", [one({"Saw": 3, "Mill": 3}), one({"Saw/Mill": 3})]),
    (f'{HEAD}\nA,1,"M1,M2","3,5"\n', "one for each", [one({"M1": 3.5, "M2": 3.5}), one({"M1": 3, "M2": 5})]),
    (f"{HEAD},Resource\nA,1,Saw,3,Ann\nA,1,Saw,3,Bob\n", "may each be the machine", [SAW]),
    (f"{HEAD},Start\nA,1,Saw,3,5\n", "is a schedule", [SAW, SAW]),
    (
        "Order,Item,Op,Machine,Time\nA,Steel,1,Saw,3\nA,Paint,2,Booth,4\n",
        "both 'Steel' and 'Paint'",
        [{"A Steel": [{"Saw": 3}], "A Paint": [{"Booth": 4}]}, {"A": [{"Saw": 3}, {"Booth": 4}]}],
    ),
    (
        f"{HEAD},Tätigkeit\nA,1,Saw,3,cut\nA,1,Mill,4,face\n",
        "name different operations under 'Tätigkeit'",
        [{"A": [{"Saw": 3}, {"Mill": 4}]}, one({"Saw": 3, "Mill": 4})],
    ),
    (
        "Job,Krok,Machine,Time\nA,2,Saw,3\nA,1,Mill,4\n",
        "seems to number the steps",
        [{"A": [{"Mill": 4}, {"Saw": 3}]}, {"A": [{"Saw": 3}, {"Mill": 4}]}],
    ),
    *(
        (f"{HEAD},{heading}\nA,1,Saw,3,{cell}\n", cause, [SAW])
        for heading, cell, cause in [
            ("Teardown", 5, "tearing down"),
            ("Setup energy (kWh)", 5, "energy of a set-up"),
            ("Setup", "Jig A", "holds no times"),
            ("Vehicles", 2, "number of vehicles in this place"),
            ("Queue hrs", 5, "allowance for waiting"),
            ("Shift", "night", "shifts"),
            ("No. of machines", 3, "several machines"),
            ("Depends on", "B", "wait for other jobs"),
            ("Due week", 12, "week numbers"),
            ("Due", "KW 12", "week numbers"),
            ("Due", "31.02.2027", "none that can be read"),
            ("Due", -2, "before the start"),
        ]
    ),
    ({"A": TIMES, "Changeovers": [[None, "Red"], ["Red", 3]]}, "none of the shop's families", [SAW]),
    ({"A": TIMES, "Changeovers": [[0, 3], [4, 0]]}, "found no changeover times", [SAW]),
    ({"A": TIMES, "Changeover costs": [[None, "A"], ["A", 3]]}, "does not hold changeover times", [SAW]),
    ({"A": TIMES, "Setups Sav": [[None, "A"], ["A", 3]]}, "did you mean 'Saw'", [SAW]),
    ({"A": TIMES, "Fleet": [["Vehicle", "Speed"], ["V1", 1], ["V2", 2]]}, "to be alike", [SAW]),
    ({"A": TIMES, "Fleet": [["Vehicle", "Capacity"], ["V1", 2]]}, "several jobs at once", [SAW]),
    ({"A": TIMES, "Fleet": [["AGV"], [3]]}, "count the vehicles", [SAW, SAW]),
    ({"A": TIMES, "Setups": [["Job", "Setup time"], ["A", 3]]}, "set-up times in this place", [SAW]),
    ({"A": TIMES, "Fleet": [["Red one"], ["Blue one"]]}, "found no vehicles", [SAW]),
    ({"A": TIMES, "Settings": [["Vehicles", 0]]}, "whole number from 1", [SAW]),
    (f"{HEAD},Setup,Tool change\nA,1,Saw,3,4,5\n", "may each be the setup", [SAW]),
    ("Job,Op,Saw,Sav setup\nA,1,3,4\n", "did you mean 'Saw'", [SAW, SAW]),
    (f"{HEAD},Note,Unit,Unit 2\nA,1,Saw,3,x,h,min\n", "may hold the unit", [SAW]),
    ({"A": TIMES, "Sheet2": [["Machine", "From", "To"], ["Saw", 3, 9]]}, "open or closed", [SAW]),
    ({"A": TIMES, "Settings": [["Vehicles in use", 2], ["Deadline", 9]]}, "number of vehicles", [SAW, SAW]),
    ({"A": TIMES, "Jobs": [["Job", "Qty"], ["A", 5]]}, "holds quantities", [one({"Saw": 15}), SAW]),
    ({"May": TIMES, "June": TIMES}, "may each hold", [SAW]),
    (WIDE.replace("12,", "12,9999"), "may stand for", [ROUTES]),
]


@pytest.mark.parametrize(("content", "cause", "results"), ROUTINGS, ids=range(len(ROUTINGS)))
def test_each_offer_gives_its_routes(tmp_path, content, cause, results):
    path = put(tmp_path, content)
    with pytest.raises(InputError, match=cause):
        read(path)
    assert [routes(followed(fjspt.read, path, choice=n)) for n in range(len(results))] == results


@pytest.mark.parametrize(
    ("heading", "cells", "cause", "deadlines"),
    [
        ("Due", ("02/03/2027", "04/03/2027"), "two ways", [(192, 240), (192, 67 * 24)]),
        ("Due", ("02.03.2027", "04.03.2027"), "holds dates", [(192, 240), (None, None)]),
        ("Due", ("3/2/27", "3/14/27 2:00 PM"), "holds dates", [(192, 19 * 24 + 14)]),
        ("Deadline", (20270302, 20270304), "holds dates", [(192, 240), (20270302, 20270304)]),
        ("Liefertermin", (46448, 46449.5), "holds dates", [(192, 204), (46448, 46449.5)]),
        ("Due", ("06.45", "14.30"), "time of day", [(24, 7.75), (6.45, 14.3)]),
        ("Due date", (202710, 202712), "week numbers", [(202710, 202712)]),
    ],
)
def test_each_offer_gives_its_deadlines(tmp_path, heading, cells, cause, deadlines):
    path = put(tmp_path, f"{HEAD} (h),{heading}\nA,1,Saw,3,{cells[0]}\nB,1,Saw,3,{cells[1]}\n")
    with pytest.raises(InputError, match=cause):
        read(path)
    for choice, expected in enumerate(deadlines):
        assert tuple(job.deadline for job in followed(fjspt.read, path, choice=choice).jobs) == expected


def test_a_steps_travel_time_leads_either_way(tmp_path):
    path = put(tmp_path, f"{HEAD},Move time\nA,1,Saw,3,7\nA,2,Mill,4,9\n")
    shops = [followed(fjspt.read, path, choice=choice) for choice in (0, 1)]
    assert [shop.jobs[0].operations[1].transport.times[0][1] for shop in shops] == [7, 9]


@pytest.mark.parametrize(
    "content",
    [
        LONG,
        WIDE.replace("Mill", "Hermle"),
        LONG.replace("time", "Manuelle Dauer").replace("\n", ",x\n"),
        LONG.replace("Mill", "Fräse").encode("cp1252"),
        f"{HEAD}\nA,1,Cut/Trim,3\n",
        f"{HEAD},Deadline\nA,1,Saw,3,46448\n",
        f"{HEAD}\nA,1,Saw,3\nA,1,Mill,0\n",
        "Job,Op,Pcs,Saw\nA,1,2,3\n",
        f"{HEAD},Family\nA,1,Saw,3,Red\n",
        f"{HEAD},Tool setup time\nA,1,Saw,3,2\n",
        "Job,Op,Machine,Qty,Run time\nA,1,Saw,3,2\n",
        "Job,Op,Machine,Qty,Planned hours\nA,1,Saw,3,2\n",
        {"A": [[*TIMES[0], "Setup"], [*TIMES[1], 2]], "Machines": [["Machine", "Family"], ["Saw", "Saws"]]},
        "1 1 1 2\n1 1 1 3\n",
        {"A": TIMES, "Notes": [["Ask the foreman"]]},
    ],
)
def test_the_advice_on_a_doubt_settles_it_and_changes_nothing(tmp_path, content):
    path, powers = put(tmp_path, content), {"processing_power": 4, "idle_power": 1}
    shop = followed(fjspt.read, path, strict=True, **powers)
    assert (shop, shop.doubts) == (read(path), ())
    assert bool(read(path, **powers).doubts) == (content != LONG)


def test_the_helper_finds_each_offer():
    message = 'x; give --map "a b=c" --map "d=e" if so, or --start 06:00 --time-unit hours, or else'
    assert advice(message) == [{"map": ["a b=c", "d=e"]}, {"start": "06:00", "time_unit": "hours"}]
