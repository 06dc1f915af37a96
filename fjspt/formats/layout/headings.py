"""What a heading says, whatever its case, spacing, unit or language."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from fjspt.formats.cells.sheet import Cell
from fjspt.formats.cells.units import RATES, TIME_UNIT_WORDS, UNIT_WORDS
from fjspt.formats.csv_text import Exact
from fjspt.formats.layout.meanings import MEANINGS, UNITS, Kind
from fjspt.formats.layout.vocabulary import CLUES, WORDS


class Guess(NamedTuple):
    """`sure` if the whole heading is a known word, and not only a part. Of two guesses, the lower `rank` is better."""

    meaning: str
    sure: bool
    rank: int


@lru_cache(maxsize=4096)
def squeezed(text: str) -> str:
    """Only the letters and digits, in lower case and without accents."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", text[:200].casefold())))


_WORDS = {
    squeezed(word): Guess(name, True, rank) for name, words in WORDS.items() for rank, word in enumerate(words.split())
}
_TOTALS = frozenset(["total", "totals", "grandtotal", "subtotal", "sum", "summe", "gesamt", "合计", "总计", "итого"])
_AFFIX = re.compile(r"(.+?)(id|idx|index|no|nr|num|number|nummer|name|code|s|号|编号|名称)")
_BRACKETS = re.compile(r"(.+?)\s*[(\[（]\s*(?:in )?([^()\[\]]*?)\.?\s*[)\]）]\W*", re.DOTALL)
_LAST_WORD = re.compile(r"(.+?)(?: in)? (\S+)")
_JOINT = re.compile(r"(?<=[a-z]{2})(?=[A-Z])|(?<=[A-Za-z])(?=\d)|(?<=\d)(?=[A-Za-z])")
_PER = r"(?:/|\bper |\bpro |\bje )\s*"
_PIECE = "pcs?|pieces?|part|unit|ea|each|item|lot|batch|load|stk|st|stück|los|件"
_COUNTS = {rf"({_PER})(hundred|hundert)\b": 100, rf"({_PER})(thousand|tausend|1[,.' ]000)\b": 1000}
_COUNTS |= {r"(\b(?:hrs|hours) ?/ ?)c$": 100, r"(\b(?:hrs|hours) ?/ ?)m$": 1000}
_FORMS = {
    r"\bhh?:mm": "h:mm",
    r"\b(mm?:ss|min:se[ck])": "mm:ss",
    r"\b(hh?[.,]mm|std[.,]min)": "h.mm",
    r"\b(mm?[.,]ss|min[.,]se[ck])": "mm.ss",
    r"\bhhmm\b": "hhmm",
    r"\b[upj]ph\b": "per-hour",
}
_OTHER_AMOUNT = re.compile(r"set.?up|idle|wait|stand|travel|transport|aux|peak|max|off|sleep|start", re.IGNORECASE)


def spaced(text: str) -> str:
    """The words, in lower case and without accents: `ActualResourceHrs` is `actual resource hrs`."""
    letters = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text[:200]))
    return " ".join(re.findall(r"[^\W_]+", unicodedata.normalize("NFC", _JOINT.sub(" ", letters)).casefold()))


def _lookup(text: str) -> Guess | None:
    word = squeezed(text)
    if word in _WORDS:
        return _WORDS[word]
    affixed = _AFFIX.fullmatch(word)
    found = _WORDS.get(affixed[1]) if affixed and len(affixed[1]) > 1 else None
    # `Job no` is the job, but `Release no` is no release.
    return found if found and affixed and (affixed[2] == "s" or not _is_amount(found)) else None


def _is_amount(found: Guess) -> bool:
    return MEANINGS[found.meaning].kind not in ("name", "machines")


