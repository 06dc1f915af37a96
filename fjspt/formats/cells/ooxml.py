"""The parts of an XLSX archive: its sheets, texts and number formats, in the usual and the strict spelling.

openpyxl is not used to read. It refuses valid workbooks over their styles, does not know the strict spelling or the
East Asian date formats, unescapes text wrongly, and shows a formula that was never computed as a blank.
"""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from typing import NamedTuple
from urllib.parse import unquote
from xml.etree.ElementTree import Element, iterparse
from xml.parsers import expat

from fjspt.formats.cells.source import Source

MAX_UNPACKED_BYTES = 512 * 2**20
MAX_SHEETS = 1000

_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
_WORDS = re.compile(r'"([^"]*)"|\\(.)')
_LITERAL = re.compile(r'"[^"]*"|[\\_*].|\[(?!h+\]|m+\]|s+\])[^\]]*\]|general|am/pm|a/p|e[+-]|g/\S*')
# ECMA-376, 18.8.30. From 27 on they belong to China, Japan, Korea and Thailand.
_BUILT_IN = {
    **dict.fromkeys((*range(14, 18), *range(27, 32), 36, *range(50, 59), *range(71, 75), 77, 81), "date"),
    22: "date-time",
    **dict.fromkeys((18, 20, 32, 34, 55, 75), "h:mm"),
    **dict.fromkeys((19, 21, 33, 35, 45, 46, 47, 56, 76, 78, 79, 80), "h:mm:ss"),
}
_BY_COUNTRY = (34, 35, 52, 53, 55, 56)  # a date in one country and a time of day in another


class Style(NamedTuple):
    """`shows` is "date", "h:mm", "h:mm:ss", "either" for a date or a time, or None for a number."""

    shows: str | None = None
    marked_as_text: bool = False
    words: str = ""  # what it shows beside a number, such as a unit


class Page(NamedTuple):
    title: str
    part: str
    visible: bool


