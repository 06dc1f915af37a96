"""The manual's examples run and print what it quotes, and its links lead somewhere."""

import re
from functools import wraps
from urllib.parse import unquote

import pytest
from helpers.manual import FENCE, PAGES, examples, fits, furnish

import fjspt

BRIEF_SOLVE = 0.2  # seconds
SOON_PROVEN = 12  # operations


def brief(function):
    """Cuts short a search that would run until its time is up."""

    @wraps(function)
    def call(shop, *arguments, **options):
        ends_by_itself = options.get("evaluations") or options.get("method") in ("qqd", "exact")
        if not ends_by_itself and shop.num_operations > SOON_PROVEN:
            options["time_limit"] = BRIEF_SOLVE
        return function(shop, *arguments, **options)

    return call


@pytest.mark.parametrize("page", [page for page in PAGES if any(examples(page))], ids=lambda page: page.name)
def test_examples_run_and_print_what_is_quoted(page, tmp_path, monkeypatch):
    furnish(tmp_path)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("fjspt.solver.methods.PROOF_SECONDS", BRIEF_SOLVE)  # for bounds that are not compared
    names = {"__name__": "__main__"}
    for example in examples(page):
        with monkeypatch.context() as patch:
            for name in () if example.quote else {"solve", "replan", "tradeoff"} & set(fjspt.__all__):
                patch.setattr(fjspt, name, brief(getattr(fjspt, name)))
            output = example.run(names)
        stale = example.quote and not example.agrees_with(output)
        assert not stale, f"{page.name}:{example.line} is stale, and `make docs` renews it. The output is:\n{output}"


def test_a_quote_may_leave_out_only_what_it_marks():
    output = "Plan\n  Cost  12.50\n  Search  auto, 3.1 s\nSaved\n"
    assert fits(["...", "Cost 12.50", "Search ..., 0.4 s", "..."], output)
    assert not fits(["...", "Cost 12.51", "..."], output)
    assert not fits(["Plan", "Cost 12.50"], output)
    assert not fits(["Plan ...", "Saved"], output)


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
