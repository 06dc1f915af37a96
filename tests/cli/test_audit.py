import json
from pathlib import Path

import fjspt


def test_the_papers_example_in_words(cli):
    outcome = cli("audit shop.json a.json")
    assert (outcome.code, outcome.err) == (0, "")
    assert "179 = processing 165 + idle 5 + transport 9" in outcome.out
    assert "stands idle 3 times, and a job changes machine 7 times" in outcome.out


def test_the_document(cli):
    document = cli("audit shop.json a.json --json").document
    assert (document["feasible"], document["violations"], document["makespan"]) == (True, [], 17)
    assert document["lower_bound"] <= document["energy"]["total"] == 179
    figures = {"energy": 179, "best_timing_energy": 179, "best_timing_proven": True}
    assert document["model"] == {"feasible": True, **figures, "broken": []}


def test_violations_give_exit_code_1(cli, edit):
    edit("a.json", lambda plan: plan["operations"][9].update(start=1, end=6))
    outcome = cli("audit shop.json a.json --json")
    (violation,) = outcome.document["violations"]
    assert (outcome.code, violation["rule"], violation["amount"]) == (1, "overlap", 1)
    assert violation["operations"] == [{"job": "J1", "operation": 1}, {"job": "J4", "operation": 1}]
    assert not outcome.document["model"]["feasible"]
    assert violation["message"] in cli("audit shop.json a.json").out


def test_a_wrong_claim_alone_gives_exit_code_1(cli, edit):
    edit("a.json", lambda plan: plan.update(makespan=16))
    outcome = cli("audit shop.json a.json")
    assert outcome.code == 1
    assert "Feasible, but" in outcome.out


def test_a_thoroughly_wrong_schedule_is_summarised(cli):
    shop = fjspt.generate(200, 3)
    fjspt.write(shop, "big.json")
    rows = [(job.name, n, "M1", 0, 1) for job in shop.jobs for n in range(1, 6)]
    fjspt.write_schedule(fjspt.Schedule(rows), "pile.json", shop)
    outcome = cli("audit big.json pile.json")
    assert outcome.code == 1
    assert "1,000 (duration)" in outcome.out and "800 (precedence)" in outcome.out
    assert len(outcome.out.splitlines()) < 40


def test_the_retimed_schedule_is_saved(cli, edit):
    def delay(plan):
        for row in plan["operations"]:
            row.update(start=row["start"] + 10, end=row["end"] + 10)

    edit("a.json", delay)
    idle_power = sum(machine.idle_power for machine in fjspt.read("shop.json").machines)
    assert f"would save {10 * idle_power:g} " in cli("audit shop.json a.json --save-retimed better.json").out
    assert cli("audit shop.json better.json --json").document["energy"]["total"] == 179


def test_other_rules_are_pointed_out(cli):
    flags = "--idle-policy first_to_last --idle-power 2.5"
    assert cli(f"solve shop.json --evaluations 2000 {flags} -o plan.json").code == 0
    assert f"add {flags} and leave out --deadline\n" in cli("audit shop.json plan.json --deadline 99").err
    outcome = cli(f"audit shop.json plan.json {flags}")
    assert (outcome.code, outcome.err) == (0, "")


def test_names_are_neither_markup_nor_control_codes(cli, edit):
    name = "[bold]车床[/x]\x1b[2J\n"
    edit("shop.json", lambda shop: (shop.update(name=name), shop["jobs"][0].update(name=name)))
    outcome = cli("audit shop.json a.json")
    assert "operation 1 of [bold]车床[/x]\\x1b[2J\\n is not in the schedule" in outcome.out
    assert "\x1b" not in outcome.out + outcome.err
    assert cli("info shop.json --json").document["instance"] == name


def test_report_and_plots(cli, folder):
    assert cli("audit shop.json a.json --report r.html --plot g.png --plot energy=e.svg").code == 0
    assert (folder / "g.png").read_bytes().startswith(b"\x89PNG")
    assert "<svg" in (folder / "e.svg").read_text(encoding="utf-8")
    assert "179" in (folder / "r.html").read_text(encoding="utf-8")


def test_a_slow_cross_check_is_announced_with_the_way_to_skip_it(cli, monkeypatch):
    monkeypatch.setattr("fjspt.cli.audit._SLOW_CROSS_CHECK", 1)
    assert "--no-cross-check" in cli("audit shop.json a.json").err
    skipped = cli("audit shop.json a.json --no-cross-check --json")
    assert (skipped.code, skipped.err, skipped.document["model"]) == (0, "", None)


def test_a_shop_with_dates_is_audited_in_dates_hours_and_kwh(cli):
    job = fjspt.Job("Hub", [fjspt.Operation({"Saw": 90})], deadline=60)
    clock = {"time_unit": "minutes", "start": "2027-01-04T21:00", "shifts": ["Mon-Fri 06:00-22:00"]}
    fjspt.write(fjspt.Instance([fjspt.Machine("Saw", 6, 2)], [job], **clock), "dated.json")
    Path("plan.csv").write_text("Job,Op,Machine,Start,End\nHub,1,Saw,04.01.2027 21:00,05.01.2027 06:30\n")
    outcome = cli("audit dated.json plan.csv --soft-deadlines --no-cross-check")
    assert (outcome.code, outcome.err) == (0, "")
    assert all(words in outcome.out for words in ("late by 8 h 30 min", "9 kWh", "Tue 5 Jan 06:30"))
    assert cli("audit dated.json plan.csv --soft-deadlines --no-cross-check --json").document["tardiness"] == 510

    rules = {"soft_deadlines": True, "due_dates": True, "time_unit": "minutes", "start": "2027-01-04T06:00"}
    rows = [{"job": "Hub", "operation": 1, "machine": "Saw", "start": 0}]
    Path("plan.json").write_text(json.dumps({"rules": rules, "operations": rows}))
    notes = cli("audit dated.json plan.json --no-cross-check").err
    for words in ("add --soft-deadlines", "without shifts or breaks", "2027-01-04T06:00"):
        assert words in notes
    Path("plan.json").write_text(json.dumps({"rules": rules | {"time_unit": "hours"}, "operations": rows}))
    assert "from hours to minutes" in cli("audit dated.json plan.json --no-cross-check").err
