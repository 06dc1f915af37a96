"""DataFrames in and out. The oracles are the same table in a file, and shops and schedules stated in Python."""

import io
import subprocess
import sys
from dataclasses import replace
from datetime import date
from decimal import Decimal

import numpy as np
import pytest
from helpers.suites import ROOT

import fjspt
from fjspt import Fleet, InputError, Instance, Job, Machine, Operation, Schedule, Transport
from fjspt.formats.template import write_template

pd = pytest.importorskip("pandas")
pytestmark = pytest.mark.filterwarnings("ignore::fjspt.InputNotice")

CLOCK = {"start": "2027-03-27 06:00", "time_unit": "minutes"}
TIMES = [[{"Saw": 5}, {"Mill": 7}], [{"Mill": 2}]]


def steps(**columns):
    rows = {"job": ["A", "A", "B"], "operation": [1, 2, 1], "machine": ["Saw", "Mill", "Mill"], "time": [5, 7, 2]}
    return pd.DataFrame(rows | columns)


def times_of(shop):
    return [[dict(step.times) for step in job.operations] for job in shop.jobs]


def test_further_frames_read_as_their_files_do():
    week = ROOT / "examples" / "week"
    names = {"setups": "changeovers", "transport": "travel", "tariff": "prices"}
    keys = ("routings", "machines", "shifts", "breaks", *names)
    files = {key: week / f"{names.get(key, key)}.csv" for key in keys}
    options = {"start": "2027-05-03 06:00", "timezone": "Europe/Berlin"}
    wanted = fjspt.read(week / "orders.csv", **files, **options)
    frames = {key: pd.read_csv(file) for key, file in files.items()}
    frames["breaks"] = [frames["breaks"][:1], frames["breaks"][1:]]
    shop = fjspt.read(pd.read_csv(week / "orders.csv"), **frames, **options)
    assert replace(shop, name=wanted.name) == wanted
    assert len(shop.doubts) == len(wanted.doubts)


@pytest.mark.parametrize("header", [0, None])
def test_a_dict_reads_as_its_workbook_does(tmp_path, header):
    write_template(file := tmp_path / "shop.xlsx")
    assert fjspt.read(pd.read_excel(file, sheet_name=None, header=header)) == fjspt.read(file)


@pytest.mark.parametrize(
    "frame",
    [
        steps().set_index("job"),
        steps().set_index(["job", "operation"]),
        steps().set_index("job", drop=False),
        steps().set_axis([7, 3, 9]),
        steps().astype("category"),
        steps().convert_dtypes(),
        steps().astype({"operation": float, "time": "float32"}),
        steps().reindex([0, 1, 5, 2]),
        steps(time=[Decimal(5), "7", np.int8(2)]),
        steps().pivot(index=["job", "operation"], columns="machine", values="time"),
        steps().pivot(index=["job", "operation"], columns="machine", values="time").astype("Int64"),
        pd.read_csv(io.StringIO(steps().to_csv())),
    ],
)
def test_indexes_dtypes_and_missing_values_change_nothing(frame):
    shop = fjspt.read(frame, processing_power=1, idle_power=1, strict=True)
    assert ([job.name for job in shop.jobs], times_of(shop)) == (["A", "B"], TIMES)


def test_numbers_keep_their_spelling():
    shop = fjspt.read(steps(job=[4711.0, 4711.0, 12.0], time=np.float32([0.1, 1.234, 2])), decimal="comma")
    assert [job.name for job in shop.jobs] == ["4711", "12"]
    assert times_of(shop)[0] == [{"Saw": 0.1}, {"Mill": 1.234}]


def test_a_timedelta_is_a_duration_and_never_a_time_of_day():
    frame = steps(time=pd.to_timedelta(["90s", "26h", "1.5s"]), release=pd.to_timedelta(["7h", None, "8h"]))
    shop = fjspt.read(frame, **CLOCK)
    assert times_of(shop) == [[{"Saw": 1.5}, {"Mill": 1560}], [{"Mill": 0.025}]]
    assert [job.release for job in shop.jobs] == [420, 480]


@pytest.mark.parametrize(
    ("deadlines", "hours"),
    [
        (pd.to_datetime(["2027-03-27 12:00", None, "2027-03-28 01:00"]), [6, 19]),
        (pd.to_datetime(["2027-03-27", None, "2027-03-28"]), [18, 41]),  # whole days; the clocks go forward
        ([date(2027, 3, 27), None, date(2027, 3, 28)], [18, 41]),
        (pd.to_datetime(["2027-03-27 12:00", None, "2027-03-28 00:00"], utc=True), [7, 19]),
    ],
)
def test_timestamps(deadlines, hours):
    shop = fjspt.read(steps(deadline=deadlines), timezone="Europe/Berlin", **CLOCK)
    assert [job.deadline / 60 for job in shop.jobs] == hours


def test_midnight_among_times_of_day_is_a_doubt_that_text_settles():
    texts = ["2027-03-27 12:00", None, "2027-03-28 00:00"]
    stamped, spelt = (fjspt.read(steps(deadline=column), **CLOCK) for column in (pd.to_datetime(texts), texts))
    assert (stamped.jobs[1].deadline / 60, spelt.jobs[1].deadline / 60) == (42, 18)
    assert ["at 00:00" in "".join(shop.doubts) for shop in (stamped, spelt)] == [True, False]


def test_prices_may_be_a_series_over_time():
    hours = pd.date_range("2027-03-27 05:00", periods=3, freq="h", tz="UTC")
    prices = pd.Series([100, -20, 50], hours, name="Price (EUR/MWh)")
    shop = fjspt.read(steps(), tariff=prices, timezone="Europe/Berlin", **CLOCK)
    assert np.allclose(shop.tariff.prices, [(0, 0.1), (60, -0.02), (120, 0.05)])