def _by_word(text: str) -> Guess | None:
    """A known word, perhaps with a unit or a remark after it. `Run hrs` is a run time."""
    if found := _lookup(text):
        return found
    if squeezed(stem := _without_piece(text.lower())) in TIME_UNIT_WORDS and len(text) > 3:
        return Guess("time", True, len(_WORDS))
    if stem != text.lower() and (found := _by_word(stem)) and found.meaning in ("time", "energy"):
        return found  # as in `Run min per piece`
    if text == "kW":  # but `KW` is a week in German
        return _WORDS["power"]
    bracketed = _BRACKETS.fullmatch(text)
    if not (parts := bracketed or _LAST_WORD.fullmatch(spaced(text))):
        return None
    if not (unit := unit_of(text, "time") or unit_of(text, "power")):
        other = bracketed and _OTHER_AMOUNT.search(bracketed[2])  # as in `Time (set-up)`
        return _lookup(parts[1]) if (bracketed and not other) or unit_of(text, "energy") else None
    found = _lookup(parts[1] + ("power" if unit in UNITS["power"] else "time")) or _lookup(parts[1])
    if found and found.meaning in ("quantity", "part", "rate"):
        return _WORDS["rate"] if unit in RATES else _WORDS["time"] if found.meaning == "rate" else None
    kind = MEANINGS[found.meaning].kind if found else "name"
    fits = unit in UNITS[kind] or (kind == "power" and unit in RATES)  # as `kWh/h` does
    return found if fits or (found and found.meaning == "other") else None


def _by_clue(text: str) -> Guess | None:
    words = spaced(re.sub(r"/(?=\s*(h|hr|hour|min|std|shift)\b)", " per ", text))
    found = (name for name, clue in CLUES if re.search(clue, words))
    return next((Guess(name, False, len(_WORDS)) for name in found), None)


def _may_be_heading(cell: Cell) -> bool:
    return type(cell) is str and len(cell) <= 100


@lru_cache(maxsize=4096, typed=True)
def guess(cell: Cell) -> Guess | None:
    return (_by_word(str(cell)) or _by_clue(str(cell))) if _may_be_heading(cell) else None


@lru_cache(maxsize=4096, typed=True)
def meaning_of(cell: Cell) -> str | None:
    """The meaning of a heading that is a known word."""
    found = _by_word(str(cell)) if _may_be_heading(cell) else None
    return found.meaning if found else None


def split_unit(text: str) -> tuple[str, str | None]:
    """`Lathe (min)` as the name and the unit. Brackets that hold no unit belong to the name."""
    bracketed = not isinstance(text, Exact) and len(text) <= 100 and _BRACKETS.fullmatch(text)
    if bracketed and (bracketed[2].islower() or len(bracketed[2]) > 1):
        inner = _without_piece(bracketed[2].lower())
        if unit := UNIT_WORDS.get(inner) or _form(inner):
            return bracketed[1], unit
    return text, None


def _without_piece(text: str) -> str:
    return re.sub(rf"(\s*{_PER}((\d+ ?)?({_PIECE})|10+)| each)\W*$", "", with_plain_count(text))


def with_plain_count(text: str) -> str:
    """`per hundred`, `per 1,000` and the `hrs/M` of a thousand, with their counts in plain digits."""
    for pattern, count in _COUNTS.items():
        text = re.sub(pattern, rf"\g<1>{count}", text, flags=re.IGNORECASE)
    return text


def _form(text: str) -> str | None:
    if (per := re.search(rf"{_PER}([^\W\d]+)\W*$", text)) and per[1] in TIME_UNIT_WORDS:
        counts = meaning_of(text[: per.start()].strip()) in (None, "quantity", "part")  # `Time/h` is in hours
        return next(rate for rate, unit in RATES.items() if unit == TIME_UNIT_WORDS[per[1]]) if counts else None
    return next((form for pattern, form in _FORMS.items() if re.search(pattern, text)), None)


def unit_of(cell: Cell, kind: Kind) -> str | None:
    """The unit that ends a heading or a title, if it is one for this kind of amount."""
    if not isinstance(cell, str) or isinstance(cell, Exact) or re.search(r"\b[DHSJW]$", cell):  # as in `Hall D`
        return None
    text = _without_piece(_JOINT.sub(" ", cell[-60:]).lower())
    text = re.sub(r"(?<![a-z])k[ _](?=wh?(?![a-z]))", "k", text)  # as `power_k_w` has it
    unit = _form(text) or UNIT_WORDS.get("".join(re.findall(r"([^\W\d_]+)[\W_]*$", text)))
    return unit if unit in UNITS[kind] else None


def is_total(text: str) -> bool:
    return squeezed(text) in _TOTALS


def unit_word(cell: Cell) -> str | None:
    """The unit in a cell that holds nothing else, such as `[min]` or `pcs/h`."""
    word = cell.strip("()[] .").lower() if type(cell) is str and len(cell) < 20 else ""
    return word if _without_piece(word) in UNIT_WORDS or _form(word) else None
