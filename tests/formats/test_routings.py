"""A part's routing: what its times are for, steps done outside, alternates and groups of machines."""

import pytest
from helpers.enumeration import optimum
from helpers.files import followed, put, read, routes
from helpers.order_tables import ORDERS, POWERS, ROUTINGS, START, TIMES, grid, planned

import fjspt
from fjspt import InputError


@pytest.mark.parametrize(
    ("routing", "time"),
    [
        ("Machine,Cycle time\nSaw,2", 100),
        ("Machine,Min/pc\nSaw,2", 100),
        ("Machine,Time (min/100 pcs)\nSaw,2", 1),
        ("Machine,Time per lot\nSaw,2", 2),
        ("Machine,Total time\nSaw,2", 2),
        ("Machine,Time per piece,Time per lot\nSaw,2,7", 107),
        ("Machine,Time per piece,Time per lot\nSaw,,7", 7),
        ("Machine,Time per batch,Batch size\nSaw,7,20", 21),
        ("Machine,Time,Per\nSaw,7,lot", 7),
        ("Machine,Time,Per\nSaw,7,10", 35),
        ("Machine,Time,Unit\nSaw,7,min/lot", 7),
        ("Machine,Rate (pcs/h)\nSaw,20", 2.5),
        ("Machine,Pieces per hour,Time per lot (h)\nSaw,20,1", 3.5),
        ("Machine,Time per piece (min),Rate (pcs/h)\nSaw,,20", 150),
        ("Machine,Cycle time,Setup\nSaw,0,9", 9),
        ("Saw (pcs/h)\n20", 2.5),
        ("Saw (min/pc)\n2", 100),
    ],
)
def test_what_a_time_is_for(tmp_path, routing, time):
    head, row = routing.split("\n")
    shop = planned(tmp_path, f"Part,Step,{head}\nHub,1,{row}\n", "Order,Part,Qty\nA,Hub,50\n")
    assert routes(shop) == {"A": [{"Saw": time}]} and not any("multiplied" in doubt for doubt in shop.doubts)


def test_a_plain_time_is_a_guess_for_a_part_and_a_question_for_an_order(tmp_path):
    shop = planned(tmp_path, ROUTINGS.replace(" per piece", ""))
    assert list(routes(shop).values()) == TIMES and "for one piece, and multiplied by 'Quantity'" in shop.doubts[0]
    path = put(tmp_path, "Order,Step,Machine,Qty,Time\nA,1,Saw,50,2\nA,2,Mill,40,3\n")
    shops = [followed(fjspt.read, path, choice=choice) for choice in (0, 1)]
    assert [routes(shop)["A"] for shop in shops] == [[{"Saw": 100}, {"Mill": 120}], [{"Saw": 2}, {"Mill": 3}]]
    assert [shop.jobs[0].quantity for shop in shops] == [50, 50]


def test_steps_outside_at_either_end_move_the_dates(tmp_path):
    rows = (
        "Hub,10,Outside,60,\nHub,20,Saw,2,5\nHub,20A,Subcontract,480,\nHub,30,Mill,4,\nHub,40,,100,\nPin,10,extern,9,\n"
    )
    routings, orders = f"Part,Step,Machine,Cycle time,Wait after\n{rows}", "Order,Part,Qty,Release,Due\n"
    shop = planned(tmp_path, routings, orders + "A,Hub,10,7,900\nB,Pin,1,,\n")
    (job,) = shop.jobs
    assert [(dict(each.times), each.wait) for each in job.operations] == [({"Saw": 20}, 485), ({"Mill": 40}, 0)]
    assert (job.release, job.deadline) == (67, 800) and optimum(shop, "makespan").value == 67 + 20 + 485 + 40
    assert all(words in "\n".join(shop.doubts) for words in ("without a machine", "wholly outside", "end with a wait"))
    with pytest.raises(InputError, match=r"less its last wait of 100.*--soft-deadlines"):
        planned(tmp_path, routings, orders + "A,Hub,10,7,90\n")
    assert planned(tmp_path, routings, orders + "A,Hub,10,7,90\n", soft_deadlines=True).jobs[0].due == -10


def test_a_flag_and_a_lead_time_make_a_wait(tmp_path):
    rows = "Hub,10,Saw,2,False,0\nHub,20,Plating,0,True,2\nHub,30,Mill,4,False,0\n"
    shop = planned(tmp_path, f"Part,Step,Machine,Cycle time (min),SubContract,DaysOut\n{rows}", ORDERS[:31])
    assert [each.wait for each in shop.jobs[0].operations] == [2880, 0] and len(shop.machines) == 2


def test_an_alternate_takes_its_own_time_and_power(tmp_path):
    head = "Job,Step,Work centre,Cycle time,Alt work centre,Alt time,Qty,Power,Setup\n"
    shop = read(put(tmp_path, head + "A,1,Saw,2,Laser,3,10,7,5\nA,2,Mill,4,Saw,,10,9,6\n"))
    assert routes(shop) == {"A": [{"Saw": 20, "Laser": 30}, {"Mill": 40, "Saw": 40}]}
    assert [each.processing_power for each in shop.machines] == [7, 4, 9]
    assert [each.setup for each in shop.jobs[0].operations] == [5, 6]


