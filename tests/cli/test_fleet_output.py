"""What the terminal says of vehicles and set-ups."""

from dataclasses import replace

import pytest
from helpers.dispatching import dispatched, fleet_shop
from helpers.results import result_of

import fjspt
from fjspt.cli import summaries
from fjspt.instances.shop import Fleet
from fjspt.validate import trip_fitting

SHOP = fleet_shop(1, 5, 4, 3, 2, families=2)
PLAN = dispatched(SHOP)


@pytest.fixture(autouse=True)
def files(folder):
    for name, fleet in (("one", Fleet(1)), ("two", SHOP.fleet), ("five", Fleet(5)), ("free", None)):
        fjspt.write(replace(SHOP, fleet=fleet), folder / f"{name}.json")
    fjspt.write_schedule(PLAN, folder / "plan.json", SHOP)
    fjspt.write_schedule(replace(PLAN, trips=()), folder / "bare.json", SHOP)


def test_info_counts_vehicles_and_families(cli):
    assert cli("info two.json --json").document.items() >= {"vehicles": 2, "families": 2, "setups": True}.items()
    assert cli("info shop.json --json").document.items() >= {"vehicles": None, "families": 0, "setups": False}.items()
    text = cli("info two.json").out
    assert "2 vehicles, starting at the depot; power 0.5 when empty" in text
    assert "1 to 3 for 15 operations" in text


def test_audit_and_solve_say_how_busy_each_vehicle_is(cli, capsys):
    summaries.say_result(SHOP, result_of(SHOP, PLAN))
    own = [trip.arrive - trip.depart for trip in PLAN.trips if trip.vehicle == 1]
    for text in (capsys.readouterr().out, cli("audit two.json plan.json --no-cross-check").out):
        assert "set-ups 13 of the processing, empty runs 3.5 of the transport" in text
        assert text.splitlines()[-2].split()[:3] == ["1", str(len(own)), f"{sum(own):g}"]
    assert "3 vehicles are not used" in cli("audit five.json plan.json --no-cross-check").out


def test_the_three_outcomes_for_a_plan_without_trips(cli, edit, monkeypatch):
    assert "The audit found 10 that fit" in cli("audit two.json bare.json --no-cross-check").out
    document = cli("audit two.json bare.json --no-cross-check --json").document
    edit("plan.json", lambda plan: plan.update(trips=document["found_trips"]))
    again = cli("audit two.json plan.json --no-cross-check --json").document
    assert (document["trips"], again["trips"], again["feasible"]) == ("found", "listed", True)
    assert again["energy"] == document["energy"]

    impossible = cli("audit one.json bare.json")
    assert (impossible.code, "Not feasible: 1 violation." in impossible.out) == (1, True)
    monkeypatch.setattr(trip_fitting, "decide", lambda _: None)
    unknown = cli("audit two.json bare.json")
    assert (unknown.code, "Not shown to be feasible" in unknown.out, "Not feasible" in unknown.out) == (1, True, False)


def test_another_fleet_or_other_set_ups_get_a_remark(cli, edit):
    def remarks(shop):
        return cli(f"audit {shop}.json plan.json --no-cross-check").err

    assert (
        remarks("free").count("its trips are not checked, since the shop has no fleet; --vehicles 2 gives it one") == 1
    )
    edit("plan.json", lambda plan: plan.update(rules={"vehicles": 2, "setups": True}))
    assert remarks("two") == ""
    assert "made for 2 vehicles, but this shop has 5; for that, use --vehicles 2" in remarks("five")
    edit("plan.json", lambda plan: plan.update(rules={"vehicles": 2}))
    assert "without set-ups" in remarks("two")
    edit("plan.json", lambda plan: plan.update(rules={"vehicles": "many"}))
    assert "--vehicles 2 gives it one" in remarks("free")
