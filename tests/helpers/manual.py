"""The examples in the manual, and what they print.

| in a page | means |
|---|---|
| a `python` block | it is run, with the names of the page's earlier blocks |
| an `sh` block | its `fjspt` commands are run |
| a `text` block directly after either | what that prints. `...` stands for any text, and alone for any lines |
| a block with `title="FILE"` | the content of that file. It is written, or compared if the file is there already |
"""

import io
import re
import shlex
import shutil
import warnings
from collections.abc import Iterator
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import dataclass
from pathlib import Path

import fjspt
from fjspt.cli import run
from helpers.suites import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
WITH_LONG_COMMANDS = {"benchmarks.md", "milp.md", "replication.md", "study.md"}  # run only if their output is quoted
FENCE = re.compile(r'^( *)```(\w*)(?: title="(.*?)")?\n(.*?)^\1```$', re.MULTILINE | re.DOTALL)
SECONDS = re.compile(r"\d+(?:\.\d+)? s\b")
COMPILING = re.compile(r"Compiling the search .*\n")  # only where the cache is empty
ABOUT_A_BOUND = re.compile(r"bound|gap|at most|at least|at best|proven|optimal|feasible|possible", re.IGNORECASE)


@dataclass
class Example:
    page: Path
    block: re.Match
    quote: re.Match | None  # the block that shows its output, or the content of its file

    @property
    def code(self) -> str:
        return re.sub(f"(?m)^{self.block[1]}", "", self.block[4])

    @property
    def line(self) -> int:
        return self.block.string.count("\n", 0, self.block.start(4))

    def commands(self) -> list[list[str]]:
        lines = re.findall(r"(?m)^\s*(?:\S*/)?fjspt (.*)", self.code.replace("\\\n", " "))
        return [shlex.split(line, comments=True) for line in lines]

    def run(self, names: dict) -> str:
        """Gives what a terminal would show."""
        if self.block[3]:
            file = Path(self.block[3])
            if not file.exists():
                file.write_text(self.code, encoding="utf-8")
            return file.read_text(encoding="utf-8")
        with redirect_stdout(io.StringIO()) as shown, redirect_stderr(shown), warnings.catch_warnings():
            if self.block[2] == "python":
                warnings.simplefilter("ignore", fjspt.InputNotice)
                exec(compile("\n" * self.line + self.code, str(self.page), "exec"), names)
            else:
                for command in self.commands():
                    assert run(command) in ((0, 1, 2) if self.quote else (0,)), shown.getvalue()
        return COMPILING.sub("", shown.getvalue())

    def agrees_with(self, output: str) -> bool:
        """`auto` repeats its schedule but not its bound, on which it works by the clock."""
        by_clock = "--evaluations" in self.code and "--method" not in self.code
        lines = self.quote[4].splitlines()
        return fits(["..." if by_clock and ABOUT_A_BOUND.search(line) else line for line in lines], output)


def fits(quoted: list[str], output: str) -> bool:
    def plain(line: str) -> str:
        return SECONDS.sub("0 s", " ".join(line.split()))

    def pattern(line: str) -> str:
        return r"(?:.*\n)*?" if line == "..." else ".*".join(map(re.escape, line.split("..."))) + r"\n"

    text = "".join(plain(line) + "\n" for line in output.splitlines())
    return re.fullmatch("".join(pattern(plain(line)) for line in quoted), text) is not None


def examples(page: Path) -> Iterator[Example]:
    text = page.read_text(encoding="utf-8")
    blocks = list(FENCE.finditer(text))
    for block, following in zip(blocks, [*blocks[1:], None], strict=False):
        quoted = (
            following and following.group(2, 3) == ("text", None) and text[block.end() : following.start()].isspace()
        )
        if block[3]:
            yield Example(page, block, block)
        elif block[2] == "python" or (block[2] == "sh" and (quoted or page.name not in WITH_LONG_COMMANDS)):
            yield Example(page, block, following if quoted else None)


def furnish(folder: Path) -> None:
    """Gives the folder what the examples expect of a clone."""
    shutil.copytree(ROOT / "examples", folder / "examples")
    (folder / "docs" / "images").mkdir(parents=True)
