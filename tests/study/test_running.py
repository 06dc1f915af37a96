import functools
import math
import os
import signal
import sys
from dataclasses import replace

import numpy as np
import pytest
from helpers.files import rows
from helpers.studies import SHOPS, blind

import fjspt
from fjspt import InputError, Schedule, SearchSettings, study
from fjspt.formats.csv_text import csv_cell
from fjspt.schedules.result import OperatorCounts, Progress


def test_each_row_is_what_solve_gives_and_its_file_audits(tmp_path):
    variants = {
        "qqd": SearchSettings(),
        "qd": SearchSettings(local_search=False, learning=False),
        "v-qd": SearchSettings(archive=False),
        "v-q": SearchSettings(learning=False),
        "v-ls": SearchSettings(local_search=False),
        "qqd:batch=7": SearchSettings(batch=7),
    }
    own = functools.partial(fjspt.solve, method="qqd")
    result = study.run(SHOPS[1], {name: name for name in variants} | {"own": own}, seeds=[3], out=tmp_path, workers=1)
    shop = fjspt.read(tmp_path / "instances" / "01-4J3M.json")
    assert shop == SHOPS[1]
    for run, row in zip(result.runs, rows(tmp_path / "runs.csv"), strict=True):
        direct = fjspt.solve(shop, method="qqd", seed=3, settings=variants.get(run.method))
        assert (row["method"], row["seed"], float(row["energy"])) == (run.method, "3", direct.energy.total)
        assert (run.evaluations, run.operators) == (20 * 8 * 3, direct.operators)
        assert run.trace[-1][1:] == (run.evaluations, run.energy)
        schedule = fjspt.read_schedule(tmp_path / row["schedule"], shop)
        assert schedule == direct.schedule
        assert not fjspt.audit(shop, schedule, cross_check=False).violations
    assert len(result.runs) == 7


def test_the_frame_of_runs_is_what_pandas_reads_from_the_table(tmp_path):
    pd = pytest.importorskip("pandas")
    methods = {"blind": blind, "none": lambda shop: None}
    frame = study.run(SHOPS[0], methods, seeds=2, out=tmp_path, workers=1).to_dataframe()
    pd.testing.assert_frame_equal(frame, pd.read_csv(tmp_path / "runs.csv", dtype=frame.dtypes.to_dict()))
    assert (frame["energy"].dtype, frame["num_idle"].dtype, frame["energy"].count()) == (float, "Int64", 2)


def test_all_our_methods_share_one_budget_and_objective(tmp_path):
    methods = "exact,auto,qqd-plus,qqd:evaluations=150"
    result = study.run(SHOPS[0], methods, seeds=1, out=tmp_path, objective="makespan", evaluations=2000, workers=1)
    exact, *others = result.runs
    assert exact.status == "optimal"
    assert [run.makespan for run in others[:2]] == [exact.makespan] * 2
    assert others[2].evaluations == 150


def test_each_way_to_fail_fails_only_its_own_run(tmp_path):
    def moody(shop, seed):
        print("chatter that must not reach the protocol")
        schedule = blind(shop, seed)
        actions = {
            1: lambda: 1 / 0,
            2: lambda: os.kill(os.getpid(), signal.SIGKILL),
            3: lambda: sys.exit(7),
            4: lambda: Schedule(tuple(row._replace(start=0, end=None) for row in schedule)),
            5: lambda: 123.0,
            6: input,
            7: lambda: None,
        }
        return actions.get(seed, lambda: schedule)()

    result = study.run(SHOPS[0], [moody], seeds=9, out=tmp_path, workers=2)
    assert [run.status for run in result.runs] == ["feasible", *["failed"] * 6, "unknown", "feasible"]
    causes = [
        "ZeroDivisionError",
        "signal 9",
        "SystemExit: 7",
        "the audit rejects",
        "must return a Schedule",
        "EOFError",
    ]
    for run, cause in zip(result.failed, causes, strict=True):
        assert cause in run.error
        assert run.energy is None


def test_a_users_claims_are_not_believed(tmp_path):
    def boastful(shop, seed):
        claims = {"status": "optimal", "energy": fjspt.Energy(1, 1, 0, 0), "lower_bound": 1e6}
        return fjspt.Result(instance="x", objective="energy", method="x", schedule=blind(shop, seed), **claims)

    (run,) = study.run(SHOPS[1], [boastful], seeds=1, out=tmp_path).runs
    assert run.energy == fjspt.audit(SHOPS[1], blind(SHOPS[1], 0), cross_check=False).energy.total
    assert run.status == "feasible"
    assert fjspt.route_bound(SHOPS[1]) <= run.lower_bound < run.energy


