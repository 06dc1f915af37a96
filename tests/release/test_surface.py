"""Programs keep working: whatever a release offered is still there. Additions pass."""

import re
from dataclasses import dataclass, field
from typing import Annotated, NamedTuple

import pytest
import typer

from release import RELEASES, commands, record
from release.surface import breaks, described, names

each_release = pytest.mark.parametrize("folder", RELEASES, ids=lambda folder: folder.name)


def unexplained(messages):
    """The objective's default now follows the shop. It is still the energy for every shop that a release could hold."""
    return [each for each in messages if not re.search(r"objective / default was .'?energy'?. and is .?None.?$", each)]


def words_of(flags):
    return {word for each in flags.values() for it in each["parameters"].values() for word in it.get("takes", ())}


@each_release
def test_names_signatures_and_classes(folder):
    assert unexplained(breaks(record(folder)["names"], names(folder / "studies" / "plain"))) == []


@each_release
def test_commands_and_flags(folder):
    pinned = record(folder)["flags"]
    assert unexplained(breaks(pinned, commands.flags(commands.root_command(), words_of(pinned)))) == []


@each_release
def test_exit_codes_and_json_keys(folder, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    pinned = record(folder)
    assert list(breaks(pinned["lines"], commands.outcomes(pinned["lines"]))) == []
    assert list(breaks(pinned["faults"], commands.fault_codes())) == []


def assert_finds(pinned, now, message):
    """The comparison gives this message, or for None no message at all."""
    found = list(breaks(pinned, now))
    assert any(message in each for each in found) if message else not found, found


@pytest.mark.parametrize(
    ("now", "message"),
    [
        (lambda shop, path=None, more=1, *, other=2, seed=0: 0, None),
        (lambda shop, *, seed=0: 0, "path is gone"),
        (lambda instance, path=None, *, seed=0: 0, "shop is gone"),
        (lambda shop, more=1, path=None, *, seed=0: 0, "path / position was 1 and is 2"),
        (lambda shop, *, path=None, seed=0: 0, "path / kind was"),
        (lambda shop, path=None, *, seed=1: 0, "seed / default was '0' and is '1'"),
        (lambda shop, path, *, seed=0: 0, "path / default is gone"),
        (lambda shop, path=None, *, seed=0, more: 0, "required has gained more"),
    ],
)
def test_the_comparison_of_signatures(now, message):
    assert_finds(described(lambda shop, path=None, *, seed=0: 0), described(now), message)


def test_the_comparison_of_classes():
    @dataclass(frozen=True)
    class Old:
        times: dict = field(default_factory=dict)
        gap = property(lambda self: 0)

        def save(self, path): ...

    @dataclass(frozen=True)
    class Grown(Old):
        fleet: int = 0

        def draw(self): ...

    @dataclass
    class Changed:
        times: list = field(default_factory=list)

        def save(self): ...

    assert_finds(described(Old), described(Grown), None)
    for message in ("attributes has lost gap", "save / parameters / path is gone", "default was '{}'", "lost Hashable"):
        assert_finds(described(Old), described(Changed), message)


def test_a_named_tuple_cannot_gain_a_field():
    class Old(NamedTuple):
        total: float

    class Grown(NamedTuple):
        total: float
        fleet: float = 0

    assert list(breaks(described(Old), described(Grown))) == ["tuple of was 'total' and is 'total, fleet'"]


def parser(spellings=("-m", "--method"), choices=("auto", "exact"), default="auto", more=0):
    def choose(word):
        if word not in choices:
            raise typer.BadParameter(word)
        return word

    def solve(
        method: Annotated[str, typer.Option(*spellings, parser=choose, help="auto or exact")] = default,
        seed: int = typer.Option(more),
    ): ...

    app = typer.Typer(add_completion=False)
    app.command()(solve)
    return typer.main.get_command(app)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"spellings": ("-m", "--method", "--how"), "choices": ("auto", "exact", "tabu")}, None),
        ({"spellings": ("--method",)}, "-m is gone"),
        ({"choices": ("auto",)}, "takes has lost exact"),
        ({"default": "exact"}, "default was 'auto' and is 'exact'"),
        ({"more": ...}, "required has gained --seed"),
    ],
)
def test_the_comparison_of_flags(change, message):
    pinned = commands.flags(parser())
    assert_finds(pinned, commands.flags(parser(**change), words_of(pinned)), message)


@pytest.mark.parametrize(
    ("now", "message"),
    [
        ({"points": [{"energy": {"total": 1, "fleet": 2}}], "more": 3}, None),
        ({"points": [{"energy": {"sum": 1}}]}, "has lost points[].energy.total"),
        ({"points": {"energy": {"total": 1}}}, "has lost points[].energy"),
    ],
)
def test_the_comparison_of_json_keys(now, message):
    assert_finds(list(commands.keys({"points": [{"energy": {"total": 1}}]})), list(commands.keys(now)), message)
