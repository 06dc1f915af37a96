"""Files keep opening: what a release wrote is read whole, and compared with the cases that it was written from."""

import json
import shutil
import sys
from dataclasses import replace

import pytest
from helpers.files import noticed, read, rows

import fjspt
from fjspt import Instance, Job, Machine, Operation, Transport, study
from release import HERE, RELEASES, cases, record
from release.pin import checksums


def each(pattern):
    paths = [path for folder in RELEASES for path in sorted(folder.glob(pattern))]
    assert paths, pattern
    return pytest.mark.parametrize("path", paths, ids=lambda path: path.relative_to(HERE).as_posix())


def document(path):
    return json.loads(path.read_text(encoding="utf-8"))


def stated(path):
    return {key: value for key, value in document(path).items() if key not in ("format", "version", "operations")}


def as_table(shop):
    """What CSV holds: names, times, the powers of machines and operations, releases and jobs' deadlines."""
    jobs = [
        Job(job.name, [Operation(step.times, step.powers) for step in job.operations], job.release, job.deadline)
        for job in shop.jobs
    ]
    return Instance(shop.machines, jobs)


def as_text(shop):
    """What classic text holds: times, the travel matrix and the depot."""
    names = {machine.name: f"M{number}" for number, machine in enumerate(shop.machines, 1)}
    jobs = [
        Job(f"J{number}", [Operation({names[k]: time for k, time in step.times.items()}) for step in job.operations])
        for number, job in enumerate(shop.jobs, 1)
    ]
    transport = shop.transport and Transport(shop.transport.times, 1)
    depot = shop.depot and replace(shop.depot, power=1)
    return Instance([Machine(name, 4, 1) for name in names.values()], jobs, transport, depot)


def assert_holds(path, plan):
    schedule, notices = noticed(fjspt.read_schedule, path, plan.shop)
    assert (sorted(schedule), notices) == (sorted(plan.schedule), "")
    assert schedule.claims == (stated(path) if path.suffix == ".json" else {})
    found = fjspt.audit(plan.shop, schedule)
    assert (found.violations, found.energy, found.makespan) == ((), plan.energy, plan.makespan)


@pytest.mark.parametrize("folder", RELEASES, ids=lambda folder: folder.name)
def test_no_file_was_changed_or_lost(folder):
    assert checksums(folder) == record(folder)["files"]


@each("shops/*")
def test_a_shop_opens_whole(path):
    shop = cases.SHOPS[path.stem]
    if path.suffix in (".json", ".xlsx"):
        assert noticed(fjspt.read, path) == (shop, "")
    else:
        held = as_table(shop) if path.suffix in (".csv", ".tsv") else as_text(shop)
        assert read(path) == replace(held, name=path.stem)


@each("plans/*")
def test_a_plan_opens_whole_and_passes_the_audit(path):
    assert_holds(path, cases.PLANS[path.stem])


@each("plans/result.json")
def test_the_claims_of_a_result_are_still_checked(path):
    dearer = replace(cases.FULL, depot=replace(cases.FULL.depot, power=1.75))
    found = fjspt.audit(dearer, fjspt.read_schedule(path, dearer), cross_check=False)
    assert {"claim"} == {violation.rule for violation in found.violations}
    assert [violation.amount for violation in found.violations[:2]] == [6.5, 6.5]  # the total and the transport


@each("others/tradeoff.json")
def test_each_point_of_a_tradeoff_opens(path, tmp_path):
    for point, plan in zip(document(path)["points"], cases.POINTS, strict=True):
        (tmp_path / "point.json").write_text(json.dumps(point))
        assert_holds(tmp_path / "point.json", plan)


