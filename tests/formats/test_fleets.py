"""The fleet of a shop, and the trips of a schedule."""

import json
from dataclasses import replace

import openpyxl
import pytest
from helpers.files import followed, noticed, put, read
from helpers.suites import SUITES, shared

import fjspt
from fjspt import Depot, Fleet, InputError, Instance, Job, Machine, Operation, Schedule, Transport
from fjspt.validate.rule_audit import check_rules

POWERS = {"processing_power": 4, "idle_power": 1}
TEXT = "2 2\n2 1 1 3 1 2 4\n1 1 2 5\n0 1 2\n7 0 4\n8 6 0\n"
TIMES = [["Job", "Op", "Saw", "Mill"], ["A", 1, 3, 4]]
TRAVEL = [[None, "Depot", "Saw", "Mill"], ["Depot", 0, 1, 2], ["Saw", 7, 0, 4], ["Mill", 8, 6, 0]]

SHOP = Instance(
    [Machine("M1"), Machine("M2", setups={"a": {"b": 2}})],
    [
        Job("J1", [Operation({"M1": 3}), Operation({"M2": 4})], family="b"),
        Job("J2", [Operation({"M2": 5})], family="a"),
    ],
    Transport([[0, 4], [6, 0]], 2),
    Depot([1, 2], 2, return_times=[7, 8]),
    fleet=Fleet(2, 0.5),
)
PLAN = Schedule(
    [("J1", 1, "M1", 1, 4), ("J2", 1, "M2", 2, 7), ("J1", 2, "M2", 12, 16)],
    trips=[("J1", 1, 1, 0, 1), ("J2", 1, 2, 0, 2), ("J1", 2, 2, 8, 12)],
)
ROWS = [["Job", "Operation", "Machine", "Start", "End"], *map(list, PLAN.operations)]
SOLUTION = "op 1 1 1 1 4\nop 2 1 2 2 7\nop 1 2 2 12 16\ntr 1 1 1 0 1 0 1\ntr 2 1 2 0 2 0 2\ntr 1 2 2 1 2 8 12\n"


def plan(path, shop=SHOP, **options):
    return noticed(fjspt.read_schedule, path, shop, **options)[0]


def test_the_depots_column_is_kept_only_with_a_fleet(tmp_path):
    path = put(tmp_path, TEXT, "shop.dat")
    plain, notices = noticed(fjspt.read, path)
    assert (plain.depot, plain.fleet) == (Depot([1, 2]), None) and "--vehicles N keeps them" in notices
    shop = read(path, vehicles="2")
    assert (shop.depot.return_times, shop.fleet) == ((7, 8), Fleet(2))
    assert "the fleet" in noticed(fjspt.write, shop, tmp_path / "again.dat")[1]
    assert followed(
        fjspt.read, tmp_path / "again.dat", strict=True, choice=1, depot="first", transport_power=1, **POWERS
    ) == replace(shop, name="again")


def test_the_zeros_that_we_write_are_no_return_times(tmp_path):
    fjspt.write(read(put(tmp_path, TEXT, "shop.dat")), tmp_path / "plain.dat")
    shop = read(tmp_path / "plain.dat", vehicles=1)
    assert shop.depot.return_times is None and "back to the depot is 0" in " ".join(shop.doubts)


def test_the_options_change_a_files_fleet(tmp_path):
    fjspt.write(SHOP, path := tmp_path / "shop.json")
    assert read(path, vehicles=3).fleet == Fleet(3, 0.5)
    assert read(path, empty_power=0).fleet == Fleet(2, 0)
    assert read(path, vehicles="none") == replace(SHOP, fleet=None)
    shop, notices = noticed(fjspt.read, path, transport_power=9)
    assert shop.fleet == SHOP.fleet and "--empty-power" in notices


@pytest.mark.parametrize("vehicles", [0, -1, 1.5, "two", "", True, 10**9, float("nan"), "9" * 5000])
def test_a_bad_number_of_vehicles(tmp_path, vehicles):
    with pytest.raises(InputError, match="vehicles must be a whole number from 1 to 1,000, or 'none'"):
        read(put(tmp_path, TEXT, "shop.dat"), vehicles=vehicles)


