"""A planner's tables: orders with quantities and dates, joined to the routings of their parts."""

import json
from datetime import date, datetime

import pytest
from helpers.files import noticed, put, read, routes
from helpers.order_tables import ORDERS, ROUTINGS, START, TIMES, grid, planned

import fjspt
from fjspt import InputError


def test_the_natural_ways_give_one_shop(tmp_path):
    shop = planned(tmp_path, ROUTINGS, strict=True)
    assert list(routes(shop).values()) == TIMES and shop.time_unit == "minutes"
    assert [(job.name, job.part, job.quantity) for job in shop.jobs] == [
        ("A-1", "Hub", 50),
        ("A-2", "Hub", 10),
        ("A-3", "Pin", 200),
    ]
    assert [operation.name for operation in shop.jobs[0].operations] == ["10", "20"]
    routings, orders = tmp_path / "routings.csv", tmp_path / "orders.csv"
    both = put(tmp_path, {"Orders": grid(ORDERS), "Routings": grid(ROUTINGS)}, "both")
    half = put(tmp_path, {"Orders": grid(ORDERS)}, "half")
    for other in (read(orders, routings=routings), read(both), read(half, routings=routings)):
        assert other.jobs == shop.jobs


def test_either_file_alone_says_how_to_give_the_other(tmp_path):
    routings, orders = put(tmp_path, ROUTINGS, "r.csv"), put(tmp_path, ORDERS, "o.csv")
    assert "one piece is planned for each part; give the orders with --jobs" in noticed(fjspt.read, routings)[1]
    for options in ({}, {"jobs": routings}):
        with pytest.raises(InputError, match="--routings"):
            read(orders, **options)


EXPORTS = {
    "sap": (
        "Material,Operation,Work center,Control key,Operation short text,Base quantity,"
        "Setup,Unit,Machine,Unit,Labor,Unit\n"
        "000123,0010,Saw,PP01,Cut,100,0.25,H,200,MIN,9,MIN\n000123,0020,Mill,PP01,Face,1,30,MIN,4,MIN,9,MIN\n"
        "000456,0010,Saw,PP01,Cut,10,15,MIN,5,MIN,1,H\n",
        "Order,Material,Material description,Order quantity (GMEIN),Delivered quantity (GMEIN),Basic start date,"
        "Basic finish date\n1001,123,Hub,50,0,01.03.2027,05.03.2027\n1002,123,Hub,10,0,01.03.2027,05.03.2027\n"
        "1003,456,Pin,200,0,01.03.2027,05.03.2027\n",
    ),
    "sap in german": (
        "Material;Vorgang;Arbeitsplatz;Kurztext Vorgang;Basismenge;"
        "Rüstzeit (min);Maschinenzeit (min);Personalzeit (min)\n"
        "Hub;0010;Saw;Cut;1;15;2;1\nHub;0020;Mill;Face;1;30;4;1\nPin;0010;Saw;Cut;1;15;0,5;1\n",
        "Auftrag;Materialnummer;Auftragsmenge;Mengeneinheit;Eckstarttermin;Eckendtermin\n"
        "1001;Hub;50;ST;01.03.2027;05.03.2027\n1002;Hub;10;ST;01.03.2027;05.03.2027\n1003;Pin;200;ST;;05.03.2027\n",
    ),
    "dynamics": (
        "Routing No.,Operation No.,Previous Operation No.,Next Operation No.,Type,No.,Description,Setup Time,"
        "Setup Time Unit of Meas. Code,Run Time,Run Time Unit of Meas. Code,Wait Time,Move Time,Lot Size,"
        "Concurrent Capacities,Send-Ahead Quantity\n"
        "R1,10,,20,Work Center,Saw,Cut,15,MINUTES,2,MINUTES,0,0,0,1,0\n"
        "R1,20,10,,Machine Center,Mill,Face,0.5,HOURS,4,MINUTES,0,0,1,1,5\n"
        "R2,10,,,Work Center,Saw,Cut,15,MINUTES,5,MINUTES,0,0,10,1,0\n",
        "No.,Description,Source No.,Routing No.,Quantity,Due Date,Status\n101,Hub,1000,R1,50,3/5/2027,Released\n"
        "102,Hub,1000,R1,10,3/5/2027,Released\n103,Pin,2000,R2,200,3/15/2027,Released\n",
    ),
    "epicor": (
        "PartNum,RevisionNum,OprSeq,OpCode,ResourceGrpID,EstSetHours,ProdStandard,StdFormat,StdBasis,SubContract\n"
        "Hub,A,10,Cut,Saw,0.25,30,PH,E,False\nHub,A,20,Face,Mill,0.5,4,MP,E,False\nPin,A,10,Cut,Saw,0.25,50,MP,C,False\n",
        "JobNum,PartNum,ProdQty,QtyCompleted,StartDate,ReqDueDate\n2001,Hub,50,0,2027-03-01,2027-03-05\n"
        "2002,Hub,10,0,2027-03-01,2027-03-05\n2003,Pin,200,0,2027-03-01,2027-03-05\n",
    ),
    "odoo": (
        "Operation,Work Center,Bill of Material,Setup (minutes),Duration (minutes)\nCut,Saw,[H] Hub,15,2\n"
        "Face,Mill,[H] Hub,30,4\nCut,Saw,[P] Pin,15,0.5\n",
        "Reference,Scheduled Date,Product,Bill of Material,Source,Quantity To Produce,Unit of Measure,Deadline,State\n"
        "WH/MO/1,2027-03-01 08:00:00,Hub,[H] Hub,S1,50.0,Units,2027-03-06 00:00:00,Confirmed\n"
        "WH/MO/2,2027-03-01 08:00:00,Hub,[H] Hub,S2,10.0,Units,2027-03-06 00:00:00,Confirmed\n"
        "WH/MO/3,2027-03-01 08:00:00,Pin,[P] Pin,S3,200.0,Units,2027-03-06 00:00:00,Confirmed\n",
    ),
    "by hand": (
        "Artikel;Arbeitsgang;Bezeichnung;Maschine;tr (min);te (min)\nHub;10;Cut;Saw;15;2\n;20;Face;Mill;30;4\n"
        "Pin;10;Cut;Saw;15;0,5\n",
        "Auftrag;Pos;Artikel;Menge;Liefertermin\nA;1;Hub;50 Stk;5.3.27\nA;2;Hub;10 Stk;5.3.27\n"
        "B;1;Pin;200 Stk;5.3.27\n",
    ),
}


