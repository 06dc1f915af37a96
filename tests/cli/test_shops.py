"""info, generate and convert, and the errors that all commands share."""

import highspy
import pytest
from helpers.suites import SUITES, expected

import fjspt


def test_info_gives_the_counts_and_the_route_bound(cli, folder):
    row = expected(SUITES / "paper")[0]
    path = SUITES / "paper" / f"{row['instance']}.json"
    (folder / "paper.json").write_bytes(path.read_bytes())
    shop = fjspt.read(path)
    document = cli("info paper.json --json").document
    assert (document["jobs"], document["operations"]) == (len(shop.jobs), 5 * len(shop.jobs))
    assert document["lower_bound"] == float(row["route_bound"])


def test_notices_go_to_standard_error(cli, folder):
    (folder / "two.fjs").write_text("2 2\n1 2 1 3 2 5\n2 1 1 4 1 2 6\n")
    outcome = cli("info two.fjs --json")
    assert (outcome.document["shortest_time"], outcome.document["lower_bound"]) == (13, 52)
    assert outcome.err.startswith("Note: ") and "--processing-power" in outcome.err
    assert cli("info two.fjs --json --processing-power 2").document["lower_bound"] == 26


def test_generate_is_the_librarys(cli):
    assert cli("generate --jobs 3 --machines 2 --operations 4 --seed 5 -o new.json").code == 0
    assert fjspt.read("new.json") == fjspt.generate(3, 2, 4, 5)


def test_a_workbook_reads_back_equal(cli):
    assert cli("convert workshop.json -o book.xlsx").code == 0
    assert fjspt.read("book.xlsx") == fjspt.read("workshop.json")


def test_convert_applies_the_shop_options(cli):
    cli("convert shop.json --deadline 30 --idle-policy first_to_last -o new.json")
    shop = fjspt.read("new.json")
    assert (shop.deadline, shop.idle_policy) == (30, "first_to_last")


def test_convert_a_schedule(cli):
    assert cli("convert shop.json --schedule a.json -o a.csv").code == 0
    assert cli("audit shop.json a.csv --no-cross-check --json").document["energy"]["total"] == 179


@pytest.mark.parametrize("line", ["-o model.lp", "-o model.mps --formulation positional"])
def test_the_exported_model_has_the_optimum(cli, line):
    machines = [fjspt.Machine("A", 2, 1), fjspt.Machine("B", 3, 1)]
    job = fjspt.Job("J", [fjspt.Operation({"A": 2, "B": 5}), fjspt.Operation({"B": 1})])
    fjspt.write(fjspt.Instance(machines, [job]), "tiny.json")
    assert cli(f"convert tiny.json {line}").code == 0
    solver = highspy.Highs()
    solver.silent()
    solver.readModel(line.split()[1])
    solver.run()
    assert solver.getObjectiveValue() == pytest.approx(2 * 2 + 2 * 1 + 3 * 1)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("sovle shop.json", ["sovle"]),
        ("solve", ["SHOP", "fjspt solve --help"]),
        ("solve shop.json --time-limt 3", ["--time-limt", "--time-limit"]),
        ("solve shop.json --method best", ["--method", "qqd-plus"]),
        ("solve shop.json --seed x", ["--seed"]),
        ("solve shop.json --alpha 2", ["alpha"]),
        ("solve shop.json --time-limit nan", ["time"]),
        ("solve shop.json --plot pie=x.png", ["pie", "gantt"]),
        ("solve shop.json --method exact --alternatives 3", ["alternatives"]),
        ("info nothing.json", ["nothing.json"]),
        ("info shop.json --deadline -1", ["deadline"]),
        ("info a.json", ["a.json"]),
        ("audit shop.json a.json --no-cross-check --save-retimed r.json", ["cross-check"]),
        ("generate --jobs 0 --machines 2 -o new.json", ["jobs"]),
        ("convert shop.json -o new.json --formulation positional", [".lp"]),
        ("tradeoff shop.json -o point.json", ["--point"]),
        ("tradeoff shop.json -o point.json --point 7", ["--points"]),
    ],
)
def test_bad_usage_gets_one_message(cli, line, words):
    assert cli(line).refused(*words)


def test_a_misspelt_key_is_named_with_its_file(cli, edit):
    edit("shop.json", lambda shop: shop["jobs"][1].update(dedline=9))
    assert cli("info shop.json --json").refused("shop.json", "J2", "dedline", "deadline")


@pytest.mark.parametrize("fault", [fjspt.InternalError("two parts disagree"), ZeroDivisionError("two parts disagree")])
def test_our_own_fault_is_loud_and_has_its_own_code(cli, monkeypatch, fault):
    def fail(shop):
        raise fault

    monkeypatch.setattr("fjspt.instances.routes.route_bound", fail)
    outcome = cli("info shop.json")
    assert outcome.code == 70
    assert "internal error" in outcome.err and "two parts disagree" in outcome.err


def test_version(cli):
    assert cli("--version") == (0, f"fjspt {fjspt.__version__}\n", "")
