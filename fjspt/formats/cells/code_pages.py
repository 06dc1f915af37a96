"""The likeliest code page of text that is not Unicode."""

import re

_CODE_PAGES = ("gb2312", "cp932", "gb18030", "cp949", "cp950", "cp1251", "cp1253", "cp1255", "cp1256", "cp1252")
# Korean syllables have the same bytes as the first half of the common Chinese characters. These are usual in a shop.
_CHINESE = "车床机工加件刀孔磨刨插拉锯焊冲齿轮法兰板壳盖杆架钢管号间订单产品部零检包喷漆切割精粗动理料控激光螺母键器配"
_KOREAN = "가공기계선반밀링드릴연삭용접조립검사절단도장포프레스작업정시간부품제주문호축어우징플랜지설비명번이터트"


def code_pages(data: bytes) -> list[str]:
    """The likeliest first, and perhaps one that comes close.

    Western text has accents here and there; other scripts fill whole words, which statistics can place.
    """
    words = list(dict.fromkeys(word for word in re.findall(rb"[@-\xff]+", data[:200_000]) if not word.isascii()))
    sample = b" ".join(words[:500])
    sparse = 2 * sum(byte > 127 for byte in sample) <= sum(map(len, words[:500]))
    if sparse or all(re.fullmatch(rb"[A-Za-z][A-Za-z\xc0-\xff]*[a-z]|.", word) for word in words):
        return [page for page in ("cp1252", "cp1250") if _fits(data, page)] or ["latin-1"]
    cyrillic = sample.decode("cp1251", "replace")
    if re.fullmatch("[ A-zЁА-яё]+", cyrillic) and all(word.islower() or word.istitle() for word in cyrillic.split()):
        return ["cp1251"]
    pages = [page for page in _CODE_PAGES if _fits(data, page)]
    if {"gb2312", "cp949"} <= {*pages} and re.fullmatch("[\0-\x7f가-힣]+", sample.decode("cp949", "replace")):
        return ["cp949", "gb2312"] if _is_korean(data[:200_000]) else ["gb2312", "cp949"]
    if len(sample) > 200:  # on less, statistics do worse than the order of the list
        from charset_normalizer import from_bytes

        if best := from_bytes(sample, cp_isolation=pages).best():
            return [best.encoding]
    return pages[:2] or ["latin-1"]


def _is_korean(data: bytes) -> bool:
    """Chinese has no spaces between its words, and a longer text has characters from the second half too."""
    korean, chinese = data.decode("cp949", "ignore"), data.decode("gb2312", "ignore")
    lead = len({*korean} & {*_KOREAN}) - len({*chinese} & {*_CHINESE})
    return lead + bool(re.search("[가-힣] [가-힣]", korean)) + len({*re.findall("[가-힣]", korean)}) // 5 > 0


def _fits(data: bytes, encoding: str) -> bool:
    return "\ufffd" not in data.decode(encoding, "replace")
