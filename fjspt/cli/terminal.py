"""Everything the command line prints. Answers go to standard output, the rest to standard error, all as plain text."""

import errno
import io
import json
import os
import re
import sys
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any, TextIO

LINES_LISTED = 10
# Control codes, line separators, overrides of the writing direction, and the bytes of an undecodable file name.
_UNSAFE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")
_GONE = (errno.EIO, errno.EINVAL)  # a closed terminal, and a closed pipe on Windows


def _printable(text: str) -> str:
    """The text with what a terminal would obey spelt out, as in `\\x1b`."""
    return _UNSAFE.sub(lambda match: ascii(match[0])[1:-1], text)


def say(line: str = "", *, bold: bool = False) -> None:
    _write(sys.stdout, _styled(sys.stdout, _printable(line), "1" if bold else None) + "\n")


def notice(line: str) -> None:
    _write(sys.stderr, _printable(line) + "\n")


def error(message: str) -> None:
    _write(sys.stderr, f"{_styled(sys.stderr, 'Error:', '1;31')} {_printable(message)}\n")


def say_json(document: Any) -> None:
    """In ASCII, so that it reads the same under every encoding."""
    _write(sys.stdout, json.dumps(document, allow_nan=False) + "\n")


def say_facts(facts: Sequence[tuple[str, str]]) -> None:
    """Labels and their values, in two columns."""
    width = max((len(label) for label, _ in facts), default=0)
    for label, value in facts:
        say(f"  {label:{width}}  {value}")


def say_some(lines: Sequence[str], limit: int = LINES_LISTED, more: str = "--json lists all") -> None:
    for line in lines[:limit]:
        say(f"  - {line}")
    if len(lines) > limit:
        say(f"  and {len(lines) - limit:,} more ({more})")


def say_table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """Right-aligned columns. A table wider than the terminal folds its cells and never cuts a figure."""
    from rich.console import Console
    from rich.table import Column, Table
    from rich.text import Text

    table = Table(*(Column(Text(heading), justify="right", overflow="fold") for heading in headings), box=None)
    for row in rows:
        table.add_row(*(Text(_printable(cell)) for cell in row))
    console = Console(width=None if is_terminal(sys.stdout) else 1000)
    with console.capture() as captured:
        console.print(table)
    _write(sys.stdout, "".join(f" {line.rstrip()}\n" for line in captured.get().splitlines()))


def is_terminal(stream: TextIO | None) -> bool:
    return stream is not None and stream.isatty() and os.environ.get("TERM") != "dumb"


@contextmanager
def warnings_as_notices() -> Iterator[None]:
    with warnings.catch_warnings():
        warnings.simplefilter("default", UserWarning)
        warnings.showwarning = lambda message, *_, **__: notice(f"Note: {message}")
        yield


def tolerate_any_encoding() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def flush() -> None:
    for stream in (sys.stdout, sys.stderr):
        with suppress(OSError):
            _write(stream, "")


def _styled(stream: TextIO, text: str, style: str | None) -> str:
    wanted = style and is_terminal(stream) and not os.environ.get("NO_COLOR") and os.name != "nt"
    return f"\x1b[{style}m{text}\x1b[0m" if wanted else text


def _write(stream: TextIO | None, text: str) -> None:
    """A reader that has gone, as with `| head`, ends the printing but not the command: files may remain to be saved."""
    if stream is None:
        return
    try:
        stream.write(text)
        stream.flush()
    except OSError as failure:
        gone = isinstance(failure, ConnectionError) or failure.errno in _GONE or stream is sys.stderr
        with suppress(OSError), open(os.devnull, "wb") as nowhere:  # or Python's last flush would fail too
            os.dup2(nowhere.fileno(), stream.fileno())
        if not gone:
            raise OSError(failure.errno, failure.strerror, "standard output") from None
