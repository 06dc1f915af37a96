"""Users' text in Matplotlib: never read as mathematics, and set in whichever installed fonts have its characters."""

import warnings
from collections.abc import Iterable
from typing import Any

from matplotlib import font_manager, rcParams
from matplotlib.ft2font import FT2Font

from fjspt.errors import InputNotice

_TRIED_FIRST = ("Noto Sans CJK", "Microsoft YaHei", "PingFang", "Hiragino Sans", "Noto Sans", "Arial Unicode")
# Matplotlib's own mathematical fonts put symbols in the places of letters, and its last resort draws only boxes.
_NEVER = ("cm", "STIX", "Last Resort", "LastResort")
_BOX = "□"


def literal(texts: Iterable[str]) -> tuple[list[str], dict[str, Any]]:
    """The texts, and the Text properties that show them as typed.

    A character that no font has becomes a box, with one notice in place of Matplotlib's warning for each.
    """
    lines = [" ".join(text.splitlines()).replace("\t", " ") for text in texts]
    families = list(rcParams["font.family"])
    missing = {character for character in set("".join(lines)) if not " " <= character <= "~"}
    for family in _candidates(families) if missing else ():
        font = _font(family)
        found = {character for character in missing if font and font.get_char_index(ord(character))}
        if found and family not in families:
            families.append(family)
        missing -= found
        if not missing:
            break
    if missing:
        message = f"no installed font has some characters of the names, so plots show {_BOX}; the HTML report has them"
        warnings.warn(message, InputNotice, stacklevel=1)
        boxes = dict.fromkeys(map(ord, missing), _BOX)
        lines = [line.translate(boxes) for line in lines]
    return lines, {"fontfamily": families, "parse_math": False, "usetex": False}


def _candidates(in_use: list[str]) -> list[str]:
    def rank(name: str) -> tuple[int, str]:
        return next((i for i, start in enumerate(_TRIED_FIRST) if name.startswith(start)), len(_TRIED_FIRST)), name

    upright = (font for font in font_manager.fontManager.ttflist if font.style == "normal" and font.weight == 400)
    return in_use + sorted({font.name for font in upright if not font.name.startswith(_NEVER)}, key=rank)


def _font(family: str) -> FT2Font | None:
    try:
        wanted = font_manager.FontProperties(family=[family])
        return font_manager.get_font(font_manager.findfont(wanted, fallback_to_default=False))
    except (OSError, RuntimeError, ValueError):
        return None
