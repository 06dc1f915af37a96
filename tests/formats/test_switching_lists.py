"""Work lists say when to switch off and on, and still read back."""

from dataclasses import replace
from datetime import datetime

import openpyxl
import pytest
from helpers.files import rows
from helpers.priced import DAY, PLAN, priced_result, tiny_power

import fjspt
from fjspt import Schedule, Tariff


def summary(path):
    return dict(openpyxl.load_workbook(path)["Summary"].values)


def test_each_switch_off_stands_beside_its_operations(tmp_path):
    fjspt.write_schedule(PLAN, tmp_path / "list.csv", DAY)
    listed = [(row["Switch on"][11:16], row["Switch off"][11:16]) for row in rows(tmp_path / "list.csv")]
    assert listed == [("", ""), ("09:00", "12:00"), ("14:00", "")]


def test_a_last_stretch_has_its_restart_too(tmp_path):
    plan = Schedule((("A", 1, "Saw", 0), ("A", 2, "Oven", 540 - 60), ("B", 1, "Oven", 0)))
    saw = replace(DAY.machines[0], restart=fjspt.Restart(30, 1))
    shop = replace(DAY, machines=[saw, DAY.machines[1]], idle_policy="until_makespan")
    fjspt.write_schedule(plan, tmp_path / "list.csv", shop)
    first = rows(tmp_path / "list.csv")[0]
    assert (first["Switch off"], first["On again"]) == ("2027-01-04 07:00:00", "2027-01-04 15:30:00")


def test_the_summary_has_the_bill(tmp_path):
    fjspt.write_schedule(priced_result(baseline=20), tmp_path / "list.xlsx", DAY)
    wanted = {
        "Cost, total": 12.3,
        "Lower bound": 10,
        "Saving": 7.7,
        "Switch-offs": 2,
        "Energy, idle, of which restarts (kWh)": 30,
        "Energy, idle, of which base load (kWh)": 20,
        "Peak load (kW)": 22,
        "Peak load from": datetime(2027, 1, 4, 10),
    }
    assert summary(tmp_path / "list.xlsx").items() >= wanted.items()


def test_a_result_for_the_energy_is_listed_without_the_tariff(tmp_path):
    paid = replace(DAY, tariff=Tariff([(0, -1)]))  # under which the oven would stay on
    fjspt.write_schedule(priced_result(replace(DAY, tariff=None), objective="energy"), tmp_path / "list.xlsx", paid)
    assert summary(tmp_path / "list.xlsx")["Switch-offs"] == 2


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_the_lists_read_back(tmp_path, suffix):
    for shop, schedule, _ in [(DAY, PLAN, None), *list(tiny_power())[:: 1 if suffix == ".csv" else 4]]:
        fjspt.write_schedule(schedule, path := tmp_path / f"{shop.name}{suffix}", shop)
        back = fjspt.read_schedule(path, shop)
        assert (set(back), {trip[:4] for trip in back.trips}) == (set(schedule), {trip[:4] for trip in schedule.trips})