@each("others/*infeasible.json")
def test_a_result_without_a_schedule_tells_its_status_and_holds_the_nearest_miss(path, tmp_path):
    result, file = document(path).get("failure", document(path)), tmp_path / "part.json"
    file.write_text(json.dumps(result))
    with pytest.raises(fjspt.InputError, match=r"no schedule.*infeasible"):
        fjspt.read_schedule(file, cases.RUSHED)
    file.write_text(json.dumps(result["least_late"]))
    late = noticed(fjspt.read_schedule, file, cases.RUSHED)[0]
    assert late == cases.POINTS[0].schedule
    assert [(each.rule, each.amount) for each in fjspt.audit(cases.RUSHED, late).violations] == [("deadline", 1)]


@each("others/infeasible.[ctx]*")
def test_a_work_list_without_a_schedule_says_so(path):
    with pytest.raises(fjspt.InputError, match="holds no schedule"):
        fjspt.read_schedule(path, cases.RUSHED)


@each("studies/*")
def test_a_study_loads_whole(path):
    case, loaded = cases.STUDIES[path.name], study.load(path)
    names = [shop.name for shop in case["instances"]]
    keys = [(name, method, seed) for name in names for method in case["methods"] for seed in case["seeds"]]
    assert [run.key for run in loaded.runs] == keys
    assert [fjspt.read(file) for file in sorted(path.glob("instances/*"))] == case["instances"]
    lines = map(json.loads, (path / "runs.jsonl").read_bytes().splitlines())
    written = {(line["instance"], line["method"], line["seed"]): line for line in lines}
    for run in loaded.runs:
        assert json.loads(json.dumps({key: getattr(run, key) for key in written[run.key]})) == written[run.key]


@each("studies/*")
def test_the_schedules_of_a_study_pass_the_audit(path):
    shops = {shop.name: shop for shop in cases.STUDIES[path.name]["instances"]}
    solved = [row for row in rows(path / "runs.csv") if row["schedule"]]
    assert len(solved) == len(list(path.glob("schedules/*/*"))) > 0
    for row in solved:
        shop, file = shops[row["instance"]], path / row["schedule"]
        schedule = fjspt.read_schedule(file, shop)
        found = fjspt.audit(shop, schedule)
        assert schedule.claims == stated(file)
        assert (found.violations, found.energy.total) == ((), float(row["energy"]))


@each("studies/*")
def test_a_study_reports(path, tmp_path):
    objective, values = cases.STUDIES[path.name].get("objective", "energy"), {}
    for row in rows(path / "runs.csv"):
        if row[objective]:
            values.setdefault((row["instance"], row["method"]), []).append(float(row[objective]))
    tables = noticed(study.report, path, out=tmp_path)[0].tables
    ranges = {(row["instance"], row["method"]): (row["best"], row["worst"]) for row in tables["instances"]}
    assert {key: ranges[key] for key in values} == {key: (min(each), max(each)) for key, each in values.items()}
    assert {row["operator"] for row in tables["operators"]} >= {f"LS{number}" for number in range(1, 7)}


@each("studies/*")
def test_a_study_resumes(path, tmp_path):
    """The runs to make are those of a new method, since a release does not add to a method that another began."""
    case, folder = cases.STUDIES[path.name], shutil.copytree(path, tmp_path / "study")
    before, made = rows(path / "runs.csv"), []
    left_out = {row["method"] for row in before if row["status"] == "failed"}
    if record(path.parents[1])["python"] != sys.implementation.cache_tag:  # a function is known by its bytecode
        left_out |= {name for name, method in case["methods"].items() if callable(method)}
    methods = {name: method for name, method in case["methods"].items() if name not in left_out} | {"new": "qqd"}
    study.run(**case | {"methods": methods}, out=folder, workers=1, progress=lambda done, total, run: made.append(run))
    wanted = {(shop.name, "new", seed) for shop in case["instances"] for seed in case["seeds"]}
    assert sorted(run.key for run in made if run and run.status != "failed") == sorted(wanted)
    after = [row for row in rows(folder / "runs.csv") if row["method"] != "new"]
    assert [{key: row[key] for key in before[0]} for row in after] == before
