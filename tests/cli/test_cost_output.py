"""The cost in what the commands print."""

from dataclasses import replace

import pytest
from helpers.priced import DAY, PLAN, priced_result

import fjspt
from fjspt import Tariff
from fjspt.cli.summaries import say_result
from fjspt.heuristics.jit import kernels


@pytest.fixture(autouse=True)
def day(folder):
    fjspt.write(DAY, "day.json")
    fjspt.write_schedule(priced_result(), "plan.json", DAY)


def facts(out):
    return {" ".join(line.split()) for line in out.splitlines()}


def test_a_summary_gives_the_cost_the_saving_and_the_peak(capsys):
    say_result(DAY, priced_result(baseline=21))
    assert facts(capsys.readouterr().out) >= {
        "Feasible: the schedule keeps every rule, and at most 18.7% of its cost could still be saved.",
        "Cost 12.30 = processing 1.20 + idle 11.10 + transport 0.00",
        "Of which restarts 30 kWh and base load 20 kWh of the idle energy",
        "Switch-offs 2, on 1 machine",
        "Peak load 22 kW, on Mon 4 Jan 10:00 for 2 h",
        "Lower bound 10.00: no schedule costs less than that",
        "Timing saves 8.70 (41.4%): with every start as early as possible and no switching off, "
        "the same work would cost 21.00",
    }


@pytest.mark.parametrize(
    ("price", "bound", "gap"),
    [(-0.1, -17.4, "2.00 (13%)"), (0, -2, "2.00")],
)
def test_a_cost_of_zero_or_less_is_judged_by_amounts(capsys, price, bound, gap):
    shop = replace(DAY, tariff=Tariff([(0, price)]))
    say_result(shop, priced_result(shop, lower_bound=bound))
    assert facts(capsys.readouterr().out) >= {
        "Feasible: the schedule keeps every rule, and at most 2.00 in cost could still be saved.",
        f"Gap {gap}: the most that a better schedule could save",
    }


def test_a_cost_that_comes_second_has_a_bound_too(capsys):
    say_result(DAY, priced_result(objective="makespan", lower_bound=600, status="optimal", cost_bound=10))
    assert "10.00: no schedule that ends as soon costs less than that, so at most 18.7%" in capsys.readouterr().out
    say_result(DAY, priced_result(objective="makespan", lower_bound=180))
    assert " no schedule at all costs less than that, so at most " in capsys.readouterr().out


def test_info_describes_the_rules_of_power(cli):
    assert facts(cli("info day.json").out) >= {
        "Restarts 1 h for 1 machine; power 15 kW",
        "Base load 2 kW, from time 0 until the last operation ends",
        "Tariff 3 prices, -0.1 to 0.3 per kWh; trips pay 0.13333",
    }
    document = cli("info day.json --json").document
    assert (document["restarts"], document["base_power"], document["tariff"]["prices"]) == (1, 2, 3)
    assert document["cost_bound"] < 12.3


@pytest.mark.parametrize(
    ("change", "note"),
    [
        ({"tariff": None}, "made for a tariff, but this shop has none"),
        ({"tariff": Tariff([(0, 0.3)])}, "made for another tariff"),
        ({"base_power": 3}, "made for a base power of 2, but this shop's is 3"),
        ({"machines": [replace(each, restart=None) for each in DAY.machines]}, "a shop with restarts"),
    ],
)
def test_an_audit_names_other_rules_of_power(cli, change, note):
    assert cli("audit day.json plan.json --no-cross-check").err == ""
    fjspt.write(replace(DAY, **change), "other.json")
    assert note in cli("audit other.json plan.json --no-cross-check").err


def test_an_audit_tells_what_other_start_times_save(cli):
    fjspt.write_schedule(PLAN, "plan.json", DAY)
    said, saved = cli("audit day.json plan.json --save-retimed best.json"), cli("audit day.json best.json --json")
    saving = 12.3 - saved.document["cost"]
    assert saving > 1 and f"{saving:.2f} in cost" in said.out


def test_cheaper_start_times_refute_an_optimal_cost(cli):
    fjspt.write_schedule(priced_result(status="optimal", lower_bound=12.3), "plan.json", DAY)
    said = cli("audit day.json plan.json")
    assert said.code == 1 and "stated as optimal, but other start times alone give a cost of" in said.out


def test_a_solve_for_the_cost_passes_its_audit(cli):
    solved = cli("solve day.json --method exact -o best.json --plot load=load.png")
    assert "and no other costs less." in solved.out and "no switching off" in solved.out
    assert cli("audit day.json best.json").code == 0


def test_the_objective_energy_sets_the_tariff_aside_for_all_that_is_written(cli, folder):
    solved = cli("solve day.json --objective energy --evaluations 2000 -o best.json --report best.html")
    assert solved.err.count("the tariff is set aside") == 1 and "Cost" not in solved.out
    assert "under the prices</h2>" not in (folder / "best.html").read_text()
    audited = cli("audit day.json best.json")
    assert audited.code == 0 and audited.err.count("--tariff none") == 1


def test_an_optimum_at_prices_of_zero_stands_its_audit(cli):
    shop = replace(DAY, tariff=Tariff([(0, 0)]))
    fjspt.write(shop, "day.json")
    fjspt.write_schedule(priced_result(shop, lower_bound=0, status="optimal"), "plan.json", shop)
    assert cli("audit day.json plan.json").code == 0


def test_an_audit_tells_of_a_compile(cli, monkeypatch):
    def load(wanted, on_compile=None):
        if on_compile:
            on_compile()
        real(wanted)

    real = kernels.load
    monkeypatch.setattr(kernels, "load", load)
    assert "Compiling" not in cli("audit shop.json a.json").err
    monkeypatch.setattr("fjspt.validate.cross_check.search_timings", lambda plan, earliest: (None, -1e9))
    assert "Compiling the search" in cli("audit day.json plan.json").err
