"""Runs the manual's examples, and renews its quoted output and its pictures: `python tests/remake_docs.py [PAGE ...]`.

A picture `images/NAME.png` is renewed if an example on a page that shows it writes `NAME.png`. A comment
`<!-- NAME.png shows FILE.html SELECTOR -->` makes it a screenshot, which needs Playwright and `chromium`.
Read the changes afterwards, since the sentences around a quote may speak of its figures.
"""

import re
import shutil
import sys
from contextlib import chdir
from difflib import SequenceMatcher
from itertools import groupby
from pathlib import Path
from tempfile import TemporaryDirectory

from helpers.manual import PAGES, examples, fits, furnish
from helpers.suites import ROOT


def nearest(line: str, lines: list[str], first: int) -> int:
    """The place of the most similar line, whatever its figures."""

    def likeness(place: int) -> tuple[float, float]:
        words = (re.sub(r"[\d.,]+", "0", text) for text in (line, lines[place]))
        return SequenceMatcher(None, *words).ratio(), SequenceMatcher(None, line, lines[place]).ratio()

    return max(range(first, len(lines)), key=likeness, default=len(lines))


def requoted(quoted: list[str], output: str) -> list[str]:
    """The same excerpts of the new output."""
    lines, renewed, done = output.splitlines(), [], 0
    parts = [list(part) for _, part in groupby(quoted, lambda line: line.strip() == "...")]
    shortened = [line for line in quoted if "..." in line and line.strip() != "..."]
    for part in parts:
        if part[0].strip() == "...":
            renewed += part
            continue
        first = 0 if part is parts[0] else nearest(part[0], lines, done)
        done = len(lines) if part is parts[-1] else nearest(part[-1], lines, first) + 1
        renewed += [next((short for short in shortened if fits([short], line)), line) for line in lines[first:done]]
    return renewed if parts else lines


def photograph(picture: str, file: str, selector: str) -> None:
    from playwright.sync_api import sync_playwright

    with sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=shutil.which("chromium"))
        tab = browser.new_page(viewport={"width": 1280, "height": 900}, device_scale_factor=1.5, offline=True)
        tab.goto(Path(file).resolve().as_uri())
        tab.locator(selector).first.screenshot(path=picture)


def remake(page: Path) -> None:
    names = {"__name__": "__main__"}
    outputs = [(example, example.run(names)) for example in examples(page)]
    text = page.read_text(encoding="utf-8")
    for example, output in reversed(outputs):
        if example.quote and not fits(example.quote[4].splitlines(), output):
            start, end = example.quote.span(4)
            text = text[:start] + "\n".join(requoted(example.quote[4].splitlines(), output)) + "\n" + text[end:]
            print(f"{page.name}:{example.line}: renewed the quote")
    page.write_text(text, encoding="utf-8")
    for shot in re.findall(r"<!-- (\S+) shows (\S+) (.+) -->", text):
        photograph(*shot)
    for name in re.findall(r"images/([\w-]+\.png)\)", text):
        for picture in Path().rglob(name):
            shutil.copy(picture, ROOT / "docs" / "images" / name)


if __name__ == "__main__":
    for page in [Path(name).resolve() for name in sys.argv[1:]] or PAGES:
        with TemporaryDirectory() as folder, chdir(folder):
            furnish(Path(folder))
            remake(page)
