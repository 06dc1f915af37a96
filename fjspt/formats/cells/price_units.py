"""Prices as people write them: `EUR/MWh` or `ct/kWh` in a heading, and `€0.31` or `25,4 ct` in a cell."""

import re
from functools import lru_cache
from typing import NamedTuple

from fjspt.errors import InputError
from fjspt.formats.cells.numbers import GROUPED, SIMPLE, folded
from fjspt.instances.checks import shown

_KWH_IN = {"kwh": 1, "mwh": 1000}
_SIGNS = {"€": "eur", "euro": "eur", "euros": "eur", "£": "gbp"}
_CODES = "eur|gbp|usd|chf|dkk|nok|sek|pln|czk|huf|ron|bgn|uah|aud|cad|nzd|jpy|cny|inr|brl|zar"
_CURRENCY = rf"[€£$¥元]|(?<![^\W\d])({_CODES}|euros?|kr|zł)(?![^\W\d])"
_CENTS = r"¢|\b((euro? ?)?(cents?|cts?)|c ?(?=€|eur)|pence|penny|[øöo]re|rp|rappen|snt|centimes?|c[eé]ntimos?|grosz\w*)"
_CENT = re.compile(rf"({_CENTS})(?![^\W\d])|\bc(?=eur)|(^|[(\[])[cp]($|[)\]])|\b([cp]|gr)(?= ?(/|per |[km]wh))")
_MASS = re.compile(r"\b(g|kg|t|lbs?) ?(co2|(?=/|per ))")
_ENERGY = re.compile(r"(?:([^\W\d]+)\.? ?)?(/|\b(?:per|pro|je|par|por)\b)? ?\b([km]wh)(?:el?)?\b")
_AFFIXED = re.compile(r"([-+–]?)(\D{0,4}?) ?([-+–]?[\d.,]*\d(?:[' ’]\d{3}[\d.,]*)*(?:e[-+]?\d+)?)(-?) ?(\D.{0,14})?")
_SUFFIX = re.compile(rf"(({_CURRENCY}|{_CENTS}|[cpg]|kg)\.?( ?(/|per |pro ) ?[km]?wh)?)?")
PRICE_WORDS = re.compile(
    r"price|spot|preis|pri[sx]|precio|prezzo|prijs|hinta|cena|tarif|\brates?\b|intensit|\b(rrp|lmp)\b|电价"
)


class PriceUnit(NamedTuple):
    """`money` may be a mass of CO2. Either part is None if the text does not tell it."""

    money: str | None = None
    energy: str | None = None
    in_cents: bool = False

    def per_kwh(self, price: float) -> float:
        """In whole units of the currency, without the noise of the division."""
        divisor = _KWH_IN[self.energy or "kwh"] * (100 if self.in_cents else 1)
        return price if divisor == 1 else float(f"{price / divisor:.15g}")

    def __str__(self) -> str:
        energy = (self.energy or "kwh").replace("wh", "Wh").replace("m", "M")
        return f"{self.money}/{energy}" if self.money else energy


@lru_cache(maxsize=4096)
def unit_in(text: str) -> PriceUnit:
    """An energy counts only after money, a `per` or a word for a price: `Volume (MWh)` has no unit of a price."""
    text = folded(re.sub(r"(?<=[a-z]{2})(?=[A-Z])|(?<=[A-Z]{3})(?=[kM]Wh|[Pp]er)|_", " ", text[:400]))
    text = re.sub(r"\b([km])[ -]wh?( h)?\b", r"\1wh", text)
    cent, mass, currency = _CENT.search(text), _MASS.search(text), re.search(_CURRENCY, text)
    if cent:
        money = {"c": "ct", "¢": "ct"}.get(word := cent[0].strip("()[] "), word)
    elif currency:
        money = code.upper() if re.fullmatch(_CODES, code := _SIGNS.get(currency[0], currency[0])) else code
    else:
        money = mass[1] if mass else ""
    found = next((each for each in _ENERGY.finditer(text) if each[2] or money or PRICE_WORDS.search(text)), None)
    return PriceUnit(money or None, found[3] if found else "kwh" if cent else None, bool(cent))


def given_unit(text: object) -> PriceUnit:
    """The user's word, which may be just `MWh`."""
    unit = unit_in(text) if isinstance(text, str) else PriceUnit()
    if isinstance(text, str) and folded(text) in _KWH_IN:
        return PriceUnit(energy=folded(text))
    if not unit.energy:
        raise InputError(f"tariff_unit must be such as EUR/MWh, EUR/kWh, ct/kWh or g/kWh, not {shown(text)}")
    return unit


def split_price(text: str) -> tuple[str, PriceUnit] | None:
    """The number in a cell as `spelling` gives it, and the unit that stands before or after it."""
    if SIMPLE.fullmatch(text):
        return text, PriceUnit()
    if not (found := _AFFIXED.fullmatch(re.sub(r"^\((.*\.\d\d+)\)$", r"-\1", text))):  # as accountants write it
        return None
    sign, before, digits, minus, after = found.groups("")
    number, unit = (sign + minus + digits).replace("–", "-"), unit_in(f"{before} {after}".strip())
    is_number = SIMPLE.fullmatch(number) or GROUPED.fullmatch(number)
    are_units = (not before or re.fullmatch(_CURRENCY, before)) and _SUFFIX.fullmatch(after)
    return (number, unit) if is_number and are_units else None