def test_like_machines_by_a_count_or_a_list(tmp_path):
    sheets = {
        "Routing": grid("Job,Step,Machine,Time\nA,1,Saw,2\nA,2,Mill,4"),
        "Machines": grid("Machine,Count,Power\nSaw,1,3\nMill,2,8"),
        "Travel": grid(",Saw,Mill\nSaw,0,5\nMill,6,0"),
    }
    shop = read(put(tmp_path, sheets))
    assert [(each.name, each.processing_power) for each in shop.machines] == [("Saw", 3), ("Mill 1", 8), ("Mill 2", 8)]
    assert shop.transport.times == ((0, 5, 5), (6, 0, 0), (6, 0, 0))
    listed = {"Routing": sheets["Routing"], "Machines": grid("Machine,Power\nSaw,3\nMill 1,8\nMill 2,8")}
    other = read(put(tmp_path, listed | {"Groups": [["Work centre", "Machines"], ["Mill", "Mill 1, Mill 2"]]}))
    assert (other.machines, other.jobs) == (shop.machines, shop.jobs)


@pytest.mark.parametrize("name", ["All", "any", "TBD", "X", "NA"])
def test_a_machine_may_be_named_like_none(tmp_path, name):
    shop = read(put(tmp_path, f"Job,Operation,Machine,Time\nHub,1,{name},6\nHub,2,Mill,3\n"), **POWERS)
    assert routes(shop) == {"Hub": [{name: 6}, {"Mill": 3}]}
    assert any("a machine of its own" in doubt for doubt in shop.doubts) == (name != "X")


def test_a_mistyped_date_does_not_turn_its_column_into_plain_times(tmp_path):
    with pytest.raises(InputError, match="20270231"):
        planned(tmp_path, ROUTINGS, "Order,Part,Quantity,Due\nA,Hub,1,20270302\nB,Hub,1,20270231\n", **START)


@pytest.mark.parametrize(
    ("headings", "cells", "time"),
    [
        ("Hours per hundred", "4", 2),
        ('"Run hours per 1,000 pcs"', "40", 2),
        ("Hrs/M", "40", 2),
        ("Time per load (min),Load size", "30,20", 90),
        ("Minutes each,Fixed minutes", "1,20", 70),
    ],
)
def test_times_for_many_pieces(tmp_path, headings, cells, time):
    shop = planned(tmp_path, f"Part,Step,Machine,{headings}\nHub,10,Saw,{cells}\n")
    assert routes(shop)["A-1"] == [{"Saw": time}]


def test_kilowatts_that_an_export_has_split_are_no_watts(tmp_path):
    machines = put(tmp_path, "Machine,Processing Power (K W),Idle Power (K W)\nSaw,4,1\nMill,9,2\n", "m.csv")
    shop = read(put(tmp_path, ROUTINGS), machines=machines)
    assert [each.processing_power for each in shop.machines] == [4, 9]


def test_a_rate_for_a_shift_does_not_say_how_long_that_is(tmp_path):
    with pytest.raises(InputError, match="how many hours"):
        planned(tmp_path, "Part,Step,Machine,Output per shift\nHub,10,Saw,400\n")


@pytest.mark.parametrize(
    ("step", "wait"),
    [
        ("Outside: Acme,2880,,", 2880),
        ("Hardening (external),2880,,", 2880),
        ("Supplier,2 days,,", 2880),
        ("Acme,2880,Subcontract,", 2880),
        ("Acme,,,2", 2880),
        ("External grinder,3,,", 0),
        ("Grinder (external),3,,", 0),
    ],
)
def test_how_a_step_says_that_it_is_done_outside(tmp_path, step, wait):
    routing = f"Part,Step,Machine,Min/pc,Type,Lead time (days)\nHub,1,Saw,1,,\nHub,2,{step}\nHub,3,Mill,1,,\n"
    assert planned(tmp_path, routing).jobs[0].operations[0].wait == wait


def test_no_machine_of_a_group_is_left_idle_in_silence(tmp_path):
    def with_machines(rows):
        return planned(tmp_path, ROUTINGS, machines=put(tmp_path, f"Machine,Work centre\nS1,Saw\n{rows}\n", "m.csv"))

    assert routes(with_machines('M1,Mill\nM2,"Mill, Saw"'))["A-2"] == [{"S1": 20, "M2": 20}, {"M1": 40, "M2": 40}]
    assert routes(with_machines("M1,Mill\nM2,MILL"))["A-2"][1] == {"M1": 40, "M2": 40}
    assert "similar names" in with_machines("M1,Mill\nM2,Mill.").doubts[0]
    assert "without a group run nothing: 'M2'" in with_machines("M1,Mill\nM2,").doubts[0]
    assert "'M2' runs nothing" in with_machines("Mill,Mill\nM2,Mill").doubts[0]
