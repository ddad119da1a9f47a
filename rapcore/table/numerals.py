"""Numbers as people write them: decimal commas, thousands separators, currencies, percentages."""

import re
import unicodedata
from dataclasses import dataclass
from decimal import Decimal

CURRENCY = re.compile(
    r"[a-z]{0,2}[$€£¥₩₹₽₺₪฿]|\\|원|円|元|zł|kč|kr\.?|"
    r"usd|eur|gbp|jpy|krw|cny|chf|cad|aud|inr|sek|nok|dkk|pln|brl",
    re.IGNORECASE,
)
_NUMERAL = re.compile(
    rf"(?P<sign>[-+]?) ?(?P<before>{CURRENCY.pattern})? ?(?P<inner_sign>-?)"
    r"(?P<digits>[.,]?[0-9](?:[0-9.,' ]*[0-9])?[.,]?)"
    r"(?: ?(?:e|[x×*·⋅] ?10 ?(?:\^|\*\*|(?=-)))[({]?(?P<exponent>[-+]?[0-9]{1,3})[)}]?)?"
    r" ?(?P<after>(?:[^\W\d]|[%‰$€£¥₩₹₽₺₪฿\\/×]|\([^\W\d]).{0,40}?)?[*†‡]*",
    re.IGNORECASE,
)
_PLAIN = re.compile(r"[0-9]+(\.[0-9]+)?")
_LOOKALIKES = str.maketrans("−–’", "--'")
_RAISED = re.compile("[⁺⁻]?[⁰¹²³⁴-⁹]+")


def _shape(mark: str, separators: str) -> re.Pattern[str]:
    grouped = rf"[1-9][0-9]{{0,2}}(?:[{separators}][0-9]{{2,3}})*[{separators}][0-9]{{3}}"
    return re.compile(rf"(?:[0-9]*|{grouped})(?:[{mark}][0-9]*)?")


_SHAPES = {".": _shape(".", ",' "), ",": _shape(",", ".' ")}


@dataclass(frozen=True)
class Numeral:
    """`values` gives the number under each decimal mark that could be meant.

    `unit` is whatever words or signs go with it, known or not.
    """

    values: dict[str, Decimal]
    unit: str = ""

    @property
    def is_ambiguous(self) -> bool:
        return len(set(self.values.values())) > 1


def normalised(text: str) -> str:
    """In ordinary characters. A raised 6 becomes ^6, so that 10⁶ is never 106."""
    if text.isascii():
        return text
    return unicodedata.normalize("NFKC", _RAISED.sub(r"^\g<0>", text)).translate(_LOOKALIKES)


def read_numeral(text: str) -> Numeral | None:
    if len(text) < 400 and (simple := _PLAIN.fullmatch(text)):
        if not simple[1]:
            return Numeral(dict.fromkeys(_SHAPES, Decimal(text)))
        if len(simple[1]) != 4 or text[0] == "0":  # so the point cannot separate thousands
            return Numeral({".": Decimal(text)})
    text = normalised(text).strip()
    if text.startswith("(") and text.endswith(")"):  # an accountant's minus
        text = "-" + text[1:-1]
    if text.startswith("10^"):
        text = "1x" + text
    match = _NUMERAL.fullmatch(text) if len(text) < 400 else None
    if not match:
        return None
    sign = "-" if "-" in match["sign"] + match["inner_sign"] else ""
    values = {}
    for mark, shape in _SHAPES.items():
        if shape.fullmatch(match["digits"]):
            digits = re.sub(f"[^0-9{mark}]", "", match["digits"]).replace(",", ".")
            values[mark] = Decimal(f"{sign}{digits}e{match['exponent'] or 0}")
    before, after = match["before"] or "", match["after"] or ""
    unit = before if before and CURRENCY.fullmatch(after) else f"{before} {after}".strip()
    return Numeral(values, unit) if values else None


def read_cell(text: str) -> Decimal:
    """The number in a table's cell, where a point is a decimal point. Raises ValueError."""
    if _PLAIN.fullmatch(text):
        return Decimal(text)
    if not text:
        raise ValueError("it is blank. Enter a number")
    numeral = read_numeral(text)
    if numeral is None:
        raise ValueError(f'"{text[:40]}" is not a number. Enter one such as 0.95 or 1200')
    if numeral.is_ambiguous and "," in text:
        one, other = map(plain, numeral.values.values())
        raise ValueError(f'"{text}" could be {one} or {other}. Write the one you mean')
    if numeral.unit not in ("", "%") and not CURRENCY.fullmatch(numeral.unit):
        raise ValueError(
            f'"{text[:40]}" is more than a number. Enter the number alone, in the column\'s unit'
        )
    value = next(iter(numeral.values.values()))
    return value.scaleb(-2) if numeral.unit == "%" else value


def plain(value: Decimal) -> str:
    """A number in the table's own spelling."""
    return f"{value:f}" if abs(value.adjusted()) < 20 else f"{value:e}"
