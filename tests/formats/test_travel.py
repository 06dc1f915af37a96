"""The travel matrix, and the other options that apply to every format."""

from dataclasses import replace

import pytest
from helpers.files import LONG, noticed, put, read

import fjspt
from fjspt import Depot, InputError, Instance, Job, Machine, Operation, Transport

SHOP = "1 3\n3 1 1 5 1 2 6 1 3 7\n"
TIMES = ((0, 4, 5), (6, 0, 7), (8, 9, 0))


def travel(folder, matrix, **options):
    shop = read(put(folder, SHOP, "shop.fjs"), transport=put(folder, matrix, "travel.txt"), **options)
    return shop.transport.times, shop.depot and shop.depot.times


@pytest.mark.parametrize(
    "matrix",
    [
        "0 4 5\n6 0 7\n8 9 0",
        "3\n0 4 5\n6 0 7\n8 9 0",
        "3 3\n0 4 5\n6 0 7\n8 9 0",
        "# minutes\n0,0 4,0 5,0\n6,0 0,0 7,0\n8,0 9,0 0,0",
        "Travel times in the hall\n0;4;5\n6;0;7\n8;9;0",
        "0\t4\t5\t\n6\t0\t7\t\n8\t9\t0\t\n",
        ",4,5\n6,,7\n8,9,",
        "- 4 5\n6 - 7\n8 9 -",
        "[[0, 4, 5], [6, 0, 7], [8, 9, 0]]",
        ",M3,m1,M2\nM2,7,6,0\nM1,5,0,4\nM3,0,8,9",
        "M3 M1 M2\nM2 7 6 0\nM1 5 0 4\nM3 0 8 9",
        "M3,M1,M2\n0,8,9\n5,0,4\n7,6,0",
        ",M1,M2,M3\n,0,4,5\n,6,0,7\n,8,9,0",
        ",,To,,\n,,M1,M2,M3\nFrom,M1,0,4,5\n,M2,6,0,7\n,M3,8,9,0",
        "M1,0,4,5\nM2,6,0,7\nM3,8,9,0",
        "from/to,1,2,3\n1,0,4,5\n2,6,0,7\n3,8,9,0",
        ",0,1,2\n0,0,4,5\n1,6,0,7\n2,8,9,0",
        "0,1,2\n0,4,5\n6,0,7\n8,9,0",
        "1 2 3\n1 0 4 5\n2 6 0 7\n3 8 9 0",
        "to\\from,M1,M2,M3\nM1,0,6,8\nM2,4,0,9\nM3,5,7,0",
        "from,to,time\nM1,M2,4\nM1,M3,5\nM2,M1,6\nM2,M3,7\nM3,M1,8\nM3,M2,9",
    ],
)
def test_shapes_of_one_matrix(tmp_path, matrix):
    assert travel(tmp_path, matrix) == (TIMES, None)


@pytest.mark.parametrize(
    ("matrix", "options"),
    [
        ("0 3 2 1\n9 0 4 5\n9 6 0 7\n9 8 9 0", {}),
        ("0 4 5 9\n6 0 7 9\n8 9 0 9\n3 2 1 0", {"depot": "last"}),
        (",M0,M1,M2,M3\nM0,0,3,2,1\nM1,9,0,4,5\nM2,9,6,0,7\nM3,9,8,9,0", {}),
        (",M1,M2,M3\nM1,0,4,5\nM2,6,0,7\nM3,8,9,0\nWarehouse,3,2,1", {}),
        (",M1,M2,M3\nGoods in,3,2,1\nM1,0,4,5\nM2,6,0,7\nM3,8,9,0", {"depot": "first"}),
    ],
)
def test_depots(tmp_path, matrix, options):
    assert travel(tmp_path, matrix, **options) == (TIMES, (3, 2, 1))
    assert travel(tmp_path, matrix, **(options | {"depot": "none"}))[1] is None


def test_a_unit_in_the_title_is_converted(tmp_path):
    matrix = "0 4 5\n6 0 7\n8 9 0"
    assert travel(tmp_path, "Travel (h)\n" + matrix, time_unit="minutes")[0][0] == (0, 240, 300)
    assert travel(tmp_path, "Hall H\n" + matrix, time_unit="minutes")[0] == TIMES


@pytest.mark.parametrize(
    ("matrix", "notice"),
    [
        ("Distance (m),M1,M2,M3\nM1,0,4,5\nM2,6,0,7\nM3,8,9,0", "says 'Distance (m)', but"),
        ("0 4 5\n0 0 7\n0 0 0", "every trip is 0 in one direction"),
    ],
)
def test_a_matrix_that_may_mean_something_else_is_read_with_a_notice(tmp_path, matrix, notice):
    shop = put(tmp_path, SHOP, "shop.fjs")
    assert notice in noticed(fjspt.read, shop, transport=put(tmp_path, matrix, "travel.txt"))[1]


