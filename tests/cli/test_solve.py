"""solve and tradeoff: what they print, what they save, and what they never overwrite."""

import json
from itertools import pairwise

import pytest

import fjspt
from fjspt.report.wording import number


def audited(name, **options):
    shop = fjspt.read("workshop.json", **options)
    return fjspt.audit(shop, fjspt.read_schedule(name, shop), cross_check=False)


def test_the_printed_document_is_the_saved_file_and_passes_the_audit(cli, folder):
    outcome = cli("solve workshop.json --evaluations 20000 --json -o plan.json")
    assert outcome.code == 0
    assert outcome.document == json.loads((folder / "plan.json").read_text())
    assert cli("audit workshop.json plan.json").code == 0


def test_options_and_settings_reach_the_solver(cli):
    flags = "--seed 3 --batch 20 --alpha 0.2 --gamma 0.5 --epsilon 0 --no-archive"
    document = cli(f"solve shop.json --method qqd --evaluations 500 --json {flags}").document
    settings = fjspt.SearchSettings(batch=20, alpha=0.2, gamma=0.5, epsilon=0, archive=False)
    result = fjspt.solve(fjspt.read("shop.json"), method="qqd", evaluations=500, seed=3, settings=settings)
    assert [operator["chosen"] for operator in document["operators"]] == [o.chosen for o in result.operators]
    assert document["energy"]["total"] == result.energy.total


def test_the_saving_over_a_given_schedule(cli, folder):
    outcome = cli("solve shop.json --evaluations 5000 --start-from a.json -o plan.json")
    saving = 179 - json.loads((folder / "plan.json").read_text())["energy"]["total"]
    assert saving >= 179 - 175.5
    assert f"{number(saving)} (" in outcome.out and "energy is 179" in outcome.out


def test_a_start_that_breaks_the_rules_is_refused_by_name(cli, edit):
    edit("a.json", lambda plan: plan["operations"].pop())
    assert cli("solve shop.json --start-from a.json").refused("a.json", "operation 3 of J4")


def test_alternatives_are_listed_and_saved(cli, folder):
    outcome = cli("solve shop.json --method qqd --alternatives 3 --save-alternatives others")
    table = [line.split() for line in outcome.out.splitlines()[-3:]]
    assert len(list((folder / "others").iterdir())) == 3
    for rank, energy, _, idle, moves in table:
        found = cli(f"audit shop.json others/alternative-{rank}.json --json").document
        assert (found["energy"]["total"], found["num_idle"], found["num_trans"]) == (
            float(energy),
            int(idle),
            int(moves),
        )


def test_unmet_deadlines_are_explained_and_the_nearest_miss_saved(cli, folder):
    outcome = cli("solve workshop.json --deadline 60 --evaluations 2000 -o plan.json --save-least-late late.json")
    assert outcome.code == 1
    assert "Infeasible" in outcome.out and "Spindle" in outcome.out and "is late by" in outcome.out
    assert json.loads((folder / "plan.json").read_text())["operations"] is None
    assert {violation.rule for violation in audited("late.json", deadline=60).violations} == {"deadline"}


