"""`fjspt replan`, on a shop so small that each answer can be worked out by hand."""

import json
import re
from dataclasses import replace
from datetime import datetime, timedelta

import pytest

import fjspt
from fjspt import Instance, Job, Machine, Operation, Schedule

EITHER = Operation({"Fast": 2, "Slow": 3})
BEFORE = Instance(
    name="day",
    machines=[Machine("Fast", 1, 0), Machine("Slow", 1, 0)],
    jobs=[Job("Done", [EITHER]), Job("Next", [EITHER], due=4)],
    time_unit="hours",
    start="2027-03-01T06:00",
)
# The fast machine breaks down as the first job ends, so the second must move, and is late.
AFTER = replace(BEFORE, machines=[Machine("Fast", 1, 0, breaks=[(2, 20)]), BEFORE.machines[1]], jobs=BEFORE.jobs[1:])
REPLAN = "replan after.json plan.json --evaluations 300 --threads 1"


@pytest.fixture(autouse=True)
def files(folder):
    fjspt.write(AFTER, "after.json")
    fjspt.write_schedule(Schedule([("Done", 1, "Fast", 0), ("Next", 1, "Fast", 2)]), "plan.json", BEFORE)


def test_the_answer_may_replace_the_plan_and_passes_its_audit(cli, folder, edit):
    edit("plan.json", lambda plan: plan["operations"][0].update(end=2.0))  # so it is typed in, and gets a backup
    earlier = (folder / "plan.json").read_bytes()
    outcome = cli(f"{REPLAN} --now 2027-03-01T08:00 --freeze 3 -o plan.json --report r.html")
    said = " ".join(outcome.out.split())
    assert outcome.code == 0
    for words in (
        "Finished or cancelled Done Now late Next",
        "Energy from 4 kWh to 5 kWh, 1 kWh more",
        "Next, operation 1: from Fast at Mon 1 Mar 08:00 to Slow at Mon 1 Mar 08:00",
        "1 frozen or pinned operation could not be kept",
    ):
        assert words in said
    assert earlier in [path.read_bytes() for path in folder.glob("plan*") if path.name != "plan.json"]
    assert "from Fast at Mon 1 Mar 08:00" in (folder / "r.html").read_text(encoding="utf-8")
    audited = cli("audit after.json plan.json --no-cross-check")
    assert audited.code == 0 and "counts in every figure, but is not judged" in audited.out


def test_the_document_has_the_changes(cli):
    document = cli(f"{REPLAN} --now 2 --json").document
    (move,) = document["changes"]["moved"]
    assert (document["now"], document["changes"]["gone_jobs"], document["tardiness"]) == (2, ["Done"], 1)
    assert (move["before"]["machine"], move["after"]["machine"]) == ("Fast", "Slow")


def test_a_deadline_that_cannot_be_kept_leaves_the_plan_and_offers_soft_ones(cli, folder):
    fjspt.write(replace(AFTER, jobs=[Job("Next", [EITHER], deadline=4)]), "after.json")
    outcome = cli(f"{REPLAN} --now 2 -o plan.json")
    assert outcome.code == 1 and "--soft-deadlines" in outcome.out
    assert "now" not in json.loads((folder / "plan.json").read_bytes())
    assert cli(f"{REPLAN} --now 2 --soft-deadlines").code == 0


def test_options_that_the_plan_was_made_with_are_missed(cli, edit):
    edit("plan.json", lambda plan: plan.update(rules={"flags": {"--base-power": 6.0, "--idle-power": 0.0}}))
    assert "not given now: --base-power 6\n" in cli(f"{REPLAN} --now 2 --idle-power 0").err


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("", "--now"),
        ("--now noon", "2027-03-02 10:00"),
        ("--now nan", "--now"),
        ("--now 2 --freeze 03/04/2027", "--freeze"),
        ("--now 2 -o after.json", "input file"),
        ("--now 2 --save-least-late plan.json", "input file"),
    ],
)
def test_bad_usage_gets_one_message(cli, flags, words):
    assert cli(f"{REPLAN} {flags}").refused(words)


