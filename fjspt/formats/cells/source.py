"""The one place where a file's bytes are fetched, bounded and decoded."""

import codecs
import os
import re
from functools import cached_property
from pathlib import Path

from fjspt.errors import InputError
from fjspt.files import PathLike
from fjspt.formats.cells.code_pages import code_pages
from fjspt.formats.cells.frames import Frames
from fjspt.formats.messages import option
from fjspt.formats.reading import Reading
from fjspt.instances.checks import shown, suggestion

MAX_FILE_BYTES = 256 * 2**20

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NOT_TEXT = {
    b"\xd0\xcf\x11\xe0": "this is an old Excel file (.xls) or has a password; save it as .xlsx without one",
    b"%PDF-": "this is a PDF; give the data as JSON, XLSX, CSV or text",
    b"\x1f\x8b": "this file is compressed; unpack it first",
    b"\x89PNG": "this is a picture; give the data as JSON, XLSX, CSV or text",
}
_FENCE = re.compile(r"^[ \t]*(?:`{3,}|~{3,})[ \t]*[\w-]*[ \t,;]*(?=\r?$)", re.MULTILINE)


class Source:
    """A file's content. Its kind is told by the content, since suffixes often mislead."""

    def __init__(self, path: PathLike, reading: Reading) -> None:
        if not isinstance(path, str | os.PathLike):
            raise InputError(f"expected the path of a file, not {shown(path)}")
        self.path = Path(path)
        self.reading = reading
        self.frames = path if isinstance(path, Frames) else None
        self.data = b"" if self.frames else self._fetch()

    def error(self, cause: str, place: str | None = None) -> InputError:
        return InputError(cause, file=self.path, place=place)

    def notice(self, text: str) -> None:
        self.reading.notice(self.path, text)

    def doubt(self, text: str, advice: str) -> None:
        self.reading.doubt(self.path, text, advice)

    @cached_property
    def name(self) -> str:
        """The name of a shop that states none."""
        stem = "" if self.frames else self.path.stem
        return stem.encode(errors="replace").decode().strip() or "shop"

    @property
    def is_workbook(self) -> bool:
        """DataFrames count as one, since they too hold cells and no text."""
        return bool(self.frames) or self.data.startswith(b"PK\x03\x04")

    @property
    def is_json(self) -> bool:
        if self.is_workbook:
            return False
        opens_so = re.match(r'\s*(\{|\[\s*[\[\]{"\d])', self.text)
        return bool(opens_so) or self.path.suffix.lower() == ".json"

    @cached_property
    def text(self) -> str:
        for magic, cause in _NOT_TEXT.items():
            if self.data.startswith(magic):
                raise self.error(cause)
        encoding = self._marked_encoding() or self.reading.encoding
        text = self._decode(encoding) if encoding else self._decode_unmarked()
        text = _without_fences(text.lstrip("\ufeff").rstrip("\x1a"))  # DOS ends a file with Ctrl-Z
        if (at := text.find("\0")) >= 0:
            line = text.count("\n", 0, at) + 1
            raise self.error("this is not text, or the file is damaged: it holds a zero byte", f"line {line}")
        if not text or text.isspace():
            raise self.error("the file is empty")
        return text

    def _fetch(self) -> bytes:
        too_large = self.error(f"the file is larger than the limit of {MAX_FILE_BYTES >> 20} MB")
        try:
            if self.path.stat().st_size > MAX_FILE_BYTES:
                raise too_large
            data = bytearray()
            with self.path.open("rb") as file:
                while chunk := file.read(2**20):  # a pipe does not know its size
                    data += chunk
                    if len(data) > MAX_FILE_BYTES:
                        raise too_large
        except FileNotFoundError:
            raise self.error(f"there is no such file{self._neighbour()}") from None
        except IsADirectoryError:
            raise self.error("this is a folder, not a file") from None
        except OSError as error:
            raise self.error(f"cannot read the file: {error.strerror}") from None
        return bytes(data)

    def _neighbour(self) -> str:
        try:
            return suggestion(self.path.name, os.listdir(self.path.parent)[:2000])
        except OSError:
            return ""

    def _marked_encoding(self) -> str | None:
        for mark, encoding in _MARKS:
            if self.data.startswith(mark):
                return encoding
        head = self.data[:2000]
        even, odd = head[::2].count(0), head[1::2].count(0)
        if max(even, odd) > len(head) / 5 and min(even, odd) < len(head) / 20:
            return "utf-16-be" if even > odd else "utf-16-le"
        return None

    def _decode(self, encoding: str) -> str:
        try:
            return self.data.decode(encoding)
        except LookupError:
            raise InputError(f"there is no encoding {shown(encoding)}; try utf-8, cp1252 or gb18030") from None
        except UnicodeDecodeError as error:
            line = self.data[: error.start].decode(encoding, "replace").count("\n") + 1
            raise self.error(f"the text is not valid {encoding}, or is cut off", f"line {line}") from None

    def _decode_unmarked(self) -> str:
        try:
            return self.data.decode()
        except UnicodeDecodeError:
            pass
        rough = self.data[:1_000_000].decode(errors="replace")
        if len(re.findall("[^\0-\x7f\ufffd]", rough)) >= 2 * rough.count("\ufffd") > 0:
            return self._decode("utf-8")  # UTF-8 with a flaw, which this names
        encoding, *rivals = code_pages(self.data)
        text = self._decode(encoding)
        if word := re.search(r"\w{0,20}[^\0-\x7f]\w{0,20}", text):
            self.doubt(
                f"not UTF-8, so read as {encoding}, which gives {word[0]!r}",
                f"give {option('encoding', encoding)} if that is right, or else another code page, "
                f"as in {option('encoding', rivals[0] if rivals else 'cp1250')}",
            )
        return text


def _without_fences(text: str) -> str:
    """Text that is copied from Markdown has a line of backticks before and after it. One within quotes is data."""
    if "```" not in text and "~~~" not in text:
        return text
    kept, at, quotes = [], 0, 0
    for fence in _FENCE.finditer(text):
        quotes += text.count('"', at, fence.start())
        kept.append(text[at : fence.end() if quotes % 2 else fence.start()])
        at = fence.end()
    return "".join([*kept, text[at:]])
