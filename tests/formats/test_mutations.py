"""A damaged file ends in a result or an InputError that names it, and never in anything else."""

import io
import os
import random
import re
import zipfile

import pytest
from helpers.files import LONG, WIDE, noticed, put
from helpers.shops import random_shop

import fjspt
from fjspt.schedules.schedule import from_starts

ROUNDS = int(os.environ.get("FJSPT_MUTATIONS", "150"))
SHOP = random_shop(11)
PIECES = [
    *' \t\n\r,;"\'#-0[]{}:=.\0²٣', "", "", "-1", "1e999", "nan", "null", "true", "9" * 30, "0.5", "1,234", "1:30",
    "2 h", "job", "machine", "time", "start", "from", "to", "M1", "M0", "J1", "Total", "sep=", "\\ud800", "[]", "{}",
]  # fmt: skip


def mutated(text, rng):
    words = re.findall(r"[\w.]+|.", text, re.DOTALL)
    for _ in range(rng.choice([1, 1, 2, 5])):
        at, other = rng.randrange(len(words) + 1), rng.randrange(len(words) + 1)
        match rng.randrange(7):
            case 0:
                del words[at : at + rng.choice([1, 2, 8, 1000])]
            case 1:
                words[at:at] = words[other : other + rng.choice([1, 2, 8])]
            case 2:
                words.insert(at, rng.choice(PIECES))
            case 3:
                words[at : at + 1] = words[other : other + 1]
            case _:
                words[at : at + 1] = [rng.choice(PIECES)]
    return "".join(words)


def mutated_workbook(data, rng):
    """Mostly changes to the cells of a sound archive, which get further than changes to its bytes."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(buffer, "w") as new:
        chosen = rng.choice([name for name in old.namelist() if "sheets/" in name or rng.random() < 0.1])
        for name in old.namelist():
            text = old.read(name).decode()
            if name == chosen and rng.random() < 0.2:
                text = mutated(text, rng)
            elif name == chosen:
                others = [
                    "",
                    "",
                    *re.findall(r"<is>.*?</is>", text),
                    *(f"<is><t>{each}</t></is>" for each in PIECES[18:]),
                ]
                text = re.sub(
                    r'(<c r="\w+").*?</c>',
                    lambda cell, others=others: (
                        cell[0] if rng.random() > 0.12 else f'{cell[1]} t="inlineStr">{rng.choice(others)}</c>'
                    ),
                    text,
                )
            new.writestr(name, text)
    return buffer.getvalue()


def survives(folder, sample, reader):
    rng = random.Random(1)
    is_workbook = isinstance(sample, bytes)
    refused = 0
    for _ in range(ROUNDS // 4 if is_workbook else ROUNDS):
        path = put(folder, mutated_workbook(sample, rng) if is_workbook else mutated(sample, rng), "mutant")
        try:
            noticed(reader, path)
        except fjspt.InputError as error:
            assert error.file, error
            refused += 1
    assert refused


def content(path):
    return path.read_bytes() if path.suffix == ".xlsx" else path.read_text()


@pytest.mark.parametrize("suffix", [".json", ".xlsx", ".csv", ".fjs"])
def test_shops_that_we_write(tmp_path, suffix):
    noticed(fjspt.write, SHOP, tmp_path / f"shop{suffix}")
    survives(tmp_path, content(tmp_path / f"shop{suffix}"), fjspt.read)


@pytest.mark.parametrize(
    "sample", [LONG, WIDE, WIDE.replace(",", ";"), "# ft\n2 2\n1 5 0 6\n0 7 1 8\n", "1 3\n2\n2 1 3 16\n1 2 7"]
)
def test_other_shops(tmp_path, sample):
    survives(tmp_path, sample, fjspt.read)


@pytest.mark.parametrize(
    ("keyword", "sample"),
    [
        ("transport", "3\n0 1 2\n3 0 4\n5 6 0\n"),
        ("transport", "Travel\n,LU,Lathe,Mill\nLU,0,1,2\nLathe,3,0,4\nMill,5,6,0\n"),
        ("transport", "from,to,time\nLathe,Mill,4\nMill,Lathe,6\n"),
        ("machines", "machine,power,idle\nLathe,7,2\nMill,11,3\n"),
        ("machines", "machine,Lathe,Mill\nidle,7,2\n"),
        ("jobs", "job,release,deadline\nShaft,1,50\nFlange,,60\n"),
    ],
)
def test_further_files(tmp_path, keyword, sample):
    shop = put(tmp_path, WIDE)
    survives(tmp_path, sample, lambda path: fjspt.read(shop, **{keyword: path}))


@pytest.mark.parametrize("suffix", [".json", ".xlsx", ".csv", None])
def test_schedules(tmp_path, suffix):
    machines = [int(next(iter(each.times))[1:]) - 1 for job in SHOP.jobs for each in job.operations]
    sample = "makespan 9\n# job op machine start end\n0 0 0 0 3\n0 1 1 4 9\n1 0 1 0 2\n"
    if suffix:
        fjspt.write_schedule(from_starts(SHOP, machines, range(len(machines))), tmp_path / f"plan{suffix}", SHOP)
        sample = content(tmp_path / f"plan{suffix}")
    survives(tmp_path, sample, lambda path: fjspt.read_schedule(path, SHOP))
