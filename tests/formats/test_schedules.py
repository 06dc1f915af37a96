"""Schedules from other tools."""

import pytest
from helpers.files import noticed, put

import fjspt
from fjspt import InputError, Instance, Job, Machine, Operation

SHOP = Instance(
    [Machine("Lathe"), Machine("Mill")],
    [
        Job("Shaft", [Operation({"Lathe": 12}), Operation({"Lathe": 9, "Mill": 5})]),
        Job("Pin", [Operation({"Mill": 8})]),
    ],
)
ROWS = [("Pin", 1, "Mill", 0, 8), ("Shaft", 1, "Lathe", 0, 12), ("Shaft", 2, "Mill", 12.5, 17.5)]
NAMED = "job,operation,machine,start,end\nShaft,1,Lathe,0,12\nPin,1,Mill,0,8\nShaft,2,Mill,12.5,17.5\n"
FROM_ZERO = "0 0 0 0 12\n0 1 1 12.5 17.5\n1 0 1 0 8\n"
HEADER = ["Job", "Op", "Start", "End"]


def rows(folder, content, shop=SHOP, **options):
    schedule, notices = noticed(fjspt.read_schedule, put(folder, content, "plan.txt"), shop, **options)
    return sorted(schedule), notices


@pytest.mark.parametrize(
    "content",
    [
        NAMED,
        NAMED.split("\n", 1)[1],
        NAMED.replace(",", ";").replace(".", ",").upper().encode("utf-16"),
        NAMED.replace(",", " | "),
        NAMED.replace(",1,", ",10,").replace(",2,", ",20,"),
        NAMED.replace(",2,", ",1A,"),
        FROM_ZERO,
        FROM_ZERO.replace(" ", "\t"),
        "Solved in 3 s\njobs 2 machines 2\n# a comment\n" + FROM_ZERO + "makespan 17.5\n",
        "# machine job op end start\n0 0 0 12 0\n1 0 1 17.5 12.5\n1 1 0 8 0\n",
        "1 1 1 0 12\n1 2 2 12.5 17.5\n2 1 2 0 8\n",
        "1 1 0 0 12\n1 2 1 12.5 17.5\n2 1 1 0 8\n",
        "J0 O0 M0 0 12\nJ0 O1 M1 12.5 17.5\nJ1 O0 M1 0 8\n",
        "J1 O11 M1 0 12\nJ1 O12 M2 12.5 17.5\nJ2 O21 M2 0 8\n",
        "0 0 0 0 12\n0 1 1 12.5 5\n1 0 1 0 8\n",
        "Resource,Order,Step,Begin,Duration\nLathe,Shaft,1,0,12\nMill,Pin,1,0,8\n,Shaft,2,12.5,5\n",
        "Job 0 Op 0 Machine 0 Start 0 End 12\nJob 0 Op 1 Machine 1 Start 12,5 End 17,5\n"
        "Job 1 Op 0 Machine 1 Start 0 End 8",
        "Optimal.\njob=Pin,op=1,machine=Mill,start=0,duration=8\njob=Shaft,op=1,machine=Lathe,start=0,duration=12\n"
        "Job 'Shaft', operation 2 -> on machine Mill: start time 12.5, processing time 5\nMakespan: 17.5\n",
        "(0, 0, 0, 0, 12)\r\n(0, 1, 1, 12.5, 17.5),\r\n(1, 0, 1, 0, 8)",
        "Job,Machine,Start,End\nShaft,Mill,12.5,17.5\nShaft,Lathe,0,12\nPin,Mill,0,8\n",
        FROM_ZERO.replace("1 0 1 0 8", "1 2 1 0 8"),
        "   job  op  machine  start   end\n0  0  0  0  0.0  12.0\n1  0  1  1  12.5  17.5\n2  1  0  1  0.0  8.0\n",
        "Status: OPTIMAL\nJob  Operation  Machine  Start time  End time\n---  ---  ---  ---  ---\n"
        "Job 1  O1,1  Machine 1  0  12\nJob 1  O1,2  Machine 2  12.5  17.5\n"
        "Job 2  O2,1  Machine 2  0  8\n\nMakespan: 17.5",
        FROM_ZERO + "Optimal schedule length: 17.5\n",
        "Machine Lathe:\n job Shaft op 1 start 0 end 12\n"
        "Machine Mill:\n job Pin op 1 start 0 end 8\n job Shaft op 2 start 12.5 end 17.5\n",
        NAMED.replace("job,operation,machine,start,end", "OF,Opération,Poste,Von,Bis"),
        NAMED.replace("operation", "order"),
        "job,op,machine,Start (s),End (s)\nShaft,1,Lathe,0,720\nPin,1,Mill,0,480\nShaft,2,Mill,750,1050\n",
        NAMED.replace("Shaft,2", "Shaft,3") + "Shaft,2,Wash,12,12\n",
        NAMED + "Makespan,17.5\nTotal energy,100\n",
        {"Lathe": [HEADER, ["Shaft", 1, 0, 12]], "Mill": [HEADER, ["Pin", 1, 0, 8], ["Shaft", 2, 12.5, 17.5]]},
    ],
)
def test_ways_to_write_one_schedule(tmp_path, content):
    assert rows(tmp_path, content)[0] == ROWS


