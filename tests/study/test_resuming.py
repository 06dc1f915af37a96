import json
import shutil
import threading
from dataclasses import replace

import pytest
from helpers.files import rows
from helpers.studies import SHOPS, blind

from fjspt import InputError, study


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    return study.run(SHOPS, [blind], seeds=2, out=tmp_path_factory.mktemp("finished"), workers=1).folder


@pytest.fixture
def folder(finished, tmp_path):
    return shutil.copytree(finished, tmp_path / "study")


def again(folder, **changes):
    """The study, and the keys of the runs that this call made."""
    made = []
    arguments = {"instances": SHOPS, "methods": [blind], "seeds": 2, "out": folder, "workers": 1, **changes}
    result = study.run(**arguments, progress=lambda done, total, run: made.append(run))
    return result, [run.key for run in made if run]


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.rglob("*.*") if path.name != ".lock"}


def test_a_finished_study_is_left_as_it_is(folder):
    before = contents(folder)
    assert again(folder)[1] == []
    assert contents(folder) == before


def test_a_kill_in_mid_write_costs_one_run(folder, finished):
    for name in ("runs.jsonl", "runs.csv"):
        (folder / name).write_bytes((folder / name).read_bytes()[:-25])
    assert len(study.load(folder).runs) == 3
    assert again(folder)[1] == [("4J3M", "blind", 1)]
    assert rows(folder / "runs.csv", without=["seconds"]) == rows(finished / "runs.csv", without=["seconds"])


def test_seeds_methods_and_instances_can_be_added(folder):
    old = study.load(folder).runs
    namesake = replace(SHOPS[0], idle_policy="first_to_last")
    result, made = again(folder, instances=[namesake, SHOPS[0]], methods={"blind": blind, "new": blind}, seeds=[1, 5])
    wanted = {(i, m, seed) for i in ("3J2M", "3J2M (2)") for m in ("blind", "new") for seed in (1, 5)}
    assert sorted(made) == sorted(wanted - {("3J2M", "blind", 1)})
    assert set(old) < set(result.runs)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"evaluations": 5}, "evaluations was not set and is now 5"),
        ({"time_limit": 1}, "time limit"),
        ({"objective": "makespan"}, "objective was energy"),
        ({"threads": 2}, "threads was 1"),
        ({"instances": [replace(SHOPS[0], deadline=1000)]}, "instance '3J2M'.* differs"),
        ({"methods": {"blind": lambda shop: None}}, "method 'blind'.* has changed"),
        ({"methods": "blind=v-q"}, "made as a function, and it is now qqd:learning=false"),
    ],
)
def test_unlike_runs_are_not_mixed(folder, change, message):
    before = contents(folder)
    with pytest.raises(InputError, match=message):
        again(folder, **change)
    assert contents(folder) == before


def test_another_release_does_not_add_to_a_method(folder, monkeypatch):
    monkeypatch.setattr("fjspt.study.methods.__version__", "99")
    assert again(folder)[1] == []
    with pytest.raises(InputError, match="this is 99"):
        again(folder, seeds=3)


def test_a_method_that_only_failed_can_be_mended(folder):
    assert len(again(folder, methods={"mine": lambda shop: 1 / 0})[0].failed) == 4
    result, made = again(folder, methods={"mine": blind})
    assert (len(made), len(result.runs), result.failed) == (4, 8, ())
    assert len(rows(folder / "runs.csv")) == 8


def test_stopping_keeps_what_is_finished(tmp_path):
    stop = threading.Event()
    result = study.run(SHOPS, [blind], seeds=50, out=tmp_path, stop=stop, progress=lambda n, *_: n and stop.set())
    assert result.interrupted
    assert 0 < len(result.runs) == len(rows(tmp_path / "runs.csv")) < 100


def test_a_second_study_in_the_folder_is_refused(folder):
    with pytest.raises(InputError, match="another study is running"):
        study.run(SHOPS, [blind], seeds=2, out=folder, progress=lambda *_: again(folder))
    assert again(folder)[1] == []


def test_someone_elses_files_are_not_overwritten(tmp_path):
    (tmp_path / "runs.csv").write_text("mine")
    with pytest.raises(InputError, match=r"holds runs\.csv"):
        again(tmp_path)
    with pytest.raises(InputError, match="needs a folder"):
        again(tmp_path / "runs.csv")
    assert contents(tmp_path) == {"runs.csv": b"mine"}


def test_damage_and_later_versions_are_named(folder):
    journal, plan = folder / "runs.jsonl", folder / "study.json"
    journal.write_text(journal.read_text().replace('"seed":1', '"seed":?'))
    with pytest.raises(InputError, match=r"runs\.jsonl: line 3"):
        study.load(folder)
    plan.write_text(json.dumps({"format": "fjspt-study", "version": 2}))
    with pytest.raises(InputError, match="version 2"):
        study.load(folder)


@pytest.mark.parametrize("depth", [50, 100_000])
@pytest.mark.parametrize(("name", "key"), [("study.json", '"options": {'), ("runs.jsonl", '"trace":[')])
def test_deep_nesting_is_damage(folder, name, key, depth):
    nested = '"x":' * key.endswith("{") + "[" * depth + "]" * depth
    (folder / name).write_text((folder / name).read_text().replace(key, key + nested))
    with pytest.raises(InputError, match=f"{name}.* damaged"):
        study.load(folder)
