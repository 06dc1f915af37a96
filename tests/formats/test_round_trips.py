"""Whatever is written reads back."""

import csv
import json
import re
from dataclasses import replace

import openpyxl
import pytest
from helpers.files import noticed, read, routes
from helpers.shops import random_shop
from helpers.suites import SUITES
from hypothesis import given, settings
from hypothesis import strategies as st

import fjspt
from fjspt import Depot, Fleet, Instance, Job, Machine, Operation, Schedule, Transport
from fjspt.instances.rules import setup
from fjspt.schedules.schedule import from_starts

AWKWARD = [
    *("=A1", "+1", "-", "@x", "007", "7", "1e3", "1,5", "0", "1", "2", "1.0", " lead", "lead", "trail ", "a  b", "a b"),
    *(
        "车床",
        "Фреза",
        "a",
        "A",
        "'q",
        "q'",
        '"',
        "a,b",
        "a;b",
        "a\tb",
        "a\nb",
        "a\rb",
        "\x01",
        "_x0041_",
        "#REF!",
        "# 1",
    ),
    *(
        "job",
        "Operation",
        "Time",
        "time 1",
        "Deadline",
        "Machine",
        "Start",
        "Total",
        "Depot",
        "LU",
        "From",
        "To",
        "n/a",
    ),
    *(
        "M0",
        "M1",
        "m1",
        "M2",
        "J1",
        "J2",
        "TRUE",
        "2024-01-02",
        "1:30",
        "Saw (min)",
        "M1, M2",
        "sep=;",
        "Name",
        "Setup",
    ),
    *("Sku", "Qty", "Shift", "Saw hrs", "1 2", "M1 M2", "a and b", "{1}", "TBD", "Sum", "Shaft", "Shft"),
    *("Family", "Set-up time", "Setup a", "All", "*", "none", "x", "From \\ to", "Vehicle", "empty", "Next", "Before"),
    *("Format", "Power", "Idle", "makespan", "Distance", "\ufeffx", "Release", "Order", "// x", "Machines", "9999"),
]
names = st.sampled_from(AWKWARD) | st.text(
    st.characters(codec="utf-8", exclude_characters="\0"), min_size=1, max_size=5
)
names = names.filter(str.strip)
amounts = st.sampled_from([0.1 + 0.2, 1 / 3, 1.234, 1234, 99, 999, 1000, 9999, 1e9, 1e-5]) | st.floats(1e-5, 1e9)


@st.composite
def shops(draw):
    """A shop with every kind of rule, awkward names and awkward numbers."""
    shop = random_shop(draw(st.integers(0, 10**6)), machines=draw(st.integers(1, 4)))

    def unique(count):
        return draw(st.lists(names, min_size=count, max_size=count, unique=True))

    renamed = dict(zip([machine.name for machine in shop.machines], unique(len(shop.machines)), strict=True))

    def operation(old):
        times = {renamed[name]: draw(st.just(time) | amounts) for name, time in old.times.items()}
        return Operation(times, {renamed[name]: power for name, power in old.powers.items()}, old.transport)

    count = len(renamed)
    square = st.lists(st.lists(st.just(0) | amounts, min_size=count, max_size=count), min_size=count, max_size=count)
    return replace(
        shop,
        name=draw(names),
        machines=[replace(machine, name=renamed[machine.name]) for machine in shop.machines],
        jobs=[
            replace(job, name=name, operations=list(map(operation, job.operations)))
            for job, name in zip(shop.jobs, unique(len(shop.jobs)), strict=True)
        ],
        transport=draw(
            st.just(shop.transport) | st.builds(Transport, st.none() | square, st.none() | amounts | square)
        ),
    )


@st.composite
def shops_of_version_2(draw):
    """Any mix of a fleet, return times, families and set-ups."""
    shop = draw(shops())
    pool = draw(st.lists(names, max_size=4, unique=True))
    family, time = st.sampled_from([None, *pool]), st.just(0) | amounts

    def operation(old):
        setup = st.none() | time | st.dictionaries(st.sampled_from(list(old.times)), time)
        return replace(old, family=draw(family), setup=draw(setup))

    jobs = [replace(job, family=draw(family), operations=list(map(operation, job.operations))) for job in shop.jobs]
    machines = [replace(each, family=draw(family), setup_power=draw(st.none() | time)) for each in shop.machines]
    had = {each.family for each in (*machines, *jobs, *(step for job in jobs for step in job.operations))} - {None}
    known = st.sampled_from(sorted(had))
    matrices = st.dictionaries(known, st.dictionaries(known, time)) if had else st.just({})
    matrices = draw(st.sampled_from([matrices, st.just(draw(matrices))]))
    needs_power = shop.transport and isinstance(shop.transport.power, tuple)
    returns = shop.depot and st.sampled_from([None, shop.depot.times]) | st.tuples(*[time] * len(machines))
    return replace(
        shop,
        jobs=jobs,
        machines=[replace(each, setups=draw(matrices)) for each in machines],
        fleet=draw(st.none() | st.builds(Fleet, st.integers(1, 3), time if needs_power else st.none() | time)),
        depot=shop.depot and replace(shop.depot, return_times=draw(returns)),
    )


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("round")