@pytest.mark.parametrize("system", EXPORTS)
def test_exports_need_only_the_start(tmp_path, system):
    shop = planned(tmp_path, *EXPORTS[system], **START)
    assert list(routes(shop).values()) == TIMES and shop.time_unit == "minutes"
    hub, other, pin = shop.jobs
    assert [(each.name[-4:].strip(), each.setup) for each in hub.operations] == [("Cut", 15), ("Face", 30)]
    assert hub.deadline == (5 * 24 - 6) * 60 and hub.part == hub.family == other.family != pin.family


def test_no_order_is_dropped_in_silence(tmp_path):
    more = "".join(f"B-{n},Cap,5\n" for n in range(70)) + "C,Hub,0\nD,,3\nE,Hubb,1\n"
    doubts = "\n".join(planned(tmp_path, ROUTINGS, ORDERS + more).doubts)
    assert all(name in doubts for name in ("B-0 (Cap)", "B-69 (Cap)", "'C'", "D (no part)", "did you mean 'Hub'"))
    for orders, cause in [
        (ORDERS + "C,Hub,\n", "quantity under 'Quantity' is missing for 'C'"),
        (ORDERS + "C,Hub,-3\n", "line 5, column 3.*negative"),
        (ORDERS + "C,Hub,1.500\n", "may mean 1.500 or 1500"),
        (ORDERS + ",Hub,3\n", "name is missing"),
        ("Order,Qty\nA,3\n", "no column is known to hold an order's part"),
        ("Order,Part,Qty\nA,Cap,3\n", "no order's part has a routing"),
    ]:
        with pytest.raises(InputError, match=cause):
            planned(tmp_path, ROUTINGS, orders)


def test_a_list_of_parts_to_make_needs_no_order_numbers(tmp_path):
    shop = planned(tmp_path, ROUTINGS + "Cap,10,Saw,1\n", "Part,Qty\nHub,50\nHub,10\nPin,200\n")
    assert routes(shop) == dict(zip(["Hub", "Hub (2)", "Pin"], TIMES, strict=True))


@pytest.mark.parametrize(
    ("column", "options", "weights", "said"),
    [
        ("Priority,1,3,2", {}, [3, 1, 2], "'1' was taken for the most urgent"),
        ("Priority,1,3,2", {"map": "Priority=priority:9-first"}, [1, 3, 2], None),
        ("Prio,0,1,", {}, [1, 2, 1], "'1' was taken for the most urgent"),
        ("Priority,Low,Rush,normal", {}, [1, 4, 2], "'Rush' was taken"),
        ("Priority,B,A,C", {}, [2, 3, 1], "'A' was taken"),
        ("Priority,2,2,2", {}, [1, 1, 1], None),
        ("Weight,5,0.5,", {}, [5, 0.5, 1], "'Weight' was taken for the weight"),
        ("Weight (kg),5,2,1", {}, [1, 1, 1], "not used"),
        ("Priority,1,3,2", {"soft_deadlines": False}, [1, 1, 1], "not used, since the deadlines are hard"),
    ],
)
def test_priorities(tmp_path, column, options, weights, said):
    cells = zip(ORDERS.splitlines(), ["Due", 900, 900, 900], column.split(","), strict=True)
    orders = "".join(f"{line},{due},{cell}\n" for line, due, cell in cells)
    shop = planned(tmp_path, ROUTINGS, orders, **{"soft_deadlines": True, **options})
    assert [job.weight for job in shop.jobs] == weights
    assert said in shop.doubts[0] if said else not shop.doubts


