"""For planning again, prices need only begin by `now`, and the time before the first is free."""

import json

import pytest

import fjspt
from fjspt.cli import run
from fjspt.instances.prices import price_steps

pytestmark = pytest.mark.filterwarnings("ignore::fjspt.InputNotice")

JOBS = [fjspt.Job("A", [fjspt.Operation({"M": 4})])]
SHOP = fjspt.Instance(
    name="shop", machines=[fjspt.Machine("M", 10, 0)], jobs=JOBS, time_unit="hours", start="2027-03-01T06:00"
)


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    fjspt.write(SHOP, "shop.json")
    rows = (f"2027-03-01 {hour:02}:00,{price}\n" for hour, price in enumerate([1, 2, 3, 6], 8))
    (tmp_path / "prices.csv").write_text("From,Price (EUR/kWh)\n" + "".join(rows))


@pytest.mark.parametrize("now", [2, 2.5, "2027-03-01T08:00"])
def test_the_free_time_does_not_lower_the_price_of_transport(now):
    shop = fjspt.read("shop.json", tariff="prices.csv", now=now)
    assert price_steps(shop, 6) == ([0, 2, 3, 4, 5], [0, 1, 2, 3, 6])
    assert (shop.tariff.transport_price, shop.deadline) == (3, 6)


@pytest.mark.parametrize("now", [None, 0, 1.5])
def test_prices_that_begin_after_now_are_refused(now):
    with pytest.raises(fjspt.InputError, match="begin only at Mon 1 Mar 08:00"):
        fjspt.read("shop.json", tariff="prices.csv", now=now)


def test_the_free_time_does_not_repeat(tmp_path):
    own = {"deadline": 20, "tariff": {"prices": [[2, 1], [5, 3]], "period": 8}}
    (tmp_path / "own.json").write_text(json.dumps(json.loads((tmp_path / "shop.json").read_text()) | own))
    assert price_steps(fjspt.read("own.json", now=3), 20) == ([0, 2, 5, 10, 13, 18], [0, 1, 3, 1, 3, 1])


@pytest.mark.parametrize(("now", "code"), [(2, 0), (1, 2), (None, 2)])
def test_an_audit_takes_now_from_the_schedule(now, code, capsys):
    fjspt.write_schedule(fjspt.Schedule([("A", 1, "M", 0, 4)], now=now), "plan.json", SHOP)
    assert run(["audit", "shop.json", "plan.json", "--tariff", "prices.csv", "--no-cross-check", "--json"]) == code
    assert code or json.loads(capsys.readouterr().out)["cost"] == 10 * (1 + 2)