def test_a_matrix_keeps_its_labels_and_its_direction():
    trips = pd.DataFrame({"from": [1, 2, 1, 2], "to": [2, 1, 1, 2], "time": [3, 4, 0, 0]})
    matrix = trips.pivot(index="from", columns="to", values="time")
    unnamed = matrix.rename_axis(index=None, columns=None)
    for travel in (trips, matrix, matrix.T, unnamed.loc[[2, 1]], pd.DataFrame(matrix.to_numpy())):
        shop = fjspt.read(steps(machine=[1, 2, 2]), transport=travel)
        assert shop.transport.times == ((0, 3), (4, 0))


@pytest.mark.parametrize(
    ("frame", "message"),
    [
        (steps(time=[5, "soon", 2]).set_axis([7, 3, 9]), r"shop DataFrame: line 3, column 4 \(index 3\): 'soon'"),
        (steps(machine=["Saw", ["Saw", "Mill"], "Mill"]), "is of the type list"),
        (steps(time=[5, True, 2]), "'TRUE' is not a number"),
        (steps(time=pd.to_timedelta([5, -7, 2], "min")), "negative duration"),
        (steps(deadline=pd.Timestamp("2027-03-29", tz="UTC")), "--timezone"),
        (steps().pivot(index=["job", "operation"], columns="machine"), "2 levels of headings"),
        (pd.concat([steps(), steps(time=[1, 1, 1])["time"]], axis=1), "#5"),
        (pd.DataFrame(), "it is empty"),
        ({"Operations": steps(), "Machines": "machines.csv"}, "must be a DataFrame"),
    ],
)
def test_what_cannot_be_read_is_named(frame, message):
    with pytest.raises(InputError, match=message):
        fjspt.read(frame, **CLOCK)


def test_a_heading_that_pandas_renamed_is_a_doubt():
    shop = fjspt.read(pd.read_csv(io.StringIO("job,operation,M1,M1\nA,1,5,6\n")))
    assert any("'M1.1'" in doubt for doubt in shop.doubts)


def test_map_and_layout_apply():
    frame = steps().rename(columns={"time": "Zork"})
    layout = fjspt.read_layout(frame, map={"Zork": "time"})
    assert times_of(fjspt.read(frame, layout=layout)) == TIMES


@pytest.mark.parametrize(
    "clock",
    [
        {},
        {"time_unit": "days", "start": "2027-01-04T00:00"},
        {"time_unit": "hours", "start": "2027-10-31T00:00", "timezone": "Europe/Berlin"},  # 02:00 comes twice
        {"time_unit": "minutes", "start": "2027-01-04T06:00+05:30"},
    ],
)
def test_a_schedule_comes_back_from_its_frames(clock):
    names = ["a", "a ", "Total", "007", "7"]
    jobs = [Job(name, [Operation({"1": 1}, name="Cut"), Operation({"0": 1})]) for name in names]
    shop = Instance([Machine("1"), Machine("0")], jobs, Transport([[0, 1], [1, 0]]), fleet=Fleet(2), **clock)
    rows = [(name, n + 1, "10"[n], k + 2.0 * n, k + 2.0 * n + 1) for k, name in enumerate(names) for n in (0, 1)]
    plan = Schedule(rows, trips=[(name, 2, 1 + k % 2, k + 1.0, k + 2.0) for k, name in enumerate(names)])
    assert fjspt.audit(shop, plan).feasible
    for given in (None, shop):
        frames = {"operations": plan.to_dataframe(given), "trips": plan.trips_to_dataframe(given)}
        back = fjspt.read_schedule(frames, shop, strict=True)
        assert (back.operations, set(back.trips)) == (plan.operations, set(plan.trips))


def test_a_schedule_may_have_days_beside_times_of_day():
    shop = fjspt.read(steps(), **CLOCK)
    starts = pd.Series(pd.to_datetime(["2027-03-27 06:00", "2027-03-28 00:00", "2027-03-28 07:30"]))
    frame = steps(date=starts.dt.normalize(), start=starts.dt.time).drop(columns="time")
    assert [row.start for row in fjspt.read_schedule(frame, shop)] == [0, 1080, 1530]


def test_the_shop_adds_ends_dates_and_names():
    job = Job("A", [Operation({"M": 2}, name="Cut"), Operation({"M": 1})])
    shop = Instance([Machine("M")], [job], time_unit="hours", start="2027-03-28T01:00", timezone="Europe/Berlin")
    plan = Schedule([("A", 1, "M", 0), ("A", 2, "M", 2)])
    assert plan.to_dataframe()["end"].isna().all()
    frame = plan.to_dataframe(shop)
    assert [when.isoformat() for when in frame["end"]] == ["2027-03-28T04:00:00+02:00", "2027-03-28T05:00:00+02:00"]
    assert frame["step_name"].dropna().tolist() == ["Cut"]
    assert plan.trips_to_dataframe(shop)["depart"].dtype == frame["start"].dtype


def test_pandas_is_loaded_only_on_demand(tmp_path, monkeypatch):
    steps().to_csv(file := tmp_path / "shop.csv")
    code = f"import sys, fjspt.study; fjspt.read({str(file)!r}); assert 'pandas' not in sys.modules"
    subprocess.run([sys.executable, "-W", "ignore", "-c", code], check=True)
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(ImportError, match=r"fjspt\[pandas\]"):
        Schedule([]).to_dataframe()