def again(shop, path):
    notices = noticed(fjspt.write, shop, path)[1]
    return read(path), notices


@pytest.mark.parametrize("suffix", [".json", ".xlsx"])
@given(shop=shops())
def test_json_and_workbooks_hold_everything(folder, suffix, shop):
    back, notices = again(shop, folder / f"shop{suffix}")
    assert (back, notices) == (shop, "")
    assert not [doubt for doubt in back.doubts if not re.search("default powers|travel time|one direction", doubt)]


@settings(max_examples=40)
@given(shop=shops_of_version_2())
def test_a_workbook_holds_fleets_and_set_ups(folder, shop):
    back, notices = again(shop, folder / "shop.xlsx")
    assert (back, notices) == (shop, "")
    assert not [doubt for doubt in back.doubts if not re.search("default powers|travel time|one direction", doubt)]


@settings(max_examples=25)
@given(shop=shops_of_version_2())
def test_a_table_holds_families_and_own_set_ups(folder, shop):
    def essence(shop):
        steps = [(job, step) for job in shop.jobs for step in job.operations]
        times = [{name: setup.own_time(step, name) for name in step.times} for _, step in steps]
        return [setup.family_of(*pair) for pair in steps], times, [each.setup_power for each in shop.machines]

    back, notices = again(shop, folder / "shop.csv")
    assert essence(back) == essence(shop)
    assert ("the fleet" in notices) == bool(shop.fleet)
    assert ("changeover times" in notices) == any(machine.setups for machine in shop.machines)
    assert ("set up for" in notices) == any(machine.family for machine in shop.machines)


def test_large_shops_with_set_ups_take_the_long_forms(tmp_path, monkeypatch):
    monkeypatch.setattr("fjspt.formats.tables.shop_writer._ROOMY", 0)
    monkeypatch.setattr("fjspt.formats.tables.shop_writer._MOST_ACROSS", 0)
    machines = [Machine(f"Cell {k}", setups={"*": {"To": k}} if k % 2 else {}) for k in range(20)]
    steps = [Operation({"Cell 9": 3, "Cell 1": 2}, family="*", setup=0), Operation({"Cell 2": 4}, setup={"Cell 2": 1})]
    shop = Instance(machines, [Job("Shaft", steps, family="To")])
    assert again(shop, tmp_path / "shop.xlsx") == (shop, "")


@pytest.mark.parametrize("suffix", [".csv", ".tsv"])
@given(shop=shops())
def test_a_table_holds_all_but_travel_and_shop_rules(folder, suffix, shop):
    jobs = [
        replace(job, transport=None, operations=[replace(each, transport=None) for each in job.operations])
        for job in shop.jobs
    ]
    assert again(shop, folder / f"shop{suffix}")[0] == Instance(shop.machines, jobs)


@given(shop=shops())
def test_text_holds_the_times(folder, shop):
    noticed(fjspt.write, shop, folder / "shop.fjs")
    back = read(folder / "shop.fjs", format="fjs")  # jobs of one operation can fit another dialect too
    numbers = {machine.name: f"M{k}" for k, machine in enumerate(shop.machines, 1)}
    expected = [[{numbers[name]: time for name, time in each.items()} for each in job] for job in routes(shop).values()]
    assert list(routes(back).values()) == expected
    assert (back.depot and back.depot.times) == (shop.depot and shop.depot.times)
    if shop.transport and shop.transport.times:
        assert back.transport.times == shop.transport.times


@pytest.mark.parametrize("suffix", [".json", ".xlsx", ".csv", ".tsv"])
@settings(max_examples=30)
@given(shop=shops(), data=st.data())
def test_schedules_read_back(folder, suffix, shop, data):
    index = {machine.name: k for k, machine in enumerate(shop.machines)}
    operations = [operation for job in shop.jobs for operation in job.operations]
    machines = [index[data.draw(st.sampled_from(list(operation.times)))] for operation in operations]
    schedule = from_starts(shop, machines, [data.draw(amounts) for _ in operations])
    fjspt.write_schedule(schedule, folder / f"plan{suffix}", shop)
    back, notices = noticed(fjspt.read_schedule, folder / f"plan{suffix}", shop)
    assert (sorted(back), notices) == (sorted(schedule), "")


