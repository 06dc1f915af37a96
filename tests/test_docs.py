"""The manual's examples run, and its links lead somewhere."""

import re
import shlex
import shutil
from functools import wraps
from urllib.parse import unquote

import pytest
from helpers.suites import ROOT

import fjspt
from fjspt.cli import run

README = ROOT / "README.md"
PAGES = [README, *sorted((ROOT / "docs").glob("*.md"))]
WALK_THROUGHS = README, ROOT / "docs" / "week.md"
LONGEST_SOLVE = 2.0  # seconds
FENCE = re.compile(r"^( *)```(\w*)\n(.*?)^\1```$", re.MULTILINE | re.DOTALL)


def examples(page):
    """The Python blocks, padded so that a traceback gives the page's line, and a walk-through's commands, in order."""
    text = page.read_text(encoding="utf-8")
    for block in FENCE.finditer(text):
        indent, language, code = block.groups()
        if language == "python":
            code = re.sub(f"(?m)^{indent}", "", code)
            yield compile("\n" * text.count("\n", 0, block.start(3)) + code, str(page), "exec")
        elif language == "sh" and page in WALK_THROUGHS:
            lines = re.findall(r"(?m)^\s*(?:\S*/)?fjspt (.*)", code.replace("\\\n", " "))
            yield from (shlex.split(line, comments=True) for line in lines)


def capped(function):
    """A budget of evaluations stays as it is, since its run is repeatable."""

    @wraps(function)
    def call(*arguments, **options):
        if options.get("time_limit") or not (options.get("evaluations") or options.get("method") == "qqd"):
            options["time_limit"] = min(options.get("time_limit") or LONGEST_SOLVE, LONGEST_SOLVE)
        return function(*arguments, **options)

    return call


@pytest.mark.parametrize("page", [page for page in PAGES if any(examples(page))], ids=lambda page: page.name)
def test_examples_run(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    (tmp_path / "docs" / "images").mkdir(parents=True)
    monkeypatch.chdir(tmp_path)
    for name in ("solve", "tradeoff"):
        monkeypatch.setattr(fjspt, name, capped(getattr(fjspt, name)))
    names = {"__name__": "__main__"}
    for example in examples(page):
        if isinstance(example, list):
            assert run(example) == 0, shlex.join(["fjspt", *example])
        else:
            exec(example, names)


def prose(page):
    return FENCE.sub("", page.read_text(encoding="utf-8"))


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.*)", prose(page))
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_relative_links_resolve(page):
    broken = []
    for link in re.findall(r"\]\((?!\w+:)([^)\s]+)", re.sub(r"`[^`\n]*`", "", prose(page))):
        name, _, anchor = unquote(link).partition("#")
        target = page.parent / name if name else page
        if not target.exists() or (anchor and target.suffix == ".md" and anchor not in anchors(target)):
            broken.append(link)
    assert not broken
