"""Seeing and correcting a reading, and the doubts that travel with an answer."""

import json
import shutil

import openpyxl
import pytest
from helpers.suites import ROOT

TABLE = "Job,Op,WC,Czas,<b>Kolor\nHub,1,Saw,10,red\nHub,2,Mill,20,red\n"
DOUBT = "t.csv: columns not used: '<b>Kolor'"
READ = "t.csv --map Czas=time:minutes --processing-power 4 --idle-power 1"


@pytest.fixture(autouse=True)
def table(folder):
    (folder / "t.csv").write_text(TABLE)


def test_info_shows_the_layout_also_when_the_reading_stops(cli):
    stopped, done = cli("info t.csv"), cli(f"info {READ}")
    assert stopped.code == 2 and '--map "Czas=time"' in stopped.err and "  WC        machine    Saw" in stopped.out
    assert "  Czas      time:minutes  10      given: by --map" in done.out
    assert cli("info t.csv --json").refused("Czas")
    document = cli(f"info {READ} --json").document
    assert document["doubts"] == [DOUBT]
    assert [column["meaning"] for column in document["layout"][0]["columns"]][2:] == ["machine", "time", None]


def test_info_shows_the_powers_of_operations(cli, folder):
    shutil.copy(ROOT / "tests/files/powers-per-operation.xlsx", folder / "p.xlsx")
    assert "processing 20 to 30," in cli("info p.xlsx").out


def test_a_layout_is_saved_edited_and_used(cli, edit):
    assert cli("info t.csv --save-layout l.json").code == 2
    edit("l.json", lambda layout: layout["sheets"][0]["columns"].update(Czas="time"))
    document = cli("info t.csv --layout l.json --strict --processing-power 4 --idle-power 1 --json").document
    assert (document["shortest_time"], document["doubts"]) == (30, [])


def test_doubts_travel_with_the_answer(cli, folder):
    solved = cli(f"solve {READ} -o plan.json --report plan.html")
    assert solved.out.splitlines()[1:4] == [
        "Optimal: the schedule keeps every rule, and no other uses less energy.",
        "This holds for the input as it was read, with 1 doubt:",
        f"  - {DOUBT}",
    ]
    assert json.loads((folder / "plan.json").read_text())["doubts"] == [DOUBT]
    assert "columns not used: &#39;&lt;b&gt;Kolor" in (folder / "plan.html").read_text(encoding="utf-8")
    assert cli(f"convert {READ} -o clean.json").code == 0
    for source, target in (("plan.json", "plan.xlsx"), ("plan.xlsx", "again.json")):
        assert cli(f"convert clean.json --schedule {source} -o {target}").code == 0
    assert ("Doubt", DOUBT) in openpyxl.load_workbook(folder / "plan.xlsx")["Summary"].values
    assert json.loads((folder / "again.json").read_text())["doubts"] == [DOUBT]
    assert "no place for the 1 doubt" in cli("convert clean.json --schedule plan.json -o plan.csv").err
    assert cli(f"audit {READ} plan.json --json --no-cross-check").document["doubts"] == [DOUBT]
    tradeoff = cli(f"tradeoff {READ} --time-limit 0.5 --json").document
    assert tradeoff["doubts"] == tradeoff["points"][0]["doubts"] == [DOUBT]


def test_strict_makes_a_doubt_an_error(cli):
    assert cli(f"solve {READ} --strict").refused("Kolor", "--strict")
    assert cli(f"info {READ} --strict --map <b>Kolor=ignore").code == 0
    assert cli("info workshop.json --strict").code == 0


def test_one_map_serves_the_shop_and_the_schedule(cli, folder):
    (folder / "p.csv").write_text("Job,Op,WC,Od\nHub,1,Saw,0\nHub,2,Mill,10\n")
    audit = f"audit {READ} p.csv --no-cross-check --map Od=start"
    assert cli(f"{audit} --json").document["makespan"] == 30
    assert "there is no column 'Do'" in cli(f"{audit} --map Do=end").err


def test_an_audit_names_the_map_that_the_schedule_was_made_with(cli):
    cli(f"solve {READ} --map <b>Kolor=ignore -o plan.json")
    assert "--map '<b>Kolor=ignore'" in cli(f"audit {READ} plan.json --no-cross-check").err


def test_a_fleet_and_changeovers_come_from_flags(cli, folder):
    (folder / "s.dat").write_text("2 1\n1 1 1 3\n1 1 1 5\n0 2\n7 0\n")
    (folder / "c.csv").write_text("From,To,Time\nJ1,J2,4\nJ2,J1,6\n")
    assert cli("convert s.dat --vehicles 2 --empty-power 0.5 --setups c.csv -o s.json").code == 0
    shop = json.loads((folder / "s.json").read_text())
    assert (shop["fleet"], shop["depot"]["return_times"]) == ({"vehicles": 2, "empty_power": 0.5}, [7])
    assert shop["machines"][0]["setups"] == {"J1": {"J2": 4}, "J2": {"J1": 6}}
    assert cli("info s.json --vehicles 0").refused("vehicles must be a whole number")