def test_the_reading_is_stated(tmp_path):
    assert rows(tmp_path, NAMED)[1] == ""
    notices = rows(tmp_path, "Shaft 0 1 0\nShaft 1 2 12\nPin 0 2 0\n")[1]
    assert "read as job, operation, machine, start;" in notices
    assert "jobs by name, operations numbered from 0, machines numbered from 1" in notices


def test_operations_without_numbers_are_said_to_follow_their_starts(tmp_path):
    read, notices = rows(tmp_path, "Job,Machine,Start\nShaft,Mill,0\nShaft,Lathe,5\n", count_from=0)
    assert read == [("Shaft", 1, "Mill", 0, None), ("Shaft", 2, "Lathe", 5, None)]
    assert "in the order of their starts" in notices


def test_a_solvers_zero_just_below_zero(tmp_path):
    read = rows(tmp_path, NAMED.replace("Mill,0,", "Mill,-1e-13,"))[0]
    assert read[0] == ("Pin", 1, "Mill", -1e-13, 8)
    assert fjspt.audit(SHOP, fjspt.Schedule(read), cross_check=False).feasible


def test_named_columns(tmp_path):
    content = "a,b,c,d,e,f\n0,x,0,0,0,12\n1,x,0,1,12.5,5\n1,x,1,0,0,8\n"
    assert rows(tmp_path, content, columns="machine,-,job,op,start,duration")[0] == ROWS


def test_numbers_that_fit_either_way(tmp_path):
    shop = Instance(
        [Machine(name) for name in "ABC"], [Job(name, [Operation(dict.fromkeys("ABC", 1))] * 3) for name in "XYZ"]
    )
    with pytest.raises(InputError, match="--count-from"):
        rows(tmp_path, "1 1 1 0", shop)
    assert rows(tmp_path, "1 1 1 0", shop, count_from="0,1,0")[0] == [("Y", 1, "B", 0, None)]


@pytest.mark.parametrize(
    ("content", "rule"),
    [
        (NAMED.replace("Pin", "Nut"), "unknown"),
        (NAMED.replace("Lathe", "Saw"), "unknown"),
        (NAMED + "Pin,1,Mill,30,38\n", "duplicate"),
        (NAMED.replace("Pin,1,Mill,0,8\n", ""), "missing"),
        (FROM_ZERO + "7 0 1 30 38\n", "unknown"),
        (FROM_ZERO.replace("1 0 1 0 8", "1 0 2 0 8"), "unknown"),
        (FROM_ZERO.replace("1 0 1 0 8", "1 0 0 20 28"), "ineligible"),
        (FROM_ZERO.replace("17.5", "19"), "duration"),
    ],
)
def test_a_fault_is_left_for_the_audit(tmp_path, content, rule):
    read = rows(tmp_path, content)[0]
    assert len(set(read) & set(ROWS)) >= 2
    assert rule in {each.rule for each in fjspt.audit(SHOP, fjspt.Schedule(read), cross_check=False).violations}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (NAMED.replace("12.5", "soon"), "line 4, column 4: 'soon' is not a number"),
        (NAMED.replace("12.5", "-1"), "line 4, column 4.*negative"),
        (NAMED.replace("12.5", "2024-05-01 08:00"), "is a date"),
        (NAMED.replace("Shaft,2", "Shaft,Slot"), "line 4.*number within the job"),
        (NAMED.replace("operation", "what"), "no column headed 'operation'"),
        (NAMED.replace("job,operation,machine,start,end", "a,b,c,d,e"), "--columns"),
        ("job 1 op 1 machine 1 start 0\njob 1 op 2 mach", "line 2: a row needs"),
        ("job 1 op 1 machine 1 start 0 setup 3\n", "line 1: 'setup' has no known label"),
        (FROM_ZERO[:-5], "line 3.*cut off"),
        (FROM_ZERO.replace("\n", " 1\n"), "more columns.*--columns"),
        ("job,operation,machine,time\nShaft,1,Lathe,12\n", "if this is a shop"),
        ("2 2\n2 1 1 12 2 1 9 2 5\n1 1 2 8\n", "looks like a shop"),
        (
            {"Old": [["Machine", *HEADER], ["Mill", "Pin", 1, 0, 8]], "Mill": [HEADER, ["Pin", 1, 2, 10]]},
            "--schedule-sheet",
        ),
    ],
)
def test_refusals(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        rows(tmp_path, content)