def test_namesakes_and_odd_names_stay_apart(tmp_path):
    shops = [replace(shop, name=name) for name in ("=A1", "../车床,\n") for shop in SHOPS]
    first = study.run([*shops, shops[0]], {"@b": blind, "@B": blind}, seeds=1, out=tmp_path, workers=1)
    assert first.instances == ("=A1", "=A1 (2)", "../车床,\n", "../车床,\n (2)")
    table = rows(tmp_path / "runs.csv")
    assert [(csv_cell(row["instance"]), csv_cell(row["method"]), 0) for row in table] == [r.key for r in first.runs]
    assert table[0]["instance"] == "'=A1"
    assert len({file.as_posix().lower() for file in (tmp_path / "schedules").rglob("*.json")}) == 8
    assert study.run(shops[::-1], {"@b": blind}, seeds=1, out=tmp_path) == first


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"seeds": 0}, "seeds must be"),
        ({"seeds": [-1]}, "a seed must be"),
        ({"seeds": 10**12}, "from 1 to 1,000,000"),
        ({"instances": []}, "at least one instance"),
        ({"instances": [3]}, "an Instance or a file"),
        ({"instances": "nowhere.json"}, "nowhere.json"),
        ({"time_limit": float("nan")}, "time limit"),
        ({"objective": "profit"}, "objective must be"),
        ({"objective": "cost"}, "needs a tariff"),
        ({"workers": 0}, "workers must be"),
        ({"methods": "exact:batch=3"}, "exact:batch=3"),
        ({"methods": {"mine": lambda shop, held=(n for n in ()): None}}, "cannot be sent"),
    ],
)
def test_bad_input_is_refused_before_anything_is_written(tmp_path, change, message):
    with pytest.raises(InputError, match=message):
        study.run(**{"instances": SHOPS, "methods": [blind], "seeds": 1, "out": tmp_path / "out", **change})
    assert not (tmp_path / "out").exists()


def claiming(**claims):
    def method(shop, seed):
        fixed = {"instance": "x", "status": "feasible", "objective": "energy", "lower_bound": 0, "method": "x"}
        return fjspt.Result(**fixed, schedule=blind(shop, seed), **claims)

    return method


def test_numpy_numbers_count_and_a_record_that_cannot_be_kept_fails_only_its_run(tmp_path):
    counts = OperatorCounts("x", 10, 1, 2, 3, (1,) * 10)
    in_numpy = claiming(
        evaluations=np.int64(10),
        seconds=np.float32(0.5),
        trace=[Progress(np.float64(0), np.uint8(1), None, -np.inf), Progress(*np.array([0.5, 10, 400, 0]))],
        operators=[OperatorCounts(np.str_("x"), *np.array([10, 1, 2, 3]), np.ones(10))],
    )
    bad = [
        ({"seconds": math.inf}, "seconds"),
        ({"evaluations": 10**400}, "evaluations"),
        ({"trace": [Progress(0, 1, math.inf, 0)]}, "trace[0][2]"),
        ({"trace": [Progress(np.nan, 1, 5, 0)]}, "trace[0][0]"),
        ({"trace": [3]}, "trace[0]"),
        ({"operators": [counts._replace(chosen=1.5)]}, "operators[0][1]"),
        ({"operators": [counts._replace(own_cell=-1)]}, "operators[0][3]"),
        ({"operators": [counts._replace(chosen_by_tenth=(5, 5))]}, "operators[0][5]"),
        ({"operators": [counts._replace(name=object())]}, "cannot be recorded"),
    ]
    methods = {"good": in_numpy} | {f"bad {n}": claiming(**claims) for n, (claims, _) in enumerate(bad)}
    study.run(SHOPS[0], methods, seeds=1, out=tmp_path, workers=1)
    good, *others = study.load(tmp_path).runs
    assert (good.evaluations, good.seconds, good.trace, good.operators) == (10, 0.5, ((0.5, 10, 400),), (counts,))
    for run, (_, place) in zip(others, bad, strict=True):
        assert run.status == "failed"
        assert place in run.error


@pytest.mark.skipif(sys.platform != "linux", reason="needs file names that are not UTF-8")
@pytest.mark.filterwarnings("ignore:.*default powers")
def test_names_that_are_not_utf8_are_spelt_out(tmp_path):
    name = os.fsdecode(b"caf\xe9")
    (file := tmp_path / f"{name}.fjs").write_text("1 1\n1 1 1 5\n")
    arguments = {"seeds": 1, "out": tmp_path / name, "workers": 1}
    first = study.run(file, {name: blind}, **arguments)
    assert [(run.method, run.makespan) for run in first.runs] == [("caf\\udce9", 5)]
    assert study.run(file, {name: blind}, **arguments) == first
    assert "caf\\udce9.fjs" in study.report(first).html.read_text(encoding="utf-8")
    with pytest.raises(InputError, match="batch must be"):
        study.run(file, f"qqd:batch={name}", **arguments)