def test_a_matrix_of_powers_needs_the_empty_power(tmp_path):
    shop = replace(SHOP, transport=Transport(SHOP.transport.times, [[0, 2], [3, 0]]), fleet=None)
    fjspt.write(shop, path := tmp_path / "shop.json")
    with pytest.raises(InputError, match="--empty-power 3"):
        read(path, vehicles=1)
    assert read(path, vehicles=1, empty_power=3).fleet == Fleet(1, 3)
    assert read(path, vehicles=1, transport_power=3).fleet == Fleet(1)


def test_a_default_power_of_empty_runs_is_doubted(tmp_path):
    fjspt.write(replace(SHOP, transport=None, fleet=Fleet(1)), path := tmp_path / "shop.json")
    assert read(path).doubts == ("shop.json: using default powers: transport 1 (empty runs)",)
    assert read(path, empty_power=1).doubts == read(path, transport_power=1).doubts == ()


@pytest.mark.parametrize(
    "sheets",
    [
        {"Settings": [["Number of vehicles", 2], ["Empty power", 0.5], ["Transport power", 3]]},
        {"Fleet": [["Vehicles", 2], ["Empty power", 0.5], ["Power", 3]]},
        {"Fleet": [["Vehicles", "Power (kW)", "Empty (kW)"], [2, 3, 0.5]]},
        {"Vehicles": [["Name", "Loaded power", "Empty power"], ["Ann", 3, 0.5], ["Bob", 3, 0.5]]},
        {"AGVs": [["AGV", "Count", "Power", "Power empty"], ["Kuka", 2, 3, 0.5]]},
        {"Sheet3": [["Vehicle"], [1], [2]], "Settings": [["Empty power", 0.5], ["AGV power", 3]]},
    ],
)
def test_the_fleet_in_a_workbook(tmp_path, sheets):
    path = put(tmp_path, {"A": TIMES, "Travel": TRAVEL, **sheets})
    shop = read(path, strict=True, **POWERS)
    assert (shop.fleet, shop.transport.power, shop.depot) == (Fleet(2, 0.5), 3, Depot([1, 2], 3, return_times=[7, 8]))
    assert read(path, vehicles=5).fleet == Fleet(5, 0.5)


@pytest.mark.parametrize(
    ("rows", "count"),
    [
        ([["Vehicle"], ["Forklift"]], 1),
        ([["Vehicle"], ["Forklift"], ["AGV"]], 2),
        ([["Vehicle", "Power"], ["Forklift", 2], ["AGV", 2]], 2),
        ([["Vehicle", "Count"], ["AGV", 2], ["Forklift", 1], ["Total", 3]], 3),
        ([["Vehicle", "Count"], ["AGV", 2], ["Truck", 0]], 2),
        ([["Vehicle", "AGV", "Forklift"], ["Count", 2, 1]], 3),
    ],
)
def test_vehicles_that_are_named_like_a_heading(tmp_path, rows, count):
    assert read(put(tmp_path, {"A": TIMES, "Travel": TRAVEL, "Vehicles": rows})).fleet.vehicles == count


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([["Name", "Power"], [None, 2], [None, 2]], "no vehicle has a name"),
        ([["Vehicle"], ["AGV"], ["AGV"]], "listed twice"),
        ([["Vehicle", "Count"], ["AGV", 2], ["Forklift", None]], "the number of 'Forklift' is missing"),
    ],
)
def test_a_sheet_of_vehicles_that_leaves_their_number_open(tmp_path, rows, message):
    with pytest.raises(InputError, match=message):
        read(put(tmp_path, {"A": TIMES, "Travel": TRAVEL, "Vehicles": rows}))


def test_return_times_in_a_list(tmp_path):
    trips = "from,to,time\nLU,Saw,1\nLU,Mill,2\nSaw,Mill,4\nMill,Saw,6\nSaw,LU,7\n"
    shop = read(put(tmp_path, {"A": TIMES}), transport=put(tmp_path, trips, "travel.csv"), vehicles=1)
    assert shop.depot.return_times == (7, 2)