def test_no_schedule_replaces_no_plan(cli, folder):
    before = (folder / "a.json").read_bytes()
    outcome = cli("solve shop.json --deadline 1 --evaluations 500 -o a.json --plot archive=g.png")
    assert (outcome.code, (folder / "a.json").read_bytes()) == (1, before)
    assert "a.json keeps its earlier content" in outcome.err and "g.png was not written" in outcome.err
    for seed in (1, 2):
        cli(f"solve shop.json --deadline 1 --evaluations 500 -o none.json --seed {seed}")
        assert json.loads((folder / "none.json").read_text())["seed"] == seed


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("solve shop.json -o shop.json", "input"),
        ("solve shop.json -o link.json", "input"),
        ("solve shop.json --start-from a.json -o ./a.json", "input"),
        ("solve shop.json --transport t.csv -o t.csv", "input"),
        ("solve shop.json --start-from old/alternative-2.json --save-alternatives old", "input"),
        ("solve shop.json -o x.json --save-least-late old/../x.json", "two outputs"),
        ("solve shop.json --plot x.png --plot energy=x.png", "two outputs"),
        ("solve shop.json -o old/alternative-7.json --save-alternatives old", "two outputs"),
        ("solve shop.json -o nowhere/plan.json", "no folder"),
        ("solve shop.json -o plan.doc", ".xlsx"),
        ("solve shop.json --report old", "folder"),
        ("solve shop.json --plot chart.jpg", ".png"),
        ("tradeoff shop.json --save-points a.json", "not a folder"),
        ("audit shop.json a.json --save-retimed a.json", "input"),
        ("convert shop.json -o shop.json", "input"),
    ],
)
def test_outputs_are_checked_before_anything_is_read(cli, folder, monkeypatch, line, words):
    (folder / "link.json").symlink_to("shop.json")
    (folder / "t.csv").touch()
    (folder / "old").mkdir()
    (folder / "old" / "alternative-2.json").touch()
    monkeypatch.setattr("fjspt.formats.read", pytest.fail)
    assert cli(line).refused(words)


def test_a_failed_drawing_costs_neither_the_schedule_nor_the_other_drawings(cli, folder, monkeypatch):
    def full(*args, **options):
        assert (folder / "plan.json").exists()
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("fjspt.report.page.write_report", full)
    outcome = cli("solve shop.json --method qqd -o plan.json --report r.html --plot archive=a.pdf")
    assert outcome.code == 2 and "r.html" in outcome.err and "No space" in outcome.err
    assert (folder / "a.pdf").read_bytes().startswith(b"%PDF")


def test_tradeoff_points_are_printed_and_saved(cli, folder):
    """The shop is so small that each solve ends with its proof, and never at the time limit."""
    machines = [fjspt.Machine("Fast", 10), fjspt.Machine("Usual", 3), fjspt.Machine("Slow", 1)]
    job = fjspt.Job("Shaft", [fjspt.Operation({"Fast": 2, "Usual": 4, "Slow": 8})])
    (folder / "workshop.json").unlink()
    fjspt.write(fjspt.Instance(machines, [job]), "workshop.json")
    outcome = cli("tradeoff workshop.json --points 3 --time-limit 600 --json --save-points all --point 1 -o fast.csv")
    figures = [(point["makespan"], point["energy"]["total"]) for point in outcome.document["points"]]
    assert outcome.code == 0 and figures == [(2, 20), (4, 12), (8, 8)]
    assert outcome.document["prices"] == [(a[1] - b[1]) / (b[0] - a[0]) for a, b in pairwise(figures)]
    for name, point in [("fast.csv", figures[0]), *((f"all/point-{n}.json", f) for n, f in enumerate(figures, 1))]:
        found = audited(name)
        assert (found.violations, found.makespan, found.energy.total) == ((), *point)


def test_tradeoff_in_words(cli):
    assert "Makespan" in cli("tradeoff shop.json --points 2 --time-limit 0.5").out
    outcome = cli("tradeoff shop.json --deadline 1 --time-limit 0.5")
    assert outcome.code == 1 and "Infeasible" in outcome.out


def test_python_saves_the_tradeoff_that_the_command_prints(cli, folder, monkeypatch):
    shop = fjspt.read("shop.json")
    found = fjspt.tradeoff(shop, points=2, time_limit=0.5)
    monkeypatch.setattr(fjspt, "tradeoff", lambda *_, **__: found)
    printed = cli("tradeoff shop.json --json").document
    fjspt.write_schedule(found, "points.json", shop)
    saved = json.loads((folder / "points.json").read_text())
    for point in printed["points"]:
        point["rules"].pop("flags", None)
    assert saved == printed and [point["makespan"] for point in saved["points"]] == [p.makespan for p in found.points]
    with pytest.raises(fjspt.InputError, match="suffix"):
        fjspt.write_schedule(found, "points.xlsx", shop)
