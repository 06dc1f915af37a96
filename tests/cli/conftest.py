import json
import shutil
from typing import NamedTuple

import pytest
from helpers.suites import ROOT, SUITES

from fjspt.cli import run


class Outcome(NamedTuple):
    code: int
    out: str
    err: str

    @property
    def document(self):
        return json.loads(self.out, parse_constant=pytest.fail)

    def refused(self, *words):
        """Exit code 2, nothing on standard output, and one message that holds these words."""
        assert (self.code, self.out, self.err.count("\n")) == (2, "", 1), self
        assert self.err.startswith("Error: ")
        return all(word in self.err for word in words)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """The working folder, with the paper's example as shop.json and a.json, and the bundled workshop.json."""
    shutil.copy(SUITES / "figure1" / "figure1.json", tmp_path / "shop.json")
    shutil.copy(SUITES / "figure1" / "schedule-a.json", tmp_path / "a.json")
    shutil.copy(ROOT / "examples" / "workshop.json", tmp_path)
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def cli(folder, capsys):
    """Runs a command line in this process."""

    def call(line):
        code = run(line.split())
        return Outcome(code, *capsys.readouterr())

    return call


@pytest.fixture
def edit(folder):
    """Changes a JSON file in the working folder."""

    def change(name, function):
        document = json.loads((folder / name).read_text(encoding="utf-8"))
        function(document)
        (folder / name).write_text(json.dumps(document), encoding="utf-8")

    return change
