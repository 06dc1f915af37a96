"""The instance file and the schedule file."""

import json
import subprocess
import sys

import pytest
from helpers.files import noticed, put, read
from helpers.suites import ROOT, SUITES

import fjspt
from fjspt import InputError
from fjspt.formats.instance_json import to_document

SHOP = """{"format": "fjspt-instance", "version": 1,
"machines": [{"name": "Saw", "processing_power": 7, "idle_power": 2}],
"jobs": [{"name": "Pin", "deadline": 60, "operations": [{"times": {"Saw": 12}}]}]}"""
PLAN = """{"format": "fjspt-schedule", "version": 1, "makespan": 12,
"operations": [{"job": "Pin", "operation": 1, "machine": "Saw", "start": 0, "end": 12}]}"""


def test_a_file_is_written_as_it_was_read():
    for path in sorted((SUITES / "odd").glob("*.json")):
        document = json.loads(path.read_text())
        if document.get("idle_policy") == "from_zero":
            del document["idle_policy"]
        for job in document["jobs"]:
            if job.get("release") == 0:
                del job["release"]
        assert to_document(read(path)) == document


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("deadline", "dedline", "job 'Pin': unknown key 'dedline'; did you mean 'deadline'"),
        ('{"times"', '{"time"', "job 'Pin', operation 1: unknown key 'time'; did you mean 'times'"),
        ('"Saw": 12', '"Saw": 12, "Saw": 3', "line 3, column 79: the key 'Saw' appears twice"),
        ('"Saw": 12', '"Sav": 12', "job 'Pin', operation 1: there is no machine 'Sav'"),
        ("12", "NaN", "line 3, column 75: NaN is not a finite number"),
        ("12", "1e999", "operation 1.*finite"),
        ("12", "9" * 5000, "line 3.*not a finite number"),
        ("12", "true", "operation 1.*must be a number, not True"),
        ("12", '"12"', "must be a number"),
        ("12", "-1", "negative"),
        ("12", "[" * 5000 + "]" * 5000, "line 3.*nested deeper"),
        ('"version": 1', '"version": 3', "version 3.*upgrade"),
        ('"version": 1', '"version": true', "version"),
        ('"name": "Pin", ', "", "job 1: the key 'name' is missing"),
        ('"Pin"', '"\\ud800"', "line 3.*no character"),
        ("]}]}", "]},]}", "line 3.*remove the comma"),
        ("]}]}", "", "cut off"),
        (SHOP, PLAN, "this is a schedule"),
        (SHOP, "[1]", "expected a JSON object"),
    ],
    ids=lambda text: text[:20],
)
def test_faults_of_an_instance(tmp_path, old, new, message):
    with pytest.raises(InputError, match=f"shop.json: .*{message}"):
        read(put(tmp_path, SHOP.replace(old, new), "shop.json"))


def test_missing_powers_are_announced(tmp_path):
    assert noticed(fjspt.read, put(tmp_path, SHOP, "shop.json"))[1] == ""
    assert "idle 1" in noticed(fjspt.read, put(tmp_path, SHOP.replace(', "idle_power": 2', ""), "shop.json"))[1]


def test_a_missing_file_suggests_its_neighbour(tmp_path):
    put(tmp_path, SHOP, "shop.json")
    with pytest.raises(InputError, match=r"no such file; did you mean 'shop\.json'"):
        read(tmp_path / "shop.jsn")


def plan(folder, text):
    return noticed(fjspt.read_schedule, put(folder, text, "plan.json"), read(put(folder, SHOP, "shop.json")))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"end"', '"ende"', "entry 1 of operations: unknown key 'ende'; did you mean 'end'"),
        ('"start": 0', '"start": false', "entry 1.*start must be a finite number"),
        ('"operation": 1', '"operation": 1.5', "whole number"),
        ('"Pin"', "1", "job must be a name"),
        ('"makespan": 12', '"makespan": 1e999', "line 1.*not a finite number"),
        ('"makespan": 12', '"makespan": ' + "[" * 40 + "]" * 40, "nested deeper"),
        ('"operations"', '"operatons"', "'operatons' meant"),
        (PLAN, SHOP, "this is a shop"),
    ],
    ids=lambda text: text[:20],
)
def test_faults_of_a_schedule(tmp_path, old, new, message):
    with pytest.raises(InputError, match=f"plan.json: .*{message}"):
        plan(tmp_path, PLAN.replace(old, new))


def test_a_wrong_schedule_reads_and_keeps_its_claims(tmp_path):
    schedule, notices = plan(tmp_path, PLAN.replace("Pin", "Nut").replace("makespan", "makspan"))
    assert list(schedule) == [("Nut", 1, "Saw", 0, 12)]
    assert schedule.claims == {"makspan": 12}
    assert "'makspan' is not checked; did you mean 'makespan'" in notices


def test_json_in_and_out_loads_no_reader_of_tables(tmp_path):
    code = (
        "import sys, fjspt; shop = fjspt.read(sys.argv[1]); fjspt.write(shop, sys.argv[2]);"
        "fjspt.write_schedule(fjspt.Schedule(()), sys.argv[3], shop);"
        "print(*(name for name in sys.modules if name.startswith(('fjspt.formats.layout', 'fjspt.formats.tables'))))"
    )
    paths = [ROOT / "examples/workshop.json", tmp_path / "shop.json", tmp_path / "plan.json"]
    assert subprocess.run([sys.executable, "-c", code, *paths], capture_output=True, check=True).stdout.split() == []