def test_info_and_convert_take_prices_that_begin_by_now(cli, folder):
    (folder / "prices.csv").write_text("From,Price (EUR/kWh)\n2027-03-01 08:00,0.5\n2027-03-01 20:00,0.25\n")
    shop = "after.json --tariff prices.csv"
    assert "--now" in cli(f"info {shop}").err
    assert cli(f"info {shop} --now 1").code == 2
    assert cli(f"info {shop} --now 2027-03-01T08:00").code == 0
    assert cli(f"convert {shop} --now 2 -o priced.json").code == 0
    assert list(map(tuple, fjspt.read("priced.json").tariff.prices)) == [(0, 0), (2, 0.5), (14, 0.25)]


@pytest.mark.parametrize("flag", ["--method qqd", "--formulation positional"])
def test_what_is_the_papers_says_that_it_cannot_plan_again(cli, flag):
    outcome = cli(f"{REPLAN} --now 2 {flag}")
    assert outcome.code == 2
    assert "is the paper's, and cannot plan again; use" in " ".join(outcome.err.split())


def test_a_tariff_that_the_objective_sets_aside_is_not_missed(cli):
    fjspt.write(replace(AFTER, deadline=30, tariff=fjspt.Tariff([(0, 0.5)])), "after.json")
    assert cli(f"{REPLAN} --now 25 -o plan.xlsx").code == 0
    outcome = cli("replan after.json plan.xlsx --now 25 --objective energy")
    assert outcome.code == 0 and "set aside" in outcome.err and "--tariff" not in outcome.err


@pytest.mark.parametrize(("start", "earlier"), [("2027-03-01T06:00", 0), ("2027-03-01T05:00", 60)])
def test_a_plan_in_another_unit_keeps_its_dates(cli, start, earlier):
    in_minutes = replace(BEFORE, time_unit="minutes", start=start)
    assert cli(f"{REPLAN} --now 2 -o answer.json").code == 0
    with pytest.warns(fjspt.InputNotice):
        plan, answer = (fjspt.read_schedule(name, in_minutes) for name in ("plan.json", "answer.json"))
    assert [(row.start - earlier, row.end - earlier) for row in plan] == [(0, 120), (120, 240)]
    assert answer.now == 120 + earlier and "makespan" not in answer.claims


def as_serial(found):
    return f"{(datetime.fromisoformat(found[0]) - datetime(1899, 12, 30)) / timedelta(days=1):.10f}"


@pytest.mark.filterwarnings("ignore:.*weekdays")
@pytest.mark.parametrize(
    "change",
    [
        lambda text: text.partition("\n")[0].upper() + "\n" + text.partition("\n")[2],
        lambda text: re.sub(r"2027-\d\d-\d\d [\d:]+", as_serial, text),
    ],
    ids=["headings in capitals", "dates as numbers"],
)
def test_a_work_list_keeps_its_history_when_it_is_saved_otherwise(cli, folder, change):
    assert cli(f"{REPLAN} --now 2 -o list.csv").code == 0
    (folder / "other.csv").write_text(change((folder / "list.csv").read_text("utf-8")), "utf-8")
    before, after = (fjspt.read_schedule(name, AFTER) for name in ("list.csv", "other.csv"))
    assert after.now == 2 and after.operations == before.operations


def test_a_job_is_the_same_however_its_accent_is_stored(folder):
    shop = replace(BEFORE, jobs=[Job("Geh\u00e4use", [EITHER])])
    (folder / "p.json").write_text(
        json.dumps([{"job": "Geha\u0308use", "operation": 1, "machine": "Fast", "start": 0}])
    )
    assert [row.job for row in fjspt.read_schedule("p.json", shop)] == ["Geh\u00e4use"]