def test_a_published_solution(tmp_path):
    assert plan(put(tmp_path, "makespan 16\n" + SOLUTION, "plan.sol")) == PLAN
    shop = read(shared("data/fjspt/Mk2.dat"), vehicles=2)
    audit = check_rules(shop, plan(shared("data/fjspt/Mk2-two-vehicles.sol"), shop))
    assert (audit.violations, audit.makespan) == ((), 124)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("2 1 2 8 12", "2 2 2 8 12", "line 6.*goes from '2', but by the operations it goes from M1"),
        ("2 1 2 8 12", "2 0 2 8 12", "line 6.*goes from '0'"),
        ("2 0 2 0 2", "2 1 2 0 2", "line 5.*goes from the depot"),
        ("2 0 2 0 2", "2 0 1 0 2", "line 5.*goes to M2"),
    ],
)
def test_places_that_contradict_the_operations(tmp_path, old, new, message):
    path = put(tmp_path, SOLUTION.replace(old, new), "plan.sol")
    with pytest.raises(InputError, match=message):
        plan(path)
    assert followed(fjspt.read_schedule, path, SHOP) == PLAN


@pytest.mark.parametrize(
    "trips",
    [
        [
            ["Job", "Op", "AGV", "Depart", "Arrive"],
            ["J1", 1, "V1", 0, 1],
            ["J2", 1, "V2", 0, 2],
            ["J1", 2, "V2", 8, 12],
        ],
        [["Job", "Step", "Vehicle", "Start", "End"], [1, 1, 0, 0, 1], [2, 1, 1, 0, 2], [1, 2, 1, 8, 12]],
        [
            ["Forklift", "Job", "From", "To", "Pickup", "Delivery"],
            ["Ann", "J1", "Store", "M1", 0, 1],
            ["Bob", "J2", "Store", "M2", 0, 2],
            [None, "empty", "M2", "M1", 2, 8],
            [None, "J1", "M1", "M2", 8, 12],
        ],
    ],
)
def test_other_peoples_sheets_of_trips(tmp_path, trips):
    assert plan(put(tmp_path, {"Sheet1": trips, "Sheet2": ROWS}), strict=True) == PLAN


def test_a_sheet_for_each_vehicle(tmp_path):
    head = ["Job", "Operation", "Depart", "Arrive"]
    sheets = {"Plan": ROWS, "AGV 1": [head, ["J1", 1, 0, 1]], "AGV 2": [head, ["J2", 1, 0, 2], ["J1", 2, 8, 12]]}
    assert plan(put(tmp_path, sheets), strict=True) == PLAN


def test_trips_without_a_vehicle_are_not_dropped_in_silence(tmp_path):
    head, trip = ["Job", "Operation", "Depart", "Vehicle"], ["J1", 1, 0]
    path = put(tmp_path, {"Plan": ROWS, "Trips": [head[:3], trip]})
    with pytest.raises(InputError, match="no column for the vehicle"):
        plan(path)
    assert followed(fjspt.read_schedule, path, SHOP) == Schedule(PLAN.operations)
    on_rows = [[*ROWS[0], "Vehicle", "Departure"], *([*row, None, 0] for row in ROWS[1:])]
    for sheets in ({"Plan": ROWS, "Trips": [head, trip]}, {"Plan": on_rows}):
        assert "trips without a vehicle were left out" in " ".join(plan(put(tmp_path, sheets)).doubts)


@pytest.mark.parametrize("cells", [["1,0", "2,0", "2,8"], ["1,00:00", "2,00:00", "2,00:08"]])
def test_trips_on_the_rows_of_the_operations(tmp_path, cells):
    lines = [",".join(map(str, [*row, more])) for row, more in zip(ROWS, ["Vehicle,Departure", *cells], strict=True)]
    back = plan(put(tmp_path, "\n".join(lines) + "\n"), time_unit="minutes")
    assert back.trips == tuple(trip._replace(arrive=None) for trip in PLAN.trips)