def test_a_triangle_is_mirrored(tmp_path):
    assert travel(tmp_path, ",M1,M2,M3\nM1,0,4,5\nM2,,0,7\nM3,,,0")[0] == ((0, 4, 5), (4, 0, 7), (5, 7, 0))


@pytest.mark.parametrize(
    ("matrix", "message"),
    [
        ("0 4\n6 0", "2 x 2, but travel times for 3 machines"),
        ("0 4 5\n6 0 7\n8 9", "line 3"),
        ("0,4,5\n6,0,7\n8,9", "cut off"),
        ("0 4 5\n6 0 7", "2 x 3"),
        ("0 4 5 1\n6 0 7 1\n8 9 0 1", "3 x 4"),
        ("0 4 5\n6 0 -7\n8 9 0", "line 2, column 3.*negative"),
        ("0 4 5\n6 0 7\nnan 9 0", "line 3, column 1"),
        ("0,4,5\n6,0,\n8,9,0", "line 2, column 3: the time from 'M2' to 'M3' is missing"),
        (",M1,M2,M3\nM1,0,4,5\nM2,6,0,7", "from 'M3' to 'M1' is missing"),
        (",M1,M2,Saw\nM1,0,4,5\nM2,6,0,7\nSaw,8,9,0", "no machine 'M3'"),
        (",M1,M2,M3\nGoods in,3,2,1\nM1,0,4,5\nM2,6,0,7\nM3,8,9,0", "'Goods in'.*--depot first"),
        ("Set-up times\n0 4 5\n6 0 7\n8 9 0", "does not hold travel times"),
    ],
)
def test_faulty_matrices(tmp_path, matrix, message):
    with pytest.raises(InputError, match=f"travel.txt.*{message}"):
        travel(tmp_path, matrix)


def test_a_bare_matrix_needs_an_order_of_the_machines(tmp_path):
    shop, matrix = put(tmp_path, LONG), put(tmp_path, "0 4\n6 0", "travel.txt")
    with pytest.raises(InputError, match="order open"):
        read(shop, transport=matrix)
    listed = read(shop, transport=matrix, machines=put(tmp_path, "machine\nMill\nLathe\n", "machines.csv"))
    assert [machine.name for machine in listed.machines] == ["Mill", "Lathe"]


@pytest.mark.parametrize("suffix", ["json", "xlsx"])
def test_overrides(tmp_path, suffix):
    own = Transport([[0, 1], [1, 0]], 9)
    job = Job("A", [Operation({"M1": 3}, {"M1": 8}), Operation({"M2": 3}, transport=Transport(power=9))], 0, 70, own)
    shop = Instance([Machine("M1"), Machine("M2")], [job], Transport([[0, 2], [2, 0]], 5), Depot([1, 1], 5), 90)
    fjspt.write(shop, tmp_path / f"shop.{suffix}")
    changed, notices = noticed(
        fjspt.read,
        tmp_path / f"shop.{suffix}",
        transport=put(tmp_path, "0 3 3\n0 0 4\n0 6 0", "travel.txt"),
        deadline=0,
        idle_policy="first_to_last",
        processing_power=2,
        idle_power=0,
        transport_power=3,
    )
    job = replace(job, operations=[Operation({"M1": 3}), Operation({"M2": 3})], transport=Transport(own.times))
    machines = [Machine("M1", 2, 0), Machine("M2", 2, 0)]
    assert changed == Instance(machines, [job], Transport([[0, 4], [6, 0]], 3), Depot([3, 3], 3), 0, "first_to_last")
    assert all(part in notices for part in ("of 1 operation", "of 2 jobs or operations", "own travel times"))


def test_only_powers_that_nobody_gave_are_announced(tmp_path):
    path = put(tmp_path, SHOP + "0 4 5\n6 0 7\n8 9 0", "shop.fjs")
    assert "default powers: processing 4, idle 1, transport 1;" in noticed(fjspt.read, path)[1]
    assert "default powers: idle 1;" in noticed(fjspt.read, path, processing_power=1, transport_power=0)[1]


@pytest.mark.parametrize(
    "options",
    [
        {"format": "xml"},
        {"idle_policy": "x"},
        {"deadline": -1},
        {"idle_power": float("nan")},
        {"cannot": "x"},
        {"encoding": "x"},
    ],
)
def test_bad_options_are_named(tmp_path, options):
    with pytest.raises(InputError, match=next(iter(options))):
        read(put(tmp_path, SHOP, "shop.fjs"), **options)
