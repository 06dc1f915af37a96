"""The text formats, and other people's files."""

import pytest
from helpers.files import noticed, put, read, routes
from helpers.suites import expected, shared

import fjspt
from fjspt import InputError

CLASSIC = "2 2 1.33\n2 1 1 12 2 1 9 2 5.5\n1 1 2 8\n"
ROUTES = {"J1": [{"M1": 12}, {"M1": 9, "M2": 5.5}], "J2": [{"M2": 8}]}


@pytest.mark.parametrize(
    "text",
    [
        CLASSIC,
        "2 2\n2 1 0 12 2 0 9 1 5.5\n1 1 1 8",
        "2 2\n2\n1 1 12\n2 1 9 2 5.5\n\n1\n1 2 8\n",
        "# jobs, machines\nA small shop\n" + CLASSIC.replace("8\n", "8 # the flange\n"),
        CLASSIC.replace(" ", "\t").replace("\n", "\t\r\n").encode("utf-16"),
        "# jobs machines operations\n" + CLASSIC,
        CLASSIC.replace(".", ","),
        CLASSIC.replace(" ", ","),
        CLASSIC.replace(" ", ";").replace(".", ","),
    ],
)
def test_the_classic_format(tmp_path, text):
    assert routes(read(put(tmp_path, text, "shop"))) == ROUTES


@pytest.mark.parametrize(
    ("text", "format", "jobs"),
    [
        ("1 3\n2 2 1 3 16 1 2 7", "shared-time", [[{"M1": 16, "M3": 16}, {"M2": 7}]]),
        ("2 2\n1 5 0 6\n0 7 1 8", "jsp", [[{"M2": 5}, {"M1": 6}], [{"M1": 7}, {"M2": 8}]]),
    ],
)
def test_other_dialects_are_recognised_and_named(tmp_path, text, format, jobs):
    shop, notices = noticed(fjspt.read, put(tmp_path, text, "shop.txt"))
    assert list(routes(shop).values()) == jobs
    assert f"--format {format}" in notices


def test_numbers_that_fit_two_dialects(tmp_path):
    path = put(tmp_path, "1 2\n1 1 2 7", "shop.txt")
    with pytest.raises(InputError, match=r"--format fjs.*--format jsp"):
        read(path)
    assert routes(read(path, format="fjs")) == {"J1": [{"M2": 7}]}
    assert routes(read(path, format="jsp")) == {"J1": [{"M1": 1}, {"M2": 7}]}


def test_machines_that_may_count_from_either_number(tmp_path):
    path = put(tmp_path, "1 3\n1 1 1 7", "shop.txt")
    shop, notices = noticed(fjspt.read, path)
    assert routes(shop) == {"J1": [{"M1": 7}]}
    assert "--first-machine 0" in notices
    assert routes(read(path, first_machine=0)) == {"J1": [{"M2": 7}]}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CLASSIC.replace("5.5", "5.5 1 3"), "line 2: job 1: 2 numbers left over"),
        (CLASSIC.replace(" 2 5.5", ""), "line 2: job 1: the line has fewer numbers"),
        (CLASSIC[:-3], "line 3.*cut off"),
        (CLASSIC.replace("1 1 2 8\n", ""), "declares 2 jobs, but the file ends after 1"),
        (CLASSIC + "1 1 2 8\n", "line 4.*correct the header"),
        (CLASSIC + "0 4\n", "line 4.*cannot be travel times"),
        (CLASSIC + "0 4\n6\n", "line 4"),
        (CLASSIC + "5 3\n2 7\n", "line 4.*diagonal"),
        (CLASSIC + "# setup times\n0 4\n6 0\n", "no travel matrix"),
        (CLASSIC.replace("1 2 8", "1 3 8"), "line 3.*no machine 3"),
        (CLASSIC.replace("1 2 8", "1 0 8"), "line 2.*no machine 2.*line 3 uses machine 0"),
        (CLASSIC.replace("2 5.5", "1 5.5"), "line 2.*two different times"),
        (CLASSIC.replace("12", "-12"), "line 2.*negative"),
        (CLASSIC.replace("5.5", "0"), "line 2.*--cannot 0"),
        (CLASSIC.replace("12", "nan"), "line 2, column 4: 'nan' is not a number"),
        (CLASSIC.replace("12", "1_2"), "line 2, column 4"),
        ("999999999 5\n1 1 1 1", "line 1.*limit is 100,000"),
        ("1 501\n1 1 1 1", "line 1.*limit is 500"),
        ("1 3\n999999999 1 1 1", "line 2.*from 1 to 100,000"),
        ("Dear all,\nplease find the shop attached", "no shop in a known format"),
    ],
)
def test_faults_have_their_line(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read(put(tmp_path, text, "shop.fjs"))


def test_a_placeholder_is_pointed_out(tmp_path):
    path = put(tmp_path, CLASSIC.replace("5.5", "9999"), "shop.fjs")
    assert "--cannot 9999" in noticed(fjspt.read, path)[1]
    assert routes(read(path, cannot=9999))["J1"][1] == {"M1": 9}


def counts(shop):
    return [len(shop.jobs), len(shop.machines), shop.num_operations]


def test_every_way_people_keep_these_data():
    folder = shared("data/files")
    for row in expected(folder):
        options = {"transport": folder / row["transport"]} if row["transport"] else {}
        if "set-up times" in str(row):  # the list has it as refused, since they must not pass for travel times
            shop = read(folder / row["file"])
            assert (shop.transport, shop.machines[0].setups["J1.1"]["J1.2"]) == (None, 3)
        elif "refuse" in row["outcome"]:
            with pytest.raises(InputError):
                read(folder / row["file"], **options)
            options["cannot"] = 1000
        if "read" in row["outcome"]:
            shop = read(folder / row["file"], **options)
            assert counts(shop) == [int(row[key]) for key in ("jobs", "machines", "operations")]
            assert sum(min(times.values()) for job in routes(shop).values() for times in job) == int(
                row["shortest_time"]
            )
            assert not row["lower_bound"] or fjspt.route_bound(shop) == int(row["lower_bound"])
    assert read(folder / "Mk01.xlsx") == read(folder / "Mk01.fjs")


def test_another_solvers_schedule():
    shop = read(shared("data/files/behnke1.txt"))
    schedule = noticed(fjspt.read_schedule, shared("data/files/behnke1.sched"), shop)[0]
    audit = fjspt.audit(shop, schedule, cross_check=False)
    assert (audit.violations, audit.makespan) == ((), 91)


def test_the_public_collections():
    for row in expected(shared("data/fjspt")):
        shop = read(shared("data/fjspt") / row["file"])
        assert counts(shop) == [int(row[key]) for key in ("jobs", "machines", "operations")]
        assert fjspt.route_bound(shop) == float(row["route_bound"])
    paths = [*shared("data/fjsp").rglob("*.txt"), *shared("data/fjspt").glob("*.dat")]
    assert len(paths) > 100
    for path in paths:
        assert counts(read(path))[:2] == [int(word) for word in path.read_text().split()[:2]]