def test_the_work_lists_and_the_summary(tmp_path):
    audit = check_rules(SHOP, PLAN)
    result = fjspt.Result(
        instance="x",
        status="feasible",
        objective="energy",
        lower_bound=0,
        method="auto",
        schedule=PLAN,
        energy=audit.energy,
    )
    fjspt.write_schedule(result, tmp_path / "plan.xlsx", SHOP)
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    assert list(book["Work list"].values)[3][:12] == ("M2", "J1", 2, 12, 16, "M1", 12, None, None, 10, "a", "b")
    assert [row[:9] for row in book["Vehicle lists"].values][1:] == [
        (1, "loaded", "depot", "M1", 0, 1, "J1", 1, 2),
        (2, "loaded", "depot", "M2", 0, 2, "J2", 1, 4),
        (2, "empty", "M2", "M1", 2, 8, "J1", 2, 3),
        (2, "loaded", "M1", "M2", 8, 12, "J1", 2, 8),
    ]
    assert [each.id for each in book["Vehicle lists"].row_breaks.brk] == [2]
    summary = dict(book["Summary"].values)
    keys = (
        "Version",
        "Energy, processing, of which set-ups",
        "Energy, transport, of which empty runs",
        "Vehicle 2, busy (%)",
    )
    assert [summary[key] for key in keys] == [2, 2, 3, 75]
    assert "--vehicles 2" in noticed(fjspt.read_schedule, tmp_path / "plan.xlsx", replace(SHOP, fleet=None))[1]


@pytest.mark.parametrize("suffix", [".xlsx", ".csv"])
def test_the_proven_schedules_audit_the_same_after_a_work_list(tmp_path, suffix):
    lines = map(json.loads, (SUITES / "tiny" / "schedules.jsonl").read_text().splitlines())
    for document in [each for each in lines if "changeover" in each["instance"]][:: 1 if suffix == ".csv" else 3]:
        shop = read(SUITES / "tiny" / f"{document['instance']}.json")
        schedule = plan(put(tmp_path, json.dumps(document), "plan.json"), shop)
        assert noticed(fjspt.write_schedule, schedule, tmp_path / f"plan{suffix}", shop)[1] == ""
        back, notices = noticed(fjspt.read_schedule, tmp_path / f"plan{suffix}", shop)
        audit = check_rules(shop, back)
        assert (notices, audit.violations, audit.energy) == ("", (), check_rules(shop, schedule).energy)


@pytest.mark.parametrize("suffix", [".xlsx", ".csv"])
def test_trips_that_depart_together_keep_their_order(tmp_path, suffix):
    shop = replace(SHOP, depot=Depot([0, 0]), fleet=Fleet(1))
    trips = [("J2", 1, 1, 0, 0), ("J1", 1, 1, 0, 0), ("J1", 2, 1, 8, 12)]
    fjspt.write_schedule(replace(PLAN, trips=trips), tmp_path / f"plan{suffix}", shop)
    assert [trip[:4] for trip in plan(tmp_path / f"plan{suffix}", shop).trips] == [trip[:4] for trip in trips]


@pytest.mark.parametrize("suffix", [".xlsx", ".csv"])
@pytest.mark.parametrize("trips", [[], [("J1", 1, 0, 0, 1), ("J1", 2, 7, 8, 12)]])
def test_a_faulty_plan_stays_as_faulty(tmp_path, suffix, trips):
    faulty = replace(PLAN, trips=trips)
    fjspt.write_schedule(faulty, tmp_path / f"plan{suffix}", SHOP)
    assert check_rules(SHOP, plan(tmp_path / f"plan{suffix}")).violations == check_rules(SHOP, faulty).violations


def test_a_table_names_the_trips_that_it_loses(tmp_path):
    doubled = replace(PLAN, trips=[*PLAN.trips, PLAN.trips[0]])
    assert "1 trip left out" in noticed(fjspt.write_schedule, doubled, tmp_path / "plan.csv", SHOP)[1]


def test_the_trips_of_a_workbook_without_a_fleet_are_not_read(tmp_path):
    fjspt.write_schedule(Schedule(PLAN.operations), tmp_path / "plan.xlsx", replace(SHOP, fleet=None))
    assert noticed(fjspt.read_schedule, tmp_path / "plan.xlsx", SHOP) == (Schedule(PLAN.operations), "")