@pytest.mark.parametrize(
    ("columns", "options", "deadline"),
    [
        ("Due date,Due time\n28.03.2027,14:30", {}, 32.5),
        ("Due date,Due time\n28.03.2027,14:30", {"timezone": "Europe/Berlin"}, 31.5),
        ("Due date,Due time\n28.03.2027,", {"timezone": "Europe/Berlin"}, 41),
        ("Liefertermin,Uhrzeit\n20270328,1430", {}, 32.5),
        ("Due,Time of day\n46474,2:30 PM", {}, 32.5),
        ("Due\n2027-03-28T12:30Z", {"timezone": "Europe/Berlin"}, 31.5),
        ("Due\n04/03/2027", {"date_order": "month-first"}, 7 * 24 + 18),
        ("Due\n46474", {}, 42),
        ("Due\n05:00", {"timezone": "Europe/Berlin"}, 22),
    ],
)
def test_dates_over_a_change_of_the_clocks(tmp_path, columns, options, deadline):
    head, row = columns.split("\n")
    path = put(tmp_path, f"Job,Op,Machine,Time (h),{head}\nA,1,Saw,3,{row}\n")
    shop = read(path, start="2027-03-27 06:00", **options)
    assert shop.jobs[0].deadline == deadline
    assert (shop.time_unit, shop.start, shop.timezone) == ("hours", datetime(2027, 3, 27, 6), options.get("timezone"))


def test_with_a_unit_all_times_are_in_it_and_powers_in_kilowatts(tmp_path):
    shop = read(put(tmp_path, "Job,Op,Machine,Time (min),Setup (h),Power (W),Idle power\nA,1,Saw,3,2,7500,500\n"))
    assert (shop.machines[0], shop.jobs[0].operations[0].setup) == (fjspt.Machine("Saw", 7.5, 0.5), 120)
    assert "'Idle power' names no unit, and was taken to be in W" in shop.doubts[0]


def test_another_start_keeps_the_dates_and_the_numbers_of_a_json_shop(tmp_path):
    job = {"name": "A", "release": 5, "deadline": "2027-03-02", "operations": [{"times": {"Saw": 1}}]}
    document = {"machines": [{"name": "Saw"}], "jobs": [job], "time_unit": "hours", "start": "2027-03-01T06:00"}
    path = put(tmp_path, json.dumps(document), "shop.json")
    shop = read(path, start="2027-03-02 06:00", timezone="Asia/Tokyo", deadline=date(2027, 3, 3))
    assert (shop.jobs[0].release, shop.jobs[0].deadline, shop.deadline, shop.timezone) == (5, 18, 42, "Asia/Tokyo")
    for options, cause in [
        ({"start": "2027-03-04"}, "lies before the start.*--soft-deadlines"),
        ({"time_unit": "minutes"}, "states that its times are in hours"),
        ({"deadline": "2027-02-01"}, "lies before the start, Mon 1 Mar 06:00"),
        ({"deadline": "03/04/2027"}, "must be a number, or a date"),
    ]:
        with pytest.raises(InputError, match=cause):
            read(path, **options)
    late = read(path, start="2027-03-04", soft_deadlines=True)
    assert (late.jobs[0].due, late.jobs[0].deadline, late.soft_deadlines) == (-24, None, True)


@pytest.mark.parametrize(
    ("heading", "cells", "days"),
    [
        ("Due", "00000000,20270303,99991231", [None, 3, None]),
        ("Date required", "00.00.0000,03.03.2027,01.01.1900", [None, 3, None]),
        ("Need by", "2027-03-02 00:00:00,2027-03-03 00:00:00,", [2, 3, None]),
        ("Due date", "2032027,13032027,", [2, 13, None]),
        ("Finish by", "02MAR2027,3/3/2027 12:00 p.m.,20270304120000", [2, 2.5, 3.5]),
        ("Promised", "2-Mar,Mar 3,", [2, 3, None]),
        ("Due date,Due time", "20270302;0.25,20270303;0.5,20270304;0", [1.25, 2.5, 3]),
    ],
)
def test_dates_as_databases_export_them(tmp_path, heading, cells, days):
    rows = "".join(f"A-{k},Hub,1,{cell.replace(';', ',')}\n" for k, cell in enumerate(cells.split(",")))
    shop = planned(tmp_path, ROUTINGS, f"Order,Part,Quantity,{heading}\n{rows}", start="2027-03-01 00:00")
    assert [job.deadline and job.deadline / 1440 for job in shop.jobs] == days