@pytest.mark.parametrize("suffix", [".xlsx", ".csv"])
def test_every_awkward_name_at_once(tmp_path, suffix):
    jobs = [Job(name, [Operation({name: 5, "a": 6})]) for name in AWKWARD]
    shop = Instance([Machine(name) for name in AWKWARD], jobs)
    assert again(shop, tmp_path / f"shop{suffix}")[0] == shop


def test_a_generated_shop_is_whole_in_text(tmp_path):
    shop = fjspt.generate(4, 3)
    assert again(shop, tmp_path / "4J3M.fjs") == (shop, "")


def test_a_format_says_what_it_cannot_hold(tmp_path):
    jobs = [Job("Shaft", [Operation({"M1": 3})], release=2)]
    shop = Instance([Machine("M1", 7)], jobs, depot=Depot([4]), deadline=50, idle_policy="first_to_last")
    table, text = again(shop, tmp_path / "a.csv")[1], again(shop, tmp_path / "a.fjs")[1]
    assert "cannot hold the depot, the shop's deadline, the idle policy;" in table
    assert all(part in text for part in ("names", "machines' powers", "releases", "deadline", "idle policy"))
    assert "depot" not in text


def test_a_large_sparse_shop_is_written_in_long_form(tmp_path, monkeypatch):
    monkeypatch.setattr("fjspt.formats.tables.shop_writer._ROOMY", 0)
    machines = [Machine(f"Cell {k}") for k in range(20)]
    shop = Instance(machines, [Job("Shaft", [Operation({"Cell 9": 3}, {"Cell 9": 0}), Operation({"Cell 2": 4})])])
    assert again(shop, tmp_path / "shop.xlsx")[0] == shop
    assert openpyxl.load_workbook(tmp_path / "shop.xlsx")["Operations"]["C1"].value == "Machine"


def test_formulas_stay_text(tmp_path):
    shop = Instance([Machine("=B2")], [Job("=A1", [Operation({"=B2": 3})])], name="=C3")
    schedule = Schedule([("=A1", 1, "=B2", 0, 3)])
    for suffix in ("xlsx", "csv"):
        fjspt.write(shop, tmp_path / f"shop.{suffix}")
        fjspt.write_schedule(schedule, tmp_path / f"plan.{suffix}", shop)
    for stem in ("shop", "plan"):
        cells = [cell for sheet in openpyxl.load_workbook(tmp_path / f"{stem}.xlsx") for row in sheet for cell in row]
        assert {cell.data_type for cell in cells if str(cell.value).startswith("=")} == {"s"}
        with open(tmp_path / f"{stem}.csv", newline="") as file:
            assert {"'=A1", "'=B2"} <= {cell for row in csv.reader(file) for cell in row}


def test_a_placeholder_typed_into_our_template_is_still_caught(tmp_path):
    fjspt.write(fjspt.generate(2, 2), tmp_path / "shop.xlsx")
    book = openpyxl.load_workbook(tmp_path / "shop.xlsx")
    book["Operations"]["C2"] = 9999
    book.save(tmp_path / "shop.xlsx")
    with pytest.raises(fjspt.InputError, match=r"row 2: 9999 .* --cannot 9999"):
        read(tmp_path / "shop.xlsx")


def test_the_work_list_shows_each_machines_work_and_the_trips(tmp_path):
    machines = [Machine("Lathe"), Machine("Mill")]
    shop = Instance(
        machines, [Job("Shaft", [Operation({"Mill": 5}), Operation({"Lathe": 9})])], Transport([[0, 4], [6, 0]], 2)
    )
    fjspt.write_schedule(Schedule([("Shaft", 1, "Mill", 0), ("Shaft", 2, "Lathe", 12)]), tmp_path / "plan.xlsx", shop)
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    assert [row[:9] for row in book["Work list"].values][1:] == [
        ("Lathe", "Shaft", 2, 12, 21, "Mill", 11, None, None),
        ("Mill", "Shaft", 1, 0, 5, None, None, "Lathe", 6),
    ]
    assert [row[:7] for row in book["Trips"].values][1:] == [("Shaft", 2, "Mill", "Lathe", 5, 11, 12)]


@pytest.mark.parametrize("suffix", [".json", ".xlsx", ".csv"])
def test_a_result_without_a_schedule(tmp_path, suffix):
    shop = read(SUITES / "figure1" / "figure1.json")
    result = fjspt.Result(
        instance="x", status="infeasible", objective="energy", lower_bound=float("inf"), method="auto"
    )
    fjspt.write_schedule(result, tmp_path / f"plan{suffix}", shop)
    with pytest.raises(fjspt.InputError, match="holds no schedule"):
        fjspt.read_schedule(tmp_path / f"plan{suffix}", shop)
    if suffix == ".json":
        document = json.loads((tmp_path / "plan.json").read_text())
        assert [document[key] for key in ("operations", "energy", "makespan", "lower_bound")] == [None] * 4