class Archive:
    def __init__(self, source: Source) -> None:
        self.source = source
        self._zip = zipfile.ZipFile(io.BytesIO(source.data))
        self._names = {unquote(name).replace("\\", "/").lower(): name for name in self._zip.namelist()}
        # zipfile stops at each part's stated size, so the stated sizes are a true bound.
        if sum(part.file_size for part in self._zip.infolist()) > MAX_UNPACKED_BYTES:
            raise source.error(f"the workbook unpacks to more than the limit of {MAX_UNPACKED_BYTES >> 20} MB")
        book = next(
            (
                name
                for name in ("xl/workbook.xml", *self._names)
                if name in self._names and name.endswith("workbook.xml")
            ),
            None,
        )
        if book is None:
            raise source.error("this archive is not an Excel workbook; save the data as .xlsx or CSV")
        links = self._links(book)
        parts = {"sharedStrings": "xl/sharedstrings.xml", **dict(links.values())}
        self.pages: list[Page] = []
        self.since_1904 = self.awaits_computing = False
        for name, element in self.elements(book):
            if name == "sheet":
                link = next((value for key, value in element.items() if key.endswith("}id")), "")
                kind, part = links.get(link, ("worksheet", ""))
                if kind == "worksheet":
                    visible = element.get("state", "visible") == "visible" and part in self._names
                    self.pages.append(Page(unescaped(element.attrib["name"]), part, visible))
            self.since_1904 |= is_set(element, "date1904")
            self.awaits_computing |= is_set(element, "fullCalcOnLoad")
        if len(self.pages) > MAX_SHEETS:
            raise source.error(f"the workbook has more than the limit of {MAX_SHEETS:,} sheets")
        self.texts = [rich_text(each) for name, each in self.elements(parts.get("sharedStrings")) if name == "si"]
        self.styles = self._styles(parts.get("styles"))
        properties = self.elements("docprops/core.xml")
        self.creator = next((element.text for name, element in properties if name == "creator"), None)

    def elements(self, part: str | None) -> Iterator[tuple[str, Element]]:
        """Each element, as it ends, with its name. Rows and texts are emptied once they have been seen."""
        if part is None or part not in self._names:
            return
        self._refuse_entities(part)
        names: dict[str, str] = {}
        with self._zip.open(self._names[part]) as xml:
            for _, element in iterparse(xml):
                if (name := names.get(element.tag)) is None:
                    name = names[element.tag] = element.tag.rpartition("}")[2]
                if name not in ("c", "v", "t", "is"):
                    yield name, element
                    if name in ("row", "si"):
                        element.clear()

    def _refuse_entities(self, part: str) -> None:
        """No workbook declares entities, with which a small file could fill the memory."""

        def refuse(*_: object) -> None:
            raise ValueError("a document type")

        parser, begun = expat.ParserCreate(), []
        parser.StartDoctypeDeclHandler = refuse
        parser.StartElementHandler = lambda name, _: begun.append(name)
        with self._zip.open(self._names[part]) as xml:
            while not begun and (chunk := xml.read(1024)):
                parser.Parse(chunk)

    def _links(self, part: str) -> dict[str, tuple[str, str]]:
        """The kind and the name of each part that this one refers to."""
        folder, name = posixpath.split(part)
        return {
            link.attrib["Id"]: (
                link.attrib["Type"].rpartition("/")[2],
                posixpath.normpath(posixpath.join("/", folder, unquote(link.attrib["Target"]))).lstrip("/").lower(),
            )
            for tag, link in self.elements(posixpath.join(folder, "_rels", f"{name}.rels"))
            if tag == "Relationship"
        }

    def _styles(self, part: str | None) -> dict[str | None, Style]:
        """By the number with which a cell names its style."""
        formats: dict[int, str | None] = {**_BUILT_IN, **dict.fromkeys(_BY_COUNTRY, "either")}
        codes: dict[int, str] = {}
        styles: list[Element] = []
        for name, element in self.elements(part):
            if name == "numFmts":
                codes = {int(each.attrib["numFmtId"]): each.get("formatCode", "") for each in element}
            elif name == "cellXfs":
                styles = list(element)
        formats.update((number, _shows(code)) for number, code in codes.items())
        words = {
            number: "".join(map("".join, _WORDS.findall(code.split(";")[0]))).strip() for number, code in codes.items()
        }
        numbers = [int(each.get("numFmtId", 0)) for each in styles]
        found = [
            Style(
                formats.get(number), is_set(each, "quotePrefix"), "" if formats.get(number) else words.get(number, "")
            )
            for number, each in zip(numbers, styles, strict=True)
        ]
        return {None: found[0] if found else Style()} | {str(k): style for k, style in enumerate(found)}


def _shows(code: str) -> str | None:
    letters = set(_LITERAL.sub("", code.lower()).split(";")[0])
    if letters & {"d", "y"} or ("m" in letters and not letters & {"h", "s", "["}):
        return "date-time" if "h" in letters else "date"
    if "s" in letters or ("m" in letters and "h" not in letters):
        return "h:mm:ss"
    return "h:mm" if "h" in letters else None


def is_set(element: Element, attribute: str) -> bool:
    return element.get(attribute) in ("1", "true")


def rich_text(element: Element) -> str:
    """The text of all its runs, without the guide to pronunciation that Japanese Excel adds."""
    if len(element) == 1 and not len(element[0]):
        return unescaped(element[0].text or "")
    runs = (node for child in element if not child.tag.endswith("rPh") for node in child.iter())
    return unescaped("".join(node.text or "" for node in runs if node.tag.rpartition("}")[2] == "t"))


def unescaped(text: str) -> str:
    if "_x" not in text:
        return text
    halves = _ESCAPE.sub(lambda match: chr(int(match[1], 16)), text)
    return halves.encode("utf-16", "surrogatepass").decode("utf-16", "surrogatepass")
